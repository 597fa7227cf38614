"""What each ``effort`` means. A plan depends on the screen's size only, never on the clock."""

from dataclasses import dataclass, replace

import numpy as np

from boise_nb._base.checks import one_of

EFFORTS = ("quick", "standard", "thorough", "paper")

Moves = tuple[int, int, int, int]
"""Gibbs sweeps, two-anchor moves, three-anchor moves and block updates in one iteration."""


@dataclass(frozen=True)
class Plan:
    """How to run the chains. ``warmup`` and ``thin`` count iterations."""

    chains: int
    warmup: int
    draws: int
    thin: int
    start: str  # "seated" one by one given the data, from the "prior", or "dispersed"
    temperatures: tuple[float, ...]
    moves: tuple[Moves, ...]  # for each temperature


def plan_for(effort: str, codes: np.ndarray) -> Plan:
    """The plan of an effort for a screen of 1, 0 and -1."""
    one_of("effort", effort, EFFORTS)
    if effort == "paper":
        return Plan(4, 500, 100, 50, "prior", (1.0,), ((1, 0, 0, 0),))
    if effort == "thorough":
        return _thorough(len(codes))
    deep = settling_plan(codes)
    if deep.chains <= 8:  # too large for an ensemble: let a few chains find the main mode
        return deep if effort == "standard" else replace(deep, chains=2, warmup=6, draws=4)
    # Predictions gain more from variety among partitions than from depth.
    chains = 3 * deep.chains // 2 if effort == "standard" else deep.chains // 2
    return Plan(chains, 3, 4, 1, "prior", (1.0,), (_moves(len(codes), 12, 48, 32),))


def settling_plan(codes: np.ndarray) -> Plan:
    """Chains that reach a likely mode in few iterations; fewer chains on a larger screen."""
    # An iteration's cost follows the number of cells that are active or missing.
    chains = int(np.clip(4e6 // max(1, int(np.count_nonzero(codes))), 4, 32))
    return Plan(chains, 12, 8, 1, "seated", (1.0,), (_moves(len(codes), 8, 16, 16),))


def _moves(m: int, *targets_per_move: int) -> Moves:
    pairs, triples, blocks = (int(np.clip(m // share, 2, 40)) for share in targets_per_move)
    return 1, pairs, triples, blocks


def _thorough(m: int) -> Plan:
    temperatures = tuple(np.geomspace(1, 3, 10).tolist())
    moves = 1, min(m, 5), min(m, 15), min(m, 40)
    return Plan(4, 2_400, 500, 5, "dispersed", temperatures, (moves,) * len(temperatures))
