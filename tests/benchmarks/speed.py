"""PKIS1 timings beside plain baselines: python -m tests.benchmarks.speed"""

import tempfile
from itertools import cycle

import numpy as np

import boise_nb as bn
from boise_nb import reference
from boise_nb.model.chains import Sampler, start_chains
from boise_nb.model.efforts import plan_for
from tests.benchmarks.measure import in_a_fresh_process, timed


def plain_select(mixture, n, n_top, simulated):
    """The same greedy search in vectorised NumPy, on simulated targets, with no pruning."""
    rng, w, theta = np.random.default_rng(0), mixture.weight, mixture.rate
    targets = rng.random((simulated, theta.shape[1])) < theta[rng.choice(len(w), simulated, p=w)]
    after = mixture.rate_after(np.arange(theta.shape[1])).astype(np.float32)
    theta, chosen = theta.astype(np.float32), []
    own = (1 - theta) * after[0], theta * after[1]
    for _ in range(n):
        hits = np.zeros(theta.shape[1])
        for x, count in zip(
            *np.unique(targets[:, chosen], axis=0, return_counts=True), strict=True
        ):
            v = w * np.where(x, theta[:, chosen], 1 - theta[:, chosen]).prod(axis=1, dtype=float)
            v = np.maximum(v / v.sum(), 1e-20).astype(np.float32)
            means = theta.copy()
            means[:, chosen] = np.where(x, after[1][:, chosen], after[0][:, chosen])
            active = (theta.T * v) @ means
            for rows, diagonal in zip((v @ means - active, active), own, strict=True):
                np.fill_diagonal(rows, v @ diagonal)
                hits += count * np.partition(rows, -n_top, axis=1)[:, -n_top:].sum(axis=1)
        hits[chosen] = -1
        chosen.append(int(hits.argmax()))
    return chosen


def sweeps(screen, posterior):
    sampler = Sampler(screen.codes, posterior._prior)
    chain = start_chains(plan_for("paper", screen.codes), len(screen.targets), 15.0, [0])[0]
    seconds, _ = timed(lambda: sampler.advance(chain, 15.0, 1_000))
    prior, cells = (
        reference.Prior(15, posterior.alpha0, posterior.beta0),
        screen.activity.to_numpy(),
    )
    literal, _ = timed(lambda: reference.gibbs_sweep(cells, chain.leaders[0], prior, chain.rng), 3)
    print(f"Gibbs sweep: {seconds:.3f} ms; literal NumPy {1e3 * literal:.0f} ms")


def searches(screen, posterior):
    def report(name, work, repeats):
        seconds, informers = timed(work, repeats)
        print(
            f"{name}: {seconds:.2f} s, loss {bn.expected_loss(posterior, informers, samples=2**16)}"
        )

    report("select 16", lambda: bn.select(posterior, 16).informers, 7)
    for options in ({"prune": False}, {"criterion": "entropy"}, {"exchange": True}):
        report(
            f"select 16, {options}", lambda o=options: bn.select(posterior, 16, **o).informers, 1
        )
    for simulated in (500, 2_000):
        report(
            f"plain NumPy, {simulated} simulated targets",
            lambda s=simulated: screen.compounds[plain_select(posterior.mixture, 16, 36, s)],
            1,
        )


def panels(screen):
    bench = bn.Workbench(screen)
    for panel in (bench.sampler, bench.informers):
        panel.run()
        panel.wait()
    state = next(iter(bench.results.bench.lines.values())).state
    moves = {
        "a result": (state, ["active", "inactive"]),
        "the m0 slider": (bench.prior.m0, [5, 20]),
        "the alpha0 slider": (bench.prior.alpha0, [0.1, 0.2]),
        "the threshold slider": (bench.data.threshold, [40, 60]),
    }
    for name, (control, values) in moves.items():
        seconds, _ = timed(lambda c=control, v=cycle(values): setattr(c, "value", next(v)), 9)  # noqa: B008
        print(f"redraw after {name}: {1e3 * seconds:.0f} ms")


def main():
    screen = bn.datasets.pkis1()
    posterior = bn.fit(screen)
    sweeps(screen, posterior)
    searches(screen, posterior)
    print(f"fit + select 16: {timed(lambda: bn.select(bn.fit(screen), 16))[0]:.2f} s")
    results = screen.activity.iloc[0][bn.select(posterior, 16).informers]
    print(f"rank: {1e3 * timed(lambda: bn.rank(posterior, results), 50)[0]:.1f} ms")
    print(f"tune: {timed(lambda: bn.tune(screen), 3)[0]:.1f} s")
    print(f"diagnose: {timed(lambda: bn.diagnose(posterior), 3)[0]:.1f} s")
    seconds, _ = timed(lambda: bn.select(bn.fit(screen, model="readings"), 16), 3)
    print(f"readings model, fit + select 16: {seconds:.1f} s")
    panels(screen)
    job = "import boise_nb as bn; bn.select(bn.fit(bn.datasets.pkis1()), 16)"
    with tempfile.TemporaryDirectory() as cache:
        for name in ("first ever process", "a later process"):
            seconds, megabytes, _ = in_a_fresh_process(job, NUMBA_CACHE_DIR=cache)
            print(f"{name}: {seconds:.1f} s, {megabytes:.0f} MB")


if __name__ == "__main__":
    main()
