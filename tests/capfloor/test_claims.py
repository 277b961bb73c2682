"""The two kinds of claim, and what a second tab or a refusal does to a period."""

from datetime import date

import pytest
from django.urls import reverse

from accounts.models import Notification
from accounts.verification import Verdict
from capfloor.outturn.actions import claim_outage, mark_limitations
from capfloor.outturn.ledger import Ledger
from capfloor.outturn.models import Annotation, ClaimKind
from capfloor.periods import actions
from capfloor.periods.checks import PERIOD_CHECKS
from capfloor.periods.filed import Filed
from capfloor.periods.models import Closure, Publication
from capfloor.portfolio.actions import set_in_service
from capfloor.portfolio.models import InService
from capfloor.terms.actions import set_terms
from linktarget.formats.logs import read_log
from projects.actions import create_project
from targets.waiting import waiting_count
from tests.capfloor import steps
from tests.designs import example
from tests.forms import form_on
from tests.people import api_client_of, client_of
from tests.targets.filing import approved, filed
from web.errors import ConflictError

# 2,191.5 hours are a quarter of the licence's year.
LONG_FAULT = b"id,start,end,type,available_mw\n7,2024-01-01 00:00,2024-04-01 07:30,forced,0\n"


def claim(people, project, content=LONG_FAULT, **kind):
    steps.logged(people, project, content)
    (outage,) = read_log(content, "log.csv").records
    claim_outage(actor=people.developer, project=project, outage=outage, grounds="Storm.", **kind)
    return outage


@pytest.mark.parametrize(
    ("proposed", "verdict", "cap_pct", "is_met"),
    [
        ("allowed", "accept", 2, True),
        ("allowed", "exceptional", -2, True),
        ("exceptional", "accept", -2, True),
        ("exceptional", "allowed", 2, True),
        ("exceptional", "refuse", -2, False),
    ],
)
def test_the_regulator_decides_the_kind_having_seen_each_effect(
    people, project, proposed, verdict, cap_pct, is_met
):
    set_terms(actor=people.developer, project=project, cap=90.0)
    claim(people, project, kind=ClaimKind(proposed))
    period, client = steps.file_days(people, project), client_of(people.approver)
    page = client.get(period.get_absolute_url())
    assert [effect[1:] for effect in page.context["claims"][0]["effects"]] == [
        pytest.approx((100, 2, 1.8, 100, True)),
        pytest.approx((75, -2, -1.8, 100, True)),
        pytest.approx((75, -2, -1.8, 75, False)),
    ]
    reason = {f"claim-{period.claims.get().pk}-reason": "Seen."}
    form_on(page, "/decide/").send(client, verdict=verdict, **reason)
    actions.confirm_period(actor=people.approver, filed=period)
    result = Closure.objects.get().result
    assert (result["cap_adjustment_pct"], result["floor_condition_met"]) == (cap_pct, is_met)
    assert Verdict.of(period.scope_id, PERIOD_CHECKS).faults == []
    assert Filed(period).comparison().agrees


def test_the_api_takes_a_claim_with_no_kind_as_an_allowed_outage(people, project):
    outage, client = claim(people, project), api_client_of(people.developer)
    url = f"/api/v1/projects/{project.pk}/outages/{outage.key}/claim"
    for body, kind in (({}, "allowed"), ({"kind": "exceptional"}, "exceptional")):
        assert client.put(url, body | {"grounds": "A"}, "application/json").json()["kind"] == kind
    url = f"/api/v1/periods/{steps.file_days(people, project).pk}/claims/{outage.key}/accept"
    body = {"reason": "B", "kind": "allowed"}
    (found,) = api_client_of(people.reviewer).post(url, body, "application/json").json()["claims"]
    assert (found["kind"], found["accepted_as"]) == ("exceptional", "allowed")


@pytest.mark.parametrize("first_end", ["", "2024-01-01 00:00"])
def test_a_claim_from_the_year_before_counts_for_its_part_of_this_year(people, project, first_end):
    log = "id,revision,start,end,type,available_mw\n7,{},2023-12-20 00:00,{},forced,0\n"
    claim(people, project, log.format(1, first_end).encode())
    steps.logged(people, project, log.format(2, "2024-01-11 00:00").encode())
    period = steps.file_days(people, project)
    assert Filed(period).statement.effect_points(period.claims.get().outage_key) == pytest.approx(
        240 / 87.84
    )
    (outage,) = Ledger(project).selection.counted
    claim_outage(actor=people.developer, project=project, outage=outage, grounds="")
    assert not Annotation.objects.exists()


def test_a_claim_that_a_revision_strands_is_named_in_the_next_year_too(people, project):
    log = "id,revision,start,end,type,available_mw\n7,{},2023-12-20 00:00,{},forced,0\n"
    claim(people, project, log.format(1, "2024-01-05 00:00").encode())
    steps.logged(people, project, log.format(2, "2024-01-11 00:00").encode())
    url = f"/api/v1/projects/{project.pk}/periods/check?year=2024"
    assert "has lost its outage" in str(api_client_of(people.developer).get(url).json()["warnings"])


def test_a_limitation_takes_no_claim(people, project):
    outage = claim(people, project)
    mark_limitations(actor=people.developer, project=project, outages=[outage], is_limitation=True)
    statement = Filed(steps.file_days(people, project)).statement
    assert statement.claims == {}
    assert "so the claim is left out" in statement.warnings[-1]
    with pytest.raises(ConflictError, match="needs no claim"):
        claim_outage(
            actor=people.developer, project=project, outage=statement.records[0], grounds="A"
        )


def test_a_period_is_not_confirmed_on_figures_that_were_not_seen(people, project):
    period, client = steps.filed_with_limitation(people, project), client_of(people.approver)
    form = form_on(client.get(period.get_absolute_url()), "/return/")
    form.url = reverse("capfloor:confirm", args=[period.pk])
    actions.refuse_limitation(
        actor=people.reviewer, filed=period, outage_key=steps.LIMITATION.key, reason="Its own."
    )
    page = form.send(client, is_published="on")
    assert "The availability was 86.47%, and is now 85.47%." in page.text
    assert not Closure.objects.exists()
    assert not Publication.objects.exists()
    again = form_on(page, "/return/")
    again.url = form.url
    assert "The period is confirmed." in again.send(client, follow=True).text


@pytest.mark.parametrize(("who", "outcome"), [("approver", "confirm"), ("developer", "withdraw")])
def test_a_refused_closing_is_drawn_from_the_database(people, project, who, outcome):
    period = steps.filed_with_limitation(people, project)
    actions.return_period(actor=people.reviewer, filed=period, reason="Incomplete.")
    page = client_of(getattr(people, who)).post(reverse(f"capfloor:{outcome}", args=[period.pk]))
    assert "already been returned" in page.text
    assert "Returned by Test reviewer" in page.text


def test_an_approver_is_told_of_a_withdrawal(people, project):
    approver, period = people.approver, steps.filed_with_limitation(people, project)
    actions.withdraw_period(actor=people.developer, filed=period)
    assert Notification.objects.filter(user=approver, text__startswith="Withdrawn").exists()


def test_the_developer_s_years_say_what_is_confirmed_and_lead_to_filing_again(people, project):
    steps.logged(people, project)
    first = steps.file_days(people, project, date(2023, 1, 1), date(2023, 12, 31))
    actions.confirm_period(actor=people.approver, filed=first)
    second, client = steps.file_days(people, project), client_of(people.developer)
    actions.return_period(actor=people.reviewer, filed=second, reason="Incomplete.")
    url = reverse("capfloor:outturn", args=[project.pk])
    assert "at 99.86%, cap +2.00%" in client.get(url).text
    again = "file/?first_day=2024-01-01&amp;last_day=2024-12-31"
    for page in (url, second.get_absolute_url(), reverse("portfolio:link", args=[project.pk])):
        assert again in client.get(page).text
    steps.file_days(people, project)
    assert again not in client.get(url).text


def test_a_half_typed_date_does_not_erase_the_in_service_date(people, project):
    filed(people, project)
    set_in_service(actor=people.reviewer, link_id=project.pk, day=date(2022, 3, 1))
    client, url = client_of(people.reviewer), reverse("portfolio:link", args=[project.pk])
    page = form_on(client.get(url)).send(client, in_service_date="")
    assert "Give the whole date" in page.text
    assert InService.objects.get().day == date(2022, 3, 1)
    form_on(page).send(client, clear="")
    assert InService.objects.get().day is None


def test_links_of_one_name_are_told_apart(people, project):
    filed(people, project)
    people.developer, first = people.rival, people.developer
    filed(people, create_project(actor=people.rival, design=example()))
    found = api_client_of(people.reviewer).get("/api/v1/portfolio").json()
    assert [task["subject"] for task in found["to_do"]["submissions"]] == [
        f"North Sea Link ({user.organisation}), submission 1" for user in (first, people.rival)
    ]


def test_the_band_is_not_shown_past_100(people, project):
    approved(people, project, target_pct=99.45, figure_reason="Agreed.")
    page = client_of(people.developer).get(reverse("capfloor:project", args=[project.pk])).text
    assert "97.46 to 100.00%" in page
    assert "−2.00 to +0.55%" in page


def test_a_period_waits_for_whoever_is_next_to_act(people, project):
    def counts():
        return [
            waiting_count(getattr(people, who)) for who in ("developer", "reviewer", "approver")
        ]

    period = steps.filed_with_claim(people, project)
    assert counts() == [0, 1, 1]
    actions.return_period(actor=people.reviewer, filed=period, reason="Incomplete.")
    assert counts() == [1, 0, 0]
    claim = steps.file_days(people, project).claims.get()
    actions.decide_claim(actor=people.reviewer, claim=claim, is_accepted=True, reason="Seen.")
    assert counts() == [0, 0, 1]


def test_every_page_shows_the_availability_that_was_priced(people, project):
    approved(people, project)
    steps.logged(people, project)
    period, client = steps.file_days(people, project), client_of(people.viewer)
    pages = [period.get_absolute_url(), reverse("portfolio:link", args=[project.pk])]
    pages += [reverse("portfolio:portfolio"), reverse("capfloor:periods")]
    # 1,185.84 hours are lost: 13.50% of the year's real hours, and 13.53% of the licence's.
    assert all("86.47" in client.get(page).text for page in pages)
    actions.confirm_period(actor=people.approver, filed=period)
    actions.publish_period(actor=people.approver, filed=period)
    for page in [*pages[1:], reverse("portfolio:register_years")]:
        assert "86.47" in (text := client.get(page).text)
        assert "86.50" not in text


def test_a_link_leads_with_the_target_in_force(people, project):
    approved(people, project)
    approved(people, project, target_pct=95.0, figure_reason="A", applies_from=date(2099, 1, 1))
    page = client_of(people.reviewer).get(reverse("portfolio:link", args=[project.pk])).text
    assert "Target in force</dt><dd><strong>92.86%" in page
    assert "From 1 January 2099</dt><dd>95.00%" in page
    assert "Approved, not yet in force" in page
