"""The list in which a campaign's results are typed."""

import io
from collections.abc import Callable
from html import escape
from typing import Any

import ipywidgets as w
import pandas as pd

from boise_nb.data.reading.results import read_results
from boise_nb.design.campaign import Campaign
from boise_nb.errors import InputError
from boise_nb.widgets import parts

_STATES = ("pending", "active", "inactive", "by its reading", "failed", "out of stock")
_MOST_ROWS = 64

Handler = Callable[[Callable[[], Any]], Callable[[Any], None]]


class Line(w.HBox):
    """One compound: its outcome and its reading."""

    def __init__(self, name: str) -> None:
        label = parts.html(
            f"<div style='overflow-wrap:anywhere;padding-top:5px'>{escape(name)}</div>"
        )
        label.layout.width = "140px"
        self.state = w.Dropdown(
            options=_STATES, layout={"width": "120px"}, tooltip=f"Outcome of {name}"
        )
        self.reading = w.Text(
            placeholder="reading", continuous_update=False, layout={"width": "85px"}
        )
        super().__init__([label, self.state, self.reading])
        self.add_class("boise-line")


class Bench(w.VBox):
    """A line for each compound of a campaign. An edit goes to it, and ``changed`` is called."""

    def __init__(
        self, campaign: Callable[[], Campaign], handler: Handler, changed: Callable[[], None]
    ) -> None:
        self.lines: dict[str, Line] = {}
        self._campaign, self._handler, self._changed = campaign, handler, changed
        self._grid, self._more = parts.row(), parts.html()
        super().__init__([self._grid, self._more])

    def refresh(self, locked: bool = False) -> None:
        """Show the campaign as it is. The caller keeps these changes from counting as edits."""
        campaign = self._campaign()
        status = campaign.status
        hidden = len(status) - _MOST_ROWS
        if hidden > 0:
            status = status.sort_values("status", key=lambda s: s != "pending", kind="stable").head(
                _MOST_ROWS
            )
        for name in self.lines.keys() - set(status.index):
            self.lines.pop(name).close()
        for name, state, label, reading in status[["status", "label", "reading"]].itertuples():
            line = self.lines.get(name) or self._add(name)
            if state == "measured":
                state = {1: "active", 0: "inactive"}.get(label, "by its reading")
            line.state.value = state
            line.reading.value = "" if pd.isna(reading) else f"{reading:.10g}"
            line.state.disabled = line.reading.disabled = locked
            parts.show(line.reading, campaign.posterior.screen.values is not None)
        self._grid.children = [self.lines[name] for name in status.index]
        self._more.value = parts.quiet(
            f"{hidden:,} more results are in the ranking." * (hidden > 0)
        )

    def _add(self, name: str) -> Line:
        line = self.lines[name] = Line(name)
        line.state.observe(self._handler(lambda: self._edit(name, line, typed=False)), "value")
        line.reading.observe(self._handler(lambda: self._edit(name, line, typed=True)), "value")
        return line

    def _edit(self, name: str, line: Line, typed: bool) -> None:
        campaign, state, text = self._campaign(), line.state.value, line.reading.value.strip()
        if typed and state not in ("active", "inactive"):
            state = "by its reading" if text else "pending"
        if state == "by its reading" and not text:
            raise InputError(f"Type the reading of {name} beside it.")
        if state in ("pending", "out of stock"):
            campaign.withdraw({name} & {*campaign.measured, *campaign.failed})
        elif state == "failed":
            campaign.record({name: None})
        else:
            label = None if state == "by its reading" else {name: state}
            campaign.record(label, readings={name: self._number(name, text)} if text else None)
        if state == "out of stock":
            campaign.mark_out_of_stock(name)
        else:
            campaign.restock({name} & {*campaign.out_of_stock})
        self._changed()

    def _number(self, name: str, text: str) -> Any:
        """Read a typed reading as a file's would be, with decimal commas and bounds."""
        file = io.StringIO(f"compound\tvalue\nx\t{text}\n")
        try:
            number = read_results(
                file, self._campaign().posterior.screen, compound="compound", sep="\t"
            ).iloc[0]
        except InputError as error:
            raise InputError(
                f"Cannot read {text!r} as the reading of {name}. Type a plain number, like 0.85."
            ) from error
        if pd.isna(number) or text[0].isalpha():
            raise InputError(
                f"{text!r} does not settle the result of {name}. Choose an outcome beside it."
            )
        return number
