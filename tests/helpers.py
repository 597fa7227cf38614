"""Small random screens, and exact answers for them."""

from collections import Counter

import numpy as np
from scipy.special import gammaln, softmax
from scipy.stats import chi2

import boise_nb as bn
from boise_nb import reference


def random_cells(seed, m=6, n=8, gaps=0.0):
    rng = np.random.default_rng(seed)
    cells = (rng.random((m, n)) < 0.35).astype(float)
    cells[rng.random((m, n)) < gaps] = np.nan
    cells[0, :2] = 1, 0
    return cells


def small_problem(seed, gaps=0.2, n=8):
    """A posterior on random partitions, and the same as arguments for ``reference``."""
    rng = np.random.default_rng(seed)
    cells, partitions = random_cells(seed, 7, n, gaps), rng.integers(3, size=(5, 7))
    prior = reference.Prior(1.5, rng.uniform(0.2, 1, n), rng.uniform(0.5, 2, n))
    return (
        bn.Posterior.from_partitions(bn.Screen(cells), partitions, *prior),
        cells,
        partitions,
        prior,
    )


def exact_posterior(cells, prior, power=1.0):
    """Every partition and its probability, with the likelihood raised to ``power``."""
    partitions = list(reference.all_partitions(len(cells)))
    logs = []
    for partition in map(np.array, partitions):
        sizes = np.bincount(partition)
        before = len(sizes) * np.log(prior.m0) + gammaln(sizes).sum()
        logs.append(before + power * (reference.log_posterior(cells, partition, prior) - before))
    return partitions, softmax(logs)


def p_value(drawn, partitions, chances):
    """Pearson's test of independent draws, with the rare partitions pooled."""
    counts = Counter(map(tuple, drawn))
    observed, expected = np.array([counts[p] for p in partitions]), len(drawn) * chances
    assert observed.sum() == len(drawn)
    rare = expected < 8
    if rare.any():
        observed, expected = (np.append(x[~rare], x[rare].sum()) for x in (observed, expected))
    return chi2.sf(np.sum((observed - expected) ** 2 / expected), len(observed) - 1)


def write(folder, text, name="table.csv", encoding="utf-8"):
    (folder / name).write_bytes(text.encode(encoding))
    return folder / name
