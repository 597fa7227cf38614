"""Charts of the sampler and of the clusters."""

from typing import Any

import altair as alt
import numpy as np
import pandas as pd
from scipy.cluster.hierarchy import leaves_list, linkage
from scipy.spatial.distance import squareform

from boise_nb._base.checks import one_of
from boise_nb.charts.matrix import matrix_chart, rgb, spaced
from boise_nb.charts.style import BLUE, GREY, ORANGE, PALETTE, colours, finished, number
from boise_nb.model import summaries
from boise_nb.model.clusters import require_clusters
from boise_nb.model.posterior import Posterior

_QUANTITIES = {"n_clusters": "Number of clusters", "log_posterior": "Log posterior"}
_APART, _TOGETHER = "#f2f2f2", "#08519c"


def trace(posterior: Posterior, quantity: str = "n_clusters") -> Any:
    """``"n_clusters"`` or ``"log_posterior"`` along each chain.

    Examples
    --------
    >>> import boise_nb as bn
    >>> trace(bn.fit(bn.datasets.demo(), effort="quick")).title["text"]
    'Number of clusters by chain'
    """
    draws = require_clusters(posterior, "A trace")._draws
    name = _QUANTITIES[one_of("quantity", quantity, _QUANTITIES)]
    values = draws.cluster.max(axis=2) + 1 if quantity == "n_clusters" else draws.log_posterior
    chains = min(len(values), 100)
    shown = spaced(values.shape[1], 1_200 // chains)
    table = pd.DataFrame(
        {
            "chain": np.repeat(range(chains), len(shown)),
            "draw": np.tile(shown, chains),
            "value": values[:chains, shown].ravel(),
        }
    )
    few = chains <= len(PALETTE)
    colour = alt.Color(
        "chain:N",
        scale=alt.Scale(range=PALETTE),
        legend=alt.Legend(orient="bottom", title="Chain", titleOrient="left"),
    )
    chart = (
        alt.Chart(table)
        .mark_line(strokeWidth=1, opacity=0.8 if few else 0.4, point=len(shown) == 1)
        .encode(
            alt.X("draw:Q", title="Draw", axis=alt.Axis(tickMinStep=1, format="d")),
            alt.Y("value:Q", title=name, scale=alt.Scale(zero=False)),
            color=colour if few else alt.value(BLUE),
            detail="chain:N",
            tooltip=["chain:N", "draw:Q", number("value", ",.1~f")],
        )
    )
    note = "" if few else f"A line for each of {chains} chains."
    return finished(chart, f"{name} by chain", posterior.screen.simulated, note)


def coclustering(together: pd.DataFrame | Posterior) -> Any:
    """The matrix of ``coclustering`` (or of a posterior), with like targets side by side.

    Examples
    --------
    >>> coclustering(pd.DataFrame(np.eye(3))).title["text"]
    'Which targets cluster together'
    """
    together = summaries.coclustering(together) if isinstance(together, Posterior) else together
    chance, order = together.to_numpy(), np.arange(len(together))
    if len(chance) > 1:
        order = leaves_list(linkage(squareform(np.maximum(1 - chance, 0), checks=False), "average"))
    shown = order[spaced(len(order))]
    share = chance[np.ix_(shown, shown)][:, :, None]
    tips = pd.DataFrame({"target": together.index, "mates": (chance.sum(axis=1) - 1).round(1)})
    scale = alt.Scale(domain=[0, 1], range=[_APART, _TOGETHER], interpolate="rgb")
    chart = matrix_chart(
        (1 - share) * rgb(_APART) + share * rgb(_TOGETHER),
        len(order),
        tips.iloc[order],
        ("Targets, ordered by similarity", "Targets"),
        (240, 240),
        alt.Color("chance:Q", title="Chance", scale=scale),
        pd.DataFrame({"chance": [0, 1]}),
    )
    simulated = together.attrs.get("simulated", False)
    return finished(chart, "Which targets cluster together", simulated, width=240, height=240)


def summary_partition(clusters: pd.DataFrame | Posterior) -> Any:
    """The clusters of ``summary_partition``; hover for members and signature compounds.

    Examples
    --------
    >>> import boise_nb as bn
    >>> clusters = bn.summary_partition(bn.fit(bn.datasets.demo(), effort="quick"))
    >>> summary_partition(clusters).title["text"]
    'Clusters of the summary partition'
    """
    clusters = (
        summaries.summary_partition(clusters) if isinstance(clusters, Posterior) else clusters
    )
    table = clusters.head(200).reset_index()
    for column in ("members", "signature"):
        table[column] = [
            ", ".join(names[:25]) + ", …" * (len(names) > 25) for names in table[column]
        ]
    chart = (
        alt.Chart(table)
        .mark_bar(color=BLUE)
        .encode(
            alt.X("cluster:O", title="Cluster", axis=alt.Axis(labelAngle=0, labelOverlap=True)),
            alt.Y("size:Q", title="Targets", axis=alt.Axis(tickMinStep=1)),
            tooltip=["cluster:O", "size:Q", number("cohesion", ".2f"), "members:N", "signature:N"],
        )
    )
    simulated = clusters.attrs.get("simulated", False)
    return finished(chart, "Clusters of the summary partition", simulated, "Hover for members.")


def predictive_check(check: pd.DataFrame | Posterior, per: str = "target") -> Any:
    """Observed against expected actives per ``"target"`` or ``"compound"``.

    Examples
    --------
    >>> import boise_nb as bn
    >>> check = bn.predictive_check(bn.fit(bn.datasets.demo(), effort="quick"), 20)
    >>> predictive_check(check, "compound").title["text"]
    'Actives per compound: observed and expected'
    """
    check = summaries.predictive_check(check) if isinstance(check, Posterior) else check
    rows = check[check["per"] == one_of("per", per, ("target", "compound"))].sort_values("expected")
    table = rows.iloc[spaced(len(rows))]
    table = table.assign(fit=np.where(table["outside"], "outside", "inside the 90% interval"))
    base = alt.Chart(table).encode(alt.X("expected:Q", title="Expected actives"))
    band = base.mark_rule(color=GREY, opacity=0.4).encode(
        alt.Y("lower:Q", title="Observed actives"), y2="upper:Q"
    )
    points = base.mark_circle(size=25, opacity=0.9).encode(
        alt.Y("observed:Q"),
        colours("fit", {"inside the 90% interval": BLUE, "outside": ORANGE}),
        tooltip=["label:N", "observed:Q", number("expected", ".1f")],
    )
    note = f"{rows['outside'].mean():.0%} lie outside their interval."
    return finished(
        band + points,
        f"Actives per {per}: observed and expected",
        check.attrs.get("simulated", False),
        note,
    )
