"""CS: coding selection."""

import numpy as np
import pandas as pd

from boise_nb._base.jit import kernel
from boise_nb.studies.interface import Assay, Training
from boise_nb.studies.rivals.table import Table

DRAWS = 20_000
"""Random informer sets scored for each size. The original drew 10**7 on a cluster."""


@kernel
def _score_sets(
    labels: np.ndarray, both: np.ndarray, sets: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    """Each set's within-cluster Jaccard distances on the other compounds, less 5 a pattern."""
    m, size = len(labels), sets.shape[1]
    scores = np.zeros(len(sets))
    rest, hits = np.empty((m, m), np.float32), np.empty(m, np.int64)
    pattern, cluster, sizes = np.empty(m, np.int64), np.empty(m, np.int64), np.empty(m, np.float32)
    renamed = np.empty(2 * m, np.int64)
    for draw in range(len(sets)):
        rest.ravel()[:] = both.ravel()
        pattern[:] = 0
        patterns = 1
        for place in range(size):
            renamed[: 2 * patterns] = -1
            patterns, count = 0, 0
            for i in range(m):
                active = labels[i, sets[draw, place]]
                code = 2 * pattern[i] + active
                if renamed[code] < 0:
                    renamed[code] = patterns
                    patterns += 1
                pattern[i], hits[count] = renamed[code], i
                count += active
            for one in hits[:count]:
                for other in hits[:count]:
                    rest[one, other] -= 1
        for code in range(patterns):
            renamed[code] = int(rng.random() * 5 * (1 + draw % 4))
        for i in range(m):
            cluster[i], sizes[i] = renamed[pattern[i]], rest[i, i]
        total = -5.0 * patterns
        for i in range(m):
            distance, mates, shared = np.float32(0), np.float32(0), rest[i]
            for k in range(m):
                same = np.float32(cluster[k] == cluster[i])
                either = max(sizes[i] + sizes[k] - shared[k], np.float32(1))
                distance += same * (sizes[i] + sizes[k] - shared[k] - shared[k]) / either
                mates += same
            total += distance / 2 if mates > 1 else 1
        scores[draw] = total
    return scores


def _informers(labels: np.ndarray, n: int, seed: int) -> np.ndarray:
    rng = np.random.default_rng([seed, 7, n])
    # Sets are cut from shuffles of all compounds, so that each is drawn about equally often.
    per_shuffle = labels.shape[1] // n
    shuffles = [rng.permutation(labels.shape[1]) for _ in range(-(-DRAWS // per_shuffle))]
    sets = np.concatenate([order[: per_shuffle * n] for order in shuffles]).reshape(-1, n)
    active = labels.astype(np.float32)
    scores = _score_sets(np.ascontiguousarray(labels, np.uint8), active @ active.T, sets, rng)
    for k in range(4):  # the four numbers of clusters give scores on different levels
        scores[k::4] -= scores[k::4].mean()
    totals = np.bincount(sets.ravel(), np.repeat(scores, n), labels.shape[1])
    draws = np.bincount(sets.ravel(), minlength=labels.shape[1])
    return np.argsort(totals / np.maximum(draws, 1), kind="stable")[:n]


def coding_selection(training: Training, n: int, assay: Assay) -> pd.Series:
    """Test the compounds that most often belong to sets whose results separate unlike targets."""
    table = Table.of(training)
    informers = training.once(("CS", n), lambda: _informers(table.labels, n, training.seed))
    return table.neighbour_shares(informers, table.read(assay, informers))
