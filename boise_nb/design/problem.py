"""The decision problem under the label model, as plain arrays."""

from dataclasses import dataclass

import numpy as np

from boise_nb.design.loss import Loss
from boise_nb.model.mixture import Mixture


@dataclass(frozen=True, eq=False)
class Problem:
    """A mixture that has taken in the results known so far, and a loss."""

    mixture: Mixture
    loss: Loss
    given: np.ndarray  # columns with a result
    weight: np.ndarray  # (components,)
    payoff: np.ndarray  # (components, compounds)

    @classmethod
    def of(cls, mixture: Mixture, loss: Loss, given: np.ndarray, labels: np.ndarray) -> "Problem":
        """Condition on ``labels`` (0 or 1) of the compounds ``given``."""
        payoff = mixture.rate
        if len(given) or loss.selectivity:
            payoff = payoff + loss.bonus
            payoff[:, given] = mixture.rate_given(given, labels) + loss.bonus[given]
        return cls(mixture, loss, given, mixture.update(given, labels)[0], payoff)

    def payoff_after(self, columns: np.ndarray) -> np.ndarray:
        """(2, components, columns): what these compounds are worth after their own result."""
        return self.mixture.rate_after(columns) + self.loss.bonus[columns]

    def weights_after(self, columns: np.ndarray, patterns: np.ndarray) -> np.ndarray:
        """(patterns, components): the weights after each pattern of results."""
        rate = self.mixture.rate[:, columns]
        base = np.log(np.maximum(self.weight, 1e-300)) + np.log1p(-rate).sum(axis=1)
        weights = patterns @ (np.log(rate) - np.log1p(-rate)).T + base
        weights -= weights.max(axis=1, keepdims=True)
        np.exp(weights, out=weights)
        weights /= weights.sum(axis=1, keepdims=True)
        return weights

    def payoffs(self, weights: np.ndarray, columns: np.ndarray, patterns: np.ndarray) -> np.ndarray:
        """(patterns, compounds): expected payoffs, with the informers' own results taken in."""
        payoffs = weights @ self.payoff
        inactive, active = self.payoff_after(columns)
        payoffs[:, columns] = np.where(patterns, weights @ active, weights @ inactive)
        return payoffs
