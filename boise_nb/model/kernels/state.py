"""The counts behind a partition, and the probabilities that follow from them.

Only a target's active and missing cells are ever visited. A cluster of ``size`` targets keeps,
for each compound, how many are active and how many missing; the rest are inactive. Histograms of
those counts give the sums over all compounds in O(size) steps when all share one Beta prior.
"""

from typing import NamedTuple

import numpy as np

from boise_nb._base.jit import helper, inlined

SCRATCH = 3
"""Slots after the real clusters, in which proposals are built."""

NEVER = -1e300
"""The log weight of an option that is ruled out."""

ACTIVE, MISSING, EITHER = 0, 1, 2


class Cells(NamedTuple):
    """A screen and its Beta prior, as the kernels read them."""

    column: np.ndarray  # each target's active compounds, then its missing ones
    start: np.ndarray  # (targets, 3): where those two runs begin and end
    offset: np.ndarray  # (compounds,): a compound's place in the tables below
    log_a: np.ndarray  # log(alpha0 + count), at offset + count; 0 at count -1
    log_b: np.ndarray
    log_ab: np.ndarray
    sum_a: np.ndarray  # running sums of those: log rising factorials
    sum_b: np.ndarray
    sum_ab: np.ndarray
    log_size: np.ndarray  # log(size)
    log_gamma: np.ndarray  # log((size - 1)!)
    shared_prior: bool
    gaps: bool


class State(NamedTuple):
    """A workspace that holds one partition at a time. Clusters live in numbered slots."""

    label: np.ndarray  # (targets,): slot
    size: np.ndarray  # (slots,)
    active: np.ndarray  # (slots, compounds)
    missing: np.ndarray
    histogram: np.ndarray  # (slots, 3, targets + 1): compounds with each count
    blank: np.ndarray  # (slots, 2): see refresh
    top: np.ndarray  # (1,): slots from here on are empty
    weight: np.ndarray  # (slots,) scratch
    members: np.ndarray  # (targets,) scratch
    sides: np.ndarray  # (2, targets) scratch
    columns: np.ndarray  # (compounds,) scratch


def make_cells(codes: np.ndarray, alpha0: np.ndarray, beta0: np.ndarray) -> Cells:
    """Index a screen of 1, 0 and -1 (missing), with a Beta prior for each compound."""
    m = len(codes)
    runs = [np.flatnonzero(row == code).astype(np.uint32) for row in codes for code in (1, -1)]
    ends = np.cumsum([0, *map(len, runs)])
    priors, group = np.unique(alpha0 + 1j * beta0, return_inverse=True)
    logs = np.zeros((3, len(priors), m + 2))
    shapes = np.stack([priors.real, priors.imag, priors.real + priors.imag])
    logs[:, :, 1:] = np.log(shapes[:, :, None] + np.arange(m + 1))
    sums = np.zeros_like(logs)
    sums[:, :, 1:] = np.cumsum(logs, axis=2)[:, :, :-1]
    log_size = np.log(np.maximum(np.arange(m + 1), 1))
    log_a, log_b, log_ab = logs.reshape(3, -1)
    sum_a, sum_b, sum_ab = sums.reshape(3, -1)
    return Cells(
        np.concatenate(runs),
        np.column_stack([ends[:-1:2], ends[1::2], ends[2::2]]).astype(np.uint64),
        (group * (m + 2) + 1).astype(np.int64),
        log_a,
        log_b,
        log_ab,
        sum_a,
        sum_b,
        sum_ab,
        log_size,
        np.cumsum(log_size) - log_size,
        len(priors) == 1,
        bool((codes < 0).any()),
    )


def make_state(m: int, n: int) -> State:
    """An empty workspace. Pages of unused slots are never touched, so they cost no memory."""
    slots = m + 1 + SCRATCH
    histogram = np.zeros((slots, 3, m + 1), np.int32)
    histogram[:, :, 0] = n
    return State(
        np.full(m, -1, np.int64),
        np.zeros(slots, np.int64),
        np.zeros((slots, n), np.uint16),
        np.zeros((slots, n), np.uint16),
        histogram,
        np.zeros((slots, 2)),
        np.zeros(1, np.int64),
        np.zeros(slots),
        np.zeros(m, np.int64),
        np.zeros((2, m), np.int64),
        np.zeros(n, np.uint32),
    )


@inlined
def at(table: np.ndarray, index: int) -> float:
    """``table[index]`` without the test for a negative index."""
    return table[np.uint64(index)]


@inlined
def count(cells: Cells, state: State, target: int, slot: int, step: int) -> None:
    """Add a target's cells to a slot (``step`` 1), or take them out (-1)."""
    active, missing, histogram = state.active[slot], state.missing[slot], state.histogram[slot]
    for kind in range(2):
        counts = active if kind == ACTIVE else missing
        for cell in range(cells.start[target, kind], cells.start[target, kind + 1]):
            j = cells.column[cell]
            if cells.gaps:
                either = np.int64(active[j]) + np.int64(missing[j])
                histogram[EITHER, np.uint64(either)] -= 1
                histogram[EITHER, np.uint64(either + step)] += 1
            old = np.int64(counts[j])
            histogram[kind, np.uint64(old)] -= 1
            histogram[kind, np.uint64(old + step)] += 1
            counts[j] = old + step
    state.size[slot] += step


@inlined
def inactive_sum(
    cells: Cells, state: State, slot: int, size: int, of_b: np.ndarray, of_ab: np.ndarray
) -> float:
    """The sum over compounds of ``of_b[inactives] - of_ab[measured]``, were the slot this size."""
    total = 0.0
    if not cells.shared_prior:
        for j in range(len(cells.offset)):
            measured = cells.offset[j] + size - np.int64(state.missing[slot, j])
            total += at(of_b, measured - np.int64(state.active[slot, j])) - at(of_ab, measured)
    elif cells.gaps:
        for c in range(state.size[slot] + 1):
            total += state.histogram[slot, EITHER, c] * at(of_b, 1 + size - c)
            total -= state.histogram[slot, MISSING, c] * at(of_ab, 1 + size - c)
    else:
        for c in range(state.size[slot] + 1):
            total += state.histogram[slot, ACTIVE, c] * at(of_b, 1 + size - c)
        total -= len(cells.offset) * at(of_ab, 1 + size)
    return total


@inlined
def refresh(cells: Cells, state: State, slot: int, own: int) -> None:
    """Cache the log probability of an all-inactive target: a newcomer (``own`` 0) or a member."""
    size = state.size[slot] - own
    if size >= 0:
        state.blank[slot, own] = inactive_sum(cells, state, slot, size, cells.log_b, cells.log_ab)


@helper
def settle(cells: Cells, state: State, slot: int) -> None:
    """Bring a real slot's caches up to date after its members changed."""
    for own in range(2):
        refresh(cells, state, slot, own)
    state.top[0] = max(state.top[0], slot + 1)


@inlined
def log_predictive(cells: Cells, state: State, target: int, slot: int, own: int) -> float:
    """log p(target's cells | the slot's other members); ``own`` is 1 if it is counted there."""
    active, missing = state.active[slot], state.missing[slot]
    size = state.size[slot] - own
    total = state.blank[slot, own]
    if cells.shared_prior and not cells.gaps:
        for cell in range(cells.start[target, 0], cells.start[target, 1]):
            hits = np.int64(active[cells.column[cell]])
            total += at(cells.log_a, 1 + hits - own) - at(cells.log_b, 1 + size - hits)
        return total
    for cell in range(cells.start[target, 0], cells.start[target, 1]):
        j = cells.column[cell]
        base, hits = cells.offset[j], np.int64(active[j])
        total += at(cells.log_a, base + hits - own)
        total -= at(cells.log_b, base + size - np.int64(missing[j]) - hits)
    for cell in range(cells.start[target, 1], cells.start[target, 2]):
        j = cells.column[cell]
        measured = cells.offset[j] + size - np.int64(missing[j])
        total += at(cells.log_ab, measured) - at(cells.log_b, measured - np.int64(active[j]))
    return total


@helper
def log_marginal(cells: Cells, state: State, slot: int) -> float:
    """log p(all cells of the slot's members), with the rates integrated out."""
    total = inactive_sum(cells, state, slot, state.size[slot], cells.sum_b, cells.sum_ab)
    if cells.shared_prior:
        for c in range(1, state.size[slot] + 1):
            total += state.histogram[slot, ACTIVE, c] * at(cells.sum_a, 1 + c)
    else:
        for j in range(len(cells.offset)):
            total += at(cells.sum_a, cells.offset[j] + np.int64(state.active[slot, j]))
    return total


@helper
def log_factor(cells: Cells, state: State, slot: int, log_m0: float, power: float) -> float:
    """A cluster's factor in the posterior, with the likelihood raised to ``power``."""
    size = state.size[slot]
    if size == 0:
        return 0.0
    return log_m0 + cells.log_gamma[size] + power * log_marginal(cells, state, slot)


@inlined
def empty_slot(state: State) -> int:
    """The first slot without members."""
    slot = 0
    while state.size[slot] > 0:
        slot += 1
    return slot


@helper
def move(cells: Cells, state: State, target: int, slot: int) -> None:
    """Put a target in a slot (-1 for none). Both slots then need ``settle``."""
    old = state.label[target]
    if old != slot:
        if old >= 0:
            count(cells, state, target, old, np.int64(-1))
        if slot >= 0:
            count(cells, state, target, slot, np.int64(1))
        state.label[target] = slot


@helper
def draw_index(log_weight: np.ndarray, length: int, uniform: float) -> int:
    """Draw an index below ``length``. ``log_weight`` is overwritten with probabilities."""
    best = log_weight[0]
    for k in range(1, length):
        best = max(best, log_weight[k])
    total = 0.0
    for k in range(length):
        gap = log_weight[k] - best
        log_weight[k] = np.exp(gap) if gap > -37.0 else 0.0  # below the precision of the sum
        total += log_weight[k]
    chosen, left = 0, uniform * total
    for k in range(length):
        if left >= 0.0 and log_weight[k] > 0.0:
            chosen = k
        left -= log_weight[k]
        log_weight[k] /= total
    return chosen
