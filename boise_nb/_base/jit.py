"""The decorator that every numba kernel uses."""

import hashlib
import inspect
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., Any])

_HELPER = {"_nrt": False, "fastmath": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}


@cache
def _digest(folder: Path) -> str:
    sources = b"".join(path.read_bytes() for path in sorted(folder.glob("*.py")))
    return hashlib.sha256(sources).hexdigest()[:10]


def _compile(function: F, **options: Any) -> F:
    return cast(F, numba.njit(nogil=True, error_model="numpy", **options)(function))


def kernel(function: F) -> F:
    """Compile on first call, serial and without the GIL, and cache on disk.

    numba's cache does not notice a change to a callee in another file, so the cache entry is
    named after all the sources in the kernel's folder. Kernels never see NaN or infinity.
    """
    function.__qualname__ += "_" + _digest(Path(inspect.getfile(function)).parent)
    try:
        return _compile(function, fastmath=True, cache=True)
    except RuntimeError:  # no writable cache folder: compile in each process
        return _compile(function, fastmath=True)


def helper(function: F) -> F:
    """A function that only kernels call. It may not allocate.

    Without reference counting, passing a tuple of arrays costs nothing; with it, that cost
    exceeds the work of the small helpers. Sums stay in order: vectorised table look-ups are slower.
    """
    return _compile(function, **_HELPER)


def inlined(function: F) -> F:
    """A ``helper`` that is copied into its callers: for the few in the innermost loops."""
    return _compile(function, forceinline=True, **_HELPER)


def vectorised(function: F) -> F:
    """A ``helper`` whose sums may be reordered, so that loops over dense rows use SIMD."""
    return _compile(function, **(_HELPER | {"fastmath": True}))
