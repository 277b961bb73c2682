from math import exp, factorial, log

import pytest

from linktarget.engine.field_rates import Survey, poisson_rate, pooled_rate


@pytest.mark.parametrize(
    ("outages", "km_years", "printed"),
    [(51, 6776, 0.376), (45, 10560, 0.213), (5, 6741, 0.037), (18, 2352, 0.383)],
)
def test_rates_of_two_pole_lines(outages, km_years, printed):
    """SNC-Lavalin (2012), Reliability & Availability Assessment of the HVdc Island Link, 2-4."""
    found = poisson_rate(failures=outages, exposure=2 * km_years, confidence_pct=95)
    assert round(100 * found.rate, 3) == printed


def chance_of_at_most(count, mean):
    return sum(exp(-mean) * mean**k / factorial(k) for k in range(count + 1))


@pytest.mark.parametrize("failures", [1, 5, 51])
@pytest.mark.parametrize(("confidence_pct", "tail"), [(90, 0.05), (95, 0.025)])
def test_each_bound_leaves_its_tail_of_the_poisson_sum(failures, confidence_pct, tail):
    found = poisson_rate(failures=failures, exposure=40, confidence_pct=confidence_pct)
    assert chance_of_at_most(failures, 40 * found.high) == pytest.approx(tail, rel=1e-9)
    assert 1 - chance_of_at_most(failures - 1, 40 * found.low) == pytest.approx(tail, rel=1e-9)


def test_no_failures_still_give_an_upper_bound():
    found = poisson_rate(failures=0, exposure=10, confidence_pct=95)
    assert found == (0, 0, pytest.approx(-log(0.025) / 10))


def test_surveys_pool_with_equal_weights_as_in_ghds_table_1():
    surveys = [Survey(pct) for pct in (0.77, 0.34, 0.65, 0.49, 0.89)]
    pooled = pooled_rate(surveys, is_by_exposure=False, confidence_pct=95)
    assert (round(pooled.rate, 2), pooled.low, pooled.high) == (0.63, 0.34, 0.89)


def test_surveys_pooled_by_exposure_are_one_poisson_count():
    surveys = [Survey(3 / 100, 100), Survey(9 / 900, 900)]
    pooled = pooled_rate(surveys, is_by_exposure=True, confidence_pct=95)
    assert pooled == pytest.approx(poisson_rate(failures=12, exposure=1000, confidence_pct=95))
    equal = pooled_rate(surveys, is_by_exposure=False, confidence_pct=95)
    assert equal.rate == pytest.approx(0.02)
    assert equal.high - equal.low > pooled.high - pooled.low
