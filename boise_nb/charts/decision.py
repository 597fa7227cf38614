"""Charts of informer sets and rankings."""

from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from boise_nb.charts.style import BLUE, GREEN, GREY, ORANGE, colours, finished, names_axis, number
from boise_nb.design.result import Design
from boise_nb.errors import InputError
from boise_nb.studies.metrics import ranking_scores, roc_curve, rocauc

_MOST_BARS = 200


def expected_hits(design: Design) -> Any:
    """The expected hits in the top set, as informers are added.

    Examples
    --------
    >>> import boise_nb as bn
    >>> design = bn.select(bn.fit(bn.datasets.demo(), effort="quick"), 3)
    >>> expected_hits(design).title["text"]
    'What each informer adds'
    """
    start = {
        "step": [0],
        "compound": ["(none)"],
        "expected_hits": [design.n_top - design.baseline],
        "stderr": [0.0],
    }
    table = pd.concat([pd.DataFrame(start), design.steps.reset_index()])
    penalty = ", less penalty" if design.settings["selectivity"] else ""
    chart = (
        alt.Chart(table)
        .mark_line(color=BLUE, point=alt.OverlayMarkDef(color=BLUE, size=45))
        .encode(
            alt.X("step:Q", title="Informers tested", axis=alt.Axis(tickMinStep=1, format="d")),
            alt.Y(
                "expected_hits:Q",
                title=f"Expected hits in the top {design.n_top}{penalty}",
                scale=alt.Scale(zero=False),
            ),
            tooltip=["step:Q", "compound:N", number("expected_hits"), number("stderr")],
        )
    )
    return finished(chart, "What each informer adds", design.simulated)


def alternatives(design: Design, step: int | None = None) -> Any:
    """The best candidates at one step of the greedy search, by default the last.

    Examples
    --------
    >>> import boise_nb as bn
    >>> design = bn.select(bn.fit(bn.datasets.demo(), effort="quick"), 3)
    >>> alternatives(design).title["text"]
    'Best candidates at step 3'
    """
    step = len(design.steps) if step is None else step
    table = design.alternatives[design.alternatives["step"] == step]
    if table.empty:
        raise InputError(f"The search compared no candidates at step {step}.")
    table = table.assign(
        role=np.where(table["compound"] == design.informers[step - 1], "chosen", "passed over")
    )
    unit = "Gain in expected hits" if design.criterion == "pel" else "Information in bits"
    chart = (
        alt.Chart(table)
        .mark_bar()
        .encode(
            alt.X("gain:Q", title=unit),
            names_axis("compound", "Compound"),
            colours("role", {"chosen": BLUE, "passed over": GREY}),
            tooltip=["compound:N", number("gain")],
        )
    )
    return finished(chart, f"Best candidates at step {step}", design.simulated, width=270)


def ranking(table: pd.DataFrame, n: int = 40, truth: pd.Series | None = None) -> Any:
    """The probabilities of the first ``n`` compounds; with ``truth``, coloured by it.

    Examples
    --------
    >>> import boise_nb as bn
    >>> ranking(bn.rank(bn.fit(bn.datasets.demo(), effort="quick")), 10).title["text"]
    'The top 10'
    """
    top = table.head(min(n, _MOST_BARS))[["rank", "probability", "result"]].reset_index()
    kinds = {"untested": BLUE, "tested, active": GREEN, "tested, inactive": GREY}
    top["kind"] = top["result"].map({1: "tested, active", 0: "tested, inactive"}).fillna("untested")
    if truth is not None:
        kinds = {"true hit": BLUE, "miss": ORANGE, "not measured": GREY}
        top["kind"] = (
            top["compound"].map(truth).map({1: "true hit", 0: "miss"}).fillna("not measured")
        )
    chart = (
        alt.Chart(top)
        .mark_bar()
        .encode(
            alt.X(
                "rank:O",
                title="Rank",
                axis=alt.Axis(labelAngle=0, labelOverlap=True, labelSeparation=8, ticks=False),
            ),
            alt.Y("probability:Q", title="Chance of being active", scale=alt.Scale(domain=[0, 1])),
            colours(
                "kind",
                {kind: colour for kind, colour in kinds.items() if (top["kind"] == kind).any()},
            ),
            tooltip=["rank:O", "compound:N", number("probability"), "kind:N"],
        )
    )
    return finished(chart, f"The top {len(top)}", table.attrs.get("simulated", False))


def resemblance(table: pd.DataFrame) -> Any:
    """The known targets that carry most of a ranking's weight.

    Examples
    --------
    >>> import boise_nb as bn
    >>> resemblance(bn.rank(bn.fit(bn.datasets.demo(), effort="quick"))).title["text"]
    'Known targets it most resembles'
    """
    shares = pd.DataFrame(table.attrs["resembles"].items(), columns=["target", "share"])
    chart = (
        alt.Chart(shares)
        .mark_bar(color=BLUE)
        .encode(
            alt.X(
                "share:Q", title="Share of the prediction", axis=alt.Axis(format="~%", tickCount=5)
            ),
            names_axis("target", "Known target"),
            tooltip=["target:N", number("share", ".1%")],
        )
    )
    return finished(chart, "Known targets it most resembles", table.attrs["simulated"], width=270)


def roc(table: pd.DataFrame, truth: pd.Series) -> Any:
    """The ROC curve of a ranking against the true labels.

    Examples
    --------
    >>> import boise_nb as bn
    >>> table = bn.rank(bn.fit(bn.datasets.demo(), effort="quick"))
    >>> roc(table, bn.datasets.demo_new_targets().activity.iloc[0]).title["text"]
    'ROC curve'
    """
    scores = ranking_scores(table)
    curve = roc_curve(scores, truth)
    curve = curve.iloc[:: 1 + len(curve) // 1_000].reset_index(names="order")
    axes = (
        alt.X("false_positive_rate:Q", title="Share of inactives taken"),
        alt.Y("true_positive_rate:Q", title="Share of actives found"),
    )
    tips = [number("false_positive_rate"), number("true_positive_rate")]
    line = alt.Chart(curve).mark_line(color=BLUE).encode(*axes, order="order:Q", tooltip=tips)
    diagonal = pd.DataFrame({"false_positive_rate": [0, 1], "true_positive_rate": [0, 1]})
    chance = alt.Chart(diagonal).mark_line(color=GREY, strokeDash=[4, 3]).encode(*axes)
    note = f"Area {rocauc(scores, truth):.3f}."
    return finished(
        chance + line, "ROC curve", table.attrs.get("simulated", False), note, width=270
    )
