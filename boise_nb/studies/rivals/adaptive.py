"""AS: adaptive selection."""

import numpy as np
import pandas as pd

from boise_nb.studies.interface import Assay, Training
from boise_nb.studies.rivals.lasso import GroupLasso
from boise_nb.studies.rivals.regression import k_means
from boise_nb.studies.rivals.table import Table


def _clusters(values: np.ndarray, seed: int) -> np.ndarray:
    """Raise k until the within-cluster sum of squares falls by less than 4%."""
    best = k_means(values, 2, 20, seed)
    while (finer := k_means(values, best.n_clusters + 1, 20, seed)).inertia_ < 0.96 * best.inertia_:
        best = finer
    return np.asarray(best.labels_)


def _path(values: np.ndarray, most: int, seed: int) -> list[np.ndarray]:
    """The compounds in the group-lasso model as the penalty falls, until there are too many."""
    lasso = GroupLasso(values, _clusters(values, seed))
    models = []
    for penalty in lasso.entry_penalty([]) * np.geomspace(0.97, 0.01, 100):
        norms = lasso.norms(penalty, [])
        models.append(np.argsort(-norms, kind="stable")[: np.count_nonzero(norms)])
        if len(models[-1]) >= most:
            break
    return models


def adaptive_selection(training: Training, n: int, assay: Assay) -> pd.Series:
    """Test compounds that predict a target's cluster, then compounds unlike those."""
    table, most = Table.of(training), max(1, training.most_informers // 2)
    models = training.once("AS", lambda: _path(table.values, most, training.seed))
    half = max(1, n // 2)
    informers = next((model for model in models if len(model) >= half), models[-1])[:half]
    while len(informers) < n:
        # The centroid with a compound included lies on the line to it, so the farthest is the same.
        centroid = table.values[:, informers].sum(axis=1, keepdims=True) / max(1, len(informers))
        distance = np.sum((table.values - centroid) ** 2, axis=0)
        distance[informers] = -1
        informers = np.append(informers, distance.argmax())
    return table.neighbour_shares(informers, table.read(assay, informers))
