"""Step 1: choose or read a screen, and say what is active."""

from collections.abc import Callable
from typing import Any

import ipywidgets as w
import numpy as np
import traitlets

from boise_nb import charts
from boise_nb._base.progress import Monitor
from boise_nb.data import datasets
from boise_nb.data.rules import Rule
from boise_nb.data.screen import Screen, require_screen
from boise_nb.errors import InputError
from boise_nb.widgets import parts
from boise_nb.widgets.file_form import FileForm
from boise_nb.widgets.panel import Panel, hushed
from boise_nb.widgets.sources import Loaded, from_file, from_screen, relabelled

_SETS = {
    "Demo (simulated kinases)": "demo",
    "PKIS1 (kinases)": "pkis1",
    "GDSC, complete (cell lines)": "gdsc_complete",
    "GDSC, with gaps": "gdsc",
}
_NEW_TARGETS = {"demo": datasets.demo_new_targets, "pkis1": datasets.pkis1_new_targets}


class DataPanel(Panel):
    """Pick a public set or read a file, and set the activity rule.

    Parameters
    ----------
    screen : Screen, optional
        By default the simulated demo panel.

    Attributes
    ----------
    screen : Screen
    held_out : Screen or None
        Targets outside ``screen`` whose true results can be played in the Results panel.

    Examples
    --------
    >>> panel = DataPanel()
    >>> panel.rule.value = ">=0.5"
    >>> str(panel.screen.rule)
    '>=0.5'
    """

    screen = traitlets.Instance(Screen)
    held_out = traitlets.Instance(Screen, allow_none=True)

    def __init__(self, screen: Screen | None = None) -> None:
        super().__init__(
            "Data", "Known targets against compounds. Choose a data set, or bring your own table."
        )
        self._given = None if screen is None else require_screen(screen)
        self._file: Any = None
        sources = {"The screen you gave": "given"} if screen is not None else {}
        self.source = parts.field(
            w.Dropdown, "Data", 290, options=sources | _SETS | {"Your own file": "file"}
        )
        self.upload = w.FileUpload(
            description="Upload a table", tooltip=parts.UPLOAD_HINT, layout={"width": "170px"}
        )
        self.path = parts.field(
            w.Text, "or its path", 290, placeholder="for files over 8 MB", continuous_update=False
        )
        self.form = FileForm()
        self._how = parts.folded("How to read the file", self.form)
        self.rule = parts.field(
            w.Text,
            "Active if",
            200,
            continuous_update=False,
            tooltip="mean+2sd, mean-2sd, >=50, <1000, top 5% or bottom 5%",
        )
        self.threshold = parts.field(w.FloatSlider, "Move it", 280, readout=False)
        self.hold_out = parts.field(
            w.Combobox,
            "Hold out",
            260,
            placeholder="a target, to play later",
            continuous_update=False,
        )
        self._examples = parts.html(
            parts.quiet("Rules look like mean+2sd, mean-2sd, >=50, <1000, top 5% or bottom 5%.")
        )
        self._facts, self._report = parts.html(), parts.html()
        self._histogram, self._heatmap = parts.ChartView(), parts.ChartView()
        self._starters += [self.source, self.upload, self.path, *self.form.controls.values()]
        self._arrange(
            [
                parts.row(self.source, self.upload, self.path),
                self._how,
                parts.row(self.rule, self.threshold, self.hold_out),
                self._examples,
            ],
            [self._facts, parts.row(self._histogram, self._heatmap), self._report],
        )
        self._on(self._load, self.source, *self.form.controls.values())
        self._on(lambda: self._use_file(parts.Upload.take(self.upload)), self.upload)
        self._on(lambda: self._use_file(self.path.value.strip().strip('"')), self.path)
        self._on(self._typed_rule, self.rule)
        self._on(self._moved_threshold, self.threshold)
        self._on(self._apply, self.hold_out)
        self._adopt(self._reader()(Monitor()))
        self._show_code()

    @property
    def code(self) -> str:
        held = f"\nscreen = screen.without({self._held!r})" if self._held else ""
        return "import boise_nb as bn\n" + self._loaded.code(self._rule) + held

    def _use_file(self, file: Any) -> None:
        if file:
            self._file = file
            with self._silently():
                self.source.value = "file"
            self._load()

    def _reader(self) -> Callable[[Monitor], Loaded]:
        name, file = self.source.value, self._file
        parts.show(self._how, name == "file")
        if self._given is not None and name == "given":
            return lambda _, given=self._given: from_screen(given, "")  # type: ignore[misc]
        if name == "file":
            options, rule = self.form.options, Rule.parse(self.rule.value or "mean+2sd")
            return lambda _: from_file(file, options, rule)
        new = _NEW_TARGETS.get(name, lambda: None)
        return lambda _: from_screen(datasets.BY_NAME[name](), f"bn.datasets.{name}()", new())

    def _load(self) -> None:
        read = self._reader()
        if self.source.value == "file" and self._file is None:
            self._say(f"Upload a table or give its path. {parts.UPLOAD_HINT}")
            return

        def work(monitor: Monitor) -> Loaded:
            monitor.update(0.1, "Reading")
            try:
                return monitor.abandonable(lambda: read(monitor))
            except InputError as error:
                self._how.selected_index = 0
                raise InputError(f"{error}\nThe screen below is still the earlier one.") from error

        self._start(work, self._adopt)

    def _adopt(self, loaded: Loaded) -> None:
        self._loaded, self._rule = loaded, loaded.rule
        with self._silently():
            self.hold_out.value = ""
            self.rule.value = "" if loaded.rule is None else loaded.rule.text
        for control in (self.rule, self.threshold, self._examples):
            parts.show(control, loaded.rule is not None)
        self._apply()
        self.hold_out.options = list(self.screen.targets[:2_000])
        self._fit_slider()

    def _fit_slider(self) -> None:
        """Let the slider span the rule's number: by quantiles of the readings, if it is fixed."""
        if (rule := self._rule) is None:
            return
        if rule.kind == "fixed":
            assert self.screen.values is not None
            sample = self.screen.values.ravel()[:: 1 + self.screen.codes.size // 100_000]
            stops = (
                np.nanquantile(rule.sign * sample, 1 - np.geomspace(0.9, 0.001, 101)) * rule.sign
            )
        else:
            stops = np.linspace(0, 4, 101) if rule.kind == "sd" else np.geomspace(0.005, 0.5, 101)
        self._stops = np.sort(stops)
        with self._silently():
            self.threshold.step = 1
            self.threshold.value = np.abs(self._stops - rule.amount).argmin()

    def _typed_rule(self) -> None:
        self._apply(Rule.parse(self.rule.value))
        self._fit_slider()

    def _moved_threshold(self) -> None:
        assert self._rule is not None
        self._apply(self._rule.with_amount(self._stops[round(self.threshold.value)]))
        with self._silently():
            self.rule.value = self._rule.text

    def _apply(self, rule: Rule | None = None) -> None:
        rule, held = rule or self._rule, self.hold_out.value.strip()
        with hushed():
            screen = self._loaded.under(rule)
            new = self._loaded.new and relabelled(self._loaded.new, rule)
        if held:
            screen, new = screen.without(held), screen.subset(held)
        self._rule, self._held = rule, held
        self._facts.value = parts.facts(
            {"Screen": (screen.name or "yours") + screen._mark()} | screen._facts()
        )
        self._histogram.draw(None if rule is None else charts.histogram(screen))
        self._heatmap.draw(charts.heatmap(screen))
        doubts = getattr(screen.report, "doubts", None) or [screen.doubt() or ""]
        told = [line for line in str(screen.report or "").splitlines() if line not in doubts]
        self._report.value = parts.quiet("\n".join(told))
        self._say("\n".join(doubts), "warning")
        self.held_out, self.screen = new, screen
