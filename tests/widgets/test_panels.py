"""The panels, driven from Python as their controls would drive them."""

import base64
import io
import re
import threading
from datetime import UTC, datetime

import ipywidgets as w
import pandas as pd
import pytest

import boise_nb as bn
from boise_nb.widgets import DataPanel, InformersPanel, PriorPanel, ResultsPanel, SamplerPanel

pytestmark = pytest.mark.filterwarnings("ignore::boise_nb.NoveltyWarning")


def press(panel, button):
    button.click()
    panel.wait()
    assert not panel.error


def upload(button, name, content):
    file = {"name": name, "type": "", "size": len(content), "last_modified": datetime.now(UTC)}
    button.value = (file | {"content": memoryview(content)},)


def page(widget):
    own = widget.value if isinstance(widget, w.HTML) else ""
    return own + "".join(map(page, getattr(widget, "children", ())))


def download(widget, name):
    return base64.b64decode(re.search(rf"download='{name}' href='[^,]*,([^']*)'", page(widget))[1])


@pytest.fixture
def bench():
    bench = bn.Workbench()
    bench.informers.size.value = 3
    press(bench.sampler, bench.sampler.run_button)
    press(bench.informers, bench.informers.run_button)
    return bench


def test_the_code_reproduces_every_step(bench):
    bench.data.rule.value, bench.data.hold_out.value = ">=0.6", "KINA1"
    press(bench.prior, bench.prior.tune_button)
    press(bench.sampler, bench.sampler.run_button)
    press(bench.sampler, bench.sampler.extend_button)
    bench.informers.ban(bench.design.informers[0])
    bench.informers.wait()
    first, second, third = bench.results.bench.lines.values()
    first.state.value, second.reading.value, third.state.value = "active", "0,25", "failed"
    names = {}
    exec(bench.code, names)
    assert names["design"].informers == bench.design.informers
    pd.testing.assert_frame_equal(names["ranking"], bench.ranking)
    assert bench.ranking["reading"].max() == 0.25


def test_an_earlier_change_marks_later_steps_and_keeps_results(bench):
    name = bench.design.informers[0]
    bench.results.bench.lines[name].state.value = "active"
    bench.prior.m0.value = 20
    assert [title.endswith("(stale)") for title in bench.titles] == [False, False, True, True, True]
    press(bench.sampler, bench.sampler.run_button)
    assert [title.endswith("(stale)") for title in bench.titles] == [
        False,
        False,
        False,
        True,
        False,
    ]
    press(bench.informers, bench.informers.run_button)
    assert bench.campaign.posterior.m0 == 20
    assert (bench.campaign.measured, bench.informers.stale) == ([name], False)


def test_results_survive_a_detour_through_another_screen(bench):
    name = bench.design.informers[0]
    bench.results.bench.lines[name].reading.value = "0.9"
    bench.results.set_posterior(bn.fit(bn.Screen([[1, 0], [0, 0]])))
    assert bench.campaign.measured == []
    assert "are kept" in page(bench.results)
    bench.results.set_posterior(bench.posterior)
    assert bench.campaign.status.loc[name, "reading"] == 0.9


def test_a_misread_file_is_explained_and_can_be_fixed(demo):
    panel = DataPanel()
    upload(panel.upload, "panel.csv", demo.readings.iloc[:20].T.to_csv().encode())
    panel.wait()
    assert "targets_in" in panel.error
    assert panel.screen.name == "demo"
    panel.form.controls["targets_in"].value = "columns"
    panel.wait()
    assert (panel.error, panel.screen.shape) == ("", (20, 240))
    assert "compounds in rows" in page(panel)
    before = panel.screen.n_actives
    panel.threshold.value -= 20
    assert panel.screen.n_actives > before
    panel.rule.value = "sometimes"
    assert "Cannot read the activity rule" in panel.error


def test_alpha0_carries_beta0_along_until_that_is_moved(demo):
    panel = PriorPanel(demo)
    assert panel.prior == {}
    panel.alpha0.value = 0.2
    assert panel.prior["beta0"] == 0.8
    panel.beta0.value, panel.alpha0.value = 3, 0.5
    assert panel.prior["beta0"] == 3


def test_two_clicks_start_one_job_and_stop_ends_it(demo, monkeypatch):
    calls, running = [], threading.Event()

    def endless(screen, stop, **options):
        calls.append(1)
        running.set()
        stop.wait()
        raise bn.Stopped

    panel = SamplerPanel(demo)
    with monkeypatch.context() as patch:
        patch.setattr("boise_nb.widgets.sampler.fit", endless)
        panel.run_button.click()
        panel.run_button.click()
        running.wait()
        assert panel.run_button.disabled
        press(panel, panel.stop_button)
    assert (calls, panel.busy, panel.posterior) == ([1], False, None)
    press(panel, panel.run_button)
    assert panel.diagnosis.stable


def test_stepping_pinning_and_swapping(posterior):
    panel = InformersPanel(posterior)
    for _ in range(3):
        press(panel, panel.step_button)
    whole = bn.select(posterior, 3)
    pd.testing.assert_frame_equal(panel.design.steps, whole.steps)
    assert panel.design.alternatives["step"].unique().tolist() == [1, 2, 3]
    panel.swap(whole.informers[1], "SIM-001")
    panel.wait()
    assert panel.design.informers == [whole.informers[0], "SIM-001", whole.informers[2]]
    assert f"costs {panel.design.expected_loss.value - whole.expected_loss.value:.3f}" in page(
        panel
    )
    panel.pin("SIM-002")
    panel.wait()
    assert panel.design.informers[0] == "SIM-002"


def test_pasting_rounds_and_bad_entries(either_posterior):
    panel = ResultsPanel(either_posterior)
    panel.pasted.value = "SIM-001\t0.9\nSIM-002\tinactive"
    press(panel, panel.paste_button)
    panel.next_size.value = 2
    press(panel, panel.next_button)
    assert (len(panel.campaign.measured), len(panel.campaign.pending)) == (2, 2)
    line = panel.bench.lines[panel.campaign.pending[0]]
    for text, words in (("lots", "Cannot read 'lots'"), ("85", "far outside")):
        line.reading.value = text
        assert words in panel.error
    line.state.value = "out of stock"
    assert (panel.error, len(panel.campaign.out_of_stock), len(panel.campaign.measured)) == (
        "",
        1,
        2,
    )


def test_playing_a_target_leaves_the_users_results(bench, new_targets):
    panel = bench.results
    panel.bench.lines[bench.design.informers[0]].state.value = "failed"
    mine = bench.campaign.status
    press(panel, panel.play_button)
    press(panel, panel.next_button)
    press(panel, panel.reveal_button)
    truth = new_targets.activity.iloc[0]
    assert bench.ranking["result"].dropna().to_dict().items() <= truth.to_dict().items()
    assert f"NEF10: <b>{bn.studies.score_ranking(bench.ranking, truth)['nef10']:.3f}" in page(panel)
    press(panel, panel.back_button)
    pd.testing.assert_frame_equal(bench.campaign.status, mine)


def test_saving_and_opening_lose_nothing(posterior, tmp_path):
    one, other = ResultsPanel(posterior), ResultsPanel(posterior)
    one.file.path.value = other.file.path.value = str(tmp_path / "c.nc")
    one.read(io.StringIO("SIM-001,1"))
    other.read(io.StringIO("SIM-002,1"))
    press(one, one.file.save_button)
    press(one, one.file.save_button)
    other.file.save_button.click()
    assert "already exists" in other.error
    press(other, other.file.open_button)
    assert other.campaign.measured == ["SIM-001"]
    assert bn.Campaign.load(tmp_path / "campaign-replaced-1.nc").measured == ["SIM-002"]
    upload((fresh := ResultsPanel()).file.upload, "c.nc", download(one, "c.nc"))
    assert fresh.campaign.measured == ["SIM-001"]


def test_labels_stay_text(demo):
    frame = demo.readings.iloc[:20, :20].add_prefix("=<script>").add_prefix("<script>", axis=0)
    bench = bn.Workbench(bn.Screen.from_readings(frame, name="<script>"))
    press(bench.sampler, bench.sampler.run_button)
    press(bench.informers, bench.informers.run_button)
    bench.data.hold_out.value = "<script>nobody"
    assert "&lt;script&gt;" in page(bench)
    assert "<script>" not in page(bench)
    picks = download(bench, "pick_list.csv").decode()
    assert ",=" not in picks
    assert (
        list(bn.read_results(io.StringIO(picks.replace(",\n", ",1\n"))).index)
        == bench.design.informers
    )
