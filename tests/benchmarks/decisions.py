"""Shortlists, exchanges and the novelty warning: python -m tests.benchmarks.decisions"""

import warnings
from itertools import combinations

import numpy as np
import pandas as pd

import boise_nb as bn


def shortlists(screen):
    posterior = bn.fit(screen)
    for size in (None, 256, 64, 16):
        informers = bn.select(posterior, 16, shortlist=size).informers
        hits = 36 - bn.expected_loss(posterior, informers, samples=2**16).value
        print(f"PKIS1, shortlist {size}: {hits:.3f} expected hits")


def against_the_optimum(screens=40):
    shares = []
    for seed in range(screens):
        posterior = bn.fit(
            bn.datasets.simulate(30, 14, alpha0=0.3, beta0=0.7, seed=seed).screen, effort="quick"
        )
        sets = combinations(posterior.screen.compounds, 4)
        best = min(bn.expected_loss(posterior, informers, 4).value for informers in sets)
        designs = [bn.select(posterior, 4, 4, exchange=exchange) for exchange in (False, True)]
        shares.append([(d.baseline - d.expected_loss.value) / (d.baseline - best) for d in designs])
    for name, share in zip(("greedy", "with exchange"), np.transpose(shares), strict=True):
        print(
            f"{name}: optimal on {np.sum(share > 1 - 1e-9)} of {screens} simulated screens; share "
            f"of the best gain {share.mean():.2%} on average and {share.min():.1%} at worst"
        )


def novelty(screen):
    """Ten folds. A shuffled profile has the target's results on the wrong compounds."""
    rng, rows = np.random.default_rng(0), []
    fold = rng.permutation(len(screen.targets)) % 10
    for held in (screen.targets[fold == number] for number in range(10)):
        for model, table in (("labels", screen.activity), ("readings", screen.readings)):
            posterior = bn.fit(screen.without(held), model=model)
            informers = bn.select(posterior, 16).informers
            more = informers + list(rng.choice(screen.compounds.drop(informers), 48, replace=False))
            real = table.loc[held]
            shuffled = pd.DataFrame(rng.permuted(real, axis=1), columns=real.columns)
            for kind, profiles in (("held out", real), ("shuffled", shuffled)):
                for tested in (informers, more):
                    fired = [
                        bn.rank(posterior, row).attrs["novel"]
                        for _, row in profiles[tested].iterrows()
                    ]
                    rows += [(model, len(tested), kind, alarm) for alarm in fired]
    table = pd.DataFrame(rows, columns=["model", "results", "profile", "fired"])
    print(table.pivot_table("fired", ["model", "results"], "profile").round(3))


if __name__ == "__main__":
    warnings.simplefilter("ignore", bn.NoveltyWarning)
    shortlists(bn.datasets.pkis1())
    against_the_optimum()
    novelty(bn.datasets.pkis1())
