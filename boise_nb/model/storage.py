"""The netCDF container of saved posteriors and campaigns (docs/formats.md)."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from boise_nb._base.files import PathLike, atomic_write
from boise_nb._version import __version__
from boise_nb.data.screen import MISSING, Screen
from boise_nb.errors import InputError

if TYPE_CHECKING:
    import xarray as xr

VERSIONS = {"posterior": 1, "campaign": 1}


@dataclass
class Archive:
    """What a file holds: a JSON header and groups of labelled arrays."""

    header: dict[str, Any]
    groups: dict[str, xr.Dataset]

    def digest(self) -> str:
        """A SHA-256 of the content that does not depend on how netCDF stores it."""
        sha = hashlib.sha256(json.dumps(self.header, sort_keys=True).encode())
        for _, group in sorted(self.groups.items()):
            for name in sorted(map(str, group.variables)):
                values = group[name].to_numpy()
                if values.dtype.kind in "biuf":
                    sha.update(np.where(np.isnan(values), np.inf, values).astype("<f8").tobytes())
                else:
                    sha.update(json.dumps(values.tolist()).encode())
        return sha.hexdigest()

    def write(self, path: PathLike, kind: str) -> None:
        """Save atomically."""
        import xarray as xr

        tree = xr.DataTree.from_dict(self.groups)
        tree.attrs = {
            "format": f"boise_nb.{kind}",
            "format_version": VERSIONS[kind],
            "boise_nb_version": __version__,
            "header": json.dumps(self.header),
            "sha256": self.digest(),
        }
        encoding = {
            f"/{name}": {variable: {"zlib": True, "complevel": 1} for variable in group.data_vars}
            for name, group in self.groups.items()
        }
        with atomic_write(path) as temporary:
            tree.to_netcdf(temporary, engine="h5netcdf", encoding=encoding)


@contextmanager
def open_archive(path: PathLike, kind: str) -> Iterator[Archive]:
    """Read and check a file. Any failure to make sense of it becomes an ``InputError``."""
    import xarray as xr

    file = Path(path).expanduser()
    if not file.is_file():
        raise InputError(f"Cannot open {path}: there is no such file.")
    try:
        with xr.open_datatree(file, engine="h5netcdf") as tree:
            _check_format(tree.attrs, path, kind)
            groups = {name: node.to_dataset().load() for name, node in tree.children.items()}
            archive = Archive(json.loads(tree.attrs["header"]), groups)
            if archive.digest() != tree.attrs["sha256"]:
                raise ValueError("its content does not match its checksum")
        yield archive
    except (InputError, MemoryError):
        raise
    except Exception as error:  # HDF5 raises almost any kind on a damaged file
        raise InputError(
            f"Cannot open {path}: it is damaged or is not a saved {kind} ({error}). "
            "Restore it from a copy."
        ) from error


def _check_format(attributes: dict[Any, Any], path: PathLike, kind: str) -> None:
    found = str(attributes.get("format")).removeprefix("boise_nb.")
    if found not in VERSIONS:
        raise InputError(f"Cannot open {path}: it is netCDF, but not a {kind} saved by boise_nb.")
    if found != kind:
        raise InputError(f"{path} holds a {found}. Open it with {found.capitalize()}.load.")
    if attributes["format_version"] > VERSIONS[kind]:
        raise InputError(
            f"{path} has format version {attributes['format_version']}, and this release reads "
            f"up to version {VERSIONS[kind]}. Upgrade boise_nb to open it."
        )


def archive_screen(screen: Screen) -> Archive:
    """A new archive that holds a screen."""
    import xarray as xr

    dims = ("target", "compound")
    variables = {"activity": (dims, screen.codes)}
    if screen.values is not None:
        variables["readings"] = (dims, screen.values)
    coords = {"target": screen.targets.to_numpy(), "compound": screen.compounds.to_numpy()}
    facts = {
        "active": None if screen.rule is None else screen.rule.text,
        "name": screen.name,
        "simulated": screen.simulated,
        "report": None if screen.report is None else str(screen.report),
    }
    return Archive({"screen": facts}, {"screen": xr.Dataset(variables, coords)})


def restore_screen(archive: Archive) -> Screen:
    """Undo ``archive_screen``."""
    group = archive.groups["screen"]
    codes = group["activity"].to_numpy()
    labels = group["target"].to_numpy(), group["compound"].to_numpy()
    activity = pd.DataFrame(np.where(codes == MISSING, np.nan, codes), *labels, copy=False)
    readings = group["readings"].to_numpy() if "readings" in group else None
    return Screen(activity, readings=readings, **archive.header["screen"])
