"""What each ``effort`` means. A plan depends on the screen's size only, never on the clock."""

from dataclasses import dataclass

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
        return _thorough(codes)
    # An iteration's cost follows the number of cells that are active or missing.
    chains = int(np.clip(4e6 // max(1, np.count_nonzero(codes)), 4, 32))
    moves = (1, *(int(np.clip(len(codes) // share, 2, 40)) for share in (8, 16, 16)))
    if effort == "quick":
        return Plan(max(2, chains // 4), 6, 4, 1, "seated", (1.0,), (moves,))  # type: ignore[arg-type]
    return Plan(chains, 12, 8, 1, "seated", (1.0,), (moves,))  # type: ignore[arg-type]


def _thorough(codes: np.ndarray) -> Plan:
    temperatures = tuple(np.geomspace(1, 3, 10).tolist())
    return Plan(4, 600, 500, 5, "dispersed", temperatures, ((1, 5, 15, 40),) * 10)
