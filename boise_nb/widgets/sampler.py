"""Step 3: fit the model, and judge the fit."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import ipywidgets as w
import traitlets

from boise_nb import charts
from boise_nb._base.progress import Monitor
from boise_nb.data.screen import Screen, require_screen
from boise_nb.design.diagnosis import Diagnosis, diagnose
from boise_nb.errors import InputError, Stopped
from boise_nb.model.clusters import ClusterPosterior
from boise_nb.model.fit import extend, fit
from boise_nb.model.posterior import Posterior
from boise_nb.widgets import parts
from boise_nb.widgets.panel import Panel, call, hushed

_EFFORTS = {
    "standard (seconds)": "standard",
    "quick": "quick",
    "thorough (about a minute)": "thorough",
    "the paper's sampler": "paper",
}


class SamplerPanel(Panel):
    """Run, extend or stop the sampler, and see its traces and its diagnosis.

    Parameters
    ----------
    screen : Screen
    prior : dict, optional
        ``m0``, ``alpha0`` and ``beta0``, as for ``fit``.

    Attributes
    ----------
    posterior : Posterior or None
    diagnosis : Diagnosis or None

    Examples
    --------
    >>> import boise_nb as bn
    >>> panel = SamplerPanel(bn.datasets.demo())
    >>> panel.run()
    >>> panel.wait()
    >>> panel.posterior.model
    'labels'
    """

    screen = traitlets.Instance(Screen)
    prior = traitlets.Dict()
    posterior = traitlets.Any()

    def __init__(self, screen: Screen, prior: dict[str, Any] | None = None) -> None:
        super().__init__(
            "Sampler",
            "Learn from the known targets. If you will get raw readings back, the readings model "
            "usually ranks better.",
            "The data or the prior changed after this run. Run it again.",
        )
        self.diagnosis: Diagnosis | None = None
        self._lines = ["# Press Run first."]
        self._fitted_prior: dict[str, Any] = {}
        self.model = parts.field(
            w.Dropdown,
            "Model",
            230,
            options={"labels (the paper's)": "labels", "readings": "readings"},
        )
        self.effort = parts.field(w.Dropdown, "Effort", 250, options=_EFFORTS)
        self.seed = parts.field(w.BoundedIntText, "Seed", 120, max=10**9)
        self.run_button = self._button("Run", self.run, primary=True, starts_job=True)
        self.extend_button = self._button("Extend", self.extend, starts_job=True)
        self._facts, self._verdict = parts.html(), parts.html()
        self._views = [parts.ChartView() for _ in range(4)]
        self._arrange(
            [parts.row(self.model, self.effort, self.seed, self.run_button, self.extend_button)],
            [self._facts, self._verdict, parts.row(*self._views)],
        )
        self._on(lambda: parts.show(self.effort, self.model.value == "labels"), self.model)
        self.screen, self.prior = require_screen(screen), dict(prior or {})
        self._show_code()

    @property
    def code(self) -> str:
        return "\n".join(self._lines)

    @traitlets.observe("screen", "prior")
    def _check_stale(self, change: Any = None) -> None:
        if (fitted := self.posterior) is not None:
            other_prior = fitted.model == "labels" and self.prior != self._fitted_prior
            self.stale = fitted.screen is not self.screen or other_prior

    def run(self) -> None:
        """Start a fit."""
        screen, prior = self.screen, dict(self.prior)
        options: dict[str, Any] = {"model": "readings"}
        if self.model.value == "labels":
            options = {**prior, "effort": self.effort.value}
        options["seed"] = self.seed.value
        line = f"posterior = {call('bn.fit', 'screen', **options)}"
        self._sample(lambda **watch: fit(screen, **options, **watch), [line], prior)

    def extend(self) -> None:
        """Start to double the length of the chains."""
        if (old := self.posterior) is None:
            raise InputError("There is nothing to extend yet. Press Run.")
        lines = [*self._lines, "posterior = bn.extend(posterior)"]
        self._sample(
            lambda **watch: extend(old, **watch),
            lines,
            self._fitted_prior,
            old.settings.get("draws", 0),
        )

    def _sample(
        self,
        make: Callable[..., Posterior],
        lines: list[str],
        prior: dict[str, Any],
        before: int = 0,
    ) -> None:
        def work(monitor: Monitor) -> tuple[Posterior, Diagnosis | None]:
            with hushed():
                posterior = make(progress=monitor.part(0, 0.8).update, stop=monitor.stop)
            with suppress(Stopped):
                check = monitor.part(0.8, 1)
                return posterior, monitor.abandonable(
                    lambda: diagnose(posterior, progress=check.update, stop=monitor.stop)
                )
            return posterior, None

        def adopt(result: tuple[Posterior, Diagnosis | None]) -> None:
            posterior, self.diagnosis = result
            self._lines, self._fitted_prior = lines, prior
            if posterior.settings.get("interrupted"):
                draws = posterior.settings["draws"]
                self._lines = [*lines[:-1], f"{lines[-1][:-1]}, draws={draws - before})"]
                self._say(f"Stopped early. The {draws} draws of each chain so far are kept.")
            self._draw(posterior)
            self.posterior = posterior
            self._check_stale()

        self._start(work, adopt)

    def _draw(self, posterior: Posterior) -> None:
        self._facts.value = parts.facts(posterior._facts())
        if self.diagnosis is None:
            self._verdict.value = parts.note("Stopped before the diagnosis.")
        else:
            kind = "warning" if self.diagnosis.stable is False else ""
            self._verdict.value = parts.note(self.diagnosis.verdict, kind)
        drawn = [None] * len(self._views)
        if isinstance(posterior, ClusterPosterior):
            drawn = [
                charts.trace(posterior),
                charts.trace(posterior, "log_posterior"),
                charts.cluster_counts(posterior),
                charts.coclustering(posterior),
            ]
        for view, chart in zip(self._views, drawn, strict=True):
            view.draw(chart)
