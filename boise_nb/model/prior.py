"""The prior: a Chinese restaurant over partitions, and a Beta for each cluster's rates."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from boise_nb._base.checks import listing, positive_number, whole_number
from boise_nb.data.labels import positions
from boise_nb.data.screen import Screen
from boise_nb.errors import InputError


@dataclass(frozen=True, eq=False)
class BetaPrior:
    """``alpha0`` and ``beta0`` of each compound."""

    alpha0: np.ndarray
    beta0: np.ndarray

    @classmethod
    def of(cls, screen: Screen, alpha0: Any = None, beta0: Any = None) -> "BetaPrior":
        """Check what was given, and fill in the rest by the paper's rule."""
        require_contrast(screen, by_rule=alpha0 is None)
        alpha = _per_compound("alpha0", screen.hit_rate if alpha0 is None else alpha0, screen)
        if beta0 is None and (alpha >= 1).any():
            raise InputError(
                f"beta0 defaults to 1 - alpha0, which is not positive for alpha0 = "
                f"{alpha.max():g}. Give beta0 too."
            )
        return cls(alpha, 1 - alpha if beta0 is None else _per_compound("beta0", beta0, screen))


def require_contrast(screen: Screen, by_rule: bool = True) -> None:
    """Refuse a screen without actives, and one without inactives if its rate sets the prior."""
    if screen.n_actives == 0:
        raise InputError(
            "The screen has no actives, so there is nothing to learn from it. "
            "Check the direction and threshold of the activity rule."
        )
    if by_rule and screen.hit_rate == 1:
        raise InputError(
            "Every measured cell of the screen is active. Check the activity rule, and whether "
            "blanks mean inactive (read_screen(..., blank='inactive'))."
        )


def _per_compound(name: str, given: Any, screen: Screen) -> np.ndarray:
    n = len(screen.compounds)
    if isinstance(given, Mapping | pd.Series):
        series = pd.Series(given)
        values = np.full(n, np.nan, dtype=object)
        found = positions(screen.compounds, series.index, name)
        if len(found) < n:
            raise InputError(f"{name} has no value for {listing(screen.compounds.delete(found))}.")
        values[found] = series.to_numpy()
    elif np.ndim(given) == 0:
        return np.full(n, positive_number(name, given))
    else:
        values = np.asarray(given)
    if values.shape != (n,):
        raise InputError(
            f"{name} must be one number or one for each of the {n} compounds, but it has the "
            f"shape {values.shape}."
        )
    pairs = zip(screen.compounds, values.tolist(), strict=True)
    return np.array([positive_number(f"{name} of compound {c!r}", value) for c, value in pairs])


def expected_clusters(m0: float, n_targets: int) -> float:
    """The prior mean of the number of clusters.

    Parameters
    ----------
    m0 : float
    n_targets : int

    Examples
    --------
    >>> round(expected_clusters(15, 224))
    42
    """
    m0 = positive_number("m0", m0)
    return float(np.sum(m0 / (m0 + np.arange(whole_number("n_targets", n_targets)))))


def cluster_count_prior(m0: float, n_targets: int) -> pd.Series:
    """The exact prior probability of each number of clusters.

    Target i opens a cluster with chance m0 / (m0 + i) whatever came before, so the count is a
    sum of independent coins.

    Parameters
    ----------
    m0 : float
    n_targets : int

    Examples
    --------
    >>> cluster_count_prior(1, 3).round(3).tolist()
    [0.333, 0.5, 0.167]
    """
    m0 = positive_number("m0", m0)
    chance = np.ones(1)
    for seated in range(1, whole_number("n_targets", n_targets)):
        chance = np.convolve(chance, np.array([seated, m0]) / (m0 + seated))
    return pd.Series(chance, pd.RangeIndex(1, n_targets + 1, name="n_clusters"), name="prior")


def matching_m0(n_clusters: float, n_targets: int) -> float:
    """The m0 whose prior mean count is ``n_clusters``, kept off the ends 1 and ``n_targets``."""
    from scipy.optimize import brentq

    if n_targets == 1:
        return 1.0
    count = float(np.clip(n_clusters, 1.25, n_targets - 0.25))
    root = brentq(lambda x: expected_clusters(float(np.exp(x)), n_targets) - count, -10, 30)
    return float(np.exp(root))
