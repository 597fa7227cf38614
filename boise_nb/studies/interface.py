"""What a method sees in a study, and what it must return."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, Protocol, TypeVar

import numpy as np
import pandas as pd

from boise_nb.data.labels import positions
from boise_nb.data.screen import Screen
from boise_nb.errors import InputError

T = TypeVar("T")


@dataclass(eq=False)
class Training:
    """The known targets of one fold, and the study's settings.

    Attributes
    ----------
    screen : Screen
        Without the held-out targets.
    most_informers : int
        The largest informer set that the study will ask for.
    seed : int
    m0, effort, n_top
        As in ``fit`` and ``select``.
    fingerprints : DataFrame or None
        A row of bits for each compound.
    """

    screen: Screen
    most_informers: int
    seed: int = 0
    m0: float | str = "auto"
    effort: str = "standard"
    n_top: int | None = None
    fingerprints: pd.DataFrame | None = None
    _done: dict[Hashable, Any] = field(default_factory=dict, repr=False)

    def once(self, key: Hashable, work: Callable[[], T]) -> T:
        """Do ``work`` once in this fold, however many targets, sizes and methods ask for it."""
        if key not in self._done:
            self._done[key] = work()
        return self._done[key]  # type: ignore[no-any-return]


class Assay:
    """Tests compounds on a held-out target, and refuses to exceed the budget.

    Call it with compound labels. It returns a DataFrame with the columns ``label`` and
    ``reading``, which are NaN where they were not measured.
    """

    def __init__(self, labels: pd.Series, readings: pd.Series | None, budget: int) -> None:
        self._truth = pd.DataFrame(
            {"label": labels, "reading": np.nan if readings is None else readings}
        )
        self._budget = budget
        self.tested: list[str] = []

    def __call__(self, compounds: Any) -> pd.DataFrame:
        results = self._truth.iloc[positions(self._truth.index, compounds, "the assay")]
        tested = list(dict.fromkeys([*self.tested, *results.index]))
        if len(tested) > self._budget:
            raise InputError(
                f"A method tested {len(tested)} compounds and may test {self._budget}."
            )
        self.tested = tested
        return results.copy()


class Method(Protocol):
    """A way to choose informers and then rank: any function of this form.

    Its ``name`` attribute, or else its ``__name__``, labels its rows. If it has ``blind = True``
    it gets readings only, and its informers are not placed by their true labels. If it has
    ``probabilities = True`` its scores are also checked for calibration.

    Examples
    --------
    >>> def frequency(training, n, assay):
    ...     scores = training.screen.hit_frequency
    ...     assay(scores.nlargest(n).index)
    ...     return scores
    """

    def __call__(self, training: Training, n: int, assay: Assay) -> pd.Series:
        """Test at most ``n`` compounds, then score every compound; higher is better."""
