"""``fit``: from a screen to a posterior."""

from __future__ import annotations

import warnings
from dataclasses import asdict, replace
from threading import Event
from typing import Any

import numpy as np

from boise_nb._base.checks import one_of, positive_number, require_memory, whole_number
from boise_nb._base.parallel import Pool, thread_pool
from boise_nb._base.progress import Monitor, Progress
from boise_nb.data.screen import Screen, require_screen
from boise_nb.errors import BoiseWarning, InputError
from boise_nb.model.chains import Chain, Draws, Sampler, start_chains
from boise_nb.model.clusters import ClusterPosterior, require_clusters
from boise_nb.model.efforts import Plan, plan_for, settling_plan
from boise_nb.model.partitions import leaders_of
from boise_nb.model.posterior import Posterior
from boise_nb.model.prior import BetaPrior, matching_m0
from boise_nb.model.readings.fit import fit_readings

_EM_ROUNDS = 12


def fit(
    screen: Screen,
    m0: float | str = "auto",
    alpha0: Any = None,
    beta0: Any = None,
    seed: int = 0,
    *,
    model: str = "labels",
    effort: str = "standard",
    chains: int | None = None,
    draws: int | None = None,
    thin: int | None = None,
    warmup: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
    stop: Event | None = None,
    partial: bool = True,
) -> Posterior:
    """Learn from the known targets what a new one may be like.

    Parameters
    ----------
    screen : Screen
    m0 : float or "auto"
        Mass of the Chinese-restaurant prior; larger gives more clusters. ``"auto"`` makes the
        prior and posterior mean numbers of clusters meet, which is the paper's rule.
    alpha0, beta0 : float, or one for each compound
        The Beta prior of a rate. The defaults are the hit rate and ``1 - alpha0``.
    seed : int
        The same seed gives the same draws, whatever the number of threads.
    model : {"labels", "readings"}
        The paper's model, or the one on quantitative readings. The latter has no chains and no
        prior to set.
    effort : {"standard", "quick", "thorough", "paper"}
        ``"standard"`` and ``"quick"`` pool many short chains: an ensemble of modes, good for
        decisions. ``"thorough"`` runs four tempered chains from dispersed starts to converge.
        ``"paper"`` is the paper's Gibbs sampler with 100 draws a chain, thinned by 50.
    chains, draws, thin, warmup : int, optional
        Override the effort's numbers. ``thin`` and ``warmup`` count iterations.
    threads : int, optional
        Default: ``BOISE_NB_THREADS``, else all cores.
    progress : bool or callable, optional
        A bar, none, or a function of (fraction done, stage). By default slow work shows a bar.
    stop : threading.Event, optional
        Set it from another thread to stop.
    partial : bool
        After Ctrl-C or ``stop``, return the draws made so far, with a warning. If false, or if
        there are none yet, raise ``KeyboardInterrupt`` or ``Stopped``.

    Returns
    -------
    Posterior

    Examples
    --------
    >>> import boise_nb as bn
    >>> fit(bn.datasets.demo(), m0=4, chains=2, draws=5).partitions.shape
    (10, 120)
    """
    plan = plan_for(effort, require_screen(screen).codes)
    seed = whole_number("seed", seed, 0)
    sizes = {"chains": chains, "draws": draws, "thin": thin, "warmup": warmup}
    automatic = isinstance(m0, str) and m0 == "auto"
    with Monitor(progress, stop) as monitor:
        if one_of("model", model, ("labels", "readings")) == "readings":
            given = {"m0": None if automatic else m0, "alpha0": alpha0, "beta0": beta0, **sizes}
            if names := [name for name, value in given.items() if value is not None]:
                raise InputError(f"The readings model has no {' or '.join(names)}. Leave it out.")
            return fit_readings(screen, seed, monitor)
        plan = _resized(plan, sizes, screen)
        mass = None if automatic else positive_number("m0 (if not 'auto')", m0)
        prior = BetaPrior.of(screen, alpha0, beta0)
        with thread_pool(threads, monitor) as pool:
            sampler = Sampler(screen.codes, prior, threads)
            if mass is None:
                mass = automatic_m0(sampler, seed, pool.part(0, 0.1))
            started = start_chains(plan, sampler.m, mass, [seed, 0])
            made = sampler.sample(started, mass, plan, pool.part(0.1, 1), partial)
    settings = {"m0": mass, "m0_auto": automatic, "effort": effort, "seed": seed, **asdict(plan)}
    return _finished(screen, made, prior, settings)


def extend(
    posterior: Posterior,
    draws: int | None = None,
    *,
    threads: int | None = None,
    progress: Progress = None,
    stop: Event | None = None,
) -> Posterior:
    """Run each chain on from its last draw, and return a posterior with old and new draws.

    Parameters
    ----------
    posterior : Posterior
        Made by ``fit``, in this process or an earlier one.
    draws : int, optional
        How many to add to each chain. By default the chains double in length.
    threads, progress, stop
        As in ``fit``.

    Examples
    --------
    >>> import boise_nb as bn
    >>> extend(fit(bn.datasets.demo(), chains=2, draws=5)).partitions.shape
    (20, 120)
    """
    old = require_clusters(posterior, "Extending")
    if old._draws.tally is None:
        raise InputError("These partitions were sampled elsewhere. Use fit to sample here.")
    settings, so_far = old.settings, old._draws.cluster.shape[1]
    plan = Plan(**{name: settings[name] for name in Plan.__dataclass_fields__})
    plan = replace(plan, start="continued")
    # Only temperature 1 is kept between runs, so a ladder has to warm up again.
    warmup = plan.warmup // 4 if len(plan.temperatures) > 1 else 0
    plan = _resized(
        plan, {"draws": so_far if draws is None else draws, "warmup": warmup}, old.screen
    )
    rngs = np.random.default_rng([settings["seed"], 0, so_far]).spawn(plan.chains)
    starts = map(leaders_of, old._draws.cluster[:, -1])
    chains = [Chain(plan, start, rng) for start, rng in zip(starts, rngs, strict=True)]
    with Monitor(progress, stop) as monitor, thread_pool(threads, monitor) as pool:
        more = Sampler(old.screen.codes, old._prior, threads).sample(
            chains, old.m0, plan, pool, True
        )
    settings = settings | {"draws": so_far + plan.draws}
    return _finished(old.screen, old._draws.followed_by(more), old._prior, settings)


def _resized(plan: Plan, sizes: dict[str, int | None], screen: Screen) -> Plan:
    changes: dict[str, Any] = {
        name: whole_number(name, size, 0 if name == "warmup" else 1)
        for name, size in sizes.items()
        if size is not None
    }
    plan = replace(plan, **changes)
    require_memory(
        f"A trace of {plan.chains:,} chains x {plan.draws:,} draws",
        plan.chains * plan.draws * (20.0 * len(screen.targets) + 300),
        "Ask for fewer draws.",
    )
    return plan


def _finished(screen: Screen, draws: Draws, prior: BetaPrior, settings: dict) -> ClusterPosterior:
    made, asked = draws.cluster.shape[1], settings["draws"]
    if made < asked:
        warnings.warn(f"Stopped after {made} of {asked} draws a chain.", BoiseWarning, stacklevel=3)
    settings = settings | {
        "draws": made,
        "interrupted": made < asked,
        "temperatures": list(settings["temperatures"]),
        "moves": [list(rung) for rung in settings["moves"]],
    }
    return ClusterPosterior(screen, draws, prior, settings)


def automatic_m0(sampler: Sampler, seed: int, pool: Pool) -> float:
    """Stochastic EM: sample, match m0 to the count of clusters, and repeat."""
    plan = settling_plan(sampler.codes)
    iterations = max(1, plan.chains // 8)
    m0 = matching_m0(np.sqrt(sampler.m), sampler.m)
    chains = start_chains(replace(plan, chains=max(2, plan.chains // 8)), sampler.m, m0, [seed, 1])
    counts = []
    for done in range(_EM_ROUNDS):
        pool.monitor.update(done / _EM_ROUNDS, "Choosing m0")
        sampler.advance_all(chains, m0, iterations, pool)
        counts.append(np.mean([chain.n_clusters for chain in chains]))
        m0 = matching_m0(counts[-1], sampler.m)
    return float(f"{matching_m0(np.mean(counts[_EM_ROUNDS // 2 :]), sampler.m):.3g}")
