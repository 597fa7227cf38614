"""Checks of arguments, with messages that a user can act on."""

import math
from collections.abc import Collection, Iterable
from numbers import Integral, Real
from pathlib import Path

import psutil

from boise_nb.errors import InputError


def whole_number(name: str, value: object, minimum: int = 1) -> int:
    """Return ``value`` as an int of at least ``minimum``."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < minimum:
        raise InputError(f"{name} must be a whole number of at least {minimum}, not {value!r}.")
    return int(value)


def positive_number(name: str, value: object, *, or_zero: bool = False) -> float:
    """Return ``value`` as a finite float above zero."""
    if isinstance(value, Real) and not isinstance(value, bool):
        number = float(value)
        if math.isfinite(number) and (number > 0 or (or_zero and number == 0)):
            return number
    kind = "zero or a positive number" if or_zero else "a positive number"
    raise InputError(f"{name} must be {kind}, not {value!r}.")


def one_of(name: str, value: object, options: Collection[str]) -> str:
    """Return ``value`` if it is among ``options``."""
    if not isinstance(value, str) or value not in options:
        raise InputError(f"{name} must be one of {listing(options, 20)}, not {value!r}.")
    return value


def listing(items: Iterable[object], most: int = 8) -> str:
    """Quote the first few items for a message."""
    quoted = [repr(str(item)) for item in items]
    rest = f" and {len(quoted) - most:,} more" if len(quoted) > most else ""
    return ", ".join(quoted[:most]) + rest


def available_memory() -> int:
    """Bytes that this process can still take, within a container's limit if there is one."""
    free = int(psutil.virtual_memory().available)
    for name in ("memory.max", "memory/memory.limit_in_bytes"):
        try:
            limit = int(Path("/sys/fs/cgroup", name).read_text())
        except (OSError, ValueError):
            continue
        free = min(free, limit - psutil.Process().memory_info().rss)
    return free


def require_memory(job: str, needed: float, remedy: str) -> None:
    """Refuse a job whose estimated bytes exceed what is free."""
    free = available_memory()
    if needed > free:
        raise InputError(
            f"{job} needs about {needed / 1e9:,.1f} GB of memory and {free / 1e9:,.1f} GB is "
            f"free. {remedy}"
        )
