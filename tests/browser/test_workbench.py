"""A scientist's whole job in the workbench. BOISE_NB_SCREENSHOTS names a folder for pictures."""

import os
from pathlib import Path

import nbformat
import pandas as pd
import pytest
from playwright.sync_api import expect

import boise_nb as bn
from tests.browser.jupyterlab import browser_page, find_browser, run_notebook, server

pytestmark = pytest.mark.slow
expect.set_options(timeout=60_000)


class Bench:
    def __init__(self, page, theme):
        self.page, self.theme = page, theme
        self.panel = page.locator(".boise:visible")

    def go(self, step):
        self.page.locator(".jupyter-widget-tab .lm-TabBar-tab", has_text=step).click()

    def press(self, name):
        self.panel.get_by_role("button", name=name, exact=True).click()

    def unfold(self, title):
        self.panel.get_by_text(title, exact=True).click()

    def says(self, text):
        expect(self.panel).to_contain_text(text, use_inner_text=True)

    def drew(self, *titles):
        for title in titles:
            chart = self.panel.locator("svg.marks", has_text=title)
            expect(chart.locator(".role-mark :is(path, image, line)").first).to_be_attached()

    def sends(self, button, path):
        with self.page.expect_file_chooser() as chooser:
            self.panel.get_by_role("button", name=button).click()
        chooser.value.set_files(path)

    def fetches(self, link):
        with self.page.expect_download() as download:
            self.panel.get_by_role("link", name=link).click()
        return pd.read_csv(download.value.path(), dtype={"compound": str})

    def picture(self, name):
        if folder := os.environ.get("BOISE_NB_SCREENSHOTS"):
            self.page.wait_for_timeout(700)
            self.page.locator(".jupyter-widget-tab").screenshot(
                path=Path(folder, f"{self.theme}-{name}.png")
            )


@pytest.fixture(params=["Light", "Dark"])
def bench(request, tmp_path, lacks):
    if find_browser() is None:
        lacks("no Chromium on PATH or in BOISE_NB_BROWSER")
    cell = nbformat.v4.new_code_cell("import boise_nb as bn\nbn.Workbench()")
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(nbformat.v4.new_notebook(cells=[cell], metadata=kernel), tmp_path / "job.ipynb")
    with (
        server(tmp_path, f"JupyterLab {request.param}") as address,
        browser_page(address, 1500) as (page, errors),
    ):
        run_notebook(page, address, "lab/tree/job.ipynb")
        yield Bench(page, request.param.lower())
        assert errors == []


def test_from_a_file_to_a_saved_ranking(bench, tmp_path, demo):
    panel = bench.panel
    table = demo.readings.iloc[:80].rename(columns={"SIM-071": "=<b>a.b[1]</b>"})
    table.mask(table == 0.05).T.rename_axis("Compound").to_csv(
        tmp_path / "panel.csv", sep=";", decimal=","
    )
    bench.drew("Actives and gaps")
    bench.sends("Upload a table", tmp_path / "panel.csv")
    expect(panel.get_by_role("alert")).to_contain_text("the rows may be compounds")
    panel.get_by_label("targets_in").select_option("columns")
    bench.says("80 targets x 240 compounds")
    panel.get_by_label("Hold out").fill("KINB1")
    panel.get_by_label("Hold out").press("Enter")
    bench.says("targets: 79")
    bench.drew("Actives and gaps", "Readings under the rule")
    bench.picture("data")

    bench.go("Prior")
    bench.press("Tune from the data")
    bench.says("Adopted m0")
    bench.drew("Number of clusters", "Prior of a rate", "They meet at")
    bench.picture("prior")

    bench.go("Sampler")
    panel.get_by_label("Effort").select_option("thorough (about a minute)")
    bench.press("Run")
    bench.says("Warming up")
    bench.press("Stop")
    bench.says("Stopped")
    panel.get_by_label("Effort").select_option("standard (seconds)")
    bench.press("Run")
    bench.says("Does it matter for the decision?")
    bench.drew("Number of clusters by chain", "Posterior mean", "Which targets cluster together")
    bench.picture("sampler")

    bench.go("Informers")
    panel.get_by_label("Compound", exact=True).fill("=<b>a.b[1]</b>")
    bench.press("Pin")
    bench.drew("What each informer adds", "Best candidates at step 8")
    picks = bench.fetches("Download the pick list")["compound"]
    assert (len(picks), picks[0]) == (8, "'=<b>a.b[1]</b>")
    bench.picture("informers")

    bench.go("Results")
    lines, first = panel.locator(".boise-line"), panel.locator("tbody tr").first
    expect(lines.first).to_contain_text("=<b>a.b[1]</b>")
    lines.nth(5).get_by_role("combobox").select_option("active")
    expect(first).to_contain_text(picks[5])
    lines.nth(1).get_by_role("combobox").select_option("inactive")
    lines.nth(2).get_by_role("textbox").fill("0,02")
    lines.nth(2).get_by_role("textbox").press("Enter")
    bench.says("was estimated")
    bench.drew("The top 24", "Known targets it most resembles")
    ranking = bench.fetches("Download the ranking")
    assert (len(ranking), ranking["compound"][0], ranking["result"].count()) == (240, picks[5], 3)
    bench.picture("results")

    bench.press("Save")
    bench.says("Saved campaign.nc")
    assert len(bn.Campaign.load(tmp_path / "campaign.nc").measured) == 3
    lines.nth(5).get_by_role("combobox").select_option("inactive")
    expect(first).not_to_contain_text(picks[5])
    bench.press("Open")
    expect(first).to_contain_text(picks[5])

    bench.unfold("Play a held-out target")
    bench.press("Fill in its results")
    bench.press("Reveal the hits")
    bench.says("NEF10")
    bench.drew("ROC curve")
    bench.picture("play")
