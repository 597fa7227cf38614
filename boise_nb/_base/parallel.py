"""A thread pool for kernels that release the GIL."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from threading import Lock
from typing import Any, TypeVar

from threadpoolctl import ThreadpoolController

from boise_nb._base.checks import whole_number
from boise_nb._base.progress import Monitor

T = TypeVar("T")
R = TypeVar("R")


def thread_count(threads: int | None = None) -> int:
    """``threads``, else ``BOISE_NB_THREADS``, else the cores that a container's quota allows."""
    if threads is not None:
        return whole_number("threads", threads)
    if setting := os.environ.get("BOISE_NB_THREADS", "").strip():
        return whole_number("BOISE_NB_THREADS", int(setting) if setting.isdecimal() else setting)
    return _cores()


@cache
def _cores() -> int:
    import joblib

    return int(joblib.cpu_count())


@cache
def _controller() -> ThreadpoolController:
    import scipy.linalg  # noqa: F401  (loads the BLAS that numba calls, so that it is found)

    return ThreadpoolController()


class _SerialBlas:
    """Holds BLAS to one thread while any pool is open.

    That avoids oversubscription and makes sums independent of the core count. The limit is
    process-wide, so overlapping users are counted and the last one out restores it.
    """

    def __init__(self) -> None:
        self._lock = Lock()
        self._users = 0
        self._limit: Any = None

    def __enter__(self) -> None:
        with self._lock:
            if self._users == 0:
                self._limit = _controller().limit(limits=1, user_api="blas")
            self._users += 1

    def __exit__(self, *exception: object) -> None:
        with self._lock:
            self._users -= 1
            if self._users == 0:
                self._limit.restore_original_limits()


serial_blas = _SerialBlas()


class Pool:
    """Maps over threads while the caller stays free to be stopped or interrupted."""

    def __init__(self, executor: ThreadPoolExecutor, monitor: Monitor) -> None:
        self._executor = executor
        self.monitor = monitor

    def map(self, function: Callable[[T], R], items: Iterable[T]) -> list[R]:
        """Results in the order of ``items``."""
        self.monitor.check()
        futures = [self._executor.submit(function, item) for item in items]
        self.monitor.wait(futures)
        return [future.result() for future in futures]

    def part(self, start: float, end: float) -> "Pool":
        """The same threads, reporting progress within ``start`` to ``end``."""
        return Pool(self._executor, self.monitor.part(start, end))


@contextmanager
def thread_pool(threads: int | None = None, monitor: Monitor | None = None) -> Iterator[Pool]:
    """Open a pool. Leaving it drops queued work and does not wait for running work."""
    executor = ThreadPoolExecutor(thread_count(threads), thread_name_prefix="boise_nb")
    try:
        with serial_blas:
            yield Pool(executor, monitor or Monitor())
    finally:
        executor.shutdown(wait=False, cancel_futures=True)


def slices(total: int, size: int) -> list[slice]:
    """Cut ``range(total)`` into consecutive pieces of at most ``size``."""
    size = max(1, size)
    return [slice(start, min(start + size, total)) for start in range(0, total, size)]
