"""Saved posteriors and campaigns. The files in saved/ were written by released versions."""

import shutil
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest
import xarray as xr

import boise_nb as bn

pytestmark = pytest.mark.filterwarnings("ignore::boise_nb.NoveltyWarning")
SAVED = Path(__file__).parent / "saved"


def test_a_posterior_comes_back_whole(either_posterior, tmp_path):
    either_posterior.save(tmp_path / "p.nc")
    back = bn.Posterior.load(tmp_path / "p.nc")
    assert back.settings == either_posterior.settings
    assert back.screen.simulated
    pd.testing.assert_frame_equal(back.screen.readings, either_posterior.screen.readings)
    results = {"SIM-001": 0.9, "SIM-002": 0.1}
    pd.testing.assert_frame_equal(bn.rank(back, results), bn.rank(either_posterior, results))


def test_odd_labels_gaps_own_priors_and_huge_seeds_survive(tmp_path):
    frame = pd.DataFrame([[1, np.nan, 0], [0, 1, 0]], ["PKCβ", "a/b"], ["007", "NA", "=<b>"])
    posterior = bn.fit(bn.Screen(frame), alpha0=[0.1, 0.2, 0.3], seed=2**80)
    posterior.save(tmp_path / "p.nc")
    back = bn.Posterior.load(tmp_path / "p.nc")
    pd.testing.assert_frame_equal(back.screen.activity, posterior.screen.activity)
    assert back.alpha0.tolist() == [0.1, 0.2, 0.3]
    assert bn.extend(back).trace.sample_stats.equals(bn.extend(posterior).trace.sample_stats)


def test_a_campaign_goes_on_as_if_never_saved(either_posterior, tmp_path):
    campaign = bn.Campaign(either_posterior, "PknB", seed=3)
    a, b, c, _ = campaign.recommend(4, samples=64).informers
    campaign.record({a: "active", b: None}, readings={a: 0.8})
    campaign.mark_out_of_stock(c)
    campaign.save(tmp_path / "c.nc")
    back = bn.Campaign.load(tmp_path / "c.nc")
    for view in (
        lambda c: c.status,
        lambda c: c.history,
        lambda c: c.ranking(),
        lambda c: c.designs[0].steps,
        lambda c: c.recommend(2, samples=64).steps,
    ):
        pd.testing.assert_frame_equal(view(back), view(campaign))
    with pytest.raises(bn.InputError, match=r"Campaign\.load"):
        bn.Posterior.load(tmp_path / "c.nc")


def test_a_failed_save_keeps_the_old_file(posterior, tmp_path, monkeypatch):
    def fill_the_disk(self, path, **options):
        Path(path).write_bytes(b"half")
        raise OSError(28, "No space left on device")

    (path := tmp_path / "p.nc").write_bytes(b"old")
    monkeypatch.setattr(xr.DataTree, "to_netcdf", fill_the_disk)
    with pytest.raises(bn.InputError, match="No space left"):
        posterior.save(path)
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"old"]


def edit(change):
    def damage(path):
        with h5py.File(path, "r+") as file:
            change(file)

    return damage


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda path: path.write_bytes(path.read_bytes()[:5_000]), "damaged"),
        (lambda path: path.write_text("a,b"), "damaged or is not a saved posterior"),
        (lambda path: path.unlink(), "no such file"),
        (edit(lambda file: file["posterior/cluster"].__setitem__((0, 0, 0), 7)), "checksum"),
        (edit(lambda file: file.__delitem__("screen")), "damaged"),
        (edit(lambda file: file.attrs.modify("format_version", 99)), "version 99.*Upgrade"),
        (edit(lambda file: file.attrs.__delitem__("format")), "not a posterior saved by"),
    ],
)
def test_a_damaged_file_is_named(tmp_path, damage, words):
    damage(path := Path(shutil.copy(SAVED / "posterior-labels-v1.nc", tmp_path / "p.nc")))
    with pytest.raises(bn.InputError, match=rf"p\.nc.*{words}"):
        bn.Posterior.load(path)


@pytest.mark.parametrize("model", ["labels", "readings"])
def test_posteriors_of_format_1_rank_as_they_did(model):
    posterior = bn.Posterior.load(SAVED / f"posterior-{model}-v1.nc")
    expected = pd.read_csv(SAVED / "rankings-v1.csv", index_col=0)[model]
    ranking = bn.rank(posterior, {"SIM-03": 1, "SIM-07": 0})
    np.testing.assert_allclose(ranking["probability"][expected.index], expected, atol=1e-5)
    assert posterior.screen.n_missing == 1


def test_a_campaign_of_format_1():
    campaign = bn.Campaign.load(SAVED / "campaign-v1.nc")
    assert campaign.status["status"].tolist() == ["measured", "failed", "out of stock", "pending"]
    assert campaign.status["reading"].iloc[0] == 0.75
    assert (campaign.name, campaign.seed, len(campaign.history)) == ("Simulated", 5, 2)
    assert campaign.designs[0].informers == list(campaign.status.index)
    assert len(campaign.recommend(1).informers) == 1


def test_a_checkpoint_of_format_1_resumes_without_running_a_fold(tmp_path, monkeypatch):
    screen = bn.Posterior.load(SAVED / "posterior-labels-v1.nc").screen
    folder = shutil.copytree(SAVED / "checkpoint-v1", tmp_path / "checkpoint")
    monkeypatch.delattr("boise_nb.studies.study.run_fold")
    scores = bn.studies.leave_one_out(
        screen, ["boise", "BFw"], 2, screen.targets[:2], checkpoint=folder
    )
    assert scores["method"].tolist() == ["boise", "BFw"] * 2
    assert scores["informers"].map(len).eq(2).all()
    assert len(bn.studies.reliability(scores))
