"""BCw, BFw and random informers."""

import numpy as np
import pandas as pd
from scipy.cluster.hierarchy import cut_tree, linkage
from scipy.spatial.distance import cdist, squareform

from boise_nb._base.checks import require_memory
from boise_nb.studies.boise import Boise
from boise_nb.studies.interface import Assay, Training
from boise_nb.studies.rivals.table import Table


def _similarity(training: Training, columns: np.ndarray) -> np.ndarray:
    """(columns, compounds): Jaccard similarity of fingerprints, else correlation of readings."""
    if training.fingerprints is None:
        profiles = Table.of(training).values.T
        return np.nan_to_num(1 - cdist(profiles[columns], profiles, "correlation"))
    bits = training.fingerprints.to_numpy(np.float32)
    both, sizes = (bits[columns] @ bits.T).astype(float), bits.sum(axis=1, dtype=float)
    return both / np.maximum(sizes[columns, None] + sizes - both, 1)


def _weighted_expansion(training: Training, informers: np.ndarray, assay: Assay) -> pd.Series:
    table = Table.of(training)
    return table.series(table.read(assay, informers) @ _similarity(training, informers))


def frequent_hitters(training: Training, n: int, assay: Assay) -> pd.Series:
    """BFw: test the compounds that are active on the most known targets."""
    hits = Table.of(training).labels.sum(axis=0)
    return _weighted_expansion(training, np.argsort(-hits, kind="stable")[:n], assay)


def chemical_clusters(training: Training, n: int, assay: Assay) -> pd.Series:
    """BCw: test the medoids of an average-linkage clustering of the compounds."""

    def medoids() -> np.ndarray:
        size = len(training.screen.compounds)
        require_memory("BCw's clustering", 40.0 * size * size, "Leave BCw out of the study.")
        distance = np.maximum(1 - _similarity(training, np.arange(size)), 0)
        tree = linkage(squareform(distance, checks=False), "average")
        cluster = cut_tree(tree, n_clusters=n).ravel()
        groups = (np.flatnonzero(cluster == number) for number in np.unique(cluster))
        return np.array([g[distance[np.ix_(g, g)].sum(axis=1).argmin()] for g in groups])

    return _weighted_expansion(training, training.once(("BCw", n), medoids), assay)


def random_informers(training: Training, n: int, assay: Assay) -> pd.Series:
    """Test compounds drawn at random, then rank as BOISE does."""
    compounds = training.screen.compounds
    order = np.random.default_rng([training.seed, 5]).permutation(len(compounds))
    return Boise().ranked(training, list(compounds[order[:n]]), assay)
