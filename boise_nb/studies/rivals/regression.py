"""RS: regression selection."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

from boise_nb.studies.interface import Assay, Training
from boise_nb.studies.rivals.lasso import GroupLasso
from boise_nb.studies.rivals.table import Table

_PENALTY = 0.5  # as a share of the penalty at which the first new compound comes in


def k_means(values: np.ndarray, k: int, starts: int, seed: int) -> Any:
    """A fitted ``KMeans``, with no more clusters than distinct rows."""
    from sklearn.cluster import KMeans

    distinct = len({row.tobytes() for row in values})
    return KMeans(min(k, distinct), n_init=starts, random_state=seed).fit(values)


def _cross_validated_k(scaled: np.ndarray, seed: int) -> int:
    """Assign held-out targets on half of the compounds, and measure the error on the others."""
    rng = np.random.default_rng([seed, 6])
    fold, half = rng.permutation(len(scaled)) % 5, rng.permutation(scaled.shape[1]) % 2 == 0
    errors = dict.fromkeys(range(3, 23), 0.0)
    for k in errors:
        for held in (fold == number for number in np.unique(fold)):
            centres = k_means(scaled[~held], k, 1, seed).cluster_centers_
            nearest = cdist(scaled[held][:, half], centres[:, half]).argmin(axis=1)
            errors[k] += np.sum((scaled[held] - centres[nearest])[:, ~half] ** 2)
    return min(errors, key=errors.__getitem__)


def _train(scaled: np.ndarray, size: int, seed: int) -> tuple[Any, np.ndarray]:
    clusters = k_means(scaled, _cross_validated_k(scaled, seed), 10, seed)
    lasso = GroupLasso(scaled, clusters.labels_)
    informers: list[int] = []
    while len(informers) < size:
        norms = lasso.norms(_PENALTY * lasso.entry_penalty(informers), informers)
        norms[informers] = -1
        informers.append(int(norms.argmax()))
    return clusters, np.array(informers)


def regression_selection(
    training: Training, n: int, assay: Assay, unscale: bool = False
) -> pd.Series:
    """Test the compounds that best predict a target's k-means cluster.

    As published, it scores by centroids on the [0, 1] scale of each compound. ``unscale`` puts
    them back in the readings' units, which compare better between compounds.
    """
    from sklearn.linear_model import LogisticRegression
    from sklearn.pipeline import make_pipeline
    from sklearn.preprocessing import StandardScaler

    table = Table.of(training)
    low, span = table.values.min(axis=0), np.ptp(table.values, axis=0)
    scaled = (table.values - low) / np.where(span > 0, span, 1)
    clusters, order = training.once(
        "RS", lambda: _train(scaled, training.most_informers, training.seed)
    )
    informers, centres = order[:n], clusters.cluster_centers_
    if unscale:
        centres = low + span * centres
    values = table.read(assay, informers)
    if len(centres) == 1:
        return table.series(centres[0])
    model = make_pipeline(StandardScaler(), LogisticRegression(max_iter=1_000))
    model = training.once(
        ("RS", n), lambda: model.fit(table.values[:, informers], clusters.labels_)
    )
    return table.series(model.predict_proba(values[None])[0] @ centres[model.classes_])
