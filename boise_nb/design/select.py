"""``select`` and ``expected_loss``: the first stage of the decision."""

from threading import Event
from typing import Any

import numpy as np
import pandas as pd

from boise_nb._base.checks import listing, one_of, whole_number
from boise_nb._base.parallel import Pool, thread_pool
from boise_nb._base.progress import Monitor, Progress
from boise_nb.data.labels import positions
from boise_nb.data.results import Results
from boise_nb.design.greedy import Search, Standing
from boise_nb.design.loss import Estimate, Loss
from boise_nb.design.objective import SAMPLES, LabelObjective, Objective
from boise_nb.design.result import Design
from boise_nb.design.simulation import ReadingsObjective
from boise_nb.errors import InputError
from boise_nb.model.clusters import ClusterPosterior, require_clusters
from boise_nb.model.posterior import Posterior, require_posterior
from boise_nb.model.readings.posterior import ReadingsPosterior

_ALTERNATIVES = 10
_SHORTLISTS = {"labels": (1_000, 256), "readings": (16, 16)}  # above so many candidates, so many


def select(
    posterior: Posterior,
    n: int,
    n_top: int | None = None,
    criterion: str = "pel",
    keep: Any = (),
    candidates: Any = None,
    given: Any = None,
    seed: int = 0,
    *,
    new_hits: bool = False,
    selectivity: float = 0.0,
    exchange: bool = False,
    shortlist: int | None = None,
    samples: int = SAMPLES,
    prune: bool = True,
    threads: int | None = None,
    progress: Progress = None,
    stop: Event | None = None,
) -> Design:
    """Choose the compounds to test first on a new target.

    Parameters
    ----------
    posterior : Posterior
    n : int
        The number of informers (the paper's n_A), counting ``keep`` but not ``given``.
    n_top : int, optional
        The size of the top set that will be followed up (n_T). Default: a tenth of the compounds.
    criterion : {"pel", "entropy"}
        Minimise the expected number of inactives in the top set (PEL1), or the expected entropy
        of the new target's cluster.
    keep : list of labels
        Informers to start from.
    candidates : list of labels, optional
        The compounds that may be added. All compounds may still enter the top set.
    given : mapping or Series, optional
        Results already known, as in ``rank``. These compounds are not chosen again.
    seed : int
    new_hits : bool
        Leave tested compounds out of the top set, so that only new hits count.
    selectivity : float
        Each compound in the top set also costs this times its hit frequency on known targets.
    exchange : bool
        After the greedy search, replace each informer if that lowers the reported loss.
    shortlist : int, optional
        At each step, score only this many candidates, the most informative ones. By default 256
        if there are over 1,000 candidates, and 16 under the readings model.
    samples : int
        Patterns of results to use where there are too many to enumerate.
    prune : bool
        Use the shortcuts of docs/method.md. They affect the search, never the reported losses.
    threads, progress, stop
        As in ``fit``.

    Returns
    -------
    Design

    Examples
    --------
    >>> import boise_nb as bn
    >>> design = select(bn.fit(bn.datasets.demo(), effort="quick"), 4)
    >>> len(design.informers), design.steps["expected_loss"].is_monotonic_decreasing
    (4, True)
    """
    screen, n = require_posterior(posterior).screen, whole_number("n", n)
    if one_of("criterion", criterion, ("pel", "entropy")) == "entropy":
        require_clusters(posterior, "The entropy criterion")
    known = _given(posterior, given)
    kept = _untested(posterior, keep, known, "keep")
    free = _free_candidates(posterior, candidates, known, kept, n)
    loss = Loss.of(screen, n_top, new_hits, selectivity, n + int(known.measured.sum()))
    if shortlist is None:
        many, few = _SHORTLISTS[posterior.model]
        shortlist = few if prune and len(free) > many else len(free) + n
    shortlist = whole_number("shortlist", shortlist)
    with Monitor(progress, stop) as monitor, thread_pool(threads, monitor) as pool:
        objective = _objective(posterior, loss, known, samples, seed, prune, pool)
        search = Search(objective, free, criterion, shortlist)
        middle = 0.3 if exchange else 0.9
        informers, standings = search.greedy(kept, n, monitor.part(0, middle))
        notes = []
        if exchange:
            greedy = informers
            informers = search.exchange(greedy, len(kept), monitor.part(middle, 0.9))
            notes.append(f"The exchange pass replaced {len({*greedy} - {*informers})} informers.")
        monitor.update(0.9, "Computing the expected loss")
        losses, errors = objective.path(informers)
    if criterion == "pel" and shortlist < len(free):
        what = "entropy" if posterior.model == "labels" else "variance"
        notes.append(
            f"Each step scored a shortlist: the {shortlist:,} of {len(free):,} candidates that "
            f"reduce {what} most."
        )
    steps = pd.DataFrame(
        {
            "compound": list(screen.compounds[informers]),
            "expected_loss": losses[1:],
            "stderr": errors[1:],
            "expected_hits": loss.n_top - losses[1:],
        },
        pd.RangeIndex(1, n + 1, name="step"),
    )
    settings = {"seed": int(seed), "new_hits": loss.new_hits, "selectivity": loss.selectivity}
    settings |= {"exchange": bool(exchange), "samples": int(samples), "prune": bool(prune)}
    return Design(
        steps,
        float(losses[0]),
        _alternatives(screen.compounds, standings, len(kept)),
        loss.n_top,
        criterion,
        settings,
        objective.notes + notes,
        screen.simulated,
    )


def expected_loss(
    posterior: Posterior,
    informers: Any,
    n_top: int | None = None,
    *,
    given: Any = None,
    seed: int = 0,
    new_hits: bool = False,
    selectivity: float = 0.0,
    samples: int = SAMPLES,
    threads: int | None = None,
) -> Estimate:
    """The expected number of inactives in the top set, after testing these informers (PEL1).

    With no informers and some results ``given``, this is the paper's PEL2. The label model sums
    over all patterns of results for up to 12 informers, or ``log2(samples)`` if that is more.

    Parameters
    ----------
    posterior : Posterior
    informers : list of labels
    n_top, given, seed, new_hits, selectivity, samples, threads
        As in ``select``.

    Returns
    -------
    Estimate
        ``.value``, and ``.stderr``, which is 0 where the value is exact.

    Examples
    --------
    >>> import boise_nb as bn
    >>> posterior = bn.fit(bn.datasets.demo(), effort="quick")
    >>> two = expected_loss(posterior, ["SIM-001", "SIM-002"])
    >>> two.stderr, two.value <= expected_loss(posterior, []).value
    (0.0, True)
    """
    known = _given(require_posterior(posterior), given)
    columns = _untested(posterior, informers, known, "informers")
    tested = len(columns) + int(known.measured.sum())
    loss = Loss.of(posterior.screen, n_top, new_hits, selectivity, tested)
    with thread_pool(threads) as pool:
        losses, errors = _objective(posterior, loss, known, samples, seed, True, pool).path(columns)
    return Estimate(float(losses[-1]), float(errors[-1]))


def _given(posterior: Posterior, given: Any) -> Results:
    return given if isinstance(given, Results) else Results.parse(posterior.screen, given)


def _objective(
    posterior: Posterior,
    loss: Loss,
    given: Results,
    samples: int,
    seed: int,
    prune: bool,
    pool: Pool,
) -> Objective:
    samples, seed = whole_number("samples", samples, 16), whole_number("seed", seed, 0)
    if isinstance(posterior, ReadingsPosterior):
        return ReadingsObjective(posterior, loss, given, samples, seed, prune, pool)
    assert isinstance(posterior, ClusterPosterior)
    return LabelObjective(posterior, loss, given, samples, seed, prune, pool)


def _untested(posterior: Posterior, labels: Any, known: Results, where: str) -> list[int]:
    compounds = posterior.screen.compounds
    labels = labels.informers if isinstance(labels, Design) else labels
    columns = positions(compounds, () if labels is None else labels, where)
    if len(twice := np.intersect1d(columns, known.columns[known.measured])):
        raise InputError(
            f"{listing(compounds[twice])} is in both {where} and given. A compound with a result "
            f"is not tested again: take it out of {where}."
        )
    return list(columns.tolist())


def _free_candidates(
    posterior: Posterior, candidates: Any, known: Results, kept: list[int], n: int
) -> np.ndarray:
    """The columns that may be added, in label order, so that column order breaks no tie."""
    compounds = posterior.screen.compounds
    allowed = np.arange(len(compounds))
    if candidates is not None:
        allowed = positions(compounds, candidates, "candidates")
    free = np.setdiff1d(allowed, [*known.columns, *kept])
    if len(kept) > n:
        raise InputError(f"keep holds {len(kept)} compounds, more than n = {n}, which counts them.")
    if len(kept) + len(free) < n:
        raise InputError(
            f"Cannot choose {n} informers from {len(kept) + len(free)} available compounds. "
            "Ask for fewer."
        )
    return np.asarray(free[compounds[free].argsort()])


def _alternatives(compounds: pd.Index, standings: list[Standing], kept: int) -> pd.DataFrame:
    rows = [
        (step, compounds[column], float(gain))
        for step, (columns, gains) in enumerate(standings, start=kept + 1)
        for column, gain in zip(columns[:_ALTERNATIVES], gains, strict=False)
    ]
    return pd.DataFrame(rows, columns=["step", "compound", "gain"])
