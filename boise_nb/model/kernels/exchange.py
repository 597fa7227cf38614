"""Exchanges between neighbouring rungs of one chain's temperature ladder.

The posterior is a product over clusters. So two partitions can trade their clusters on any set
of targets that is a union of clusters in both, and each smallest such set is decided on its own.
That is accepted far more often than a swap of whole partitions.
"""

import numpy as np

from boise_nb._base.jit import helper


@helper
def _root(parent: np.ndarray, target: int) -> int:
    while parent[target] != target:
        parent[target] = parent[parent[target]]
        target = parent[target]
    return target


@helper
def exchange(
    leaders: np.ndarray,
    marginals: np.ndarray,
    power_gap: float,
    parent: np.ndarray,
    work: np.ndarray,
    rng: np.random.Generator,
) -> tuple[int, int]:
    """Trade clusters between two rungs. Returns the trades tried and made.

    ``leaders`` (2, targets) names each cluster by its first member, and ``marginals`` holds the
    cluster's log likelihood at that member. ``power_gap`` is the first rung's power less the
    second's. ``parent`` and ``work`` are scratch.
    """
    m = leaders.shape[1]
    for target in range(m):
        parent[target] = leaders[0, target]
        work[target] = 0.0
    for target in range(m):
        one, other = _root(parent, target), _root(parent, leaders[1, target])
        parent[max(one, other)] = min(one, other)
    for target in range(m):
        work[_root(parent, target)] += marginals[1, target] - marginals[0, target]
    tried, made = 0, 0
    for target in range(m):
        root = _root(parent, target)
        if root == target:  # the set's first member decides for the set
            differs = abs(work[root]) > 1e-9
            accepted = np.log(1.0 - rng.random()) < power_gap * work[root]
            work[root] = accepted
            tried += differs
            made += differs and accepted
        if work[root] > 0.0:
            leaders[0, target], leaders[1, target] = leaders[1, target], leaders[0, target]
            marginals[0, target], marginals[1, target] = marginals[1, target], marginals[0, target]
    return tried, made
