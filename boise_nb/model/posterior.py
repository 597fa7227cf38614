"""What every fitted model offers."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from boise_nb._base.files import PathLike
from boise_nb._base.html import card
from boise_nb.data.results import Results
from boise_nb.data.screen import Screen
from boise_nb.errors import InputError
from boise_nb.model.storage import Archive, archive_screen, open_archive, restore_screen

if TYPE_CHECKING:
    from boise_nb.model.clusters import ClusterPosterior


@dataclass(eq=False)
class Prediction:
    """What a model expects of a new target, given its results."""

    probability: np.ndarray  # of each compound being active
    call: np.ndarray  # for each result, the chance that it means "active"; NaN if it failed
    resemblance: np.ndarray  # each known target's share of the prediction
    log_novelty: float  # log Bayes factor of "unrelated to the known targets"
    columns: dict[str, np.ndarray] = field(default_factory=dict)  # more for the ranking
    notes: list[str] = field(default_factory=list)


class Posterior(ABC):
    """A model fitted to a screen. ``fit``, ``from_partitions`` and ``load`` make one.

    Attributes
    ----------
    screen : Screen
    model : {"labels", "readings"}
    settings : dict
        What ``fit`` was asked for and what it chose.
    trace
        The draws, ready for ArviZ (label model only).

    Examples
    --------
    >>> import boise_nb as bn
    >>> bn.fit(bn.datasets.demo(), effort="quick").model
    'labels'
    """

    model: ClassVar[str]
    _models: ClassVar[dict[str, type[Posterior]]] = {}

    def __init__(self, screen: Screen, settings: dict[str, Any]) -> None:
        self.screen = screen
        self.settings = settings

    def __init_subclass__(cls) -> None:
        Posterior._models[cls.model] = cls

    @staticmethod
    def from_partitions(
        screen: Screen, labels: Any, m0: float, alpha0: Any = None, beta0: Any = None
    ) -> ClusterPosterior:
        """The label model on partitions that were sampled elsewhere.

        Parameters
        ----------
        screen : Screen
        labels : array or DataFrame
            Cluster labels, draws x targets (or chains x draws x targets). A DataFrame's columns
            are matched to the targets by name.
        m0, alpha0, beta0
            The prior, as in ``fit``.

        Examples
        --------
        >>> screen = Screen([[1, 0], [1, 0], [0, 1]])
        >>> Posterior.from_partitions(screen, [[1, 1, 2], [1, 2, 3]], m0=1).mixture
        <Mixture: 5 components from 2 draws>
        """
        from boise_nb.model.clusters import from_partitions

        return from_partitions(screen, labels, m0, alpha0, beta0)

    def save(self, path: PathLike) -> None:
        """Write the screen, the settings and the draws to one netCDF file, atomically."""
        self._archive().write(path, "posterior")

    @staticmethod
    def load(path: PathLike) -> Posterior:
        """Open a file written by ``save``."""
        with open_archive(path, "posterior") as archive:
            return Posterior._restore(archive)

    def _archive(self) -> Archive:
        archive = archive_screen(self.screen)
        archive.header |= {"model": self.model, "settings": self.settings}
        return archive

    @staticmethod
    def _restore(archive: Archive) -> Posterior:
        model = Posterior._models[archive.header["model"]]
        return model._from_archive(restore_screen(archive), archive)

    @classmethod
    @abstractmethod
    def _from_archive(cls, screen: Screen, archive: Archive) -> Posterior: ...

    @property
    @abstractmethod
    def trace(self) -> Any:
        """The draws, ready for ArviZ."""

    @abstractmethod
    def _predict(self, results: Results) -> Prediction: ...

    @abstractmethod
    def _facts(self) -> dict[str, object]: ...

    def _notes(self) -> list[str]:
        return []

    def _title(self) -> str:
        return f"Posterior of the {self.model} model" + self.screen._mark()

    def __repr__(self) -> str:
        facts = ", ".join(f"{name} {fact}" for name, fact in self._facts().items())
        return f"<{self._title()}: {facts}>"

    def _repr_html_(self) -> str:
        size = {"screen": "{:,} targets x {:,} compounds".format(*self.screen.shape)}
        return card(self._title(), size | self._facts(), notes=self._notes())


def require_posterior(posterior: object) -> Posterior:
    """Refuse anything but a fitted model."""
    if not isinstance(posterior, Posterior):
        raise InputError(
            f"Expected a Posterior, not a {type(posterior).__name__}. Make one with fit(screen)."
        )
    return posterior
