"""Reporting progress and noticing a request to stop."""

import sys
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from threading import Event
from types import TracebackType
from typing import Self, TypeVar

from tqdm import tqdm

from boise_nb.errors import Stopped

T = TypeVar("T")

Progress = bool | Callable[[float, str], None] | None
"""``True`` for a bar, ``False`` for none, ``None`` for a bar in a terminal or a notebook once
the work has taken two seconds, or a function of (fraction done, stage)."""


class Monitor:
    """One piece of long work: where its progress goes, and whether it should stop."""

    def __init__(self, progress: Progress = False, stop: Event | None = None) -> None:
        self.stop = stop
        self._callback = progress if callable(progress) else None
        watched = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
        self._bar = None
        if progress is True or (progress is None and watched):
            self._bar = tqdm(
                total=1.0,
                delay=0 if progress else 2,
                leave=False,
                file=sys.stdout if "ipykernel" in sys.modules else sys.stderr,
                bar_format="{desc} {percentage:3.0f}%|{bar:30}| {elapsed}",
            )

    def check(self) -> None:
        """Raise ``Stopped`` if a stop was requested."""
        if self.stop is not None and self.stop.is_set():
            raise Stopped("Stopped on request.")

    def update(self, fraction: float, stage: str) -> None:
        """Report progress, then check for a stop."""
        if self._callback is not None:
            self._callback(fraction, stage)
        if self._bar is not None:
            self._bar.set_description_str(stage, refresh=False)
            self._bar.update(min(fraction, 1.0) - self._bar.n)
        self.check()

    def abandonable(self, work: Callable[[], T]) -> T:
        """Do work that cannot be interrupted in a thread, and stop waiting for it on request."""
        executor = ThreadPoolExecutor(1)
        future = executor.submit(work)
        executor.shutdown(wait=False)
        self.wait([future])
        return future.result()

    def wait(self, futures: list[Future]) -> None:
        """Wait for futures, and notice a stop meanwhile."""
        while wait(futures, timeout=0.05).not_done:
            self.check()

    def part(self, start: float, end: float) -> "Monitor":
        """A monitor whose 0 to 1 is this one's ``start`` to ``end``."""
        return Monitor(
            lambda done, stage: self.update(start + done * (end - start), stage), self.stop
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        if self._bar is not None:
            self._bar.close()
