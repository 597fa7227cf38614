"""Delimited text: finding its encoding and its separator."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice

from boise_nb.data.reading.cells import TEXT, parse_text
from boise_nb.data.reading.grid import Grid
from boise_nb.data.reading.limits import MOST_CELLS, check_cells
from boise_nb.data.reading.report import Report
from boise_nb.errors import InputError

_SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = [
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "cp932",
    "gbk",
    "cp949",
    "cp950",
    "mac_roman",
]
_WESTERN = re.compile(r"[\0-\x7fßà-öø-ÿÀ-ÖØ-Üœšžµ°±×²³®™©–—‘’“”…€·\xa0]*")


def text_grid(data: bytes, encoding: str | None, sep: str | None, report: Report) -> Grid:
    """The grid of a CSV, TSV or space-separated file."""
    data, encoding = _as_utf8(data, encoding, report)
    if declared := re.match(rb'"?sep=(.)"?[ \t]*(?=[\r\n])', data):
        data, sep = data[declared.end() :], sep or declared[1].decode()

    def lines() -> Iterable[str]:
        return io.TextIOWrapper(io.BytesIO(data), "utf-8", newline="")

    if sep is None:
        sample = [line[:20_000] for line in islice(filter(str.strip, lines()), 60)]
        sep = max(_SEPARATORS, key=lambda candidate: _plausibility(sample, candidate))
    elif not isinstance(sep, str) or len(sep) != 1 or sep in '"\r\n':
        raise InputError(f"sep must be one character, such as ',' or '\\t', not {sep!r}.")
    report.add(f"Text in {encoding}, separated by {_SEPARATORS.get(sep, repr(sep))}.")
    return Grid(lambda: _records(lines(), sep), _extent(lines(), sep), sep)


def _as_utf8(data: bytes, encoding: str | None, report: Report) -> tuple[bytes, str]:
    encoding = encoding or next(
        (name for mark, name in _MARKS.items() if data.startswith(mark)), None
    )
    if encoding is None and data[:2000].count(0) > 0.3 * len(data[:2000]):
        encoding = "utf-16-le" if data[1:2000:2].count(0) > data[:2000:2].count(0) else "utf-16-be"
    if encoding is None and data.isascii():
        encoding, text = "UTF-8", None
    elif encoding is None:
        encoding, text = _guessed(data, report)
    else:
        try:
            text = data.decode(encoding).removeprefix("\ufeff")
        except (UnicodeError, LookupError) as error:
            raise InputError(
                f"The file cannot be read as {encoding} ({error}). Pass encoding=."
            ) from error
    data = (data if text is None else text.encode("utf-8")).rstrip(b"\x1a\0")
    if len(re.findall(rb"[\x01-\x08\x0e-\x19]", data[:4000])) > 4:
        raise InputError("The file is not a table: it is neither text, a workbook nor R data.")
    return data.replace(b"\0", b""), encoding


def _guessed(data: bytes, report: Report) -> tuple[str, str]:
    """Decode bytes that declare no encoding."""
    text = data.decode("utf-8", "surrogateescape")
    strays = len(re.findall("[\udc80-\udcff]", text))
    if strays == 0:
        return "UTF-8", text
    if len(re.findall("[\x80-\ud7ff]", text)) > 2 * strays:
        report.doubt(f"{strays} bytes of this UTF-8 file were read as cp1252. Check the labels.")
        return "UTF-8", re.sub("[\udc80-\udcff]", _from_cp1252, text)
    text = data.decode("cp1252", "replace")
    if _WESTERN.fullmatch(text) and not re.search(r"[^\0-\x7f]{3}", text):
        return "cp1252 (a guess; pass encoding= if labels look wrong)", text
    from charset_normalizer import from_bytes

    foreign = b" ".join(re.findall(rb"[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff@-`{-~]*", data)[:2000])
    best = from_bytes((foreign + b" ") * (1 + 200 // len(foreign)), cp_isolation=_CODE_PAGES).best()
    if best is None or best.coherence < 0.2:  # too little text to tell its language
        word = foreign.split(b" ")[0][:24]
        readings = {name: word.decode(name, "replace") for name in ("cp1252", *_CODE_PAGES)}
        shown = ", ".join(
            f"{name} ({text})" for name, text in readings.items() if "\ufffd" not in text
        )
        raise InputError(
            f"The file is in a legacy code page, and it is not clear which. Save it as UTF-8, or "
            f"pass as encoding= the one that reads right: {shown}."
        )
    report.doubt(f"The encoding was guessed as {best.encoding}. If it looks wrong, pass encoding=.")
    return best.encoding, data.decode(best.encoding, "replace")


def _from_cp1252(stray: re.Match[str]) -> str:
    return bytes([ord(stray[0]) - 0xDC00]).decode("cp1252", "replace")


def _reader(lines: Iterable[str], sep: str) -> Iterator[list[str]]:
    if sep == " ":
        lines = (line.replace("\t", " ").strip(" \r\n") + "\n" for line in lines)
    return csv.reader(lines, delimiter=sep, skipinitialspace=True)


def _plausibility(sample: list[str], sep: str) -> float:
    """High if the separator gives rows of one length, and cells that are values."""
    try:
        rows = list(_reader(sample, sep))
    except csv.Error:
        return -9
    widths = Counter(len(row) for row in rows if len(row) > 1)
    if not widths:
        return -2
    cells = [cell for row in rows for cell in row[:50]]
    texts = [cell for cell in cells if parse_text(cell)[1] == TEXT]
    unsplit = sum(bool(re.search(r"[\t;]|,(?! )|\d \S*\d", cell)) for cell in texts)
    regular = max(widths.values()) / len(rows)
    return regular - (len(texts) + 2 * unsplit) / len(cells) - 0.3 * (sep == " ")


def _extent(lines: Iterable[str], sep: str) -> tuple[int, int]:
    """Bounds on the rows and columns, from a pass that keeps nothing."""
    rows, columns, carried, quoted = 0, 1, 0, False
    for line in lines:
        carried = carried * quoted + (len(line.split()) if sep == " " else line.count(sep))
        quoted ^= line.count('"') % 2 == 1 and carried < 10_000
        rows, columns = rows + 1, max(columns, carried + 1)
        if rows * columns > MOST_CELLS:
            break
    check_cells(rows, columns)
    return rows, columns


def _records(lines: Iterable[str], sep: str) -> Iterator[list[str]]:
    reader = _reader(lines, sep)
    line, width = 0, 2
    try:
        for record in reader:
            spans = reader.line_num - line > 1  # type: ignore[attr-defined]
            if spans and any("\n" in cell and cell.count(sep) >= width for cell in record):
                raise csv.Error("the quoted text runs over whole rows")
            line, width = reader.line_num, max(width, len(record) - 1)  # type: ignore[attr-defined]
            yield record
    except csv.Error as error:
        raise InputError(
            f"Line {line + 1} has a quote that is not closed ({error}). Correct it."
        ) from error
