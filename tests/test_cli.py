import io
import signal
import subprocess
import sys

import pandas as pd
import pytest

import boise_nb as bn
from boise_nb import launch
from tests.helpers import write

COMMAND = [sys.executable, "-c", "from boise_nb.cli import main; main()"]


def run(*arguments, status=0):
    done = subprocess.run([*COMMAND, *map(str, arguments)], capture_output=True, encoding="utf-8")
    assert done.returncode == status, done.stderr
    assert "Traceback" not in done.stderr
    return done


def table(done):
    return pd.read_csv(io.StringIO(done.stdout), dtype={"compound": str})


def test_select_then_rank_on_pkis1(pkis1, tmp_path):
    picks = table(run("select", "pkis1", "-n", 16))
    assert len(picks) == 16
    assert picks["expected_loss"].is_monotonic_decreasing
    picks["result"] = pkis1.activity.loc["ABL1", picks["compound"]].to_numpy()
    picks.to_csv(tmp_path / "results.csv", index=False)
    ranking = table(run("rank", "pkis1", tmp_path / "results.csv"))
    assert (len(ranking), ranking["result"].iloc[0], ranking["result"].iloc[-1]) == (366, 1, 0)


def test_a_file_gives_what_the_functions_give_and_its_report(demo, tmp_path):
    demo.readings.T.to_csv(path := tmp_path / "screen.tsv", sep="\t")
    done = run(
        "select",
        path,
        "-n",
        3,
        "--active",
        "mean+2sd",
        "--targets-in",
        "columns",
        "-o",
        tmp_path / "picks.csv",
    )
    assert "compounds in rows" in done.stderr
    assert (
        pd.read_csv(tmp_path / "picks.csv")["compound"].tolist()
        == bn.select(bn.fit(demo), 3).informers
    )


def test_bad_input_is_a_message_and_loses_nothing(tmp_path):
    results = write(tmp_path, "SIM-001,1\nnobody,0\n")
    assert "neither a file nor" in run("select", "nowhere", status=2).stderr
    assert "'nobody'" in run("rank", "demo", results, status=2).stderr
    assert "also an input" in run("rank", "demo", results, "-o", results, status=2).stderr
    assert results.read_text() == "SIM-001,1\nnobody,0\n"


def test_a_study_writes_scores_and_resumes(public_data, tmp_path):
    arguments = "study", "pkis1", "--method", "BFw", "--target", "SRC", "--checkpoint", tmp_path
    assert table(run(*arguments))["n_informers"].tolist() == [8, 16]
    assert "other data or settings" in run(*arguments, "--seed", 1, status=2).stderr


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_ends_long_work_without_output():
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    restore = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler); "
    command = [*COMMAND[:2], restore + COMMAND[2], "select", "demo", "--effort", "thorough"]
    with subprocess.Popen(command, **pipes) as process:
        seen = b""
        while b"Warming up" not in seen and process.poll() is None:
            seen += process.stderr.read1()
        process.send_signal(signal.SIGINT)
        output, errors = process.communicate()
    assert (process.returncode, output) == (130, b"")
    assert errors.endswith(b"Stopped.\n")


def test_notebooks_are_copied_but_never_over_edits(tmp_path):
    (tmp_path / launch.START).write_text("mine")
    assert len(list(launch.notebook_folder(tmp_path).glob("*.ipynb"))) == 8
    assert (tmp_path / launch.START).read_text() == "mine"


def test_importing_loads_nothing_heavy_and_compiles_nothing():
    code = (
        "import sys, boise_nb; from boise_nb.model.kernels.chain import advance;"
        "print(sorted({'arviz', 'altair', 'ipywidgets', 'sklearn'} & set(sys.modules)), "
        "advance.signatures)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[] []"
