"""Priority sampling: the likeliest items exactly, and an unbiased sample of the rest.

Each item gets the priority weight / uniform. The first k by priority, each weighted by the larger
of its own weight and the next priority, estimate any weighted sum without bias (Duffield, Lund
and Thorup 2007). Samples of different sizes are nested, which lets a race use them.
"""

from typing import NamedTuple

import numpy as np


class Sample(NamedTuple):
    """Chosen items along the last axis."""

    index: np.ndarray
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
