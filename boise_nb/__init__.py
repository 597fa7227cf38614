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
from boise_nb.design.loss import Estimate
from boise_nb.design.ranking import rank
from boise_nb.design.result import Design
from boise_nb.design.select import expected_loss, select
from boise_nb.errors import BoiseWarning, DownloadError, InputError, NoveltyWarning, Stopped
from boise_nb.model.fit import extend, fit
from boise_nb.model.posterior import Posterior
