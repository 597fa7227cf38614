"""The options of a reader, and the matrix that a layout yields."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from boise_nb._base.checks import listing
from boise_nb.data.reading.entries import REPEATS, Entries
from boise_nb.data.reading.table import Table
from boise_nb.data.rules import Rule
from boise_nb.errors import InputError


class NeedsRule(InputError):
    """The table holds readings, and no activity rule was given."""


class Matrix(NamedTuple):
    """Targets x compounds."""

    entries: Entries
    targets: np.ndarray
    compounds: np.ndarray


@dataclass(frozen=True)
class Options:
    """See ``read_screen``. ``targets_in`` is None unless the user gave it."""

    rule: Rule | None = None
    targets_in: str | None = None
    target: Any = None
    compound: Any = None
    value: Any = None
    where: Any = None
    repeats: str | None = None
    header: int | None = None
    ignore: tuple[str, ...] = ()
    decimal: str | None = None

    def entries(
        self, table: Table, columns: np.ndarray, relations: np.ndarray | None = None
    ) -> Entries:
        """A table's values. Without a rule they must be labels."""
        entries = Entries.of(table, columns, self.decimal, relations)
        if self.rule is not None:
            return entries
        if (wrong := entries.not_binary()).any():
            row, column = np.unravel_index(wrong.argmax(), wrong.shape)
            row, column = table.rows[row], columns[column]
            raise NeedsRule(
                f"{table.place(row, column)} is {table.grid.row(row)[column]!r}, not 0 or 1. For "
                "readings, say what is active, as in active='>=50', '<1000' or 'mean+2sd'."
            )
        return entries.as_labels()

    def without_repeats(
        self,
        entries: Entries,
        group: np.ndarray,
        table: Table,
        name: Callable[[int], str],
        hint: Callable[[], str] = str,
    ) -> Entries:
        """Combine the rows of each group by ``repeats``; ``name`` describes a row."""
        counts = np.bincount(group)
        if counts.max() == 1:
            return entries
        _, firsts = np.unique(group, return_index=True)
        examples = listing(map(name, firsts[counts > 1][:4]))
        repeated = int((counts > 1).sum())
        if self.repeats is None:
            raise InputError(
                f"Repeated entries ({repeated:,}), such as {examples}. Say how to combine them "
                f"with repeats=, one of {listing(REPEATS)}.{hint()}"
            )
        table.report.add(
            f"Combined repeats by their {self.repeats}: {len(group):,} entries became "
            f"{len(counts):,}, as for {examples}."
        )
        return entries.combined(group, self.repeats, self.rule is None or self.rule.high)


def parse_where(conditions: list[str]) -> dict[str, Any]:
    """Conditions typed as ``column = value``, as the ``where`` of a reader."""
    where: dict[str, list[str]] = {}
    for condition in filter(str.strip, conditions):
        name, equals, wanted = condition.partition("=")
        if not equals:
            raise InputError(f"Write a condition as column = value, not {condition.strip()!r}.")
        where.setdefault(name.strip(), []).append(wanted.strip())
    return {name: wanted[0] if len(wanted) == 1 else wanted for name, wanted in where.items()}
