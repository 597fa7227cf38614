"""The controls that say how to read a file."""

from typing import Any

import ipywidgets as w

from boise_nb.data.reading.entries import REPEATS
from boise_nb.data.reading.options import parse_where
from boise_nb.errors import InputError
from boise_nb.widgets.parts import field, row


class FileForm(w.VBox):
    """A control for each option of ``read_screen``, named after it. Empty means "detect"."""

    def __init__(self) -> None:
        def text(name: str, hint: str = "detect") -> w.Text:
            return field(w.Text, name, 240, placeholder=hint, continuous_update=False)

        def choice(name: str, unset: str, *options: str) -> w.Dropdown:
            return field(w.Dropdown, name, 240, options=[(unset, None), *((o, o) for o in options)])

        self.controls = {
            "sheet": text("sheet"),
            "header": text("header", "row number"),
            "targets_in": choice("targets_in", "detect", "rows", "columns"),
            "target": text("target", "column name"),
            "compound": text("compound", "column name"),
            "value": text("value", "column name, if long"),
            "where": text("where", "Dose = 1; Type = IC50"),
            "ignore": text("ignore", "names; separated; so"),
            "repeats": choice("repeats", "refuse", *REPEATS),
            "blank": choice("blank", "missing", "inactive"),
            "decimal": choice("decimal", "detect", ".", ","),
            "encoding": text("encoding"),
        }
        for control in self.controls.values():
            control.style.description_width = "72px"
        super().__init__([row(*self.controls.values())])

    @property
    def options(self) -> dict[str, Any]:
        """The keywords that were filled in."""
        given = {name: (control.value or "").strip() for name, control in self.controls.items()}
        options: dict[str, Any] = {name: text for name, text in given.items() if text}
        if "header" in options:
            if not options["header"].isdecimal():
                raise InputError(f"header must be a row number, not {options['header']!r}.")
            options["header"] = int(options["header"])
        if "ignore" in options:
            options["ignore"] = [name.strip() for name in options["ignore"].split(";")]
        if "where" in options:
            options["where"] = parse_where(options["where"].split(";"))
        return options
