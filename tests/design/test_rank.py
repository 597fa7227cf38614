import warnings

import numpy as np
import pandas as pd
import pytest

import boise_nb as bn
from boise_nb import reference
from tests.helpers import small_problem

pytestmark = pytest.mark.filterwarnings("ignore::boise_nb.NoveltyWarning")


@pytest.mark.parametrize("seed", range(4))
def test_probabilities_are_the_literal_recycled_means(seed):
    posterior, cells, partitions, prior = small_problem(seed)
    means, _ = reference.recycled_means(cells, partitions, {5: 1, 2: 0}, prior)
    ranking = bn.rank(posterior, {5: 1, 2: 0, 7: np.nan})
    np.testing.assert_allclose(ranking["probability"].sort_index(), means)
    assert ranking["result"].dropna().to_dict() == {"5": 1, "2": 0}


def test_measured_actives_go_first_and_inactives_last(either_posterior):
    unaided = bn.rank(either_posterior).index
    ranking = bn.rank(either_posterior, pd.Series({unaided[0]: "Inactive", unaided[-1]: True}))
    assert (ranking.index[0], ranking.index[-1]) == (unaided[-1], unaided[0])
    assert ranking["probability"][1:-1].is_monotonic_decreasing
    assert ranking["rank"].tolist() == list(range(1, 241))


def test_a_failed_assay_tells_nothing(either_posterior):
    pd.testing.assert_frame_equal(
        bn.rank(either_posterior, {"SIM-003": "failed"}), bn.rank(either_posterior)
    )


def test_thousands_of_results_do_not_underflow():
    screen = bn.datasets.simulate(15, 4_000).screen
    ranking = bn.rank(bn.fit(screen, effort="quick"), pd.Series(1, screen.compounds[:3_000]))
    assert ranking["probability"].between(0, 1, inclusive="neither").all()


def test_raw_readings_are_labelled_with_an_estimated_threshold(posterior, new_targets):
    informers, agreement = bn.select(posterior, 12).informers, []
    for target in new_targets.targets:
        ranking = bn.rank(posterior, new_targets.readings.loc[target, informers])
        assert "was estimated from the known targets" in ranking.attrs["notes"][1]
        agreement += list(
            ranking["result"][informers] == new_targets.activity.loc[target, informers]
        )
    assert np.mean(agreement) > 0.9


def test_a_whole_profile_is_labelled_by_the_rule_itself(either_posterior, new_targets):
    ranking = bn.rank(either_posterior, new_targets.readings.iloc[0])
    assert ranking["result"].to_dict() == new_targets.activity.iloc[0].to_dict()


def test_selectivity_demotes_frequent_hitters(posterior):
    frequency = posterior.screen.hit_frequency
    plain, selective = (
        bn.rank(posterior, {"SIM-071": 1}, selectivity=s).index[:24] for s in (0, 2)
    )
    assert frequency[selective].mean() < frequency[plain].mean()


def test_a_target_most_resembles_itself(readings_posterior, demo):
    assert (
        next(iter(bn.rank(readings_posterior, demo.readings.iloc[7]).attrs["resembles"]))
        == demo.targets[7]
    )


@pytest.mark.parametrize("model", ["labels", "readings"])
def test_novelty_fires_on_shuffled_profiles_and_seldom_on_real_ones(demo, model):
    held, rng = demo.targets[::4], np.random.default_rng(0)
    posterior = bn.fit(demo.without(held), model=model)
    informers = bn.select(posterior, 16, samples=64).informers
    table = (demo.activity if model == "labels" else demo.readings).loc[held]

    def alarms(table):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            for _, row in table[informers].iterrows():
                bn.rank(posterior, row)
        return sum(warning.category is bn.NoveltyWarning for warning in caught) / len(table)

    assert alarms(table) < 0.15
    assert alarms(pd.DataFrame(rng.permuted(table, axis=1), columns=table.columns)) > 0.7


@pytest.mark.parametrize(
    ("results", "words"),
    [
        ({"nobody": 1}, "Unknown compound in results: 'nobody'"),
        (pd.Series([1, 0], ["SIM-001", "SIM-001"]), "Repeated compound"),
        ({"SIM-001": "maybe"}, "'SIM-001' is 'maybe'"),
        ({"SIM-001": np.inf}, "finite"),
        ({"SIM-001": 85}, "'SIM-001' is 85, far outside"),
        ([1, 0], "dict or a Series"),
    ],
)
def test_bad_results_are_named(posterior, results, words):
    with pytest.raises(bn.InputError, match=words):
        bn.rank(posterior, results)


def test_readings_need_a_screen_with_readings():
    with pytest.raises(bn.InputError, match=r"'3' is 0\.5, but this screen holds labels only"):
        bn.rank(small_problem(0)[0], {1: 1, 3: 0.5})
