"""The paper's shortcut: choose informers that best reveal the new target's cluster.

The criterion is the entropy of the cluster label given the results, within each sampled
partition, averaged over partitions and results.
"""

import numpy as np

from boise_nb._base.parallel import Pool, slices
from boise_nb.design.problem import Problem
from boise_nb.design.sampling import Priorities

_MOST_PARTITIONS = 128


def _coin_entropy(chance: np.ndarray) -> np.ndarray:
    """In bits. Written out, because scipy's ``entr`` takes ten times as long in float32."""
    chance = np.clip(chance, 1e-12, 1 - 1e-7)
    return -(chance * np.log2(chance) + (1 - chance) * np.log2(1 - chance))


class Entropy:
    """Scores candidates by the information that they give about the cluster."""

    def __init__(self, problem: Problem, samples: int, seed: int, pool: Pool) -> None:
        self._rate, self._seed, self._pool = problem.mixture.rate, seed, pool
        mixture = problem.mixture
        drawn = mixture.partitions
        # A component's weight is shared among the partitions that hold it; the last is in all.
        holders = np.append(mixture.occurrences, len(drawn))
        most = min(len(drawn), _MOST_PARTITIONS, max(1, samples // 16))
        drawn = drawn[np.linspace(0, len(drawn) - 1, most).round().astype(int)]
        drawn, repeats = np.unique(drawn, axis=0, return_counts=True)
        self._clusters = np.column_stack([drawn, np.full(len(drawn), len(holders) - 1)])
        joint = np.where(self._clusters >= 0, (problem.weight / holders)[self._clusters], 0)
        joint = joint * repeats[:, None] + 1e-300
        self._start = (joint / joint.sum())[:, None, :]
        self._size = samples // len(drawn)

    def _joint(self, informers: list[int]) -> np.ndarray:
        """(partitions, patterns, clusters): joint weights, on a sample of patterns if need be."""
        joint = self._start
        for depth, informer in enumerate(informers):
            rate = self._rate[self._clusters, informer][:, None, :]
            joint = np.concatenate([joint * (1 - rate), joint * rate], axis=1) + 1e-300
            if joint.shape[1] > self._size:
                rng = np.random.default_rng([self._seed, 4, depth])
                kept = Priorities(joint.sum(axis=2), rng).first(self._size)
                joint = np.take_along_axis(joint, kept.items[:, :, None], axis=1)
                joint *= (kept.weight / kept.own)[:, :, None]
        return joint / joint.sum()

    def scores(self, informers: list[int], candidates: np.ndarray) -> np.ndarray:
        """The fall in expected entropy, in bits, that each candidate brings."""
        joint = self._joint(informers)
        chance = joint.sum(axis=2)
        within = np.maximum(joint / chance[:, :, None], 1e-20).astype(np.float32)
        overall = np.zeros(len(self._rate))
        np.add.at(overall, self._clusters, joint.sum(axis=1))
        used = np.flatnonzero(overall)

        def information(block: slice) -> np.ndarray:
            rate = self._rate[:, candidates[block]].astype(np.float32)
            uncertain = _coin_entropy(within @ rate[self._clusters]).reshape(chance.size, -1)
            return chance.ravel() @ uncertain - overall[used] @ _coin_entropy(rate[used])

        blocks = slices(len(candidates), max(16, 200_000 // chance.size))
        return np.concatenate(self._pool.map(information, blocks))
