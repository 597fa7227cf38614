"""Summaries of a study's scores, and the paper's comparison of methods."""

from typing import Any

import numpy as np
import pandas as pd

from boise_nb._base.checks import listing, one_of
from boise_nb.errors import InputError

METRICS = ("nef10", "rocauc", "ef10", "f1", "mcc", "brier")
_KEYS = ["target", "method", "n_informers"]


def require_scores(scores: Any, metric: str = "nef10") -> pd.DataFrame:
    """Refuse anything but a study's table with this metric."""
    one_of("metric", metric, METRICS)
    if not isinstance(scores, pd.DataFrame) or not {*_KEYS, metric} <= set(scores.columns):
        raise InputError(f"Expected a study's table, with the columns {listing([*_KEYS, metric])}.")
    if scores.duplicated(_KEYS).any():
        raise InputError("The table has two rows for one target, method and number of informers.")
    return scores


def summarise(scores: pd.DataFrame) -> pd.DataFrame:
    """The mean and median NEF10 and ROCAUC of each size and method.

    Examples
    --------
    >>> import boise_nb as bn
    >>> int(summarise(bn.studies.stored("pkis1")).loc[(16, "boise"), "targets"])
    224
    """
    groups = require_scores(scores).groupby(["n_informers", "method"], sort=False)
    columns = {f"{m}_{how}": (m, how) for m in ("nef10", "rocauc") for how in ("mean", "median")}
    table = groups.agg(targets=("target", "size"), **columns)
    return table.sort_index(level=0, sort_remaining=False, kind="stable")


def compare(
    scores: pd.DataFrame, metric: str = "nef10", reference: str = "boise", level: float = 0.95
) -> pd.DataFrame:
    """Each method less the reference, with Tukey intervals from the model method + target.

    Parameters
    ----------
    scores : DataFrame
        From a study. Only targets that every method scored are used.
    metric : str
    reference : str
    level : float
        Of the intervals, which hold jointly for all pairs of the methods in ``scores``.

    Returns
    -------
    DataFrame
        For each ``n_informers`` and ``method``: the mean ``difference`` with its ``lower`` and
        ``upper`` limit, and the targets on which the reference ``wins``, ``ties`` and ``losses``.

    Examples
    --------
    >>> import boise_nb as bn
    >>> table = compare(bn.studies.stored("pkis1")).set_index(["n_informers", "method"])
    >>> bool(table.loc[(16, "BCw"), "upper"] < 0)
    True
    """
    from scipy.stats import studentized_range

    one_of("reference", reference, list(require_scores(scores, metric)["method"].unique()))
    if not 0 < level < 1:
        raise InputError(f"level must lie between 0 and 1, as in 0.95, not {level!r}.")
    rows = []
    for size, part in scores.dropna(subset=metric).groupby("n_informers"):
        wide = part.pivot(index="target", columns="method", values=metric)
        wide = wide[part["method"].unique()].dropna()
        targets, methods = wide.shape
        if targets < 2 or methods < 2 or reference not in wide:
            raise InputError(
                f"With {size} informers, a comparison needs {reference!r} and another method, "
                "both scored on at least two targets."
            )
        centred = wide - wide.mean()
        residuals = centred.sub(centred.mean(axis=1), axis=0).to_numpy()
        freedom = (targets - 1) * (methods - 1)
        error = np.sqrt(np.sum(residuals**2) / freedom / targets)
        half = studentized_range.ppf(level, methods, freedom) * error
        for method in wide.columns.drop(reference):
            gaps = (wide[method] - wide[reference]).to_numpy()
            better = np.sign(gaps.round(9)) * (-1 if metric == "brier" else 1)
            counts = (int(np.sum(better == sign)) for sign in (-1, 0, 1))
            rows.append(
                (size, method, gaps.mean(), gaps.mean() - half, gaps.mean() + half, *counts)
            )
    names = ["n_informers", "method", "difference", "lower", "upper", "wins", "ties", "losses"]
    table = pd.DataFrame(rows, columns=names)
    simulated = scores.attrs.get("simulated", False)
    table.attrs = {"metric": metric, "reference": reference, "level": level, "simulated": simulated}
    return table


def reliability(scores: pd.DataFrame) -> pd.DataFrame:
    """For bins of untested compounds, the mean ``predicted`` probability and the ``observed`` rate.

    Examples
    --------
    >>> import boise_nb as bn
    >>> list(reliability(bn.studies.stored("pkis1")).columns)
    ['method', 'n_informers', 'count', 'predicted', 'observed']
    """
    if not require_scores(scores).attrs.get("reliability"):
        raise InputError("These scores hold no probabilities. Run a study with a BOISE method.")
    names = ["method", "n_informers", "count", "predicted", "observed"]
    table = pd.DataFrame(scores.attrs["reliability"], columns=names)
    table = table.merge(scores[names[:2]].drop_duplicates())
    table.attrs = {"simulated": scores.attrs.get("simulated", False)}
    return table
