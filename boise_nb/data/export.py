"""Tables as CSV that a spreadsheet opens safely and that read back with the same labels."""

import pandas as pd

from boise_nb._base.files import PathLike, atomic_write
from boise_nb.data.labels import protect


def _safe(cell: object) -> object:
    return protect(cell) if isinstance(cell, str) else cell


def to_csv(table: pd.DataFrame, path: PathLike | None = None) -> str:
    """Return a table as CSV text, and write it to ``path`` if one is given.

    Text that begins with ``=``, ``+``, ``-`` or ``@`` gets a leading apostrophe, so that a
    spreadsheet does not run it. The readers of this package take the apostrophe off again.

    Parameters
    ----------
    table : DataFrame
        A ranking, a pick list or any other table. A named index becomes the first column.
    path : path, optional
        Written atomically as UTF-8, with a byte-order mark if Excel would need one.

    Examples
    --------
    >>> print(to_csv(pd.DataFrame({"compound": ["=1+1"], "score": [-0.5]})), end="")
    compound,score
    '=1+1,-0.5
    """
    flat = table.copy() if table.index.name is None else table.reset_index()
    for name in flat.columns:
        if not pd.api.types.is_numeric_dtype(flat[name]):
            flat[name] = flat[name].map(_safe)
    text = str(flat.rename(columns=_safe).to_csv(index=False, lineterminator="\n"))
    if path is not None:
        with atomic_write(path) as temporary:
            temporary.write_bytes(_encoded(text))
    return text


def csv_bytes(table: pd.DataFrame) -> bytes:
    """What ``to_csv`` would write to a file."""
    return _encoded(to_csv(table))


def _encoded(text: str) -> bytes:
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")
