from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest

import boise_nb as bn
from boise_nb import reference
from boise_nb.design import race
from boise_nb.design.kernels.gains import _top_sum
from boise_nb.design.sampling import Priorities
from tests.helpers import small_problem

SEEDS = range(5)


def literal_loss(seed, informers, n_top, given=None, new_hits=False, selectivity=0.0):
    posterior, cells, partitions, prior = small_problem(seed)
    given, total = given or {}, 0.0
    for pattern in product((0, 1), repeat=len(informers)):
        results = given | dict(zip(informers, pattern, strict=True))
        means, chance = reference.recycled_means(cells, partitions, results, prior)
        cost = 1 - means + selectivity * posterior.screen.hit_frequency.to_numpy()
        total += (
            chance * np.sort(np.delete(cost, list(results)) if new_hits else cost)[:n_top].sum()
        )
    return total / reference.recycled_means(cells, partitions, given, prior)[1]


@pytest.mark.parametrize("seed", SEEDS)
def test_expected_loss_is_the_literal_pel1(seed):
    posterior, cells, partitions, prior = small_problem(seed, n=10)
    for informers in ([], [3], [5, 0, 2], list(range(9))):
        literal = reference.pel1(cells, partitions, informers, 3, prior)
        assert bn.expected_loss(posterior, informers, 3).value == pytest.approx(literal, abs=1e-12)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_search_is_the_literal_greedy_one(seed):
    posterior, cells, partitions, prior = small_problem(seed)
    informers = reference.greedy(cells, partitions, 3, 3, prior)
    losses = [reference.pel1(cells, partitions, informers[:k], 3, prior) for k in (1, 2, 3)]
    design = bn.select(posterior, 3, 3, prune=False)
    # The search is in single precision, and counts gains within a millionth as tied.
    np.testing.assert_allclose(design.steps["expected_loss"], losses, rtol=0, atol=1e-6)


@pytest.mark.parametrize(
    "options",
    [
        {"given": {1: 1, 6: 0}},
        {"new_hits": True},
        {"selectivity": 0.7},
        {"given": {2: 1}, "new_hits": True, "selectivity": 0.3},
    ],
    ids=str,
)
def test_every_gain_and_loss_under_each_option(options):
    design = bn.select(small_problem(2)[0], 3, 2, prune=False, **options)
    chosen = list(map(int, design.informers))
    path = [literal_loss(2, chosen[:size], 2, **options) for size in range(4)]
    np.testing.assert_allclose([design.baseline, *design.steps["expected_loss"]], path)
    for step, compound, gain in design.alternatives.itertuples(index=False):
        after = literal_loss(2, [*chosen[: step - 1], int(compound)], 2, **options)
        assert gain == pytest.approx(path[step - 1] - after, abs=1e-5)


@pytest.mark.parametrize("seed", SEEDS)
def test_entropy_gains_are_the_literal_ones(seed):
    posterior, cells, partitions, prior = small_problem(seed)
    design = bn.select(posterior, 3, criterion="entropy")
    for step, compound, gain in design.alternatives.itertuples(index=False):
        before = list(map(int, design.informers[: step - 1]))
        one, other = (
            reference.entropy(cells, partitions, s, prior)
            for s in (before, [*before, int(compound)])
        )
        assert gain == pytest.approx(one - other, abs=1e-5)


@pytest.mark.parametrize("seed", range(15))
def test_an_informer_never_raises_exact_pel1(seed):
    order = np.random.default_rng(seed).permutation(8)
    losses = [
        bn.expected_loss(small_problem(seed)[0], order[:k], 1 + seed % 5).value for k in range(9)
    ]
    assert (np.diff(losses) < 1e-12).all()


@pytest.mark.parametrize("seed", range(3))
def test_the_order_of_rows_and_columns_changes_nothing(posterior, seed):
    rng = np.random.default_rng(seed)
    rows, columns = (rng.permutation(size) for size in posterior.screen.shape)
    screen = bn.Screen(posterior.screen.activity.iloc[rows, columns])
    shuffled = bn.Posterior.from_partitions(screen, posterior.partitions[:, rows], posterior.m0)
    designs = [bn.select(fitted, 5) for fitted in (posterior, shuffled)]
    pd.testing.assert_frame_equal(designs[0].steps, designs[1].steps)
    results = dict.fromkeys(designs[0].informers[:2], 1)
    pd.testing.assert_frame_equal(bn.rank(posterior, results), bn.rank(shuffled, results))


def test_sampled_losses_are_within_their_standard_error(posterior):
    informers = posterior.screen.hit_frequency.nlargest(15).index
    assert bn.expected_loss(posterior, informers[:12]).stderr == 0
    exact = bn.expected_loss(posterior, informers, samples=2**15)
    sampled = [bn.expected_loss(posterior, informers, seed=seed, samples=128) for seed in range(12)]
    errors = np.array([(loss.value - exact.value) / loss.stderr for loss in sampled])
    assert exact.stderr == 0
    assert 0.2 < np.sqrt(np.mean(errors**2)) < 2


def test_priority_samples_are_unbiased():
    rng = np.random.default_rng(0)
    weight, values = rng.dirichlet(np.full(60, 0.3)), rng.random(60)
    samples = [Priorities(weight, rng).first(10) for _ in range(4_000)]
    totals = [sample.weight @ values[sample.items] for sample in samples]
    assert abs(np.mean(totals) - weight @ values) < 4 * np.std(totals) / np.sqrt(len(totals))


@pytest.mark.parametrize("levels", [1, 3, 1_000])
def test_a_top_sum_keeps_its_bound_even_with_ties(levels):
    rng = np.random.default_rng(levels)
    for k in (1, 7, 50):
        values = rng.choice(rng.random(levels) ** 6, 50).astype(np.float32)
        total, _ = _top_sum.py_func(values, k, rng.random(), 1.0, race.TOLERANCE)
        assert -1e-5 < total - np.sort(values)[-k:].sum() < race.TOLERANCE + 1e-5


def test_pruned_gains_keep_their_bound(posterior):
    pruned, full = (bn.select(posterior, 5, prune=prune) for prune in (True, False))
    assert pruned.informers == full.informers
    both = pruned.alternatives.merge(full.alternatives, on=["step", "compound"])
    error = (both["gain_x"] - both["gain_y"]).abs().max()
    assert 0 < error <= race.NEGLECT * pruned.n_top + 2 * race.TOLERANCE


def test_a_search_is_nested_resumable_and_independent_of_threads(posterior):
    whole = bn.select(posterior, 14, threads=1)
    assert whole.steps["expected_loss"].is_monotonic_decreasing
    assert whole.expected_loss == bn.expected_loss(posterior, whole.informers)
    assert bn.select(posterior, 6).informers == whole.informers[:6]
    resumed = bn.select(posterior, 14, keep=whole.informers[:9], threads=3)
    pd.testing.assert_frame_equal(resumed.steps, whole.steps, check_exact=True)


def test_keep_candidates_and_given(either_posterior):
    names = list(either_posterior.screen.compounds)
    options = {"keep": names[50], "candidates": names[:6], "given": {names[0]: 1, names[1]: np.nan}}
    first, *rest = bn.select(either_posterior, 5, samples=64, **options).informers
    assert (first, sorted(rest)) == (names[50], names[2:6])


def test_an_exchange_never_hurts_and_sometimes_reaches_the_optimum():
    gaps = []
    for seed in range(12):
        posterior = small_problem(seed)[0]
        best = min(bn.expected_loss(posterior, s, 2).value for s in combinations(range(8), 3))
        gaps.append(
            [
                bn.select(posterior, 3, 2, exchange=e).expected_loss.value - best
                for e in (False, True)
            ]
        )
    greedy, exchanged = np.transpose(gaps)
    assert (exchanged > -1e-12).all()
    assert (exchanged <= greedy + 1e-12).all()
    assert ((greedy > 1e-6) & (exchanged < 1e-9)).any()


def test_a_wide_screen_is_shortlisted_and_says_so():
    posterior = bn.fit(bn.datasets.simulate(25, 6_000, missing=0.3).screen, effort="quick")
    design = bn.select(posterior, 3)
    assert "shortlist: the 256 of 6,000" in design.notes[-1]
    assert "2,000 of the compounds" in design.notes[0]
    assert design.expected_loss == bn.expected_loss(posterior, design.informers)
    assert (
        design.expected_loss.value
        < bn.expected_loss(posterior, posterior.screen.compounds[:3]).value
    )


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"n": 241}, "Cannot choose 241 informers from 240"),
        ({"n": 0}, "n must be a whole number"),
        ({"n": 2.5}, "n must be a whole number"),
        ({"n_top": 241}, "n_top is 241"),
        ({"n_top": 239, "new_hits": True}, "238 untested"),
        ({"keep": ["SIM-01"]}, "Unknown compound in keep: 'SIM-01'. Did you mean"),
        ({"keep": ["SIM-001", "SIM-001"]}, "Repeated compound in keep"),
        ({"keep": ["SIM-001", "SIM-002", "SIM-003"]}, "more than n = 2"),
        ({"keep": ["SIM-001"], "given": {"SIM-001": 1}}, "both keep and given"),
        ({"candidates": ["SIM-001"]}, "from 1 available"),
        ({"criterion": "auc"}, "'pel', 'entropy'"),
        ({"selectivity": -1}, "selectivity"),
    ],
)
def test_bad_options_are_named(posterior, options, words):
    with pytest.raises(bn.InputError, match=words):
        bn.select(posterior, **{"n": 2} | options)
