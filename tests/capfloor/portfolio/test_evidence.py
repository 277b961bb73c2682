from datetime import date

import pytest

from accounts.models import User
from capfloor.periods.actions import confirm_period, decide_claim, refuse_limitation
from capfloor.portfolio.evidence import outturn_evidence
from capfloor.portfolio.links import links_of
from capfloor.portfolio.money import totals
from capfloor.portfolio.to_do import to_do
from tests.capfloor import steps
from tests.people import api_client_of, client_of
from tests.targets.filing import approved
from tests.upkeep.test_verify import verified
from upkeep.demo_data import load_demo


def confirmed(people, project, *days):
    period = steps.file_days(people, project, *days, is_complete=True)
    confirm_period(actor=people.approver, filed=period)


@pytest.mark.parametrize(("is_refused", "forced_pct", "held_pct"), [(0, 12.5, 1), (1, 13.5, 0)])
def test_a_claimed_fault_counts_and_a_limitation_only_if_refused(
    people, project, is_refused, forced_pct, held_pct
):
    approved(people, project)
    steps.logged(people, project, steps.LOG + steps.HELD_BACK)
    period, reviewer = steps.filed_with_claim(people, project), {"actor": people.reviewer}
    decide_claim(**reviewer, claim=period.claims.get(), is_accepted=True, reason="Yes.")
    if is_refused:
        refuse_limitation(**reviewer, filed=period, outage_key=steps.LIMITATION.key, reason="No.")
    assert outturn_evidence(people.steward).rows == []
    confirm_period(actor=people.approver, filed=period)
    (row,) = outturn_evidence(people.steward).rows
    assert (row.forced_pct, row.planned_pct) == pytest.approx((forced_pct, 1))
    assert (row.limitation_pct, row.forced_outages) == pytest.approx((held_pct, 1 + is_refused))
    assert row.forced_ratio.ratio == pytest.approx(forced_pct / 6.5953, rel=1e-4)
    assert row.forced_ratio.low < 1 < row.forced_ratio.high


def test_periods_weigh_by_their_length_and_need_an_approved_design(people, project):
    approved(people, project, applies_from=date(2023, 1, 1))
    steps.logged(people, project)
    confirmed(people, project, date(2022, 1, 1), date(2022, 12, 31))
    confirmed(people, project, date(2023, 1, 1), date(2023, 12, 31))
    confirmed(people, project, date(2024, 2, 1), date(2024, 2, 29))
    found = api_client_of(people.steward).get("/api/v1/outturn-evidence").json()
    (row,) = found["items"]
    assert (found["left_out"], row["key"], row["links"]) == (1, "ghd-2016", 1)
    # Half a day in 2023, and the whole of February.
    assert row["forced_pct"] == pytest.approx(100 * 29.5 / (365 + 29))
    assert row["forced_ratio"]["low"] < row["forced_ratio"]["ratio"] < row["forced_ratio"]["high"]
    for who, sees in (("steward", True), ("reviewer", False), ("developer", False)):
        page = client_of(getattr(people, who)).get("/datasets/ghd-2016/").text
        assert ("Link-years" in page) == sees


def test_the_demo_shows_every_state_and_verifies(db, settings):
    settings.DEMO = True
    load_demo()
    links = links_of(User.objects.get(email="approver@demo.invalid"))
    assert "Example draft link" not in {link.name for link in links}
    states = {year.status for link in links for year in link.years}
    assert states == {"confirmed", "waiting", "returned", "missing"}
    assert all(each.tasks for each in to_do(links, is_regulator=True))
    assert totals(links).keys() == {"EUR", "GBP"}
    assert outturn_evidence(User.objects.get(email="steward@demo.invalid")).rows[0].links == 4
    assert "match" in verified()
