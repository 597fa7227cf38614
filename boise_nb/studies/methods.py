"""The methods that a study knows by name."""

from dataclasses import is_dataclass
from functools import partial
from typing import Any

from boise_nb._base.checks import listing, one_of
from boise_nb.errors import InputError
from boise_nb.studies.boise import Boise
from boise_nb.studies.interface import Method
from boise_nb.studies.rivals.adaptive import adaptive_selection
from boise_nb.studies.rivals.baselines import chemical_clusters, frequent_hitters, random_informers
from boise_nb.studies.rivals.coding import coding_selection
from boise_nb.studies.rivals.regression import regression_selection

_VARIANTS = (
    Boise(),
    Boise("boise-entropy", criterion="entropy"),
    Boise("boise-readings", model="readings"),
    Boise("boise-blind", blind=True),
    Boise("boise-readings-blind", model="readings", blind=True),
    Boise("boise-2-rounds", rounds=2),
    Boise("boise-4-rounds", rounds=4),
)

METHODS: dict[str, Method] = {
    **{variant.name: variant for variant in _VARIANTS},
    "BCw": chemical_clusters,
    "BFw": frequent_hitters,
    "RS": regression_selection,
    "RS-unscaled": partial(regression_selection, unscale=True),
    "AS": adaptive_selection,
    "CS": coding_selection,
    "random": random_informers,
}


def resolve(methods: Any) -> dict[str, Method]:
    """Names and functions, as a dict from the name to the method."""
    found: list[tuple[str, Method]] = []
    for method in [methods] if isinstance(methods, str) or callable(methods) else methods:
        if callable(method):
            default = getattr(method, "__name__", type(method).__name__)
            found.append((str(getattr(method, "name", default)), method))
        else:
            found.append((method, METHODS[one_of("A method", method, METHODS)]))
    if not found or len(dict(found)) < len(found):
        names = listing(name for name, _ in found) or "none"
        raise InputError(f"methods must hold at least one method and no name twice. Got {names}.")
    return dict(found)


def describe(name: str, method: Method) -> str:
    """What a checkpoint remembers of a method: its name, and a dataclass's settings."""
    return repr(method) if is_dataclass(method) and METHODS.get(name) != method else name
