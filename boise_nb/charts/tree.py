"""The decision tree of a small informer set."""

from itertools import product
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from boise_nb.charts.style import BLUE, GREY, INK, finished, number
from boise_nb.data.labels import positions
from boise_nb.design.loss import Loss
from boise_nb.errors import InputError
from boise_nb.model.clusters import require_clusters
from boise_nb.model.posterior import Posterior

_WORDS = "inactive", "active"


def decision_tree(posterior: Posterior, informers: Any, n_top: int | None = None) -> Any:
    """Each outcome of up to four informers, with its chance, its top set and its loss (PEL2).

    Examples
    --------
    >>> import boise_nb as bn
    >>> posterior = bn.fit(bn.datasets.demo(), effort="quick")
    >>> decision_tree(posterior, ["SIM-001"], n_top=2).title["text"]
    'Test, then choose a top set'
    """
    mixture, compounds = (
        require_clusters(posterior, "A decision tree").mixture,
        posterior.screen.compounds,
    )
    columns = positions(compounds, informers, "informers")
    if not 1 <= len(columns) <= 4:
        raise InputError(f"A tree can show 1 to 4 informers, not {len(columns)}.")
    n_top = Loss.of(posterior.screen, n_top, False, 0, 0).n_top
    nodes = []
    for depth in range(1, len(columns) + 1):
        for place, pattern in enumerate(product((1, 0), repeat=depth)):
            weight, evidence = mixture.update(columns[:depth], np.array(pattern))
            means = mixture.means(weight, columns[:depth], np.array(pattern))
            top = np.argsort(-means, kind="stable")[:n_top]
            chance, loss = np.exp(evidence), np.sum(1 - means[top])
            chosen = ", ".join(compounds[top[:3]]) + ", …" * (n_top > 3)
            nodes.append(
                {
                    "depth": depth,
                    "height": (place + 0.5) / 2**depth,
                    "from_depth": depth - 1,
                    "from_height": (place // 2 + 0.5) / 2 ** (depth - 1),
                    "result": f"{compounds[columns[depth - 1]]} {_WORDS[pattern[-1]]}",
                    "chance": chance,
                    "loss": loss,
                    "outcome": f"chance {chance:.2f}: choose {chosen}, lose {loss:.2f}",
                }
            )
    table = pd.DataFrame(nodes)
    leaves = table[table["depth"] == len(columns)]
    axes = (
        alt.X(
            "depth:Q",
            title="Informers tested",
            scale=alt.Scale(domain=[0, len(columns)]),
            axis=alt.Axis(values=list(range(5)), format="d", grid=False),
        ),
        alt.Y("height:Q", axis=None, scale=alt.Scale(domain=[1, 0])),
    )
    base = alt.Chart(table).encode(*axes, tooltip=["result:N", number("chance"), number("loss")])
    chart = alt.layer(
        base.mark_rule(color=GREY, opacity=0.5).encode(x2="from_depth:Q", y2="from_height:Q"),
        base.mark_circle(color=BLUE, opacity=1).encode(
            size=alt.Size("chance:Q", legend=None, scale=alt.Scale(range=[20, 250]))
        ),
        base.mark_text(dy=-14, style=INK, fontSize=11).encode(text="result:N"),
        alt.Chart(leaves)
        .mark_text(align="left", dx=14, style=INK, fontSize=11)
        .encode(*axes, text="outcome:N"),
    )
    note = f"Expected loss (PEL1) {leaves['chance'] @ leaves['loss']:.3f}."
    size = {"width": 130 * len(columns), "height": 40 + 42 * len(leaves)}
    return finished(
        chart, "Test, then choose a top set", posterior.screen.simulated, note, **size
    ).configure_view(stroke=None)
