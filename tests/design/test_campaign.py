import numpy as np
import pandas as pd
import pytest

import boise_nb as bn

pytestmark = pytest.mark.filterwarnings("ignore::boise_nb.NoveltyWarning")


@pytest.fixture
def campaign(posterior):
    campaign = bn.Campaign(posterior)
    campaign.recommend(4)
    return campaign


def test_a_second_round_conditions_on_the_first(campaign, posterior):
    results = dict(zip(campaign.pending, [1, 0, 0, np.nan], strict=True))
    campaign.record(results)
    assert (campaign.measured, campaign.failed, campaign.pending) == (
        list(results)[:3],
        list(results)[3:],
        [],
    )
    assert campaign.recommend(3).informers == bn.select(posterior, 3, given=results).informers
    pd.testing.assert_frame_equal(campaign.ranking(), bn.rank(posterior, results))
    assert campaign.status["round"].tolist() == [1, 1, 1, 1, 2, 2, 2]


def test_pending_compounds_are_allowed_for(campaign, posterior):
    more, whole = campaign.recommend(2), bn.select(posterior, 6)
    assert campaign.pending == whole.informers
    assert more.informers == whole.informers[4:]
    assert more.baseline == whole.steps["expected_loss"][4]
    campaign.cancel()
    assert (campaign.pending, campaign.designs) == ([], [])


def test_what_is_out_of_stock_is_ranked_but_not_recommended(campaign):
    first = campaign.pending[0]
    campaign.cancel()
    campaign.mark_out_of_stock(first)
    assert first not in campaign.propose(4).informers
    assert first in campaign.ranking().index
    campaign.restock(first)
    assert campaign.recommend(1).informers == [first]


def test_corrections_and_withdrawals_leave_a_history(campaign):
    name = campaign.pending[0]
    campaign.record({name: 1})
    campaign.correct({name: 0})
    assert campaign.ranking().index[-1] == name
    campaign.withdraw(name)
    assert name in campaign.pending
    assert campaign.history[["action", "label"]].to_numpy().tolist() == [
        ["recorded", 1],
        ["corrected", 0],
        ["withdrawn", 0],
    ]


@pytest.mark.parametrize(
    "mistake",
    [
        lambda c: c.record({"SIM-001": 0, "nobody": 1}),
        lambda c: c.record({"SIM-001": 0, "SIM-002": "perhaps"}),
        lambda c: c.correct({"SIM-001": 0, "SIM-002": 1}),
        lambda c: c.withdraw(["SIM-001", "SIM-002"]),
        lambda c: c.mark_out_of_stock(["SIM-002", "nobody"]),
        lambda c: c.recommend(500),
        lambda c: c.cancel("SIM-001"),
    ],
)
def test_a_refused_change_changes_nothing(campaign, mistake):
    campaign.record({"SIM-001": 1})
    before = campaign.status
    with pytest.raises(bn.InputError):
        mistake(campaign)
    pd.testing.assert_frame_equal(campaign.status, before)
    assert (len(campaign.history), len(campaign.designs)) == (1, 1)
