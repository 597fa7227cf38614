"""``rank``: the second stage of the decision."""

import warnings
from typing import Any

import numpy as np
import pandas as pd

from boise_nb.data.results import Results
from boise_nb.design.loss import Loss
from boise_nb.errors import NoveltyWarning
from boise_nb.model.posterior import Posterior, require_posterior

NOVELTY = 3.0
"""The Bayes factor for "unrelated to the known targets" above which ``rank`` warns."""

_SETTLED = 0.95  # a reading nearer than this to an estimated threshold is ranked by its chance
_RESEMBLING = 10


def rank(
    posterior: Posterior,
    results: Any = None,
    *,
    readings: Any = None,
    selectivity: float = 0.0,
) -> pd.DataFrame:
    """Rank all compounds for a new target, given its results on any of them.

    Parameters
    ----------
    posterior : Posterior
    results : mapping or Series
        For each tested compound 1 or "active", 0 or "inactive", or NaN for a failed assay. If
        any number is neither 0 nor 1, the numbers are raw readings in the screen's units.
    readings : mapping or Series, optional
        Raw readings, for when they could be mistaken for labels or ``results`` holds the labels.
    selectivity : float
        Order untested compounds by probability less this times their hit frequency.

    Returns
    -------
    DataFrame
        Indexed by compound, best first: measured actives, the rest, then measured inactives.
        ``rank`` counts from 1; ``probability`` is the chance of being active (under the label
        model, for a tested compound, in a repeat of the assay); ``result`` is 1, 0 or NaN. With
        readings there is also ``reading``, and the readings model adds ``predicted`` with a 90%
        interval, ``lower`` and ``upper``. ``.attrs`` holds ``notes`` on what was assumed, the
        known targets that the new one most ``resembles``, and the ``novelty`` Bayes factor.

    Warns
    -----
    NoveltyWarning
        If the new target resembles no known one.

    Examples
    --------
    >>> import boise_nb as bn
    >>> posterior = bn.fit(bn.datasets.demo(), effort="quick")
    >>> ranking = rank(posterior, {"SIM-007": 1, "SIM-001": 0})
    >>> ranking.index[0], ranking.index[-1], list(ranking.columns)
    ('SIM-007', 'SIM-001', ['rank', 'probability', 'result'])
    """
    known = Results.parse(require_posterior(posterior).screen, results, readings)
    return warn_if_novel(ranking_of(posterior, known, selectivity))


def warn_if_novel(ranking: pd.DataFrame) -> pd.DataFrame:
    """Pass a ranking on, warning the caller's caller if its target is novel."""
    if ranking.attrs["novel"]:
        warnings.warn(ranking.attrs["notes"][-1], NoveltyWarning, stacklevel=3)
    return ranking


def ranking_of(posterior: Posterior, results: Results, selectivity: float = 0.0) -> pd.DataFrame:
    """``rank`` for checked results, without the warning."""
    screen = posterior.screen
    prediction = posterior._predict(results)
    known = np.full((3, len(screen.compounds)), np.nan)
    known[:, results.columns] = prediction.call, results.label, results.reading
    call, label, reading = known
    probability = np.where(np.isnan(label) & ~np.isnan(call), call, prediction.probability)
    tier = (call >= _SETTLED).astype(int) - (call <= 1 - _SETTLED)
    merit = probability + Loss.of(screen, None, False, selectivity, 0).bonus
    order = np.lexsort((screen.compounds.to_numpy(str), -_rounded(merit), -tier))
    columns = {"probability": probability, "result": np.where(np.isnan(call), np.nan, call > 0.5)}
    if not np.isnan(reading).all():
        columns["reading"] = reading
    ranking = pd.DataFrame(columns | prediction.columns, screen.compounds).iloc[order]
    ranking.insert(0, "rank", np.arange(1, len(order) + 1))

    novelty = float(np.exp(min(prediction.log_novelty, 700)))
    notes = ["The screen is simulated."] * screen.simulated + prediction.notes
    if novelty > NOVELTY:
        notes.append(
            f"The new target resembles no known one: its results are {novelty:.3g} times as "
            "likely for an unrelated target. Expect this ranking to be little better than hit "
            "frequency, and test more compounds before relying on it."
        )
    nearest = np.argsort(-prediction.resemblance, kind="stable")[:_RESEMBLING]
    ranking.attrs = {
        "notes": notes,
        "resembles": {screen.targets[i]: float(prediction.resemblance[i]) for i in nearest},
        "novelty": novelty,
        "simulated": screen.simulated,
        "novel": novelty > NOVELTY,
    }
    return ranking


def _rounded(values: np.ndarray) -> np.ndarray:
    """To 40 bits, so that compounds that differ only by rounding error tie."""
    fraction, exponent = np.frexp(values)
    return np.ldexp(np.round(fraction * 2.0**40), exponent - 40)
