import numpy as np
import pandas as pd
import pytest
from scipy.special import expit
from scipy.stats import multivariate_t

import boise_nb as bn
from boise_nb.data.scale import Scale
from boise_nb.model.readings.density import Conditional, Density, Shape

pytestmark = pytest.mark.filterwarnings("ignore::boise_nb.NoveltyWarning")


def test_the_conditional_agrees_with_dense_linear_algebra():
    rng, shape, columns = np.random.default_rng(0), Shape(), np.array([1, 4])
    cells, seen = rng.normal(size=(9, 7)), rng.normal(size=2)
    density = Density(cells, shape)
    covariance = (1 - shape.shrinkage) * np.cov(cells.T) + np.diag(density.diagonal)
    block = covariance[np.ix_(columns, columns)]
    centres = cells.mean(axis=0) + shape.pull * (cells - cells.mean(axis=0))
    weights = np.array(
        [multivariate_t(c[columns], shape.spread * block, shape.tail).pdf(seen) for c in centres]
    )
    weights /= weights.sum()
    gain = np.linalg.solve(block, covariance[columns])
    means = centres + (seen - centres[:, columns]) @ gain
    left = np.diag(covariance - covariance[:, columns] @ gain)
    margins = (means[:, :-1] - means[:, -1:]) / (shape.blur * np.sqrt(left[:-1] + left[-1]))

    given = Conditional(density, columns)
    np.testing.assert_allclose(given.weights(seen[None])[0], weights)
    np.testing.assert_allclose(given.moments(seen[None])[0][0], weights @ means)
    np.testing.assert_allclose(
        given.chances(seen[None])[0], weights @ expit(1.7 * margins), atol=1e-3
    )


def play(posterior, new, informers):
    return {t: bn.rank(posterior, readings=new.readings.loc[t, informers]) for t in new.targets}


@pytest.fixture(scope="module")
def informers(readings_posterior):
    return bn.select(readings_posterior, 10, samples=256).informers


def test_intervals_cover_and_rankings_find_hits(readings_posterior, new_targets, informers):
    inside, areas = [], []
    for target, ranking in play(readings_posterior, new_targets, informers).items():
        truth, rest = new_targets.readings.loc[target], ranking.drop(informers)
        inside.append(truth[rest.index].between(rest["lower"], rest["upper"]).mean())
        areas.append(bn.studies.score_ranking(ranking, new_targets.activity.loc[target])["rocauc"])
        assert "estimated from the known targets" in ranking.attrs["notes"][1]
    assert 0.8 < np.mean(inside) < 0.97
    assert np.mean(areas) > 0.95


def test_units_and_direction_do_not_matter(demo, new_targets, readings_posterior, informers):
    remaining = bn.fit(
        bn.Screen.from_readings(100 - 100 * demo.readings, "mean-2sd"), model="readings"
    )
    seen = new_targets.readings.iloc[0][informers]
    one, other = bn.rank(readings_posterior, seen), bn.rank(remaining, 100 - 100 * seen)
    np.testing.assert_allclose(other["probability"][one.index], one["probability"], atol=1e-3)
    np.testing.assert_allclose(100 - other["upper"][one.index], 100 * one["lower"], atol=0.1)


def test_potencies_with_gaps_are_modelled_on_a_log_scale(demo, new_targets, informers):
    def ic50(screen):
        return 10 ** (4.5 - 4 * screen.readings)

    holes = np.random.default_rng(0).random(demo.shape) < 0.3
    screen = bn.Screen.from_readings(ic50(demo).mask(holes), "<300")
    posterior, truth = bn.fit(screen, model="readings"), ic50(new_targets).iloc[0]
    ranking = bn.rank(posterior, truth[informers])
    assert "logarithmic" in repr(posterior)
    assert (ranking["lower"] > 0).all()
    assert np.corrcoef(np.log(ranking["predicted"]), np.log(truth[ranking.index]))[0, 1] > 0.7
    assert ranking["result"].dropna().to_dict() == (truth[informers] < 300).to_dict()


def test_percent_remaining_is_not_taken_for_a_potency(demo):
    assert Scale.of(bn.Screen.from_readings(100.01 - 100 * demo.readings, "<50")).floor is None


def test_labels_stand_in_for_readings_and_say_so(readings_posterior, informers):
    ranking = bn.rank(readings_posterior, {informers[0]: 1, informers[1]: 0})
    assert (ranking.index[0], ranking.index[-1]) == (informers[0], informers[1])
    assert "labels without a reading" in ranking.attrs["notes"][1]


def test_chosen_informers_beat_arbitrary_ones_by_the_loss(readings_posterior, informers):
    chosen, arbitrary = (
        bn.expected_loss(readings_posterior, s)
        for s in (informers, readings_posterior.screen.compounds[:10])
    )
    assert chosen.value + 3 * chosen.stderr < arbitrary.value - 3 * arbitrary.stderr


def test_given_readings_change_the_next_round(readings_posterior, new_targets, informers):
    rounds = [
        bn.select(readings_posterior, 3, given=new_targets.readings.iloc[k][informers], samples=128)
        for k in (0, 1)
    ]
    assert rounds[0].informers != rounds[1].informers
    assert not set(rounds[0].informers) & set(informers)


def test_what_the_model_cannot_do_is_refused(demo, readings_posterior):
    with pytest.raises(bn.InputError, match="labels only"):
        bn.fit(bn.Screen(demo.activity), model="readings")
    with pytest.raises(bn.InputError, match="at least 5 targets"):
        bn.fit(demo.subset(demo.targets[:3]), model="readings")
    with pytest.raises(bn.InputError, match="entropy criterion does not apply"):
        bn.select(readings_posterior, 2, criterion="entropy")
    with pytest.raises(bn.InputError, match="trace does not apply"):
        _ = readings_posterior.trace


def test_constant_and_empty_rows_and_columns(demo):
    frame = pd.DataFrame(demo.readings.iloc[:12, :30])
    frame.iloc[:, 0], frame.iloc[:, 1], frame.iloc[0], frame.iloc[1] = 0.0, np.nan, np.nan, 0.0
    posterior = bn.fit(bn.Screen.from_readings(frame), model="readings")
    assert len(bn.select(posterior, 3, keep=frame.columns[:2]).informers) == 3
    ranking = bn.rank(posterior, {frame.columns[0]: 0.5, frame.columns[1]: 0.2})
    assert np.isfinite(ranking[["probability", "predicted", "lower", "upper"]]).all(axis=None)
