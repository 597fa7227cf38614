"""Charts of a screen."""

from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from boise_nb.charts.matrix import matrix_chart, rgb, spaced
from boise_nb.charts.style import BLUE, GREY, HEIGHT, ORANGE, WIDTH, colours, finished, number
from boise_nb.data.scale import Scale
from boise_nb.data.screen import Screen, require_screen
from boise_nb.errors import InputError

_CELLS = {"inactive": "#f2f2f2", "active": BLUE, "not measured": ORANGE}


def heatmap(screen: Screen) -> Any:
    """Actives and gaps, with the most often hit targets and compounds first.

    Examples
    --------
    >>> import boise_nb as bn
    >>> heatmap(bn.datasets.demo()).title["text"]
    'Actives and gaps'
    """
    codes = require_screen(screen).codes
    per_target, per_compound = ((codes == 1).sum(axis=axis) for axis in (1, 0))
    rows, columns = (np.argsort(-count, kind="stable") for count in (per_target, per_compound))
    shown = codes[np.ix_(rows[spaced(len(rows))], columns[spaced(len(columns))])]
    tips = {"target": screen.targets, "actives": per_target, "gaps": (codes < 0).sum(axis=1)}
    chart = matrix_chart(
        np.array([rgb(colour) for colour in _CELLS.values()])[shown],
        len(columns),
        pd.DataFrame(tips).iloc[rows],
        ("Compounds, most often active first", "Targets, most actives first"),
        (WIDTH, HEIGHT),
        colours("cell", _CELLS),
        pd.DataFrame({"cell": list(_CELLS)}),
    )
    note = "An even sample of the cells." if shown.shape != codes.shape else ""
    return finished(chart, "Actives and gaps", screen.simulated, note)


def histogram(screen: Screen) -> Any:
    """The readings, coloured by what the rule makes of them.

    Examples
    --------
    >>> import boise_nb as bn
    >>> histogram(bn.datasets.demo()).title["text"]
    "Readings under the rule 'mean+2sd'"
    """
    require_screen(screen)
    if screen.values is None or screen.rule is None:
        raise InputError("This screen holds labels only, so it has no readings to draw.")
    stride = 1 + screen.codes.size // 2_000_000
    values, codes = np.ravel(screen.values)[::stride], screen.codes.ravel()[::stride]
    scale, read = Scale.of(screen), ~np.isnan(values)
    position, active = scale.sign * scale.forward(values[read]), codes[read] == 1
    edges = np.histogram_bin_edges(position, 40)
    ends = scale.back(scale.sign * edges)
    table = pd.concat(
        pd.DataFrame(
            {
                "from": ends[:-1],
                "to": ends[1:],
                "cells": stride * np.histogram(position[side], edges)[0],
                "label": name,
            }
        )
        for name, side in (("inactive", ~active), ("active", active))
    )
    ticks = [0, *(10**power for power in range(1, len(str(table["cells"].max()))))]
    chart = (
        alt.Chart(table)
        .mark_rect(opacity=0.75)
        .encode(
            alt.X(
                "from:Q",
                title="Reading",
                scale=alt.Scale(
                    type="linear" if scale.floor is None else "log", nice=False, zero=False
                ),
            ),
            alt.Y(
                "cells:Q",
                title="Cells (log scale)",
                scale=alt.Scale(type="symlog"),
                axis=alt.Axis(values=ticks),
            ),
            colours("label", {"inactive": GREY, "active": BLUE}),
            x2="to:Q",
            y2=alt.datum(0),
            tooltip=["label:N", number("from", ".3~g"), number("to", ".3~g"), "cells:Q"],
        )
    )
    return finished(chart, f"Readings under the rule '{screen.rule}'", screen.simulated)
