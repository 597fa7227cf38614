"""The public data sets, and a simulated panel that needs no network.

Credit for each set is in its docstring and in docs/data.md.
"""

import warnings
from collections.abc import Callable

import numpy as np
import pandas as pd

from boise_nb.data.download import fetch
from boise_nb.data.screen import Screen
from boise_nb.data.simulate import Simulation, kinase_like_readings, simulate

__all__ = [
    "Simulation",
    "demo",
    "demo_new_targets",
    "gdsc",
    "gdsc_complete",
    "pkis1",
    "pkis1_fingerprints",
    "pkis1_new_targets",
    "simulate",
]

_DEMO_KNOWN, _DEMO_NEW, _DEMO_COMPOUNDS = 120, 5, 240


def _demo_readings() -> pd.DataFrame:
    return kinase_like_readings(_DEMO_KNOWN + _DEMO_NEW, _DEMO_COMPOUNDS, seed=0)


def demo() -> Screen:
    """A simulated kinase-like panel: fraction inhibited, active above mean + 2 SD.

    Examples
    --------
    >>> demo().shape
    (120, 240)
    """
    known = _demo_readings().iloc[:_DEMO_KNOWN].sort_index()
    return Screen.from_readings(known, "mean+2sd", name="demo", simulated=True)


def demo_new_targets() -> Screen:
    """Five simulated targets held out of ``demo()``, on the same compounds.

    Examples
    --------
    >>> demo_new_targets().shape
    (5, 240)
    """
    new = _demo_readings().iloc[_DEMO_KNOWN:]
    return Screen.from_readings(new, "mean+2sd", name="demo new targets", simulated=True)


def pkis1() -> Screen:
    """224 human kinases x 366 compounds: fraction inhibited, active above mean + 2 SD.

    From Drewry, Willson and Zuercher 2014, as prepared by Zhang et al. 2019.
    """
    frame = pd.read_csv(fetch("pkis1.csv"), sep=" ", index_col=0)
    return Screen.from_readings(frame, "mean+2sd", name="PKIS1")


def pkis1_new_targets() -> Screen:
    """PknB, BGLF4 and ROP18, three microbial kinases measured on the PKIS1 compounds.

    From Zhang et al. 2019; ROP18 from Simpson et al. 2016.
    """
    frame = pd.read_csv(fetch("data_newtargs_pkis1cpds.csv"), dtype={"molid": str})
    frame = frame.set_index("molid").rename(
        columns={"pknb": "PknB", "bglf4": "BGLF4", "rop18": "ROP18"}
    )
    return Screen.from_readings(frame.T, "mean+2sd", name="PKIS1 new targets")


def pkis1_fingerprints() -> pd.DataFrame:
    """1024-bit ECFP4 fingerprints of the PKIS1 compounds, a row each (Zhang et al. 2019)."""
    table = pd.read_csv(fetch("pkis1_uniq_ecfp4_1024.fps"), dtype=str)
    bits = np.array([list(text) for text in table["fingerprint"]]) == "1"
    return pd.DataFrame(bits, pd.Index(table["molid"], name="compound", dtype=object))


def gdsc_complete() -> Screen:
    """281 cancer cell lines x 207 drugs: z-scores of ln IC50, active below -2.

    From Yang et al. 2013 (Wellcome Sanger Institute). The paper's authors filled about 1.6% of
    the cells with a constant per drug.
    """
    import rdata

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the file declares no text encoding
        (matrix,) = rdata.read_rda(fetch("GDSC_ic50.rda")).values()
    return Screen.from_readings(matrix.to_pandas(), "<-2", name="GDSC complete")


def gdsc() -> Screen:
    """958 cancer cell lines x 304 drugs with gaps: z-scores of ln IC50, active below -2.

    From Yang et al. 2013 (Wellcome Sanger Institute), rebuilt from two public files. The paper's
    own download has 987 lines.
    """
    ln_ic50 = pd.read_csv(fetch("complete_matrix_output_GDSCv1.txt"), sep=" ")
    ln_ic50.columns = [int(name.rpartition("_")[2]) for name in ln_ic50.columns]
    # The file's gaps were imputed; only measured values were rounded to six decimals.
    ln_ic50 = ln_ic50.where((ln_ic50 - ln_ic50.round(6)).abs() < 1e-10)
    export = pd.read_csv(fetch("cancerxgene_BRCA_IC_GDSC1.csv"))
    drugs: dict[str, pd.Series] = {}
    for (drug_id, name), rows in export.groupby(["Drug Id", "Drug name"]):
        slope, intercept = np.polyfit(rows["IC50"], rows["Z score"], 1)
        scores = slope * ln_ic50[drug_id] + intercept
        # Ids ascend, so each cell ends with the highest id that was measured.
        drugs[name] = scores.fillna(drugs[name]) if name in drugs else scores
    return Screen.from_readings(pd.DataFrame(drugs), "<-2", name="GDSC")


BY_NAME: dict[str, Callable[[], Screen]] = {
    "demo": demo,
    "pkis1": pkis1,
    "pkis1_new_targets": pkis1_new_targets,
    "gdsc_complete": gdsc_complete,
    "gdsc": gdsc,
}
