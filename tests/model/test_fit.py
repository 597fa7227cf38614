import json
import threading

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import adjusted_rand_score

import boise_nb as bn
from boise_nb import reference
from boise_nb.model.trace import arviz
from tests.helpers import exact_posterior, p_value, random_cells


@pytest.mark.parametrize("gaps", [0, 0.3])
@pytest.mark.parametrize(("effort", "thin"), [("paper", 8), ("standard", 5), ("thorough", 3)])
def test_draws_match_the_enumerated_posterior_of_seven_targets(effort, thin, gaps):
    cells, prior = random_cells(3, 7, 10, gaps), reference.Prior(1.2, 0.3, 0.7)
    sizes = {"chains": 4, "draws": 1_000, "thin": thin, "warmup": 50}
    posterior = bn.fit(bn.Screen(cells), *prior, effort=effort, **sizes)
    assert p_value(posterior.partitions, *exact_posterior(cells, prior)) > 1e-4


def test_log_posterior_is_the_literal_one():
    cells = random_cells(4, 9, 12, 0.2)
    prior = reference.Prior(2.0, np.linspace(0.1, 1, 12), 0.8)
    sampled = bn.fit(bn.Screen(cells), *prior, chains=2, draws=10)
    given = bn.Posterior.from_partitions(sampled.screen, sampled.partitions, *prior)
    literal = [reference.log_posterior(cells, row, prior) for row in sampled.partitions]
    for posterior in (sampled, given):
        np.testing.assert_allclose(
            posterior.trace.posterior["log_posterior"].values.ravel(), literal
        )


def test_the_literal_gibbs_sweep_has_the_same_target():
    cells, prior, rng = (
        random_cells(5, 4, 5, 0.2),
        reference.Prior(1, 0.4, 0.6),
        np.random.default_rng(0),
    )
    partitions, chances = exact_posterior(cells, prior)
    starts = rng.choice(partitions, 1_500, p=chances)
    ends = [pd.factorize(reference.gibbs_sweep(cells, start, prior, rng))[0] for start in starts]
    assert p_value(ends, partitions, chances) > 1e-4


@pytest.mark.parametrize("options", [{}, {"effort": "thorough", "draws": 4, "warmup": 240}])
def test_threads_do_not_change_the_draws_and_the_seed_does(options):
    screen = bn.Screen(random_cells(0, 40, 12, 0.1))
    one, three, other = (
        bn.fit(screen, seed=s, threads=t, **options) for s, t in [(1, 1), (1, 3), (2, 1)]
    )
    assert one.trace.posterior.equals(three.trace.posterior)
    assert not one.trace.posterior.equals(other.trace.posterior)


def test_an_unmeasured_compound_leaves_the_partitions_as_they_were():
    cells = random_cells(6, 12, 10, 0.1)
    wider = np.column_stack([cells, np.full(12, np.nan)])
    one, other = (bn.fit(bn.Screen(c), m0=2, chains=2, draws=30) for c in (cells, wider))
    np.testing.assert_array_equal(one.partitions, other.partitions)
    np.testing.assert_allclose(*(p.trace.posterior["log_posterior"] for p in (one, other)))


def test_simulated_clusters_and_m0_are_recovered():
    truth = bn.datasets.simulate(80, 200, missing=0.2, seed=2)
    posterior = bn.fit(truth.screen)
    assert (
        np.mean([adjusted_rand_score(truth.clusters, row) for row in posterior.partitions]) > 0.95
    )
    assert bn.expected_clusters(posterior.m0, 80) == pytest.approx(len(truth.rates), abs=1)


def test_the_trace_goes_into_arviz(demo):
    import matplotlib

    matplotlib.use("agg")
    trace = bn.fit(demo, m0=3, effort="paper", thin=1, warmup=5).trace
    assert dict(trace.posterior["cluster"].sizes) == {"chain": 4, "draw": 100, "target": 120}
    assert list(arviz().summary(trace, var_names=["log_posterior"]).index) == ["log_posterior"]
    assert arviz().plot_trace(trace, var_names=["log_posterior"]) is not None
    assert json.loads(trace.posterior.attrs["settings"])["m0"] == 3
    rates = trace.sample_stats["acceptance_rate"].mean(["chain", "draw"]).to_series()
    assert list(rates.dropna().index) == ["gibbs"]


def test_the_papers_settings():
    settings = bn.fit(bn.Screen(random_cells(0)), effort="paper").settings
    assert (settings["draws"], settings["thin"], settings["moves"]) == (100, 50, [[1, 0, 0, 0]])


def test_thorough_chains_start_apart():
    from boise_nb.model.chains import start_chains
    from boise_nb.model.efforts import plan_for

    chains = start_chains(plan_for("thorough", np.ones((50, 3))), 50, 5.0, [0])
    one, singletons, *drawn = (chain.n_clusters for chain in chains)
    assert (one, singletons, len(drawn)) == (1, 50, 2)
    assert not np.array_equal(chains[2].leaders, chains[3].leaders)


def test_extending_keeps_the_old_draws(posterior):
    longer = bn.extend(posterior, 3).trace.posterior["cluster"]
    assert longer.sizes["draw"] == 7
    np.testing.assert_array_equal(longer[:, :4], posterior.trace.posterior["cluster"])


def test_a_stop_returns_the_draws_so_far_or_raises(demo):
    def stopping_at(moment):
        stop = threading.Event()
        return {"stop": stop, "progress": lambda done, _: done > moment and stop.set()}

    whole = bn.fit(demo, m0=3, chains=2, draws=50)
    with pytest.warns(bn.BoiseWarning, match="Stopped after"):
        part = bn.fit(demo, m0=3, chains=2, draws=50, **stopping_at(0.5)).trace.posterior["cluster"]
    assert 0 < part.sizes["draw"] < 50
    np.testing.assert_array_equal(part, whole.trace.posterior["cluster"][:, : part.sizes["draw"]])
    with pytest.raises(bn.Stopped):
        bn.fit(demo, **stopping_at(0))
    with pytest.raises(bn.Stopped):
        bn.fit(demo, draws=50, partial=False, **stopping_at(0.5))


@pytest.mark.parametrize(
    "cells",
    [[[1, 0, 0]], [[1], [0], [0]], [[1, 0, np.nan], [np.nan] * 3, [0, 0, np.nan]]],
    ids=["one target", "one compound", "empty row and column"],
)
def test_degenerate_screens_work_to_the_end(cells):
    posterior = bn.fit(bn.Screen(cells))
    ranking = bn.rank(posterior, {bn.select(posterior, 1).informers[0]: 1})
    assert ranking["probability"].between(0, 1).all()
    assert "Next:" in bn.diagnose(posterior).verdict


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"m0": 0}, "m0.*positive"),
        ({"m0": "best"}, "m0.*'best'"),
        ({"alpha0": -1}, "alpha0 must be a positive"),
        ({"alpha0": 2}, "Give beta0"),
        ({"beta0": float("nan")}, "beta0"),
        ({"alpha0": [0.1, 0.2]}, "each of the 240 compounds"),
        ({"alpha0": [0.1] * 239 + [0]}, "alpha0 of compound 'SIM-240'"),
        ({"alpha0": {"SIM-001": 0.1}}, "no value for 'SIM-002'"),
        ({"effort": "max"}, "'quick', 'standard'"),
        ({"chains": 0}, "chains"),
        ({"seed": -1}, "seed"),
        ({"draws": 10**10}, "GB of memory"),
        ({"model": "readings", "m0": 3}, "no m0"),
    ],
)
def test_bad_options_are_named(demo, options, words):
    with pytest.raises(bn.InputError, match=words):
        bn.fit(demo, **options)


def test_screens_without_contrast_are_refused():
    for cells, words in ((np.zeros((3, 3)), "no actives"), (np.ones((3, 3)), "Every measured")):
        with pytest.raises(bn.InputError, match=words):
            bn.fit(bn.Screen(cells))
    with pytest.raises(bn.InputError, match="Expected a Screen"):
        bn.fit(pd.DataFrame([[1, 0]]))


def test_given_partitions_are_matched_by_name(posterior):
    table = pd.DataFrame(posterior.partitions, columns=posterior.screen.targets).iloc[:, ::-1]
    again = bn.Posterior.from_partitions(posterior.screen, table, posterior.m0)
    np.testing.assert_array_equal(again.partitions, posterior.partitions)
    with pytest.raises(bn.InputError, match="120 targets"):
        bn.Posterior.from_partitions(posterior.screen, [[0, 1]], 1)


def test_a_job_too_large_is_refused_with_an_estimate(demo, monkeypatch):
    monkeypatch.setattr("boise_nb._base.checks.available_memory", lambda: 1_000_000)
    with pytest.raises(bn.InputError, match=r"Fitting 120 targets.*needs about .* GB"):
        bn.fit(demo, chains=2)
