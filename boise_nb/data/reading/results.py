"""``read_results``: a new target's results from a file."""

from typing import Any

import numpy as np
import pandas as pd

from boise_nb._base.checks import one_of
from boise_nb.data.labels import as_label, unprotect
from boise_nb.data.reading import names
from boise_nb.data.reading.cells import ACTIVE, EMPTY, INACTIVE, TEXT, WHOLE
from boise_nb.data.reading.entries import BLANK, REPEATS, Entries
from boise_nb.data.reading.grid import HEAD, Grid
from boise_nb.data.reading.header import value_columns
from boise_nb.data.reading.long import measurements, one_column, records_table, repeats_hint
from boise_nb.data.reading.options import Options
from boise_nb.data.reading.report import Report
from boise_nb.data.reading.screen import reporting
from boise_nb.data.reading.sources import open_grid
from boise_nb.data.reading.table import Table, fullest_row, heading_row
from boise_nb.data.screen import Screen


def read_results(
    path: Any,
    screen: Screen | None = None,
    *,
    compound: str | None = None,
    value: str | None = None,
    sheet: str | int | None = None,
    where: dict[str, Any] | None = None,
    repeats: str | None = None,
    header: int | None = None,
    decimal: str | None = None,
    sep: str | None = None,
    encoding: str | None = None,
) -> pd.Series:
    """Read a new target's results: a list of compounds with outcomes or readings.

    Parameters
    ----------
    path : path, open file or DataFrame
        In any format of ``read_screen``. Two columns need no header, and one row of results
        under a row of compounds works too.
    screen : Screen, optional
        Helps to find the column of compounds, and its rule settles censored readings.
    compound, value : str, optional
        The columns, if they are ambiguous.
    sheet, where, repeats, header, decimal, sep, encoding
        As in ``read_screen``.

    Returns
    -------
    Series
        By compound, ready for ``rank``: 1 and 0 for outcomes, or readings. A mark like NA or
        "failed" is NaN, and a compound whose result is blank is left out. ``.attrs["report"]``
        says how the file was read.

    Examples
    --------
    >>> import io
    >>> read_results(io.StringIO("CID,Outcome\\n007,Active\\n12,inactive\\n")).to_dict()
    {'007': 1.0, '12': 0.0}
    """
    rule = None if screen is None else screen.rule
    repeats = None if repeats is None else one_of("repeats", repeats, REPEATS)
    options = Options(rule, None, None, compound, value, where, repeats, header, (), decimal)
    with reporting(path) as report:
        table = _table(open_grid(path, sheet, encoding, sep, report), screen, options, report)
        key = one_column(table, compound, "compound", _compound_columns(table, screen))
        column = one_column(table, value, "value", _result_columns(table, key))
        labels, relations = measurements(table, {"compound": key}, column, options)
        report.add(f"Compounds from column {key + 1}, results from column {column + 1}.")
        entries = Entries.of(table, np.array([column]), decimal, relations)
        if not entries.not_binary().any():
            entries = entries.as_labels()
        group, compounds = pd.factorize(labels["compound"])
        entries = options.without_repeats(
            entries,
            group,
            table,
            lambda i: labels["compound"][i],
            lambda: repeats_hint(table, group, [key, column]),
        )
        results = _series(entries.mapped(np.transpose), compounds, options, report)
    results.attrs["report"] = str(report)
    return results


def _known(texts: Any, screen: Screen | None) -> int:
    if screen is None:
        return 0
    return int(pd.Index({unprotect(as_label(text)) for text in texts}).isin(screen.compounds).sum())


def _table(grid: Grid, screen: Screen | None, options: Options, report: Report) -> Table:
    """The list of results, turned upright and given a header if need be."""
    if options.header or options.compound or options.value:
        return records_table(grid, options, report)
    top = fullest_row(grid)
    rows, headings = grid.filled[grid.filled >= top], heading_row(grid, top)
    if len(rows) == 2 and (_known(headings, screen) > 1 or (screen is None and len(headings) > 3)):
        pairs = [[name, cell] for name, cell in zip(headings, grid.row(rows[1]), strict=True)]
        if not _known(headings[:1], screen) and (screen or grid.kinds[rows[1], 0] <= TEXT):
            pairs = pairs[1:]  # the name of the target
        report.add(f"Compounds in row {top + 1}, results in row {rows[1] + 1}.")
        upright = Grid(lambda: pairs, (len(pairs), 2), grid.separator)
        return Table(upright, ["compound", "result"], upright.filled, report)
    used = np.flatnonzero((grid.kinds[rows] != EMPTY).any(axis=0))
    if len(used) == 2 and grid.header is None and not names.COMPOUND(headings[used[0]]):
        kind = grid.kinds[top, used[1]]
        if kind >= WHOLE or (kind != TEXT and headings[used[0]]) or _known(headings, screen):
            report.add("No header.")
            headings = [""] * grid.shape[1]
            headings[used[0]], headings[used[1]] = "compound", "result"
            return Table(grid, headings, rows, report)
    return records_table(grid, options, report)


def _compound_columns(table: Table, screen: Screen | None) -> list[int]:
    filled = np.flatnonzero((table.grid.kinds[table.rows] != EMPTY).any(axis=0))[:HEAD].tolist()
    known = {column: _known(text, screen) for column, text in table.texts(filled).items()}
    named = table.matching(names.COMPOUND)
    best = [column for column in filled if known[column] == max(known.values()) > 0]
    if len(named) == 1 and (not best or known.get(named[0])):
        return named
    return best or named or (filled[:1] if len(filled) <= 2 else [])


def _result_columns(table: Table, key: int) -> list[int]:
    kinds = table.grid.kinds[table.rows]
    named = [c for c in {*table.matching(names.VALUE), *table.matching(names.OUTCOME)} if c != key]
    if len(named) > 1:  # an empty column of a pick list gives way to a filled one
        named = [column for column in named if kinds[:, column].any()] or named[:1]
    numeric = [c for c in np.flatnonzero(value_columns(kinds)).tolist() if c != key]
    worded = [c for c in numeric if np.isin(kinds[:, c], (ACTIVE, INACTIVE)).any()]
    measured = [
        c for c in numeric if table.headings[c] and not names.NUMERIC_METADATA(table.headings[c])
    ]
    others = [c for c, heading in enumerate(table.headings) if heading and c != key]
    if len(measured) > 1 and len(worded) == 1 and _says_active(table, worded[0]):
        measured = worded
    return sorted(named) or measured or numeric or others


def _says_active(table: Table, column: int) -> bool:
    """Whether a column says "active" and "inactive", and not just yes and no to something."""
    return any(text.lower().endswith("active") for text in table.texts([column])[column])


def _series(entries: Entries, compounds: np.ndarray, options: Options, report: Report) -> pd.Series:
    (numbers,), (word,) = entries.readings(), entries.word
    censored = (entries.low < entries.high)[0]
    results = pd.Series(numbers, pd.Index(compounds, name="compound", dtype=object), name="result")
    if censored.any() and options.rule is not None and options.rule.kind == "fixed":
        _, (numbers,) = entries.settled(options.rule, report)
        # A bound at the threshold itself must stay on its own side of it.
        strict = np.where(entries.low < -1e100, entries.high, entries.low)[0]
        results[:] = np.where(censored & (numbers == options.rule.amount), strict, numbers)
    elif censored.any():
        report.doubt(f"{censored.sum()} censored readings were taken at their bound.")
    worded = np.isnan(entries.low[0]) & (word >= 0)
    if results.notna().any() and worded.any():
        results = results.astype(object)
        results[worded] = np.where(word[worded] == 1, "active", "inactive")
    else:
        results[worded] = word[worded]
    blank = np.isnan(entries.low[0]) & (word == BLANK)
    report.dropped("compounds with a blank result", list(compounds[blank]))
    report.add(f"{(~blank).sum():,} results, of which {results[~blank].isna().sum():,} failed.")
    return results[~blank]
