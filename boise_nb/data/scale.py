"""The scale on which readings are modelled: logarithmic for potencies, else as given."""

from dataclasses import dataclass

import numpy as np

from boise_nb.data.screen import Screen


@dataclass(frozen=True)
class Scale:
    """A monotone map from readings to numbers of which the high ones are active."""

    sign: float
    floor: float | None  # on a log scale, the smallest positive reading; else None

    @classmethod
    def of(cls, screen: Screen) -> "Scale":
        """Take logarithms of concentrations: positive, low is active, and skewed over decades."""
        assert screen.values is not None
        assert screen.rule is not None
        sample = screen.values.ravel()[:: 1 + screen.values.size // 1_000_000]
        sample = sample[~np.isnan(sample)]
        positive = sample[sample > 0]
        if screen.rule.high or len(positive) < max(2, 0.99 * len(sample)) or sample.min() < 0:
            return cls(screen.rule.sign, None)
        low, high = np.quantile(positive, [0.01, 0.99])
        # Percent remaining also spans decades, but stops near 100 and is not skewed to the right.
        percentages = 50 <= high <= 200 and np.median(positive) > high / 4
        logarithmic = high > 100 * low and not percentages
        return cls(screen.rule.sign, float(positive.min()) if logarithmic else None)

    def forward(self, readings: np.ndarray) -> np.ndarray:
        """Readings on this scale."""
        if self.floor is None:
            return self.sign * readings
        return self.sign * np.log10(np.where(readings <= 0, self.floor, readings))

    def back(self, values: np.ndarray) -> np.ndarray:
        """Undo ``forward``."""
        return self.sign * values if self.floor is None else 10 ** (self.sign * values)
