"""Sequentially allocated splits, merges and reallocations.

Two or three anchor targets are drawn without regard to the partition. The clusters that hold them
are dissolved; the anchors are regrouped at random; the other members follow one by one, in random
order, each by its predictive probability. Every new cluster holds an anchor, so the same anchors
and order can undo the move, and the Metropolis-Hastings ratio needs only those two paths.
"""

import numpy as np

from boise_nb._base.jit import helper
from boise_nb.model.kernels.state import (
    SCRATCH,
    Cells,
    State,
    count,
    empty_slot,
    log_factor,
    log_predictive,
    move,
    refresh,
    settle,
)

SPLIT, MERGE, REALLOCATE, NOTHING = 0, 1, 2, 3
_OLD, _NEW = 0, 1


@helper
def _allocate(
    cells: Cells,
    state: State,
    n_anchors: int,
    n_members: int,
    which: int,
    log_m0: float,
    power: float,
    floor: float,
    rng: np.random.Generator,
) -> tuple[float, float]:
    """Walk one path in the scratch slots: draw the new sides, or retrace the old ones.

    Returns the log probability of the path and the log posterior factor of its clusters. The
    walk ends early once the former is below ``floor``, as the move is then certain to be refused.
    """
    first = len(state.size) - SCRATCH
    sides, weight = state.sides[which], state.weight
    log_path, groups, placed = 0.0, 0, 0
    while placed < n_members and log_path >= floor:
        target = state.members[placed]
        if placed < n_anchors:
            log_path -= np.log(groups + 1.0)
            groups = max(groups, sides[placed] + 1)
        elif groups == 1:
            sides[placed] = 0
        else:
            best = -1e300
            for side in range(groups):
                fit = log_predictive(cells, state, target, first + side, np.int64(0))
                weight[side] = cells.log_size[state.size[first + side]] + power * fit
                best = max(best, weight[side])
            total = 0.0
            for side in range(groups):
                total += np.exp(weight[side] - best)
            if which == _NEW:
                left, side = rng.random() * total - np.exp(weight[0] - best), 0
                while left > 0.0 and side < groups - 1:
                    side += 1
                    left -= np.exp(weight[side] - best)
                sides[placed] = side
            log_path += weight[sides[placed]] - best - np.log(total)
        count(cells, state, target, first + sides[placed], np.int64(1))
        if groups > 1 or placed < n_anchors:
            refresh(cells, state, first + sides[placed], np.int64(0))
        placed += 1
    factor = 0.0
    for side in range(groups):
        factor += log_factor(cells, state, first + side, log_m0, power)
    for position in range(placed):
        count(cells, state, state.members[position], first + sides[position], np.int64(-1))
    return log_path, factor


@helper
def _gather(state: State, n_anchors: int, rng: np.random.Generator) -> int:
    """List the anchors' cluster mates after the anchors, shuffled, with their present sides."""
    members, sides = state.members, state.sides[_OLD]
    n_members = n_anchors
    for target in range(len(state.label)):
        side = -1
        for anchor in range(n_anchors):
            if target == members[anchor]:
                side = -1
                break
            if state.label[target] == state.label[members[anchor]]:
                side = sides[anchor]
        if side >= 0:
            place = n_anchors + int(rng.random() * (n_members - n_anchors + 1))
            members[n_members], sides[n_members] = members[place], sides[place]
            members[place], sides[place] = target, side
            n_members += 1
    return n_members


@helper
def regroup(
    cells: Cells,
    state: State,
    n_anchors: int,
    log_m0: float,
    power: float,
    rng: np.random.Generator,
) -> tuple[int, bool]:
    """Try one move about the anchors in ``state.members``. Returns its kind and its fate."""
    members, old, new = state.members, state.sides[_OLD], state.sides[_NEW]
    old_groups, new_groups, old_factor = 0, 0, 0.0
    for anchor in range(n_anchors):
        old[anchor] = old_groups
        for earlier in range(anchor):
            if members[earlier] == members[anchor]:
                return NOTHING, False
            if state.label[members[earlier]] == state.label[members[anchor]]:
                old[anchor] = old[earlier]
        if old[anchor] == old_groups:
            old_groups += 1
            old_factor += log_factor(cells, state, state.label[members[anchor]], log_m0, power)
        new[anchor] = int(rng.random() * (new_groups + 1))
        new_groups = max(new_groups, new[anchor] + 1)
    if old_groups == 1 and new_groups == 1:
        return NOTHING, False
    kind = SPLIT if new_groups > old_groups else MERGE if new_groups < old_groups else REALLOCATE

    n_members = _gather(state, n_anchors, rng)
    forward, new_factor = _allocate(
        cells, state, n_anchors, n_members, np.int64(_NEW), log_m0, power, -1e300, rng
    )
    floor = np.log(1.0 - rng.random()) - (new_factor - old_factor - forward)
    backward, _ = _allocate(
        cells, state, n_anchors, n_members, np.int64(_OLD), log_m0, power, floor, rng
    )
    if backward < floor:
        return kind, False

    changed = False
    for position in range(n_members):
        changed |= old[position] != new[position]
    if changed:
        _adopt(cells, state, n_members, new_groups)
    return kind, changed


@helper
def _adopt(cells: Cells, state: State, n_members: int, groups: int) -> None:
    for position in range(n_members):
        slot = state.label[state.members[position]]
        move(cells, state, state.members[position], np.int64(-1))
        if state.size[slot] == 0:
            settle(cells, state, slot)
    for side in range(groups):
        slot = empty_slot(state)
        for position in range(n_members):
            if state.sides[_NEW, position] == side:
                move(cells, state, state.members[position], slot)
        settle(cells, state, slot)
