"""What each candidate would add to the payoff, after each pattern of earlier results.

With v the component weights after a pattern, row c of ``rate' diag(v) payoff`` holds the
unnormalised payoffs after "c is active", and the rest of ``v' payoff`` those after "inactive".
"""

from typing import NamedTuple

import numpy as np

from boise_nb._base.jit import kernel, vectorised

_BINS = 64  # half-octaves of weight, to find the lightest components without a sort


class Tables(NamedTuple):
    """A step's arrays. ``place`` is a compound's column of ``payoff``, or -1 if it has none."""

    weight: np.ndarray  # (components,)
    payoff: np.ndarray  # (components, columns), float32 like the rest
    informer_rate: np.ndarray  # (informers, components), float64
    informer_after: np.ndarray  # (informers, 2, components): payoff after the own result
    informer_place: np.ndarray
    candidate: np.ndarray  # (components, 3 x candidates): rate, then payoff x chance of 0 and of 1
    candidate_place: np.ndarray


@vectorised
def _weigh(prior: np.ndarray, rates: np.ndarray, results: np.ndarray, out: np.ndarray) -> None:
    """The normalised component weights after one pattern."""
    total = 1.0
    for k in range(len(out)):
        out[k] = prior[k]
    for informer in range(len(results)):
        rate, scale = rates[informer], 1.0 / total
        offset, slope = (0.0, scale) if results[informer] else (scale, -scale)
        total = 0.0
        for k in range(len(out)):
            out[k] *= offset + slope * rate[k]
            total += out[k]
    for k in range(len(out)):
        out[k] /= total


@kernel
def chance_active(
    prior: np.ndarray, rates: np.ndarray, patterns: np.ndarray, out: np.ndarray
) -> None:
    """The chance that the last row of ``rates`` is active, after each pattern of the others."""
    weight, last = np.empty(len(prior)), rates[len(rates) - 1]
    for row in range(len(patterns)):
        _weigh(prior, rates, patterns[row], weight)
        total = 0.0
        for k in range(len(weight)):
            total += weight[k] * last[k]
        out[row] = total


@vectorised
def _heavy(weight: np.ndarray, neglect: float, mass: np.ndarray, kept: np.ndarray) -> int:
    """List all components but the lightest, which together weigh at most ``neglect``."""
    bits = weight.view(np.uint64)
    for level in range(_BINS):
        mass[level] = 0.0
    for k in range(len(weight)):  # the exponent and the first bit of the fraction give the bin
        kept[k] = min(_BINS - 1, max(0, 2046 - np.int64(bits[k] >> np.uint64(51))))
        mass[np.uint64(kept[k])] += weight[k]
    lightest, dropped = _BINS - 1, mass[_BINS - 1]
    while lightest > 0 and dropped <= neglect:
        lightest -= 1
        dropped += mass[lightest]
    count = 0
    for k in range(len(weight)):
        level = kept[k]
        kept[count] = k
        count += level <= lightest
    return count


@vectorised
def _top_sum(
    values: np.ndarray, k: int, guess: float, ceiling: float, tolerance: float
) -> tuple[float, float]:
    """The sum of the k largest values in [0, ceiling], and a threshold between them and the rest.

    The sum is the minimum over t of k t + sum max(value - t, 0). A bracket on t narrows until
    that is within ``tolerance`` of its minimum.
    """
    low, high, above_low, above_high = 0.0, ceiling, len(values), 0
    t, stride, cut = min(guess, ceiling), 1.12, np.float32(0.0)
    for _ in range(60):
        cut, above = np.float32(t), np.int32(0)
        for j in range(len(values)):
            above = np.int32(above + np.int32(values[j] > cut))
        if above > k:
            low, above_low = t, above
        else:
            high, above_high = t, above
        if abs(above - k) * (high - low) <= tolerance:
            break
        if low == 0.0:
            t, stride = t / stride, stride * stride
        elif high == ceiling and t * stride < ceiling:
            t, stride = t * stride, stride * stride
        else:
            share = (above_low - k) / (above_low - above_high)
            t = low + (high - low) * min(0.8, max(0.2, share))
        stride = min(stride, 16.0)
    excess = np.float32(0.0)
    for j in range(len(values)):
        excess += max(values[j] - cut, np.float32(0.0))
    return k * float(cut) + excess, float(cut)


@vectorised
def _gather(
    tables: Tables,
    results: np.ndarray,
    weight: np.ndarray,
    kept: np.ndarray,
    payoff: np.ndarray,
    joint: np.ndarray,
    mean: np.ndarray,
    own: np.ndarray,
) -> None:
    """Copy out the heavy components, and sum their payoffs and the candidates' own terms."""
    for j in range(len(mean)):
        mean[j] = 0.0
    for c in range(len(own)):
        own[c] = 0.0
    for row in range(len(kept)):
        k = kept[row]
        share, source, copy = np.float32(weight[k]), tables.payoff[k], payoff[row]
        for j in range(len(copy)):
            copy[j] = source[j]
        for informer in range(len(results)):
            if tables.informer_place[informer] >= 0:
                after = tables.informer_after[informer, np.int64(results[informer]), k]
                copy[tables.informer_place[informer]] = after
        for j in range(len(copy)):
            mean[j] += share * copy[j]
        terms, scaled = tables.candidate[k], joint[row]
        for c in range(len(scaled)):
            scaled[c] = share * terms[c]
        for c in range(len(own)):
            own[c] += share * terms[c]


@kernel
def pattern_gains(
    tables: Tables,
    patterns: np.ndarray,
    n_top: int,
    ceiling: float,
    neglect: float,
    tolerance: float,
    gains: np.ndarray,
) -> None:
    """Fill ``gains`` (patterns, candidates). No payoff exceeds ``ceiling``."""
    n_components, n = tables.payoff.shape
    n_candidates = len(tables.candidate_place)
    weight, mass = np.empty(n_components), np.empty(_BINS)
    kept = np.empty(n_components, np.int64)
    payoff = np.empty((n_components, n), np.float32)
    joint = np.empty((n_components, n_candidates), np.float32)
    product = np.empty((n_candidates, n), np.float32)
    mean, rest = np.empty(n, np.float32), np.empty(n, np.float32)
    own = np.empty(3 * n_candidates, np.float32)
    for row in range(len(patterns)):
        _weigh(tables.weight, tables.informer_rate, patterns[row], weight)
        count = _heavy(weight, neglect, mass, kept)
        for k in range(n_components):  # float32 slows down badly near underflow
            weight[k] = max(weight[k], 1e-20)
        _gather(tables, patterns[row], weight, kept[:count], payoff, joint, mean, own)
        np.dot(joint[:count].T, payoff[:count], product)
        before, cut = _top_sum(mean, n_top, 0.1 * ceiling, ceiling, tolerance)
        for c in range(n_candidates):
            active, chance = product[c], float(own[c])
            for j in range(n):
                rest[j] = mean[j] - active[j]
            place = tables.candidate_place[c]
            if place >= 0:
                rest[place] = own[n_candidates + c]
                active[place] = own[2 * n_candidates + c]
            hit, _ = _top_sum(active, n_top, chance * cut, chance * ceiling, tolerance)
            miss, _ = _top_sum(rest, n_top, (1 - chance) * cut, (1 - chance) * ceiling, tolerance)
            gains[row, c] = hit + miss - before
