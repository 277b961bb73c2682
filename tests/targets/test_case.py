"""The regulator's own case. Figures are worked by hand from GHD (2016), Tables 8, 10 and 11."""

import hashlib

import pytest
from django.urls import reverse

import linktarget as lt
from linktarget.engine.errors import InputError
from linktarget.engine.rulings import Outcome
from projects.actions import save_design
from projects.storage import current_design
from targets.actions import approve, withdraw
from targets.cases.actions import Choice, rule_on_departures, share_case, start_case
from targets.cases.lookup import designs_of
from targets.models import Decision, SharedCase
from targets.standing import standing_of
from tests.forms import form_on
from tests.people import api_client_of, client_of
from tests.targets.filing import recommended, ruled, with_three_departures
from web.errors import ConflictError

# 12 hours less maintenance, and 30 days off each repair of 4.9 km at 0.0004275 faults a km-year.
MAINTENANCE_POINTS = 100 * 12 / 8760
TUNNEL_POINTS = 100 * 4.9 * (0.0001575 + 0.00027) * 30 / 365
# North Sea Link's 92.8568%, less 25 days on each repair of 4 km of onshore cable, less 12 hours.
FILED_PCT = 92.8568 - 100 * 4 * 0.00088 * 25 / 365 - MAINTENANCE_POINTS
CASE_PCT = FILED_PCT + MAINTENANCE_POINTS + TUNNEL_POINTS


@pytest.fixture
def submission(people):
    return recommended(people, with_three_departures(people))


def test_each_departure_has_its_outcome_and_its_step(people, submission):
    designs = designs_of(ruled(people, submission))
    assert [each["outcome"] for each in designs.rulings()] == ["other", "accepted", "standard"]
    steps = designs.bridge(cap=100)
    assert [each["effect_points"] for each in steps] == pytest.approx(
        [TUNNEL_POINTS, MAINTENANCE_POINTS]
    )
    assert steps[-1]["availability_pct"] == pytest.approx(CASE_PCT, abs=1e-4)
    # At its filed 92.70% the link is 0.15 points under the case's 92.85%.
    assert sum(each["cap_change"] for each in steps) == pytest.approx(100 * (92.70 / 92.85 - 1))


def test_accepting_again_gives_back_the_filed_design(people, submission):
    case = ruled(people, submission)
    choices = {key: Choice(Outcome.ACCEPTED) for key in designs_of(case).departures()}
    assert rule_on_departures(actor=people.reviewer, case=case, choices=choices)
    assert designs_of(case).case == submission.design()
    assert not rule_on_departures(actor=people.reviewer, case=case, choices=choices)


def test_every_departure_set_back_gives_the_standard_figure(people, submission):
    case = start_case(actor=people.reviewer, submission=submission)
    choices = {key: Choice(Outcome.STANDARD) for key in designs_of(case).departures()}
    rule_on_departures(actor=people.reviewer, case=case, choices=choices)
    # The tunnel becomes ordinary subsea cable: 0.00048 faults a km-year, and 65 days.
    tunnel_points = 100 * 4.9 * (0.0004275 * 120 - 0.00048 * 65) / 365
    assert case.project.head.availability_pct == pytest.approx(92.8568 + tunnel_points, abs=1e-4)


def test_an_impossible_value_names_its_departure(people, submission):
    case = start_case(actor=people.reviewer, submission=submission)
    for values in ({"mttr_days": 200}, {"colour": 1}, {"mttr_days": -1}):
        choices = {"equipment.tunnel-and-lake": Choice(Outcome.OTHER, "So.", values)}
        with pytest.raises(InputError) as refusal:
            rule_on_departures(actor=people.reviewer, case=case, choices=choices)
        assert refusal.value.problems[0].path == ("equipment.tunnel-and-lake",)
    assert case.project.revisions.count() == 1


def test_a_row_that_is_deleted_in_the_editor_needs_its_reason(people, submission):
    case = start_case(actor=people.reviewer, submission=submission)
    design = current_design(case.project)
    shorter = design.model_copy(update={"items": design.items[:4]})
    save_design(actor=people.reviewer, project=case.project, design=shorter, base_number=1)
    assert designs_of(case).rulings()[1]["outcome"] == "removed"
    with pytest.raises(InputError, match="Onshore cable"):
        share_case(actor=people.reviewer, case=case)


def test_a_draft_case_reaches_nobody_outside_the_regulator(people, submission):
    case = ruled(people, submission)
    for user in (people.developer, people.rival):
        client, api = client_of(user), api_client_of(user)
        for url in (case.get_absolute_url(), case.project.get_absolute_url()):
            assert client.get(url).status_code in (403, 404)
        pages = [submission.get_absolute_url(), "/audit.csv", "/search/?q=North", "/projects/"]
        answers = [f"/api/v1/submissions/{submission.pk}", "/api/v1/runs", "/api/v1/projects"]
        seen = [client.get(url).getvalue() for url in pages] + [
            api.get(url).content for url in answers
        ]
        for secret in (str(CASE_PCT)[:6], "Access is good", "regulator's case"):
            assert secret.encode() not in b"".join(seen)
        assert not user.notifications.filter(text__contains="case").exists()


def test_the_developer_takes_a_shared_case_once(people, submission):
    shared = share_case(actor=people.reviewer, case=ruled(people, submission))
    assert share_case(actor=people.reviewer, case=submission.case) == shared
    client = client_of(people.developer)
    page = client.get(shared.get_absolute_url())
    assert "Access is good." in page.text
    stale = form_on(client.get(shared.get_absolute_url()), "/take/")
    assert "Saved as revision 2" in form_on(page, "/take/").send(client, follow=True).text
    assert "revision was 1, and is now 2" in stale.send(client).text
    submission.project.refresh_from_db()
    assert submission.project.head.target_pct == round(CASE_PCT, 2)


def test_an_approval_on_the_case_is_recalculated_by_the_public(people, submission, tmp_path):
    ruled(people, submission)
    given = {"reasons": "Yes.", "rests_on_case": True, "is_published": True}
    decision = approve(actor=people.approver, submission=submission, **given)
    assert (decision.target_pct, decision.figure_reason) == (round(CASE_PCT, 2), "")
    public = client_of(None)
    for kind in ("yaml", "xlsx"):
        path = tmp_path / f"case.{kind}"
        path.write_bytes(public.get(f"/register/{decision.pk}/case.{kind}").content)
        assert lt.calc(path).target_pct == decision.target_pct
    record = client_of(people.viewer).get(reverse("targets:case-record", args=[decision.case_id]))
    entry = public.get("/api/v1/register").json()["items"][0]
    assert hashlib.sha256(record.content).hexdigest() == entry["case_hash"]
    verdict = public.get(f"/api/v1/register/{decision.pk}/verify").json()
    assert (verdict["is_as_filed"], verdict["engine_agrees"]) == (True, True)
    assert standing_of(submission.project).approval_of(decision.case.design()) is not None


def test_a_case_that_changes_after_the_check_page_is_not_approved(people, submission):
    case, client = ruled(people, submission), client_of(people.approver)
    asked = form_on(client.get(reverse("targets:approve", args=[submission.pk])))
    check = form_on(asked.send(client, reasons="Yes."))
    choices = {"maintenance": Choice(Outcome.ACCEPTED)}
    rule_on_departures(actor=people.reviewer, case=case, choices=choices)
    refusal = check.send(client, confirmed="").text
    assert "was 92.85% (revision 2), and is now 92.71% (revision 3)" in refusal
    assert "Yes." in refusal
    assert not Decision.objects.exists()
    assert not SharedCase.objects.exists()


def test_a_closed_submission_takes_no_ruling(people, submission):
    case = ruled(people, submission)
    withdraw(actor=people.developer, submission=submission)
    with pytest.raises(ConflictError, match="closed"):
        rule_on_departures(actor=people.reviewer, case=case, choices={}, cap=1)


def test_the_api_makes_the_case_and_holds_it_to_its_etag(people, submission):
    api, url = api_client_of(people.reviewer), f"/api/v1/submissions/{submission.pk}/case"
    started = api.post(url)
    assert started.json()["values"]["maintenance"] == {"hours.base": 60}

    def change(hours):
        ruling = {"outcome": "other", "reason": "So.", "values": {"hours.base": hours}}
        body, headers = {"rulings": {"maintenance": ruling}}, {"If-Match": started["ETag"]}
        return api.patch(url, body, content_type="application/json", headers=headers)

    assert change(54).json()["bridge"][0]["effect_points"] == pytest.approx(100 * 6 / 8760)
    assert change(50).status_code == 412
    design = api.get(url).json()["design"]
    design["items"][2]["length_km"] = 614
    body = {"design": design, "base_revision": 2}
    steps = api.put(f"{url}/design", body, content_type="application/json").json()["bridge"]
    assert steps[0]["effect_points"] == pytest.approx(100 * 100 * 0.00048 * 65 / 365)
