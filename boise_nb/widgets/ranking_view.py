"""A ranking, with what it is expected to achieve and, in a rehearsal, what it did."""

import ipywidgets as w
import pandas as pd

from boise_nb import charts
from boise_nb.data.export import csv_bytes
from boise_nb.studies.metrics import score_ranking
from boise_nb.widgets import parts

_ROWS = 50


class RankingView(w.VBox):
    """Figures, charts, the head of the table, and its download."""

    def __init__(self) -> None:
        self._warning, self._facts, self._table, self._notes = (parts.html() for _ in range(4))
        self._bars, self._side = parts.ChartView(), parts.ChartView()
        self._download = parts.Download("Download the ranking")
        super().__init__(
            [
                self._warning,
                self._facts,
                parts.row(self._bars, self._side),
                parts.row(self._table, self._download),
                self._notes,
            ]
        )

    def draw(self, ranking: pd.DataFrame, n_top: int, truth: pd.Series | None = None) -> None:
        """Show a ranking; with ``truth``, reveal how it did."""
        notes, top = list(ranking.attrs["notes"]), ranking.head(n_top)
        self._warning.value = parts.note(notes.pop() if ranking.attrs["novel"] else "", "warning")
        self._notes.value = parts.quiet("\n".join(notes))
        hits = top["result"].fillna(top["probability"]).sum()
        figures = {f"Expected hits in the top {n_top}": f"{hits:.1f}"}
        table = ranking.head(_ROWS).reset_index()
        table["result"] = table["result"].map({1: "active", 0: "inactive"})
        if truth is not None:
            scores = score_ranking(ranking, truth)
            figures["true hits there"] = f"{truth[top.index].sum():.0f} of {truth.sum():.0f}"
            figures |= {name.upper(): f"{scores[name]:.3f}" for name in ("nef10", "rocauc")}
            table["truth"] = table["compound"].map(truth).map({1: "hit", 0: "miss"})
        self._facts.value = parts.facts(figures)
        self._table.value = parts.table_html(table[["rank", *table.columns.drop("rank")]])
        self._bars.draw(charts.ranking(ranking, n_top, truth))
        self._side.draw(
            charts.resemblance(ranking) if truth is None else charts.roc(ranking, truth)
        )
        self._download.offer("ranking.csv", lambda: csv_bytes(ranking), len(ranking))
