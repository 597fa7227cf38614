"""Step 4: choose the informers."""

from dataclasses import replace
from typing import Any

import ipywidgets as w
import pandas as pd
import traitlets

from boise_nb import charts
from boise_nb._base.progress import Monitor
from boise_nb.data.export import csv_bytes
from boise_nb.data.labels import positions
from boise_nb.design.loss import default_n_top
from boise_nb.design.result import Design
from boise_nb.design.select import select
from boise_nb.errors import InputError
from boise_nb.model.posterior import Posterior, require_posterior
from boise_nb.widgets import parts
from boise_nb.widgets.panel import Panel, call

_MOST_SUGGESTIONS = 2_000


class InformersPanel(Panel):
    """Run or step through the greedy search, and pin, ban or swap compounds.

    Parameters
    ----------
    posterior : Posterior

    Attributes
    ----------
    design : Design or None
    pinned, banned : list of str

    Examples
    --------
    >>> import boise_nb as bn
    >>> panel = InformersPanel(bn.fit(bn.datasets.demo(), effort="quick"))
    >>> panel.step()
    >>> panel.wait()
    >>> len(panel.design.informers)
    1
    """

    posterior = traitlets.Any()
    outdated = traitlets.Bool(False)  # whether the posterior itself is stale
    design = traitlets.Instance(Design, allow_none=True)

    def __init__(self, posterior: Posterior | None = None) -> None:
        super().__init__(
            "Informers",
            "The compounds to test first. The top set is how many you will follow up afterwards.",
            "An earlier step changed after these informers were chosen. Choose them again.",
        )
        self.pinned: list[str] = []
        self.banned: list[str] = []
        self._line = "# Press Choose first."
        self._basis: tuple[Posterior | None, dict[str, Any]] = None, {}
        self.size = parts.field(w.BoundedIntText, "Informers", 140, value=8, min=1, max=10**6)
        self.n_top = parts.field(w.BoundedIntText, "Top set", 140, value=1, min=1, max=10**7)
        self.criterion = parts.field(
            w.Dropdown, "Criterion", 200, options={"expected loss": "pel", "entropy": "entropy"}
        )
        self.new_hits = w.Checkbox(
            description="Count new hits only", indent=False, layout={"width": "170px"}
        )
        self.exchange = w.Checkbox(
            description="Try exchanges afterwards", indent=False, layout={"width": "200px"}
        )
        self.selectivity = parts.field(
            w.BoundedFloatText, "Penalty on frequent hitters", 250, max=100, step=0.25
        )
        self.compound = parts.field(w.Combobox, "Compound", 240, placeholder="type a name")
        self.replaced = parts.field(w.Dropdown, "", 150)
        self.shown_step = parts.field(w.IntSlider, "Candidates at step", 340, min=1, max=1)
        self.run_button = self._button("Choose", self.run, primary=True, starts_job=True)
        self.step_button = self._button("One step", self.step, starts_job=True)
        edits = [
            self._button("Pin", lambda: self.pin(self.compound.value), starts_job=True),
            self._button("Ban", lambda: self.ban(self.compound.value), starts_job=True),
            self._button(
                "Swap it in for",
                lambda: self.swap(self.replaced.value, self.compound.value),
                starts_job=True,
            ),
        ]
        self._facts, self._table, self._notes = parts.html(), parts.html(), parts.html()
        self._curve, self._best = parts.ChartView(), parts.ChartView()
        self._download = parts.Download("Download the pick list")
        self._outcome = w.VBox(
            [
                parts.row(self._curve, w.VBox([self._best, self.shown_step])),
                parts.row(self._table, self._download),
                self._notes,
            ]
        )
        self._arrange(
            [
                parts.row(
                    self.size,
                    self.n_top,
                    self.criterion,
                    self.run_button,
                    self.step_button,
                    self._button("Start over", self.reset, starts_job=True),
                ),
                parts.row(self.new_hits, self.exchange, self.selectivity),
                parts.row(self.compound, *edits, self.replaced),
            ],
            [self._facts, self._outcome],
        )
        self._on(self._draw_step, self.shown_step)
        self._draw()
        self._show_code()
        self.posterior = None if posterior is None else require_posterior(posterior)

    @property
    def code(self) -> str:
        return self._line

    @traitlets.observe("posterior", "outdated", "design")
    def _check_stale(self, change: Any) -> None:
        self.stale = self.design is not None and (
            self.outdated or self._basis[0] is not self.posterior
        )

    @traitlets.observe("posterior")
    def _new_posterior(self, change: Any) -> None:
        compounds = self.posterior.screen.compounds
        if change["old"] is None or not compounds.equals(change["old"].screen.compounds):
            self.n_top.value = default_n_top(self.posterior.screen)
            self.size.value = min(self.size.value, len(compounds))
            self.compound.options = list(compounds[:_MOST_SUGGESTIONS])
            self.pinned, self.banned = (
                [c for c in names if c in compounds] for names in (self.pinned, self.banned)
            )

    def _fitted(self) -> Posterior:
        if self.posterior is None:
            raise InputError("There is no fitted model yet. Run the sampler first.")
        return self.posterior

    def _named(self, compound: str) -> str:
        compounds = self._fitted().screen.compounds
        if not compound:
            raise InputError("Type the name of a compound first.")
        return str(compounds[positions(compounds, compound, "the Compound field")[0]])

    def _options(self) -> dict[str, Any]:
        return {
            "n_top": self.n_top.value,
            "criterion": self.criterion.value,
            "new_hits": self.new_hits.value,
            "selectivity": self.selectivity.value,
        }

    def _current(self) -> Design | None:
        """The design, if it was made from the present posterior and options."""
        return self.design if self._basis == (self.posterior, self._options()) else None

    def run(self) -> None:
        """Start the whole search."""
        self._search(self.size.value, self.pinned, self.pinned, self.banned, self.exchange.value)

    def step(self) -> None:
        """Start to add one informer."""
        current = self._current()
        keep = self.pinned if current is None else current.informers
        self._search(len(keep) + 1, keep, self.pinned, self.banned)

    def reset(self) -> None:
        """Forget the informers, the pins and the bans."""
        self.design, self.pinned, self.banned = None, [], []
        self._draw()

    def pin(self, compound: str) -> None:
        """Search again with this compound in the set."""
        name = self._named(compound)
        pinned = list(dict.fromkeys([*self.pinned, name]))
        self._search(
            max(self._size(), len(pinned)),
            pinned,
            pinned,
            [c for c in self.banned if c != name],
            self.exchange.value,
        )

    def ban(self, compound: str) -> None:
        """Search again without this compound."""
        name = self._named(compound)
        pinned = [c for c in self.pinned if c != name]
        self._search(
            self._size(),
            pinned,
            pinned,
            list(dict.fromkeys([*self.banned, name])),
            self.exchange.value,
        )

    def swap(self, old: str, new: str) -> None:
        """Put one compound in the place of an informer, and keep the others."""
        name = self._named(new)
        if self.design is None or old not in self.design.informers or name in self.design.informers:
            raise InputError(
                "A swap needs a chosen informer to take out, and another compound to put in."
            )
        keep = [name if c == old else c for c in self.design.informers]
        self._search(
            len(keep),
            keep,
            [c for c in self.pinned if c != old],
            [c for c in self.banned if c != name],
        )

    def _size(self) -> int:
        return int(self.size.value if self.design is None else len(self.design.informers))

    def _search(
        self, n: int, keep: list[str], pinned: list[str], banned: list[str], exchange: bool = False
    ) -> None:
        posterior, options, before = self._fitted(), self._options(), self._current()
        allowed = posterior.screen.compounds.difference(banned) if banned else None

        def work(monitor: Monitor) -> Design:
            watch: dict[str, Any] = {"progress": monitor.update, "stop": monitor.stop}
            return select(
                posterior, n, keep=keep, candidates=allowed, exchange=exchange, **options, **watch
            )

        def adopt(design: Design) -> None:
            if before is not None and design.informers[:-1] == before.informers:
                earlier = pd.concat([before.alternatives, design.alternatives])
                design = replace(design, alternatives=earlier.infer_objects())
            elif (
                before is not None
                and len(before.informers) == n
                and before.informers != design.informers
            ):
                cost = design.expected_loss.value - before.expected_loss.value
                self._say(
                    f"That change {'costs' if cost > 0 else 'gains'} {abs(cost):.3f} expected hits."
                )
            self.pinned, self.banned, self._basis = pinned, banned, (posterior, options)
            limit = (
                [f"candidates=posterior.screen.compounds.difference({banned!r})"] if banned else []
            )
            self._line = "design = " + call(
                "bn.select", "posterior", str(n), *limit, keep=keep, exchange=exchange, **options
            )
            self.design = design
            self._draw()

        self._start(work, adopt)

    def _draw(self) -> None:
        design = self.design
        parts.show(self._outcome, design is not None)
        self.replaced.options = [] if design is None else design.informers
        if design is None:
            self._facts.value = ""
            return
        self.replaced.index = len(design.informers) - 1
        hits = design.n_top - design.expected_loss.value
        figures = {
            f"Expected hits in the top {design.n_top}": f"{hits:.2f}",
            "without informers": f"{design.n_top - design.baseline:.2f}",
            "pinned": ", ".join(self.pinned),
            "banned": ", ".join(self.banned),
        }
        self._facts.value = parts.facts({name: text for name, text in figures.items() if text})
        self._curve.draw(charts.expected_hits(design))
        self._table.value = parts.table_html(design.steps.reset_index())
        self._notes.value = parts.quiet("\n".join(design.notes))
        self._download.offer("pick_list.csv", lambda: csv_bytes(design.pick_list()))
        with self._silently():
            self.shown_step.max = self.shown_step.value = len(design.informers)
        self._draw_step()

    def _draw_step(self) -> None:
        assert self.design is not None
        compared = (self.design.alternatives["step"] == self.shown_step.value).any()
        self._best.draw(
            charts.alternatives(self.design, self.shown_step.value) if compared else None
        )
