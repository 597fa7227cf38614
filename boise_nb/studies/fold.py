"""One fold of a study: train on some targets, then play each held-out one."""

import zlib
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from boise_nb._base.parallel import serial_blas
from boise_nb.data.screen import Screen
from boise_nb.errors import InputError
from boise_nb.studies.interface import Assay, Method, Training
from boise_nb.studies.metrics import all_metrics, place_informers

_BINS = np.array([0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9])

Row = dict[str, Any]


@dataclass(frozen=True, eq=False)
class Protocol:
    """What every fold of a study does."""

    methods: dict[str, Method]
    sizes: list[int]
    seed: int
    m0: float | str
    effort: str
    n_top: int | None
    fingerprints: pd.DataFrame | None


def scorable(screen: Screen) -> pd.Index:
    """The targets with both an active and an inactive."""
    return screen.targets[(screen.codes == 1).any(axis=1) & (screen.codes == 0).any(axis=1)]


def run_fold(protocol: Protocol, known: Screen, held: Screen) -> list[Row]:
    """A row for each held-out target, method and size. It runs on one core."""
    import sklearn.cluster  # noqa: F401  (loads OpenMP, so that the limit below finds it)

    # The seed depends on who is held out, so a fold gives the same rows in any study.
    seed = zlib.crc32("\n".join([str(protocol.seed), *held.targets]).encode())
    training = Training(
        known,
        max(protocol.sizes),
        seed,
        protocol.m0,
        protocol.effort,
        protocol.n_top,
        protocol.fingerprints,
    )
    activity, readings = held.activity, held.readings
    rows = []
    with serial_blas, threadpool_limits(1, "openmp"):
        for target in scorable(held):
            truth = activity.loc[target], None if readings is None else readings.loc[target]
            for name, method in protocol.methods.items():
                for n in protocol.sizes:
                    row = {"target": target, "method": name, "n_informers": n}
                    rows.append(row | _play(name, method, training, n, *truth))
    return rows


def _play(
    name: str,
    method: Method,
    training: Training,
    n: int,
    labels: pd.Series,
    readings: pd.Series | None,
) -> Row:
    blind = getattr(method, "blind", False)
    if blind and readings is None:
        raise InputError(f"The method {name!r} needs readings, and the screen holds labels only.")
    assay = Assay(labels * np.nan if blind else labels, readings, n)
    scores = _checked(name, method(training, n, assay), labels.index)
    placed = scores if blind else place_informers(scores, labels[assay.tested])
    row: Row = {**all_metrics(placed, labels), "brier": None, "informers": assay.tested}
    untested = labels.drop(assay.tested).dropna()
    if getattr(method, "probabilities", False) and len(untested):
        chance, active = scores[untested.index].to_numpy(), untested.to_numpy()
        place = np.digitize(chance, _BINS)
        row["brier"] = float(np.mean((chance - active) ** 2))
        row["bins"] = [
            np.bincount(place, w, len(_BINS) + 1).tolist() for w in (None, chance, active)
        ]
    return row


def _checked(name: str, scores: Any, compounds: pd.Index) -> pd.Series:
    if not isinstance(scores, pd.Series) and np.shape(scores) == compounds.shape:
        scores = pd.Series(scores, compounds)
    if not isinstance(scores, pd.Series) or scores.reindex(compounds).isna().any():
        raise InputError(
            f"The method {name!r} must return a Series with a score for every compound."
        )
    return scores.reindex(compounds)
