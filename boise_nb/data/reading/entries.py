"""Measurements taken from a table: their numbers, their bounds, and their repeats."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from boise_nb._base.checks import listing, one_of
from boise_nb.data.reading import cells as c
from boise_nb.data.reading.report import Report
from boise_nb.data.reading.table import Table
from boise_nb.data.rules import Rule
from boise_nb.errors import InputError

REPEATS = ("mean", "median", "min", "max", "first", "last")
UNBOUNDED = 1e200  # the open end of a censored value; finite, so that it can be averaged
BLANK, GAP = -2, -1


@dataclass(frozen=True, eq=False)
class Entries:
    """Arrays of one shape. A number lies in [low, high]; a cell without one has a ``word``.

    ``word`` is 1 or 0 for an outcome in words, ``BLANK`` for an empty cell, else ``GAP``.
    """

    low: np.ndarray
    high: np.ndarray  # the same array as low, unless something is censored
    word: np.ndarray

    @classmethod
    def of(
        cls,
        table: Table,
        columns: np.ndarray,
        decimal: str | None,
        relations: np.ndarray | None = None,
    ) -> "Entries":
        """Read these columns of a table. ``relations`` are from a column of their own."""
        block = table.grid.cells[np.ix_(table.rows, columns)]
        kind = np.ascontiguousarray(block["kind"])

        def first(mask: np.ndarray) -> str:
            row, column = np.unravel_index(mask.argmax(), mask.shape)
            row, column = table.rows[row], columns[column]
            return f"{table.place(row, column)} is {table.grid.row(row)[column][:60]!r}"

        if (kind == c.TEXT).any():
            raise InputError(
                f"{first(kind == c.TEXT)}, which is not a number, an outcome or a mark for "
                "missing. Correct the cell"
                + (", or leave its row or column out with ignore=." if len(columns) > 1 else ".")
            )
        units = [c.UNITS[code] for code in np.unique(block["unit"][block["unit"] > 0])]
        units += [c.unit_in(table.headings[column]) for column in columns[:2000]]
        refuse_mixed_units(units)
        number = np.ascontiguousarray(block["number"])
        thousands = _thousands(kind, decimal, table.grid.separator, first)
        number[thousands] = np.round(number[thousands] * 1000)
        relation = (
            block["relation"] if relations is None else block["relation"] | relations[:, None]
        )
        word = np.full(kind.shape, GAP, np.int8)
        for code, meaning in ((c.EMPTY, BLANK), (c.INACTIVE, 0), (c.ACTIVE, 1)):
            word[kind == code] = meaning
        return cls(*_bounds(number, relation), word)

    def mapped(self, change: Callable[[np.ndarray], np.ndarray]) -> "Entries":
        """The same change to each array."""
        low = change(self.low)
        return Entries(low, low if self.high is self.low else change(self.high), change(self.word))

    def combined(self, group: np.ndarray, how: str, high_is_active: bool) -> "Entries":
        """Combine the rows of each group, numbered by first appearance. Bounds stay bounds."""
        one_of("repeats", how, REPEATS)

        def reduce(values: np.ndarray, how: str = how) -> np.ndarray:
            return pd.DataFrame(values, copy=False).groupby(group).agg(how).to_numpy(copy=True)

        flipped = how if high_is_active else {"min": "max", "max": "min"}.get(how, how)
        share = reduce(np.where(self.word >= 0, self.word, np.nan), flipped)
        word = np.where(
            share > 0.5, 1, np.where(share < 0.5, 0, np.minimum(reduce(self.word, "max"), GAP))
        )
        low = reduce(self.low)
        return Entries(
            low, low if self.high is self.low else reduce(self.high), word.astype(np.int8)
        )

    def readings(self) -> np.ndarray:
        """The numbers, with a censored one at its bound (NaN if it has none)."""
        if self.high is self.low:
            return self.low
        open_below, open_above = self.low < -(UNBOUNDED**0.5), self.high > UNBOUNDED**0.5
        bound = np.where(open_below, self.high, self.low)
        censored = self.low < self.high
        bound[censored] = [float(f"{number:.14g}") for number in bound[censored]]
        return np.where(open_below & open_above, np.nan, bound)

    def settled(self, rule: Rule, report: Report) -> tuple[np.ndarray, np.ndarray]:
        """Labels and readings under a rule, for targets in rows. A bound may settle no label."""
        readings = self.readings()
        thresholds = rule.thresholds(readings)[:, None]
        labels = rule.passes(self.low, thresholds)
        if self.high is not self.low:
            censored = self.low < self.high
            unsettled = censored & (labels != rule.passes(self.high, thresholds))
            labels[unsettled] = readings[unsettled] = np.nan
            report.add(
                f"{censored.sum():,} values are censored: the bound settles the label of "
                f"{(censored & ~unsettled).sum():,}, and {unsettled.sum():,} count as missing."
            )
        return labels, readings

    def with_words(self, labels: np.ndarray, blank: str) -> np.ndarray:
        """Fill in the labels of the cells without a number."""
        unread = np.isnan(self.low)
        labels[unread & (self.word == 1)] = 1
        labels[unread & ((self.word == 0) | ((self.word == BLANK) & (blank == "inactive")))] = 0
        return labels

    def as_labels(self) -> "Entries":
        """Numbers that are 0 and 1 as words, so that repeats combine by vote."""
        word = np.where(np.isnan(self.low), self.word, self.low == 1).astype(np.int8)
        nothing = np.full(self.low.shape, np.nan)
        return replace(self, low=nothing, high=nothing, word=word)

    def not_binary(self) -> np.ndarray:
        """Which cells hold a number that is no label."""
        return ~np.isnan(self.low) & (((self.low != 0) & (self.low != 1)) | (self.low != self.high))


def refuse_mixed_units(units: list[str]) -> None:
    """Refuse a table in several units."""
    if len(found := sorted(set(units) - {""})) > 1:
        raise InputError(f"The table mixes units: {listing(found)}. Convert it to one of them.")


def _bounds(number: np.ndarray, relation: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    relation = np.where(np.isnan(number), 0, relation) if relation.any() else relation
    if not relation.any():
        return number, number
    low = np.where(relation == 1, np.nextafter(number, np.inf), number)
    high = np.where(relation == -1, np.nextafter(number, -np.inf), number)
    low[relation < 0], high[relation > 0] = -UNBOUNDED, UNBOUNDED
    return low, high


def _thousands(
    kind: np.ndarray, decimal: str | None, separator: str | None, first: Callable[[np.ndarray], str]
) -> np.ndarray:
    """Which cells like 1,234 or 1.234 are whole numbers. The other cells show the decimal mark."""
    present = {code for code in range(c.WHOLE, c.COMMA_OR_THOUSANDS + 1) if (kind == code).any()}
    unsure = present & {c.POINT_OR_THOUSANDS, c.COMMA_OR_THOUSANDS}
    sure = present & {c.POINT, c.COMMA}
    if decimal is not None:
        comma = one_of("decimal", decimal, (".", ",")) == ","
    elif len(sure) == 1 or not unsure:
        comma = c.COMMA in sure
    elif not sure and present == {c.COMMA_OR_THOUSANDS} and separator == ";":
        comma = True
    elif not sure and (
        separator == ","
        or (c.COMMA_OR_THOUSANDS not in unsure and (separator != ";" or c.WHOLE not in present))
    ):
        comma = False
    else:
        raise InputError(
            f"{first(kind >= c.POINT_OR_THOUSANDS)}, which may be a decimal or have a separator "
            "of thousands. Pass decimal='.' or decimal=','."
        )
    return np.asarray(kind == (c.POINT_OR_THOUSANDS if comma else c.COMMA_OR_THOUSANDS))
