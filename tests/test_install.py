"""The package as pip installs it, run outside the checkout."""

import os
import site
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="Binder's scripts need bash")
def test_binders_steps_give_a_working_install_with_a_warm_cache(tmp_path):
    venv.create(tmp_path / "env", with_pip=True, symlinks=True)
    scripts = tmp_path / "env/bin"
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": tmp_path / "env"}))
    (packages / "dependencies.pth").write_text("\n".join(site.getsitepackages()))
    run(
        scripts / "pip",
        "install",
        "--no-deps",
        "--force-reinstall",
        "-r",
        "binder/requirements.txt",
        cwd=ROOT,
    )
    path = {"PATH": f"{scripts}{os.pathsep}{os.environ['PATH']}"}
    run(ROOT / "binder/start", ROOT / "binder/postBuild", cwd=ROOT, env=os.environ | path)

    debug = os.environ | {"NUMBA_DEBUG_CACHE": "1"}
    output = run(scripts / "boise-nb", "select", "demo", "-n", "2", cwd=tmp_path, env=debug)
    assert "step,compound" in output
    assert f"loaded from '{packages}" in output
    assert "saved to" not in output

    run(scripts / "boise-nb", "lab", "--version", cwd=tmp_path)
    assert len(list((tmp_path / "boise_notebooks").glob("*.ipynb"))) == 8
    code = "import boise_nb; print(len(boise_nb.studies.stored('gdsc-gaps')))"
    assert int(run(scripts / "python", "-c", code, cwd=tmp_path)) > 0
