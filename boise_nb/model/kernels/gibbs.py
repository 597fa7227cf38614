"""Gibbs updates of one target's cluster (the paper's Algorithm 3)."""

import numpy as np

from boise_nb._base.jit import helper
from boise_nb.model.kernels.state import (
    NEVER,
    Cells,
    State,
    draw_index,
    empty_slot,
    log_predictive,
    move,
    settle,
)


@helper
def update_target(
    cells: Cells, state: State, target: int, log_m0: float, power: float, uniform: float
) -> bool:
    """Redraw a target's cluster given all others; an unseated one is seated. True if it moved."""
    old = state.label[target]
    if old >= 0 and state.size[old] == 1:
        fresh = old
    else:
        fresh = empty_slot(state)
        if fresh == state.top[0]:
            settle(cells, state, fresh)
    top = state.top[0]
    for slot in range(top):
        own = np.int64(slot == old)
        others = state.size[slot] - own
        if others > 0 or slot == fresh:
            prior = cells.log_size[others] if others > 0 else log_m0
            state.weight[slot] = prior + power * log_predictive(cells, state, target, slot, own)
        else:
            state.weight[slot] = NEVER
    new = draw_index(state.weight, top, uniform)
    if new == old:
        return False
    move(cells, state, target, new)
    settle(cells, state, new)
    if old >= 0:
        settle(cells, state, old)
    return True
