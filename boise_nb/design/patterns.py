"""The patterns of results that a set of informers may give."""

from typing import NamedTuple

import numpy as np

from boise_nb.design.kernels.gains import chance_active
from boise_nb.design.problem import Problem
from boise_nb.design.sampling import Priorities


class Patterns(NamedTuple):
    """All patterns with their chances, or a weighted sample once there are too many."""

    results: np.ndarray  # (patterns, informers) of bool
    weight: np.ndarray  # what each stands for
    chance: np.ndarray  # its own probability


class PatternTree:
    """Grows patterns one informer at a time, and thins them by priority sampling.

    The patterns depend only on the informers, the size and the seed, so a search that is resumed
    from its first picks goes on as the whole search would have.
    """

    def __init__(self, problem: Problem, size: int, seed: list[int]) -> None:
        self._problem, self._size, self._seed = problem, size, seed
        self._informers: list[int] = []
        self._levels = [Patterns(np.zeros((1, 0), bool), np.ones(1), np.ones(1))]

    def of(self, informers: list[int]) -> Patterns:
        """The patterns of these informers."""
        shared = 0
        while shared < min(len(informers), len(self._informers)):
            if informers[shared] != self._informers[shared]:
                break
            shared += 1
        del self._levels[shared + 1 :]
        self._informers = list(informers)
        for depth in range(shared + 1, len(informers) + 1):
            self._levels.append(self._grown(self._levels[-1], informers[:depth]))
        return self._levels[-1]

    def _grown(self, parents: Patterns, informers: list[int]) -> Patterns:
        active = np.empty(len(parents.weight))
        rates = np.ascontiguousarray(self._problem.mixture.rate[:, informers].T)
        chance_active(self._problem.weight, rates, parents.results, active)
        split = np.concatenate([1 - active, active])
        last = np.repeat([False, True], len(active))
        results = np.column_stack([np.tile(parents.results, (2, 1)), last])
        weight, chance = np.tile(parents.weight, 2) * split, np.tile(parents.chance, 2) * split
        if len(weight) <= self._size:
            return Patterns(results, weight, chance)
        rng = np.random.default_rng([*self._seed, len(informers)])
        kept = Priorities(weight, rng).first(self._size)
        return Patterns(results[kept.items], kept.weight, chance[kept.items])
