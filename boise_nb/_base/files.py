"""Writing a file so that a crash never leaves half of one."""

import os
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from boise_nb.errors import InputError

PathLike = str | os.PathLike[str]


def require_writable(path: PathLike, inputs: Iterable[PathLike | None] = ()) -> Path:
    """The full path of a file to write. It may not be one of the job's ``inputs``."""
    final = Path(path).expanduser().resolve()
    if not final.parent.is_dir():
        raise InputError(f"Cannot write {path}: the folder {final.parent} does not exist.")
    if final.exists() and not final.is_file():
        raise InputError(f"Cannot write {path}: it is a folder or a device. Give a file name.")
    if any(final == Path(other).expanduser().resolve() for other in inputs if other):
        raise InputError(f"Cannot write {path}: it is also an input. Give another name.")
    return final


@contextmanager
def atomic_write(path: PathLike) -> Iterator[Path]:
    """Yield a temporary path that replaces ``path`` once the block has succeeded."""
    final = require_writable(path)
    temporary = final.with_name(f".{uuid.uuid4().hex}.part")
    try:
        yield temporary
        with temporary.open("rb+") as written:
            os.fsync(written.fileno())
        temporary.replace(final)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror or error}.") from error
    finally:
        with suppress(OSError):
            temporary.unlink()
