import numpy as np
import pytest

import boise_nb as bn
from boise_nb import reference
from tests.helpers import exact_posterior


def test_the_prior_count_is_exact():
    partitions, chances = exact_posterior(np.full((6, 1), np.nan), reference.Prior(2.5, 1, 1))
    enumerated = np.bincount(np.max(partitions, axis=1), chances)
    np.testing.assert_allclose(bn.cluster_count_prior(2.5, 6), enumerated)
    assert bn.expected_clusters(2.5, 6) == pytest.approx(enumerated @ np.arange(1, 7))


@pytest.mark.parametrize(("marginal", "beta0"), [(False, 0.8), (True, 1.5)])
def test_intervals_cover_the_simulated_truth(marginal, beta0):
    truth, covered = {"m0": 4, "alpha0": 0.2, "beta0": beta0}, []
    for seed in range(6):
        screen = bn.datasets.simulate(70, 150, missing=0.1, seed=seed, **truth).screen
        intervals = bn.tune(screen, marginal_likelihood=marginal).intervals
        covered.append(
            [intervals[name][0] < value < intervals[name][1] for name, value in truth.items()]
        )
        assert intervals["alpha0"][1] < 1.5 * intervals["alpha0"][0]
        assert intervals["m0"][1] < 6 * intervals["m0"][0]
    assert np.sum(covered, axis=0).min() >= 5


def test_points_are_reported_as_they_come(demo):
    sizes = []
    tuning = bn.tune(demo, on_point=lambda curve: sizes.append(len(curve)))
    assert sizes == list(range(1, len(tuning.curve) + 1))
    assert (tuning.alpha0, tuning.beta0) == (demo.hit_rate, 1 - demo.hit_rate)


def test_curves_that_do_not_meet_are_reported(demo):
    with pytest.warns(bn.BoiseWarning, match="do not meet.*below"):
        tuning = bn.tune(demo, grid=[50, 100])
    assert (tuning.met, tuning.m0) == (False, 50)
    assert "do not meet" in tuning._repr_html_()


def test_the_meeting_points_of_the_public_sets(pkis1):
    assert 6.5 < bn.tune(pkis1).m0 < 8.5
    assert 30 < bn.tune(bn.datasets.gdsc_complete()).m0 < 40
