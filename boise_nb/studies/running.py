"""Running folds on this machine's cores or on an executor, as they finish."""

from collections.abc import Callable, Generator
from concurrent.futures import FIRST_COMPLETED, wait
from typing import Any, TypeVar

from boise_nb._base.parallel import thread_count
from boise_nb._base.progress import Monitor
from boise_nb.errors import InputError

T = TypeVar("T")


def as_finished(
    work: Callable[[int], T], folds: list[int], executor: Any, threads: int | None, monitor: Monitor
) -> Generator[T, None, None]:
    """Yield ``work(fold)`` for each fold, in any order. Closing it cancels the rest."""
    if executor is not None:
        yield from _on_executor(work, folds, executor, monitor)
    elif (workers := min(thread_count(threads), len(folds))) <= 1:
        yield from map(work, folds)
    else:
        import joblib

        # Processes, because the rival methods hold the GIL. Each fold keeps to one core.
        parallel = joblib.Parallel(workers, return_as="generator_unordered", batch_size=1)
        yield from parallel(joblib.delayed(work)(fold) for fold in folds)


def _on_executor(
    work: Callable[[int], T], folds: list[int], executor: Any, monitor: Monitor
) -> Generator[T, None, None]:
    if hasattr(executor, "get_executor"):  # a Dask client; it reruns what a lost worker held
        executor = executor.get_executor(pure=False)
    if not hasattr(executor, "submit"):
        raise InputError(
            "executor must be a dask.distributed Client or a concurrent.futures Executor, not a "
            f"{type(executor).__name__}."
        )
    pending = {executor.submit(work, fold) for fold in folds}
    try:
        while pending:
            done, pending = wait(pending, timeout=0.2, return_when=FIRST_COMPLETED)
            for future in sorted(done, key=lambda future: future.exception() is not None):
                yield future.result()
            monitor.check()
    finally:
        for future in pending:
            future.cancel()
