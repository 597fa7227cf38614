"""``diagnose``: did the chains converge, and does it matter for the decision?"""

from dataclasses import dataclass
from threading import Event

import numpy as np
import pandas as pd

from boise_nb._base.checks import whole_number
from boise_nb._base.html import card
from boise_nb._base.progress import Monitor, Progress
from boise_nb.design.select import expected_loss, select
from boise_nb.model.clusters import ClusterPosterior
from boise_nb.model.convergence import LEAST_ESS, MOST_R_HAT, convergence_table
from boise_nb.model.posterior import Posterior, require_posterior

_MOST_GIVEN_UP, _LEAST_OVERLAP = 0.03, 0.8
_REHEARSALS = 30
_ESS_DRAWS = 20  # the ESS of shorter chains means little


@dataclass(frozen=True, eq=False, repr=False)
class Diagnosis:
    """Two answers, kept apart. ``print`` it for the verdict.

    Attributes
    ----------
    table : DataFrame
        ``r_hat``, ``ess`` and ``passes`` of each quantity; for ``coclustering``, of the worst of
        30 uncertain pairs of targets.
    converged : bool or None
        Every R-hat is at most 1.05 and every ESS at least 100. None if there are no chains.
    decision : Series
        From two halves of the chains: the ``expected_hits`` of each half's informers, the
        ``hits_given_up`` by using the other half's, and the ``top_set_overlap`` and
        ``rank_correlation`` of their rankings of the known targets' results.
    stable : bool or None
        At most 3% of the hits are given up and the top sets overlap by 80%. None if unknown.
    verdict : str
        Both answers in words, and what to do next.
    """

    table: pd.DataFrame
    converged: bool | None
    decision: pd.Series
    stable: bool | None
    verdict: str

    def __str__(self) -> str:
        return self.verdict

    def __repr__(self) -> str:
        return f"<Diagnosis: converged {self.converged}, decision stable {self.stable}>"

    def _repr_html_(self) -> str:
        table = self.table if len(self.table) else None
        return card("Diagnosis", table=table, notes=self.verdict.splitlines())


def diagnose(
    posterior: Posterior,
    n_informers: int = 8,
    n_top: int | None = None,
    *,
    threads: int | None = None,
    progress: Progress = None,
    stop: Event | None = None,
) -> Diagnosis:
    """Say whether the chains converged, and whether that matters for the decision.

    Parameters
    ----------
    posterior : Posterior
    n_informers : int
        The size of the informer sets that the two halves of the chains choose.
    n_top, threads, progress, stop
        As in ``select``.

    Returns
    -------
    Diagnosis

    Examples
    --------
    >>> import boise_nb as bn
    >>> list(diagnose(bn.fit(bn.datasets.demo(), effort="quick")).table.index)
    ['n_clusters', 'log_posterior', 'largest_cluster', 'coclustering']
    """
    n = min(
        whole_number("n_informers", n_informers), len(require_posterior(posterior).screen.compounds)
    )
    if not isinstance(posterior, ClusterPosterior):
        verdict = (
            "Convergence does not apply to the readings model: it is computed in closed form, "
            "without chains.\nTo check it on your data, run studies.k_fold(screen, "
            "'boise-readings')."
        )
        table = pd.DataFrame(columns=["r_hat", "ess", "passes"])
        return Diagnosis(table, None, pd.Series(dtype=float), None, verdict)
    with Monitor(progress, stop) as monitor:
        monitor.update(0, "Checking convergence")
        table = convergence_table(posterior)
        decision = _decision(posterior, n, n_top, threads, monitor.part(0.3, 1))
    converged, stable = bool(table["passes"].all()), None
    if len(decision):
        cheap = decision["hits_given_up"] <= _MOST_GIVEN_UP * decision["expected_hits"]
        stable = bool(cheap and decision["top_set_overlap"] >= _LEAST_OVERLAP)
    lines = [
        _convergence_words(posterior, table),
        _decision_words(decision, stable, n),
        _advice(posterior, converged, stable),
    ]
    return Diagnosis(table, converged, decision, stable, "\n".join(lines))


def _decision(
    posterior: ClusterPosterior, n: int, n_top: int | None, threads: int | None, monitor: Monitor
) -> pd.Series:
    chains, draws, _ = posterior._draws.cluster.shape
    if chains * draws < 2:
        return pd.Series(dtype=float)
    everything, middle = slice(None), (chains if chains > 1 else draws) // 2
    halves = [
        posterior._part(*((cut, everything) if chains > 1 else (everything, cut)))
        for cut in (slice(middle), slice(middle, None))
    ]
    designs = [
        select(
            half,
            n,
            n_top,
            threads=threads,
            progress=monitor.part(k / 2, (k + 1) / 2).update,
            stop=monitor.stop,
        )
        for k, half in enumerate(halves)
    ]
    n_top, own = designs[0].n_top, np.mean([design.expected_loss.value for design in designs])
    crossed = [
        expected_loss(half, design.informers, n_top, threads=threads).value
        for half, design in zip(halves, designs[::-1], strict=True)
    ]
    columns = posterior.screen.compounds.get_indexer(designs[0].informers)
    overlap, correlation = _agreement(halves, columns, n_top)
    return pd.Series(
        {
            "expected_hits": n_top - own,
            "hits_given_up": np.mean(crossed) - own,
            "top_set_overlap": overlap,
            "rank_correlation": correlation,
        }
    )


def _agreement(halves: list[ClusterPosterior], columns: np.ndarray, n_top: int) -> np.ndarray:
    """How alike two halves rank, when known targets' results stand in for a new target's."""
    codes, scores = halves[0].screen.codes, []
    for row in codes[np.linspace(0, len(codes) - 1, min(len(codes), _REHEARSALS)).astype(int)]:
        read = columns[row[columns] >= 0]
        one, other = (
            pd.Series(half.mixture.update(read, row[read])[0] @ half.mixture.rate).round(12)
            for half in halves
        )
        shared = one.nlargest(n_top).index.intersection(other.nlargest(n_top).index)
        varied = one.nunique() > 1 and other.nunique() > 1
        scores.append((len(shared) / n_top, one.rank().corr(other.rank()) if varied else 1.0))
    return np.mean(scores, axis=0)


def _convergence_words(posterior: ClusterPosterior, table: pd.DataFrame) -> str:
    question, (chains, draws, _) = "Did the chains converge?", posterior._draws.cluster.shape
    if chains < 2 or draws < 4:
        return f"{question} Cannot tell: R-hat needs two chains of four draws."
    finite = table["r_hat"][np.isfinite(table["r_hat"])]
    figures = f"R-hat is up to {finite.max():.2f}" if len(finite) else "the chains never meet"
    if draws >= _ESS_DRAWS:
        figures += f" and ESS as low as {table['ess'].min():.0f}"
    if table["passes"].all():
        return f"{question} Yes: {figures}."
    undefined = table.index[table["r_hat"].isna()]
    failing = table.index[~table["passes"]].difference(undefined, sort=False)
    if len(failing) == 0:
        return (
            f"{question} Cannot tell: {', '.join(undefined)} never changed within a chain. The "
            "posterior may be certain of that, or the chains may be stuck."
        )
    words = (
        f"{question} No: {figures}. Not shown to have R-hat of at most {MOST_R_HAT} and ESS of "
        f"at least {LEAST_ESS}: {', '.join(table.index[~table['passes']])}."
    )
    if posterior.settings.get("effort") in ("quick", "standard"):
        words += " That is usual at this effort: short chains give an ensemble of modes."
    return words


def _decision_words(decision: pd.Series, stable: bool | None, n: int) -> str:
    question = "Does it matter for the decision?"
    if stable is None:
        return f"{question} Cannot tell from one draw."
    return (
        f"{question} {'No' if stable else 'Yes'}: with {n} informers chosen from half of the "
        f"draws, the other half gives up {max(0, decision['hits_given_up']):.2f} of "
        f"{decision['expected_hits']:.1f} expected hits, and their top sets overlap by "
        f"{decision['top_set_overlap']:.0%}."
    )


def _advice(posterior: ClusterPosterior, converged: bool, stable: bool | None) -> str:
    longer = posterior.settings.get("effort") == "thorough"
    remedy = "extend the chains" if longer else "fit with effort='thorough'"
    if not stable:
        return f"Next: run more chains, or {remedy}, before you order compounds."
    if converged:
        return "Next: choose informers. The clusters can be read as a posterior too."
    return f"Next: choose informers. To draw conclusions about the clusters, {remedy}."
