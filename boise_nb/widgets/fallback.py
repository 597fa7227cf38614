"""Letting a notebook run where the public data cannot be downloaded."""

from IPython.display import HTML, display

from boise_nb._base.checks import one_of
from boise_nb.data import datasets
from boise_nb.data.screen import Screen
from boise_nb.errors import DownloadError
from boise_nb.widgets.parts import STYLE, note


def public_or_demo(name: str) -> Screen:
    """A data set by name or, if it cannot be had, the simulated panel under a visible notice.

    Examples
    --------
    >>> public_or_demo("demo").simulated
    True
    """
    try:
        return datasets.BY_NAME[one_of("name", name, datasets.BY_NAME)]()
    except DownloadError as error:
        words = f"The live parts of this notebook use simulated data in place of {name}.\n{error}"
        display(HTML(f"{STYLE}<div class='boise'>{note(words, 'warning')}</div>"))
        return datasets.demo_new_targets() if name.endswith("new_targets") else datasets.demo()
