"""The greedy search (the paper's Algorithm 2), and an exchange pass after it."""

from dataclasses import dataclass

import numpy as np

from boise_nb._base.progress import Monitor
from boise_nb.design.objective import Objective

Standing = tuple[np.ndarray, np.ndarray]
"""The candidates of one step, best first, and their scores."""


@dataclass(frozen=True, eq=False)
class Search:
    """A search among ``candidates``, which are in the order that breaks ties."""

    objective: Objective
    candidates: np.ndarray
    criterion: str
    shortlist: int

    def standing(self, informers: list[int]) -> Standing:
        """Score the candidates for the next place."""
        left = self.candidates[~np.isin(self.candidates, informers)]
        if self.criterion == "pel" and len(left) > self.shortlist:
            information = self.objective.information(informers, left, rough=True)
            left = left[np.sort(np.argsort(-information, kind="stable")[: self.shortlist])]
        if self.criterion == "pel":
            scores = self.objective.scores(informers, left)
        else:
            scores = self.objective.information(informers, left, rough=False)
        order = np.argsort(-scores.round(6), kind="stable")
        return left[order], scores[order]

    def greedy(self, keep: list[int], n: int, monitor: Monitor) -> tuple[list[int], list[Standing]]:
        """Add the best candidate until there are ``n`` informers."""
        informers, standings = list(keep), list[Standing]()
        while len(informers) < n:
            stage = f"Choosing informer {len(informers) + 1} of {n}"
            monitor.update(len(standings) / (n - len(keep)), stage)
            standings.append(self.standing(informers))
            informers.append(int(standings[-1][0][0]))
        return informers, standings

    def exchange(self, informers: list[int], fixed: int, monitor: Monitor) -> list[int]:
        """Try once to replace each informer after the ``fixed`` ones, if that lowers the loss."""
        best = self.objective.path(informers)[0][-1]
        for place in range(fixed, len(informers)):
            monitor.update((place - fixed) / (len(informers) - fixed), "Trying exchanges")
            before, after = informers[:place], informers[place + 1 :]
            rival = int(self.standing(before + after)[0][0])
            if rival != informers[place]:
                trial = [*before, rival, *after]
                if (loss := self.objective.path(trial)[0][-1]) < best - 1e-9:
                    informers, best = trial, loss
        return informers
