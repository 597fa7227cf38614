"""The complete table that the rival methods learn from."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from boise_nb.data.scale import Scale
from boise_nb.data.screen import Screen
from boise_nb.model.threshold import estimate_threshold, known_threshold
from boise_nb.studies.interface import Assay, Training


@dataclass(frozen=True, eq=False)
class Table:
    """Readings of which the high ones are active, and labels, without gaps.

    Gaps take the mean of the three nearest targets. Labels stand in where there are no readings.
    """

    screen: Screen
    scale: Scale | None
    values: np.ndarray
    labels: np.ndarray

    @staticmethod
    def of(training: Training) -> "Table":
        """The fold's table."""
        return training.once("table", lambda: _filled(training.screen))

    def read(self, assay: Assay, informers: np.ndarray) -> np.ndarray:
        """Test these columns. One that was not measured reads as its mean."""
        found = assay(self.screen.compounds[informers])
        values = _values(self.scale, found["label"].to_numpy(), found["reading"].to_numpy())
        return np.where(np.isnan(values), self.values[:, informers].mean(axis=0), values)

    def neighbour_shares(self, informers: np.ndarray, values: np.ndarray) -> pd.Series:
        """Each compound's share of actives among the targets with the nearest informer labels."""
        if self.scale is None or self.screen.rule is None:
            called = values > 0.5
        else:
            readings = self.scale.back(values)
            threshold = known_threshold(self.screen, readings)
            if threshold is None:
                threshold, _ = estimate_threshold(self.screen, informers, readings)
            called = self.screen.rule.passes(readings, threshold) == 1
        distance = (self.labels[:, informers] != called).sum(axis=1)
        return self.series(self.labels[distance == distance.min()].mean(axis=0))

    def series(self, scores: np.ndarray) -> pd.Series:
        """Label scores by compound."""
        return pd.Series(scores, self.screen.compounds)


def _values(scale: Scale | None, labels: np.ndarray, readings: np.ndarray | None) -> np.ndarray:
    return labels if scale is None or readings is None else scale.forward(readings)


def _filled(screen: Screen) -> Table:
    from sklearn.impute import KNNImputer

    activity = screen.activity.to_numpy()
    scale = None if screen.values is None or screen.rule is None else Scale.of(screen)
    values = _values(scale, activity, screen.values)
    if np.isnan(values).any():
        values = KNNImputer(n_neighbors=3, keep_empty_features=True).fit_transform(values)
    if scale is None or screen.rule is None:
        filled = values > 0.5
    else:
        filled = screen.rule.apply(scale.back(values)) == 1
    return Table(screen, scale, values, np.where(np.isnan(activity), filled, activity == 1))
