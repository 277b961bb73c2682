"""A project at each point of its review."""

from django.utils.timezone import localdate

from linktarget.engine.design import Design
from linktarget.engine.rulings import Outcome
from projects.actions import create_project
from targets.actions import approve, recommend
from targets.cases.actions import Choice, rule_on_departures, start_case
from targets.cases.lookup import designs_of
from targets.consultation.actions import publish_position, record_response
from targets.filing import submit
from tests.designs import example

SECRET = "The landowner lets us dig only in August."


def filed(people, project, **answers):
    project.refresh_from_db()
    answers = {"stage": "final-project-assessment"} | answers
    return submit(
        actor=people.developer, project=project, revision_number=project.head_number, **answers
    )


def recommended(people, project, **answers):
    submission = filed(people, project, **answers)
    recommend(actor=people.reviewer, submission=submission, text="It is sound.")
    return submission


def approved(people, project, **decision):
    """The submission. Its `decision` has the target."""
    submission = recommended(people, project)
    approve(actor=people.approver, submission=submission, reasons="Agreed.", **decision)
    submission.refresh_from_db()
    return submission


def with_three_departures(people, name=""):
    """North Sea Link with its tunnel, a slow repair that is confidential, and long maintenance."""
    document = example().document()
    document["items"][4] |= {
        "repair_time": "high",
        "justification": SECRET,
        "confidential": True,
        "public_summary": "Repairs on land are slow.",
    }
    document["maintenance"] = {"hours": {"base": 60}, "justification": "The maker advises it."}
    return create_project(actor=people.developer, name=name, design=Design.read(document))


def ruled(people, submission):
    """The case: a tunnel repair of 90 days, the slow repair accepted, and standard maintenance."""
    case = start_case(actor=people.reviewer, submission=submission)
    choices = {
        "equipment.tunnel-and-lake": Choice(Outcome.OTHER, "Access is good.", {"mttr_days": 90}),
        "items.4": Choice(Outcome.ACCEPTED, "The landowner's terms are clear."),
        "maintenance": Choice(Outcome.STANDARD, "No evidence was given."),
    }
    known = designs_of(case).departures()
    choices = {key: choice for key, choice in choices.items() if key in known}
    rule_on_departures(actor=people.reviewer, case=case, choices=choices)
    case.refresh_from_db()
    return case


def proposed(people, submission, **answers):
    answers = {"reasons": "It follows the data.", "closes_on": localdate()} | answers
    return publish_position(actor=people.approver, submission=submission, **answers)


def responded(people, position, **given):
    given = {
        "respondent": "A consumers' body",
        "text": "It is too low.",
        "is_confidential": False,
    } | given
    return record_response(
        actor=people.reviewer, position=position, received_on=localdate(), **given
    )
