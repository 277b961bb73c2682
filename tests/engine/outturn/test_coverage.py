from datetime import UTC

import pytest

from linktarget.engine.outturn.achievement import Achievement
from linktarget.engine.outturn.coverage import Coverage, Standing
from linktarget.engine.outturn.periods import Period
from tests.engine.outturn.records import YEAR, at, outage
from tests.engine.outturn.test_parts import INCENTIVE

LATER = at(3000)


@pytest.mark.parametrize(
    ("spans", "is_covered"),
    [
        ([], False), ([(300, 301)], True), ([(-9, 0)], False), ([(-9, 0.1)], True),
        ([(366, 367)], False), ([(-9, -8), (400, 401)], True), ([(-9, None)], True),
    ],
)  # fmt: skip
def test_a_year_is_covered_by_a_record_in_it_or_on_both_sides(spans, is_covered):
    records = [outage(*span) for span in spans]
    assert (Coverage.of(records).standing(YEAR, LATER) is Standing.COVERED) == is_covered
    assert Coverage.of(records, is_complete=True).standing(YEAR, LATER) is Standing.COVERED


def test_a_longer_period_needs_each_of_its_years():
    three = Period(Period.of_year(2023, UTC).start, Period.of_year(2025, UTC).end, UTC)
    (warning,) = Coverage.of([outage(300, 301)]).warnings(three, LATER, "say so")
    assert "do not cover 2023, 2025" in warning
    assert "from 2024-10-27 to 2024-10-28" in warning


def test_a_year_under_way_has_figures_to_date_and_no_price():
    def figures(now):
        records, coverage = [outage(0, 10), outage(200, 300)], Coverage(is_complete=True)
        return Achievement(records, 1400, YEAR, coverage, at(now)).figures(YEAR, INCENTIVE).outturn

    to_date = figures(100)
    assert (to_date.energy_availability_pct, to_date.period_hours) == pytest.approx((90, 2400))
    assert (to_date.cap_adjustment_pct, to_date.floor_condition_met) == (None, None)
    assert figures(0) is None
    assert figures(366).cap_adjustment_pct == -2


def test_a_silent_year_between_records_is_priced_with_a_caution():
    coverage = Coverage.of([outage(-9, -8), outage(400, 401)])
    achievement = Achievement([], 1400, YEAR, coverage, LATER)
    assert achievement.figures(YEAR, INCENTIVE).outturn.cap_adjustment_pct == 2
    assert "No record falls in 2024" in achievement.warnings()[0]
