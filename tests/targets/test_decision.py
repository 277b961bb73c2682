"""A minded-to position, its responses, the decision's document, and who may read what."""

import csv
import io
from datetime import timedelta

import docx
import pytest
from django.urls import reverse
from django.utils.timezone import localdate

from linktarget.engine.errors import InputError
from targets.actions import approve, reject, request_changes, withdraw
from targets.consultation.actions import change_response
from targets.models import Position, StoredFile
from targets.verification import verdict_on
from tests.people import api_client_of, client_of
from tests.targets.filing import (
    SECRET,
    filed,
    proposed,
    recommended,
    responded,
    ruled,
    with_three_departures,
)
from web.errors import ConflictError

WHISPER = "Our own cable took nine months to mend."


@pytest.fixture
def submission(people):
    """Recommended, with a case, a position at 93%, and an open and a confidential response."""
    submission = recommended(people, with_three_departures(people))
    ruled(people, submission)
    position = proposed(people, submission, target_pct=93)
    responded(people, position, answer="We have weighed that.")
    secret = {"respondent": "Another link", "text": WHISPER, "is_confidential": True}
    responded(people, position, **secret, file=("letter.txt", b"Private"))
    return submission


def decided(people, submission, **answers):
    answers = {"reasons": "The <case> is sound.", "rests_on_case": True} | answers
    return approve(actor=people.approver, submission=submission, **answers)


def words(response):
    content = response.getvalue()
    if "wordprocessingml" not in response["Content-Type"]:
        return content.decode()
    document = docx.Document(io.BytesIO(content))
    cells = [cell for table in document.tables for row in table.rows for cell in row.cells]
    return "\n".join(part.text for part in [*document.paragraphs, *cells])


def all_that_is_public(decision):
    client, pk = client_of(None), decision.pk
    urls = ["/register/", "/register.csv", "/api/v1/register", "/api/v1/register-positions"]
    ends = ("", "decision.docx", "case/", "case.yaml", "download.yaml", "verify/")
    urls += [f"/register/{pk}/{end}" for end in ends] + ["/search/?q=North"]
    return "\n".join(words(client.get(url)) for url in urls)


def test_a_position_is_on_the_register_before_any_approval(submission):
    page = client_of(None).get("/register/").text
    for expected in ("Link company", "93.00%", "Open for responses", "It follows the data."):
        assert expected in page
    assert "too low" not in page


@pytest.mark.parametrize("days", [-1, 400])
def test_a_closing_date_is_soon(people, project, days):
    with pytest.raises(InputError, match="from today"):
        proposed(people, filed(people, project), closes_on=localdate() + timedelta(days))


def test_the_regulator_s_document_has_the_whole_record(people, submission):
    decision = decided(people, submission)
    url = reverse("targets:decision-document", args=[submission.pk])
    response = client_of(people.reviewer).get(url)
    text = words(response)
    for expected in (
        *("approved at 92.85%", "The <case> is sound.", "GHD for Ofgem (2016)", "1400 MW"),
        *("Worst case cable MTTR", "Set back to the standard", "Access is good.", SECRET),
        *("+0.1370", "93.00%", WHISPER, "We have weighed that.", "Ratio rule"),
        *(submission.record_hash, decision.case.record_hash),
    ):
        assert expected in text
    document = docx.Document(io.BytesIO(response.content))
    assert {each.style.name for each in document.paragraphs} == {
        *("Title", "Subtitle", "Heading 1", "Heading 2", "Body Text", "Caption", "Quote")
    }
    assert not any(run.font.size or run.bold for each in document.paragraphs for run in each.runs)


def test_the_developer_never_reads_a_confidential_response(people, submission):
    decided(people, submission, are_reasons_published=True)
    client, api = client_of(people.developer), api_client_of(people.developer)
    base = submission.get_absolute_url()
    text = "\n".join(words(client.get(url)) for url in (base, f"{base}decision.docx", "/audit.csv"))
    text += api.get(f"/api/v1/submissions/{submission.pk}").text
    assert SECRET in text
    assert "It is too low." in text
    assert WHISPER not in text
    assert "Another link" not in text


@pytest.mark.parametrize("is_published", [False, True])
@pytest.mark.parametrize("are_reasons_published", [False, True])
def test_the_public_reads_only_what_was_published(
    people, submission, is_published, are_reasons_published
):
    flags = {"is_published": is_published, "are_reasons_published": are_reasons_published}
    text = all_that_is_public(decided(people, submission, **flags))
    for private in (SECRET, WHISPER, "Another link", "terms are clear", "It is sound."):
        assert private not in text
    for reason in ("The <case> is sound.", "It is too low.", "We have weighed that."):
        assert (reason in text) == are_reasons_published
    for of_design in ("Repairs on land are slow.", "The maker advises it.", "92.70"):
        assert (of_design in text) == is_published
    assert ("Access is good." in text) == (is_published and are_reasons_published)
    assert "What the decision changed" in text


def test_reasons_that_quote_a_secret_are_refused(people, submission):
    with pytest.raises(InputError, match="response from Another link"):
        decided(people, submission, reasons=f"We heard: {WHISPER.upper()}")
    with pytest.raises(InputError, match="justification of Onshore cable"):
        decided(people, submission, reasons=SECRET, are_reasons_published=True)
    with pytest.raises(InputError, match="confidential"):
        proposed(people, submission, reasons=SECRET)
    assert decided(people, submission, reasons=SECRET).reasons == SECRET


def test_after_the_decision_a_response_can_only_be_hidden(people, submission):
    decision = decided(people, submission, are_reasons_published=True)
    response = Position.objects.get().responses.first()
    with pytest.raises(ConflictError):
        change_response(actor=people.reviewer, response=response, answer="Second thoughts.")
    change_response(actor=people.reviewer, response=response, is_confidential=True)
    assert "It is too low." not in all_that_is_public(decision)
    assert verdict_on(submission, is_party=True).faults == []


def test_verify_covers_the_file_of_a_decided_response(people, submission):
    decided(people, submission)
    StoredFile.objects.update(content=b"Forged!")
    faults = verdict_on(submission, is_party=True).faults
    assert faults == ["The file of response 2 is missing or has been changed."]


def test_a_rejection_or_a_withdrawal_closes_the_position(people, submission, project):
    reject(actor=people.approver, submission=submission, reasons="Private reasons.")
    other = filed(people, project)
    proposed(people, other)
    withdraw(actor=people.developer, submission=other)
    page = client_of(None).get("/register/").text
    assert "Not approved" in page
    assert "Withdrawn by the developer" in page
    assert "Private reasons." not in page


def test_an_approver_asks_for_changes_and_is_not_made_the_assignee(people, project):
    submission = filed(people, project)
    request_changes(actor=people.approver, submission=submission, text="Show the survey.")
    submission.review.refresh_from_db()
    assert (submission.review.status, submission.review.assignee) == ("changes-requested", None)
    assert verdict_on(submission, is_party=True).faults == []


def test_an_approver_is_told_when_what_waits_for_them_is_withdrawn(people, project):
    approver = people.approver
    withdraw(actor=people.developer, submission=filed(people, project))
    assert not approver.notifications.exists()
    withdraw(actor=people.developer, submission=recommended(people, project))
    assert "submission 2 has been withdrawn" in approver.notifications.first().text


def test_the_csv_file_has_published_reasons_as_text(people, submission):
    decided(people, submission, reasons="=1+1", are_reasons_published=True)
    content = client_of(None).get("/register.csv").content.decode("utf-8-sig")
    (row,) = csv.DictReader(io.StringIO(content))
    assert (row["reasons"], row["organisation"]) == ("'=1+1", "Link company")
