"""The examples in the README and in docs/ run, and their links lead somewhere."""

import re
from pathlib import Path

import pytest

import boise_nb as bn

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SAMPLES = {
    "davis.csv": "davis2011_nbt.1990-S4.csv",
    "pkis.xlsx": "pkis_nanosyn_heatmaps.xlsx",
    "dundee.csv": "mrc_dundee_kinase_inhibitor_results.csv",
    "chembl.csv": "chembl_web_export.csv",
    "pubchem.csv": "pubchem_exampleScores.csv",
}
PUBLIC = {"gdsc.csv": "cancerxgene_BRCA_IC_GDSC1.csv", "GDSC_ic50.rda": "GDSC_ic50.rda"}


def examples(page):
    return re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), flags=re.DOTALL)


@pytest.mark.filterwarnings("ignore::boise_nb.BoiseWarning")
@pytest.mark.parametrize("page", filter(examples, PAGES), ids=lambda page: page.name)
def test_examples_run(page, request, tmp_path, monkeypatch):
    if page.name == "data.md":
        for fixture, names in (("real_files", SAMPLES), ("public_data", PUBLIC)):
            for name, source in names.items():
                (tmp_path / name).write_bytes(
                    (request.getfixturevalue(fixture) / source).read_bytes()
                )
    monkeypatch.chdir(tmp_path)
    names = {}
    for example in examples(page):
        exec(example, names)
    assert names["bn"] is bn


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text("utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_the_api_page_names_everything_public():
    text = (ROOT / "docs/api.md").read_text("utf-8")
    modules = bn, bn.charts, bn.studies, bn.widgets, bn.datasets
    names = [name for module in modules for name in module.__all__]
    assert [name for name in names if not re.search(rf"[`.]{name}\b", text)] == []


@pytest.mark.parametrize("name", ["pkis1", "gdsc-complete", "gdsc-gaps"])
def test_the_studies_page_quotes_the_stored_scores(name):
    text = (ROOT / "docs/studies.md").read_text("utf-8")
    for (_, method), row in bn.studies.summarise(bn.studies.stored(name)).iterrows():
        assert re.search(rf"\| {method} .*{row['nef10_mean']:.3f} / {row['rocauc_mean']:.3f}", text)
