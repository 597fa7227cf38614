"""Charts of the prior, and of its tuning."""

from typing import Any

import altair as alt
import numpy as np
import pandas as pd
from scipy.special import betainc

from boise_nb._base.checks import positive_number
from boise_nb.charts.style import BLUE, GREY, ORANGE, colours, finished, number
from boise_nb.model import summaries
from boise_nb.model.posterior import Posterior
from boise_nb.model.tuning import Tuning

_SIDES = {"prior": ORANGE, "posterior": BLUE}


def beta_prior(alpha0: float, beta0: float) -> Any:
    """The Beta prior of a compound's rate in a cluster, as the mean density of 50 bins.

    Examples
    --------
    >>> beta_prior(0.1, 0.9).title["subtitle"]
    'Beta(0.1, 0.9), with mean 0.1.'
    """
    shapes = positive_number("alpha0", alpha0), positive_number("beta0", beta0)
    edges = np.linspace(0, 1, 51)
    table = pd.DataFrame(
        {"from": edges[:-1], "to": edges[1:], "density": 50 * np.diff(betainc(*shapes, edges))}
    )
    chart = (
        alt.Chart(table)
        .mark_rect(color=ORANGE)
        .encode(
            alt.X("from:Q", title="Chance that a compound is active in a cluster"),
            alt.Y("density:Q", title="Density (square-root scale)", scale=alt.Scale(type="sqrt")),
            x2="to:Q",
            y2=alt.datum(0),
            tooltip=[number("from"), number("to"), number("density")],
        )
    )
    note = f"Beta({alpha0:.3g}, {beta0:.3g}), with mean {alpha0 / (alpha0 + beta0):.3g}."
    return finished(chart, "Prior of a rate", note=note)


def cluster_counts(counts: pd.DataFrame | pd.Series | Posterior) -> Any:
    """The number of clusters, from a posterior, ``cluster_counts`` or ``cluster_count_prior``.

    Examples
    --------
    >>> import boise_nb as bn
    >>> cluster_counts(bn.cluster_count_prior(15, 224)).title["subtitle"]
    'Prior mean 42.0.'
    """
    counts = summaries.cluster_counts(counts) if isinstance(counts, Posterior) else counts
    wide = pd.DataFrame(counts)
    means = " ".join(
        f"{side.capitalize()} mean {np.dot(wide.index, wide[side]):.1f}." for side in wide
    )
    table = wide.reset_index().melt("n_clusters", var_name="side", value_name="probability")
    table = table[table["probability"] > 1e-4]
    table = table.assign(left=table["n_clusters"] - 0.45, right=table["n_clusters"] + 0.45)
    chart = (
        alt.Chart(table)
        .mark_rect(opacity=0.75)
        .encode(
            alt.X(
                "left:Q",
                title="Clusters",
                axis=alt.Axis(tickMinStep=1, format="d"),
                scale=alt.Scale(zero=False),
            ),
            alt.Y("probability:Q", title="Probability"),
            colours("side", {side: _SIDES[side] for side in wide}),
            x2="right:Q",
            y2=alt.datum(0),
            tooltip=["side:N", "n_clusters:Q", number("probability")],
        )
    )
    return finished(chart, "Number of clusters", counts.attrs.get("simulated", False), means)


def tuning_curve(tuning: Tuning | pd.DataFrame) -> Any:
    """Prior against posterior mean number of clusters, from ``tune`` or its curve so far.

    Examples
    --------
    >>> curve = pd.DataFrame({"m0": [1, 2], "prior": [5, 9], "posterior": [6, 7]})
    >>> tuning_curve(curve).title["text"]
    'Where prior and posterior agree'
    """
    curve = tuning.curve if isinstance(tuning, Tuning) else tuning
    table = curve.melt("m0", list(_SIDES), "side", "clusters")
    x = alt.X("m0:Q", title="m0 (log scale)", scale=alt.Scale(type="log", base=2))
    chart = (
        alt.Chart(table)
        .mark_line(point=True)
        .encode(
            x,
            alt.Y("clusters:Q", title="Mean number of clusters"),
            colours("side", _SIDES),
            tooltip=["side:N", number("m0"), number("clusters", ".1f")],
        )
    )
    title = "Where prior and posterior agree"
    if not isinstance(tuning, Tuning):
        return finished(chart, title, curve.attrs.get("simulated", False))
    if not tuning.met:
        return finished(chart, title, tuning.simulated, "The curves do not meet.")
    rule = (
        alt.Chart(pd.DataFrame({"m0": [tuning.m0]}))
        .mark_rule(color=GREY, strokeDash=[4, 3])
        .encode(x)
    )
    return finished(chart + rule, title, tuning.simulated, f"They meet at m0 = {tuning.m0:g}.")
