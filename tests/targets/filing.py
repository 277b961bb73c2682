"""A project at each point of its review."""

from targets.actions import approve, recommend
from targets.filing import submit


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
