"""What the sampled partitions say about the known targets."""

import numpy as np
import pandas as pd

from boise_nb._base.checks import require_memory, whole_number
from boise_nb.model.clusters import ClusterPosterior, require_clusters
from boise_nb.model.partitions import count_cells
from boise_nb.model.posterior import Posterior
from boise_nb.model.prior import cluster_count_prior

_SIGNATURE = 5


def _marked(table: pd.DataFrame, posterior: ClusterPosterior) -> pd.DataFrame:
    table.attrs["simulated"] = posterior.screen.simulated
    return table


def cluster_counts(posterior: Posterior) -> pd.DataFrame:
    """The exact ``prior`` and the sampled ``posterior`` probability of each number of clusters.

    Examples
    --------
    >>> import boise_nb as bn
    >>> cluster_counts(bn.fit(bn.datasets.demo(), effort="quick")).sum().round(6).tolist()
    [1.0, 1.0]
    """
    fitted = require_clusters(posterior, "The cluster count")
    prior = cluster_count_prior(fitted.m0, len(fitted.screen.targets))
    drawn = np.bincount(fitted.partitions.max(axis=1), minlength=len(prior))
    return _marked(pd.DataFrame({"prior": prior, "posterior": drawn / drawn.sum()}), fitted)


def coclustering(posterior: Posterior) -> pd.DataFrame:
    """For each pair of targets, the probability that they share a cluster.

    Examples
    --------
    >>> import boise_nb as bn
    >>> coclustering(bn.fit(bn.datasets.demo(), effort="quick")).shape
    (120, 120)
    """
    fitted = require_clusters(posterior, "Co-clustering")
    mixture, targets = fitted.mixture, fitted.screen.targets
    require_memory("The co-clustering matrix", 16.0 * len(targets) ** 2, "Use fewer targets.")
    members = mixture.members[:-1].astype(np.float32)
    occurrences = mixture.occurrences.astype(np.float32)
    together = ((members.T * occurrences) @ members).astype(float) / len(mixture.partitions)
    return _marked(pd.DataFrame(together, targets, targets), fitted)


def summary_partition(posterior: Posterior) -> pd.DataFrame:
    """The sampled partition nearest to the co-clustering matrix (least Binder loss).

    Returns
    -------
    DataFrame
        A row a cluster, largest first: its ``size``, its ``members``, its ``cohesion`` (their mean
        chance of being together) and its ``signature``, the compounds that hit it most above their
        rate on the other targets.

    Examples
    --------
    >>> import boise_nb as bn
    >>> int(summary_partition(bn.fit(bn.datasets.demo(), effort="quick"))["size"].sum())
    120
    """
    fitted = require_clusters(posterior, "A summary partition")
    mixture, screen = fitted.mixture, fitted.screen
    members = mixture.members.astype(np.float32)
    within = np.sum((members @ coclustering(fitted).to_numpy(np.float32)) * members, axis=1)
    sizes = members.sum(axis=1)
    # The last component is empty, so the padding of -1 adds nothing.
    best = mixture.partitions[(sizes**2 - 2 * within)[mixture.partitions].sum(axis=1).argmin()]
    clusters = sorted(best[best >= 0], key=lambda cluster: -sizes[cluster])
    rows = []
    for cluster in clusters:
        inside = mixture.members[cluster]
        actives, inactives = count_cells(np.stack([inside, ~inside]), screen.codes)
        own, others = actives / np.maximum(actives + inactives, 1)
        signature = np.argsort(others - own, kind="stable")[:_SIGNATURE]
        size = int(sizes[cluster])
        rows.append(
            {
                "size": size,
                "cohesion": float(within[cluster] - size) / (size**2 - size)
                if size > 1
                else np.nan,
                "members": list(screen.targets[inside]),
                "signature": list(screen.compounds[signature[(own > others)[signature]]]),
            }
        )
    return _marked(pd.DataFrame(rows, pd.RangeIndex(1, len(rows) + 1, name="cluster")), fitted)


def predictive_check(posterior: Posterior, replicates: int = 200, seed: int = 0) -> pd.DataFrame:
    """Actives per target and per compound, against screens simulated from the posterior.

    Parameters
    ----------
    posterior : Posterior
    replicates : int
        Each takes a sampled partition, draws its rates, and redraws the measured cells.
    seed : int

    Returns
    -------
    DataFrame
        For each ``per`` ("target" or "compound") and ``label``: the ``observed`` count, the
        ``expected`` one, a 90% interval ``lower`` to ``upper``, and whether it is ``outside``.

    Examples
    --------
    >>> import boise_nb as bn
    >>> len(predictive_check(bn.fit(bn.datasets.demo(), effort="quick"), 20))
    360
    """
    fitted = require_clusters(posterior, "The predictive check of actives")
    codes, prior, partitions = fitted.screen.codes, fitted._prior, fitted.partitions
    rng = np.random.default_rng(whole_number("seed", seed, 0))
    counts = []
    for draw in rng.integers(len(partitions), size=whole_number("replicates", replicates)):
        labels = partitions[draw]
        actives, inactives = count_cells(labels == np.arange(labels.max() + 1)[:, None], codes)
        rates = rng.beta(prior.alpha0 + actives, prior.beta0 + inactives).astype(np.float32)
        active = (rng.random(codes.shape, np.float32) < rates[labels]) & (codes >= 0)
        counts.append(np.concatenate([active.sum(axis=1), active.sum(axis=0)]))
    observed = np.concatenate([(codes == 1).sum(axis=1), (codes == 1).sum(axis=0)])
    lower, upper = np.quantile(counts, [0.05, 0.95], axis=0)
    table = {
        "per": np.repeat(["target", "compound"], codes.shape),
        "label": [*fitted.screen.targets, *fitted.screen.compounds],
        "observed": observed,
        "expected": np.mean(counts, axis=0),
        "lower": lower,
        "upper": upper,
        "outside": (observed < lower) | (observed > upper),
    }
    return _marked(pd.DataFrame(table), fitted)
