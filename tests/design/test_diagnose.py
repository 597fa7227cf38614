import numpy as np

import boise_nb as bn
from boise_nb.model.trace import arviz
from tests.helpers import random_cells


def test_mixing_chains_pass_with_the_figures_of_arviz():
    posterior = bn.fit(bn.Screen(random_cells(0, 8, 12)), m0=2, chains=4, draws=300, thin=3)
    diagnosis = bn.diagnose(posterior, 2, 3)
    assert (diagnosis.converged, diagnosis.stable) == (True, True)
    r_hat = arviz().rhat(posterior.trace, var_names=["n_clusters"])["n_clusters"]
    assert diagnosis.table.loc["n_clusters", "r_hat"] == float(r_hat)


def test_chains_stuck_apart_fail_both_questions(demo, posterior):
    stuck = np.array([[posterior.partitions[0]] * 30, [np.zeros(120)] * 30])
    diagnosis = bn.diagnose(bn.Posterior.from_partitions(demo, stuck, 3))
    assert (diagnosis.converged, diagnosis.stable) == (False, False)
    assert diagnosis.decision["hits_given_up"] > 0.5
    assert "before you order compounds" in diagnosis.verdict


def test_an_undefined_r_hat_is_never_a_pass(demo, posterior):
    constant = np.tile(posterior.partitions[0], (4, 200, 1))
    for partitions in (constant, posterior.partitions, posterior.partitions[:1]):
        diagnosis = bn.diagnose(bn.Posterior.from_partitions(demo, partitions, 3), 2)
        assert not diagnosis.table["passes"].any()
        assert diagnosis.verdict.startswith("Did the chains converge? Cannot tell")


def test_the_ensemble_is_unconverged_but_good_for_the_decision(pkis1):
    diagnosis = bn.diagnose(bn.fit(pkis1))
    assert (diagnosis.converged, diagnosis.stable) == (False, True)
    assert "ensemble of modes" in diagnosis.verdict


def test_the_papers_sampler_does_not_mix_on_pkis1(pkis1):
    table = bn.diagnose(bn.fit(pkis1, m0=15, effort="paper"), 2).table
    assert table.loc["log_posterior", "r_hat"] > 1.3


def test_the_readings_model_has_nothing_to_converge(readings_posterior):
    diagnosis = bn.diagnose(readings_posterior)
    assert diagnosis.converged is None
    assert "does not apply" in diagnosis._repr_html_()
