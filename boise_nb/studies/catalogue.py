"""The paper's three studies by name, and the stored scores of this package's runs of them."""

import json
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime
from importlib.resources import files
from pathlib import Path
from typing import Any

import pandas as pd

from boise_nb._base.checks import one_of
from boise_nb._base.files import PathLike, atomic_write
from boise_nb._base.parallel import thread_count
from boise_nb.data import datasets
from boise_nb.data.export import to_csv
from boise_nb.data.screen import Screen
from boise_nb.studies.designs import fixed_test, leave_one_out

_BEYOND = (
    "boise-readings",
    "boise-blind",
    "boise-readings-blind",
    "boise-2-rounds",
    "boise-4-rounds",
)


@dataclass(frozen=True)
class Recipe:
    """One named study. ``rivals`` are the methods that the paper sets against BOISE in it."""

    data: Callable[[], Screen]
    rivals: tuple[str, ...]
    others: tuple[str, ...]
    n_informers: tuple[int, ...]
    m0: float
    test: Callable[[Screen], Any] | None = None  # a fixed test set; else leave one out


def _complete_targets(screen: Screen) -> list[str]:
    return list(screen.targets[(screen.codes >= 0).all(axis=1)])


_EXTRAS = ("boise-entropy", "random", "RS-unscaled", *_BEYOND)
STUDIES = {
    "pkis1": Recipe(datasets.pkis1, ("AS", "RS", "CS", "BFw", "BCw"), _EXTRAS, (8, 16), 15),
    "gdsc-complete": Recipe(datasets.gdsc_complete, ("AS", "RS", "BFw"), _EXTRAS, (8, 16), 3),
    "gdsc-gaps": Recipe(
        datasets.gdsc, ("AS", "RS", "BFw"), _EXTRAS[:4], (8,), 3, _complete_targets
    ),
    "new-targets": Recipe(
        datasets.pkis1, (), _BEYOND[:3], (8, 16), 15, lambda _: datasets.pkis1_new_targets()
    ),
}


def _known(name: str) -> str:
    return one_of("The study", name.replace("_", "-") if isinstance(name, str) else name, STUDIES)


def run(name: str, methods: Any = None, targets: Any = None, **options: Any) -> pd.DataFrame:
    """Run a named study with the settings of its stored scores.

    Parameters
    ----------
    name : {"pkis1", "gdsc-complete", "gdsc-gaps", "new-targets"}
    methods : list, optional
        Default: all the methods of the stored run.
    targets : list of labels, optional
        Score only these.
    **options
        As in ``leave_one_out``, such as ``checkpoint`` and ``executor``.
    """
    recipe = STUDIES[_known(name)]
    screen, started = recipe.data(), time.perf_counter()
    methods = ("boise", *recipe.rivals, *recipe.others) if methods is None else methods
    options = {"n_informers": recipe.n_informers, "m0": recipe.m0, **options}
    if recipe.test is None:
        scores = leave_one_out(screen, methods, targets=targets, **options)
    else:
        scores = fixed_test(screen, recipe.test(screen), methods, **options)
        if targets is not None:
            scores = scores[scores["target"].isin(targets)].reset_index(drop=True)
    scores.attrs["run"] = {
        "study": _known(name),
        "date": datetime.now(UTC).date().isoformat(),
        "seconds": round(time.perf_counter() - started),
        "cores": thread_count(options.get("threads")),
    }
    return scores


def write_scores(scores: pd.DataFrame, path: PathLike | None = None) -> str:
    """Scores as CSV text. With a path, write that, and their ``attrs`` beside it as JSON."""
    flat = scores.assign(informers=[json.dumps(list(row)) for row in scores["informers"]])
    text = to_csv(flat.round(6), path)
    if path is not None:
        with atomic_write(f"{path}.json") as temporary:
            temporary.write_text(json.dumps(scores.attrs) + "\n", encoding="ascii")
    return text


def stored(name: str) -> pd.DataFrame:
    """The scores of this package's own full run of a named study. It needs no network.

    ``.attrs`` holds the ``settings`` with seed and version, and the ``run``'s date and duration.

    Examples
    --------
    >>> stored("pkis1")["target"].nunique()
    224
    """
    path = Path(str(files("boise_nb.studies") / "results" / f"{_known(name)}.csv"))
    scores = pd.read_csv(f"{path}.gz", dtype={"target": str}, encoding="utf-8-sig")
    scores["informers"] = [tuple(json.loads(text)) for text in scores["informers"]]
    scores.attrs = json.loads(Path(f"{path}.json").read_bytes())
    return scores
