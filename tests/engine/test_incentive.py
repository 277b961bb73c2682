from dataclasses import replace

import pytest

from linktarget.engine.incentive import Incentive
from linktarget.engine.vocabulary import CapRule
from tests.designs import example


@pytest.mark.parametrize(
    ("rule", "availability", "expected"),
    [
        (CapRule.DIFFERENCE, 91, 1),
        (CapRule.DIFFERENCE, 99, 2),
        (CapRule.DIFFERENCE, 50, -2),
        (CapRule.RATIO, 90.9, 1),
        (CapRule.RATIO, 88, -2),
    ],
)
def test_the_cap_moves_within_its_band(rule, availability, expected):
    assert Incentive(90, rule, 2, 80).cap_adjustment_pct(availability) == pytest.approx(expected)


def test_the_band_ends_where_the_cap_stops_moving():
    incentive = Incentive(90, CapRule.DIFFERENCE, 2, 80)
    assert incentive.band_edges_pct == (88, 92)
    assert replace(incentive, rule=CapRule.RATIO).band_edges_pct == pytest.approx((88.2, 91.8))


def test_the_minimum_itself_meets_the_floor_condition():
    incentive = Incentive.of(example())
    assert incentive.floor_condition_met(100 - 100 * (1 - 0.8) - 1e-13)
    assert not incentive.floor_condition_met(79.9999)


def test_the_target_is_the_approved_one_or_else_the_rounded_base_case():
    assert Incentive.of(example()) == Incentive(92.86, CapRule.RATIO, 2, 80)
    assert Incentive.of(example(), 93.5).target_pct == 93.5
