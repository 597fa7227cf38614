"""Gibbs updates that move a tight sub-group of a cluster as one block."""

import numpy as np

from boise_nb._base.jit import helper, inlined
from boise_nb.model.kernels.state import (
    NEVER,
    Cells,
    State,
    at,
    draw_index,
    empty_slot,
    inactive_sum,
    move,
    settle,
)


@inlined
def _log_joining(cells: Cells, state: State, block: int, n_columns: int, slot: int) -> float:
    """log p(the block's cells | the slot's members): as if all inactive, then corrected."""
    size = state.size[slot] + state.size[block]
    total = inactive_sum(cells, state, slot, size, cells.sum_b, cells.sum_ab)
    total -= inactive_sum(cells, state, slot, state.size[slot], cells.sum_b, cells.sum_ab)
    for position in range(n_columns):
        j = state.columns[position]
        base, hits = cells.offset[j], np.int64(state.active[slot, j])
        measured, gaps = base + size, 0
        if cells.gaps:
            measured -= np.int64(state.missing[slot, j])
            gaps = np.int64(state.missing[block, j])
            total += at(cells.sum_ab, measured) - at(cells.sum_ab, measured - gaps)
        joint = hits + np.int64(state.active[block, j])
        total += (at(cells.sum_a, base + joint) - at(cells.sum_a, base + hits)) + (
            at(cells.sum_b, measured - gaps - joint) - at(cells.sum_b, measured - hits)
        )
    return total


@helper
def update_block(
    cells: Cells, state: State, circle: np.ndarray, log_m0: float, power: float, uniform: float
) -> int:
    """Redraw the cluster of those targets in ``circle`` that share one with its first target.

    Clusters that hold another part of the circle are ruled out. Every remaining choice leads to
    the same block and the same choices, so this is an exact Gibbs update.

    Returns 1 if the block moved, 0 if it stayed, and -1 if it is a single target.
    """
    source, block = state.label[circle[0]], len(state.size) - 1
    n_members = 0
    for target in circle:
        if state.label[target] == source:
            state.members[n_members] = target
            n_members += 1
    if n_members < 2:
        return -1
    for position in range(n_members):
        move(cells, state, state.members[position], block)
    n_columns = 0
    for j in range(len(state.columns)):
        state.columns[n_columns] = j
        n_columns += state.active[block, j] + state.missing[block, j] > 0

    fresh = source if state.size[source] == 0 else empty_slot(state)
    top = max(state.top[0], fresh + 1)
    for slot in range(top):
        state.weight[slot] = 0.0 if state.size[slot] > 0 or slot == fresh else NEVER
    for target in circle:
        state.weight[state.label[target]] = NEVER
    for slot in range(top):
        if state.weight[slot] == 0.0:
            size = state.size[slot]
            prior = log_m0 if size == 0 else -cells.log_gamma[size]
            fit = _log_joining(cells, state, block, n_columns, slot)
            state.weight[slot] = prior + cells.log_gamma[size + n_members] + power * fit
    new = draw_index(state.weight, top, uniform)
    for position in range(n_members):
        move(cells, state, state.members[position], new)
    if new == source:
        return 0
    settle(cells, state, source)
    settle(cells, state, new)
    return 1
