"""A study: folds, their checkpoint, and the table of their scores."""

import warnings
from contextlib import closing
from dataclasses import dataclass
from numbers import Integral
from threading import Event
from typing import Any

import numpy as np
import pandas as pd

from boise_nb._base.checks import listing, one_of, positive_number, whole_number
from boise_nb._base.files import PathLike
from boise_nb._base.progress import Monitor, Progress
from boise_nb._version import __version__
from boise_nb.data import datasets
from boise_nb.data.labels import label_index
from boise_nb.data.screen import Screen
from boise_nb.errors import InputError
from boise_nb.model.efforts import EFFORTS
from boise_nb.studies.checkpoint import Checkpoint, digest, screen_digest
from boise_nb.studies.fold import Protocol, Row, run_fold, scorable
from boise_nb.studies.methods import describe, resolve
from boise_nb.studies.running import as_finished

COLUMNS = ["target", "method", "n_informers", "nef10", "rocauc", "ef10", "f1", "mcc", "brier"]


@dataclass(frozen=True, eq=False)
class _Folds:
    """Everything that a worker needs to run any fold."""

    protocol: Protocol
    screen: Screen
    test: Screen | None
    held: list[list[str]]

    def __call__(self, fold: int) -> tuple[int, list[Row]]:
        if self.test is not None:
            return fold, run_fold(self.protocol, self.screen, self.test)
        held = self.held[fold]
        return fold, run_fold(self.protocol, self.screen.without(held), self.screen.subset(held))


def run_study(
    screen: Screen,
    held: list[list[str]],
    test: Screen | None,
    methods: Any,
    n_informers: Any,
    executor: Any,
    *,
    m0: float | str = "auto",
    n_top: int | None = None,
    effort: str = "standard",
    seed: int = 0,
    fingerprints: pd.DataFrame | None = None,
    checkpoint: PathLike | None = None,
    threads: int | None = None,
    progress: Progress = None,
    stop: Event | None = None,
) -> pd.DataFrame:
    """Hold out each list in ``held``, from ``screen`` or from a separate ``test`` screen."""
    named = resolve(methods)
    protocol = Protocol(
        named,
        _sizes(n_informers, screen),
        whole_number("seed", seed, 0),
        m0 if m0 == "auto" else positive_number("m0 (if not 'auto')", m0),
        one_of("effort", effort, EFFORTS),
        None if n_top is None else whole_number("n_top", n_top),
        _fingerprints(screen, fingerprints, needed=bool({"BCw", "BFw"} & set(named))),
    )
    settings = {
        "methods": [describe(*pair) for pair in named.items()],
        "n_informers": protocol.sizes,
        **{name: getattr(protocol, name) for name in ("seed", "m0", "effort", "n_top")},
    }
    scored = set(scorable(test or screen))
    folds = [fold for fold, targets in enumerate(held) if scored.intersection(targets)]
    if not folds:
        raise InputError(
            "No held-out target has both an active and an inactive, so none has a score."
        )
    store = None
    if checkpoint is not None:
        bits = None if protocol.fingerprints is None else protocol.fingerprints.to_numpy()
        data = digest(screen_digest(screen), test and screen_digest(test), bits)
        store = Checkpoint(checkpoint, {"data": data, "folds": digest(held), **settings})
    with Monitor(progress, stop) as monitor:
        rows = _gather(
            _Folds(protocol, screen, test, held), folds, store, executor, threads, monitor
        )
    scores = _table(rows)
    scores.attrs |= {
        "left_out": [target for targets in held for target in targets if target not in scored],
        "settings": settings | {"version": __version__},
        "simulated": screen.simulated,
    }
    return scores


def _gather(
    work: _Folds,
    folds: list[int],
    store: Checkpoint | None,
    executor: Any,
    threads: int | None,
    monitor: Monitor,
) -> list[Row]:
    done = {fold: rows for fold in folds if store and (rows := store.read(fold)) is not None}

    def report() -> None:
        monitor.update(len(done) / len(folds), f"Finished {len(done)} of {len(folds)} folds")

    report()
    left = [fold for fold in folds if fold not in done]
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="joblib")  # it warns of folds that a stop cancels
        with closing(as_finished(work, left, executor, threads, monitor)) as finished:
            for fold, rows in finished:
                done[fold] = rows
                if store:
                    store.write(fold, rows)
                report()
    return [row for fold in folds for row in done[fold]]


def _sizes(n_informers: Any, screen: Screen) -> list[int]:
    given = [n_informers] if isinstance(n_informers, Integral | float | str) else n_informers
    sizes = sorted({whole_number("n_informers", size) for size in given})
    if not sizes or sizes[-1] > len(screen.compounds):
        raise InputError(
            f"n_informers must hold sizes from 1 to {len(screen.compounds)}, the number of "
            f"compounds, not {n_informers!r}."
        )
    return sizes


def _fingerprints(screen: Screen, given: pd.DataFrame | None, needed: bool) -> pd.DataFrame | None:
    if given is None and needed and screen.name == "PKIS1":
        given = datasets.pkis1_fingerprints()
    if given is None:
        return None
    if not isinstance(given, pd.DataFrame) or not given.isin([0, 1]).all(axis=None):
        raise InputError(
            "fingerprints must be a DataFrame with a row of 0 and 1 for each compound."
        )
    given = given.set_axis(label_index(given.index, "compound"))
    if len(absent := screen.compounds.difference(given.index)):
        raise InputError(f"There is no fingerprint for {listing(absent)}.")
    return given.loc[screen.compounds].astype(bool)


def _table(rows: list[Row]) -> pd.DataFrame:
    scores = pd.DataFrame(rows, columns=COLUMNS).astype({"brier": float})
    scores["informers"] = [tuple(row["informers"]) for row in rows]
    bins: dict[tuple[str, int], Any] = {}
    for row in rows:
        if "bins" in row:
            key = row["method"], row["n_informers"]
            bins[key] = bins.get(key, 0) + np.array(row["bins"])
    scores.attrs["reliability"] = [
        [*key, int(count), round(chance / count, 5), round(active / count, 5)]
        for key, sums in bins.items()
        for count, chance, active in sums.T.tolist()
        if count
    ]
    return scores
