"""Draws as labelled arrays, in the form that the installed ArviZ takes."""

from __future__ import annotations

import json
import warnings
from importlib import import_module
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from boise_nb._version import __version__
from boise_nb.model.chains import Draws
from boise_nb.model.kernels.chain import MOVES

if TYPE_CHECKING:
    import xarray as xr


def draws_to_groups(draws: Draws, targets: pd.Index) -> dict[str, xr.Dataset]:
    """The ``posterior`` group, and ``sample_stats`` if the draws were sampled here."""
    import xarray as xr

    dims = ("chain", "draw")
    coords = {dim: np.arange(size) for dim, size in zip(dims, draws.cluster.shape, strict=False)}
    variables = {
        "n_clusters": (dims, draws.cluster.max(axis=2).astype(np.int64) + 1),
        "log_posterior": (dims, draws.log_posterior.copy()),
        "cluster": ((*dims, "target"), draws.cluster.copy()),
    }
    groups = {"posterior": xr.Dataset(variables, {**coords, "target": targets.to_numpy(object)})}
    if draws.tally is not None:
        tried, accepted = np.moveaxis(draws.tally.copy(), 3, 0)
        rate = np.where(tried > 0, accepted / np.maximum(tried, 1), np.nan)
        statistics = {"acceptance_rate": rate, "tried": tried, "accepted": accepted}
        groups["sample_stats"] = xr.Dataset(
            {name: ((*dims, "move"), values) for name, values in statistics.items()},
            {**coords, "move": np.array(MOVES, dtype=object)},
        )
    return groups


def groups_to_draws(groups: dict[str, xr.Dataset]) -> Draws:
    """Undo ``draws_to_groups``."""
    posterior, stats = groups["posterior"], groups.get("sample_stats")
    tally = None if stats is None else np.stack([stats["tried"], stats["accepted"]], axis=3)
    return Draws(posterior["cluster"].to_numpy(), posterior["log_posterior"].to_numpy(), tally)


def arviz() -> Any:
    """The ArviZ module, imported on first use."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FutureWarning)  # 0.23 announces 1.0 on import
        return import_module("arviz")


def to_arviz(groups: dict[str, xr.Dataset], settings: dict[str, Any]) -> Any:
    """A DataTree for ArviZ 1.x, or an InferenceData for 0.x, which refuses a DataTree."""
    import xarray as xr

    az = arviz()
    attributes = {
        "inference_library": "boise_nb",
        "inference_library_version": __version__,
        "settings": json.dumps(settings),
    }
    tree = xr.DataTree.from_dict({name: g.assign_attrs(attributes) for name, g in groups.items()})
    return az.from_datatree(tree) if az.__version__.startswith("0.") else tree
