"""The shipped scores are what the code produces."""

import pandas as pd
import pytest

from boise_nb import studies


def matches_stored(name, **options):
    fresh = studies.run(name, threads=1, **options).set_index(["target", "method", "n_informers"])
    stored = studies.stored(name).set_index(fresh.index.names).loc[fresh.index]
    pd.testing.assert_frame_equal(fresh, stored, atol=1e-5)


def test_a_pkis1_fold_with_every_method(public_data):
    matches_stored("pkis1", targets=["ABL1"])


def test_more_folds(public_data):
    matches_stored("pkis1", methods=["boise"], targets=["SRC", "EGFR"])
    matches_stored("gdsc-complete", methods=["boise", "AS", "BFw"], targets=["ES3"])
    matches_stored("gdsc-gaps", methods=["boise"])
    matches_stored("new-targets", methods=["boise", "boise-blind"])


@pytest.mark.parametrize(
    ("method", "margin"), [("BCw", 0.01), ("BFw", 0.01), ("RS", 0.03), ("AS", 0.03), ("CS", 0.03)]
)
def test_rivals_come_near_their_published_scores(answers, method, margin):
    ours, theirs = (
        studies.stored("pkis1").query("n_informers == 16"),
        pd.read_csv(answers / "pkis1_published_16.csv"),
    )
    ours, theirs = (
        t.loc[t["method"] == method, ["nef10", "rocauc"]].mean() for t in (ours, theirs)
    )
    assert (ours - theirs).abs().max() < margin


@pytest.mark.parametrize("name", ["pkis1", "gdsc-complete", "gdsc-gaps", "new-targets"])
def test_a_stored_run_says_how_it_was_made(name):
    about = studies.stored(name).attrs
    assert {"seed", "m0", "effort", "version"} <= set(about["settings"])
    assert about["run"]["study"] == name
    assert about["run"]["seconds"] > 0
