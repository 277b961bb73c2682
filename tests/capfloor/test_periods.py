import io
from datetime import date

import pytest
from django.urls import reverse
from django.utils import timezone
from openpyxl import load_workbook

from accounts.audit import chain_faults
from accounts.models import AuditEvent, Notification
from capfloor.logs.actions import remove_log
from capfloor.logs.models import OutageLog
from capfloor.periods import actions, demo
from capfloor.periods.models import Closure, FiledPeriod
from linktarget.engine.errors import InputError
from linktarget.formats.canonical import record_hash
from projects.actions import save_design
from tests.capfloor.steps import LOG, file_days, filed_with_claim, logged
from tests.designs import design_of
from tests.people import client_of
from tests.targets.filing import approved
from web.errors import ConflictError


@pytest.fixture
def filed(people, project):
    _ = people.reviewer
    return filed_with_claim(people, project)


def decide(people, filed, is_accepted):
    claim = filed.claims.get()
    actions.decide_claim(
        actor=people.reviewer, claim=claim, is_accepted=is_accepted, reason="=Seen"
    )


@pytest.mark.parametrize(
    ("is_accepted", "availability", "adjustment"), [(True, 99, 2), (False, 86.5, -2)]
)
def test_confirming_leaves_out_only_accepted_claims(
    people, filed, is_accepted, availability, adjustment
):
    with pytest.raises(ConflictError, match="not decided"):
        actions.confirm_period(actor=people.approver, filed=filed)
    decide(people, filed, is_accepted)
    actions.confirm_period(actor=people.approver, filed=filed)
    result = Closure.objects.get().result
    assert result["energy_availability_pct"] == pytest.approx(availability)
    assert result["cap_adjustment_pct"] == adjustment
    assert filed.availability_pct == pytest.approx(86.5)
    assert Notification.objects.filter(user=people.reviewer).count() == 1
    assert Notification.objects.filter(user=people.developer).count() == 2
    assert AuditEvent.objects.first().after["result"] == result
    assert not list(chain_faults())


def test_a_decision_needs_a_reason_and_is_final(people, filed):
    claim = filed.claims.get()
    url = reverse("capfloor:decide", args=[filed.pk, claim.pk])
    assert "Give the reason" in client_of(people.reviewer).post(url, {"verdict": "accept"}).text
    decide(people, filed, False)
    with pytest.raises(ConflictError, match="already been decided"):
        decide(people, filed, True)
    actions.confirm_period(actor=people.approver, filed=filed)
    with pytest.raises(ConflictError, match="already been confirmed"):
        actions.withdraw_period(actor=people.developer, filed=filed)


def test_what_was_filed_outlives_the_logs_and_the_design(people, project, filed):
    remove_log(actor=people.developer, log=OutageLog.objects.get())
    save_design(actor=people.developer, project=project, design=design_of(), base_number=1)
    client = client_of(people.reviewer)
    page = client.get(filed.get_absolute_url())
    figures = [result.outturn.energy_availability_pct for _, result in page.context["results"]]
    assert figures == pytest.approx([86.5, 99])
    assert page.context["claims"][0]["effect_points"] == pytest.approx(12.5)
    assert record_hash(FiledPeriod.objects.get().record) == filed.record_hash
    evidence = reverse("capfloor:claim_evidence", args=[filed.pk, filed.claims.get().pk])
    assert client.get(evidence).content == b"Survey"


def test_the_approved_design_is_the_measure_whatever_is_drafted_later(people, project):
    approved(people, project, target_pct=87.0, figure_reason="Agreed.")
    project.refresh_from_db()
    save_design(actor=people.developer, project=project, design=design_of(), base_number=1)
    project.refresh_from_db()
    logged(people, project)
    filed = file_days(people, project)
    assert (filed.target_pct, filed.availability_pct) == pytest.approx((87, 86.5))


def test_only_what_was_checked_is_filed(people, project):
    logged(people, project)
    client, url = client_of(people.developer), reverse("capfloor:file_period", args=[project.pk])
    days = {"first_day": "2024-01-01", "last_day": "2024-12-31"}
    checked = client.get(url, days).context["checked_hash"]
    logged(people, project, LOG + b"2024-09-01,2024-09-02,forced,0,")
    page = client.post(url, days | {"checked_hash": checked})
    assert "have changed since this was checked" in page.text
    assert not FiledPeriod.objects.exists()
    client.post(url, days | {"checked_hash": page.context["checked_hash"]})
    assert FiledPeriod.objects.get().availability_pct == pytest.approx(86.5 - 24 / 87.84)


def test_periods_may_not_overlap_until_one_is_returned(people, project, filed):
    with pytest.raises(ConflictError, match="overlaps 2024"):
        file_days(people, project, date(2024, 12, 31), date(2025, 1, 31))
    file_days(people, project, date(2023, 10, 1), date(2023, 12, 31))
    actions.return_period(actor=people.reviewer, filed=filed, reason="June is missing.")
    with pytest.raises(ConflictError, match="already been returned"):
        decide(people, filed, True)
    assert file_days(people, project).claims.count() == 1


def test_a_period_has_ended_and_is_at_most_a_year(people, project):
    today = timezone.now().date()
    with pytest.raises(InputError, match="has not ended"):
        file_days(people, project, today, today)
    with pytest.raises(InputError, match="at most a year"):
        file_days(people, project, date(2023, 1, 1), date(2024, 1, 1))


def test_the_workbook_has_both_results_and_the_claim(people, filed):
    decide(people, filed, True)
    response = client_of(people.steward).get(reverse("capfloor:period_download", args=[filed.pk]))
    book = load_workbook(io.BytesIO(response.content))
    rows = [row[:3] for row in book["Outturn"].values][-2:]
    assert rows == [("Every outage counted", 8784, 86.5), ("Accepted claims left out", 8784, 99)]
    assert [(c.value, c.data_type) for c in book["Claims"][2][-2:]] == [
        ("Accepted", "s"),
        ("=Seen", "s"),
    ]
    assert book["Outages"].max_row == 3


def test_the_list_is_private_and_takes_the_same_queries_at_any_length(
    people, project, filed, django_assert_num_queries
):
    url, client = reverse("capfloor:periods"), client_of(people.reviewer)
    assert not client_of(people.rival).get(url).context["page"]
    client.get(url)
    with django_assert_num_queries(6):
        client.get(url)
    actions.withdraw_period(actor=people.developer, filed=filed)
    for month in (1, 2, 3):
        file_days(people, project, date(2023, month, 1), date(2023, month, 28))
    with django_assert_num_queries(6):
        assert list(client.get(url).context["page"])[-1] == filed


def test_the_demo_has_a_confirmed_year_and_a_waiting_one(people, project):
    demo.load(
        people={"developer": people.developer, "approver": people.approver},
        projects={"approved": project},
    )
    waiting, confirmed = FiledPeriod.objects.all()
    assert (waiting.claims.count(), confirmed.closure.outcome) == (1, "confirmed")
