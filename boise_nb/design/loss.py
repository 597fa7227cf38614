"""The top-set loss, and its options."""

from dataclasses import dataclass

import numpy as np

from boise_nb._base.checks import positive_number, whole_number
from boise_nb._base.html import card
from boise_nb.data.screen import Screen
from boise_nb.errors import InputError


@dataclass(frozen=True)
class Estimate:
    """An expected loss: how many of the top set will be inactive (plus any penalty).

    Attributes
    ----------
    value : float
    stderr : float
        The Monte Carlo standard error given the posterior draws; 0 where the sum is exact.
    """

    value: float
    stderr: float

    def __float__(self) -> float:
        return self.value

    def __str__(self) -> str:
        return f"{self.value:.3f}" + (f" ± {self.stderr:.3f}" if self.stderr else " (exact)")

    def __repr__(self) -> str:
        return f"<Expected loss {self}>"

    def _repr_html_(self) -> str:
        return card(f"Expected loss {self}")


@dataclass(frozen=True, eq=False)
class Loss:
    """A compound in the top set costs 1 if inactive, plus its penalty.

    The searches maximise a payoff instead, which is never negative: the chance of being active
    plus ``bonus``. The loss is ``ceiling`` less the payoff of the top set.
    """

    n_top: int
    new_hits: bool
    selectivity: float
    bonus: np.ndarray
    ceiling: float

    @classmethod
    def of(
        cls, screen: Screen, n_top: int | None, new_hits: bool, selectivity: float, n_tested: int
    ) -> "Loss":
        """Check the options; ``n_tested`` compounds will have results."""
        n = len(screen.compounds)
        n_top = default_n_top(screen) if n_top is None else whole_number("n_top", n_top)
        if n_top > (room := n - n_tested if new_hits else n):
            untested = " untested" if new_hits else ""
            raise InputError(f"n_top is {n_top}, but there are only {room}{untested} compounds.")
        selectivity = positive_number("selectivity", selectivity, or_zero=True)
        penalty = selectivity * screen.hit_frequency.to_numpy() if selectivity else np.zeros(n)
        worst = float(penalty.max())
        return cls(n_top, bool(new_hits), selectivity, worst - penalty, n_top * (1 + worst))

    def top_sum(self, payoff: np.ndarray, tested: np.ndarray | list[int]) -> np.ndarray:
        """The payoff of the best top set in each row."""
        payoff = payoff.copy()
        if self.new_hits:
            payoff[..., tested] = 0
        payoff.partition(-self.n_top, axis=-1)
        return payoff[..., -self.n_top :].sum(axis=-1, dtype=float)


def default_n_top(screen: Screen) -> int:
    """A tenth of the compounds."""
    return max(1, len(screen.compounds) // 10)
