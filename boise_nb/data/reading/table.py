"""A grid with a header: finding columns by name, filtering rows, and taking labels."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from boise_nb._base.checks import listing, whole_number
from boise_nb.data.labels import as_label, unprotect
from boise_nb.data.reading import names
from boise_nb.data.reading.cells import EMPTY, INACTIVE, TEXT, WHOLE, cleaned, parse_text
from boise_nb.data.reading.grid import HEAD, Grid
from boise_nb.data.reading.report import Report
from boise_nb.errors import InputError

_MANGLED = re.compile(r"\d{4}-\d\d-\d\d( 00:00:00)?|\d\d?-[A-Z][a-z]{2}|\d[.,]\d+E\+\d+")


def named_header(grid: Grid, header: int | None, headings: list[Any]) -> int | None:
    """The row that the user gave or the source knows, else the first with all these headings."""
    if header is not None:
        if whole_number("header", header) - 1 not in grid.filled:
            raise InputError(f"header={header} names a row that is empty or past the end.")
        return header - 1
    wanted = {cleaned(str(heading)) for heading in headings if heading is not None}
    if grid.header is None and wanted:
        for row in grid.filled[:HEAD]:
            if np.count_nonzero(grid.kinds[row]) > 1 and wanted <= set(map(cleaned, grid.row(row))):
                return int(row)
    return grid.header


def fullest_row(grid: Grid) -> int:
    """The first row that is nearly as full as any: the header of a list of records."""
    rows = grid.filled[:HEAD]
    counts = np.count_nonzero(grid.kinds[rows], axis=1)
    usual = np.median(counts[len(counts) // 2 :])
    enough = counts >= max(min(2, counts.max()), usual - (usual > 3))
    top, *below = rows[enough][:4].tolist()
    for row in below:  # a row of group names may stand above it
        if (grid.kinds[row] >= INACTIVE).any():
            break
        if any(map(names.COMPOUND, grid.row(row))) and not any(map(names.COMPOUND, grid.row(top))):
            return int(row)
    return int(top)


def heading_row(grid: Grid, row: int) -> list[str]:
    """A header's text. One that is a field short, as R writes it, lacks its first."""
    texts, below = grid.row(row), grid.filled[grid.filled > row][:HEAD]
    if len(below):
        length = int(np.median(grid.lengths[below]))
        last_used = length > 0 and (grid.kinds[below, length - 1] != EMPTY).any()
        if grid.lengths[row] == length - 1 and (last_used or grid.separator == " "):
            return ["", *texts[:-1]]
    return texts


@dataclass(eq=False)
class Table:
    """The rows below a header."""

    grid: Grid
    headings: list[str]
    rows: np.ndarray
    report: Report

    @classmethod
    def below(cls, grid: Grid, header: int, report: Report) -> "Table":
        """The table whose header is this row."""
        headings = heading_row(grid, header)
        short = ", one field short" if headings != grid.row(header) else ""
        report.add(f"Header in row {header + 1}{short}.")
        above = grid.filled[grid.filled < header]
        report.dropped("rows above the header", [grid.first_text(row) for row in above])
        return cls(grid, headings, grid.filled[grid.filled > header], report)

    def offer(self, columns: Any = None) -> str:
        """Headings to list in a message."""
        columns = range(len(self.headings)) if columns is None else columns
        return listing(filter(None, (self.headings[column] for column in columns)), 60)

    def column(self, name: Any, option: str) -> int:
        """The column that an option names."""
        wanted = as_label(name)
        found = [c for c, text in enumerate(self.headings) if text == wanted] or [
            c for c, text in enumerate(self.headings) if cleaned(text) == cleaned(wanted)
        ]
        if len(found) != 1:
            problem = "Several columns are" if found else "No column is"
            raise InputError(f"{problem} called {name!r} ({option}=). There are {self.offer()}.")
        return found[0]

    def matching(self, family: names.Names) -> list[int]:
        """The columns whose heading is of a family."""
        return [column for column, text in enumerate(self.headings) if text and family(text)]

    def texts(self, columns: Any) -> dict[int, np.ndarray]:
        """The text of some columns, in the rows that are left."""
        return {column: text[self.rows] for column, text in self.grid.columns(columns).items()}

    def place(self, row: int, column: int) -> str:
        """A cell's address, as a spreadsheet numbers it."""
        heading = f" ({self.headings[column]!r})" if self.headings[column] else ""
        return f"Row {row + 1}, column {column + 1}{heading}"

    def drop(self, unwanted: np.ndarray, what: str) -> None:
        """Leave out some rows, and say so."""
        gone = self.rows[unwanted]
        more = f" ({len(gone):,} in all)" if len(gone) > 5 else ""
        self.report.dropped(what + more, [self.grid.first_text(row) for row in gone[:5]])
        self.rows = self.rows[~unwanted]

    def drop_notes(self, values: Any) -> None:
        """Leave out the notes and totals under the table. ``values`` are its value columns."""
        grid, kept = self.grid, len(self.rows)
        usual = np.median(grid.lengths[self.rows]) if kept else 0
        for position in range(kept - 1, max(kept - 30, 0), -1):
            row = self.rows[position]
            text, kinds = grid.first_text(row), grid.kinds[row]
            valued = (kinds[values] >= INACTIVE).any()
            if valued and not names.SUMMARY(text):
                break
            set_apart = row > self.rows[position - 1] + 1
            prose = re.search(r"^[*#`†]|:( |$)| = |\S+ \S+ \S+|^(?i:notes?|end|source)\b", text)
            few = np.count_nonzero(kinds) <= 1 or (kinds[values] == TEXT).any()
            if valued or (few and (set_apart or prose or grid.lengths[row] == 1 < usual)):
                kept = position
            elif not few:
                break
        self.drop(np.arange(len(self.rows)) >= kept, "notes and totals below the table")

    def drop_repeated_headers(self, header: int) -> None:
        """Leave out copies of the header, as joined files have."""
        alike = (self.grid.kinds[self.rows] == self.grid.kinds[header]).all(axis=1)
        if np.count_nonzero(self.grid.kinds[header] == TEXT) > 1 and 0 < alike.sum() < HEAD:
            alike[alike] = [self.grid.row(row) == self.grid.row(header) for row in self.rows[alike]]
            self.drop(alike, "repeated headers")

    def refuse_stray_fields(self) -> None:
        """Refuse rows with fields beyond the header, which shift their neighbours."""
        width = max(column for column, text in enumerate(self.headings) if text) + 1
        stray = (self.grid.kinds[self.rows, width:] >= INACTIVE).any(axis=1)
        if stray.any():
            raise InputError(
                f"Row {self.rows[stray][0] + 1} has a value beyond the last heading. Name that "
                "column, or put quotes around text and numbers that hold the separator."
            )

    def keep_where(self, where: Any) -> list[int]:
        """Keep the rows in which each named column has the value, or one of the values, given."""
        if where is None:
            return []
        if not isinstance(where, Mapping):
            raise InputError(f"where must be a dict like {{'Dose': 1}}, not {where!r}.")
        columns = [self.column(name, "where") for name in where]
        for column, wanted in zip(columns, where.values(), strict=True):
            several = isinstance(wanted, list | tuple | set)
            keys = {_key(as_label(one)) for one in (wanted if several else [wanted])}
            which, present = pd.factorize(self.texts([column])[column])
            chosen = np.array([_key(text) in keys for text in present], bool)[which]
            name = self.headings[column]
            if not chosen.any():
                raise InputError(
                    f"No row has {name} = {wanted!r}. It holds {listing(present, 20)}."
                )
            self.report.add(f"Kept {chosen.sum():,} of {len(chosen):,} rows: {name} = {wanted!r}.")
            self.rows = self.rows[chosen]
        return columns

    def refuse_mixtures(self, texts: dict[int, np.ndarray]) -> None:
        """Refuse rows of several measures or units, given the text of the candidate columns."""
        found = {
            c: [t for t in pd.unique(text) if t and parse_text(t)[1] >= TEXT]
            for c, text in texts.items()
        }
        for what in ("measures", "units"):
            for column, present in found.items():
                heading = self.headings[column]
                measures = names.MEASURE(heading) or sum(map(names.KNOWN_MEASURE, present[:50])) > 1
                applies = measures if what == "measures" else names.UNIT(heading)
                if applies and len(set(map(cleaned, present))) > 1:
                    raise InputError(
                        f"The column {heading!r} mixes {what}: {listing(present, 20)}. Pick one, "
                        f"as in where={{{heading!r}: {present[0]!r}}}."
                    )

    def labels(self, column: int, text: np.ndarray, kind: str) -> np.ndarray:
        """A column's text as labels. A row without one is refused."""
        if (text == "").any():
            place = self.place(self.rows[(text == "").argmax()], column)
            raise InputError(f"{place} is empty, but should name the {kind}. Fill it in.")
        return tidy_labels(text, self.report)


def tidy_labels(texts: Any, report: Report) -> np.ndarray:
    """Labels as they were before a spreadsheet or an export changed their spelling."""
    which, distinct = pd.factorize(np.asarray(texts, dtype=object))
    labels = [unprotect(as_label(text)) for text in distinct]
    digits = "*" if all(re.fullmatch(r"[1-9]\d*(\.0)?", label) for label in labels) else "{3,}"
    floated = re.compile(rf"[1-9]\d{digits}\.0")  # an id that went through a float
    labels = [label[:-2] if floated.fullmatch(label) else label for label in labels]
    if mangled := list(filter(_MANGLED.fullmatch, labels)):
        report.doubt(f"A spreadsheet may have made dates or numbers of names: {listing(mangled)}.")
    return np.array(labels, dtype=object)[which]


def _key(text: str) -> Any:
    """Equal for two spellings of one number, or of one word."""
    number, kind, relation, unit = parse_text(text)
    return (number, relation, unit) if kind >= WHOLE else cleaned(text).strip("'")
