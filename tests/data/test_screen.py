import io

import numpy as np
import pandas as pd
import pytest

import boise_nb as bn

ROW = [[1, 2, 3, 4, 5, 6, 7, 8, 9, 100, np.nan]]


@pytest.mark.parametrize(
    ("rule", "actives"),
    [
        ("mean+2sd", [9]),
        ("mean - 0.4 SD", [0, 1]),
        (">=9", [8, 9]),
        (">9", [9]),
        ("<2", [0]),
        ("≤2", [0, 1]),
        ("top 20%", [8, 9]),
        ("bottom 10%", [0]),
    ],
)
def test_rules(rule, actives):
    labels = bn.Screen.from_readings(ROW, rule).activity.iloc[0]
    assert list(np.flatnonzero(labels == 1)) == actives
    assert list(np.flatnonzero(labels.isna())) == [10]


@pytest.mark.parametrize("rule", ["<0", ">0"])
def test_an_implausible_outcome_warns(rule):
    with pytest.warns(bn.BoiseWarning, match="direction"):
        bn.Screen.from_readings(ROW, rule)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (
            lambda: bn.Screen(pd.DataFrame({"c": [0, 2]}, ["a", "b"])),
            "target 'b' and compound 'c' is 2",
        ),
        (lambda: bn.Screen([[0, "x"]]), "compound '1' is 'x'"),
        (
            lambda: bn.Screen(pd.DataFrame([[0, 1]], columns=[7, "7"])),
            "Repeated compound label: '7'",
        ),
        (lambda: bn.Screen(np.zeros((0, 3))), "empty"),
        (lambda: bn.Screen([1, 0]), "two-dimensional"),
        (lambda: bn.Screen.from_readings([[1, np.inf]], ">0"), "not a finite number"),
        (lambda: bn.Screen.from_readings(ROW, "high"), "Cannot read the activity rule"),
        (lambda: bn.datasets.demo().without("nobody"), "Unknown target"),
    ],
)
def test_bad_screens_are_named(make, words):
    with pytest.raises(bn.InputError, match=words):
        make()


def test_a_screen_shares_no_memory_with_its_caller():
    frame = pd.DataFrame([[9.0, 0, 0]])
    screen = bn.Screen.from_readings(frame, ">5")
    frame.iloc[0, 0] = 0
    for copy in (screen.activity, screen.readings):
        copy.iloc[0, 0] = 0
    assert (screen.activity.iloc[0, 0], screen.readings.iloc[0, 0]) == (1, 9)


def test_labels_stay_text_in_html_and_in_exports():
    labels = ["=1+1", "+a", "-b", "@c", "'=d", "<script>x</script>", 'e,"f"', "007", "NA"]
    screen = bn.Screen(pd.DataFrame(np.eye(9), columns=labels), name="<script>")
    campaign = bn.Campaign(bn.fit(screen), "<script>")
    design = campaign.recommend(9)
    assert not any("<script>" in thing._repr_html_() for thing in (screen, design, campaign))
    text = bn.to_csv(design.pick_list().assign(result=1))
    assert (
        not pd.read_csv(io.StringIO(text), keep_default_na=False)["compound"]
        .str.match("[=+@-]")
        .any()
    )
    for known in (screen, None):
        assert list(bn.read_results(io.StringIO(text), known).index) == design.informers


def test_whatever_comes_from_simulated_data_says_so(posterior):
    for thing in (posterior.screen, posterior, bn.select(posterior, 1), bn.Campaign(posterior)):
        assert "simulated" in repr(thing)
        assert "simulated" in thing._repr_html_()
