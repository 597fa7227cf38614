import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import boise_nb as bn
from boise_nb import studies
from boise_nb.studies.rivals.lasso import GroupLasso
from boise_nb.studies.rivals.table import Table

QUICK = {"effort": "quick", "threads": 1}


@pytest.fixture(scope="module")
def small(demo):
    readings = demo.readings.iloc[::3, :60]
    return bn.Screen.from_readings(
        readings.mask(np.random.default_rng(0).random(readings.shape) < 0.05)
    )


def test_nothing_of_a_held_out_target_reaches_a_method(small):
    """Change the row everywhere but at the informers: every method must score as before."""
    target, seen = small.targets[3], []

    def spy(name):
        def method(training, n, assay):
            def honest(compounds):
                return assay(compounds).assign(
                    label=small.activity.loc[target], reading=small.readings.loc[target]
                )

            scores = studies.METHODS[name](training, n, honest)
            seen.append((name, assay.tested, scores.sort_index().tolist()))
            return scores

        method.name = name
        return method

    readings = small.readings
    readings.loc[target] = readings.loc[target].to_numpy()[::-1]
    for screen in (small, bn.Screen.from_readings(readings)):
        studies.leave_one_out(screen, map(spy, studies.METHODS), 4, [target], **QUICK)
    assert len(seen) == 2 * len(studies.METHODS)
    assert seen[: len(seen) // 2] == seen[len(seen) // 2 :]


def test_every_method_but_the_baselines_beats_chance_on_simulated_data(demo):
    scores = studies.fixed_test(
        demo,
        demo.targets[::6],
        ["boise", "boise-entropy", "boise-readings", "boise-4-rounds", "RS", "AS", "CS", "random"],
        8,
        **QUICK,
    )
    means = scores.groupby("method")["rocauc"].mean()
    assert means.min() > 0.7
    assert means["boise"] > means["random"]
    assert scores["informers"].map(lambda names: len(set(names))).eq(8).all()


def test_rivals_run_on_labels_alone(small):
    scores = studies.leave_one_out(
        bn.Screen(small.activity), ["BCw", "BFw", "RS", "AS"], 3, small.targets[:1]
    )
    assert scores["rocauc"].between(0, 1).sum() == 4


def test_gaps_are_filled_from_the_three_nearest_targets():
    frame = [[0, 0, np.nan], [0, 1, 3], [1, 0, 6], [1, 1, 9], [50, 50, 90]]
    table = Table.of(studies.Training(bn.Screen.from_readings(frame, ">5"), 1))
    assert (table.values[0, 2], table.labels[0, 2]) == (6, True)


def test_the_group_lasso_meets_its_optimality_conditions():
    rng = np.random.default_rng(0)
    features = rng.normal(size=(120, 30))
    lasso = GroupLasso(features, features[:, [4, 9, 17]].argmax(axis=1))
    penalty = 0.4 * lasso.entry_penalty([])
    assert list(np.flatnonzero(lasso.norms(penalty, []))) == [4, 9, 17]
    np.testing.assert_allclose(lasso._pulls()[[4, 9, 17]], penalty, rtol=0.01)


def test_a_target_without_actives_is_counted_as_left_out(small):
    activity = small.activity
    activity.iloc[0] = 0
    scores = studies.k_fold(bn.Screen(activity), "BFw", 2, k=3, threads=1)
    assert small.targets[0] in scores.attrs["left_out"]
    assert sorted([*scores["target"], *scores.attrs["left_out"]]) == sorted(small.targets)


def test_processes_threads_and_subsets_give_the_serial_rows(small):
    arguments = small, ["boise", "random", "AS"], [2, 3], small.targets[:3]
    serial = studies.leave_one_out(*arguments, **QUICK)
    pd.testing.assert_frame_equal(
        studies.leave_one_out(*arguments, effort="quick", threads=2), serial
    )
    with ThreadPoolExecutor(2) as executor:
        pd.testing.assert_frame_equal(
            studies.leave_one_out(*arguments, executor, effort="quick"), serial
        )
    alone = studies.leave_one_out(*arguments[:3], small.targets[2:3], **QUICK)
    pd.testing.assert_frame_equal(alone, serial.tail(6).reset_index(drop=True))


def test_a_stopped_study_resumes_and_refuses_other_settings(small, tmp_path):
    folds, stop = [], threading.Event()

    def frequency(training, n, assay):
        folds.append(1)
        if len(folds) == 2:
            stop.set()
        return training.screen.hit_frequency

    def run(screen=small, **options):
        return studies.leave_one_out(screen, frequency, 2, small.targets[:5], threads=1, **options)

    with pytest.raises(bn.Stopped):
        run(checkpoint=tmp_path, stop=stop)
    resumed = run(checkpoint=tmp_path)
    assert len(folds) == 5
    pd.testing.assert_frame_equal(resumed, run())
    (tmp_path / "fold-00001.json").write_text('{"rows": [')
    with pytest.warns(bn.BoiseWarning, match="run again"):
        pd.testing.assert_frame_equal(run(checkpoint=tmp_path), resumed)
    with pytest.raises(bn.InputError, match=r"other data or settings \(seed\)"):
        run(checkpoint=tmp_path, seed=1)
    with pytest.raises(bn.InputError, match=r"\(data\)"):
        run(bn.Screen.from_readings(small.readings, "mean+1sd"), checkpoint=tmp_path)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"methods": ["magic"]}, "'boise'.*'magic'"),
        ({"methods": ["AS", "AS"]}, "no name twice"),
        ({"n_informers": [61]}, "from 1 to 60"),
        ({"targets": ["nobody"]}, "Unknown target"),
        ({"executor": "slurm"}, "executor must be"),
        ({"methods": lambda training, n, assay: assay(training.screen.compounds)}, "may test 2"),
        ({"methods": lambda training, n, assay: [1, 2]}, "a score for every compound"),
        (
            {"methods": "BCw", "fingerprints": pd.DataFrame([[1]], ["SIM-001"])},
            "no fingerprint for",
        ),
    ],
)
def test_bad_studies_are_named(small, options, words):
    with pytest.raises(bn.InputError, match=words):
        studies.leave_one_out(small, **{"n_informers": 2, "threads": 1} | options)


@pytest.mark.slow
def test_a_dask_cluster_that_loses_a_worker_gives_the_serial_rows(small):
    import psutil
    from dask.distributed import Client, LocalCluster

    arguments = small, ["boise", "RS"], 3, small.targets[:10]
    local = LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    )
    with local, Client(local) as client:
        victims = [psutil.Process(local.workers[0].pid)]

        def kill_midway(done, stage):
            if done >= 0.3 and victims:
                victims.pop().kill()

        scores = studies.leave_one_out(*arguments, client, effort="quick", progress=kill_midway)
    assert not victims
    pd.testing.assert_frame_equal(scores, studies.leave_one_out(*arguments, **QUICK))
