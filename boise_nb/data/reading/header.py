"""Finding the header of a wide table among titles, group rows and annotations."""

import numpy as np

from boise_nb.data.reading import names
from boise_nb.data.reading.cells import INACTIVE, TEXT, WHOLE, parse_text
from boise_nb.data.reading.grid import HEAD, Grid
from boise_nb.data.reading.table import heading_row
from boise_nb.errors import InputError


def value_columns(kinds: np.ndarray) -> np.ndarray:
    """Which columns of these rows hold values at least as often as text."""
    values = np.count_nonzero(kinds >= INACTIVE, axis=0)
    return (values > 0) & (values >= np.count_nonzero(kinds == TEXT, axis=0))


def _typical_value_columns(grid: Grid) -> np.ndarray:
    """Columns that surely hold values: judged on the lower half, and fairly full."""
    counts = np.count_nonzero(grid.kinds >= INACTIVE, axis=0)
    if not counts.any():
        raise InputError("The table holds no numbers or outcomes. Check the sheet and separator.")
    used = np.flatnonzero(value_columns(grid.kinds[grid.filled[len(grid.filled) // 2 :]]))
    used = used if len(used) else np.flatnonzero(counts)
    if len(used) > 1 and used[0] == grid.first_column:
        used = used[1:]  # a first column of numbers may be labels
    return used[counts[used] > np.median(counts[used]) / 2]


def find_header(grid: Grid) -> int:
    """The row that names the value columns."""
    used = _typical_value_columns(grid)
    worded: dict[int, float] = {}  # rows of words, with their share of distinct ones
    numbered: list[int] = []
    for row in grid.filled[:HEAD].tolist():
        texts = heading_row(grid, row)
        corner, headings = texts[grid.first_column], [texts[c] for c in used if texts[c]]
        kinds = np.array([parse_text(text)[1] for text in headings[:200]])
        has_values = (kinds >= INACTIVE).any()
        if len(headings) < min(0.8 * len(used), max(2, len(used) - 1)):
            if (worded or numbered) and has_values:
                break
        elif (kinds == TEXT).any() and not (has_values and max(worded.values(), default=0) > 0.6):
            annotation = names.DESCRIPTION(corner) and sum(map(bool, texts[: used[0]])) == 1
            worded[row] = len(set(headings)) / len(headings) * (0.6 if annotation else 1)
        elif not numbered and _are_identifiers(grid, row, corner, headings, used):
            numbered.append(row)
        elif not names.NUMERIC_METADATA(corner):
            break
    return _best(grid, worded, numbered)


def _are_identifiers(
    grid: Grid, row: int, corner: str, headings: list[str], used: np.ndarray
) -> bool:
    """Whether a row of numbers names the columns, and is not their first data."""
    if any(parse_text(text)[0] % 1 > 0 for text in headings[:200]):
        return False
    named = names.IDENTIFIER(corner) or names.TARGET(corner) or names.COMPOUND(corner)
    if named and used[0] > grid.first_column:
        return True
    numbers = np.array([float(text) for text in headings if text.removesuffix(".0").isdecimal()])
    below = grid.cells[row + 1 : row + HEAD, used]
    largest = below["number"][below["kind"] >= WHOLE].max(initial=1)
    padded = any(text[0] == "0" and text[1:2].isdecimal() for text in headings)
    counted = len(numbers) > 2 and (np.diff(numbers) == 1).all()
    return len(numbers) > 0 and bool(padded or counted or np.median(numbers) > 2 * largest)


def _best(grid: Grid, worded: dict[int, float], numbered: list[int]) -> int:
    """Choose among rows of words, by their share of distinct ones, and rows of identifiers."""
    most = max(worded.values(), default=0)
    if numbered and most < 0.9:
        return numbered[0]
    if not worded:
        raise InputError(
            f"Found no header: row {grid.filled[0] + 1} looks like data. Add a row that names the "
            "columns, or if it is the header, pass its number as header=."
        )
    best = [row for row, share in worded.items() if share >= most - 0.02]
    if len(best) > 1:  # prefer the one that also names the label column
        naming = [
            row
            for row in best
            if any(names.TARGET(text) or names.COMPOUND(text) for text in grid.row(row)[:10])
        ]
        best = naming or best
    if len(best) > 1:
        shown = "; ".join(f"header={row + 1} ({', '.join(grid.row(row)[:4])[:60]})" for row in best)
        raise InputError(f"Several rows could be the header. Pass one of: {shown}.")
    return best[0]
