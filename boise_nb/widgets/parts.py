"""Small widgets that the panels are made of. All text from users is escaped here."""

import base64
import io
from collections.abc import Callable
from html import escape
from typing import Any

import ipywidgets as w
import pandas as pd

from boise_nb.charts.style import bundle

STYLE = """<style>
.boise { color: var(--jp-ui-font-color1); }
.boise .widget-html-content { line-height: 1.45; min-width: 0; }
.boise h3 { margin: 4px 0 0; font-size: 1.25em; }
.boise .note { border-left: 4px solid var(--jp-brand-color1); background: var(--jp-layout-color2);
  padding: 6px 10px; margin: 2px 0; overflow-wrap: anywhere; }
.boise .note.error { border-color: var(--jp-error-color1); }
.boise .note.warning { border-color: var(--jp-warn-color1); }
.boise .quiet { opacity: .8; }
.boise .widget-dropdown > select { appearance: auto; background-image: none; padding-right: 2px; }
.boise .vega-embed.has-actions { padding-right: 0; }
.boise table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
.boise th, .boise td { padding: 1px 10px; text-align: right; white-space: nowrap; }
.boise thead th { border-bottom: 1px solid var(--jp-border-color1); position: sticky; top: 0;
  background: var(--jp-layout-color1); }
.boise a.download { display: inline-block; padding: 4px 12px; background: var(--jp-layout-color2);
  color: var(--jp-ui-font-color1); text-decoration: none; white-space: nowrap; }
.boise a.download:hover { box-shadow: 0 1px 3px rgba(0, 0, 0, .4); }
.boise pre { margin: 0; white-space: pre-wrap; color: var(--jp-content-font-color1); }
.boise .jp-OutputPrompt { display: none; }
.boise .jp-OutputArea-output { overflow: visible; }
</style>"""

UPLOAD_HINT = "Uploads work up to about 8 MB. For a larger file, give its path."
_AT_ONCE = 5_000  # rows; a longer download is prepared on request


def html(value: str = "") -> w.HTML:
    """An HTML widget in which dollar signs are not mathematics."""
    return w.HTML(value).add_class("tex2jax_ignore").add_class("mathjax_ignore")


def note(text: str, kind: str = "") -> str:
    """Plain text as a marked box; nothing if there is no text."""
    lines = "<br>".join(map(escape, text.splitlines()))
    role = "alert" if kind == "error" else "status"
    return f"<div class='note {kind}' role='{role}'>{lines}</div>" if text else ""


def quiet(text: str) -> str:
    """Plain text, in a softer colour."""
    return f"<div class='quiet'>{'<br>'.join(map(escape, text.splitlines()))}</div>"


def facts(values: dict[str, Any]) -> str:
    """A line of named figures."""
    return " &middot; ".join(f"{escape(k)}: <b>{escape(str(v))}</b>" for k, v in values.items())


def table_html(table: pd.DataFrame) -> str:
    """A table that scrolls."""
    shown = table.rename(columns=lambda name: name.replace("_", " "))
    body = shown.to_html(index=False, border=0, na_rep="", float_format="{:.3f}".format)
    return f"<div style='max-height:270px;overflow:auto'>{body}</div>"


def row(*children: w.Widget) -> w.HBox:
    """Widgets side by side, wrapping where the page is narrow."""
    return w.HBox(
        children,
        layout={"flex_flow": "row wrap", "align_items": "flex-start", "grid_gap": "2px 10px"},
    )


def field(kind: type, description: str, width: int, **options: Any) -> Any:
    """A control whose label is never clipped."""
    layout = {"width": f"{width}px"}
    return kind(
        description=description, style={"description_width": "initial"}, layout=layout, **options
    )


def folded(title: str, *children: w.Widget) -> w.Accordion:
    """A section that is closed at first."""
    return w.Accordion([w.VBox(children)], titles=[title], selected_index=None)


def show(widget: w.Widget, visible: Any) -> None:
    """Show or hide a widget."""
    widget.layout.display = None if visible else "none"


class ChartView(w.Output):
    """Holds one chart. It is safe to draw into from a thread."""

    outputs: tuple

    def draw(self, chart: Any) -> None:
        """Replace the chart; None clears it."""
        if chart is None:
            self.outputs = ()
        else:
            data, metadata = bundle(chart)
            self.outputs = ({"output_type": "display_data", "data": data, "metadata": metadata},)


class Download(w.HBox):
    """A link that saves a file through the browser."""

    def __init__(self, label: str) -> None:
        self._label, self._link = label, html()
        self._prepare = w.Button(description="Prepare the download", layout={"width": "auto"})
        self._prepare.on_click(lambda _: self._make())
        self._make: Callable[[], None] = self.clear
        super().__init__([self._link, self._prepare])
        self.clear()

    def clear(self) -> None:
        """Offer nothing."""
        self._link.value = ""
        show(self._prepare, False)

    def offer(self, name: str, content: Callable[[], bytes], rows: int = 0) -> None:
        """Offer a file. One of many ``rows`` is made only on request."""

        def make() -> None:
            data = "data:application/octet-stream;base64," + base64.b64encode(content()).decode()
            self._link.value = (
                f"<a class='download' download='{escape(name)}' href='{data}'>{self._label}</a>"
            )
            show(self._prepare, False)

        self._make = make
        if rows <= _AT_ONCE:
            make()
        else:
            self._link.value = ""
            show(self._prepare, True)


class Upload(io.BytesIO):
    """The file of an upload button, which readers can take."""

    def __init__(self, name: str, content: bytes) -> None:
        super().__init__(content)
        self.name = name

    @classmethod
    def take(cls, button: w.FileUpload) -> "Upload | None":
        """Empty the button, so that the same file can be sent again."""
        if not button.value:
            return None
        file, button.value = button.value[0], ()
        return cls(file["name"], bytes(file["content"]))
