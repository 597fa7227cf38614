"""Pure functions: a result in, an Altair chart out. Each draws in JupyterLab without a network."""

from boise_nb.charts.data import heatmap, histogram
from boise_nb.charts.decision import alternatives, expected_hits, ranking, resemblance, roc
from boise_nb.charts.posterior import coclustering, predictive_check, summary_partition, trace
from boise_nb.charts.prior import beta_prior, cluster_counts, tuning_curve
from boise_nb.charts.studies import intervals, learning_curve, reliability, violins
from boise_nb.charts.style import offline
from boise_nb.charts.tree import decision_tree

__all__ = [
    "alternatives",
    "beta_prior",
    "cluster_counts",
    "coclustering",
    "decision_tree",
    "expected_hits",
    "heatmap",
    "histogram",
    "intervals",
    "learning_curve",
    "offline",
    "predictive_check",
    "ranking",
    "reliability",
    "resemblance",
    "roc",
    "summary_partition",
    "trace",
    "tuning_curve",
    "violins",
]
