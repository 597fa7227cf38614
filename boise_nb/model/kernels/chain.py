"""The kernel that advances one chain: every move, on every rung of its ladder."""

import numpy as np

from boise_nb._base.jit import helper, kernel
from boise_nb.model.kernels.block import update_block
from boise_nb.model.kernels.exchange import exchange
from boise_nb.model.kernels.gibbs import update_target
from boise_nb.model.kernels.split_merge import NOTHING, regroup
from boise_nb.model.kernels.state import Cells, State, log_marginal, move, settle

MOVES = ("split", "merge", "reallocate", "gibbs", "block", "exchange")
_GIBBS, _BLOCK, _EXCHANGE = 3, 4, 5
_LARGEST_CIRCLE = 40


@helper
def _load(
    cells: Cells, state: State, leaders: np.ndarray, log_m0: float, rng: np.random.Generator
) -> None:
    """Set the workspace to a partition. Targets led by -1 are seated by Gibbs, in random order."""
    m = len(leaders)
    slots, clusters = state.members, 0
    for target in range(m):
        if leaders[target] == target:
            slots[target] = clusters
            clusters += 1
        move(cells, state, target, slots[leaders[target]] if leaders[target] >= 0 else -1)
    state.top[0] = 0
    for slot in range(clusters):
        settle(cells, state, slot)
    waiting = 0
    for target in range(m):
        if leaders[target] < 0:
            place = int(rng.random() * (waiting + 1))
            state.members[waiting] = state.members[place]
            state.members[place] = target
            waiting += 1
    for place in range(waiting):
        update_target(cells, state, state.members[place], log_m0, 1.0, rng.random())


@helper
def _store(cells: Cells, state: State, leaders: np.ndarray, marginals: np.ndarray) -> None:
    """Name each cluster by its first member, and note its log likelihood there."""
    first = state.weight
    for slot in range(state.top[0]):
        first[slot] = -1.0
    for target in range(len(leaders)):
        slot = state.label[target]
        marginals[target] = 0.0
        if first[slot] < 0:
            first[slot] = target
            marginals[target] = log_marginal(cells, state, slot)
        leaders[target] = int(first[slot])


@helper
def _near(limit: int, rng: np.random.Generator) -> int:
    """A rank from 1 to ``limit - 1``, with a chance that falls as 1 / rank."""
    return min(limit - 1, int(np.exp(rng.random() * np.log(limit))))


@helper
def _explore(
    cells: Cells,
    state: State,
    neighbours: np.ndarray,
    schedule: np.ndarray,
    log_m0: float,
    power: float,
    tally: np.ndarray,
    rng: np.random.Generator,
) -> None:
    m = len(state.label)
    sweeps, pairs, triples, blocks = schedule[0], schedule[1], schedule[2], schedule[3]
    for attempt in range(pairs + triples if m > 1 else 0):
        n_anchors = 2 if attempt < pairs or m < 3 else 3
        state.members[0] = int(rng.random() * m)
        for anchor in range(1, n_anchors):
            state.members[anchor] = neighbours[state.members[0], _near(m, rng)]
        kind, accepted = regroup(cells, state, n_anchors, log_m0, power, rng)
        if kind != NOTHING:
            tally[kind, 0] += 1
            tally[kind, 1] += accepted
    for _ in range(blocks if m > 1 else 0):
        centre, radius = int(rng.random() * m), _near(min(m, _LARGEST_CIRCLE), rng)
        fate = update_block(
            cells, state, neighbours[centre, : radius + 1], log_m0, power, rng.random()
        )
        tally[_BLOCK, 0] += fate >= 0
        tally[_BLOCK, 1] += fate > 0
    for _ in range(sweeps):
        for target in range(m):
            tally[_GIBBS, 1] += update_target(cells, state, target, log_m0, power, rng.random())
        tally[_GIBBS, 0] += m


@kernel
def advance(
    cells: Cells,
    state: State,
    neighbours: np.ndarray,
    schedule: np.ndarray,
    log_m0: float,
    powers: np.ndarray,
    leaders: np.ndarray,
    marginals: np.ndarray,
    first: int,
    last: int,
    tally: np.ndarray,
    rng: np.random.Generator,
) -> None:
    """Run iterations ``first`` to ``last`` of one chain.

    ``leaders`` and ``marginals`` (rungs, targets) are the chain's state, with the posterior
    itself on rung 0. ``schedule`` (rungs, 4) counts the Gibbs sweeps, two-anchor moves,
    three-anchor moves and block updates of an iteration. ``tally`` (rungs, moves, 2) gains the
    moves tried and accepted. The outcome does not depend on what the workspace held, nor on how
    a run is cut into calls.
    """
    rungs = len(powers)
    for iteration in range(first, last):
        for rung in range(rungs):
            _load(cells, state, leaders[rung], log_m0, rng)
            moves, power = schedule[rung], powers[rung]
            _explore(cells, state, neighbours, moves, log_m0, power, tally[rung], rng)
            _store(cells, state, leaders[rung], marginals[rung])
        # Even and odd pairs take turns, which carries states along the ladder without dithering.
        for rung in range(iteration % 2, rungs - 1, 2):
            tried, made = exchange(
                leaders[rung : rung + 2],
                marginals[rung : rung + 2],
                powers[rung] - powers[rung + 1],
                state.members,
                state.weight,
                rng,
            )
            tally[rung, _EXCHANGE, 0] += tried
            tally[rung, _EXCHANGE, 1] += made
