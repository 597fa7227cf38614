"""Writing a file so that a crash never leaves half of one."""

import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from boise_nb.errors import InputError

PathLike = str | os.PathLike[str]


@contextmanager
def atomic_write(path: PathLike) -> Iterator[Path]:
    """Yield a temporary path that replaces ``path`` once the block has succeeded."""
    final = Path(path).expanduser().resolve()
    if not final.parent.is_dir():
        raise InputError(f"Cannot write {path}: the folder {final.parent} does not exist.")
    if final.is_dir():
        raise InputError(f"Cannot write {path}: it is a folder. Give a file name.")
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
