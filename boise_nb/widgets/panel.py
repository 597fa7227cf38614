"""What all panels share: errors in words, background work, and the code that reproduces them."""

import logging
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from html import escape
from typing import Any

import ipywidgets as w
import traitlets

from boise_nb._base.progress import Monitor
from boise_nb.errors import BoiseWarning, InputError, Stopped
from boise_nb.widgets.parts import STYLE, folded, html, note, quiet, row, show

# Clicks and finished jobs change panels from different threads, and one panel changes the next.
LOCK = threading.RLock()


class Panel(w.VBox):
    """A step of the workbench.

    Attributes
    ----------
    stale : bool
        Whether an earlier step changed after this panel's result was made.
    busy : bool
    error : str
        The error on display, if any.
    code : str
        Python that reproduces the panel's result.
    """

    stale = traitlets.Bool(False)

    def __init__(self, title: str, lead: str, stale_words: str = "") -> None:
        super().__init__()
        self.add_class("boise")
        self.error, self.busy = "", False
        self._stop, self._thread = threading.Event(), threading.Thread()
        self._starters: list[w.Widget] = []
        self._muted = False
        self._heading = html(f"{STYLE}<h3>{title}</h3>{quiet(lead)}")
        self._message, self._stale_note = html(), html(note(stale_words, "warning"))
        self._bar, self._stage = w.FloatProgress(max=1), html()
        self.stop_button = w.Button(description="Stop", button_style="warning")
        self.stop_button.on_click(lambda _: self.stop())
        self._progress = row(self._bar, self.stop_button, self._stage)
        self._code = html()
        show(self._progress, False)
        show(self._stale_note, False)

    def _arrange(self, controls: list[w.Widget], results: list[w.Widget]) -> None:
        status = self._progress, self._message, self._stale_note
        self.children = [
            self._heading,
            *controls,
            *status,
            *results,
            folded("The Python for this step", self._code),
        ]

    @traitlets.observe("stale")
    def _mark_stale(self, change: Any) -> None:
        show(self._stale_note, self.stale)

    @property
    def code(self) -> str:
        """Python that reproduces the panel's result."""
        raise NotImplementedError

    def _show_code(self) -> None:
        self._code.value = f"<pre>{escape(self.code)}</pre>"

    def _say(self, text: str, kind: str = "") -> None:
        self.error = text if kind == "error" else ""
        self._message.value = note(text, kind)

    @contextmanager
    def _guard(self) -> Iterator[None]:
        """Turn whatever goes wrong into words in the panel."""
        try:
            yield
        except Stopped:
            self._say("Stopped. Nothing was changed.")
        except InputError as error:
            self._say(str(error), "error")
        except Exception as error:
            logging.getLogger("boise_nb").exception("Unexpected error in a panel")
            self._say(f"Something went wrong ({type(error).__name__}: {error}).", "error")

    @contextmanager
    def _silently(self) -> Iterator[None]:
        """Set controls without acting on the change."""
        was, self._muted = self._muted, True
        try:
            yield
        finally:
            self._muted = was

    def _handler(self, action: Callable[[], Any]) -> Callable[[Any], None]:
        def handle(_: Any) -> None:
            with LOCK:
                if not self._muted:
                    self._say("")
                    with self._guard():
                        action()
                        self._show_code()

        return handle

    def _on(self, action: Callable[[], Any], *controls: w.Widget) -> None:
        for control in controls:
            control.observe(self._handler(action), "value")

    def _button(
        self, label: str, action: Callable[[], Any], primary: bool = False, starts_job: bool = False
    ) -> w.Button:
        button = w.Button(
            description=label, button_style="primary" * primary, layout={"width": "auto"}
        )
        button.on_click(self._handler(action))
        if starts_job:
            self._starters.append(button)
        return button

    def _start(self, work: Callable[[Monitor], Any], done: Callable[[Any], None]) -> None:
        """Run ``work`` in a thread and then ``done`` with its result. One job runs at a time."""

        def report(fraction: float, stage: str) -> None:
            self._bar.value, self._stage.value = round(fraction, 2), escape(stage)

        def job() -> None:
            try:
                with self._guard():
                    result = work(Monitor(report, self._stop))
                    with LOCK:
                        done(result)
                        self._show_code()
            finally:
                with LOCK:
                    self._set_busy(False)

        with LOCK:
            if self.busy:
                return
            self._stop = threading.Event()
            report(0, "Starting (the first run on a machine compiles for about 20 s)")
            self._set_busy(True)
            self._thread = threading.Thread(target=job, daemon=True)
            self._thread.start()

    def _set_busy(self, busy: bool) -> None:
        self.busy = busy
        for control in self._starters:
            control.disabled = busy
        show(self._progress, busy)

    def stop(self) -> None:
        """Ask the running job to stop."""
        self._stop.set()

    def __repr__(self) -> str:
        return f"<{type(self).__name__}>"

    def wait(self, timeout: float | None = None) -> None:
        """Block until the running job has finished, for use in scripts."""
        if self._thread.is_alive():
            self._thread.join(timeout)


@contextmanager
def hushed() -> Iterator[None]:
    """Drop this package's warnings, where the panel shows their text itself."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", BoiseWarning)
        yield


def call(function: str, *arguments: str, **keywords: Any) -> str:
    """A call as Python text. Keywords that are None, empty or False are left out."""
    given = [
        f"{k}={v!r}"
        for k, v in keywords.items()
        if v is not None and v is not False and v not in ("", [], {})
    ]
    return f"{function}({', '.join([*arguments, *given])})"
