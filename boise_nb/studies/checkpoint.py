"""A folder that keeps each finished fold of a study (docs/formats.md)."""

import hashlib
import json
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from boise_nb._base.files import PathLike, atomic_write
from boise_nb._version import __version__
from boise_nb.data.screen import Screen
from boise_nb.errors import BoiseWarning, InputError
from boise_nb.studies.fold import Row

FORMAT, VERSION = "boise_nb.study", 1


def digest(*parts: Any) -> str:
    """A SHA-256 of arrays and of anything that JSON holds."""
    sha = hashlib.sha256()
    for part in parts:
        if isinstance(part, np.ndarray):  # single precision ignores a platform's last bits
            sha.update(np.where(np.isnan(part), np.inf, part).astype("<f4").tobytes())
        else:
            sha.update(json.dumps(part, sort_keys=True).encode())
    return sha.hexdigest()


def screen_digest(screen: Screen) -> str:
    """Identifies a screen's labels, cells and readings."""
    rule = screen.rule and [screen.rule.kind, screen.rule.amount, screen.rule.high]
    return digest(list(screen.targets), list(screen.compounds), screen.codes, screen.values, rule)


class Checkpoint:
    """Opens or starts the folder, and refuses one made with other data or settings."""

    def __init__(self, folder: PathLike, identity: dict[str, Any]) -> None:
        self._folder = Path(folder).expanduser()
        manifest = self._folder / "study.json"
        if manifest.exists():
            self._compare(manifest, identity)
            return
        if any(self._folder.glob("fold-*.json")):
            raise InputError(
                f"{folder} holds folds but no study.json, so their settings are unknown. "
                "Restore that file, or use a new folder."
            )
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(
                f"Cannot make the checkpoint folder {folder}: {error.strerror}."
            ) from error
        header = {"format": FORMAT, "format_version": VERSION, "boise_nb_version": __version__}
        _write(manifest, header | {"study": identity})

    def _compare(self, manifest: Path, identity: dict[str, Any]) -> None:
        try:
            saved = json.loads(manifest.read_bytes())
            newer, study = saved["format_version"] > VERSION, dict(saved["study"])
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise InputError(
                f"{manifest} is damaged or is not a study checkpoint. Use a new folder."
            ) from error
        if newer:
            raise InputError(f"{manifest} was written by a newer release. Upgrade boise_nb.")
        if changed := [name for name in identity if study.get(name) != identity[name]]:
            raise InputError(
                f"The checkpoint in {self._folder} was made with other data or settings "
                f"({', '.join(changed)}). Run as before to resume it, or use a new folder."
            )

    def _path(self, fold: int) -> Path:
        return self._folder / f"fold-{fold:05d}.json"

    def read(self, fold: int) -> list[Row] | None:
        """The rows of a finished fold, or None."""
        path = self._path(fold)
        if not path.exists():
            return None
        try:
            saved = json.loads(path.read_bytes())
            if saved["sha256"] == digest(fold, saved["rows"]):
                return list(saved["rows"])
        except (ValueError, KeyError, TypeError):
            pass
        warnings.warn(f"{path} is damaged, so its fold is run again.", BoiseWarning, stacklevel=2)
        return None

    def write(self, fold: int, rows: list[Row]) -> None:
        """Keep a finished fold."""
        _write(self._path(fold), {"sha256": digest(fold, rows), "rows": rows})


def _write(path: Path, content: dict[str, Any]) -> None:
    with atomic_write(path) as temporary:
        temporary.write_text(json.dumps(content) + "\n", encoding="ascii")
