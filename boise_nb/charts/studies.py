"""Charts of a study's scores."""

from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from boise_nb.charts.style import BLUE, GREY, INK, ORANGE, PALETTE, finished, names_axis, number
from boise_nb.errors import InputError
from boise_nb.studies.comparison import require_scores

_METHOD = alt.Color(
    "method:N",
    sort=None,
    scale=alt.Scale(range=PALETTE),
    legend=alt.Legend(title=None, orient="bottom", columns=3),
)


def _of_size(table: pd.DataFrame, n_informers: int | None) -> tuple[pd.DataFrame, int]:
    size = int(table["n_informers"].max()) if n_informers is None else n_informers
    if not (table["n_informers"] == size).any():
        raise InputError(f"The table has no rows for {size} informers.")
    return table[table["n_informers"] == size], size


def violins(scores: pd.DataFrame, metric: str = "nef10", n_informers: int | None = None) -> Any:
    """Each method's scores over the targets, with median and quartiles.

    Examples
    --------
    >>> import boise_nb as bn
    >>> violins(bn.studies.stored("pkis1")).title["text"]
    'NEF10 with 16 informers'
    """
    part, size = _of_size(require_scores(scores, metric).dropna(subset=metric), n_informers)
    width = max(np.ptp(part[metric]) / 25, 1e-3)
    outlines, marks = [], []
    for place, (method, values) in enumerate(part.groupby("method", sort=False)[metric]):
        grid = np.linspace(values.min(), values.max(), 60)
        half = np.exp(-0.5 * ((grid[:, None] - values.to_numpy()) / width) ** 2).sum(axis=1)
        half *= 0.42 / half.max()
        outlines.append(
            pd.DataFrame(
                {"method": method, "score": grid, "place": place - half, "edge": place + half}
            )
        )
        marks.append((method, place, *values.quantile([0.25, 0.5, 0.75]), values.mean()))
    table = pd.DataFrame(marks, columns=["method", "place", "lower", "median", "upper", "mean"])
    rows = alt.Scale(domain=[len(table) - 0.5, -0.5], nice=False)
    y = alt.Y(
        "place:Q",
        title="Method",
        scale=rows,
        axis=alt.Axis(
            labels=False,
            ticks=False,
            grid=False,
            titlePadding=12 + 6.5 * table["method"].str.len().max(),
        ),
    )
    x = alt.X("score:Q", title=metric.upper(), scale=alt.Scale(zero=False))
    bodies = (
        alt.Chart(pd.concat(outlines))
        .mark_area(color=BLUE, opacity=0.55, orient="vertical")
        .encode(x, y, y2="edge:Q", detail="method:N")
    )
    base = alt.Chart(table).encode(y, tooltip=["method:N", *map(number, table.columns[2:])])
    chart = alt.layer(
        bodies,
        base.mark_rule(color=ORANGE, strokeWidth=3).encode(x="lower:Q", x2="upper:Q"),
        base.mark_circle(color="white", stroke="black", strokeWidth=1, size=60, opacity=1).encode(
            x="median:Q"
        ),
        base.mark_text(align="right", dx=-6, style=INK).encode(x=alt.value(0), text="method:N"),
    )
    title, simulated = (
        f"{metric.upper()} with {size} informers",
        scores.attrs.get("simulated", False),
    )
    return finished(
        chart,
        title,
        simulated,
        "Median and quartiles over targets.",
        width=290,
        height=40 * len(table),
    )


def intervals(comparison: pd.DataFrame, n_informers: int | None = None) -> Any:
    """The Tukey intervals of ``compare``.

    Examples
    --------
    >>> import boise_nb as bn
    >>> intervals(bn.studies.compare(bn.studies.stored("pkis1"))).title["text"]
    'Against boise, with 16 informers'
    """
    table, size = _of_size(comparison, n_informers)
    about = comparison.attrs
    base = alt.Chart(table).encode(
        names_axis("method", "Method"),
        tooltip=[
            "method:N",
            *map(number, ("difference", "lower", "upper")),
            "wins:Q",
            "ties:Q",
            "losses:Q",
        ],
    )
    x = alt.X("lower:Q", title=f"Mean {about['metric'].upper()} less that of {about['reference']}")
    chart = alt.layer(
        base.mark_rule(color=BLUE, strokeWidth=2).encode(x, x2="upper:Q"),
        base.mark_circle(color=BLUE, size=60, opacity=1).encode(x="difference:Q"),
        alt.Chart(pd.DataFrame({"zero": [0]}))
        .mark_rule(color=GREY, strokeDash=[4, 3])
        .encode(x="zero:Q"),
    )
    title, note = (
        f"Against {about['reference']}, with {size} informers",
        f"Tukey {about['level']:.0%} intervals.",
    )
    return finished(chart, title, about["simulated"], note, width=290, height=30 * len(table))


def learning_curve(scores: pd.DataFrame, metric: str = "nef10") -> Any:
    """Each method's mean score against the number of informers, with a standard error.

    Examples
    --------
    >>> import boise_nb as bn
    >>> learning_curve(bn.studies.stored("pkis1")).title["text"]
    'How many informers are needed'
    """
    groups = require_scores(scores, metric).groupby(["method", "n_informers"], sort=False)[metric]
    table = groups.agg(["mean", "sem"]).fillna(0).reset_index()
    table = table.assign(lower=table["mean"] - table["sem"], upper=table["mean"] + table["sem"])
    base = alt.Chart(table).encode(
        alt.X("n_informers:Q", title="Informers", axis=alt.Axis(tickMinStep=1, format="d")),
        _METHOD,
        tooltip=["method:N", "n_informers:Q", number("mean"), number("sem")],
    )
    y = alt.Y("mean:Q", title=f"Mean {metric.upper()}", scale=alt.Scale(zero=False))
    chart = base.mark_line(point=True).encode(y) + base.mark_rule().encode(
        y="lower:Q", y2="upper:Q"
    )
    simulated = scores.attrs.get("simulated", False)
    return finished(
        chart, "How many informers are needed", simulated, "Bars are one standard error."
    )


def reliability(bins: pd.DataFrame, n_informers: int | None = None) -> Any:
    """Predicted probability against the observed hit rate, from ``studies.reliability``.

    Examples
    --------
    >>> import boise_nb as bn
    >>> reliability(bn.studies.reliability(bn.studies.stored("pkis1"))).title["text"]
    'Calibration with 16 informers'
    """
    table, size = _of_size(bins, n_informers)
    axes = (
        alt.X("predicted:Q", title="Predicted probability"),
        alt.Y("observed:Q", title="Share found active"),
    )
    diagonal = pd.DataFrame({"predicted": [0, 1], "observed": [0, 1]})
    tips = ["method:N", number("predicted"), number("observed"), "count:Q"]
    chart = alt.layer(
        alt.Chart(diagonal).mark_line(color=GREY, strokeDash=[4, 3]).encode(*axes),
        alt.Chart(table).mark_line(point=True).encode(*axes, _METHOD, tooltip=tips),
    )
    title, simulated = f"Calibration with {size} informers", bins.attrs.get("simulated", False)
    return finished(chart, title, simulated, "Untested compounds.", width=260, height=240)
