"""R-hat and effective sample size, on quantities that do not depend on cluster labels."""

import warnings

import numpy as np
import pandas as pd

from boise_nb.model.clusters import ClusterPosterior
from boise_nb.model.partitions import cluster_sizes
from boise_nb.model.summaries import coclustering
from boise_nb.model.trace import arviz

MOST_R_HAT, LEAST_ESS = 1.05, 100
_PAIRS = 30


def _uncertain_pairs(posterior: ClusterPosterior) -> np.ndarray:
    """Pairs of targets that are together in some draws and apart in others; an even sample."""
    doubt = np.triu(0.5 - np.abs(coclustering(posterior).to_numpy() - 0.5), 1)
    pairs = np.argwhere((doubt > 0) & (doubt >= min(0.1, doubt.max())))
    return pairs[np.linspace(0, len(pairs) - 1, min(len(pairs), _PAIRS)).astype(int)]


def _r_hat_and_ess(values: np.ndarray, binary: bool = False) -> tuple[float, float]:
    import xarray as xr

    (chains, draws), values = values.shape, values.astype(float)
    if draws < 4 or np.ptp(values) < 1e-9 * (1 + np.abs(values).max()):
        return np.nan, np.nan
    data = xr.Dataset({"x": (("chain", "draw"), values)})
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about chains without variance
        # Ranks and folding add nothing to a variable of two values.
        method = "split" if binary else "rank"
        r_hat = float(arviz().rhat(data, method=method)["x"]) if chains > 1 else np.nan
        return r_hat, float(arviz().ess(data, method="bulk")["x"])


def convergence_table(posterior: ClusterPosterior) -> pd.DataFrame:
    """``r_hat``, ``ess`` and whether each quantity ``passes``. NaN never does."""
    cluster = posterior._draws.cluster
    largest = cluster_sizes(posterior.partitions).max(axis=1).reshape(cluster.shape[:2])
    rows = {
        "n_clusters": _r_hat_and_ess(cluster.max(axis=2) + 1),
        "log_posterior": _r_hat_and_ess(posterior._draws.log_posterior),
        "largest_cluster": _r_hat_and_ess(largest),
    }
    pairs = [
        _r_hat_and_ess(cluster[..., one] == cluster[..., other], binary=True)
        for one, other in _uncertain_pairs(posterior)
    ]
    r_hats, sizes = np.array(pairs or [(np.nan, np.nan)]).T
    rows["coclustering"] = r_hats.max(), sizes.min()  # the worst pair
    table = pd.DataFrame.from_dict(rows, "index", columns=["r_hat", "ess"]).rename_axis("quantity")
    table["passes"] = (table["r_hat"] <= MOST_R_HAT) & (table["ess"] >= LEAST_ESS)
    return table
