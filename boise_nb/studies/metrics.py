"""Scores of a ranking against the true labels.

Each function takes ``scores`` (higher is better) and ``labels`` (1, 0, or NaN for a gap, which is
left out). Ties count by their expected share, so the order of the compounds never matters. The
result is NaN unless there is an active and an inactive.
"""

from typing import Any

import numpy as np
import pandas as pd

from boise_nb._base.checks import listing, positive_number
from boise_nb.errors import InputError


def _cuts(scores: Any, labels: Any) -> tuple[np.ndarray, np.ndarray] | None:
    """The compounds taken and the actives found, at each cut between distinct scores."""
    if isinstance(scores, pd.Series) and isinstance(labels, pd.Series):
        if len(absent := labels.dropna().index.difference(scores.index)):
            raise InputError(f"There is no score for {listing(absent)}.")
        scores = scores.reindex(labels.index)
    scores, labels = np.asarray(scores, float), np.asarray(labels, float)
    if scores.ndim != 1 or scores.shape != labels.shape:
        raise InputError(f"Got {scores.size} scores for {labels.size} labels. Give one for each.")
    scores, labels = scores[~np.isnan(labels)], labels[~np.isnan(labels)]
    if np.isnan(scores).any() or not np.isin(labels, (0, 1)).all():
        raise InputError("Scores must be numbers, and labels 1, 0 or NaN.")
    if not 0 < labels.sum() < len(labels):
        return None
    tie = np.unique(-scores, return_inverse=True)[1]
    taken, found = np.bincount(tie).cumsum(), np.bincount(tie, labels).cumsum()
    return np.append(0.0, taken), np.append(0.0, found)


def _enrichment(scores: Any, labels: Any, fraction: float) -> tuple[float, float]:
    """The enrichment factor, and the best possible."""
    if positive_number("fraction", fraction) >= 1:
        raise InputError(f"fraction must be below 1, as in 0.1 for 10%, not {fraction!r}.")
    if (cuts := _cuts(scores, labels)) is None:
        return np.nan, np.nan
    taken, found = cuts
    k = max(1, int(fraction * taken[-1] + 1e-9))
    by_chance = k * found[-1] / taken[-1]
    return float(np.interp(k, taken, found) / by_chance), float(min(k, found[-1]) / by_chance)


def enrichment_factor(scores: Any, labels: Any, fraction: float = 0.1) -> float:
    """The hit rate in the top ``fraction``, over the hit rate of all.

    Examples
    --------
    >>> enrichment_factor([4, 3, 2, 1], [1, 0, 0, 0], fraction=0.5)
    2.0
    """
    return _enrichment(scores, labels, fraction)[0]


def nef(scores: Any, labels: Any, fraction: float = 0.1) -> float:
    """Normalised enrichment: 0.5 by chance and 1 at best. NEF10 by default.

    Examples
    --------
    >>> nef([4, 3, 2, 1], [1, 0, 0, 0], fraction=0.25), nef([1, 1, 1, 1], [1, 0, 0, 0], 0.25)
    (1.0, 0.5)
    """
    achieved, best = _enrichment(scores, labels, fraction)
    return (1 + (achieved - 1) / (best - 1)) / 2


def roc_curve(scores: Any, labels: Any) -> pd.DataFrame:
    """The false and true positive rates at each cut; empty if there is no score.

    Examples
    --------
    >>> roc_curve([3, 2, 1], [1, 0, 0])["true_positive_rate"].tolist()
    [0.0, 1.0, 1.0, 1.0]
    """
    taken, found = _cuts(scores, labels) or np.zeros((2, 0))
    false, true = (count / count[-1:] for count in (taken - found, found))
    return pd.DataFrame({"false_positive_rate": false, "true_positive_rate": true})


def rocauc(scores: Any, labels: Any) -> float:
    """The chance that an active outranks an inactive.

    Examples
    --------
    >>> rocauc([4, 3, 2, 1], [1, 0, 1, 0])
    0.75
    """
    false, true = roc_curve(scores, labels).to_numpy().T
    return float(np.trapezoid(true, false)) if len(true) else np.nan


def best_f1(scores: Any, labels: Any) -> float:
    """The highest F1 score over all cuts.

    Examples
    --------
    >>> best_f1([4, 3, 2, 1], [1, 0, 1, 0])
    0.8
    """
    if (cuts := _cuts(scores, labels)) is None:
        return np.nan
    taken, found = cuts
    return float(np.max(2 * found / (taken + found[-1])))


def best_mcc(scores: Any, labels: Any) -> float:
    """The highest Matthews correlation over all cuts.

    Examples
    --------
    >>> best_mcc([4, 3, 2, 1], [1, 1, 0, 0])
    1.0
    """
    if (cuts := _cuts(scores, labels)) is None:
        return np.nan
    taken, found = cuts
    n, hits = taken[-1], found[-1]
    spread = np.sqrt(taken * (n - taken) * hits * (n - hits))
    return float(np.max((n * found - taken * hits) / np.maximum(spread, 1)))


def place_informers(scores: pd.Series, results: pd.Series) -> pd.Series:
    """Scores with the informers found active first and those found inactive last."""
    shift = (2 * results.reindex(scores.index) - 1).fillna(0)
    return scores.rank() + len(scores) * shift


def score_ranking(ranking: pd.DataFrame, labels: pd.Series) -> pd.Series:
    """All metrics of a ranking made by ``rank``.

    Parameters
    ----------
    ranking : DataFrame
    labels : Series
        The target's true labels, by compound.

    Examples
    --------
    >>> import boise_nb as bn
    >>> ranking = bn.rank(bn.fit(bn.datasets.demo(), effort="quick"))
    >>> list(score_ranking(ranking, bn.datasets.demo_new_targets().activity.iloc[0]).index)
    ['nef10', 'rocauc', 'ef10', 'f1', 'mcc']
    """
    return pd.Series(all_metrics(ranking_scores(ranking), labels))


def ranking_scores(ranking: pd.DataFrame) -> pd.Series:
    """Scores in the order of a ranking, with neighbours of equal probability tied."""
    step = ~np.isclose(ranking["probability"], ranking["probability"].shift(), 1e-12, 0)
    return pd.Series(-np.cumsum(step | ranking["result"].fillna(-1).diff().ne(0)), ranking.index)


def all_metrics(scores: Any, labels: Any) -> dict[str, float]:
    """Every metric that a study reports."""
    metrics = nef, rocauc, enrichment_factor, best_f1, best_mcc
    names = "nef10", "rocauc", "ef10", "f1", "mcc"
    return {name: metric(scores, labels) for name, metric in zip(names, metrics, strict=True)}
