"""One answer to where a link stands, on every page and in every file."""

import io
from datetime import date

import openpyxl
import pytest
from django.urls import reverse

from linktarget.engine.errors import InputError
from linktarget.engine.vocabulary import CapRule
from projects.actions import create_project, save_design
from projects.storage import current_design
from targets.actions import add_comment, approve, recommend, withdraw
from targets.amendments import amend_terms
from targets.attachments import attach_file
from targets.conversation import threads_of
from targets.filing import submit
from targets.impact.telling import own_effects
from targets.standing import standing_of
from tests.designs import example
from tests.equipment.drafts import published_update
from tests.forms import form_on
from tests.people import api_client_of, client_of
from tests.targets.filing import approved, filed, recommended
from web.errors import ConflictError

NEXT = date(2090, 4, 1)


def saved(people, project, **changes):
    project.refresh_from_db()
    design = current_design(project).model_copy(update=changes)
    save_design(
        actor=people.developer, project=project, design=design, base_number=project.head_number
    )


def shortened(people, project):
    items = list(current_design(project).items)
    items[2] = items[2].model_copy(update={"length_km": 614})
    saved(people, project, items=tuple(items))


def test_a_target_from_next_year_leaves_today_s_in_force(people, project):
    first = approved(people, project)
    shortened(people, project)
    second = approved(people, project, applies_from=NEXT)
    client = client_of(people.reviewer)
    assert "Approved, in force" in client.get(f"{first.get_absolute_url()}report/").text
    book = client.get(f"{first.get_absolute_url()}download.xlsx").content
    cells = {
        c for row in openpyxl.load_workbook(io.BytesIO(book)).worksheets[0].values for c in row
    }
    assert {"Approved, in force", "Until 31 March 2090"} <= cells

    def listed(status):
        return [row for row, _ in client.get(f"/submissions/?status={status}").context["rows"]]

    assert (listed("approved"), listed("superseded")) == ([second, first], [])
    entries = client_of(None).get("/api/v1/register").json()["items"]
    assert [(each["status"], each["standing"]) for each in entries] == [
        ("in force", "not yet in force"),
        ("superseded", "in force"),
    ]
    then = standing_of(project, NEXT)
    assert (then.label_of(first).text, then.in_force.submission_id) == ("Superseded", second.pk)
    overview = client_of(people.viewer).get(reverse("targets:overview", args=[project.pk])).text
    assert overview.index("92.86%") < overview.index("Approved from 1 April 2090")


def test_the_register_shows_a_renamed_link_once_and_tells_namesakes_apart(people, project):
    approved(people, project)
    saved(people, project, name="NSL")
    approved(people, project)
    rival = create_project(actor=people.rival, name="NSL", design=example())
    given = {"revision_number": 1, "stage": "final-project-assessment"}
    theirs = submit(actor=people.rival, project=rival, **given)
    recommend(actor=people.reviewer, submission=theirs, text="Sound.")
    approve(actor=people.approver, submission=theirs, reasons="Yes.")
    saved(people, project, name="A private name")
    page = client_of(None).get("/register/")
    found = [(link.newest["organisation"], len(link.entries)) for link in page.context["links"]]
    assert found == [("Link company", 2), ("Rival company", 1)]
    assert "A private name" not in page.text
    (link,) = client_of(None).get("/register/?q=north").context["links"]
    assert (link.newest["name"], link.earlier_names) == ("NSL", ["North Sea Link"])


def test_a_withdrawn_filing_hides_no_change_from_the_review(people, project):
    approved(people, project)
    shortened(people, project)
    withdraw(actor=people.developer, submission=filed(people, project))
    third = filed(people, project)
    page = client_of(people.reviewer).get(third.get_absolute_url()).text
    assert "submission 1</a>, the approved design" in page
    assert "614 km" in page
    assert "The design is the same" not in page
    changes = api_client_of(people.reviewer).get(f"/api/v1/submissions/{third.pk}/changes").json()
    assert [each["after"] for each in changes["items"]] == ["614 km"]


def test_the_review_compares_with_the_approved_and_the_last_reviewed(people, project):
    first = approved(people, project)
    shortened(people, project)
    second = recommended(people, project)
    withdraw(actor=people.developer, submission=second)
    page = client_of(people.reviewer).get(filed(people, project).get_absolute_url())
    found = [(each.submission, len(each.comparison.changes)) for each in page.context["baselines"]]
    assert found == [(second, 0), (first, 1)]


def test_a_comment_stays_with_its_deleted_row(people, project):
    add_comment(actor=people.reviewer, submission=filed(people, project), text="Why?", item_index=4)
    *kept, last = current_design(project).items
    saved(people, project, items=tuple(kept))
    saved(people, project, items=(*kept, last.model_copy(update={"name": "Another route"})))
    (thread,) = threads_of(people.developer, project.head)
    assert (thread.item_index, thread.item_as_filed) == (None, "Onshore cable")


def test_two_files_of_one_name_are_told_apart(people, project):
    for content in (b"One", b"Two", b"Two", b"One"):
        attach_file(actor=people.developer, project=project, name="survey.txt", content=content)
    assert [each.name for each in project.attachments.all()] == ["survey.txt", "survey (2).txt"]


def test_an_approved_figure_leads_the_public_report_and_the_impact_table(people, project):
    given = {"target_pct": 98.5, "figure_reason": "Licence.", "is_published": True}
    decision = approved(people, project, **given).decision
    page = client_of(None).get(f"/register/{decision.pk}/").text
    assert page.index("98.50%") < page.index("92.86%")
    (effect,) = own_effects(people.developer, published_update(people))
    assert (effect["approved_pct"], round(effect["old_pct"], 2)) == (98.5, 92.86)


def test_a_filing_does_not_take_evidence_that_its_check_page_did_not_show(people, project):
    client, url = client_of(people.developer), reverse("targets:submit", args=[project.pk])
    check = form_on(client.post(url, {"stage": "final-project-assessment", "note": "My note"}))
    attach_file(actor=people.colleague, project=project, name="draft.txt", content=b"Draft")
    refusal = check.send(client).text
    assert "The evidence was none, and is now draft.txt" in refusal
    assert "My note" in refusal
    assert not project.submissions.exists()


def amended(people, submission, **terms):
    terms = {"applies_from": NEXT, "reasons": "To follow the Handbook."} | terms
    return amend_terms(actor=people.approver, decision=submission.decision, **terms)


def test_amended_terms_apply_from_their_day_and_keep_the_target(people, project):
    submission = approved(people, project, rule="difference", band_pct=3)
    reviewer = client_of(people.reviewer)
    assert "1 link is on the difference" in reviewer.get("/register/").text
    amended(people, submission, rule="ratio")
    link = standing_of(project)
    before, after = (link.approval_on(day) for day in (date(2090, 3, 31), NEXT))
    assert (before.rule, after.rule) == (CapRule.DIFFERENCE, CapRule.RATIO)
    assert (after.target_pct, after.band_pct) == (92.86, 3)
    page = client_of(None).get("/register/").text
    assert "From 1 April 2090: Ratio rule, band ±3%" in page
    assert "Handbook" not in page
    assert "on the difference" not in page
    assert "Handbook" in client_of(people.viewer).get(submission.get_absolute_url()).text
    amended(people, submission, rule="ratio", applies_from=date(2020, 1, 1))
    assert "on the difference" not in reviewer.get("/register/").text


def test_an_amendment_must_change_an_approval_that_stands(people, project):
    first = approved(people, project)
    with pytest.raises(InputError, match="already"):
        amended(people, first)
    approved(people, project, applies_from=NEXT)
    with pytest.raises(InputError, match="Until 31 March 2090"):
        amended(people, first, band_pct=1)
    approved(people, project, applies_from=date(2020, 1, 1))
    with pytest.raises(ConflictError, match="in force"):
        amended(people, first, band_pct=1, applies_from=date(2019, 1, 1))


def test_the_header_counts_what_waits_for_each_person(people, project):
    def counts():
        staff = (people.developer, people.reviewer, people.approver)
        pages = (client_of(user).get("/submissions/") for user in staff)
        return [
            (page.context["navigation"].waiting_count(), len(page.context["waiting"]))
            for page in pages
        ]

    submission = filed(people, project)
    assert counts() == [(0, 0), (1, 1), (0, 0)]
    recommend(actor=people.reviewer, submission=submission, text="Sound.")
    assert counts() == [(0, 0), (0, 0), (1, 1)]


def test_the_search_finds_only_what_the_visitor_may_see(people, project):
    def kinds(user, text="north sea"):
        return [kind for kind, _ in client_of(user).get("/search/", {"q": text}).context["found"]]

    assert "Your links" in kinds(people.viewer)
    approved(people, project)
    for outsider in (None, people.rival):
        assert set(kinds(outsider)) - {"In the manual"} == {"On the register"}
    assert "Submissions" in kinds(people.reviewer)
    assert kinds(None, "%_\0") == []
