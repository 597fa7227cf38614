import json
import pickle

import altair as alt
import numpy as np
import pandas as pd
import pytest

import boise_nb as bn
from boise_nb import charts, studies
from boise_nb.charts.style import MIME

LABEL = "a.b[0]<b>"


@pytest.fixture(scope="module")
def every_chart(demo):
    readings = demo.readings.iloc[::3, :60]
    screen = bn.Screen.from_readings(
        readings.add_suffix(LABEL).add_suffix(LABEL, axis=0), simulated=True
    )
    posterior = bn.fit(screen, effort="quick")
    design, ranking = bn.select(posterior, 2), bn.rank(posterior)
    scores = studies.k_fold(screen, ["boise", "BFw"], [1, 2], k=2, effort="quick", threads=1)
    arguments = {
        "heatmap histogram": (screen,),
        "beta_prior": (0.1, 0.9),
        "tuning_curve": (bn.tune(screen),),
        "cluster_counts trace coclustering summary_partition predictive_check": (posterior,),
        "expected_hits alternatives": (design,),
        "ranking resemblance": (ranking,),
        "roc": (ranking, screen.activity.iloc[0]),
        "decision_tree": (posterior, design.informers),
        "violins learning_curve": (scores,),
        "intervals": (studies.compare(scores),),
        "reliability": (studies.reliability(scores),),
    }
    return {
        name: getattr(charts, name)(*given)
        for names, given in arguments.items()
        for name in names.split()
    }


@pytest.mark.parametrize("name", sorted(set(charts.__all__) - {"offline"}))
def test_a_chart_is_valid_titled_offline_and_keeps_labels_as_data(every_chart, name):
    chart = every_chart[name]
    assert isinstance(chart, alt.TopLevelMixin)
    chart.to_dict(validate=True)
    spec = chart.properties(width=200)._repr_mimebundle_()[0][MIME]
    assert all(len(rows) for rows in spec.pop("datasets").values())
    assert name == "beta_prior" or "Simulated data" in spec["title"]["subtitle"]
    assert "tooltip" in json.dumps(spec)
    assert LABEL not in json.dumps(spec)


def test_a_chart_of_a_huge_screen_stays_small():
    screen = bn.Screen.from_readings(np.random.default_rng(0).random((60, 50_000)), ">0.98")
    for chart in (charts.heatmap(screen), charts.histogram(screen)):
        assert len(chart.to_json()) < 200_000


def test_offline_changes_no_global_setting_and_pickles():
    chart = charts.offline(alt.Chart(pd.DataFrame({"x": [1]})).mark_point())
    assert MIME in pickle.loads(pickle.dumps(chart))._repr_mimebundle_()[0]
    assert alt.renderers.active == "default"
