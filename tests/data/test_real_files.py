"""Public tables, unchanged, as their authors saved them."""

import numpy as np
import pandas as pd
import pytest

import boise_nb as bn

pytestmark = pytest.mark.filterwarnings("ignore::boise_nb.BoiseWarning")


def size(screen):
    return (*screen.shape, screen.readings.notna().sum().sum())


def test_davis(real_files):
    xls, csv = (
        bn.read_screen(real_files / name, "<1000", blank="inactive")
        for name in ("davis2011_MOESM5.xls", "davis2011_nbt.1990-S4.csv")
    )
    assert (*size(xls), xls.n_missing) == (442, 72, 9_424, 0)
    np.testing.assert_array_equal(xls.readings, csv.readings)  # seven kinases are spelled apart
    posterior = bn.fit(xls, model="readings")
    assert "logarithmic" in repr(posterior)


def test_pkis_workbook_asks_for_each_option_in_turn(real_files):
    options = {"path": real_files / "pkis_nanosyn_heatmaps.xlsx", "active": ">50"}
    for name, value in {
        "sheet": "PKIS HeatMap 1uM",
        "targets_in": "columns",
        "repeats": "mean",
    }.items():
        with pytest.raises(bn.InputError, match=f"{name}=.*{value}"):
            bn.read_screen(**options)
        options[name] = value
    screen = bn.read_screen(**options)
    assert screen.shape == (224, 367)
    assert "369 entries became 367" in str(screen.report)


def test_mrc_dundee(real_files):
    path = real_files / "mrc_dundee_kinase_inhibitor_results.csv"
    columns = {"target": "Kinase", "compound": "CNumber", "value": "Inhibition"}
    with pytest.raises(bn.InputError, match=r"target=, compound= and value=.*'CNumber'"):
        bn.read_screen(path, "<30")
    with pytest.raises(bn.InputError, match=r"repeats=.*Screen Conc"):
        bn.read_screen(path, "<30", **columns)
    assert size(bn.read_screen(path, "<30", repeats="min", **columns)) == (145, 235, 25_106)
    assert size(bn.read_screen(path, "<30", where={"Screen Conc": 1000}, **columns)) == (
        140,
        1,
        140,
    )


def test_chembl(real_files):
    path = real_files / "chembl_web_export.csv"
    columns = {"target": "Target Name", "compound": "Molecule ChEMBL ID", "value": "Standard Value"}
    with pytest.raises(bn.InputError, match=r"'Standard Type' mixes measures.*'IC50'"):
        bn.read_screen(path, "<100", **columns)
    screen = bn.read_screen(path, "<100", where={"Standard Type": "IC50"}, **columns)
    assert size(screen) == (2, 27, 54)
    assert "4 values are censored" in str(screen.report)


def test_pubchem(real_files):
    results = bn.read_results(real_files / "pubchem_exampleScores.csv")
    assert (len(results), results.sum(), results.index[0]) == (57, 36, "730195")


@pytest.mark.parametrize(
    ("compound", "expected"), [("Drug Id", (51, 320, 13_578)), ("Drug name", (51, 304, 12_939))]
)
def test_gdsc_export(public_data, compound, expected):
    columns = {"target": "Cell line name", "compound": compound, "value": "Z score"}
    path = public_data / "cancerxgene_BRCA_IC_GDSC1.csv"
    assert size(bn.read_screen(path, "<-2", repeats="last", **columns)) == expected


def test_files_written_by_r(public_data, pkis1):
    pd.testing.assert_frame_equal(
        bn.read_screen(public_data / "pkis1.csv", "mean+2sd").activity, pkis1.activity
    )
    assert bn.read_screen(public_data / "complete_matrix_output_GDSCv1.txt", "<-2").shape == (
        958,
        367,
    )
    assert bn.read_screen(public_data / "GDSC_ic50.rda", "<-2").n_actives == 3_904
