"""A new target's results, checked against a screen."""

from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from boise_nb.data import words
from boise_nb.data.labels import positions
from boise_nb.data.scale import Scale
from boise_nb.data.screen import Screen
from boise_nb.errors import InputError


@dataclass(frozen=True, eq=False)
class Results:
    """For some compounds a label, a reading, both, or neither (the assay failed)."""

    columns: np.ndarray
    label: np.ndarray  # 1, 0 or NaN
    reading: np.ndarray

    @classmethod
    def parse(cls, screen: Screen, results: Any = None, readings: Any = None) -> "Results":
        """Check what a user gave.

        Words and booleans in ``results`` are labels. Its numbers are labels if all are 0 or 1,
        and raw readings otherwise. Numbers in ``readings`` are always readings.
        """
        label, reading = np.full((2, len(screen.compounds)), np.nan)
        columns, values, is_word = _entries(screen, results, "results")
        numbers = values[~is_word & ~np.isnan(values)]
        is_label = is_word | np.isin(numbers, (0, 1)).all()
        label[columns[is_label]] = values[is_label]
        reading[columns[~is_label]] = values[~is_label]
        more, values, is_word = _entries(screen, readings, "readings")
        if is_word.any():
            compound = screen.compounds[more[is_word][0]]
            raise InputError(f"The reading of compound {compound!r} must be a number.")
        if len(more) and not np.isnan(reading).all():
            raise InputError("With readings=, results holds only labels: 1, 0 or NaN.")
        reading[more] = values
        _check_readings(screen, reading)
        columns = pd.unique(np.concatenate([columns, more]))
        return cls(columns, label[columns], reading[columns])

    @property
    def measured(self) -> np.ndarray:
        """Which results did not fail."""
        return ~(np.isnan(self.label) & np.isnan(self.reading))


def _entries(screen: Screen, given: Any, where: str) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Columns, values, and which values were words."""
    if given is None:
        given = {}
    if isinstance(given, pd.DataFrame) and given.shape[1] == 1:
        given = given.iloc[:, 0]
    if not isinstance(given, Mapping | pd.Series):
        raise InputError(
            f"{where} must map compounds to results, as a dict or a Series, and cannot be a "
            f"{type(given).__name__}. For a file, use read_results."
        )
    columns = positions(screen.compounds, list(given.keys()), where)
    parsed = [_value(value, compound) for compound, value in given.items()]
    values, is_word = np.array(parsed, float).reshape(-1, 2).T
    return columns, values, is_word == 1


def _value(value: object, compound: object) -> tuple[float, bool]:
    if value is None or value is pd.NA:
        return np.nan, False
    if isinstance(value, bool | np.bool_):
        return float(value), True
    if isinstance(value, Real) and not np.isinf(float(value)):
        return float(value), False
    word = value.strip().lower() if isinstance(value, str) else None
    if word in words.ACTIVE | words.INACTIVE:
        return float(word in words.ACTIVE), True
    if word in words.MISSING | {""}:
        return np.nan, False
    raise InputError(
        f"The result of compound {str(compound)!r} is {value!r}. Give 1 or 'active', 0 or "
        "'inactive', NaN or 'failed', or a reading as a finite number."
    )


def _check_readings(screen: Screen, reading: np.ndarray) -> None:
    read = np.flatnonzero(~np.isnan(reading))
    if len(read) == 0:
        return
    if screen.values is None or screen.rule is None:
        column = read[np.isin(reading[read], (0, 1)).argmin()]
        raise InputError(
            f"The result of compound {screen.compounds[column]!r} is {reading[column]:g}, but "
            "this screen holds labels only. Give 1, 0 or NaN, or build the screen from readings."
        )
    scale, ends = Scale.of(screen), np.array([np.nanmin(screen.values), np.nanmax(screen.values)])
    low, high = np.sort(scale.forward(ends))
    distance = np.abs(scale.forward(reading[read]) - (low + high) / 2)
    far = (distance > high - low) | ((reading[read] < 0) & (scale.floor is not None))
    if far.any():
        column = read[far.argmax()]
        raise InputError(
            f"The reading of compound {screen.compounds[column]!r} is {reading[column]:g}, far "
            f"outside the screen's readings ({ends[0]:g} to {ends[1]:g}). Give readings in the "
            "screen's units, or labels as 1 and 0."
        )
