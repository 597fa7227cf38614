"""A screen's readings as a complete matrix, with each target's threshold as one more column."""

from dataclasses import dataclass

import numpy as np

from boise_nb._base.progress import Monitor
from boise_nb.data.scale import Scale
from boise_nb.data.screen import Screen

_FILL_ROUNDS = 10


@dataclass(frozen=True, eq=False)
class Panel:
    """Readings on their scale, in units that put the median at 0 and the usual threshold at 1."""

    cells: np.ndarray  # (targets, compounds + 1)
    scale: Scale
    origin: float
    unit: float

    @classmethod
    def of(cls, screen: Screen, monitor: Monitor) -> "Panel":
        """Rescale a screen's readings and fill its gaps."""
        assert screen.values is not None
        assert screen.rule is not None
        scale = Scale.of(screen)
        cells = scale.forward(
            np.column_stack([screen.values, screen.rule.thresholds(screen.values)])
        )
        readings, thresholds = cells[:, :-1], cells[:, -1]
        # A label without a reading (a blank that means inactive, or a censored value) stands in
        # as the most extreme reading on its side.
        unread = np.isnan(readings)
        readings[unread & (screen.codes == 0)] = min(np.nanmin(readings), np.nanmin(thresholds))
        readings[unread & (screen.codes == 1)] = max(np.nanmax(readings), np.nanmax(thresholds))
        origin = float(np.nanmedian(readings))
        unit = float(max(np.nanmedian(thresholds) - origin, np.nanstd(readings), 1e-12))
        return cls(_filled((cells - origin) / unit, monitor), scale, origin, unit)

    def forward(self, readings: np.ndarray) -> np.ndarray:
        """Raw readings in the panel's units."""
        return (self.scale.forward(readings) - self.origin) / self.unit

    def back(self, values: np.ndarray) -> np.ndarray:
        """Undo ``forward``."""
        return self.scale.back(values * self.unit + self.origin)


def warp(values: np.ndarray, tilt: float) -> np.ndarray:
    """Flatten the inactive side to the slope ``tilt``: differences there may be mostly noise."""
    if tilt == 1:
        return values
    return tilt * values + (1 - tilt) * np.logaddexp(0, 4 * values) / 4


def unwarp(values: np.ndarray, tilt: float, lowest: float, highest: float) -> np.ndarray:
    """Undo ``warp``, within a range."""
    grid = np.linspace(lowest, highest, 2001)
    return np.interp(values, warp(grid, tilt), grid)


def _filled(cells: np.ndarray, monitor: Monitor) -> np.ndarray:
    """Fill gaps by a low-rank fit, whose singular values are shrunk by their median."""
    gaps = np.isnan(cells)
    if not gaps.any():
        return cells
    centre = np.where(gaps, 0, cells).sum(axis=0) / np.maximum(1, (~gaps).sum(axis=0))
    wide = np.where(gaps, 0, cells - centre).astype(np.float32)
    holes = gaps
    if tall := len(cells) > cells.shape[1]:
        wide, holes = wide.T, gaps.T
    for done in range(_FILL_ROUNDS):
        monitor.update(done / _FILL_ROUNDS, "Filling gaps")
        squares, vectors = np.linalg.eigh(wide @ wide.T)
        singular = np.sqrt(np.maximum(squares, 1e-12))
        kept = np.maximum(0, 1 - np.median(singular) / singular)
        np.copyto(wide, (vectors * kept) @ vectors.T @ wide, where=holes)
    return np.where(gaps, centre + (wide.T if tall else wide), cells)
