"""The outcome of a search for informers."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from boise_nb._base.html import card
from boise_nb.design.loss import Estimate

_TABLES = "steps", "alternatives"


@dataclass(frozen=True, eq=False, repr=False)
class Design:
    """An informer set (the paper's A), and what it is expected to achieve.

    Attributes
    ----------
    informers : list of str
        In the order chosen.
    steps : DataFrame
        A row a step: ``compound``, ``expected_loss``, its ``stderr`` (0 where it is exact) and
        ``expected_hits``, which is ``n_top`` less the loss.
    baseline : float
        The expected loss with no further informer.
    alternatives : DataFrame
        The best candidates of each greedy ``step``: ``compound`` and the ``gain`` that the search
        estimated, in hits (in bits for the entropy criterion).
    n_top : int
    criterion : str
    settings : dict
        The other options of the search.
    notes : list of str
        Shortcuts taken and assumptions made.
    simulated : bool
        Whether the screen is simulated.
    """

    steps: pd.DataFrame
    baseline: float
    alternatives: pd.DataFrame
    n_top: int
    criterion: str
    settings: dict
    notes: list[str]
    simulated: bool

    @property
    def informers(self) -> list[str]:
        """The chosen compounds, in order."""
        return list(self.steps["compound"])

    @property
    def expected_loss(self) -> Estimate:
        """PEL1 of the whole set."""
        last = self.steps.iloc[-1]
        return Estimate(float(last["expected_loss"]), float(last["stderr"]))

    def pick_list(self) -> pd.DataFrame:
        """The informers with an empty ``result`` column, to fill in for ``read_results``."""
        return self.steps[["compound", "expected_loss", "stderr"]].assign(result="")

    def _to_json(self) -> dict[str, Any]:
        return vars(self) | {name: getattr(self, name).to_dict("list") for name in _TABLES}

    @classmethod
    def _from_json(cls, saved: dict[str, Any]) -> "Design":
        steps, alternatives = (pd.DataFrame(saved[name]) for name in _TABLES)
        steps.index = pd.RangeIndex(1, len(steps) + 1, name="step")
        return cls(**saved | {"steps": steps, "alternatives": alternatives})

    def _title(self) -> str:
        return f"Design of {len(self.steps)} informers" + " (simulated)" * self.simulated

    def __repr__(self) -> str:
        return f"<{self._title()}: expected loss {self.expected_loss} in the top {self.n_top}>"

    def _repr_html_(self) -> str:
        facts = {
            "top set": self.n_top,
            "expected loss without informers": f"{self.baseline:.3f}",
            "with them": self.expected_loss,
        }
        return card(self._title(), facts, self.steps, self.notes)
