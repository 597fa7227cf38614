"""Each move, alone, leaves the enumerated posterior of a small screen as it is."""

import numpy as np
import pytest

from boise_nb import reference
from boise_nb.model.chains import Chain, Sampler
from boise_nb.model.efforts import Plan
from boise_nb.model.kernels.chain import MOVES
from boise_nb.model.partitions import leaders_of, renumber
from boise_nb.model.prior import BetaPrior
from tests.helpers import exact_posterior, p_value, random_cells

SCHEDULES = {
    "gibbs": ((3, 0, 0, 0), ["gibbs"]),
    "two anchors": ((0, 25, 0, 0), ["split", "merge", "reallocate"]),
    "three anchors": ((0, 0, 40, 0), ["split", "merge", "reallocate"]),
    "block": ((0, 0, 0, 25), ["block"]),
}
CASES = {"complete": (0.0, False), "gaps": (0.25, False), "gaps and own priors": (0.25, True)}


def run_from_the_posterior(case, temperatures, moves, iterations, size=8_000):
    gaps, own = CASES[case]
    cells, rng = random_cells(1, 5, 7, gaps), np.random.default_rng(0)
    alpha0, beta0 = rng.uniform(0.2, 1, (2, 7)) if own else np.full((2, 7), [[0.3], [0.6]])
    prior = reference.Prior(1.7, alpha0, beta0)
    exact = [exact_posterior(cells, prior, 1 / temperature) for temperature in temperatures]
    sampler = Sampler(np.nan_to_num(cells, nan=-1).astype(np.int8), BetaPrior(alpha0, beta0))
    leaders = np.array([leaders_of(np.array(partition)) for partition in exact[0][0]])
    starts = np.stack([leaders[rng.choice(len(p), size, p=p)] for _, p in exact], axis=1)
    chain = Chain(Plan(1, 0, 1, 1, "", temperatures, (moves,) * len(temperatures)), leaders[0], rng)
    ends, tally = np.empty_like(starts), 0
    for start, end in zip(starts, ends, strict=True):
        chain.leaders[:] = start
        tally = tally + sampler.advance(chain, prior.m0, iterations)
        end[:] = chain.leaders
    tests = [p_value(renumber(ends[:, rung]), *exact[rung]) for rung in range(len(exact))]
    return min(tests), dict(zip(MOVES, tally[:, 1], strict=True))


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("temperature", [1.0, 2.5])
@pytest.mark.parametrize("move", SCHEDULES)
def test_a_move_keeps_the_posterior(move, temperature, case):
    moves, kinds = SCHEDULES[move]
    p, accepted = run_from_the_posterior(case, (temperature,), moves, 1)
    assert p > 1e-4
    assert {kind for kind, count in accepted.items() if count > 1_000} == set(kinds)


@pytest.mark.parametrize("case", CASES)
def test_exchanges_keep_every_rung(case):
    p, accepted = run_from_the_posterior(case, (1.0, 2.0, 6.0), (0, 0, 0, 0), 6)
    assert p > 1e-4
    assert accepted["exchange"] > 10_000


def test_the_check_notices_a_slightly_wrong_distribution():
    cells = random_cells(1, 5, 7)
    partitions, right = exact_posterior(cells, reference.Prior(1.7, 0.3, 0.6))
    _, wrong = exact_posterior(cells, reference.Prior(1.7 * 1.2, 0.3, 0.6))
    drawn = np.random.default_rng(0).choice(partitions, 8_000, p=wrong)
    assert p_value(drawn, partitions, right) < 1e-4
