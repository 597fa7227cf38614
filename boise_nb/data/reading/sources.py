"""Opening any source as a grid: text, workbooks, R data, DataFrames and arrays."""

import io
import os
import warnings
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from boise_nb._base.checks import listing
from boise_nb.data.reading.cells import EMPTY, as_text
from boise_nb.data.reading.grid import Grid
from boise_nb.data.reading.limits import check_bytes, check_cells, check_workbook, unpacked
from boise_nb.data.reading.report import Report
from boise_nb.data.reading.text import text_grid
from boise_nb.errors import InputError

Sheets = dict[str, Callable[[], Grid]]


def source_name(source: Any) -> str | None:
    """The file name of a source, if it has one."""
    path = source if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    return Path(path).name if isinstance(path, str | os.PathLike) else None


def open_grid(
    source: Any, sheet: Any, encoding: str | None, sep: str | None, report: Report
) -> Grid:
    """The grid of a path, an open file, a DataFrame or an array."""
    if isinstance(source, pd.DataFrame | np.ndarray | list):
        grid = _frame_grid(source)
    else:
        data = unpacked(_bytes_of(source))
        if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            grid = _chosen(_workbook(data), sheet, report)
        elif data.startswith((b"RDX", b"RDA", b"X\n\0\0")) and data[:7].count(b"\n"):
            grid = _chosen(_r_objects(data), sheet, report)
        elif sheet is not None:
            raise InputError(f"sheet={sheet!r} was given, but this is a text file. Leave it out.")
        else:
            grid = text_grid(data, encoding, sep, report)
    if len(grid.filled) == 0:
        raise InputError("The table is empty.")
    return grid


def _bytes_of(source: Any) -> bytes:
    if hasattr(source, "read"):
        content = source.read()
        return content.encode() if isinstance(content, str) else bytes(content)
    if not isinstance(source, str | os.PathLike):
        raise InputError(
            f"Cannot read a {type(source).__name__}. Give a path, an open file, a DataFrame or "
            "an array."
        )
    path = Path(source).expanduser()
    try:
        check_bytes(path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot open {source}: {error.strerror}. Check the path.") from error


def _workbook(data: bytes) -> Sheets:
    from python_calamine import CalamineWorkbook

    try:
        if data.startswith(b"PK"):
            check_workbook(archive := zipfile.ZipFile(io.BytesIO(data)), len(data))
            data = _errors_as_text(archive) or data
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = {name: book.get_sheet_by_name(name) for name in book.sheet_names}
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # the Rust reader's panics are not Exceptions
        raise InputError(
            f"The workbook is damaged, protected by a password, or another kind of archive "
            f"({error}). Save it again as xlsx or CSV."
        ) from error

    def grid(sheet: Any) -> Grid:
        rows = [list(map(as_text, row)) for row in sheet.to_python(skip_empty_area=False)]
        return Grid(lambda: rows, (len(rows), max(map(len, rows), default=0)))

    return {name: partial(grid, sheet) for name, sheet in sheets.items()}


def _errors_as_text(archive: zipfile.ZipFile) -> bytes | None:
    """An xlsx file whose error cells, which would read as blanks, are text; None if it has none."""
    sheets = [name for name in archive.namelist() if name.startswith("xl/worksheets/")]
    if not any(b' t="e"' in archive.read(name) for name in sheets):
        return None
    rewritten = io.BytesIO()
    with zipfile.ZipFile(rewritten, "w") as copy:
        for name in archive.namelist():
            content = archive.read(name)
            copy.writestr(
                name, content.replace(b' t="e"', b' t="str"') if name in sheets else content
            )
    return rewritten.getvalue()


def _r_objects(data: bytes) -> Sheets:
    import rdata

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about undeclared encodings and unknown classes
            single = not data.startswith(b"RD")
            parsed = rdata.parser.parse_data(data, extension=".rds" if single else ".rda")
            content = rdata.conversion.convert(parsed, default_encoding="utf-8")
    except Exception as error:
        raise InputError(
            f"The R data file cannot be read ({error}). Save it again, or as CSV."
        ) from error
    objects = content if isinstance(content, dict) else {"data": content}
    tables = {
        str(name): partial(_frame_grid, item.to_pandas() if hasattr(item, "to_pandas") else item)
        for name, item in objects.items()
        if getattr(item, "ndim", 0) == 2
    }
    if not tables:
        raise InputError(f"The R file holds no matrix or data frame, only {listing(objects)}.")
    return dict(tables)


def _frame_grid(table: Any) -> Grid:
    if not isinstance(table, pd.DataFrame):
        if np.ndim(np.asarray(table, dtype=object)) != 2:
            raise InputError("An array must be two-dimensional, with rows of one length.")
        table = pd.DataFrame(table)
    check_cells(*table.shape)
    index = table.index
    counted = index.name is None and pd.api.types.is_integer_dtype(index)
    # Row numbers are no labels if the frame keeps its labels in a column.
    skip = counted and any(
        pd.api.types.infer_dtype(c) in ("string", "categorical")
        for _, c in table.iloc[:, :5].items()
    )
    labels = index.to_frame(index=False).iloc[:, : 0 if skip else None]
    corner = [
        "" if name is None or str(name).startswith("dim_") else str(name) for name in index.names
    ]

    def rows() -> Iterator[list[str]]:
        for level in range(table.columns.nlevels):
            yield corner[: labels.shape[1]] + list(
                map(as_text, table.columns.get_level_values(level))
            )
        for front, cells in zip(labels.to_numpy(object), table.to_numpy(), strict=True):
            yield list(map(as_text, [*front, *cells]))

    shape = len(table) + table.columns.nlevels, labels.shape[1] + table.shape[1]
    header = 0 if table.columns.nlevels == 1 else None
    return Grid(rows, shape, None, header, 0 if labels.shape[1] == 1 else None)


def _chosen(sheets: Sheets, sheet: Any, report: Report) -> Grid:
    """The sheet asked for, or the only one that holds data."""
    names = list(sheets)
    if sheet is None:
        grids = {name: make() for name, make in sheets.items()}
        most = max((grid.n_values for grid in grids.values()), default=0)
        names = [name for name, grid in grids.items() if _holds_data(grid, most)]
        if len(names) != 1 and most:
            raise InputError(f"Several sheets hold data. Pass sheet= one of {listing(names, 20)}.")
        if not most:
            raise InputError(
                f"No sheet holds numbers or outcomes. The sheets are {listing(sheets)}."
            )
        name, grid = names[0], grids[names[0]]
    else:
        if isinstance(sheet, int) and 0 <= sheet < len(names):
            sheet = names[sheet]
        matches = [name for name in names if name.strip().lower() == str(sheet).strip().lower()]
        if not matches:
            raise InputError(f"There is no sheet {sheet!r}. Pass one of {listing(names, 20)}.")
        name = sheet if sheet in sheets else matches[0]
        grid = sheets[name]()
    report.add(f"Sheet {name!r}" + (f", one of {len(sheets)}." if len(sheets) > 1 else "."))
    return grid


def _holds_data(grid: Grid, most: int) -> bool:
    dense = grid.n_values >= max(6, 0.4 * np.count_nonzero(grid.kinds != EMPTY))
    return dense or grid.n_values > 0.5 * most
