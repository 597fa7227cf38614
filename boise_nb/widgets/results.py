"""Step 5: enter results, see the ranking, and go on to the next round."""

import io
from typing import Any

import ipywidgets as w
import pandas as pd
import traitlets

from boise_nb._base.checks import listing
from boise_nb.data.export import csv_bytes
from boise_nb.data.reading.results import read_results
from boise_nb.data.screen import Screen
from boise_nb.design.campaign import Campaign, Outcome
from boise_nb.design.loss import default_n_top
from boise_nb.design.ranking import ranking_of
from boise_nb.design.result import Design
from boise_nb.errors import InputError
from boise_nb.model.posterior import Posterior
from boise_nb.widgets import parts
from boise_nb.widgets.bench import Bench
from boise_nb.widgets.campaign_file import CampaignFile
from boise_nb.widgets.panel import Panel, call, hushed
from boise_nb.widgets.ranking_view import RankingView


class ResultsPanel(Panel):
    """Record a new target's results and watch the ranking.

    Parameters
    ----------
    source : Campaign or Posterior, optional
    design : Design, optional
        The compounds that await a result.
    held_out : Screen, optional
        Targets whose true results can be played, for teaching.

    Attributes
    ----------
    campaign : Campaign or None
        Playing a held-out target never changes it.
    ranking : DataFrame or None
        The one on display.

    Examples
    --------
    >>> import boise_nb as bn
    >>> posterior = bn.fit(bn.datasets.demo(), effort="quick")
    >>> panel = ResultsPanel(posterior, bn.select(posterior, 2))
    >>> first = panel.campaign.pending[0]
    >>> panel.bench.lines[first].state.value = "active"
    >>> panel.ranking.index[0] == first
    True
    """

    held_out = traitlets.Instance(Screen, allow_none=True)

    def __init__(
        self,
        source: Campaign | Posterior | None = None,
        design: Design | None = None,
        held_out: Screen | None = None,
    ) -> None:
        super().__init__(
            "Results",
            "Mark each compound, or type its reading. The ranking follows at once.",
            "An earlier step changed, and this ranking still uses the old fit. Run the sampler "
            "again; your results are kept.",
        )
        self.campaign: Campaign | None = None
        self.ranking: pd.DataFrame | None = None
        self._rehearsal: Campaign | None = None
        self._truth: pd.Series | None = None
        self._aside: dict[str, Outcome] = {}
        self._opened: tuple[Posterior | None, str] = None, ""
        self.file = CampaignFile(self)
        self.bench = Bench(self._shown, self._handler, self._redraw)
        self._view, self._picks = RankingView(), parts.Download("Download the pending list")
        self.next_size = parts.field(w.BoundedIntText, "of", 90, value=8, min=1, max=10**6)
        self.next_button = self._button(
            "Next round", self.next_round, primary=True, starts_job=True
        )
        self._work = w.VBox(
            [
                self.bench,
                parts.row(self.next_button, self.next_size, self._picks),
                self._paste_section(),
                self._play_section(),
            ]
        )
        self._arrange([self._work], [self._view, self.file])
        self.held_out = held_out
        self.campaign = (
            source if source is None or isinstance(source, Campaign) else Campaign(source)
        )
        if design is not None:
            self.set_design(design)
        self._redraw()
        self._show_code()

    def _paste_section(self) -> w.Widget:
        self.pasted = w.Textarea(
            placeholder="A compound and its result on each line", rows=4, layout={"width": "340px"}
        )
        self.upload = w.FileUpload(
            description="Upload results", tooltip=parts.UPLOAD_HINT, layout={"width": "160px"}
        )
        self._columns = {
            name: parts.field(w.Text, name, 220, placeholder="column name, if asked")
            for name in ("compound", "value", "sheet")
        }
        self._on(lambda: self.read(parts.Upload.take(self.upload)), self.upload)
        self.paste_button = self._button(
            "Record these", lambda: self.read(io.StringIO(self.pasted.value))
        )
        return parts.folded(
            "Paste or upload results",
            parts.row(self.pasted, self.paste_button, self.upload),
            parts.row(*self._columns.values()),
        )

    def _play_section(self) -> w.Widget:
        self.target = parts.field(w.Dropdown, "Target", 220)
        self.play_button = self._button("Fill in its results", lambda: self.play(self.target.value))
        self.reveal_button = self._button("Reveal the hits", self.reveal)
        self.back_button = self._button("Back to my results", self.end_play)
        return parts.folded(
            "Play a held-out target",
            parts.row(self.target, self.play_button, self.reveal_button, self.back_button),
        )

    @property
    def code(self) -> str:
        if self.campaign is None:
            return "# Run the sampler first, or open a campaign."
        shown = self._shown()
        labels = {
            c: label
            for c, (label, read) in shown._outcomes.items()
            if label is not None or read is None
        }
        readings = {c: read for c, (_, read) in shown._outcomes.items() if read is not None}
        start = "campaign = bn.Campaign(posterior)"
        if self._opened[0] is shown.posterior:
            start = f"campaign = bn.Campaign(bn.Campaign.load({self._opened[1]!r}).posterior)"
        lines = [start, call("campaign.record", repr(labels), readings=readings)]
        lines += [f"campaign.mark_out_of_stock({shown.out_of_stock!r})"] * bool(shown.out_of_stock)
        return "\n".join([*lines, "ranking = campaign.ranking()"])

    @traitlets.observe("held_out")
    def _new_held_out(self, change: Any) -> None:
        self.target.options = [] if self.held_out is None else list(self.held_out.targets)
        self.target.index = 0 if self.target.options else None

    def _mine(self) -> Campaign:
        if self.campaign is None:
            raise InputError(
                "There is no fitted model yet. Run the sampler first, or open a campaign."
            )
        return self.campaign

    def _shown(self) -> Campaign:
        return self._rehearsal or self._mine()

    def _n_top(self) -> int:
        shown = self._shown()
        return shown.designs[-1].n_top if shown.designs else default_n_top(shown.posterior.screen)

    def _redraw(self) -> None:
        for part in (self._work, self._view):
            parts.show(part, self.campaign is not None)
        if self.campaign is None:
            self._say("Run the sampler first, or open a saved campaign.")
            return
        shown = self._shown()
        with self._silently():
            self.bench.refresh(locked=self._rehearsal is not None)
        self.ranking = ranking_of(shown.posterior, shown._results())
        self._view.draw(self.ranking, self._n_top(), self._truth)
        self._picks.clear()
        if pending := shown.pending:
            self._picks.offer(
                "pending.csv", lambda: csv_bytes(pd.DataFrame({"compound": pending, "result": ""}))
            )
        self.file.download.clear()
        if self._rehearsal is not None:
            self._say(f"Playing {shown.name}. Your own results are untouched.")
        elif self._aside:
            self._say(
                f"The results of {listing(self._aside)} do not fit this screen. They are kept, and "
                "return with a screen that fits.",
                "warning",
            )

    def set_posterior(self, posterior: Posterior) -> None:
        """Go on with another fit. Results that do not fit its screen are kept aside."""
        self._rehearsal = self._truth = None
        if self.campaign is None:
            self.campaign = Campaign(posterior)
        else:
            self.campaign, self._aside = self.campaign._moved_to(posterior, self._aside)
        self._say("")
        self._redraw()
        self._show_code()

    def set_design(self, design: Design) -> None:
        """Wait for these informers, in place of those that are pending."""
        self._rehearsal = self._truth = None
        self._mine().cancel()
        self._mine().adopt(design)
        self._say("")
        self._redraw()

    def read(self, file: Any) -> None:
        """Record the results in a file."""
        if file is not None:
            options = {name: box.value.strip() or None for name, box in self._columns.items()}
            with hushed():
                results = read_results(file, self._mine().posterior.screen, **options)
            self._mine().record(results)
            self.end_play()
            self._say(results.attrs["report"])

    def next_round(self) -> None:
        """Start to choose more informers, given the results so far."""
        shown, n = self._shown(), self.next_size.value
        options: dict[str, Any] = {"n_top": self._n_top()}
        if shown.designs:
            options |= {
                name: shown.designs[-1].settings[name] for name in ("new_hits", "selectivity")
            }

        def adopt(design: Design) -> None:
            if shown is not self._shown():
                raise InputError("The campaign changed during the search. Ask for the round again.")
            shown.adopt(design)
            if shown is self._rehearsal:
                self._fill(shown)
            self._redraw()

        self._start(
            lambda watch: shown.propose(n, progress=watch.update, stop=watch.stop, **options), adopt
        )

    def play(self, target: str) -> None:
        """Fill in the true results of a held-out target, in a campaign of its own."""
        mine = self._mine()
        if self.held_out is None:
            raise InputError("No target is held out. Name one under Hold out in the Data step.")
        if target in mine.posterior.screen.targets:
            raise InputError(f"The model was fitted with {target} in it. Run the sampler again.")
        if not mine.designs:
            raise InputError("Choose informers first.")
        self._played = self.held_out.subset(target, mine.posterior.screen.compounds)
        rehearsal = Campaign(mine.posterior, target)
        for design in mine.designs:
            rehearsal.adopt(design)
        self._fill(rehearsal)
        self._rehearsal, self._truth = rehearsal, None
        self._redraw()

    def _fill(self, rehearsal: Campaign) -> None:
        labels, readings = self._played.activity.iloc[0], self._played.readings
        asked, given = rehearsal.pending, None
        if readings is not None and rehearsal.posterior.model == "readings":
            given = readings.iloc[0][asked]
        rehearsal.record(labels[asked], readings=given)

    def reveal(self) -> None:
        """Show the played target's hits, its NEF10 and its ROC curve."""
        if self._rehearsal is None:
            raise InputError("Fill in a held-out target's results first.")
        self._truth = self._played.activity.iloc[0]
        self._redraw()

    def end_play(self) -> None:
        """Return to the user's own campaign."""
        self._rehearsal = self._truth = None
        self._redraw()

    def _opened_campaign(self, campaign: Campaign, name: str) -> None:
        self.campaign, self._opened, self.stale = campaign, (campaign.posterior, name), False
        self.end_play()
