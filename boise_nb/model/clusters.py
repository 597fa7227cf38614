"""The paper's model, fitted: a sample of partitions of the known targets."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import logsumexp

from boise_nb._base.checks import positive_number
from boise_nb.data.labels import positions
from boise_nb.data.results import Results
from boise_nb.data.screen import Screen, require_screen
from boise_nb.errors import InputError
from boise_nb.model.chains import Draws
from boise_nb.model.mixture import Mixture
from boise_nb.model.partitions import log_likelihood, log_prior, renumber
from boise_nb.model.posterior import Posterior, Prediction, require_posterior
from boise_nb.model.prior import BetaPrior
from boise_nb.model.storage import Archive
from boise_nb.model.threshold import call_results
from boise_nb.model.trace import draws_to_groups, groups_to_draws, to_arviz


class ClusterPosterior(Posterior):
    """The posterior of the label model.

    Attributes
    ----------
    m0 : float
    alpha0, beta0 : float, or Series if they differ between compounds
    partitions : ndarray (draws of all chains, targets)
    mixture : Mixture
    """

    model = "labels"

    def __init__(
        self, screen: Screen, draws: Draws, prior: BetaPrior, settings: dict[str, Any]
    ) -> None:
        super().__init__(screen, settings)
        self._draws = draws
        self._prior = prior
        self.m0: float = settings["m0"]
        self.alpha0, self.beta0 = (
            float(values[0]) if np.ptp(values) == 0 else pd.Series(values, screen.compounds)
            for values in (prior.alpha0, prior.beta0)
        )

    @property
    def partitions(self) -> np.ndarray:
        """The cluster of each target in each draw, with the chains one after another."""
        return self._draws.cluster.reshape(-1, len(self.screen.targets)).copy()

    @cached_property
    def mixture(self) -> Mixture:
        """All sampled clusters, pooled."""
        return Mixture.pool(self.partitions, self.screen.codes, self.m0, self._prior)

    @cached_property
    def trace(self) -> Any:
        """``n_clusters``, ``log_posterior`` and ``cluster``, and acceptance rates, for ArviZ."""
        return to_arviz(draws_to_groups(self._draws, self.screen.targets), self.settings)

    def _part(self, chains: slice, draws: slice) -> ClusterPosterior:
        part = Draws(self._draws.cluster[chains, draws], self._draws.log_posterior[chains, draws])
        return ClusterPosterior(self.screen, part, self._prior, self.settings)

    def _predict(self, results: Results) -> Prediction:
        call, notes = call_results(self.screen, results)
        known = ~np.isnan(call)
        columns, labels = results.columns[known], call[known] > 0.5
        mixture = self.mixture
        weight, _ = mixture.update(columns, labels)
        probability = mixture.means(weight, columns, labels)
        share = weight[:-1] / mixture.members[:-1].sum(axis=1)
        likelihood = mixture.log_likelihood(columns, labels)
        before = mixture.weight[:-1] / mixture.weight[:-1].sum()
        novelty = likelihood[-1] - logsumexp(likelihood[:-1], b=before)
        resemblance = np.einsum("c,ct->t", share, mixture.members[:-1])
        return Prediction(probability, call, resemblance, float(novelty), notes=notes)

    def _archive(self) -> Archive:
        import xarray as xr

        archive = super()._archive()
        archive.groups |= draws_to_groups(self._draws, self.screen.targets)
        archive.groups["constant_data"] = xr.Dataset(
            {name: ("compound", values) for name, values in vars(self._prior).items()}
        )
        return archive

    @classmethod
    def _from_archive(cls, screen: Screen, archive: Archive) -> ClusterPosterior:
        constants = archive.groups["constant_data"]
        prior = BetaPrior(constants["alpha0"].to_numpy(), constants["beta0"].to_numpy())
        return cls(screen, groups_to_draws(archive.groups), prior, archive.header["settings"])

    def _facts(self) -> dict[str, object]:
        chains, draws, _ = self._draws.cluster.shape
        return {
            "chains": chains,
            "draws": draws,
            "m0": f"{self.m0:.3g}",
            "mean clusters": f"{self._draws.cluster.max(axis=2).mean() + 1:.1f}",
        }

    def _notes(self) -> list[str]:
        notes = ["The run was stopped early."] if self.settings.get("interrupted") else []
        if self.settings.get("effort") in ("quick", "standard"):
            notes.append(
                "These short chains are an ensemble of modes, which predicts well, and not a "
                "converged posterior. To study the clusters, fit with effort='thorough'."
            )
        return notes


def require_clusters(posterior: object, what: str) -> ClusterPosterior:
    """Refuse anything but the label model, saying that ``what`` needs it."""
    if not isinstance(require_posterior(posterior), ClusterPosterior):
        raise InputError(
            f"{what} does not apply to the readings model, which has no clusters and no chains. "
            "Fit the label model for that: fit(screen)."
        )
    assert isinstance(posterior, ClusterPosterior)
    return posterior


def from_partitions(
    screen: Screen, labels: Any, m0: float, alpha0: Any, beta0: Any
) -> ClusterPosterior:
    """See ``Posterior.from_partitions``."""
    m = len(require_screen(screen).targets)
    m0, prior = positive_number("m0", m0), BetaPrior.of(screen, alpha0, beta0)
    try:
        array = np.asarray(labels)
    except ValueError:
        raise InputError(f"The partitions differ in length. Each needs {m} labels.") from None
    if not 1 <= array.ndim <= 3 or array.shape[-1] != m or array.size == 0:
        raise InputError(
            f"labels must be draws x targets, with {m} targets, but its shape is {array.shape}."
        )
    if isinstance(labels, pd.DataFrame) and not isinstance(labels.columns, pd.RangeIndex):
        array = array[:, np.argsort(positions(screen.targets, labels.columns, "labels"))]
    flat = array.reshape(-1, m)
    if (gaps := np.argwhere(pd.isna(flat))).size:
        draw, target = gaps[0]
        raise InputError(f"Draw {draw} gives no cluster for target {screen.targets[target]!r}.")
    flat = renumber(flat)
    log_posterior = log_likelihood(flat, screen.codes, prior) + log_prior(flat, m0)
    chains = len(array) if array.ndim == 3 else 1
    draws = Draws(flat.reshape(chains, -1, m), log_posterior.reshape(chains, -1))
    return ClusterPosterior(screen, draws, prior, {"m0": m0})
