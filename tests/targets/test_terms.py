import csv
import io
from datetime import UTC, date, datetime

import pytest
from django.utils import timezone

from capfloor.terms.models import Terms
from linktarget.engine.errors import InputError
from linktarget.engine.incentive import Incentive
from linktarget.engine.vocabulary import CapRule
from projects.actions import create_project
from targets.actions import approve
from targets.lookup import approval_in_force
from targets.models import Decision
from targets.standing import standings_of
from tests.designs import example
from tests.people import api_client_of, client_of
from tests.targets.filing import approved, filed, recommended


def at(people, project, target_pct, **terms):
    return approved(people, project, target_pct=target_pct, figure_reason="So.", **terms).decision


@pytest.mark.parametrize(
    ("now", "first_month", "zone", "start"),
    [
        ("2030-06-15 12:00", 1, "UTC", date(2031, 1, 1)),
        ("2030-03-31 22:30", 4, "Europe/London", date(2030, 4, 1)),
        ("2030-03-31 23:30", 4, "Europe/London", date(2031, 4, 1)),  # April there already.
    ],
)
def test_only_the_first_approval_reaches_back(
    people, project, monkeypatch, now, first_month, zone, start
):
    Terms.objects.create(
        project=project, scope=project.scope, first_month=first_month, time_zone=zone
    )
    monkeypatch.setattr(timezone, "now", lambda: datetime.fromisoformat(now).replace(tzinfo=UTC))
    assert [at(people, project, pct).applies_from for pct in (90, 95)] == [None, start]


def test_each_day_has_the_newest_approval_that_has_begun(people, project):
    at(people, project, 90, applies_from=date(2020, 1, 1))
    at(people, project, 91, applies_from=date(2026, 1, 1))
    at(people, project, 92, applies_from=date(2024, 1, 1))
    days = [date(2019, 12, 31), date(2020, 1, 1), date(2023, 12, 31), date(2024, 1, 1), date.max]
    found = [approval_in_force(project, day) for day in days]
    assert [each and each.target_pct for each in found] == [None, 90, 90, 92, 92]


def test_a_portfolio_takes_one_query(people, project, django_assert_num_queries):
    other = create_project(actor=people.developer, design=example("nemo-like"))
    approved(people, project, rule="ratio", minimum_pct=0)
    released = approved(people, other).decision
    Decision._base_manager.filter(pk=released.pk).update(rule="", band_pct=None, minimum_pct=None)
    with django_assert_num_queries(1):
        histories = standings_of([project.pk, other.pk, 0])
        terms = [
            histories[each.pk].approval_on(date(2024, 1, 1)).incentive for each in (project, other)
        ]
    assert terms == [
        Incentive(92.86, CapRule.RATIO, 2, 0),
        Incentive(97.59, CapRule.DIFFERENCE, 2, 80),
    ]
    assert histories[0].latest is None


@pytest.mark.parametrize(
    "terms",
    [
        {"band_pct": -1},
        {"minimum_pct": float("nan")},
        {"rule": "other"},
        {"applies_from": date(27, 1, 1)},
    ],
)
def test_impossible_terms_are_refused(people, project, terms):
    submission = recommended(people, project)
    with pytest.raises(InputError) as refusal:
        approve(actor=people.approver, submission=submission, reasons="Yes.", **terms)
    assert refusal.value.problems[0].path == tuple(terms)


def test_the_register_shows_dates_and_terms(people, project):
    approved(people, project)
    url = recommended(people, project).get_absolute_url()
    answers = {"target_pct": "92.86", "reasons": "Yes.", "applies_from": "2090-04-01"}
    answers |= {"rule": "ratio", "band_pct": "2,5 %", "minimum_pct": ""}
    terms, approver = "Ratio rule, band ±2.5%, minimum 80%", client_of(people.approver)
    check = approver.post(f"{url}approve/", answers).text
    assert terms in check
    assert "Its last approval set: Ratio rule, band ±2%" in check
    assert "reprice" not in check
    assert (
        "reprice" in approver.post(f"{url}approve/", answers | {"applies_from": "2020-01-01"}).text
    )
    assert terms in approver.post(f"{url}approve/", answers | {"confirmed": ""}, follow=True).text
    page = client_of(None).get("/register/").text
    for words in (terms, "From 1 April 2090", "Until 31 March 2090"):
        assert words in page
    content = client_of(None).get("/register.csv").content.decode("utf-8-sig")
    columns = ("applies_from", "applies_until", "applies_today", "rule", "band_pct")
    rows = [[row[name].lower() for name in columns] for row in csv.DictReader(io.StringIO(content))]
    assert [row[:2] + row[3:4] for row in rows] == [
        ["2090-04-01", "", "ratio"],
        ["", "2090-03-31", "ratio"],
    ]
    entries = client_of(None).get("/api/v1/register").json()["items"]
    assert [(each["applies_today"], each["band_pct"]) for each in entries] == [
        (False, 2.5),
        (True, 2),
    ]


def test_a_review_through_the_api(people, project):
    def post(who, submission, step, **body):
        url = f"/api/v1/submissions/{submission.pk}/{step}"
        return api_client_of(who).post(url, body, "application/json")

    first = filed(people, project)
    assert post(people.reviewer, first, "request-changes", text=" ").status_code == 400
    asked = post(people.reviewer, first, "request-changes", text="Add the survey.")
    assert asked.json()["status"] == "changes-requested"
    rejected = post(people.approver, filed(people, project), "reject", reasons="No.")
    assert rejected.json()["decision"]["rule"] is None
    third = filed(people, project)
    assert post(people.approver, third, "approve", reasons="Yes.").status_code == 409
    assert post(people.reviewer, third, "recommend", text="Sound.").status_code == 200
    assert post(people.approver, third, "approve", reasons="Yes.", target_pct=93).status_code == 400
    terms = {"applies_from": "2031-01-01", "rule": "ratio", "band_pct": 3, "minimum_pct": 75}
    answer = post(people.approver, third, "approve", reasons="Yes.", **terms).json()
    assert answer["decision"].items() >= terms.items()
    assert [each["title"] for each in answer["receipts"]] == ["Filing", "Approval"]
    assert answer["receipts"][1]["chain_hash"] == Decision.objects.first().event.hash
