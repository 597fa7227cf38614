"""What a single cell says: nothing, a word, or a number as somebody spelled it."""

import re
import unicodedata
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from boise_nb.data import words

EMPTY, MISSING, TEXT, INACTIVE, ACTIVE = range(5)
# Numbers: with no decimal mark, with one that is certainly a point or a comma, or with a mark
# before three digits, which may also separate thousands. The last two hold the decimal reading.
WHOLE, POINT, COMMA, POINT_OR_THOUSANDS, COMMA_OR_THOUSANDS = range(5, 10)

RELATIONS = {"": 0, "=": 0, "~": 0, "≈": 0, ">": 1, ">>": 1, ">=": 2, "≥": 2}
RELATIONS |= {"<": -1, "<<": -1, "<=": -2, "≤": -2}
UNITS = ("", "%", "pM", "nM", "uM", "mM", "M", "ng/mL", "ug/mL")

CELL = np.dtype([("number", "f8"), ("kind", "i1"), ("relation", "i1"), ("unit", "i1")])

_UNIT_CODES = {unit.lower(): code for code, unit in enumerate(UNITS)}
_SPELLINGS = str.maketrans("−–μµ’", "--uu'", "\0\u200b\ufeff")
_NUMBER = re.compile(
    r"(?P<relation>[<>]=|>>|<<|[<>=~≈≥≤])? ?(?P<sign>[+-])? ?"
    r"(?P<digits>[\d.,][\d.,' ]*?)(?P<power>e[+-]?\d+)? ?(?P<unit>%|[pnum]?m|[nu]g/ml)?"
)


def cleaned(text: str) -> str:
    """Lower case, with typographic characters made plain and space trimmed."""
    return " ".join(unicodedata.normalize("NFKC", text).translate(_SPELLINGS).lower().split())


def unit_in(text: str) -> str:
    """The unit that a heading ends with, as in ``"IC50 (nM)"``, or ``""``."""
    found = re.search(r"(?:^|[(\[] ?)(%|[pnum]m|[nu]g/ml) ?[)\]]?$", cleaned(text))
    return UNITS[_UNIT_CODES[found[1]]] if found else ""


def _digits(text: str) -> tuple[str, int] | None:
    """Digits as Python reads them, and which kind of number they are."""
    if re.fullmatch(r"\d+", text):
        return text, WHOLE
    if match := re.fullmatch(r"([1-9]\d{0,2})([.,])(\d{3})", text):
        return f"{match[1]}.{match[3]}", POINT_OR_THOUSANDS + (match[2] == ",")
    if match := re.fullmatch(r"(\d*)([.,])(\d+)|(\d+)\.", text):
        return text.replace(",", "."), POINT + (match[2] == ",")
    match = re.fullmatch(r"([1-9]\d{0,2}([.,' ])\d{3}(?:\2\d{3})*)(?:(?!\2)([.,])(\d+))?", text)
    if not match:
        return None
    mark = match[3] or {".": ",", ",": "."}.get(match[2])
    plain = f"{match[1].replace(match[2], '')}.{match[4] or 0}"
    return plain, WHOLE if mark is None else POINT + (mark == ",")


@lru_cache(maxsize=50_000)
def parse_text(text: str) -> tuple[float, int, int, int]:
    """The fields of ``CELL`` for one piece of text."""
    text = cleaned(text)
    for kind, known in (
        (EMPTY, {""}),
        (MISSING, words.MISSING),
        (ACTIVE, words.ACTIVE),
        (INACTIVE, words.INACTIVE),
    ):
        if text in known:
            return np.nan, kind, 0, 0
    match = _NUMBER.fullmatch(text) if len(text) < 60 else None
    if not match or not (digits := _digits(match["digits"])):
        return np.nan, TEXT, 0, 0
    plain, kind = digits
    number = float(f"{match['sign'] or ''}{plain}{match['power'] or ''}")
    if not np.isfinite(number):
        return np.nan, TEXT, 0, 0
    if match["power"] and kind >= POINT_OR_THOUSANDS:
        kind -= POINT_OR_THOUSANDS - POINT
    return number, kind, RELATIONS[match["relation"] or ""], _UNIT_CODES[match["unit"] or ""]


def as_text(cell: Any) -> str:
    """A cell of any source as text. A stored number keeps every digit and is never ambiguous."""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, float | np.floating):
        if cell != cell:
            return ""
        text = repr(float(str(cell)))
        return text + "0" if text[-4:-3] == "." and "e" not in text else text.removesuffix(".0")
    return "" if cell is None or cell is pd.NA or cell is pd.NaT else str(cell)


def parse_cells(texts: np.ndarray) -> np.ndarray:
    """``CELL`` records for a flat array of text. Each distinct text is parsed once."""
    which, distinct = pd.factorize(texts)
    cells = np.zeros(len(distinct), CELL)
    # Plain decimals, which are most of a large table, are read without Python.
    short = distinct.astype("U24")
    bare = np.strings.lstrip(short, "-")
    length, point = np.strings.str_len(bare), np.strings.find(bare, ".")
    plain = np.strings.isdecimal(np.strings.replace(bare, ".", "", 1)) if len(bare) else length > 0
    plain &= (np.strings.str_len(short) - length < 2) & (length < 22) & (point != length - 1)
    cells["number"][plain] = distinct[plain].astype(float)
    unsure = (length - point == 4) & (point > 0) & (point < 4) & ~np.strings.startswith(bare, "0")
    cells["kind"] = np.where(point < 0, WHOLE, np.where(unsure, POINT_OR_THOUSANDS, POINT))
    cells[~plain] = np.array([parse_text(text) for text in distinct[~plain]], CELL)
    return cells[which]
