"""Opening the notebooks in JupyterLab."""

import shutil
import sys
from pathlib import Path

from boise_nb.errors import InputError

START = "00_start_here.ipynb"
_PACKAGE = Path(__file__).resolve().parent


def notebook_folder(folder: Path | None = None) -> Path:
    """A folder that holds the notebooks: a checkout's own, or a copy that is safe to edit.

    Notebooks that are already in the folder are left as they are.
    """
    packaged = _PACKAGE / "notebooks"
    source = packaged if packaged.is_dir() else _PACKAGE.parent / "notebooks"
    if folder is None and source != packaged:
        return source
    folder = Path("boise_notebooks") if folder is None else folder.expanduser()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for notebook in source.glob("*.ipynb"):
            if not (folder / notebook.name).exists():
                shutil.copyfile(notebook, folder / notebook.name)
    except OSError as error:
        raise InputError(
            f"Cannot copy the notebooks to {folder}: {error.strerror}. Pass --dir."
        ) from error
    return folder.resolve()


def lab_command(folder: Path, extra: list[str]) -> list[str]:
    """The command that opens the first notebook. Jupyter's token and address are its own."""
    where = f"--ServerApp.root_dir={folder}", f"--LabApp.default_url=/lab/tree/{START}"
    return [sys.executable, "-m", "jupyterlab", *where, *extra]
