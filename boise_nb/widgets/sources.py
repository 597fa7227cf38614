"""Screens that the Data panel has loaded, with the code that loads them again."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from boise_nb.data.reading.options import NeedsRule, Options
from boise_nb.data.reading.report import Report
from boise_nb.data.reading.screen import labelled, read_matrix
from boise_nb.data.reading.sources import source_name
from boise_nb.data.rules import Rule
from boise_nb.data.screen import Screen
from boise_nb.errors import InputError
from boise_nb.widgets.panel import call


@dataclass(frozen=True)
class Loaded:
    """A source that has been read, so that rules can be tried on it at once."""

    under: Callable[[Rule | None], Screen]
    code: Callable[[Rule | None], str]
    rule: Rule | None
    new: Screen | None = None


def relabelled(screen: Screen, rule: Rule | None) -> Screen:
    """The screen under another rule."""
    if rule is None or rule == screen.rule:
        return screen
    fresh = Screen.from_readings(
        screen.readings, rule, name=screen.name, simulated=screen.simulated
    )
    if len(unread := np.argwhere(np.isnan(fresh.readings) & (screen.codes >= 0))):  # type: ignore[arg-type]
        raise InputError(
            f"{len(unread):,} cells have a label but no reading. Read the file again to change the "
            "rule."
        )
    return fresh


def from_screen(screen: Screen, origin: str, new: Screen | None = None) -> Loaded:
    """A screen that the Python expression ``origin`` gives, with any held-out targets."""

    def code(rule: Rule | None) -> str:
        lines = (
            [f"screen = {origin}"] if origin else ["# screen is the one that you gave the panel"]
        )
        if rule != screen.rule:
            relabel = call(
                "bn.Screen.from_readings",
                "screen.readings",
                active=str(rule),
                simulated=screen.simulated,
            )
            lines.append(f"screen = {relabel}")
        return "\n".join(lines)

    rule = None if screen.values is None else screen.rule
    return Loaded(lambda rule: relabelled(screen, rule), code, rule, new)


def from_file(source: Any, given: dict[str, Any], rule: Rule) -> Loaded:
    """A path or an upload. ``rule`` is used if it holds readings."""
    layout = {name: value for name, value in given.items() if name in Options.__dataclass_fields__}
    options = Options(**layout)

    def read(options: Options) -> Loaded:
        report = Report()
        if hasattr(source, "seek"):
            source.seek(0)
        matrix = read_matrix(
            source, options, given.get("sheet"), given.get("encoding"), None, report
        )
        name, blank = source_name(source), given.get("blank", "missing")
        path = repr(source if isinstance(source, str) else name)
        return Loaded(
            lambda rule: labelled(
                matrix, rule, blank, name, Report([*report.lines], [*report.doubts])
            ),
            lambda rule: (
                "screen = " + call("bn.read_screen", path, active=rule and str(rule), **given)
            ),
            options.rule,
        )

    try:
        return read(options)
    except NeedsRule:
        return read(replace(options, rule=rule))
