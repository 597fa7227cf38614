"""Bayes optimal informer sets: which few compounds to test first on a new target.

>>> import boise_nb as bn
>>> posterior = bn.fit(bn.datasets.demo())
>>> design = bn.select(posterior, 8)
>>> results = bn.datasets.demo_new_targets().activity.iloc[0][design.informers]
>>> bn.rank(posterior, results).shape
(240, 3)
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from boise_nb._version import __version__
from boise_nb.data import datasets
from boise_nb.data.export import to_csv
from boise_nb.data.reading.results import read_results
from boise_nb.data.reading.screen import read_screen
from boise_nb.data.screen import Screen
from boise_nb.design.campaign import Campaign
from boise_nb.design.diagnosis import Diagnosis, diagnose
from boise_nb.design.loss import Estimate
from boise_nb.design.ranking import rank
from boise_nb.design.result import Design
from boise_nb.design.select import expected_loss, select
from boise_nb.errors import BoiseWarning, DownloadError, InputError, NoveltyWarning, Stopped
from boise_nb.model.fit import extend, fit
from boise_nb.model.posterior import Posterior
from boise_nb.model.prior import cluster_count_prior, expected_clusters
from boise_nb.model.summaries import (
    cluster_counts,
    coclustering,
    predictive_check,
    summary_partition,
)
from boise_nb.model.tuning import Tuning, tune

if TYPE_CHECKING:
    from boise_nb import charts, reference, studies, widgets
    from boise_nb.widgets import Workbench

__all__ = [
    "BoiseWarning",
    "Campaign",
    "Design",
    "Diagnosis",
    "DownloadError",
    "Estimate",
    "InputError",
    "NoveltyWarning",
    "Posterior",
    "Screen",
    "Stopped",
    "Tuning",
    "Workbench",
    "__version__",
    "charts",
    "cluster_count_prior",
    "cluster_counts",
    "coclustering",
    "datasets",
    "diagnose",
    "expected_clusters",
    "expected_loss",
    "extend",
    "fit",
    "predictive_check",
    "rank",
    "read_results",
    "read_screen",
    "reference",
    "select",
    "studies",
    "summary_partition",
    "to_csv",
    "tune",
    "widgets",
]


def __getattr__(name: str) -> Any:
    """Load Altair, ipywidgets and the studies on first use."""
    if name in ("charts", "reference", "studies", "widgets"):
        return import_module(f"{__name__}.{name}")
    if name == "Workbench":
        return import_module(f"{__name__}.widgets").Workbench
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
