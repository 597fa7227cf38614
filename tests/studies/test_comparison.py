import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from statsmodels.stats.libqsturng import qsturng

import boise_nb as bn


@pytest.fixture
def scores():
    rng = np.random.default_rng(0)
    index = pd.MultiIndex.from_product(
        [range(15), ["AS", "boise", "RS", "CS"], [8]], names=["target", "method", "n_informers"]
    )
    values = np.repeat(rng.random(15), 4) + rng.normal(0, 0.1, 60)
    return pd.DataFrame({"nef10": values.round(1)}, index).reset_index()


def test_tukey_intervals_match_statsmodels(scores):
    model = smf.ols("nef10 ~ C(method, Treatment('boise')) + C(target)", scores).fit()
    for row in bn.studies.compare(scores).itertuples():
        term = f"C(method, Treatment('boise'))[T.{row.method}]"
        half = qsturng(0.95, 4, model.df_resid) / np.sqrt(2) * model.bse[term]
        expected = model.params[term] + np.array([0, -half, half])
        np.testing.assert_allclose([row.difference, row.lower, row.upper], expected, atol=1e-4)


def test_wins_ties_and_losses_are_the_references(scores):
    wide = scores.pivot(index="target", columns="method", values="nef10")
    row = bn.studies.compare(scores).set_index("method").loc["AS"]
    gap = wide["boise"] - wide["AS"]
    assert [row["wins"], row["ties"], row["losses"]] == [sum(gap > 0), sum(gap == 0), sum(gap < 0)]


def test_a_comparison_needs_its_reference_and_a_rival(scores):
    with pytest.raises(bn.InputError, match="reference must be one of"):
        bn.studies.compare(scores, reference="BFw")
    with pytest.raises(bn.InputError, match="another method"):
        bn.studies.compare(scores[scores["method"] == "boise"])
