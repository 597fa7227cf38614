"""Scoring all candidates for the next informer by PEL1, under the label model."""

import numpy as np

from boise_nb._base.parallel import Pool, slices
from boise_nb.design.kernels.gains import Tables, pattern_gains
from boise_nb.design.patterns import PatternTree
from boise_nb.design.problem import Problem
from boise_nb.design.sampling import MOST_COLUMNS, Priorities, probe_columns

NEGLECT = 0.01
"""The most weight of the components that are left out after a pattern."""

TOLERANCE = 1e-4
"""The most by which a top-set sum is too high."""

CONFIDENCE = 3.0
"""A candidate leaves the race once it trails the leader by this many standard errors."""

_FIRST_HEAT = 32


class Race:
    """Scores candidates on ever more patterns, dropping those that cannot catch up."""

    def __init__(self, problem: Problem, samples: int, seed: int, prune: bool, pool: Pool) -> None:
        self._problem, self._samples, self._seed = problem, samples, seed
        self._prune, self._pool = prune, pool
        self._tree = PatternTree(problem, 2 * samples, [seed, 0])
        n = problem.payoff.shape[1]
        self.columns, self._n_top = np.arange(n), problem.loss.n_top
        if prune:
            self.columns, self._n_top = probe_columns(problem.payoff, self._n_top, seed)
        self._place = np.full(n, -1)
        self._place[self.columns] = np.arange(len(self.columns))
        self._payoff = np.ascontiguousarray(problem.payoff[:, self.columns], np.float32)
        if problem.loss.new_hits:
            self._payoff[:, np.isin(self.columns, problem.given)] = 0
        self._all_terms = self._terms(np.arange(n)) if n <= MOST_COLUMNS else None

    def _after(self, columns: np.ndarray) -> np.ndarray:
        return self._problem.payoff_after(columns) * (not self._problem.loss.new_hits)

    def _terms(self, columns: np.ndarray) -> np.ndarray:
        """(components, 3, columns): see ``Tables.candidate``."""
        rate, (inactive, active) = self._problem.mixture.rate[:, columns], self._after(columns)
        return np.stack([rate, (1 - rate) * inactive, rate * active], axis=1, dtype=np.float32)

    def _tables(self, informers: np.ndarray, candidates: np.ndarray) -> Tables:
        known = self._all_terms
        terms = self._terms(candidates) if known is None else known.take(candidates, axis=2)
        return Tables(
            self._problem.weight,
            self._payoff,
            np.ascontiguousarray(self._problem.mixture.rate[:, informers].T),
            np.ascontiguousarray(self._after(informers).transpose(2, 0, 1), np.float32),
            self._place[informers],
            np.ascontiguousarray(terms).reshape(len(terms), -1),
            self._place[candidates],
        )

    def _gains(self, tables: Tables, patterns: np.ndarray) -> np.ndarray:
        gains = np.empty((len(patterns), len(tables.candidate_place)))
        ceiling = 1.001 * self._problem.loss.ceiling / self._problem.loss.n_top
        neglect = NEGLECT if self._prune else -1.0
        tolerance = TOLERANCE if self._prune else 1e-7
        self._pool.map(
            lambda rows: pattern_gains(
                tables, patterns[rows], self._n_top, ceiling, neglect, tolerance, gains[rows]
            ),
            slices(len(patterns), min(64, len(patterns) // 8)),
        )
        return gains

    def scores(self, informers: list[int], candidates: np.ndarray) -> np.ndarray:
        """The expected gain of each candidate. One that dropped out keeps its gap to the leader."""
        patterns = self._tree.of(informers)
        rng = np.random.default_rng([self._seed, 3, len(informers)])
        priorities = Priorities(patterns.weight, rng)
        most = min(self._samples, len(patterns.weight))
        size = min(most, _FIRST_HEAT) if self._prune else most
        tables = self._tables(np.array(informers, np.int64), candidates)
        running, scores = np.arange(len(candidates)), np.zeros(len(candidates))
        gains, leader = np.empty((0, len(candidates))), 0
        while True:
            sample = priorities.first(size)
            fresh = patterns.results[sample.items[len(gains) :]]
            gains = np.vstack([gains, self._gains(tables, fresh)])
            means, _ = sample.mean(gains)
            scores += means[leader] - scores[running[leader]]
            scores[running], leader = means, int(means.argmax())
            gap, error = sample.mean(gains[:, [leader]] - gains)
            stays = gap <= CONFIDENCE * error
            if size == most or stays.sum() == 1:
                return scores * self._problem.loss.n_top / self._n_top
            leader = int(stays[:leader].sum())
            running, gains, size = running[stays], gains[:, stays], min(most, 2 * size)
            tables = tables._replace(
                candidate=tables.candidate.compress(np.tile(stays, 3), axis=1),
                candidate_place=tables.candidate_place[stays],
            )
