import csv
import io
import socket

import openpyxl
import pytest
from django.core.exceptions import PermissionDenied

from accounts.actions import change_user
from linktarget.engine.errors import InputError
from projects.actions import create_project, save_design
from targets import actions
from targets.models import Decision, Submission
from tests.designs import design_of, example
from tests.people import client_of
from tests.targets.filing import approved, filed, recommended
from web.errors import ConflictError


def register():
    content = client_of(None).get("/register.csv").content.decode("utf-8-sig")
    return list(csv.DictReader(io.StringIO(content)))


def test_a_departure_needs_its_justification(people):
    cable = {"name": "Route", "equipment": "hvdc-subsea-mind", "length_km": 9, "burial": "deep"}
    project = create_project(actor=people.developer, design=design_of(cable))
    with pytest.raises(InputError, match=r"Route: .* Add a justification"):
        filed(people, project)
    assert not Submission.objects.exists()


def test_whoever_recommended_cannot_approve(people, project):
    submission, roles = recommended(people, project), ["reviewer", "approver"]
    change_user(actor=people.administrator, user=people.reviewer, roles=roles, is_active=True)
    with pytest.raises(PermissionDenied, match="another approver"):
        actions.approve(actor=people.reviewer, submission=submission, reasons="Agreed.")


def test_approval_waits_for_a_recommendation(people, project):
    with pytest.raises(ConflictError, match="Waiting for review"):
        actions.approve(actor=people.approver, submission=filed(people, project), reasons="Yes.")


def test_withdrawal_is_open_until_a_decision(people, project):
    actions.withdraw(actor=people.developer, submission=recommended(people, project))
    with pytest.raises(ConflictError, match="Approved"):
        actions.withdraw(actor=people.developer, submission=approved(people, project))


def test_another_figure_needs_a_reason_and_both_are_kept(people, project):
    submission = recommended(people, project)
    given = {"actor": people.approver, "submission": submission, "reasons": "R.", "target_pct": 93}
    with pytest.raises(InputError, match=r"calculated 92\.86%"):
        actions.approve(**given)
    decision = actions.approve(**given, figure_reason="Rounded up.")
    assert (decision.target_pct, decision.submission.target_pct) == (93, 92.86)
    assert float(register()[0]["target_pct"]) == 93


def test_a_later_approval_supersedes_and_a_rejection_does_not(people, project):
    approved(people, project)
    save_design(actor=people.developer, project=project, design=example("nemo-like"), base_number=1)
    actions.reject(actor=people.approver, submission=filed(people, project), reasons="No.")
    assert [row["status"] for row in register()] == ["in force"]
    approved(people, project)
    assert [(row["target_pct"], row["status"]) for row in register()] == [
        ("97.59", "in force"),
        ("92.86", "superseded"),
    ]


def test_a_recommendation_and_a_note_stay_with_the_regulator(people, project):
    submission = recommended(people, project)
    given = {"actor": people.reviewer, "submission": submission}
    note = actions.add_comment(**given, text="A doubt", is_internal=True)
    actions.add_comment(**given, text="A second doubt", parent=note)
    for path in (submission.get_absolute_url(), "/audit/", "/audit.csv"):
        for words in ("second doubt", "It is sound"):
            assert words in client_of(people.approver).get(path).getvalue().decode()
            assert words not in client_of(people.developer).get(path).getvalue().decode()
    assert not people.developer.notifications.exists()


def test_lists_show_a_rival_nothing(people, project):
    filed(people, project)
    for path in ("/projects/", "/submissions/", "/projects/new/?start=", "/register/"):
        assert f"/{project.pk}/" not in client_of(people.rival).get(path).text
    assert "North Sea Link" in client_of(people.reviewer).get("/submissions/?q=sea").text
    assert "North Sea Link" not in client_of(people.reviewer).get("/submissions/?q=nemo").text


def test_a_name_stays_text(people, settings, mailoutbox, django_capture_on_commit_callbacks):
    settings.SENDS_EMAIL, name = True, '=cmd|"<b>x</b>"'
    project = create_project(actor=people.developer, design=design_of(name=name))
    with django_capture_on_commit_callbacks(execute=True):
        submission = approved(people, project, is_published=True)
    assert register()[0]["name"] == f"'{name}"
    assert name in mailoutbox[-1].subject
    assert mailoutbox[-1].message().get_content_type() == "text/plain"
    for path in ("/register/", "/submissions/", "/audit/", submission.get_absolute_url()):
        assert "<b>x" not in client_of(people.reviewer).get(path).text


def test_a_mail_failure_undoes_nothing(committing_db, people, project, settings, caplog):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        settings.EMAIL_HOST, settings.EMAIL_PORT = closed.getsockname()
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.SENDS_EMAIL = True
        approved(people, project)
    assert "could not be sent" in caplog.text
    assert Decision.objects.get().target_pct == 92.86
    assert "approved at 92.86%" in people.developer.notifications.first().text


def test_the_regulator_exports_several_in_one_workbook(people, project):
    other = create_project(actor=people.developer, design=example("nemo-like"))
    ids = [filed(people, each).pk for each in (project, other)]
    content = client_of(people.reviewer).get("/submissions.xlsx", {"id": ids}).content
    names = openpyxl.load_workbook(io.BytesIO(content)).sheetnames
    assert {project.name, other.name} <= set(names)
