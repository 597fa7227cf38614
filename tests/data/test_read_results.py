import io

import numpy as np
import pandas as pd
import pytest

import boise_nb as bn

SCREEN = bn.Screen.from_readings(
    pd.DataFrame([[5, 2000, 3000, 4000]], columns=["007", "NA", "12", "x"]), "<100"
)


def read(text, screen=SCREEN, **options):
    return bn.read_results(io.StringIO(text), screen, **options).to_dict()


@pytest.mark.parametrize(
    "text",
    [
        "compound,result\n007,1\nNA,0\n",
        "Sample,Values\ncompound,result\n007,1\nNA,0\n",
        "007,1\nNA,0\n",
        "007 Active\nNA inactive",
        "Plate 3\n\nWell;Sample;Outcome;Score\nA1;007;yes;80\nA2;NA;no;3\n",
        "step,compound,expected_loss,stderr,result\n1,007,2.5,0,1\n2,NA,2.4,0,0\n3,12,2.3,0,\n",
        "target,007,NA\nPknB,TRUE,FALSE\n",
        "007\tNA\n1\t0\n",
    ],
)
def test_forms_of_two_outcomes(text):
    assert read(text) == {"007": 1, "NA": 0}


def test_one_pasted_line():
    assert read("12 45,5") == {"12": 45.5}


def test_readings_words_bounds_and_failures_together():
    results = read("compound;IC50\n007;12,5\nNA;inactive\n12;>10000\nx;>10\n")
    assert np.isnan(results.pop("x"))
    assert results == {"007": 12.5, "NA": "inactive", "12": 10000}


def test_a_bound_at_the_threshold_stays_on_its_side():
    assert bn.rank(bn.fit(SCREEN), read("x,<100\n"))["result"]["x"] == 1


def test_ambiguity_and_repeats_are_named():
    with pytest.raises(bn.InputError, match="value= one of 'PknB', 'ROP18'"):
        read("compound,PknB,ROP18\n007,5,6\n12,7,8\n")
    with pytest.raises(bn.InputError, match=r"'007'.*repeats="):
        read("007,5\n007,7\n")
    assert read("007,5\n007,7\n", repeats="mean") == {"007": 6}
    with pytest.raises(bn.InputError, match=r"Row 3, column 2.*'maybe'"):
        read("compound,result\n007,1\n12,maybe\n")
