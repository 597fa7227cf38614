"""Priority sampling: the likeliest items exactly, and an unbiased sample of the rest.

Each item gets the priority weight / uniform. The first k by priority, each weighted by the larger
of its own weight and the next priority, estimate any weighted sum without bias (Duffield, Lund
and Thorup 2007). Samples of different sizes are nested, which lets a race use them.
"""

from typing import NamedTuple

import numpy as np

MOST_COLUMNS = 2_000


class Sample(NamedTuple):
    """Chosen items along the last axis."""

    items: np.ndarray
    weight: np.ndarray  # what each stands for
    own: np.ndarray  # its weight before sampling

    def mean(self, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The weighted mean of ``values`` (items, ...) and its standard error."""
        total = self.weight.sum()
        mean = self.weight @ values / total
        variance = (self.weight * (self.weight - self.own)) @ (values - mean) ** 2
        return mean, np.sqrt(variance) / total


class Priorities:
    """Items in order of priority, along the last axis."""

    def __init__(self, weight: np.ndarray, rng: np.random.Generator) -> None:
        priority = weight / (1 - rng.random(weight.shape))
        self._order = np.argsort(-priority, axis=-1, kind="stable")
        self._priority = np.take_along_axis(priority, self._order, -1)
        self._weight = np.take_along_axis(weight, self._order, -1)

    def first(self, size: int) -> Sample:
        """A sample of at most ``size`` items."""
        own = self._weight[..., :size]
        whole = size >= self._order.shape[-1]
        weight = own if whole else np.maximum(own, self._priority[..., size, None])
        return Sample(self._order[..., :size], weight, own)


def probe_columns(payoffs: np.ndarray, n_top: int, seed: int) -> tuple[np.ndarray, int]:
    """The columns on which to judge top sets, and the size of a top set among them.

    Of a wide table these are a sample of the columns that come near the top in some row or on
    average.
    """
    n = payoffs.shape[1]
    if n <= MOST_COLUMNS:
        return np.arange(n), n_top
    depth = min(n, 2 * n_top + 100)
    plausible = np.zeros(n, bool)
    for row in (*payoffs, payoffs.mean(axis=0)):
        plausible[np.argpartition(row, -depth)[-depth:]] = True
    columns = np.flatnonzero(plausible)
    share = min(1, max(MOST_COLUMNS / len(columns), 50 / n_top))
    rng = np.random.default_rng([seed, 2])
    probe = rng.choice(columns, round(share * len(columns)), replace=False)
    return np.sort(probe), round(share * n_top)
