"""Every notebook runs to the end with its solutions, with the public data and without."""

import re
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

NOTEBOOKS = sorted((Path(__file__).parents[1] / "notebooks").glob("*.ipynb"))
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def solutions(notebook):
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    return re.findall(r"<details>.*?```python\n(.*?)```.*?</details>", prose, flags=re.DOTALL)


@each_notebook
def test_a_notebook_is_clean_and_has_its_parts(path):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells)
    assert "You will learn" in notebook.cells[0].source
    assert len(solutions(notebook)) in (2, 3)
    assert all("assert" in solution for solution in solutions(notebook))


@pytest.mark.slow
@pytest.mark.parametrize("data", ["public data", "offline"])
@each_notebook
def test_a_notebook_runs(path, data, request, tmp_path, monkeypatch):
    if data == "offline":
        monkeypatch.delenv("BOISE_NB_DATA", raising=False)
        monkeypatch.setenv("BOISE_NB_CACHE", str(tmp_path))
    else:
        request.getfixturevalue("public_data")
    monkeypatch.setenv("BOISE_NB_THREADS", "1")
    notebook = nbformat.read(path, as_version=4)
    notebook.cells += map(nbformat.v4.new_code_cell, solutions(notebook))
    NotebookClient(notebook, timeout=900, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = str([cell.get("outputs") for cell in notebook.cells])
    needs_data = any("public_or_demo" in cell.source for cell in notebook.cells)
    assert ("use simulated data in place of" in outputs) == (needs_data and data == "offline")
