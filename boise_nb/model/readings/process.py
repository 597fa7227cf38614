"""A second opinion: Gaussian-process regression of soft labels on the informers' readings.

The mixture extrapolates readings linearly from each known target, and this saturates where they
do. Their log odds are combined with weights from cross-validation.
"""

import numpy as np
from scipy.linalg import solve
from scipy.spatial.distance import cdist
from scipy.special import expit, logit

from boise_nb.model.readings.panel import warp

_TILT, _REACH, _NUGGET = 0.4, 1.5, 0.3


def soft_labels(cells: np.ndarray) -> np.ndarray:
    """How far each reading of a panel is past its target's threshold, squashed into (0, 1)."""
    return expit(4 * (cells[:, :-1] - cells[:, -1:]))


def process_odds(known: np.ndarray, soft: np.ndarray, new: np.ndarray) -> np.ndarray:
    """(new targets, compounds): log odds, from known and new readings of the informers."""
    known, new = warp(known, _TILT), warp(new, _TILT)
    centre = known.mean(axis=0)
    size = np.sqrt(np.sum((known - centre) ** 2) / len(known)) + 1e-9
    known, new = (known - centre) / size, (new - centre) / size

    def covariance(rows: np.ndarray) -> np.ndarray:
        return rows @ known.T + np.exp(-cdist(rows, known) / _REACH)

    noisy = covariance(known) + _NUGGET * np.eye(len(known))
    weights = solve(noisy, covariance(new).T, assume_a="pos").T
    weights += (1 - weights.sum(axis=1, keepdims=True)) / len(known)  # about the column means
    return logit(np.clip(weights @ soft, 0.005, 0.995))
