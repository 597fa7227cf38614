"""Finding the header of a wide table among titles, group rows and annotations."""

import numpy as np

from boise_nb.data.reading import names
from boise_nb.data.reading.cells import EMPTY, INACTIVE, TEXT, WHOLE, parse_text
from boise_nb.data.reading.grid import HEAD, Grid
from boise_nb.data.reading.table import heading_row
from boise_nb.errors import InputError


def value_columns(kinds: np.ndarray) -> np.ndarray:
    """Which columns of these rows hold values at least as often as text."""
    values = np.count_nonzero(kinds >= INACTIVE, axis=0)
    return (values > 0) & (values >= np.count_nonzero(kinds == TEXT, axis=0))


def find_header(grid: Grid) -> int:
    """The row that names the value columns."""
    rows = grid.filled
    used = np.flatnonzero(value_columns(grid.kinds[rows[len(rows) // 2 :]]))
    if len(used) == 0:
        used = np.flatnonzero((grid.kinds >= INACTIVE).any(axis=0))
    if len(used) == 0:
        raise InputError(
            "The table holds no numbers or outcomes. Check the sheet and the separator."
        )
    if len(used) > 1 and used[0] == (grid.kinds[rows[-1]] != EMPTY).argmax():
        used = used[1:]  # a first column of numbers may be labels
    worded, numbered = {}, []
    for row in rows[:HEAD]:
        texts = heading_row(grid, row)
        headings = [texts[column] for column in used if texts[column]]
        if len(headings) < 0.8 * len(used):
            if (worded or numbered) and (grid.kinds[row, used] >= INACTIVE).any():
                break
            continue
        words = sum(parse_text(text)[1] == TEXT for text in headings[:200])
        first = not (worded or numbered)
        if words >= min(len(headings), 200) / 2 or (words and first):
            corner = texts[: used[0]]
            described = len(list(filter(None, corner))) == 1 and any(map(names.DESCRIPTION, corner))
            worded[int(row)] = 0 if described else len(set(headings)) / len(headings)
        elif not numbered and _are_identifiers(grid, row, texts, used):
            numbered.append(int(row))
        elif not any(map(names.NUMERIC_METADATA, texts[: used[0]])):
            break
    return _best(grid, worded, numbered)


def _are_identifiers(grid: Grid, row: int, texts: list[str], used: np.ndarray) -> bool:
    """Whether a row of numbers names the columns, and is not their first data."""
    headings = [texts[column] for column in used if texts[column]]
    if not all(text.removesuffix(".0").isdecimal() or not text[0].isdecimal() for text in headings):
        return False
    corner = texts[: used[0]]
    if corner and all(
        names.IDENTIFIER(t) or names.TARGET(t) or names.COMPOUND(t) for t in corner[:1]
    ):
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
