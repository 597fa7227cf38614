"""Sliders for your own charts."""

from collections.abc import Callable
from typing import Any

import ipywidgets as w

from boise_nb.errors import InputError
from boise_nb.widgets import parts


def explore(draw: Callable[..., Any], **controls: Any) -> w.VBox:
    """Redraw charts as controls move, like ``ipywidgets.interactive`` but without a network.

    Parameters
    ----------
    draw : callable
        Returns an Altair chart, or a list of charts and lines of text.
    **controls
        A widget for each argument, or one of ``interactive``'s abbreviations, like ``(1, 10)``.

    Examples
    --------
    >>> import boise_nb as bn
    >>> panel = explore(bn.charts.beta_prior, alpha0=(0.1, 2.0), beta0=(0.1, 2.0))
    >>> list(panel.controls)
    ['alpha0', 'beta0']
    """
    widgets = {name: w.interactive.widget_from_abbrev(given) for name, given in controls.items()}
    words, charts, views = parts.html(), parts.row(), list[parts.ChartView]()

    def redraw(change: Any = None) -> None:
        try:
            made = draw(**{name: widget.value for name, widget in widgets.items()})
        except InputError as error:
            if change is None:
                raise
            words.value = parts.note(str(error), "error")
            return
        made = list(made) if isinstance(made, list | tuple) else [made]
        drawn = [item for item in made if not isinstance(item, str)]
        words.value = parts.note("\n".join(item for item in made if isinstance(item, str)))
        views.extend(parts.ChartView() for _ in range(len(drawn) - len(views)))
        charts.children = views[: len(drawn)]
        for view, chart in zip(views, drawn, strict=False):
            view.draw(chart)

    for name, widget in widgets.items():
        widget.description = widget.description or name
        widget.style.description_width = "initial"
        widget.observe(redraw, "value")
    redraw()
    box = w.VBox([parts.html(parts.STYLE), parts.row(*widgets.values()), words, charts]).add_class(
        "boise"
    )
    box.controls = widgets
    return box
