"""Refusing files that are too large, before their memory is taken."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from typing import IO, Any

from boise_nb._base.checks import require_memory
from boise_nb.errors import InputError

MOST_CELLS = 300_000_000
MOST_BYTES = 4_000_000_000
_FREE_BYTES, _MOST_RATIO = 64_000_000, 200  # an archive may unpack to the larger of these
_CHUNK = 1 << 22
_OPENERS: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh91AY": bz2.open,
    b"\xfd7zXZ": lzma.open,
}


def check_cells(rows: int, columns: int, bytes_each: float = 50) -> None:
    """Refuse a table past the limit, or past the free memory."""
    size = f"{rows:,} x {columns:,} cells"
    if rows * columns > MOST_CELLS:
        raise InputError(
            f"The table spans at least {size}, and the limit is {MOST_CELLS:,}. Split it, or "
            "delete stray cells far from the data."
        )
    require_memory(f"Reading {size}", bytes_each * rows * columns, "Read a smaller table.")


def check_bytes(size: int, packed: int | None = None) -> None:
    """Refuse a file past the limit, or an archive that unpacks to far more than its size."""
    if packed is not None and size > max(_FREE_BYTES, _MOST_RATIO * packed):
        raise InputError(
            f"The archive of {packed:,} bytes unpacks to over {_MOST_RATIO} times its size, "
            "which is past the limit. If you trust it, unpack it and read the result."
        )
    if size > MOST_BYTES:
        raise InputError(f"The file is larger than the limit of {MOST_BYTES:,} bytes. Split it.")
    require_memory("Reading this file", 2.0 * size, "Read a smaller file.")


def unpacked(data: bytes) -> bytes:
    """Undo gzip, bzip2 or xz. The size is measured first, without keeping anything."""
    opener = next((o for magic, o in _OPENERS.items() if data.startswith(magic)), None)
    if opener is None:
        return data
    try:
        with opener(io.BytesIO(data)) as stream:
            size = 0
            while chunk := stream.read(_CHUNK):
                size += len(chunk)
                check_bytes(size, len(data))
            stream.seek(0)
            return bytes(stream.read())
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        raise InputError(f"The compressed file is damaged or cut short ({error}).") from error


def check_workbook(archive: zipfile.ZipFile, packed: int) -> None:
    """Refuse an xlsx or ods file that is too large. Its reader fills a sheet's whole rectangle."""
    check_bytes(sum(member.file_size for member in archive.infolist()), packed)
    for name in archive.namelist():
        if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
            with archive.open(name) as stream:
                check_cells(*_xlsx_extent(stream), bytes_each=120)
        elif name == "content.xml":
            for sheet in archive.read(name).split(b"</table:table>"):
                check_cells(*_ods_extent(sheet), bytes_each=120)


def _overlapping(stream: IO[bytes]) -> Iterator[bytes]:
    tail = b""
    while chunk := stream.read(_CHUNK):
        yield tail + chunk
        tail = chunk[-200:]


def _xlsx_extent(stream: IO[bytes]) -> tuple[int, int]:
    rows, columns = 0, 0
    for chunk in _overlapping(stream):
        if places := re.findall(rb'c [^>]*?r="([A-Z]+)(\d{1,10})"[^>/]*>', chunk):
            letters, numbers = map(set, zip(*places, strict=True))
            last = max(letters, key=lambda name: (len(name), name))
            rows = max(rows, *map(int, numbers))
            columns = max(columns, sum((c - 64) * 26**k for k, c in enumerate(last[::-1])))
    return rows, columns


def _ods_extent(sheet: bytes) -> tuple[int, int]:
    rows = columns = row = column = 0
    for kind, attributes in re.findall(rb"<table:table-(row|cell)\b([^>]*)>", sheet):
        repeated = re.search(rb'-repeated="(\d{1,12})"', attributes)
        count = int(repeated[1]) if repeated else 1
        row, column = (row + count, 0) if kind == b"row" else (row, column + count)
        if b"value-type" in attributes:
            rows, columns = row, max(columns, column)
    return rows, columns
