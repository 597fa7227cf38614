"""Choosing the readings model's settings by cross-validation on the known targets."""

from collections.abc import Iterator
from dataclasses import asdict, replace

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from boise_nb._base.checks import require_memory
from boise_nb._base.parallel import serial_blas
from boise_nb._base.progress import Monitor
from boise_nb.data.screen import Screen
from boise_nb.errors import InputError
from boise_nb.model.prior import require_contrast
from boise_nb.model.readings.density import Conditional, Density, Explained, Shape, log_odds
from boise_nb.model.readings.panel import Panel, warp
from boise_nb.model.readings.posterior import ReadingsPosterior
from boise_nb.model.readings.process import process_odds, soft_labels

_GRID: dict[str, tuple] = {
    "tilt": (0.1, 0.4, 1.0),
    "pull": (0.5, 0.75, 0.9, 1.0),
    "spread": (0.1, 0.25, 0.5, 1.0, 2.0),
    "blur": (0.2, 0.35, 0.5, 0.8),
    "shrinkage": (0.05, 0.15, 0.3, 0.5),
    "tail": (2.0, 6.0, 30.0),
}
_FOLDS, _INFORMERS, _FEWEST_TARGETS = 8, 12, 5
_MOST_TARGETS, _MOST_COMPOUNDS = 600, 1_000  # larger screens are tuned on a sample


def fit_readings(screen: Screen, seed: int, monitor: Monitor) -> ReadingsPosterior:
    """See ``fit``."""
    if screen.values is None or screen.rule is None or np.isnan(screen.values).all():
        raise InputError(
            "The readings model needs quantitative readings, and this screen holds labels only. "
            "Build it with Screen.from_readings, or read_screen(path, active=...)."
        )
    require_contrast(screen)
    m, n = screen.shape
    if m < _FEWEST_TARGETS or n < 3:
        raise InputError(
            f"The readings model needs at least {_FEWEST_TARGETS} targets and 3 compounds, and "
            f"the screen has {m} and {n}. Use the label model."
        )
    require_memory(
        f"The readings model of {m:,} targets x {n:,} compounds",
        80.0 * m * n + 16.0 * m * m,
        "Use fewer targets or compounds.",
    )
    with serial_blas:
        panel = Panel.of(screen, monitor.part(0, 0.2))
        shape = _best_shape(_Validation(panel, screen.codes, seed), monitor.part(0.2, 1))
    return ReadingsPosterior(
        screen, panel, {"seed": seed, "shape": asdict(shape) | {"blend": list(shape.blend)}}
    )


class _Validation:
    """Folds of known targets, each predicted from a few informers that the others chose."""

    def __init__(self, panel: Panel, codes: np.ndarray, seed: int) -> None:
        rng = np.random.default_rng(seed)
        rows = rng.permutation(len(codes))[:_MOST_TARGETS]
        columns = np.sort(rng.permutation(codes.shape[1])[:_MOST_COMPOUNDS])
        self.cells = panel.cells[np.ix_(rows, [*columns, -1])]
        self.codes = codes[np.ix_(rows, columns)]
        fold = np.arange(len(rows)) % _FOLDS
        size = min(_INFORMERS, len(columns) // 3)
        warped = warp(self.cells, Shape().tilt)
        self.folds = []
        for held in (fold == number for number in np.unique(fold)):
            explained = Explained(Density(warped[~held], Shape()), np.ones(len(columns)))
            informers = explained.greedy(size)
            scored = self.codes[held] >= 0
            scored[:, informers] = False
            self.folds.append((held, informers, scored))
        self.labels = np.concatenate([self.codes[held][scored] for held, _, scored in self.folds])

    def _predictions(self, shape: Shape) -> Iterator[tuple]:
        warped = warp(self.cells, shape.tilt)
        for held, informers, scored in self.folds:
            given = Conditional(Density(warped[~held], shape), informers)
            yield given, warped[held][:, informers], warped[held], scored

    def calibrate(self, shape: Shape) -> tuple[float, Shape]:
        """The log loss of the held-out labels, and the shape with the calibration that gave it."""
        chances = [given.chances(x)[scored] for given, x, _, scored in self._predictions(shape)]
        # Binned, because the regression is then over a few hundred points.
        levels, level = np.unique(log_odds(np.concatenate(chances)).round(1), return_inverse=True)
        loss, (intercept, slope) = _logistic(
            [levels], np.bincount(level), np.bincount(level, self.labels)
        )
        return loss, replace(shape, intercept=intercept, slope=slope)

    def with_blend(self, shape: Shape) -> Shape:
        """The shape with the best weights for the mixture and the Gaussian process."""
        mixture = [given.chances(x)[scored] for given, x, _, scored in self._predictions(shape)]
        soft, process = soft_labels(self.cells), []
        for held, informers, scored in self.folds:
            read = self.cells[:, informers]
            process.append(process_odds(read[~held], soft[~held], read[held])[scored])
        odds = [log_odds(np.concatenate(mixture)), np.concatenate(process)]
        return replace(shape, blend=_logistic(odds, np.ones(len(self.labels)), self.labels)[1])

    def with_interval(self, shape: Shape) -> Shape:
        """The shape whose interval held 90% of the held-out readings."""
        errors = []
        for given, x, truth, scored in self._predictions(shape):
            mean, spread = given.moments(x)
            errors.append(((truth - mean) / (spread + 1e-12))[:, :-1][scored])
        lower, upper = np.quantile(np.concatenate(errors), [0.05, 0.95]).round(3).tolist()
        return replace(shape, lower=min(lower, 0), upper=max(upper, 0))


def _logistic(
    odds: list[np.ndarray], total: np.ndarray, active: np.ndarray
) -> tuple[float, tuple[float, ...]]:
    """The loss and coefficients of a logistic regression whose weights are not negative.

    A weak prior holds it near the first log odds as they are, for screens with few labels.
    """
    design = np.column_stack([np.ones(len(total)), *odds])
    start = np.eye(design.shape[1])[1]

    def loss(line: np.ndarray) -> tuple[float, np.ndarray]:
        fitted, away = design @ line, line - start
        value = total @ np.logaddexp(0, fitted) - active @ fitted + away @ away
        return value, (total * expit(fitted) - active) @ design + 2 * away

    bounds = [(-20, 20), (0.05, 5), (0, 5)][: len(start)]
    best = minimize(loss, start, jac=True, method="L-BFGS-B", bounds=bounds)
    return float(best.fun), tuple(best.x.round(3).tolist())


def _best_shape(validation: _Validation, monitor: Monitor) -> Shape:
    """Walk each setting along its grid while the log loss falls; twice over all settings."""
    if len(validation.labels) == 0:
        return Shape()
    tried = {Shape(): validation.calibrate(Shape())}
    best = Shape()
    for done, (name, grid) in enumerate(2 * list(_GRID.items())):
        monitor.update(done / (2 * len(_GRID)), "Cross-validating")
        for direction in (-1, 1):
            while 0 <= (place := grid.index(getattr(best, name)) + direction) < len(grid):
                trial = replace(best, **{name: grid[place]})
                if trial not in tried:
                    tried[trial] = validation.calibrate(trial)
                if tried[trial][0] >= tried[best][0]:
                    break
                best = trial
    return validation.with_interval(validation.with_blend(tried[best][1]))
