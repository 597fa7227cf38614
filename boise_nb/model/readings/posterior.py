"""The readings model, fitted."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.special import expit

from boise_nb._base.parallel import serial_blas
from boise_nb._base.progress import Monitor
from boise_nb.data.results import Results
from boise_nb.data.screen import Screen
from boise_nb.errors import InputError
from boise_nb.model.posterior import Posterior, Prediction
from boise_nb.model.readings.density import (
    EVIDENCE_TAIL,
    Conditional,
    Density,
    Shape,
    log_odds,
    log_student,
)
from boise_nb.model.readings.panel import Panel, unwarp, warp
from boise_nb.model.readings.process import process_odds, soft_labels
from boise_nb.model.storage import Archive
from boise_nb.model.threshold import estimate_note, known_threshold


class ReadingsPosterior(Posterior):
    """The posterior of the readings model.

    Attributes
    ----------
    settings : dict
        ``settings["shape"]`` holds what cross-validation chose (docs/method.md).
    """

    model = "readings"

    def __init__(self, screen: Screen, panel: Panel, settings: dict[str, Any]) -> None:
        super().__init__(screen, settings)
        self._panel, self._shape = panel, Shape(**settings["shape"])
        self._density = Density(warp(panel.cells, self._shape.tilt), self._shape)
        self._soft = soft_labels(panel.cells)

    @property
    def trace(self) -> Any:
        """Not available: this model is computed in closed form."""
        raise InputError(
            "A trace does not apply to the readings model: it is computed in closed form, "
            "without chains. Fit the label model for one: fit(screen)."
        )

    def _evidence(self, results: Results) -> tuple[np.ndarray, np.ndarray, list[str]]:
        """The columns that were measured, and their readings. Labels get stand-ins."""
        measured = results.measured
        columns, label = results.columns[measured], results.label[measured]
        values = self._panel.forward(results.reading[measured])
        unread = np.flatnonzero(np.isnan(values))
        for place in unread:
            values[place] = self._typical(columns[place], int(label[place]))
        note = (
            f"{len(unread)} results are labels without a reading. Each stands in as the typical "
            "reading of that label; raw readings would tell more."
        )
        return columns, values[None], [note] if len(unread) else []

    def _typical(self, column: int, label: int) -> float:
        cells, alike = self._panel.cells[:, :-1], self.screen.codes[:, column] == label
        if alike.any():
            return float(np.median(cells[alike, column]))
        return float(np.median(cells[self.screen.codes == label]))

    def _predict(self, results: Results) -> Prediction:
        columns, unwarped, notes = self._evidence(results)
        values = warp(unwarped, self._shape.tilt)
        with serial_blas:
            (process,) = process_odds(self._panel.cells[:, columns], self._soft, unwarped)
            given = Conditional(self._density, columns)
            chances = given.chances(values)[0].astype(float)
            (mean,), (spread,) = given.moments(values)
        intercept, *weights = self._shape.blend
        probability = expit(intercept + np.dot(weights, [log_odds(chances), process]))
        call = self._call(results, chances, mean[-1], notes)
        probability[columns] = call[results.measured]
        limits = [self._raw(mean + z * spread)[:-1] for z in (self._shape.lower, self._shape.upper)]
        extra = {
            "predicted": self._raw(mean)[:-1],
            "lower": np.minimum(*limits),
            "upper": np.maximum(*limits),
        }
        read = ~np.isnan(results.reading)
        for column in extra.values():
            column[results.columns[read]] = results.reading[read]
        novelty = self._log_unrelated(values[0]) - given.log_evidence(values)
        return Prediction(probability, call, given.weights(values)[0], novelty, extra, notes)

    def _call(
        self, results: Results, chances: np.ndarray, threshold: float, notes: list[str]
    ) -> np.ndarray:
        call, read = results.label.copy(), ~np.isnan(results.reading)
        unlabelled = read & np.isnan(call)
        assert self.screen.rule is not None
        if (known := known_threshold(self.screen, results.reading[read])) is not None:
            call[unlabelled] = self.screen.rule.passes(results.reading[unlabelled], known)
        elif unlabelled.any():
            call[unlabelled] = np.minimum(chances[results.columns[unlabelled]], 1)
            notes.append(estimate_note(self.screen, float(self._raw(np.array(threshold)))))
        return call

    def _raw(self, warped: np.ndarray) -> np.ndarray:
        cells = self._panel.cells
        return self._panel.back(unwarp(warped, self._shape.tilt, cells.min(), cells.max()))

    def _log_unrelated(self, values: np.ndarray) -> float:
        """The log density if a target's readings bore no relation to which compound gave them."""
        density = self._density
        levels = density.centred[:, :-1].mean(axis=1) + density.mean[:-1].mean()
        squares = np.mean((density.centred[:, :-1] + density.mean[:-1]) ** 2, axis=1)
        variances = np.maximum(squares - levels**2, 1e-9)
        distance = np.sum((values - levels[:, None]) ** 2, axis=1) / variances
        each = log_student(distance, len(values), 1, EVIDENCE_TAIL)
        each -= len(values) / 2 * np.log(variances)
        return float(np.logaddexp.reduce(each) - np.log(len(each)))

    @classmethod
    def _from_archive(cls, screen: Screen, archive: Archive) -> ReadingsPosterior:
        with serial_blas:
            return cls(screen, Panel.of(screen, Monitor()), archive.header["settings"])

    def _facts(self) -> dict[str, object]:
        scale = "linear" if self._panel.scale.floor is None else "logarithmic"
        return {"components": len(self.screen.targets), "scale": scale}
