"""The year under way. The clock stands at the start of 1 April 2025."""

import time
from datetime import UTC, datetime

import pytest
from django.urls import reverse
from django.utils import timezone

from capfloor.terms.actions import set_terms
from tests.capfloor.steps import logged
from tests.forms import form_on
from tests.people import api_client_of, client_of
from tests.targets.filing import approved

NOW = datetime(2025, 4, 1, tzinfo=UTC)
# 240 hours are lost, and 48 are booked.
LOG = b"""start,end,type,available_mw
2025-02-01 00:00,2025-02-11 00:00,forced,0
2025-09-01 00:00,2025-09-05 00:00,planned,700
"""


@pytest.fixture
def link(people, project, monkeypatch):
    approved(people, project, target_pct=95.0, figure_reason="Agreed.")
    set_terms(actor=people.developer, project=project, cap=90.0, currency="GBP million")
    logged(people, project, LOG)
    monkeypatch.setattr(time, "time", NOW.timestamp)
    monkeypatch.setattr(timezone, "now", lambda: NOW)
    return project


def test_the_hours_to_spare_leave_the_booked_outages_apart(people, link):
    found = api_client_of(people.viewer).get(f"/api/v1/projects/{link.pk}/outturn/this-year").json()
    year = found["this_year"]
    allowed = {"upper": 0.031, "target": 0.05, "lower": 0.069, "minimum": 0.2}
    spare = {level: 8766 * share - 240 for level, share in allowed.items()}
    assert year["hours_to_spare"] == pytest.approx(spare)
    assert (year["lost_hours"], year["booked_hours"]) == pytest.approx((240, 48))
    page = client_of(people.viewer).get(reverse("capfloor:this_year", args=[link.pk]))
    so_far, booked = page.context["chart"]["data"]
    assert (so_far["y"][-1], booked["y"][-1]) == (240, 288)


def test_a_pole_out_for_six_days_in_may_has_a_price(people, link):
    url, client = reverse("capfloor:this_year", args=[link.pk]), client_of(people.developer)
    page = client.get(url, {"first_day": "2025-05-10", "days": "6 days", "lost_pct": "50"})
    assert page.context["trials"][0].cost == pytest.approx(90 * 72 / 8766 / 0.95)
    assert "takes 0.778 GBP million off the cap" in page.text
    over_new_year = client.get(url, {"first_day": "2025-12-30", "days": "3", "lost_pct": "100"})
    booked = [trial.after.booked_hours for trial in over_new_year.context["trials"]]
    assert booked == pytest.approx([48 + 48, 24])
    past = client.get(url, {"first_day": "2024-05-10", "days": "6", "lost_pct": "50"})
    assert "Give a day of this year or the next" in past.text


def test_the_regulator_sees_this_year_only_while_it_is_shared(people, link):
    def lost_hours(user):
        year = api_client_of(user).get("/api/v1/portfolio").json()["items"][0]["this_year"]
        return year and year["lost_hours"]

    assert (lost_hours(people.viewer), lost_hours(people.reviewer)) == (pytest.approx(240), None)
    url, client = reverse("capfloor:this_year", args=[link.pk]), client_of(people.developer)
    form_on(client.get(url), "/this-year/").send(client, share="")
    logged(people, link, b"start,end,type,available_mw\n2025-03-01,2025-03-01 10:00,forced,0\n")
    assert lost_hours(people.reviewer) == pytest.approx(250)
    form_on(client.get(url), "/this-year/").send(client)
    assert lost_hours(people.reviewer) is None
