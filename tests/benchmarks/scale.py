"""Large simulated screens, each in a fresh process: python -m tests.benchmarks.scale"""

import tempfile
from pathlib import Path

import numpy as np

from tests.benchmarks.measure import in_a_fresh_process

JOB = """
import time, boise_nb as bn
screen = {screen}
clock = [time.perf_counter()]
def lap(name, result):
    clock.append(time.perf_counter())
    print(f"{{name}} {{clock[-1] - clock[-2]:.2f}} s,")
    return result
posterior = lap("fit", bn.fit(screen, model={model!r}))
design = lap("select 16", bn.select(posterior, 16))
lap("rank", bn.rank(posterior, screen.activity.iloc[0][design.informers]))
bn.charts.beta_prior(1, 1), clock.append(time.perf_counter())
lap("heatmap", bn.charts.heatmap(screen).to_json())
print(f"loss {{design.baseline:.1f}} to {{design.expected_loss}},")
"""
LABELS = "bn.datasets.simulate({}, {}, alpha0=0.02, beta0=0.98, missing={}).screen"
READINGS = "bn.Screen.from_readings(bn.data.simulate.kinase_like_readings({}, {}, 0))"


def fits():
    jobs = [("labels", LABELS.format(200, n, 0.3)) for n in (10_000, 30_000, 100_000)]
    jobs += [
        ("labels", LABELS.format(2_000, 2_000, 0.75)),
        ("readings", READINGS.format(200, 100_000)),
    ]
    for model, screen in jobs:
        _, megabytes, output = in_a_fresh_process(JOB.format(screen=screen, model=model))
        print(f"{screen}\n  {output} {megabytes:.0f} MB", flush=True)


def reading():
    rng, spellings = np.random.default_rng(0), np.array([f"{x / 10}" for x in range(1_000)], object)
    with tempfile.TemporaryDirectory() as folder:
        for n in (20_000, 200_000):
            with (path := Path(folder, "screen.csv")).open("w") as file:
                print("target", *(f"c{j}" for j in range(n)), sep=",", file=file)
                for target in range(500):
                    file.write(f"t{target}," + ",".join(rng.choice(spellings, n)) + "\n")
            for name, code in (
                ("read_screen", f"import boise_nb; boise_nb.read_screen({str(path)!r}, '>95')"),
                (
                    "pandas.read_csv",
                    f"import pandas; pandas.read_csv({str(path)!r}, index_col=0, low_memory=False)",
                ),
            ):
                seconds, megabytes, _ = in_a_fresh_process(code)
                print(f"{name}, 500 x {n:,}: {seconds:.1f} s, {megabytes:.0f} MB", flush=True)


if __name__ == "__main__":
    fits()
    reading()
