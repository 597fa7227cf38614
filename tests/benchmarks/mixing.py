"""Convergence on PKIS1 with m0 = 15: python -m tests.benchmarks.mixing [SEED ...]"""

import sys
import time

import boise_nb as bn
from boise_nb.model.convergence import convergence_table


def main(seeds):
    screen = bn.datasets.pkis1()
    bn.fit(screen, effort="quick")
    for effort, seed in [("paper", seeds[0]), *(("thorough", seed) for seed in seeds)]:
        start = time.perf_counter()
        posterior = bn.fit(screen, m0=15, effort=effort, seed=seed)
        seconds, table = time.perf_counter() - start, convergence_table(posterior)
        figures = ", ".join(
            f"{row.Index} {row.r_hat:.3f}/{row.ess:.0f}" for row in table.itertuples()
        )
        means = [float(posterior.trace.posterior[name].mean()) for name in table.index[:2]]
        print(
            f"{effort}, seed {seed}, {seconds:.0f} s, R-hat/ESS: {figures}; means {means}",
            flush=True,
        )


if __name__ == "__main__":
    main([int(seed) for seed in sys.argv[1:]] or [0, 1, 2])
