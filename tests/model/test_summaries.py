import numpy as np
import pytest
from sklearn.metrics import adjusted_rand_score

import boise_nb as bn
from tests.helpers import small_problem


def test_coclustering_and_counts_are_those_of_the_draws():
    posterior, _, partitions, _ = small_problem(0)
    together = (partitions[:, :, None] == partitions[:, None, :]).mean(axis=0)
    np.testing.assert_allclose(bn.coclustering(posterior), together)
    shares = bn.cluster_counts(posterior)["posterior"]
    assert shares @ shares.index == pytest.approx(np.mean([len(set(row)) for row in partitions]))


def test_the_summary_partition_has_the_least_binder_loss():
    posterior, _, partitions, _ = small_problem(1)
    pairs = partitions[:, :, None] == partitions[:, None, :]
    best = partitions[((pairs - pairs.mean(axis=0)) ** 2).sum(axis=(1, 2)).argmin()]
    cluster = bn.summary_partition(posterior)["members"].explode().sort_values().index
    assert adjusted_rand_score(best, cluster) == 1


def test_signature_compounds_are_the_ones_that_mark_a_cluster():
    screen = bn.Screen([[1, 1, 0]] * 3 + [[1, 0, 1]] * 2)
    clusters = bn.summary_partition(bn.Posterior.from_partitions(screen, [0, 0, 0, 1, 1], 1))
    assert clusters["signature"].tolist() == [["1"], ["2"]]


def test_the_predictive_check_passes_the_model_and_catches_a_misfit():
    screen = bn.datasets.simulate(60, 150, missing=0.3).screen
    assert bn.predictive_check(bn.fit(screen, alpha0=0.1))["outside"].mean() < 0.12
    lumped = bn.Posterior.from_partitions(bn.Screen([[1] * 30] * 5 + [[0] * 30] * 5), [0] * 10, 1)
    assert bn.predictive_check(lumped).query("per == 'target'")["outside"].all()


@pytest.mark.parametrize(
    "summary",
    [bn.cluster_counts, bn.coclustering, bn.summary_partition, bn.predictive_check, bn.extend],
)
def test_what_does_not_apply_to_readings_says_so(readings_posterior, summary):
    with pytest.raises(bn.InputError, match="does not apply to the readings model"):
        summary(readings_posterior)
