"""Arrays of partitions: numbering clusters, pooling them, and counting their cells."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import betaln, gammaln

from boise_nb._base.parallel import slices
from boise_nb.model.prior import BetaPrior


def renumber(labels: np.ndarray) -> np.ndarray:
    """Number each row's clusters 0, 1, ... in order of first appearance."""
    return np.array([pd.factorize(row)[0] for row in labels], dtype=np.int32)


def leaders_of(labels: np.ndarray) -> np.ndarray:
    """Name each cluster of one partition by its first member, as the kernels do."""
    _, first, cluster = np.unique(labels, return_index=True, return_inverse=True)
    return first[cluster].astype(np.int64)


def cluster_sizes(labels: np.ndarray) -> np.ndarray:
    """(partitions, most clusters): the sizes in numbered partitions, padded with 0."""
    width = int(labels.max()) + 1
    return np.array([np.bincount(row, minlength=width) for row in labels])


def log_prior(labels: np.ndarray, m0: float) -> np.ndarray:
    """Each numbered partition's log prior, less the constant log Gamma(m0) / Gamma(m + m0)."""
    sizes = cluster_sizes(labels)
    return np.where(sizes > 0, np.log(m0) + gammaln(np.maximum(sizes, 1)), 0).sum(axis=1)


class Pooled(NamedTuple):
    """The distinct clusters of many partitions."""

    members: np.ndarray  # (clusters, targets), boolean
    places: np.ndarray  # (partitions, most clusters): each partition's clusters, padded with -1


def pool_clusters(labels: np.ndarray) -> Pooled:
    """Merge the identical clusters of numbered partitions."""
    seen: dict[bytes, int] = {}
    index = np.full((len(labels), int(labels.max()) + 1), -1)
    for row, places in zip(labels, index, strict=True):
        packed = np.packbits(row == np.arange(row.max() + 1)[:, None], axis=1)
        places[: len(packed)] = [seen.setdefault(bits.tobytes(), len(seen)) for bits in packed]
    bits = np.frombuffer(b"".join(seen), np.uint8).reshape(len(seen), -1)
    return Pooled(np.unpackbits(bits, axis=1, count=labels.shape[1]).astype(bool), index)


def count_cells(members: np.ndarray, codes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The actives and inactives of each cluster (row of ``members``) in each column."""
    weights = members.astype(np.float32)  # exact for counts below 2**24
    return weights @ (codes == 1).astype(np.float32), weights @ (codes == 0).astype(np.float32)


def column_blocks(rows: int, columns: int) -> list[slice]:
    """Slices of columns that keep a temporary with this many rows to about 16 MB."""
    return slices(columns, 2_000_000 // rows)


def log_likelihood(labels: np.ndarray, codes: np.ndarray, prior: BetaPrior) -> np.ndarray:
    """log p(screen | partition) for each numbered partition, with the rates integrated out."""
    members, index = pool_clusters(labels)
    total = np.zeros(len(members) + 1)  # the last stays 0, for the padding
    for block in column_blocks(len(members), codes.shape[1]):
        actives, inactives = count_cells(members, codes[:, block])
        alpha, beta = prior.alpha0[block], prior.beta0[block]
        total[:-1] += (betaln(alpha + actives, beta + inactives) - betaln(alpha, beta)).sum(axis=1)
    return total[index].sum(axis=1)
