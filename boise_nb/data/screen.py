"""The table of known targets against compounds."""

import copy
import warnings
from typing import Any

import numpy as np
import pandas as pd

from boise_nb._base.html import card
from boise_nb.data.labels import label_index, positions
from boise_nb.data.rules import Rule
from boise_nb.errors import BoiseWarning, InputError

MISSING = -1


class Screen:
    """Which compounds were active on which known targets (the paper's x0).

    A screen never changes: ``activity`` and ``readings`` hand out copies.

    Parameters
    ----------
    frame : DataFrame or array
        Targets in rows and compounds in columns, holding 1, 0, or NaN for "not measured".
    readings : DataFrame or array, optional
        The quantitative values behind the labels, in the same order.
    active : str, optional
        The rule that made the labels from the readings. See ``from_readings``.
    name : str, optional
    simulated : bool
        Marks data that no lab measured; every display says so.
    report : optional
        How a file was read; set by ``read_screen``.

    Attributes
    ----------
    targets, compounds : Index
        Text labels.
    rule : Rule or None
    codes : ndarray of int8
        Read-only labels: 1, 0, and -1 for a gap.
    values : ndarray of float or None
        Read-only readings.

    Examples
    --------
    >>> Screen([[1, 0, 0], [0, 1, float("nan")]])
    <Screen: 2 targets x 3 compounds, 40.0% active, 16.7% missing>
    """

    def __init__(
        self,
        frame: Any,
        *,
        readings: Any = None,
        active: str | Rule | None = None,
        name: str | None = None,
        simulated: bool = False,
        report: Any = None,
    ) -> None:
        cells, self.targets, self.compounds = _numeric_table(frame)
        gaps = np.isnan(cells)
        wrong = ~(gaps | (cells == 0) | (cells == 1))
        if wrong.any():
            row, column = np.unravel_index(wrong.argmax(), wrong.shape)
            raise InputError(
                f"{_place(self.targets, self.compounds, row, column)} is {cells[row, column]:g}, "
                "but a screen holds only 0, 1 and NaN. For quantitative data give a rule, as in "
                "Screen.from_readings(frame, active='mean+2sd')."
            )
        self.codes = _frozen((cells == 1).astype(np.int8) - gaps)
        self.values = None if readings is None else _frozen(self._aligned(readings).copy())
        self.rule = None if active is None else Rule.parse(active)
        self.name = name
        self.simulated = simulated
        self.report = report

    def _aligned(self, readings: Any) -> np.ndarray:
        values, targets, compounds = _numeric_table(readings)
        same_labels = targets.equals(self.targets) and compounds.equals(self.compounds)
        if values.shape != self.shape or (isinstance(readings, pd.DataFrame) and not same_labels):
            raise InputError(
                "readings must have the targets and compounds of the labels, in the same order."
            )
        return values

    @classmethod
    def from_readings(
        cls,
        frame: Any,
        active: str | Rule = "mean+2sd",
        *,
        name: str | None = None,
        simulated: bool = False,
    ) -> "Screen":
        """Label quantitative readings by a rule, and keep both.

        Parameters
        ----------
        frame : DataFrame or array
            Targets in rows, compounds in columns, NaN for "not measured".
        active : str
            ``">=50"`` or ``"<-2"`` for one threshold; ``"mean+2sd"``, ``"mean-2sd"``,
            ``"top 5%"`` or ``"bottom 5%"`` for each target's own.

        Examples
        --------
        >>> Screen.from_readings([[95, 3, 8], [10, 60, 2]], active=">=50").n_actives
        2
        """
        rule = Rule.parse(active)
        values, targets, compounds = _numeric_table(frame)
        labels = pd.DataFrame(rule.apply(values), targets, compounds, copy=False)
        screen = cls(labels, readings=values, active=rule, name=name, simulated=simulated)
        if doubt := screen.doubt():
            warnings.warn(doubt, BoiseWarning, stacklevel=2)
        return screen

    @property
    def activity(self) -> pd.DataFrame:
        """Targets x compounds of 1.0, 0.0 and NaN."""
        cells = np.where(self.codes == MISSING, np.nan, self.codes)
        return pd.DataFrame(cells, self.targets, self.compounds, copy=False)

    @property
    def readings(self) -> pd.DataFrame | None:
        """Targets x compounds of quantitative readings, or None."""
        if self.values is None:
            return None
        return pd.DataFrame(self.values, self.targets, self.compounds, copy=True)

    @property
    def shape(self) -> tuple[int, int]:
        """(targets, compounds)."""
        return len(self.targets), len(self.compounds)

    @property
    def n_actives(self) -> int:
        """The number of active cells."""
        return int(np.count_nonzero(self.codes == 1))

    @property
    def n_missing(self) -> int:
        """The number of cells without a label."""
        return int(np.count_nonzero(self.codes == MISSING))

    @property
    def hit_rate(self) -> float:
        """The share of measured cells that are active."""
        return self.n_actives / max(1, self.codes.size - self.n_missing)

    @property
    def hit_frequency(self) -> pd.Series:
        """For each compound, the share of the targets measured on which it is active."""
        measured = np.maximum(1, (self.codes != MISSING).sum(axis=0))
        return pd.Series((self.codes == 1).sum(axis=0) / measured, self.compounds, name="frequency")

    def doubt(self) -> str | None:
        """Say so if the labels look as though the rule points the wrong way."""
        if 0 < self.hit_rate <= 0.5:
            return None
        outcome = f"{self.hit_rate:.0%} of measured cells are" if self.n_actives else "No cell is"
        if self.rule is None:
            return f"{outcome} active. Check that 1 means active and 0 inactive."
        return (
            f"{outcome} active under the rule '{self.rule}'. Its direction or threshold may be "
            "wrong: use '<' where low readings are active (IC50, Kd, % remaining), and '>' where "
            "high ones are (% inhibition, pIC50)."
        )

    def subset(self, targets: Any = None, compounds: Any = None) -> "Screen":
        """The screen on these targets and compounds, with its labels as they are."""
        rows, columns = (
            np.arange(len(index)) if wanted is None else positions(index, wanted, "subset")
            for index, wanted in ((self.targets, targets), (self.compounds, compounds))
        )
        _require_cells((len(rows), len(columns)))
        part = copy.copy(self)
        part.targets, part.compounds = self.targets[rows], self.compounds[columns]
        part.codes = _frozen(self.codes[np.ix_(rows, columns)])
        if self.values is not None:
            part.values = _frozen(self.values[np.ix_(rows, columns)])
        return part

    def without(self, targets: Any) -> "Screen":
        """The screen less one target or several, to hold them out.

        Examples
        --------
        >>> Screen(pd.DataFrame([[1, 0], [0, 1]], index=["ABL1", "SRC"])).without("SRC").shape
        (1, 2)
        """
        return self.subset(self.targets.delete(positions(self.targets, targets, "without")))

    def _mark(self) -> str:
        """What the title of anything made from this screen ends with."""
        return " (simulated)" if self.simulated else ""

    def _title(self) -> str:
        return (f"Screen {self.name}" if self.name else "Screen") + self._mark()

    def __repr__(self) -> str:
        gaps = f", {self.n_missing / self.codes.size:.1%} missing" if self.n_missing else ""
        return (
            f"<{self._title()}: {self.shape[0]:,} targets x {self.shape[1]:,} compounds, "
            f"{self.hit_rate:.1%} active{gaps}>"
        )

    def _facts(self) -> dict[str, object]:
        return {
            "targets": f"{self.shape[0]:,}",
            "compounds": f"{self.shape[1]:,}",
            "active": f"{self.n_actives:,} ({self.hit_rate:.1%})",
            "missing": f"{self.n_missing / self.codes.size:.1%}",
            "rule": self.rule or "labels as given",
        }

    def _repr_html_(self) -> str:
        notes = [] if self.report is None else str(self.report).splitlines()
        return card(self._title(), self._facts(), notes=notes)


def require_screen(screen: object) -> Screen:
    """Refuse anything but a ``Screen``, saying how to make one."""
    if not isinstance(screen, Screen):
        raise InputError(
            f"Expected a Screen, not a {type(screen).__name__}. Make one with Screen(frame), "
            "Screen.from_readings(frame, active=...) or read_screen(path)."
        )
    return screen


def _frozen(array: np.ndarray) -> np.ndarray:
    array = np.ascontiguousarray(array)
    array.flags.writeable = False
    return array


def _place(targets: pd.Index, compounds: pd.Index, row: Any, column: Any) -> str:
    return f"The cell of target {targets[row]!r} and compound {compounds[column]!r}"


def _require_cells(shape: tuple[int, ...]) -> None:
    if 0 in shape:
        raise InputError(
            f"The screen is empty ({shape[0]} targets x {shape[1]} compounds). "
            "It needs at least one of each."
        )


def _numeric_table(frame: Any) -> tuple[np.ndarray, pd.Index, pd.Index]:
    """A table's cells as finite floats or NaN, with its labels."""
    try:
        cells = np.asarray(frame)
    except ValueError:
        raise InputError("The rows of the table differ in length. Fill gaps with NaN.") from None
    if cells.ndim != 2:
        raise InputError(
            "A screen is a two-dimensional table of targets x compounds, but this "
            f"{type(frame).__name__} has {cells.ndim} dimensions. For a file, use read_screen."
        )
    _require_cells(cells.shape)
    labelled = isinstance(frame, pd.DataFrame)
    targets = label_index(frame.index if labelled else range(cells.shape[0]), "target")
    compounds = label_index(frame.columns if labelled else range(cells.shape[1]), "compound")
    if cells.dtype.kind in "biuf":
        values = cells.astype(float, copy=False)
        wrong = np.isinf(values)
    else:
        flat = pd.Series(cells.ravel(), dtype=object)
        values = pd.to_numeric(flat, errors="coerce").to_numpy(float, na_value=np.nan)
        values = values.reshape(cells.shape)
        wrong = ~np.isfinite(values) & ~pd.isna(cells)
    if wrong.any():
        row, column = np.unravel_index(wrong.argmax(), wrong.shape)
        raise InputError(
            f"{_place(targets, compounds, row, column)} is {str(cells[row, column])!r}, which is "
            "not a finite number. Correct it, or use read_screen, which understands marks like "
            "'ND' and '>10000'."
        )
    return values, targets, compounds
