from itertools import permutations

import numpy as np
import pandas as pd
import pytest
from sklearn import metrics

import boise_nb as bn
from boise_nb import studies
from boise_nb.studies.metrics import all_metrics, place_informers


@pytest.mark.parametrize("seed", range(5))
def test_against_scikit_learn_with_ties(seed):
    rng = np.random.default_rng(seed)
    scores, labels = rng.integers(8, size=40), rng.random(40) < 0.3
    cuts = [scores >= cut for cut in np.unique(scores)]
    assert studies.rocauc(scores, labels) == pytest.approx(metrics.roc_auc_score(labels, scores))
    assert studies.best_f1(scores, labels) == pytest.approx(
        max(metrics.f1_score(labels, c) for c in cuts)
    )
    assert studies.best_mcc(scores, labels) == pytest.approx(
        max(metrics.matthews_corrcoef(labels, c) for c in cuts)
    )


def test_enrichment_by_its_formula():
    labels = np.isin(np.arange(35), [0, 2, 9, 20, 30])
    assert studies.enrichment_factor(-np.arange(35), labels) == pytest.approx((2 / 3) / (5 / 35))
    assert studies.nef(-np.arange(35), labels) == pytest.approx(
        (1 + (2 / 3 - 5 / 35) / (1 - 5 / 35)) / 2
    )


def test_a_tie_counts_as_the_mean_over_its_orders():
    labels = [0, 1, 0, 0, 1, 0]
    broken = [studies.nef([9, *order, 0, -1], labels, 0.34) for order in permutations([1, 2, 3])]
    assert studies.nef([9, 1, 1, 1, 0, -1], labels, 0.34) == pytest.approx(np.mean(broken))


def test_gaps_are_left_out_and_no_active_means_no_score():
    assert all_metrics([9, 3, 2, 1], [np.nan, 0, 1, 0]) == all_metrics([3, 2, 1], [0, 1, 0])
    assert np.isnan(list(all_metrics([1, 2], [0, 0]).values())).all()
    with pytest.raises(bn.InputError, match="2 scores for 3 labels"):
        studies.nef([1, 2], [0, 1, 0])


def test_informers_are_placed_by_their_results():
    placed = place_informers(
        pd.Series([4, 3, 2, 1], list("abcd")), pd.Series({"a": 0, "d": 1, "b": np.nan})
    )
    assert list(placed.sort_values(ascending=False).index) == list("dbca")
