"""The readings model: a Student-t component for each known target, with one shared covariance.

A new target is ``mean + pull * (a known target - mean) + noise``. The noise has the covariance of
the known targets, shrunk toward a diagonal; that matrix is never formed. The last coordinate is
the target's activity threshold, so a compound is active where its reading passes that one.
"""

import copy
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import gammaln, logsumexp, softmax

from boise_nb.model.readings.kernels import mix_logistic

EVIDENCE_TAIL = 30.0
_NEGLECT = 1e-3  # the most weight that a probability leaves out


@dataclass(frozen=True)
class Shape:
    """The model's settings. ``fit`` chooses them by cross-validation on the known targets."""

    tilt: float = 0.4  # see ``warp``
    shrinkage: float = 0.15  # of the covariance, toward its diagonal
    pull: float = 0.75  # of a component, toward its known target
    spread: float = 1.0  # of the noise, as a multiple of the covariance
    tail: float = 6.0  # degrees of freedom
    blur: float = 0.5  # width of the logistic link, in conditional standard deviations
    intercept: float = 0.0  # these two calibrate the log odds
    slope: float = 1.0
    blend: tuple[float, ...] = (0.0, 1.0, 0.0)  # intercept, weights of mixture and process
    lower: float = -1.645  # these two are quantiles of standardised errors
    upper: float = 1.645

    def calibrated(self, probability: np.ndarray) -> np.ndarray:
        """Probabilities corrected by what cross-validation showed."""
        odds = self.intercept + self.slope * log_odds(probability)
        return 1 / (1 + np.exp(np.minimum(-odds, 80)))


def log_odds(probability: np.ndarray) -> np.ndarray:
    """A finite logit. scipy's takes far longer in single precision."""
    chance = np.clip(probability, 1e-12, 1 - 1e-7)
    return np.log(chance / (1 - chance))


class Density:
    """The distribution of a new target, from warped ``cells`` (targets, compounds + 1)."""

    def __init__(self, cells: np.ndarray, shape: Shape) -> None:
        self.shape = shape
        self.mean = cells.mean(axis=0)
        self.centred = cells - self.mean
        self.scale = (1 - shape.shrinkage) / (len(cells) - 1)
        squares = np.einsum("ij,ij->j", self.centred, self.centred)
        variance = squares / (len(cells) - 1)
        variance[:-1] = 0.8 * variance[:-1] + 0.2 * variance[:-1].mean() + 1e-9
        self.diagonal = shape.shrinkage * variance
        self.variance = self.scale * squares + self.diagonal

    def on(self, columns: np.ndarray) -> "Density":
        """The marginal on these compounds, and the threshold."""
        part, kept = copy.copy(self), np.append(columns, -1)
        for name in ("mean", "centred", "diagonal", "variance"):
            setattr(part, name, getattr(self, name).take(kept, axis=-1))
        return part

    def covariance(self, columns: np.ndarray) -> np.ndarray:
        """The rows of the covariance for these compounds."""
        rows = self.scale * self.centred[:, columns].T @ self.centred
        rows[np.arange(len(columns)), columns] += self.diagonal[columns]
        return rows


class Conditional:
    """The distribution of a new target, given its readings on ``columns``.

    Methods take ``readings`` as (new targets, columns), warped.
    """

    def __init__(self, density: Density, columns: np.ndarray) -> None:
        self.density, self.columns, self.shape = density, columns, density.shape
        rows = density.covariance(columns)
        self._whiten = np.linalg.inv(np.linalg.cholesky(rows[:, columns])).T
        loadings = self._whiten.T @ rows
        self.gain = self._whiten @ loadings
        known = density.centred[:, columns]
        self.residual = density.centred - known @ self.gain
        self._centres = self.shape.pull * known @ self._whiten
        self.variance = np.maximum(density.variance - np.sum(loadings**2, axis=0), 0)

    def _distances(self, readings: np.ndarray) -> np.ndarray:
        """(new targets, components): squared Mahalanobis distances."""
        white = (readings - self.density.mean[self.columns]) @ self._whiten
        distance = np.sum(white**2, axis=1)[:, None] - 2 * white @ self._centres.T
        return distance + np.sum(self._centres**2, axis=1)

    def log_evidence(self, readings: np.ndarray) -> float:
        """log p(one target's readings).

        It averages over spreads, because the shape's own was chosen for prediction, not density.
        """
        spreads = np.geomspace(1 / 64, 4, 9)[:, None]
        each = log_student(self._distances(readings), len(self.columns), spreads, EVIDENCE_TAIL)
        return float(np.log(np.abs(np.diag(self._whiten))).sum() + logsumexp(each, b=1 / each.size))

    def weights(self, readings: np.ndarray) -> np.ndarray:
        """(new targets, components): the posterior weight of each known target."""
        size, shape = len(self.columns), self.shape
        return softmax(
            log_student(self._distances(readings), size, shape.spread, shape.tail), axis=1
        )

    def trend(self, readings: np.ndarray) -> np.ndarray:
        """(new targets, compounds + 1): the part of the prediction that all components share."""
        return self.density.mean + (readings - self.density.mean[self.columns]) @ self.gain

    def moments(self, readings: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The predictive mean of every coordinate, and its spread."""
        weights, offsets = self.weights(readings), self.shape.pull * self.residual
        shift = weights @ offsets
        between = np.maximum(weights @ offsets**2 - shift**2, 0)
        return self.trend(readings) + shift, np.sqrt(between + self.shape.blur**2 * self.variance)

    def chances(self, readings: np.ndarray) -> np.ndarray:
        """(new targets, compounds): the chance of passing the threshold, before calibration."""
        # 1.7 matches a logistic to a normal of unit variance.
        steepness = 1.7 / (self.shape.blur * np.sqrt(self.variance[:-1] + self.variance[-1]) + 1e-6)
        own, shared = (
            np.exp(np.clip((x[:, -1:] - x[:, :-1]) * factor, -40, 40), dtype=np.float32)
            for x, factor in (
                (self.trend(readings), steepness),
                (self.residual, self.shape.pull * steepness),
            )
        )
        chances = np.empty(own.shape, np.float32)
        mix_logistic(
            np.ascontiguousarray(self.weights(readings), np.float32),
            np.ascontiguousarray(own),
            np.ascontiguousarray(shared),
            _NEGLECT / len(shared),
            chances,
        )
        return chances


def log_student(distance: np.ndarray, size: int, spread: Any, tail: float) -> np.ndarray:
    """The log density of a Student t in ``size`` dimensions at a squared distance."""
    constant = (
        gammaln((tail + size) / 2) - gammaln(tail / 2) - size / 2 * np.log(np.pi * tail * spread)
    )
    return constant - (tail + size) / 2 * np.log1p(np.maximum(distance, 0) / (tail * spread))


class Explained:
    """How much of the variance of all readings each compound would explain, given others."""

    def __init__(self, density: Density, importance: np.ndarray) -> None:
        centred = density.centred[:, :-1]
        self._density = density
        self._gram = (centred * importance) @ centred.T

    def scores(self, informers: np.ndarray, candidates: np.ndarray) -> np.ndarray:
        """For each candidate, the weighted fall in variance."""
        given = Conditional(self._density, informers)
        residual = given.residual[:, candidates]
        covariances = np.einsum("ic,ic->c", self._gram @ residual, residual)
        return self._density.scale**2 * covariances / (given.variance[candidates] + 1e-12)

    def greedy(self, size: int) -> np.ndarray:
        """The compounds that together explain most, added one at a time."""
        left, chosen = np.arange(len(self._density.mean) - 1), np.zeros(0, np.int64)
        for _ in range(size):
            best = self.scores(chosen, left).argmax()
            left, chosen = np.delete(left, best), np.append(chosen, left[best])
        return chosen
