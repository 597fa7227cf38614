"""PEL1 of the label model: exact over all patterns of results, and by sampling beyond that."""

import numpy as np

from boise_nb._base.parallel import Pool, slices
from boise_nb.design.patterns import PatternTree
from boise_nb.design.problem import Problem
from boise_nb.design.sampling import Sample

EXACT_INFORMERS = 12
_BLOCK_DEPTH = 7  # 128 patterns at a time


def loss_path(
    problem: Problem, informers: list[int], samples: int, seed: int, pool: Pool
) -> tuple[np.ndarray, np.ndarray]:
    """The expected loss and its standard error after 0, 1, ... informers.

    Past the exact steps, each step adds an estimate of its gain from a sample of the earlier
    results; the step's own result is summed out. A gain is never negative, so the path falls.
    """
    exact = min(len(informers), max(EXACT_INFORMERS, samples.bit_length()))
    payoff = list(_exact_payoffs(problem, np.array(informers[:exact], np.int64), pool))
    errors = [0.0] * len(payoff)
    tree = PatternTree(problem, samples, [seed, 1])
    for depth in range(exact, len(informers)):
        patterns = tree.of(informers[:depth])
        columns = np.array(informers[: depth + 1])
        gains = pool.map(
            lambda rows, c=columns, p=patterns: _gains(problem, c, p.results[rows]),  # type: ignore[misc]
            slices(len(patterns.weight), 2 ** (_BLOCK_DEPTH - 1)),
        )
        sample = Sample(patterns.results, patterns.weight, np.minimum(*patterns[1:]))
        gain, error = sample.mean(np.concatenate(gains))
        payoff.append(payoff[-1] + float(gain))
        errors.append(errors[-1] + float(error))  # an upper bound: the steps share their samples
    return problem.loss.ceiling - np.array(payoff), np.array(errors)


def _branch(weights: np.ndarray, rates: np.ndarray) -> np.ndarray:
    """Split each row of joint weights by the result of each column of ``rates``, in turn."""
    for rate in rates.T:
        weights = (weights[:, None] * np.stack([1 - rate, rate])).reshape(-1, len(rate))
    return weights


def _fold(
    problem: Problem, payoffs: np.ndarray, informers: np.ndarray
) -> tuple[list[float], np.ndarray]:
    """Add sibling patterns up a binary tree, noting the top sets' payoff on each level."""
    levels, depth = [], len(informers)
    while True:
        tested = np.concatenate([problem.given, informers[:depth]])
        levels.append(float(problem.loss.top_sum(payoffs, tested).sum()))
        if len(payoffs) == 1:
            return levels[::-1], payoffs[0]
        payoffs, depth = payoffs[::2] + payoffs[1::2], depth - 1


def _exact_payoffs(problem: Problem, informers: np.ndarray, pool: Pool) -> np.ndarray:
    """The expected payoff after each number of informers. Only the leaves need a product."""
    size = len(informers)
    upper = max(0, size - _BLOCK_DEPTH)
    rates = problem.mixture.rate[:, informers]
    stems = _branch(problem.weight[None], rates[:, :upper])

    def block(stem: int) -> tuple[list[float], np.ndarray]:
        weights = _branch(stems[[stem]], rates[:, upper:])
        leaves = stem * len(weights) + np.arange(len(weights))
        patterns = (leaves[:, None] >> np.arange(size)[::-1]) & 1
        return _fold(problem, problem.payoffs(weights, informers, patterns), informers)

    lower, roots = zip(*pool.map(block, range(len(stems))), strict=True)
    above, _ = _fold(problem, np.array(roots), informers[:upper])
    return np.concatenate([above[:-1], np.sum(lower, axis=0)])


def _gains(problem: Problem, informers: np.ndarray, earlier: np.ndarray) -> np.ndarray:
    """What the last informer adds to the payoff, after each pattern of the earlier ones."""
    before = problem.weights_after(informers[:-1], earlier)
    weights = _branch(before, problem.mixture.rate[:, informers[-1:]])
    patterns = np.column_stack([np.repeat(earlier, 2, axis=0), np.arange(len(weights)) % 2])
    payoffs = problem.payoffs(weights, informers, patterns)
    tested = np.concatenate([problem.given, informers])
    after = problem.loss.top_sum(payoffs, tested).reshape(-1, 2).sum(axis=1)
    return after - problem.loss.top_sum(payoffs[::2] + payoffs[1::2], tested[:-1])
