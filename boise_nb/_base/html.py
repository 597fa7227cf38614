"""The HTML that result objects show in a notebook. All text is escaped here."""

from collections.abc import Iterable, Mapping
from html import escape

import pandas as pd

# JupyterLab typesets text between dollar signs unless an ancestor has one of these classes.
_NO_MATHS = "tex2jax_ignore mathjax_ignore"


def card(
    title: str,
    facts: Mapping[str, object] | None = None,
    table: pd.DataFrame | None = None,
    notes: Iterable[str] = (),
) -> str:
    """A title, a line of facts, an optional table and notes."""
    parts = [f"<strong>{escape(title)}</strong>"]
    if facts:
        pairs = (f"{escape(name)}: <b>{escape(str(fact))}</b>" for name, fact in facts.items())
        parts.append(f"<div>{' &middot; '.join(pairs)}</div>")
    if table is not None:
        parts.append(table.to_html(float_format="{:.3f}".format, max_rows=40, border=0, na_rep=""))
    parts += [f"<p style='margin:.4em 0;max-width:50em'>{escape(note)}</p>" for note in notes]
    return f"<div class='{_NO_MATHS}'>{''.join(parts)}</div>"
