import io
from datetime import UTC, date, datetime

import openpyxl
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from accounts.models import AuditEvent, Notification
from capfloor.periods.actions import (
    confirm_period,
    decide_claim,
    publish_period,
    return_period,
    withdraw_period,
)
from capfloor.portfolio.actions import set_in_service
from capfloor.terms.actions import set_terms
from projects.actions import create_project, save_design
from tests.capfloor import steps
from tests.designs import design_of
from tests.formats.workbook.conftest import LibreOffice
from tests.people import api_client_of, client_of
from tests.targets.filing import approved, filed
from tests.test_query_counts import count_queries
from web.errors import ConflictError

LAST_YEAR = datetime.now(UTC).year - 1
# 2022 loses 91.25 days of 365, which is 25%.
LONG_FAULT = b"start,end,type,available_mw\n2022-01-01 00:00,2022-04-02 06:00,forced,0\n"


def file_year(people, project, year, confirm=False):
    period = steps.file_days(
        people, project, date(year, 1, 1), date(year, 12, 31), is_complete=True
    )
    if confirm:
        confirm_period(actor=people.approver, filed=period)
    return period


def portfolio(user):
    return api_client_of(user).get("/api/v1/portfolio").json()


def states(user):
    (link,) = portfolio(user)["items"]
    return {int(year["from"][:4]): year["status"] for year in link["years"]}


def tasks(user):
    return {k: [t["subject"] for t in some] for k, some in portfolio(user)["to_do"].items() if some}


def test_a_confirmed_year_has_its_figures_after_claims_and_a_later_one_is_missing(people, project):
    approved(people, project)
    set_terms(actor=people.developer, project=project, cap=90, currency="GBP million")
    period = steps.filed_with_claim(people, project)
    waiting = portfolio(people.reviewer)
    assert waiting["items"][0]["years"][0]["availability_pct"] == pytest.approx(86.5)
    assert [(t["confirmed"], t["waiting"]) for t in waiting["totals"]] == [(0, pytest.approx(-1.8))]
    assert tasks(people.reviewer)["claims"] == ["North Sea Link, 2024"]

    decide_claim(actor=people.reviewer, claim=period.claims.get(), is_accepted=True, reason="Yes.")
    assert tasks(people.reviewer).keys() == {"periods", "missing"}
    confirm_period(actor=people.approver, filed=period)
    found = portfolio(people.reviewer)
    keys = "from", "to", "status", "target_pct", "availability_pct", "cap_adjustment_pct"
    assert [[year[key] for key in keys] for year in found["items"][0]["years"]][:2] == [
        ["2024-01-01", "2025-01-01", "confirmed", 92.86, pytest.approx(99), 2],
        ["2025-01-01", "2026-01-01", "missing", 92.86, None, None],
    ]
    assert [(t["confirmed"], t["waiting"]) for t in found["totals"]] == [(pytest.approx(1.8), 0)]
    own = portfolio(people.viewer)
    assert own["items"][0]["this_year"]["has_records"] is False
    assert own | {"items": [own["items"][0] | {"this_year": None}]} == found
    assert portfolio(people.rival)["items"] == []


def test_nothing_unfiled_shows(people, project):
    steps.logged(people, project)
    assert portfolio(people.reviewer)["items"] == portfolio(people.developer)["items"] == []
    file_year(people, project, 2023)
    save_design(
        actor=people.developer, project=project, design=design_of(name="Secret"), base_number=1
    )
    set_terms(actor=people.developer, project=project, cap=77, currency="Secret dollars")
    for user in (people.reviewer, people.developer):
        found = portfolio(user)
        assert (found["items"][0]["name"], found["totals"]) == ("North Sea Link", [])
        assert found["items"][0]["years"][1]["availability_pct"] is None
        for path in ("/portfolio/", f"/portfolio/{project.pk}/"):
            page = client_of(user).get(path).text
            assert "Secret" not in page
            assert "86.50" not in page


def test_returned_until_filed_again_and_withdrawn_is_nothing(people, project):
    file_year(people, project, 2022)
    return_period(actor=people.reviewer, filed=file_year(people, project, 2023), reason="Why?")
    withdraw_period(actor=people.developer, filed=file_year(people, project, 2024))
    assert list(states(people.approver).values())[:3] == ["waiting", "returned", "missing"]
    assert "North Sea Link, 2023" in tasks(people.developer)["missing"]
    again = file_year(people, project, 2023)
    assert states(people.approver)[2023] == "waiting"
    withdraw_period(actor=people.developer, filed=again)
    assert states(people.approver)[2023] == "returned"


def test_part_of_a_year_is_not_priced_and_the_rest_is_owed(people, project):
    set_terms(actor=people.developer, project=project, cap=90, time_zone="Europe/Oslo")
    steps.file_days(people, project, date(2024, 1, 1), date(2024, 6, 30), is_complete=True)
    found = portfolio(people.reviewer)
    assert found["items"][0]["unfiled"] == [{"from": "2024-07-01", "to": "2025-01-01"}]
    assert found["totals"] == []
    page = client_of(people.reviewer).get("/portfolio/").text
    for words in ("Part not filed", "1 Jul 2024 to 31 Dec 2024", "leaves out 1 filed period"):
        assert words in page


def test_the_regulator_sets_the_in_service_date(people, project):
    filed(people, project)
    assert states(people.reviewer) == {}
    assert tasks(people.reviewer) == {"submissions": ["North Sea Link, submission 1"]}
    client, path = client_of(people.reviewer), f"/portfolio/{project.pk}/"
    assert "from 1980" in client.post(path, {"in_service_date": "1975-01-01"}).text
    client.post(path, {"in_service_date": f"{LAST_YEAR - 1}-10-01"})
    assert states(people.developer) == {LAST_YEAR - 1: "missing", LAST_YEAR: "missing"}
    event = AuditEvent.objects.get(action="in-service.set")
    assert event.after == {"in_service_date": f"{LAST_YEAR - 1}-10-01"}
    assert Notification.objects.filter(text__contains="in-service date").count() == 1
    client.post(path, {"in_service_date": ""})
    assert states(people.reviewer) == {}


def test_withdrawing_its_only_period_does_not_hide_a_link_in_service(people, project):
    period = file_year(people, project, LAST_YEAR)
    set_in_service(actor=people.approver, link_id=project.pk, day=date(LAST_YEAR, 1, 1))
    withdraw_period(actor=people.developer, filed=period)
    assert states(people.reviewer) == {LAST_YEAR: "missing"}


@pytest.fixture
def three_links(people):
    """Each has 2022 confirmed at 75%, for 2% off its cap, and 2023 waiting at 100%, for 2% on."""
    for name, cap, currency in (("=A", 100, "£m"), ("B", 50e6, "GBP"), ("C", 30, "EUR million")):
        project = create_project(actor=people.developer, design=design_of(name=name))
        set_terms(actor=people.developer, project=project, cap=cap, currency=currency)
        steps.logged(people, project, LONG_FAULT)
        file_year(people, project, 2022, confirm=True)
        approved(people, project, target_pct=95, figure_reason="Round.")
        file_year(people, project, 2023)


def test_money_is_totalled_by_currency(people, three_links):
    found = portfolio(people.approver)["totals"]
    assert {each["currency"]: (each["confirmed"], each["waiting"]) for each in found} == {
        "EUR million": pytest.approx((-0.6, 0.6)),
        "GBP million": pytest.approx((-3, 3)),
    }
    assert tasks(people.approver)["floor"] == ["=A, 2022", "B, 2022", "C, 2022"]
    years = portfolio(people.approver)["items"][0]["years"]
    assert [year["target_is_approved"] for year in years[:2]] == [False, True]
    assert client_of(people.approver).get("/portfolio/").text.count("Not the approved target") == 3


@pytest.mark.libreoffice
def test_the_workbook_works_out_the_same_totals(people, three_links, tmp_path):
    content = client_of(people.approver).get("/portfolio.xlsx").content
    openpyxl.load_workbook(io.BytesIO(content)).save(without_values := io.BytesIO())
    for saved in (content, *LibreOffice(tmp_path).resave([without_values.getvalue()])):
        book = openpyxl.load_workbook(io.BytesIO(saved), data_only=True)
        assert list(book["Totals"].values)[1:] == [
            ("EUR million", pytest.approx(-0.6), 1, pytest.approx(0.6), 1),
            ("GBP million", pytest.approx(-3), 2, pytest.approx(3), 2),
        ]
        achieved = "=A", "Achieved (%)", pytest.approx(100 - 2190 / 87.66), 100
        assert achieved in [row[:4] for row in book["Portfolio"].values]


def test_years_come_in_windows_and_the_lists_cover_them_all(people, project):
    filed(people, project)
    set_in_service(actor=people.reviewer, link_id=project.pk, day=date(LAST_YEAR - 19, 1, 1))
    client = client_of(people.reviewer)
    for until, last in (
        ("", LAST_YEAR),
        ("²", LAST_YEAR),
        (LAST_YEAR - 8,) * 2,
        (1000, LAST_YEAR - 12),
    ):
        response = client.get("/portfolio/", {"until": until})
        assert response.context["window"].years == range(last - 7, last + 1)
        assert "See all 20" in response.text
    assert client.get("/portfolio/to-do/missing/").text.count("North Sea Link, ") == 20


def test_the_queries_do_not_grow_and_read_no_record(people):
    def add_link(number):
        project = create_project(actor=people.developer, design=design_of(name=f"Link {number}"))
        approved(people, project)
        steps.filed_with_claim(people, project)
        publish_period(actor=people.approver, filed=file_year(people, project, 2020 + number, True))
        set_in_service(actor=people.reviewer, link_id=project.pk, day=date(2015, 1, 1))

    def counts():
        pages, api = client_of(people.reviewer), api_client_of(people.reviewer)
        with CaptureQueriesContext(connection) as queries:
            pages.get("/portfolio/"), pages.get("/register/")
        assert not [query for query in queries if '."record",' in query["sql"]]
        paths = "/portfolio/", "/portfolio.xlsx", "/register/", "/register/years.csv"
        return [count_queries(pages.get, path) for path in paths] + [
            count_queries(api.get, f"/api/v1/{path}") for path in ("portfolio", "register/years")
        ]

    add_link(0)
    few = counts()
    add_link(1), add_link(2)
    assert counts() == few


def test_the_register_shows_a_year_only_once_it_is_confirmed_and_published(people, project):
    def public():
        paths = "/register/", "/register/years/", "/register/years.csv", "/api/v1/register/years"
        return [client_of(None).get(path).text for path in paths]

    set_terms(actor=people.developer, project=project, cap=987.5, currency="GBP million")
    period, approver = steps.filed_with_claim(people, project), client_of(people.approver)
    with pytest.raises(ConflictError, match="Only a confirmed"):
        publish_period(actor=people.approver, filed=period)
    decide_claim(actor=people.reviewer, claim=period.claims.get(), is_accepted=True, reason="Yes.")
    approver.post(f"/outturn/{period.pk}/confirm/")
    assert not any(period.record_hash in text for text in public())

    approver.post(f"/outturn/{period.pk}/publish/")
    for text in public():
        assert period.record_hash in text
        assert not any(private in text for private in ("987.5", "19.75", "GBP", "nchor"))
    (year,) = client_of(None).get("/api/v1/register/years").json()["items"]
    assert (year["from"], year["to"]) == ("2024-01-01", "2025-01-01")
    assert year["availability_pct"] == pytest.approx(99)
    assert "already been" in approver.post(f"/outturn/{period.pk}/publish/", follow=True).text

    earlier = file_year(people, project, 2023)
    approver.post(f"/outturn/{earlier.pk}/confirm/", {"is_published": "on"})
    assert all(earlier.record_hash in text for text in public())


def test_a_target_that_nobody_approved_is_marked_for_the_approver_and_the_public(people, project):
    approved(people, project, target_pct=92, figure_reason="Round.", applies_from=date(2023, 3, 1))
    steps.logged(people, project, LONG_FAULT)
    approver, public = client_of(people.approver), client_of(None)
    for year, is_marked in ((2023, True), (2024, False)):
        period = file_year(people, project, year)
        page = approver.get(period.get_absolute_url()).text
        assert ("Not the approved target" in page) == is_marked
        approver.post(f"/outturn/{period.pk}/confirm/", {"is_published": "on"})
    years = public.get("/api/v1/register/years").json()["items"]
    assert [(year["target_pct"], year["target_is_approved"]) for year in years] == [
        (92, True),
        (92.86, False),
    ]
    assert public.get("/register/").text.count("Not the approved target") == 1
    assert "target_is_approved" in public.get("/register/years.csv").text
