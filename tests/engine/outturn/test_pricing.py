"""How a period is priced: Ofgem's Handbook (2024), sections 4.2 to 4.4, worked by hand."""

from dataclasses import replace
from datetime import UTC

import pytest

from linktarget.engine.incentive import Incentive
from linktarget.engine.outturn.achievement import Achievement
from linktarget.engine.outturn.coverage import Coverage
from linktarget.engine.outturn.indices import Outturn
from linktarget.engine.outturn.periods import Period
from linktarget.engine.vocabulary import CapRule
from tests.engine.outturn.records import YEAR, at, outage

RATIO = Incentive(92.86, CapRule.RATIO, 2, 80)


def figures(records, incentive=RATIO, *, period=YEAR, today=999, exceptional=()):
    keys = {record.key for record in exceptional}
    achievement = Achievement(records, 1400, period, Coverage.of(records), at(today), keys)
    return achievement.figures(period, incentive)


def test_a_leap_year_has_8766_hours_and_the_cap_moves_by_the_ratio():
    outturn = figures([outage(0, 22)]).outturn
    assert outturn.energy_availability_pct == pytest.approx(100 - 528 / 87.84)
    assert outturn.licence_availability_pct == pytest.approx(100 - 528 / 87.66)
    assert outturn.cap_adjustment_pct == pytest.approx((100 - 528 / 87.66) / 0.9286 - 100)
    assert Outturn.read(outturn.document()) == outturn


def test_the_difference_and_an_earlier_filing_keep_the_real_hours():
    real_pct = 100 - 528 / 87.84
    difference = figures([outage(0, 22)], replace(RATIO, rule=CapRule.DIFFERENCE)).outturn
    assert difference.cap_adjustment_pct == pytest.approx(real_pct - 92.86)
    earlier = figures([outage(0, 22)], replace(RATIO, year_hours=None)).outturn
    assert earlier.cap_adjustment_pct == pytest.approx(real_pct / 0.9286 - 100)


@pytest.mark.parametrize("days", [100, 365.5, 731])
def test_any_other_period_has_its_own_hours(days):
    outturn = figures([outage(0, 22)], period=Period(at(0), at(days), UTC)).outturn
    assert outturn.licence_availability_pct == pytest.approx(100 - 2200 / days)


def test_an_exceptional_event_is_excused_for_the_floor_alone_where_nothing_else_explains_it():
    event, other = outage(0, 100), outage(90, 110, 700)
    counted, excused = figures([event, other]), figures([event, other], exceptional=[event])
    assert (counted.outturn.floor_condition_met, excused.outturn.floor_condition_met) == (0, 1)
    assert excused.outturn.licence_availability_pct == counted.outturn.licence_availability_pct
    assert excused.outturn.floor_availability_pct == pytest.approx(100 - 240 / 87.66)
    assert excused.hours_to_spare["minimum"] == pytest.approx(0.2 * 8766 - 240)
    assert excused.hours_to_spare["target"] == counted.hours_to_spare["target"]


def test_a_year_under_way_counts_what_is_lost_so_far_and_gives_what_is_booked_apart():
    records = [outage(0, 10), outage(98, 104, 700), outage(200, 202), outage(300, None)]
    found = figures(records, today=100)
    levels = {"upper": 0.9286 * 1.02, "target": 0.9286, "lower": 0.9286 * 0.98, "minimum": 0.8}
    expected = {name: 8766 * (1 - level) - 264 for name, level in levels.items()}
    assert found.hours_to_spare == pytest.approx(expected)
    assert found.booked_hours == pytest.approx(48 + 48)


def test_a_year_that_the_logs_do_not_cover_has_no_hours_to_spare():
    assert figures([]).hours_to_spare is None
