"""PEL1 under the readings model, by simulating new targets that all candidates share."""

from functools import cached_property

import numpy as np

from boise_nb._base.parallel import Pool
from boise_nb.data.results import Results
from boise_nb.design.loss import Loss
from boise_nb.design.sampling import probe_columns
from boise_nb.model.readings.density import Conditional, Density, Explained
from boise_nb.model.readings.panel import warp
from boise_nb.model.readings.posterior import ReadingsPosterior


class Targets:
    """Simulated new targets that agree with the readings known so far.

    Each is a known target, pulled toward the mean, plus normal noise that restores the variance
    of the known targets. Only the columns asked for are ever drawn.
    """

    def __init__(
        self, density: Density, given: np.ndarray, readings: np.ndarray, size: int, seed: list[int]
    ) -> None:
        self._density, self._seed = density, seed
        rng = np.random.default_rng(seed)
        known = Conditional(density, given)
        cumulative = np.cumsum(known.weights(readings)[0])
        component = np.searchsorted(cumulative[:-1], (np.arange(size) + rng.random()) / size)
        self._noise = np.sqrt(1.1 - density.shape.pull**2)
        self._mix = rng.standard_normal((size, len(cumulative)))
        self._mix *= self._noise * np.sqrt(density.scale)
        self._mix[np.arange(size), component] += density.shape.pull
        self._gain, self._miss = known.gain, readings - self._free(given)

    def _free(self, columns: np.ndarray) -> np.ndarray:
        density, size = self._density, len(self._mix)
        values = density.mean[columns] + self._mix @ density.centred[:, columns]
        for place, column in enumerate(columns):
            own = np.random.default_rng([*self._seed, 1 + column]).standard_normal(size)
            values[:, place] += self._noise * np.sqrt(density.diagonal[column]) * own
        return values

    def on(self, columns: np.ndarray) -> np.ndarray:
        """(targets, columns): their warped readings."""
        return self._free(columns) + self._miss @ self._gain[:, columns]


class ReadingsObjective:
    """The ``Objective`` of the readings model."""

    def __init__(
        self,
        posterior: ReadingsPosterior,
        loss: Loss,
        given: Results,
        samples: int,
        seed: int,
        prune: bool,
        pool: Pool,
    ) -> None:
        self._posterior, self._loss, self._pool = posterior, loss, pool
        self._density = density = posterior._density
        self._given, readings, self.notes = posterior._evidence(given)
        readings = warp(readings, density.shape.tilt)
        self._search, self._report = (
            Targets(density, self._given, readings, size, [seed, stream])
            for stream, size in enumerate((samples // 2, samples))
        )
        n = len(posterior.screen.compounds)
        self._probe, self._n_top = np.arange(n), loss.n_top
        if prune:
            self._probe, self._n_top = probe_columns(
                posterior._panel.cells[:, :-1], loss.n_top, seed
            )
        if len(self._probe) < n:
            self.notes.append(
                f"Top sets were judged on {len(self._probe):,} of the compounds, so the losses "
                "are approximate."
            )

    def _payoffs(self, informers: list[int], targets: Targets) -> np.ndarray:
        """The payoff of each simulated target's top set, once these informers are read."""
        tested = np.array([*self._given, *informers], np.int64)
        columns = np.concatenate([self._probe, np.setdiff1d(tested, self._probe)])
        place = np.zeros(len(self._density.mean), np.int64)
        place[columns] = np.arange(len(columns))
        given = Conditional(self._density.on(columns), place[tested])
        chances = given.chances(targets.on(tested))
        payoff = given.shape.calibrated(chances)
        payoff[:, given.columns] = chances[:, given.columns]
        payoff += self._loss.bonus[columns]
        if self._loss.new_hits:
            payoff[:, given.columns] = 0
        top = np.partition(payoff[:, : len(self._probe)], -self._n_top)[:, -self._n_top :]
        return top.sum(axis=1, dtype=float) * self._loss.n_top / self._n_top

    def scores(self, informers: list[int], candidates: np.ndarray) -> np.ndarray:
        sets = [informers, *([*informers, candidate] for candidate in candidates)]
        means = np.array(
            self._pool.map(lambda set_: self._payoffs(set_, self._search).mean(), sets)
        )
        return means[1:] - means[0]

    @cached_property
    def _explained(self) -> Explained:
        frequency = self._posterior.screen.hit_frequency.to_numpy()
        return Explained(self._density, frequency + frequency.mean())

    def information(self, informers: list[int], candidates: np.ndarray, rough: bool) -> np.ndarray:
        return self._explained.scores(np.array([*self._given, *informers], np.int64), candidates)

    def path(self, informers: list[int]) -> tuple[np.ndarray, np.ndarray]:
        sets = [informers[:size] for size in range(len(informers) + 1)]
        payoffs = np.array(self._pool.map(lambda set_: self._payoffs(set_, self._report), sets))
        errors = payoffs.std(axis=1, ddof=1) / np.sqrt(payoffs.shape[1])
        errors[0] = 0  # nothing is simulated before the first informer
        return self._loss.ceiling - payoffs.mean(axis=1), errors
