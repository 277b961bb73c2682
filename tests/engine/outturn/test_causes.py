import pytest

from linktarget.engine.outturn.capacity import Steps
from linktarget.engine.outturn.causes import hours_lost, refuse_limitation, says
from tests.engine.outturn.records import YEAR, loss, outage
from tests.engine.outturn.test_parts import INCENTIVE, achieved


def days_of_each(*records):
    return pytest.approx((hours_lost(Steps.of(records, 1400, YEAR)) / 24).tolist())


def test_forced_comes_first_then_planned_and_a_limitation_last():
    records = [
        outage(0, 10, 0, forced=False, limitation=True),
        outage(0, 8, 350, forced=False),
        outage(0, 4, 700),
    ]
    assert days_of_each(*records) == [4, 4, 2]
    figures = achieved(*records).figures(YEAR, INCENTIVE).outturn
    assert (figures.forced_unavailability_pct, figures.limitation_pct) == pytest.approx(
        (2 / 3.66, 4 / 3.66)
    )
    assert figures.energy_availability_pct == pytest.approx(100 - 6 / 3.66)
    assert figures.market_availability_pct == pytest.approx(100 - 10 / 3.66)


def test_an_hour_goes_to_the_deepest_record_or_the_earliest_of_equals():
    assert days_of_each(outage(0, 10, 700), outage(8, 12)) == [4, 4]
    assert days_of_each(outage(5, 15), outage(0, 10)) == [5, 10]


def test_parts_share_a_capped_loss_in_proportion():
    assert days_of_each(loss(0, 3, 700, part="Pole 1"), loss(0, 3, 1400, part="Pole 2")) == [1, 2]


def test_a_limitation_is_marked_by_its_text_and_counts_as_forced_once_refused():
    records = [outage(0, 10, 700, forced=False, description="Grid works"), outage(20, 21)]
    assert [says(record, "GRID  WORKS") for record in records] == [True, False]
    held, trip = records[0]._replace(limitation=True), records[1]
    assert held.key == records[0].key
    figures = achieved(refuse_limitation(held), trip).figures(YEAR, INCENTIVE).outturn
    assert (figures.forced_unavailability_pct, figures.limitation_pct) == pytest.approx(
        (6 / 3.66, 0)
    )
