"""One sheet as a rectangle of parsed cells."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np

from boise_nb.data.reading.cells import CELL, EMPTY, INACTIVE, parse_cells

_CHUNK = 200_000
HEAD = 100
"""A header lies within this many rows."""


@dataclass(eq=False)
class Grid:
    """Rows of text. Only parsed cells are kept; ``rows`` is walked again for labels.

    Attributes
    ----------
    rows : callable
        Returns an iterator over the rows, each a sequence of str.
    shape : (rows, columns)
        At least as large as the table.
    separator : str or None
        Of a text file.
    header, labels : int or None
        The header row and the label column, where the source itself knows them.
    """

    rows: Callable[[], Iterable[Sequence[str]]]
    shape: tuple[int, int]
    separator: str | None = None
    header: int | None = None
    labels: int | None = None

    @cached_property
    def _parsed(self) -> tuple[np.ndarray, np.ndarray]:
        width = self.shape[1]
        cells, lengths = np.zeros(self.shape, CELL), list[int]()
        rows = iter(self.rows())
        while chunk := list(islice(rows, max(1, _CHUNK // max(1, width)))):
            texts = np.full((len(chunk), width), "", dtype=object)
            for place, row in enumerate(chunk):
                texts[place, : len(row)] = row
            start = len(lengths)
            cells[start : start + len(chunk)] = parse_cells(texts.ravel()).reshape(texts.shape)
            lengths += map(len, chunk)
        return cells[: len(lengths)], np.array(lengths, np.int64)

    @property
    def cells(self) -> np.ndarray:
        """``CELL`` records, rows x columns."""
        return self._parsed[0]

    @property
    def lengths(self) -> np.ndarray:
        """The fields in each row, before padding."""
        return self._parsed[1]

    @cached_property
    def kinds(self) -> np.ndarray:
        """The kind of each cell."""
        return np.ascontiguousarray(self.cells["kind"])

    @cached_property
    def filled(self) -> np.ndarray:
        """The rows that are not empty."""
        return np.flatnonzero((self.kinds != EMPTY).any(axis=1))

    @cached_property
    def first_column(self) -> int:
        """The first column that is not empty."""
        return int((self.kinds != EMPTY).any(axis=0).argmax())

    @cached_property
    def n_values(self) -> int:
        """The cells that hold a number or an outcome."""
        return int(np.count_nonzero(self.kinds >= INACTIVE))

    @cached_property
    def _head(self) -> list[Sequence[str]]:
        return list(islice(self.rows(), max(3, min(HEAD, 2_000_000 // max(1, self.shape[1])))))

    def row(self, number: int) -> list[str]:
        """The text of one row, trimmed and padded."""
        head = self._head
        row = head[number] if number < len(head) else next(islice(self.rows(), number, None))
        return [text.strip() for text in row] + [""] * (self.shape[1] - len(row))

    def columns(self, numbers: Iterable[int]) -> dict[int, np.ndarray]:
        """The text of some columns, trimmed."""
        texts: dict[int, list[str]] = {int(number): [] for number in numbers}
        for row in self.rows() if texts else ():
            for number, column in texts.items():
                column.append(row[number].strip() if number < len(row) else "")
        return {number: np.array(column, dtype=object) for number, column in texts.items()}

    def first_text(self, number: int) -> str:
        """What a row begins with, to name it in a report."""
        return next((text for text in self.row(number) if text), "")
