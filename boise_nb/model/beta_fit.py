"""Estimates of alpha0 and beta0, with their uncertainty."""

from dataclasses import replace

import numpy as np
from scipy.optimize import minimize
from scipy.special import betaln, digamma, polygamma

from boise_nb._base.parallel import Pool
from boise_nb.model.chains import Sampler, start_chains
from boise_nb.model.efforts import settling_plan
from boise_nb.model.partitions import count_cells, pool_clusters, renumber
from boise_nb.model.prior import BetaPrior, matching_m0

Intervals = dict[str, tuple[float, float]]

_ROUNDS = 16


def mean_rule_intervals(codes: np.ndarray) -> Intervals:
    """95% intervals for the hit rate and one less it. Compounds are independent replicates."""
    actives, measured = (codes == 1).sum(axis=0), (codes >= 0).sum(axis=0)
    if len(actives) < 2:
        return {}
    rate = actives.sum() / measured.sum()
    half = (
        1.96 * np.std(actives - rate * measured, ddof=1) / np.sqrt(len(actives)) / measured.mean()
    )
    low, high = float(max(0, rate - half)), float(min(1, rate + half))
    return {"alpha0": (low, high), "beta0": (1 - high, 1 - low)}


def likeliest_beta(
    sampler: Sampler, prior: BetaPrior, m0: float, seed: int, pool: Pool
) -> tuple[BetaPrior, Intervals]:
    """Maximise the marginal likelihood by stochastic EM, and leave the sampler at the result."""
    plan = settling_plan(sampler.codes)
    chains = start_chains(replace(plan, chains=max(2, plan.chains // 8)), sampler.m, m0, [seed, 3])
    logs, history = np.log([prior.alpha0[0], prior.beta0[0]]), []

    def adopt(logs: np.ndarray) -> BetaPrior:
        found = BetaPrior(*(np.full(sampler.n, value) for value in np.exp(logs)))
        sampler.set_prior(found)
        return found

    for done in range(_ROUNDS):
        pool.monitor.update(done / _ROUNDS, "Choosing alpha0 and beta0")
        sampler.advance_all(chains, m0, max(1, plan.chains // 4), pool)
        fits = [_given_partition(chain.leaders[0], sampler.codes, logs) for chain in chains]
        history += fits if done >= _ROUNDS // 2 else []
        logs = np.mean([estimate for estimate, _ in fits], axis=0)
        m0 = matching_m0(np.mean([chain.n_clusters for chain in chains]), sampler.m)
        adopt(logs)
    estimates, variances = np.array(history).transpose(1, 0, 2)
    logs = estimates.mean(axis=0)
    half = np.minimum(1.96 * np.sqrt(variances.mean(axis=0) + estimates.var(axis=0)), 20)
    ends = np.exp([logs - half, logs + half]).T.tolist()
    return adopt(logs), {"alpha0": tuple(ends[0]), "beta0": tuple(ends[1])}


def _given_partition(
    leaders: np.ndarray, codes: np.ndarray, start: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The likeliest log alpha0 and log beta0 for one partition, and their variances."""
    actives, inactives = count_cells(pool_clusters(renumber(leaders[None])).members, codes)
    pairs, repeats = np.unique(actives + 1j * inactives, return_counts=True)
    counts = np.array([pairs.real, pairs.imag], float)

    def summed(function: np.ufunc, shapes: np.ndarray) -> tuple[np.ndarray, float]:
        own = (function(shapes[:, None] + counts) - function(shapes)[:, None]) @ repeats
        return own, (function(shapes.sum() + counts.sum(axis=0)) - function(shapes.sum())) @ repeats

    def loss(logs: np.ndarray) -> tuple[float, np.ndarray]:
        shapes = np.exp(logs)
        own, both = summed(digamma, shapes)
        value = (betaln(*(shapes[:, None] + counts)) - betaln(*shapes)) @ repeats
        return -value, -shapes * (own - both)

    best = minimize(loss, start, jac=True, method="L-BFGS-B", bounds=[(-9, 7)] * 2).x
    own, both = summed(lambda x: polygamma(1, x), shapes := np.exp(best))  # type: ignore[arg-type]
    information = (both - np.diag(own)) * np.outer(shapes, shapes)
    return best, np.abs(np.diag(np.linalg.pinv(information)))
