"""The record of how a file was read."""

from dataclasses import dataclass, field

from boise_nb._base.checks import listing
from boise_nb._base.html import card


@dataclass(repr=False)
class Report:
    """How a file was read. ``str(report)`` gives a line a fact.

    Attributes
    ----------
    lines : list of str
    doubts : list of str
        The lines that were also raised as warnings.
    """

    lines: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    def add(self, line: str) -> None:
        """Note a fact."""
        self.lines.append(line)

    def doubt(self, line: str) -> None:
        """Note something that the user should check."""
        self.lines.append(line)
        self.doubts.append(line)

    def dropped(self, what: str, names: list) -> None:
        """Note the rows or columns that were left out, if there are any."""
        if len(names):
            self.add(f"Dropped {what}: {listing(str(name)[:40] for name in names)}.")

    def __str__(self) -> str:
        return "\n".join(self.lines)

    __repr__ = __str__

    def _repr_html_(self) -> str:
        return card("How the file was read", notes=self.lines)
