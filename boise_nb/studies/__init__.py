"""Retrospective studies: would informers have worked on the targets that are already known?"""

from boise_nb.studies.boise import Boise
from boise_nb.studies.catalogue import run, stored
from boise_nb.studies.comparison import compare, reliability, summarise
from boise_nb.studies.designs import fixed_test, k_fold, leave_one_out
from boise_nb.studies.interface import Assay, Method, Training
from boise_nb.studies.methods import METHODS
from boise_nb.studies.metrics import (
    best_f1,
    best_mcc,
    enrichment_factor,
    nef,
    roc_curve,
    rocauc,
    score_ranking,
)

__all__ = [
    "METHODS",
    "Assay",
    "Boise",
    "Method",
    "Training",
    "best_f1",
    "best_mcc",
    "compare",
    "enrichment_factor",
    "fixed_test",
    "k_fold",
    "leave_one_out",
    "nef",
    "reliability",
    "roc_curve",
    "rocauc",
    "run",
    "score_ranking",
    "stored",
    "summarise",
]
