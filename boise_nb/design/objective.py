"""What the greedy search asks of a model, and the label model's answer."""

from functools import cached_property
from typing import Protocol

import numpy as np

from boise_nb._base.parallel import Pool
from boise_nb.data.results import Results
from boise_nb.design.entropy import Entropy
from boise_nb.design.loss import Loss
from boise_nb.design.pel import loss_path
from boise_nb.design.problem import Problem
from boise_nb.design.race import Race
from boise_nb.model.clusters import ClusterPosterior
from boise_nb.model.threshold import call_results

SAMPLES = 1024
"""The default number of patterns of results, where there are too many to enumerate."""


class Objective(Protocol):
    """Expected losses under one posterior, one loss and the results known so far."""

    notes: list[str]

    def scores(self, informers: list[int], candidates: np.ndarray) -> np.ndarray:
        """How much each candidate would lower the expected loss."""

    def information(self, informers: list[int], candidates: np.ndarray, rough: bool) -> np.ndarray:
        """How much each candidate would tell about the new target; cheaper than ``scores``."""

    def path(self, informers: list[int]) -> tuple[np.ndarray, np.ndarray]:
        """The expected loss and its standard error after 0, 1, ... of these informers."""


class LabelObjective:
    """The ``Objective`` of the paper's model."""

    def __init__(
        self,
        posterior: ClusterPosterior,
        loss: Loss,
        given: Results,
        samples: int,
        seed: int,
        prune: bool,
        pool: Pool,
    ) -> None:
        call, self.notes = call_results(posterior.screen, given)
        known = ~np.isnan(call)
        self._problem = Problem.of(posterior.mixture, loss, given.columns[known], call[known] > 0.5)
        self._samples, self._seed, self._prune, self._pool = samples, seed, prune, pool
        self._entropies: dict[bool, Entropy] = {}

    @cached_property
    def _race(self) -> Race:
        race = Race(self._problem, self._samples, self._seed, self._prune, self._pool)
        if len(race.columns) < self._problem.payoff.shape[1]:
            self.notes.append(
                f"The search judged top sets on {len(race.columns):,} of the compounds. "
                "The reported losses use all of them."
            )
        return race

    def scores(self, informers: list[int], candidates: np.ndarray) -> np.ndarray:
        return self._race.scores(informers, candidates)

    def information(self, informers: list[int], candidates: np.ndarray, rough: bool) -> np.ndarray:
        if rough not in self._entropies:
            samples = max(16, self._samples // 2) if rough else 16 * self._samples
            self._entropies[rough] = Entropy(self._problem, samples, self._seed, self._pool)
        return self._entropies[rough].scores(informers, candidates)

    def path(self, informers: list[int]) -> tuple[np.ndarray, np.ndarray]:
        return loss_path(self._problem, informers, self._samples // 2, self._seed, self._pool)
