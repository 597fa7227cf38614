"""Against the authors' R package, and the paper's equations, on PKIS1."""

import pandas as pd
import pytest

import boise_nb as bn

pytestmark = pytest.mark.filterwarnings("ignore::boise_nb.NoveltyWarning")


@pytest.fixture(scope="module")
def theirs(pkis1, answers):
    rate = 4609 / 81984
    partitions = pd.read_csv(answers / "pkis1_partitions.csv")
    return bn.Posterior.from_partitions(pkis1, partitions, m0=15, alpha0=rate, beta0=1 - rate)


def test_posterior_means_and_evidence(theirs, answers):
    table = pd.read_csv(answers / "pkis1_posterior_means.csv", dtype={"compound": str})
    assert table["case"].nunique() == 12
    for _, case in table.set_index("compound").groupby("case"):
        results, means = case["result"].dropna(), case["posterior_mean"].dropna()
        assert (bn.rank(theirs, results)["probability"][means.index] - means).abs().max() < 1e-9
        columns = theirs.screen.compounds.get_indexer(results.index)
        _, evidence = theirs.mixture.update(columns, results.to_numpy())
        assert evidence == pytest.approx(case["log_p_results"].iloc[0], abs=1e-9)


def test_pel1(theirs, answers):
    table = pd.read_csv(answers / "pkis1_pel1.csv", dtype={"informers": str}).fillna("")
    assert len(table) == 7
    for informers, n_top, pel1 in table.itertuples(index=False):
        loss = bn.expected_loss(theirs, informers.split(), n_top=n_top)
        assert (loss.value, loss.stderr) == (pytest.approx(pel1, abs=1e-6), 0)


def test_pruning_and_a_shortlist_cost_little(pkis1):
    posterior = bn.fit(pkis1, effort="quick")

    def hits(**options):
        informers = bn.select(posterior, 16, **options).informers
        return 36 - bn.expected_loss(posterior, informers, samples=2**16).value

    unpruned = hits(prune=False, samples=512)
    assert hits() > 0.995 * unpruned
    assert hits(shortlist=64) > 0.99 * unpruned


def test_ten_fold_accuracy_with_default_settings(pkis1):
    scores = bn.studies.k_fold(pkis1, n_informers=16, threads=1)
    assert scores["nef10"].mean() >= 0.86
    assert scores["rocauc"].mean() >= 0.93
