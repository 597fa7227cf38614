"""Panels for JupyterLab. Each works alone, and ``Workbench`` joins them."""

from boise_nb.widgets.data import DataPanel
from boise_nb.widgets.explore import explore
from boise_nb.widgets.fallback import public_or_demo
from boise_nb.widgets.informers import InformersPanel
from boise_nb.widgets.prior import PriorPanel
from boise_nb.widgets.results import ResultsPanel
from boise_nb.widgets.sampler import SamplerPanel
from boise_nb.widgets.workbench import Workbench

__all__ = [
    "DataPanel",
    "InformersPanel",
    "PriorPanel",
    "ResultsPanel",
    "SamplerPanel",
    "Workbench",
    "explore",
    "public_or_demo",
]
