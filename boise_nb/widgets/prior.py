"""Step 2: set or tune m0 and alpha0."""

import math
from functools import partial
from typing import Any

import ipywidgets as w
import pandas as pd
import traitlets

from boise_nb import charts
from boise_nb._base.progress import Monitor
from boise_nb.data.screen import Screen, require_screen
from boise_nb.model.prior import cluster_count_prior
from boise_nb.model.tuning import Tuning, tune
from boise_nb.widgets import parts
from boise_nb.widgets.panel import Panel, call, hushed

_STEP = 0.01  # of the sliders, in decades


class PriorPanel(Panel):
    """Sliders for the prior, and the empirical-Bayes search.

    Parameters
    ----------
    screen : Screen

    Attributes
    ----------
    prior : dict
        For ``fit(screen, **panel.prior)``. Empty while the defaults are used.
    tuning : Tuning or None

    Examples
    --------
    >>> import boise_nb as bn
    >>> panel = PriorPanel(bn.datasets.demo())
    >>> panel.m0.value = 15
    >>> panel.prior["m0"]
    15.0
    """

    screen = traitlets.Instance(Screen)
    prior = traitlets.Dict()

    def __init__(self, screen: Screen) -> None:
        super().__init__(
            "Prior",
            "m0 sets how readily targets form new clusters, and alpha0 how often compounds hit. "
            "You can skip this step.",
            "The data changed after this prior was tuned. Tune again, or use the defaults.",
        )
        self.tuning: Tuning | None = None
        self._by_likelihood = False

        def slider(name: str, low: int, high: int) -> w.FloatLogSlider:
            return parts.field(
                w.FloatLogSlider, name, 255, min=low, max=high, step=_STEP, readout_format=".3g"
            )

        self.m0, self.alpha0, self.beta0 = (
            slider("m0", -1, 3),
            slider("alpha0", -4, 2),
            slider("beta0", -2, 3),
        )
        self.automatic = w.Checkbox(
            True,
            description="Use the defaults (m0 is then automatic)",
            indent=False,
            layout={"width": "330px"},
        )
        self.likelihood = w.Checkbox(
            description="Tune alpha0 and beta0 too", indent=False, layout={"width": "210px"}
        )
        self.tune_button = self._button(
            "Tune from the data", self.tune, primary=True, starts_job=True
        )
        self._counts, self._beta, self._curve = (parts.ChartView() for _ in range(3))
        self._arrange(
            [
                parts.row(self.m0, self.alpha0, self.beta0),
                parts.row(self.tune_button, self.likelihood, self.automatic),
            ],
            [parts.row(self._counts, self._beta, self._curve)],
        )
        # The browser snaps a slider to its steps and reports that, so exact values are kept here.
        self._values: dict[str, float] = {}
        self._set(m0=5.0)
        for name in ("m0", "alpha0", "beta0"):
            getattr(self, name).observe(partial(self._slid, name), "value")
        self._on(self._redraw, self.automatic)
        self.screen = require_screen(screen)

    @property
    def code(self) -> str:
        if self.tuning is not None and not self.stale and self.prior == self.tuning.prior:
            tuned = call("bn.tune", "screen", marginal_likelihood=self._by_likelihood)
            return f"prior = {tuned}.prior"
        return f"prior = {self.prior!r}"

    @traitlets.observe("screen")
    def _new_screen(self, change: Any) -> None:
        self.stop()
        self.stale = self.tuning is not None
        self._redraw()
        self._show_code()

    def _set(self, **values: float) -> None:
        self._values |= values
        with self._silently():
            for name, value in values.items():
                getattr(self, name).value = value

    def _redraw(self) -> None:
        rate = self.screen.hit_rate if 0 < self.screen.hit_rate < 1 else 0.5
        if self.automatic.value:
            self._set(alpha0=rate, beta0=1 - rate)
            self.stale = False
        self._draw("m0", "alpha0")

    def _draw(self, *changed: str) -> None:
        values = self._values
        if "m0" in changed:
            counts = cluster_count_prior(values["m0"], len(self.screen.targets))
            self._counts.draw(charts.cluster_counts(counts))
        if changed != ("m0",):
            self._beta.draw(charts.beta_prior(values["alpha0"], values["beta0"]))
        self.prior = {} if self.automatic.value else dict(values)

    def _slid(self, name: str, change: Any) -> None:
        if abs(math.log10(change["new"] / self._values[name])) > 0.51 * _STEP:
            self._handler(lambda: self._moved(name, float(f"{change['new']:.3g}")))(change)

    def _moved(self, name: str, value: float) -> None:
        tied = math.isclose(self._values["alpha0"] + self._values["beta0"], 1)
        if name == "alpha0" and tied and value < 0.99:  # as in the paper, until beta0 is moved
            self._set(beta0=1 - value)
        self._values[name], self.stale = value, False
        with self._silently():
            self.automatic.value = False
        self._draw(name)

    def tune(self) -> None:
        """Start the empirical-Bayes search, and adopt its result."""
        screen, by_likelihood = self.screen, self.likelihood.value

        def draw(curve: pd.DataFrame) -> None:
            curve.attrs["simulated"] = screen.simulated
            self._curve.draw(charts.tuning_curve(curve))

        def work(monitor: Monitor) -> Tuning:
            with hushed():
                return tune(
                    screen,
                    marginal_likelihood=by_likelihood,
                    on_point=draw,
                    progress=monitor.update,
                    stop=monitor.stop,
                )

        def adopt(tuning: Tuning) -> None:
            self.tuning, self._by_likelihood = tuning, by_likelihood
            self._curve.draw(charts.tuning_curve(tuning))
            with self._silently():
                self.automatic.value = False
            self._set(**tuning.prior)
            self._redraw()
            self.stale = screen is not self.screen
            values = ", ".join(f"{name} = {value:.3g}" for name, value in tuning.prior.items())
            self._say(
                "\n".join([f"Adopted {values}.", *tuning.notes]), "" if tuning.met else "warning"
            )

        self._start(work, adopt)
