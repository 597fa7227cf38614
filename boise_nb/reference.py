"""The paper's algorithms, written literally in NumPy: slow, short, and easy to check.

Tests hold the fast code to these, and the notebooks teach from them. A screen ``x0`` is an array
of 1, 0 and NaN; a partition is an array with each target's cluster; compounds are column numbers.

Examples
--------
>>> x0 = np.array([[1, 1, 0], [0, 0, 1.0]])
>>> round(pel1(x0, [np.array([0, 1])], [0], n_top=1, prior=Prior(1, 1, 1)), 3)
0.398
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from scipy.special import betaln, gammaln, softmax

Outcomes = Mapping[int, int]


class Prior(NamedTuple):
    """``m0``, and ``alpha0`` and ``beta0`` as numbers or one for each compound."""

    m0: float
    alpha0: Any
    beta0: Any


def clusters(x0: np.ndarray, partition: np.ndarray, prior: Prior) -> tuple[np.ndarray, ...]:
    """The weight and the Beta parameters a, b of each cluster, and last of a new one."""
    groups = [x0[partition == k] for k in np.unique(partition)] + [x0[:0]]
    a = np.array([prior.alpha0 + (group == 1).sum(axis=0) for group in groups], float)
    b = np.array([prior.beta0 + (group == 0).sum(axis=0) for group in groups], float)
    sizes = np.array([len(group) or prior.m0 for group in groups], float)
    return sizes / sizes.sum(), a, b


def log_posterior(x0: np.ndarray, partition: np.ndarray, prior: Prior) -> float:
    """log p(partition, x0), less the constant log Gamma(m0) / Gamma(m + m0)."""
    _, a, b = clusters(x0, partition, prior)
    sizes = np.unique(partition, return_counts=True)[1]
    likelihood = np.sum(betaln(a, b) - betaln(prior.alpha0, prior.beta0))
    return float(len(sizes) * np.log(prior.m0) + gammaln(sizes).sum() + likelihood)


def all_partitions(m: int) -> Iterator[tuple[int, ...]]:
    """Every partition of m targets, with clusters numbered by first appearance."""
    if m == 0:
        yield ()
        return
    for start in all_partitions(m - 1):
        for last in range(max(start, default=-1) + 2):
            yield (*start, last)


def gibbs_chances(x0: np.ndarray, partition: np.ndarray, target: int, prior: Prior) -> np.ndarray:
    """The chance that a target joins each cluster of the others, in sorted order, or a new one."""
    weight, a, b = clusters(np.delete(x0, target, axis=0), np.delete(partition, target), prior)
    row = x0[target]
    fit = np.log(a / (a + b))[:, row == 1].sum(axis=1) + np.log(b / (a + b))[:, row == 0].sum(
        axis=1
    )
    return softmax(np.log(weight) + fit)


def gibbs_sweep(
    x0: np.ndarray, partition: np.ndarray, prior: Prior, rng: np.random.Generator
) -> np.ndarray:
    """One cycle of the paper's Algorithm 3: redraw each target's cluster in turn."""
    partition = partition.copy()
    for target in range(len(x0)):
        options = [*np.unique(np.delete(partition, target)), partition.max() + 1]
        partition[target] = rng.choice(options, p=gibbs_chances(x0, partition, target, prior))
    return partition


def given_partition(
    x0: np.ndarray, partition: np.ndarray, results: Outcomes, prior: Prior
) -> tuple[np.ndarray, float]:
    """The new target's mean rates given one partition, and p(results | partition, x0)."""
    weight, a, b = clusters(x0, partition, prior)
    for j, x in results.items():
        weight = weight * (a[:, j] if x else b[:, j]) / (a[:, j] + b[:, j])
        a[:, j] += x
        b[:, j] += 1 - x
    return weight @ (a / (a + b)) / weight.sum(), float(weight.sum())


def recycled_means(
    x0: np.ndarray, partitions: Sequence[np.ndarray], results: Outcomes, prior: Prior
) -> tuple[np.ndarray, float]:
    """The posterior mean rates, by reweighting the same partitions, and p(results | x0)."""
    means, chances = zip(*(given_partition(x0, c, results, prior) for c in partitions), strict=True)
    return np.average(means, axis=0, weights=chances), float(np.mean(chances))


def pel2(means: np.ndarray, n_top: int) -> float:
    """The expected number of inactives among the ``n_top`` largest means."""
    return float(np.sum(1 - np.sort(means)[-n_top:]))


def pel1(
    x0: np.ndarray,
    partitions: Sequence[np.ndarray],
    informers: Sequence[int],
    n_top: int,
    prior: Prior,
) -> float:
    """PEL2 averaged over every pattern of the informers' results (Algorithm 4, enumerated)."""
    total = 0.0
    for pattern in product((0, 1), repeat=len(informers)):
        results = dict(zip(informers, pattern, strict=True))
        means, chance = recycled_means(x0, partitions, results, prior)
        total += chance * pel2(means, n_top)
    return total


def entropy(
    x0: np.ndarray, partitions: Sequence[np.ndarray], informers: Sequence[int], prior: Prior
) -> float:
    """The expected entropy, in bits, of the new target's cluster given the informers' results."""
    total = 0.0
    for partition in partitions:
        weight, a, b = clusters(x0, partition, prior)
        rate = (a / (a + b))[:, list(informers)]
        for pattern in product((0, 1), repeat=len(informers)):
            joint = weight * np.where(pattern, rate, 1 - rate).prod(axis=1)
            total -= joint @ np.log2(joint / joint.sum())
    return total / len(partitions)


def greedy(
    x0: np.ndarray, partitions: Sequence[np.ndarray], n: int, n_top: int, prior: Prior
) -> list[int]:
    """Algorithm 2: add the compound that lowers PEL1 most, until there are n."""
    informers: list[int] = []
    while len(informers) < n:
        left = [j for j in range(x0.shape[1]) if j not in informers]
        informers.append(
            min(left, key=lambda j: pel1(x0, partitions, [*informers, j], n_top, prior))
        )
    return informers
