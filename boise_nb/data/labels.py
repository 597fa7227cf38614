"""Labels of targets and compounds: always text, unique, and safe in a spreadsheet."""

import difflib
import re
import unicodedata
from collections.abc import Iterable

import numpy as np
import pandas as pd

from boise_nb._base.checks import listing
from boise_nb.errors import InputError

_INVISIBLE = str.maketrans("\xa0", " ", "\0\u200b\ufeff")
_FORMULA = re.compile(r"'*[=+\-@\t\r]")


def as_label(value: object) -> str:
    """The text form of a label: 6539592 and 6539592.0 are both ``"6539592"``."""
    if isinstance(value, float | np.floating) and float(value).is_integer():
        return str(int(value))
    text = str(value)
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", text).translate(_INVISIBLE)
    return text.strip()


def label_index(values: Iterable[object], kind: str) -> pd.Index:
    """An index of text labels named ``kind``; empty and repeated labels are refused."""
    labels = [
        "" if value is None or value is pd.NA or value != value else as_label(value)
        for value in values
    ]
    if "" in labels:
        raise InputError(f"The {kind} at position {labels.index('') + 1} has no label. Name it.")
    index = pd.Index(labels, name=kind, dtype=object)
    if index.has_duplicates:
        raise InputError(
            f"Repeated {kind} label: {listing(index[index.duplicated()].unique())}. "
            f"Give each {kind} once."
        )
    return index


def positions(index: pd.Index, wanted: object, where: str) -> np.ndarray:
    """Positions in ``index`` of one label or several; ``where`` names the argument."""
    several = isinstance(wanted, Iterable) and not isinstance(wanted, str)
    labels = [as_label(label) for label in (wanted if several else [wanted])]  # type: ignore[attr-defined]
    asked = pd.Index(labels, dtype=object)
    found = index.get_indexer(asked)
    for position in np.flatnonzero(found < 0):
        plain = unprotect(labels[position])
        if plain in index:
            found[position] = index.get_loc(plain)
    if (found < 0).any():
        unknown = asked[found < 0]
        near = difflib.get_close_matches(unknown[0], index[:20_000], n=3, cutoff=0.7)
        hint = f"Did you mean {listing(near)}?" if near else f"The screen has {listing(index, 3)}."
        raise InputError(f"Unknown {index.name} in {where}: {listing(unknown)}. {hint}")
    repeated = pd.Index(found).duplicated()
    if repeated.any():
        raise InputError(
            f"Repeated {index.name} in {where}: {listing(asked[repeated].unique())}. "
            "Give each once."
        )
    return np.asarray(found, dtype=np.int64)


def protect(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return "'" + text if _FORMULA.match(text) else text


def unprotect(text: str) -> str:
    """Undo ``protect``."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text
