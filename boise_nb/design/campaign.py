"""``Campaign``: the work on one new target, from pick lists to results and rankings."""

from __future__ import annotations

from dataclasses import replace
from datetime import UTC, datetime
from typing import Any

import numpy as np
import pandas as pd

from boise_nb._base.checks import listing, whole_number
from boise_nb._base.files import PathLike
from boise_nb._base.html import card
from boise_nb.data.labels import positions
from boise_nb.data.results import Results
from boise_nb.design.ranking import ranking_of, warn_if_novel
from boise_nb.design.result import Design
from boise_nb.design.select import select
from boise_nb.errors import InputError
from boise_nb.model.posterior import Posterior, require_posterior
from boise_nb.model.storage import open_archive

Outcome = tuple[float | None, float | None]
"""A label and a reading. With neither, the assay failed."""


class Campaign:
    """One new target: what was recommended, what came back, and the ranking so far.

    Every method checks its input before it changes anything.

    Parameters
    ----------
    posterior : Posterior
    name : str
    seed : int
        For the searches of ``recommend``.

    Attributes
    ----------
    designs : list of Design
        One for each round.

    Examples
    --------
    >>> import boise_nb as bn
    >>> campaign = Campaign(bn.fit(bn.datasets.demo(), effort="quick"))
    >>> first, second = campaign.recommend(2).informers
    >>> campaign.record({first: "active"})
    >>> campaign.pending == [second], campaign.ranking().index[0] == first
    (True, True)
    """

    def __init__(self, posterior: Posterior, name: str = "New target", seed: int = 0) -> None:
        self.posterior = require_posterior(posterior)
        self.name, self.seed = str(name), whole_number("seed", seed, 0)
        self.designs: list[Design] = []
        self._outcomes: dict[str, Outcome] = {}
        self._asked: list[str] = []  # recommended, and not cancelled
        self._unavailable: list[str] = []
        self._log: list[list[Any]] = []

    @property
    def measured(self) -> list[str]:
        """The compounds with a label or a reading."""
        return [name for name, outcome in self._outcomes.items() if outcome != (None, None)]

    @property
    def failed(self) -> list[str]:
        """The compounds whose assay failed. Withdraw that result to have one recommended again."""
        return [name for name, outcome in self._outcomes.items() if outcome == (None, None)]

    @property
    def out_of_stock(self) -> list[str]:
        """The compounds that are never recommended. They are still ranked."""
        return list(self._unavailable)

    @property
    def pending(self) -> list[str]:
        """The compounds that were recommended and await a result."""
        closed = {*self._outcomes, *self._unavailable}
        return [name for name in self._asked if name not in closed]

    @property
    def status(self) -> pd.DataFrame:
        """The ``round``, ``status``, ``label`` and ``reading`` of each compound involved."""
        states = dict.fromkeys(self._asked, "pending")
        states |= dict.fromkeys(self._unavailable, "out of stock")
        states |= dict.fromkeys(self.measured, "measured") | dict.fromkeys(self.failed, "failed")
        rounds = {name: k for k, design in enumerate(self.designs, 1) for name in design.informers}
        rows = [(rounds.get(n), s, *self._outcomes.get(n, (None, None))) for n, s in states.items()]
        index = pd.Index(list(states), name="compound", dtype=object)
        table = pd.DataFrame(rows, index, ["round", "status", "label", "reading"])
        return table.astype({"round": "Int64", "label": float, "reading": float})

    @property
    def history(self) -> pd.DataFrame:
        """Every result that was recorded, corrected or withdrawn, with the time."""
        return pd.DataFrame(self._log, columns=["time", "action", "compound", "label", "reading"])

    def recommend(self, n: int, **options: Any) -> Design:
        """Choose ``n`` more compounds, given the results so far, and mark them pending.

        Compounds that are still pending are allowed for and are not chosen again; ``cancel`` them
        to start the round afresh. ``options`` go to ``select``.
        """
        design = self.propose(n, **options)
        self.adopt(design)
        return design

    def propose(self, n: int, **options: Any) -> Design:
        """What ``recommend`` would choose, without changing the campaign."""
        if "given" in options:
            raise InputError("A campaign conditions on its own results. Pass them to record.")
        compounds, pending = self.posterior.screen.compounds, self.pending
        keep = self._labels(options.pop("keep", ()), "keep")
        if clash := [name for name in keep if name in {*pending, *self._unavailable}]:
            raise InputError(f"keep holds {listing(clash)}, which is pending or out of stock.")
        if (candidates := options.pop("candidates", None)) is not None:
            compounds = pd.Index(self._labels(candidates, "candidates"), dtype=object)
        design = select(
            self.posterior,
            whole_number("n", n) + len(pending),
            keep=pending + keep,
            candidates=compounds.difference(self._unavailable),
            given=self._results(),
            **{"seed": self.seed} | options,
        )
        if not pending:
            return design
        return replace(
            design,
            steps=design.steps.iloc[len(pending) :].rename(index=lambda step: step - len(pending)),
            baseline=float(design.steps["expected_loss"].iloc[len(pending) - 1]),
            alternatives=design.alternatives.assign(
                step=design.alternatives["step"] - len(pending)
            ),
            notes=[*design.notes, f"The losses allow for {len(pending)} pending compounds."],
        )

    def adopt(self, design: Design) -> None:
        """Start a round with a design from ``select`` or ``propose``."""
        if not isinstance(design, Design):
            raise InputError(f"Expected a Design, not a {type(design).__name__}.")
        self._asked = list(
            dict.fromkeys(self._asked + self._labels(design.informers, "the design"))
        )
        self.designs.append(design)

    def cancel(self, compounds: Any = None) -> None:
        """Stop waiting for some pending compounds, or for all. An emptied round is dropped."""
        pending = self.pending
        names = pending if compounds is None else self._among(compounds, pending, "is not pending")
        self._asked = [name for name in self._asked if name not in names]
        self.designs = [d for d in self.designs if not set(d.informers).isdisjoint(self._asked)]

    def record(self, results: Any = None, *, readings: Any = None) -> None:
        """Take in results for any compounds, in the forms of ``rank``.

        A new result for a compound replaces its old one, which stays in ``history``.
        """
        self._store(self._parsed(results, readings))

    def correct(self, results: Any = None, *, readings: Any = None) -> None:
        """Like ``record``, but refuse a compound that has no result yet."""
        outcomes = self._parsed(results, readings)
        self._among(list(outcomes), self._outcomes, "has no result to correct")
        self._store(outcomes)

    def withdraw(self, compounds: Any) -> None:
        """Take back results. A compound that was recommended is pending again."""
        for name in self._among(compounds, self._outcomes, "has no result to withdraw"):
            self._note("withdrawn", name, self._outcomes.pop(name))

    def mark_out_of_stock(self, compounds: Any) -> None:
        """Never recommend these."""
        names = self._labels(compounds, "mark_out_of_stock")
        self._unavailable = list(dict.fromkeys(self._unavailable + names))

    def restock(self, compounds: Any) -> None:
        """Undo ``mark_out_of_stock``."""
        names = self._among(compounds, self._unavailable, "is not out of stock")
        self._unavailable = [name for name in self._unavailable if name not in names]

    def ranking(self, selectivity: float = 0.0) -> pd.DataFrame:
        """All compounds, best first, given the results so far. See ``rank``."""
        return warn_if_novel(ranking_of(self.posterior, self._results(), selectivity))

    def save(self, path: PathLike) -> None:
        """Write the campaign with its posterior and screen to one netCDF file, atomically."""
        archive = self.posterior._archive()
        archive.header["campaign"] = {
            "name": self.name,
            "seed": self.seed,
            "designs": [design._to_json() for design in self.designs],
            "outcomes": [[name, *outcome] for name, outcome in self._outcomes.items()],
            "asked": self._asked,
            "out_of_stock": self._unavailable,
            "history": self._log,
        }
        archive.write(path, "campaign")

    @classmethod
    def load(cls, path: PathLike) -> Campaign:
        """Open a file written by ``save``."""
        with open_archive(path, "campaign") as archive:
            saved = archive.header["campaign"]
            campaign = cls(Posterior._restore(archive), saved["name"], saved["seed"])
            campaign.designs = [Design._from_json(design) for design in saved["designs"]]
            campaign._outcomes = {name: (label, read) for name, label, read in saved["outcomes"]}
            campaign._asked, campaign._unavailable = saved["asked"], saved["out_of_stock"]
            campaign._log = saved["history"]
            return campaign

    def _moved_to(
        self, posterior: Posterior, aside: dict[str, Outcome]
    ) -> tuple[Campaign, dict[str, Outcome]]:
        """This campaign under another fit, and the outcomes (its own or ``aside``) left out."""
        moved, left, known = (
            Campaign(posterior, self.name, self.seed),
            {},
            posterior.screen.compounds,
        )
        same = known.equals(self.posterior.screen.compounds)
        moved.designs, moved._log = [*self.designs] if same else [], [*self._log]
        moved._asked = [name for name in self._asked if name in known]
        moved._unavailable = [name for name in self._unavailable if name in known]
        for name, (label, reading) in (aside | self._outcomes).items():
            try:
                moved._outcomes |= moved._parsed({name: label}, {name: reading})
            except InputError:
                left[name] = label, reading
        return moved, left

    def _labels(self, compounds: Any, where: str) -> list[str]:
        index = self.posterior.screen.compounds
        return list(index[positions(index, compounds, where)])

    def _among(self, compounds: Any, allowed: Any, problem: str) -> list[str]:
        names = self._labels(compounds, "the campaign")
        if wrong := [name for name in names if name not in allowed]:
            raise InputError(f"{listing(wrong)} {problem}. Nothing was changed.")
        return names

    def _parsed(self, results: Any, readings: Any) -> dict[str, Outcome]:
        parsed = Results.parse(self.posterior.screen, results, readings)
        rows = zip(parsed.columns, parsed.label.tolist(), parsed.reading.tolist(), strict=True)
        return {
            self.posterior.screen.compounds[column]: (_or_none(label), _or_none(reading))
            for column, label, reading in rows
        }

    def _store(self, outcomes: dict[str, Outcome]) -> None:
        for name, outcome in outcomes.items():
            if self._outcomes.get(name) != outcome:
                self._note("corrected" if name in self._outcomes else "recorded", name, outcome)
                self._outcomes[name] = outcome

    def _note(self, action: str, name: str, outcome: Outcome) -> None:
        self._log.append([datetime.now(UTC).isoformat(timespec="seconds"), action, name, *outcome])

    def _results(self) -> Results:
        columns = self.posterior.screen.compounds.get_indexer(list(self._outcomes))
        return Results(columns, *np.array(list(self._outcomes.values()), float).reshape(-1, 2).T)

    def _counts(self) -> dict[str, int]:
        kinds = "measured", "pending", "failed", "out_of_stock"
        return {kind.replace("_", " "): len(getattr(self, kind)) for kind in kinds}

    def __repr__(self) -> str:
        counts = ", ".join(f"{count} {kind}" for kind, count in self._counts().items())
        return f"<Campaign {self.name!r}{self.posterior.screen._mark()}: {counts}>"

    def _repr_html_(self) -> str:
        return card(self.name + self.posterior.screen._mark(), self._counts(), self.status)


def _or_none(number: float) -> float | None:
    return None if np.isnan(number) else number
