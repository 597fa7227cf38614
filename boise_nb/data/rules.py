"""Activity rules: how a quantitative reading becomes active or inactive."""

import re
from dataclasses import dataclass
from typing import Literal

import numpy as np

from boise_nb.errors import InputError

_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?"
_SPELLINGS = str.maketrans({"≥": ">=", "≤": "<=", "−": "-", " ": "", "*": ""})


@dataclass(frozen=True)
class Rule:
    """A parsed activity rule.

    Attributes
    ----------
    text : str
        The rule as it was written.
    kind : {"fixed", "sd", "share"}
        One threshold for all targets, or each target's own: so many sample standard deviations
        from its mean, or a share of its measured compounds.
    amount : float
        The threshold, the number of standard deviations, or the share.
    high : bool
        Whether high readings are the active ones.
    inclusive : bool
        Whether a reading exactly at the threshold is active.
    """

    text: str
    kind: Literal["fixed", "sd", "share"]
    amount: float
    high: bool
    inclusive: bool

    @classmethod
    def parse(cls, rule: "str | Rule") -> "Rule":
        """Read ``"mean+2sd"``, ``"mean-2sd"``, ``">=50"``, ``"<-2"``, ``"top 5%"`` and the like."""
        if isinstance(rule, Rule):
            return rule
        text = str(rule).strip()
        compact = text.lower().translate(_SPELLINGS)
        if match := re.fullmatch(rf"([<>])(=?)([+-]?{_NUMBER})%?", compact):
            return cls(text, "fixed", float(match[3]), match[1] == ">", bool(match[2]))
        if match := re.fullmatch(rf"mean([+-])({_NUMBER})?sd", compact):
            return cls(text, "sd", float(match[2] or 1), match[1] == "+", False)
        match = re.fullmatch(rf"(top|bottom)({_NUMBER})%", compact)
        if match and 0 < float(match[2]) < 100:
            return cls(text, "share", float(match[2]) / 100, match[1] == "top", True)
        raise InputError(
            f"Cannot read the activity rule active={rule!r}. Write it like 'mean+2sd', "
            "'mean-2sd', '>=50', '<-2', 'top 5%' or 'bottom 5%'."
        )

    def with_amount(self, amount: float) -> "Rule":
        """The same kind of rule with another number, rounded to three digits."""
        number = format(float(f"{100 * amount if self.kind == 'share' else amount:.3g}"), "g")
        forms = {
            "fixed": f"{'>' if self.high else '<'}{'=' * self.inclusive}{number}",
            "sd": f"mean{'+' if self.high else '-'}{number}sd",
            "share": f"{'top' if self.high else 'bottom'} {number}%",
        }
        return Rule.parse(forms[self.kind])

    @property
    def sign(self) -> float:
        """The factor that makes high readings the active ones."""
        return 1.0 if self.high else -1.0

    def thresholds(self, readings: np.ndarray) -> np.ndarray:
        """The threshold of each row; NaN where a row has too few readings to have one."""
        if self.kind == "fixed":
            return np.full(len(readings), self.amount)
        return self.sign * np.array(
            [self._upper_threshold(self.sign * row[~np.isnan(row)]) for row in readings]
        )

    def _upper_threshold(self, values: np.ndarray) -> float:
        if len(values) < 2:
            return np.nan
        if self.kind == "sd":
            # The floor keeps rounding from lifting a constant row above its own mean.
            return float(max(values.mean() + self.amount * values.std(ddof=1), values.min()))
        count = max(1, round(self.amount * len(values)))
        cut = np.partition(values, -count)[-count]
        # Ties at the cut are all active, unless that would make the whole row active.
        return float(np.nextafter(cut, np.inf) if cut == values.min() else cut)

    def passes(self, readings: np.ndarray, thresholds: np.ndarray | float) -> np.ndarray:
        """1.0 where a reading passes its threshold, 0.0 where not, NaN where either is unknown."""
        margin = self.sign * (readings - thresholds)
        return np.where(np.isnan(margin), np.nan, margin >= 0 if self.inclusive else margin > 0)

    def apply(self, readings: np.ndarray) -> np.ndarray:
        """Labels (0, 1, NaN) for a targets x compounds array of readings."""
        return self.passes(readings, self.thresholds(readings)[:, None])

    def __str__(self) -> str:
        return self.text
