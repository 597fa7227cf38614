"""The five panels, joined in order."""

from typing import Any

import ipywidgets as w
import pandas as pd
import traitlets

from boise_nb.data.screen import Screen
from boise_nb.design.campaign import Campaign
from boise_nb.design.result import Design
from boise_nb.model.posterior import Posterior
from boise_nb.widgets.data import DataPanel
from boise_nb.widgets.informers import InformersPanel
from boise_nb.widgets.prior import PriorPanel
from boise_nb.widgets.results import ResultsPanel
from boise_nb.widgets.sampler import SamplerPanel

_TITLES = ("1 Data", "2 Prior", "3 Sampler", "4 Informers", "5 Results")


class Workbench(w.Tab):
    """From a table to a ranked list, without further Python. Show it as a cell's last line.

    Changing an earlier step marks later results as stale, and keeps what was typed.

    Parameters
    ----------
    screen : Screen, optional
        By default the simulated demo panel.

    Attributes
    ----------
    data, prior, sampler, informers, results : Panel
    screen, posterior, design, campaign, ranking
        The result of each step, or None.
    code : str
        Python that reproduces them.

    Examples
    --------
    >>> Workbench().screen.simulated
    True
    """

    def __init__(self, screen: Screen | None = None) -> None:
        self.data = DataPanel(screen)
        self.prior = PriorPanel(self.data.screen)
        self.sampler = SamplerPanel(self.data.screen)
        self.informers = InformersPanel()
        self.results = ResultsPanel()
        self._panels = self.data, self.prior, self.sampler, self.informers, self.results
        super().__init__(self._panels, titles=_TITLES)
        traitlets.dlink((self.data, "screen"), (self.prior, "screen"))
        traitlets.dlink((self.data, "screen"), (self.sampler, "screen"))
        traitlets.dlink((self.data, "held_out"), (self.results, "held_out"))
        traitlets.dlink((self.prior, "prior"), (self.sampler, "prior"))
        self.sampler.observe(self._new_posterior, "posterior")
        self.sampler.observe(self._spread_staleness, "stale")
        self.informers.observe(self._new_design, "design")
        for panel in self._panels:
            panel.observe(self._retitle, "stale")

    def _new_posterior(self, change: Any) -> None:
        self.informers.posterior = self.sampler.posterior
        self.results.set_posterior(self.sampler.posterior)
        self.results.stale = False
        self._spread_staleness()

    def _spread_staleness(self, change: Any = None) -> None:
        self.informers.outdated = self.sampler.stale
        campaign = self.results.campaign
        self.results.stale = (
            self.sampler.stale and campaign is not None and campaign.posterior is self.posterior
        )

    def _new_design(self, change: Any) -> None:
        if (design := self.informers.design) is None or self.informers._basis[
            0
        ] is not self.posterior:
            return
        if self.campaign is None or self.campaign.posterior is not self.posterior:  # one was opened
            self.results.set_posterior(self.sampler.posterior)
        self.results.set_design(design)

    def _retitle(self, change: Any) -> None:
        self.titles = [
            title + " (stale)" * panel.stale
            for title, panel in zip(_TITLES, self._panels, strict=True)
        ]

    @property
    def screen(self) -> Screen:
        """The screen of step 1."""
        return self.data.screen

    @property
    def posterior(self) -> Posterior | None:
        """The fit of step 3."""
        return self.sampler.posterior

    @property
    def design(self) -> Design | None:
        """The informers of step 4."""
        return self.informers.design

    @property
    def campaign(self) -> Campaign | None:
        """The results of step 5."""
        return self.results.campaign

    @property
    def ranking(self) -> pd.DataFrame | None:
        """The ranking on display in step 5."""
        return self.results.ranking

    @property
    def code(self) -> str:
        """Python that reproduces every step."""
        return "\n".join(panel.code for panel in self._panels)

    def __repr__(self) -> str:
        return f"<Workbench on {self.screen!r}>"
