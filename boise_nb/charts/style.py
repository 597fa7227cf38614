"""What all charts share: colours, titles, and drawing in JupyterLab without a network."""

from functools import cache
from typing import Any

import altair as alt

MIME = "application/vnd.vegalite.v5+json"
WIDTH, HEIGHT = 310, 200

# Okabe and Ito's palette, which is safe for colour-blind readers, on light and on dark.
BLUE, ORANGE, GREEN, RED, SKY, PINK, GREY = (
    "#2b83c6",
    "#e69f00",
    "#009e73",
    "#d55e00",
    "#56b4e9",
    "#cc79a7",
    "#999999",
)
INK = "guide-label"  # the style of text that takes the theme's colour
PALETTE = [BLUE, ORANGE, GREEN, PINK, SKY, RED, GREY]


def bundle(chart: Any) -> tuple[dict[str, Any], dict[str, Any]]:
    """A chart as display data and metadata for the Vega-Lite 5 that JupyterLab carries."""
    spec = chart.to_dict(validate=False)
    spec["$schema"] = "https://vega.github.io/schema/vega-lite/v5.json"
    axis = spec.setdefault("config", {}).setdefault("axis", {})
    axis |= {"gridColor": "#888888", "gridOpacity": 0.25} | axis  # faint in both themes
    title = spec.get("title", "untitled")
    text = f"<Chart: {title['text'] if isinstance(title, dict) else title}>"
    options = {"renderer": "svg", "actions": {"export": True, "editor": False, "compiled": False}}
    return {MIME: spec, "text/plain": text}, {MIME: {"embed_options": options}}


@cache
def _offline_class(base: type) -> type:
    def show(self: Any, *args: Any, **kwargs: Any) -> Any:
        return bundle(self)

    def reduce(self: Any) -> Any:  # a class made here cannot be pickled by name
        return _restored, (base, vars(self))

    return type(
        base.__name__, (base,), {"_repr_mimebundle_": show, "__reduce__": reduce, "_offline": True}
    )


def _restored(base: type, state: dict[str, Any]) -> Any:
    chart: Any = object.__new__(_offline_class(base))
    vars(chart).update(state)
    return chart


def offline(chart: Any) -> Any:
    """A copy of any Altair chart that draws in JupyterLab without a network.

    The charts of this package already do. Use it on your own, and on charts joined with ``|``.

    Examples
    --------
    >>> MIME in offline(alt.Chart().mark_point())._repr_mimebundle_()[0]
    True
    """
    chart = chart.copy(deep=False)
    base: Any = type(chart)
    if not hasattr(base, "_offline"):
        object.__setattr__(chart, "__class__", _offline_class(base))
    return chart


def finished(
    chart: Any,
    title: str,
    simulated: bool = False,
    note: str = "",
    width: int = WIDTH,
    height: int = HEIGHT,
) -> Any:
    """Give a chart its title, its size, and the word on simulated data."""
    subtitle = " ".join(filter(None, ["Simulated data." * bool(simulated), note]))
    heading = {"text": title, "anchor": "start", "fontSize": 14, "frame": "bounds"}
    chart = offline(chart)
    chart.title = heading | ({"subtitle": subtitle} if subtitle else {})
    chart.width, chart.height = width, height
    return chart


def colours(field: str, names: dict[str, str]) -> alt.Color:
    """A colour for each named value of a field, with the legend below."""
    scale = alt.Scale(domain=list(names), range=list(names.values()))
    return alt.Color(f"{field}:N", scale=scale, legend=alt.Legend(title=None, orient="bottom"))


def number(field: str, digits: str = ".3~f") -> alt.Tooltip:
    """A rounded number in a tooltip."""
    return alt.Tooltip(f"{field}:Q", format=digits)


def names_axis(field: str, title: str) -> alt.Y:
    """Labels down the side, in the order of the data."""
    return alt.Y(f"{field}:N", sort=None, title=title, axis=alt.Axis(labelLimit=260))
