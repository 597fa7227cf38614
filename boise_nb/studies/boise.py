"""BOISE as a method of a study."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import pandas as pd

from boise_nb.data.results import Results
from boise_nb.design.ranking import ranking_of
from boise_nb.design.select import select
from boise_nb.model.fit import fit
from boise_nb.model.posterior import Posterior
from boise_nb.studies.interface import Assay, Training


@dataclass(frozen=True)
class Boise:
    """BOISE, with its variants.

    Parameters
    ----------
    name : str
    model : {"labels", "readings"}
    criterion : {"pel", "entropy"}
    rounds : int
        Test the informers in so many rounds, each chosen given the results so far.
    blind : bool
        Use the new target's readings only, never its true labels.
    """

    name: str = "boise"
    model: str = "labels"
    criterion: str = "pel"
    rounds: int = 1
    blind: bool = False
    probabilities: ClassVar[bool] = True

    def _posterior(self, training: Training) -> Posterior:
        def work() -> Posterior:
            return fit(
                training.screen,
                training.m0 if self.model == "labels" else "auto",
                seed=training.seed,
                model=self.model,
                effort=training.effort,
                threads=1,
                progress=False,
                partial=False,
            )

        return training.once(("posterior", self.model), work)

    def _choose(self, training: Training, size: int, given: Results | None = None) -> list[str]:
        return select(
            self._posterior(training),
            size,
            training.n_top,
            self.criterion,
            given=given,
            seed=training.seed,
            threads=1,
            progress=False,
        ).informers

    def _results(self, training: Training, informers: list[str], assay: Assay) -> Results:
        labels, readings = assay(informers).to_numpy().T
        if self.model == "labels" and not self.blind:
            readings = np.full(len(informers), np.nan)
        return Results(training.screen.compounds.get_indexer(informers), labels, readings)

    def ranked(self, training: Training, informers: list[str], assay: Assay) -> pd.Series:
        """Test these informers, and return each compound's probability of being active."""
        results = self._results(training, informers, assay)
        return ranking_of(self._posterior(training), results)["probability"]

    def __call__(self, training: Training, n: int, assay: Assay) -> pd.Series:
        first, *later = (len(part) for part in np.array_split(range(n), min(n, self.rounds)))
        # A greedy set begins with every smaller one, so one search serves all first rounds.
        informers = training.once(
            ("informers", self.model, self.criterion),
            lambda: self._choose(training, training.most_informers),
        )[:first]
        for size in later:
            informers += self._choose(training, size, self._results(training, informers, assay))
        return self.ranked(training, informers, assay)
