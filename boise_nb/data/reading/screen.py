"""``read_screen``."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import pandas as pd

from boise_nb._base.checks import one_of
from boise_nb.data.labels import as_label
from boise_nb.data.reading.entries import BLANK, REPEATS
from boise_nb.data.reading.long import is_long, read_long
from boise_nb.data.reading.options import Matrix, Options
from boise_nb.data.reading.report import Report
from boise_nb.data.reading.sources import open_grid, source_name
from boise_nb.data.reading.wide import read_wide
from boise_nb.data.rules import Rule
from boise_nb.data.screen import Screen
from boise_nb.errors import BoiseWarning, InputError


class _Default(str):
    """A default that can be told from the same text given on purpose."""


ROWS = _Default("rows")


@contextmanager
def reporting(source: Any) -> Iterator[Report]:
    """Collect a report, put the file's name on errors, and warn of doubts at the end."""
    report, name = Report(), source_name(source)
    try:
        yield report
    except InputError as error:
        if name is None or name in str(error):
            raise
        raise type(error)(f"{name}: {error}") from error.__cause__
    for doubt in report.doubts:
        warnings.warn(doubt, BoiseWarning, stacklevel=4)


def read_screen(
    path: Any,
    active: str | None = None,
    targets_in: str = ROWS,
    sheet: str | int | None = None,
    blank: str = "missing",
    target: str | None = None,
    compound: str | None = None,
    value: str | None = None,
    where: dict[str, Any] | None = None,
    repeats: str | None = None,
    *,
    header: int | None = None,
    ignore: Any = (),
    decimal: str | None = None,
    sep: str | None = None,
    encoding: str | None = None,
) -> Screen:
    """Read a table of targets and compounds, as it was saved.

    What is ambiguous raises ``InputError`` with the option to pass. ``screen.report`` says how
    the file was read.

    Parameters
    ----------
    path : path, open file, DataFrame or array
        Delimited text (also compressed), xlsx, xls, ods, or R's rda, RData and rds.
    active : str, optional
        The rule for readings, as in ``Screen.from_readings``. Leave it out for labels.
    targets_in : {"rows", "columns"}
        Of a wide table.
    sheet : str or int, optional
        The sheet or R object, by name or counted from 0. Needed if several hold data.
    blank : {"missing", "inactive"}
        What an empty cell, or a pair absent from a long table, means. Marks like NA stay missing.
    target, compound, value : str, optional
        The columns of a long table. In a wide one, ``target`` or ``compound`` names the label
        column.
    where : dict, optional
        Keep the rows in which each named column has this value, or one in this list.
    repeats : {"mean", "median", "min", "max", "first", "last"}, optional
        How to combine repeated measurements. Without it they are refused.
    header : int, optional
        The header row, counted from 1 as a spreadsheet does.
    ignore : list of str
        Rows or columns to leave out, by name.
    decimal : {".", ","}, optional
    sep, encoding : str, optional
        Of a text file. All three are detected.

    Returns
    -------
    Screen

    Examples
    --------
    >>> import io
    >>> text = "Kinase;007;NA\\nABL1;12,5;>10000\\nSRC;n.d.;4000\\n"
    >>> read_screen(io.StringIO(text), active="<1000").activity
    compound  007   NA
    target
    ABL1      1.0  0.0
    SRC       NaN  0.0
    """
    one_of("blank", blank, ("missing", "inactive"))
    options = Options(
        None if active is None else Rule.parse(active),
        None if targets_in is ROWS else one_of("targets_in", targets_in, ("rows", "columns")),
        target,
        compound,
        value,
        where,
        None if repeats is None else one_of("repeats", repeats, REPEATS),
        header,
        tuple(map(as_label, [ignore] if isinstance(ignore, str) else ignore)),
        decimal,
    )
    with reporting(path) as report:
        matrix = read_matrix(path, options, sheet, encoding, sep, report)
        return labelled(matrix, options.rule, blank, source_name(path), report)


def read_matrix(
    source: Any, options: Options, sheet: Any, encoding: str | None, sep: str | None, report: Report
) -> Matrix:
    """The first half of ``read_screen``: the values, in whichever layout they are."""
    grid = open_grid(source, sheet, encoding, sep, report)
    return (read_long if is_long(grid, options) else read_wide)(grid, options, report)


def labelled(
    matrix: Matrix, rule: Rule | None, blank: str, name: str | None, report: Report
) -> Screen:
    """The second half: what is active."""
    entries, targets, compounds = matrix
    labels, readings = (entries.low.copy(), None) if rule is None else entries.settled(rule, report)
    frame = pd.DataFrame(entries.with_words(labels, blank), targets, compounds, copy=False)
    screen = Screen(frame, readings=readings, active=rule, name=name, report=report)
    blanks = np.count_nonzero(np.isnan(entries.low) & (entries.word == BLANK))
    _conclude(screen, report, int(blanks), blank)
    return screen


def _conclude(screen: Screen, report: Report, blanks: int, blank: str) -> None:
    if blanks:
        report.add(f"{blanks:,} blank cells count as {blank}.")
    rule = "as labelled" if screen.rule is None else f"under the rule '{screen.rule}'"
    report.add(
        f"{screen.shape[0]:,} targets x {screen.shape[1]:,} compounds: {screen.n_actives:,} "
        f"active {rule}, {screen.n_missing:,} missing."
    )
    if doubt := screen.doubt():
        hint = blanks and blank == "missing" and screen.n_actives
        report.doubt(doubt + (" If blanks were tested, pass blank='inactive'." if hint else ""))
