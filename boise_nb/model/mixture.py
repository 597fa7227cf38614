"""The pooled mixture: all sampled clusters as the components of one prediction.

The paper's recycling algorithm is Bayes' rule in this mixture (docs/method.md).
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import logsumexp

from boise_nb._base.checks import require_memory
from boise_nb.model.partitions import column_blocks, count_cells, pool_clusters
from boise_nb.model.prior import BetaPrior

_TINY = 1e-15  # keeps a rate off 0 and 1 under an extreme prior


@dataclass(frozen=True, eq=False, repr=False)
class Mixture:
    """What a new target may be like. The last component is a cluster of its own.

    Attributes
    ----------
    weight : ndarray (components,)
        The chance that the new target belongs to each component.
    rate : ndarray (components, compounds)
        The chance that each compound is then active (the paper's a / (a + b)).
    members : ndarray (components, targets) of bool
    partitions : ndarray (draws, most clusters)
        The components of each draw, padded with -1.
    occurrences : ndarray (components - 1,)
        The number of draws that hold each sampled cluster.
    """

    weight: np.ndarray
    rate: np.ndarray
    members: np.ndarray
    partitions: np.ndarray
    occurrences: np.ndarray
    codes: np.ndarray
    prior: BetaPrior

    @classmethod
    def pool(cls, labels: np.ndarray, codes: np.ndarray, m0: float, prior: BetaPrior) -> "Mixture":
        """Pool numbered partitions (draws x targets) of a screen."""
        (m, n), (clusters, partitions) = codes.shape, pool_clusters(labels)
        members = np.vstack([clusters, np.zeros(m, bool)])
        require_memory(
            f"Pooling {len(members):,} clusters of {n:,} compounds",
            20.0 * len(members) * n,
            "Fit with fewer chains or draws.",
        )
        occurrences = np.bincount(partitions[partitions >= 0])
        weight = np.append(occurrences * clusters.sum(axis=1) / len(labels), m0) / (m + m0)
        rate = np.empty((len(members), n))
        for block in column_blocks(max(len(members), m), n):
            actives, inactives = count_cells(members, codes[:, block])
            a, b = prior.alpha0[block] + actives, prior.beta0[block] + inactives
            rate[:, block] = np.clip(a / (a + b), _TINY, 1 - _TINY)
        return cls(weight, rate, members, partitions, occurrences, codes, prior)

    def rate_after(self, columns: np.ndarray) -> np.ndarray:
        """(2, components, columns): these compounds' rates after their own result, 0 or 1."""
        actives, inactives = count_cells(self.members, self.codes[:, columns])
        a, b = self.prior.alpha0[columns] + actives, self.prior.beta0[columns] + inactives
        return np.stack([a, a + 1]) / (a + b + 1)

    def log_likelihood(self, columns: np.ndarray, results: np.ndarray) -> np.ndarray:
        """log p(results | component), for results of 0 and 1."""
        rate = self.rate[:, columns]
        return np.log(np.where(results == 1, rate, 1 - rate)).sum(axis=1)

    def update(self, columns: np.ndarray, results: np.ndarray) -> tuple[np.ndarray, float]:
        """The weights after these results, and log p(results)."""
        joint = np.log(self.weight) + self.log_likelihood(columns, results)
        evidence = float(logsumexp(joint))
        return np.exp(joint - evidence), evidence

    def rate_given(self, columns: np.ndarray, results: np.ndarray) -> np.ndarray:
        """(components, columns): these compounds' rates after these results."""
        inactive, active = self.rate_after(columns)
        return np.where(results == 1, active, inactive)

    def means(self, weight: np.ndarray, columns: np.ndarray, results: np.ndarray) -> np.ndarray:
        """Each compound's mean rate under the weights that these results led to."""
        means = weight @ self.rate
        means[columns] = weight @ self.rate_given(columns, results)
        return means

    def __repr__(self) -> str:
        return f"<Mixture: {len(self.weight):,} components from {len(self.partitions):,} draws>"
