"""Ways to hold targets out: one at a time, in k folds, or as a fixed test set."""

from typing import Any

import numpy as np
import pandas as pd

from boise_nb._base.checks import listing, whole_number
from boise_nb.data.labels import positions
from boise_nb.data.screen import Screen, require_screen
from boise_nb.errors import InputError
from boise_nb.studies.study import run_study


def _labels(screen: Screen, targets: Any) -> list[str]:
    if len(require_screen(screen).targets) < 2:
        raise InputError("A study needs at least two targets: one to learn from, one to hold out.")
    if targets is None:
        return list(screen.targets)
    return list(screen.targets[positions(screen.targets, targets, "targets")])


def leave_one_out(
    screen: Screen,
    methods: Any = ("boise",),
    n_informers: Any = (8, 16),
    targets: Any = None,
    executor: Any = None,
    **options: Any,
) -> pd.DataFrame:
    """Let each target in turn play the new one, and score the rankings.

    Parameters
    ----------
    screen : Screen
    methods : list of str or Method
        Names in ``METHODS``, or your own functions.
    n_informers : int or list of int
    targets : list of labels, optional
        Hold out only these. Each is still predicted from all the others.
    executor : dask.distributed.Client or concurrent.futures.Executor, optional
        Where the folds run. Default: this machine's cores.
    **options
        ``m0``, ``effort``, ``seed``, ``threads``, ``progress`` and ``stop`` as in ``fit``, and
        ``n_top`` as in ``select``. ``fingerprints`` (a row of bits for each compound) gives BCw
        and BFw their similarity; PKIS1 brings its own. ``checkpoint`` is a folder that keeps each
        finished fold, so that the same call resumes a killed run.

    Returns
    -------
    DataFrame
        ``target``, ``method``, ``n_informers``, ``nef10``, ``rocauc``, ``ef10``, the best ``f1``
        and ``mcc``, the ``brier`` score of the untested compounds, and the ``informers``. A target
        without an active has no row, and is listed in ``.attrs["left_out"]``.

    Examples
    --------
    >>> import boise_nb as bn
    >>> screen = bn.datasets.demo()
    >>> leave_one_out(screen, ["boise", "BFw"], 4, screen.targets[:1])["method"].tolist()
    ['boise', 'BFw']
    """
    held = [[target] for target in _labels(screen, targets)]
    return run_study(screen, held, None, methods, n_informers, executor, **options)


def k_fold(
    screen: Screen,
    methods: Any = ("boise",),
    n_informers: Any = (8, 16),
    k: int = 10,
    executor: Any = None,
    **options: Any,
) -> pd.DataFrame:
    """Like ``leave_one_out``, but hold out a random k-th of the targets at a time.

    Examples
    --------
    >>> import boise_nb as bn
    >>> len(k_fold(bn.datasets.demo(), "BFw", 4, k=2, threads=1))
    120
    """
    targets = np.array(_labels(screen, None), dtype=object)
    if whole_number("k", k, 2) > len(targets):
        raise InputError(f"Cannot cut {len(targets)} targets into k = {k} folds.")
    rng = np.random.default_rng(whole_number("seed", options.get("seed", 0), 0))
    fold = rng.permutation(len(targets)) % k
    held = [list(targets[fold == number]) for number in range(k)]
    return run_study(screen, held, None, methods, n_informers, executor, **options)


def fixed_test(
    screen: Screen,
    test: Any,
    methods: Any = ("boise",),
    n_informers: Any = (8, 16),
    executor: Any = None,
    **options: Any,
) -> pd.DataFrame:
    """Like ``leave_one_out``, but train once and score a fixed test set.

    ``test`` is a list of the screen's targets to hold out together, or a Screen of other targets
    on the same compounds.

    Examples
    --------
    >>> import boise_nb as bn
    >>> len(fixed_test(bn.datasets.demo(), bn.datasets.demo_new_targets(), "BFw", 4))
    5
    """
    if not isinstance(test, Screen):
        held = _labels(screen, test)
        return run_study(screen, [held], None, methods, n_informers, executor, **options)
    if len(both := test.targets.intersection(require_screen(screen).targets)):
        raise InputError(f"{listing(both)} is in both screens. Hold it out with screen.without.")
    if len(absent := screen.compounds.difference(test.compounds)):
        raise InputError(f"The test screen lacks {listing(absent)}. Add them as gaps.")
    test = test.subset(compounds=screen.compounds)
    return run_study(screen, [list(test.targets)], test, methods, n_informers, executor, **options)
