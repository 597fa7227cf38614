"""Labelling a new target's raw readings when its own threshold cannot be known."""

import numpy as np
from scipy.special import ndtr

from boise_nb.data.results import Results
from boise_nb.data.scale import Scale
from boise_nb.data.screen import Screen
from boise_nb.errors import InputError

_NEARLY_ALL = 0.9  # with this share of the compounds read, the rule is applied as it stands


def known_threshold(screen: Screen, readings: np.ndarray) -> float | None:
    """The new target's threshold, if the rule fixes it or nearly every compound was read."""
    assert screen.rule is not None
    if screen.rule.kind == "fixed" or len(readings) >= _NEARLY_ALL * len(screen.compounds):
        threshold = float(screen.rule.thresholds(readings[None])[0])
        return None if np.isnan(threshold) else threshold
    return None


def estimate_threshold(
    screen: Screen, columns: np.ndarray, readings: np.ndarray
) -> tuple[float, float]:
    """A new target's threshold and its error, by ridge regression on the known targets."""
    from sklearn.linear_model import RidgeCV

    assert screen.rule is not None
    assert screen.values is not None
    thresholds = screen.rule.thresholds(screen.values)
    usable = ~np.isnan(thresholds)
    if usable.sum() < 3:
        raise InputError(
            f"The rule '{screen.rule}' gives each target its own threshold, and {usable.sum()} "
            "known targets are too few to estimate it. Give the results as active or inactive."
        )
    scale = Scale.of(screen)
    known = scale.forward(screen.values[np.ix_(usable, columns)])
    seen = ~np.isnan(known)
    centre = np.where(seen, known, 0).sum(axis=0) / np.maximum(1, seen.sum(axis=0))
    features = np.where(seen, known - centre, 0)
    penalties = (np.sum(features**2) / len(columns) + 1e-12) * np.logspace(-3, 2, 11)
    ridge = RidgeCV(penalties).fit(features, thresholds[usable])
    estimate = ridge.predict((scale.forward(readings) - centre)[None])[0]
    inside = np.clip(estimate, thresholds[usable].min(), thresholds[usable].max())
    return float(inside), float(np.sqrt(max(-ridge.best_score_, 1e-24)))


def estimate_note(screen: Screen, threshold: float) -> str:
    """Tell the user that a threshold was estimated."""
    return (
        f"The threshold of the new target under the rule '{screen.rule}' was estimated from the "
        f"known targets as {threshold:.3g}."
    )


def call_results(screen: Screen, results: Results) -> tuple[np.ndarray, list[str]]:
    """The chance that each result means "active" (NaN if it failed), and what was assumed."""
    call, read = results.label.copy(), ~np.isnan(results.reading)
    unlabelled = read & np.isnan(call)
    if not unlabelled.any():
        return call, []
    assert screen.rule is not None
    values = results.reading[unlabelled]
    threshold = known_threshold(screen, results.reading[read])
    if threshold is not None:
        call[unlabelled] = screen.rule.passes(values, threshold)
        return call, [f"Readings were labelled by the rule '{screen.rule}'."]
    threshold, error = estimate_threshold(screen, results.columns[read], results.reading[read])
    call[unlabelled] = ndtr(screen.rule.sign * (values - threshold) / error)
    return call, [estimate_note(screen, threshold)]
