"""Step 2: set or tune m0 and alpha0."""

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
                w.FloatLogSlider, name, 265, min=low, max=high, step=0.01, readout_format=".3~g"
            )

        self.m0, self.alpha0, self.beta0 = (
            slider("m0", -1, 3),
            slider("alpha0", -4, 2),
            slider("beta0", -2, 3),
        )
        self.automatic = w.Checkbox(
            True,
            description="Use the defaults (m0 is chosen when sampling)",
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
        self._on(self._moved_m0, self.m0)
        self._on(self._moved_alpha0, self.alpha0)
        self._on(self._moved_beta0, self.beta0)
        self._on(self._redraw, self.automatic)
        with self._silently():
            self.m0.value = 5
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

    def _redraw(self) -> None:
        if self.automatic.value and 0 < self.screen.hit_rate < 1:
            with self._silently():
                self.alpha0.value, self.beta0.value = self.screen.hit_rate, 1 - self.screen.hit_rate
        self._draw_counts()
        self._draw_beta()
        self._publish()

    def _draw_counts(self) -> None:
        self._counts.draw(
            charts.cluster_counts(cluster_count_prior(self.m0.value, len(self.screen.targets)))
        )

    def _draw_beta(self) -> None:
        self._beta.draw(charts.beta_prior(self.alpha0.value, self.beta0.value))

    def _publish(self, by_hand: bool = False) -> None:
        with self._silently():
            self.automatic.value &= not by_hand
        values = {name: getattr(self, name).value for name in ("m0", "alpha0", "beta0")}
        self.stale &= not (self.automatic.value or by_hand)
        self.prior = {} if self.automatic.value else values

    def _moved_m0(self) -> None:
        self._draw_counts()
        self._publish(by_hand=True)

    def _moved_alpha0(self) -> None:
        before = self.prior.get("alpha0", self.screen.hit_rate)
        if abs(before + self.beta0.value - 1) < 1e-9 and self.alpha0.value < 0.99:
            with self._silently():  # the paper ties the two, until beta0 is moved
                self.beta0.value = 1 - self.alpha0.value
        self._moved_beta0()

    def _moved_beta0(self) -> None:
        self._draw_beta()
        self._publish(by_hand=True)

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
                for name, value in tuning.prior.items():
                    getattr(self, name).value = value
            self._redraw()
            self.stale = screen is not self.screen
            values = ", ".join(f"{name} = {value:.3g}" for name, value in tuning.prior.items())
            self._say(
                "\n".join([f"Adopted {values}.", *tuning.notes]), "" if tuning.met else "warning"
            )

        self._start(work, adopt)
