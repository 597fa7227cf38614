"""Simulated screens: from the paper's model, and a kinase-like panel with readings."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import expit

from boise_nb._base.checks import positive_number, require_memory, whole_number
from boise_nb.data.screen import Screen
from boise_nb.errors import InputError


@dataclass(frozen=True, repr=False)
class Simulation:
    """A simulated screen and the truth behind it.

    Attributes
    ----------
    screen : Screen
    clusters : Series
        The true cluster of each target.
    rates : DataFrame
        The true rate of each compound in each cluster (the paper's phi).
    """

    screen: Screen
    clusters: pd.Series
    rates: pd.DataFrame

    def __repr__(self) -> str:
        return f"<Simulation: {len(self.rates)} true clusters, {self.screen!r}>"

    def _repr_html_(self) -> str:
        return self.screen._repr_html_()


def draw_partition(n_targets: int, m0: float, rng: np.random.Generator) -> np.ndarray:
    """Seat ``n_targets`` by the Chinese-restaurant process with mass ``m0``."""
    labels = np.zeros(n_targets, dtype=np.int64)
    clusters = 0
    for target in range(n_targets):
        neighbour = rng.random() * (target + m0)
        if neighbour < target:
            labels[target] = labels[int(neighbour)]
        else:
            labels[target] = clusters
            clusters += 1
    return labels


def _names(prefix: str, count: int) -> list[str]:
    return [f"{prefix}{number:0{len(str(count))}d}" for number in range(1, count + 1)]


def simulate(
    n_targets: int = 100,
    n_compounds: int = 200,
    *,
    m0: float = 5.0,
    alpha0: float = 0.1,
    beta0: float = 0.9,
    missing: float = 0.0,
    seed: int = 0,
) -> Simulation:
    """Simulate a screen from the paper's model.

    Parameters
    ----------
    n_targets, n_compounds : int
    m0 : float
        Mass of the Chinese-restaurant prior: larger gives more clusters.
    alpha0, beta0 : float
        The Beta prior of each cluster's rates.
    missing : float
        The chance that a cell is not measured.
    seed : int

    Examples
    --------
    >>> simulate(30, 50, seed=1).screen.shape
    (30, 50)
    """
    shape = whole_number("n_targets", n_targets), whole_number("n_compounds", n_compounds)
    if positive_number("missing", missing, or_zero=True) >= 1:
        raise InputError(f"missing is a share and must be below 1, not {missing!r}.")
    require_memory("This simulation", 22.0 * shape[0] * shape[1], "Simulate a smaller screen.")
    rng = np.random.default_rng(whole_number("seed", seed, 0))
    labels = draw_partition(n_targets, positive_number("m0", m0), rng)
    prior = positive_number("alpha0", alpha0), positive_number("beta0", beta0)
    rates = rng.beta(*prior, size=(labels.max() + 1, n_compounds))
    cells = np.empty(shape)
    for row, label in zip(cells, labels, strict=True):
        row[:] = rng.random(n_compounds) < rates[label]
        row[rng.random(n_compounds) < missing] = np.nan
    frame = pd.DataFrame(cells, _names("T", n_targets), _names("C", n_compounds), copy=False)
    screen = Screen(frame, simulated=True)
    return Simulation(
        screen,
        pd.Series(labels, screen.targets, name="cluster"),
        pd.DataFrame(rates, columns=screen.compounds),
    )


def kinase_like_readings(n_targets: int, n_compounds: int, seed: int) -> pd.DataFrame:
    """Simulated fraction inhibited, for families of targets and chemical series of compounds.

    Affinity adds a compound's promiscuity, its series' liking for the target's family, and
    smaller terms for the compound and the target themselves. It is not the paper's model.
    """
    rng = np.random.default_rng(seed)
    n_families, n_series = 12, max(2, n_compounds // 8)
    family = rng.choice(n_families, n_targets, p=rng.dirichlet(np.full(n_families, 6.0)))
    series = rng.integers(n_series, size=n_compounds)
    liking = rng.gamma(0.35, 2.0, (n_families, n_series))
    affinity = (
        rng.normal(-3.4, 0.7, n_compounds)
        + liking[family][:, series] * rng.uniform(0.4, 1.3, n_compounds)
        + rng.normal(0, 0.6, (n_families, n_compounds))[family]
        + rng.normal(0, 0.5, (n_targets, n_series))[:, series]
        + rng.normal(0, 0.3, (n_targets, 1))
        + rng.normal(0, 0.35, (n_targets, n_compounds))
    )
    inhibited = np.clip(expit(affinity) + rng.normal(0, 0.03, affinity.shape), 0, 1).round(3)
    targets = [
        f"KIN{chr(ord('A') + group)}{np.count_nonzero(family[: row + 1] == group)}"
        for row, group in enumerate(family)
    ]
    return pd.DataFrame(inhibited, targets, _names("SIM-", n_compounds))
