"""``tune``: empirical Bayes for the prior."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from threading import Event
from typing import Any

import numpy as np
import pandas as pd
from scipy.integrate import cumulative_trapezoid

from boise_nb._base.checks import positive_number, whole_number
from boise_nb._base.html import card
from boise_nb._base.parallel import Pool, thread_pool
from boise_nb._base.progress import Monitor, Progress
from boise_nb.data.screen import Screen, require_screen
from boise_nb.errors import BoiseWarning, InputError
from boise_nb.model.beta_fit import Intervals, likeliest_beta, mean_rule_intervals
from boise_nb.model.chains import Sampler, start_chains
from boise_nb.model.efforts import settling_plan
from boise_nb.model.fit import automatic_m0
from boise_nb.model.prior import BetaPrior, expected_clusters

_GRID = 2.0 ** np.arange(-1, 8)
_WARMUP, _DRAWS, _THIN = 40, 8, 3


@dataclass(frozen=True, eq=False, repr=False)
class Tuning:
    """A prior chosen from the data, with the evidence.

    Attributes
    ----------
    m0, alpha0, beta0 : float
    curve : DataFrame
        For each ``m0`` tried, the ``prior`` and ``posterior`` mean number of clusters, and the
        ``stderr`` of the latter between chains.
    met : bool
        Whether the two curves meet. If not, ``m0`` is the end of the range that the data favour.
    intervals : dict
        Approximate 95% intervals of what was estimated.
    notes : list of str
    simulated : bool
    """

    m0: float
    alpha0: float
    beta0: float
    curve: pd.DataFrame
    met: bool
    intervals: Intervals
    notes: list[str]
    simulated: bool

    @property
    def prior(self) -> dict[str, float]:
        """The three values, for ``fit(screen, **tuning.prior)``."""
        return {"m0": self.m0, "alpha0": self.alpha0, "beta0": self.beta0}

    def __repr__(self) -> str:
        values = ", ".join(f"{name} {value:.3g}" for name, value in self.prior.items())
        return f"<Tuning: {values}{'' if self.met else '; the curves do not meet'}>"

    def _repr_html_(self) -> str:
        facts = {
            name: f"{value:.3g}"
            + (
                " ({:.3g} to {:.3g})".format(*self.intervals[name])
                if name in self.intervals
                else ""
            )
            for name, value in self.prior.items()
        }
        title = "Empirical-Bayes prior" + " (simulated)" * self.simulated
        return card(title, facts, self.curve.set_index("m0"), self.notes)


def tune(
    screen: Screen,
    alpha0: float | None = None,
    beta0: float | None = None,
    seed: int = 0,
    *,
    marginal_likelihood: bool = False,
    grid: Any = None,
    on_point: Callable[[pd.DataFrame], None] | None = None,
    threads: int | None = None,
    progress: Progress = None,
    stop: Event | None = None,
) -> Tuning:
    """Find the m0 at which the prior and posterior mean numbers of clusters meet.

    That is the paper's rule, and it is where the marginal likelihood of m0 peaks.

    Parameters
    ----------
    screen : Screen
    alpha0, beta0 : float, optional
        Fix these. By default they are the paper's: the hit rate, and one less that.
    seed : int
    marginal_likelihood : bool
        Choose alpha0 and beta0 by marginal likelihood too.
    grid : list of float, optional
        The values of m0 to try, by default 0.5 to 128. Two more are added near the meeting point.
    on_point : callable, optional
        Called with the curve so far, after each point.
    threads, progress, stop
        As in ``fit``.

    Returns
    -------
    Tuning

    Examples
    --------
    >>> import boise_nb as bn
    >>> tuning = tune(bn.datasets.simulate(60, 80, m0=4).screen)
    >>> low, high = tuning.intervals["m0"]
    >>> tuning.met, low < tuning.m0 < high
    (True, True)
    """
    seed = whole_number("seed", seed, 0)
    for name, value in (("alpha0", alpha0), ("beta0", beta0)):
        if value is not None:
            positive_number(name, value)
    prior = BetaPrior.of(require_screen(screen), alpha0, beta0)
    masses = sorted(
        {
            positive_number("Each m0 of grid", m0)
            for m0 in np.ravel(_GRID if grid is None else grid).tolist()
        }
    )
    if len(masses) < 2 or len(screen.targets) < 2:
        raise InputError("Tuning needs at least two targets, and two values of m0 in grid.")
    intervals = mean_rule_intervals(screen.codes) if alpha0 is None and beta0 is None else {}
    with Monitor(progress, stop) as monitor, thread_pool(threads, monitor) as pool:
        sampler = Sampler(screen.codes, prior, threads)
        if marginal_likelihood:
            m0 = automatic_m0(sampler, seed, pool.part(0, 0.05))
            prior, intervals = likeliest_beta(sampler, prior, m0, seed, pool.part(0.05, 0.25))
            pool = pool.part(0.25, 1)
        curve = _curve(sampler, masses, seed, pool, on_point)
    m0, met, interval = _meeting(curve, sampler.m)
    notes = []
    if met:
        intervals = {"m0": interval, **intervals}
    else:
        side = "above" if m0 == curve["m0"].max() else "below"
        notes.append(
            f"The curves do not meet between m0 = {masses[0]:g} and {masses[-1]:g}: the data "
            f"favour a value {side} that range, so m0 is its end. Widen grid=, and check whether "
            "the targets form clusters at all."
        )
        warnings.warn(notes[0], BoiseWarning, stacklevel=2)
    alpha0, beta0 = float(prior.alpha0[0]), float(prior.beta0[0])
    return Tuning(m0, alpha0, beta0, curve, met, intervals, notes, screen.simulated)


def _curve(
    sampler: Sampler, masses: list[float], seed: int, pool: Pool, on_point: Callable | None
) -> pd.DataFrame:
    plan = settling_plan(sampler.codes)
    depth = plan.chains / 32  # a large screen gets fewer and shorter chains
    plan = replace(plan, chains=max(2, plan.chains // 4))
    points, left = list[tuple](), list(masses)
    while left:
        m0 = left.pop(0)
        pool.monitor.update(len(points) / (len(masses) + 2), f"Trying m0 = {m0:.3g}")
        chains = start_chains(plan, sampler.m, m0, [seed, 2, len(points)])
        sampler.advance_all(chains, m0, round(depth * _WARMUP), pool)
        counts = np.zeros(len(chains))
        for _ in range(draws := max(2, round(depth * _DRAWS))):
            sampler.advance_all(chains, m0, _THIN, pool)
            counts += np.array([chain.n_clusters for chain in chains]) / draws
        error = counts.std(ddof=1) / np.sqrt(len(counts))
        points.append((m0, expected_clusters(m0, sampler.m), counts.mean(), error))
        curve = pd.DataFrame(sorted(points), columns=["m0", "prior", "posterior", "stderr"])
        if on_point is not None:
            on_point(curve.copy())
        if len(points) == len(masses):
            near, met, _ = _meeting(curve, sampler.m)
            left = [x for x in (near / 1.15, near * 1.15) if met and masses[0] < x < masses[-1]]
    return curve


def _meeting(curve: pd.DataFrame, m: int) -> tuple[float, bool, tuple[float, float]]:
    """The likeliest m0, whether it is inside the range, and its likelihood interval.

    The slope of the log marginal likelihood in log m0 is the posterior less the prior mean count.
    """
    known = np.log(curve["m0"].to_numpy())
    fine = np.linspace(known[0], known[-1], 600)
    prior = [expected_clusters(float(m0), m) for m0 in np.exp(fine)]
    slope = np.interp(fine, known, curve["posterior"]) - prior
    likelihood = cumulative_trapezoid(slope, fine, initial=0)
    best = int(likelihood.argmax())
    low, high = np.exp(fine[likelihood > likelihood[best] - 1.92][[0, -1]]).tolist()
    if best in (0, len(fine) - 1):
        return float(curve["m0"].iloc[-1 if best else 0]), False, (low, high)
    return float(f"{np.exp(fine[best]):.3g}"), True, (low, high)
