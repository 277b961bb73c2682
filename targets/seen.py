"""What each page shows that bears on its writes. A form carries these, so none is private."""

from accounts.models import User
from projects.models import Project
from targets.models import Case, Comment, Response, Review, Submission
from targets.standing import standing_of
from targets.terms import describe_amended_terms, describe_span
from web.writes import Digest, Facts


def filing_facts(project: Project) -> Facts:
    files = ", ".join(f"{each} ({each.file_id[:8]})" for each in project.attachments.all())
    return {**project.facts, "The evidence": files or "none"}


def submission_facts(submission: Submission, user: User) -> Facts:
    """All that a step of the review rests on, as far as this person may see it."""
    link = standing_of(submission.project_id)
    facts: dict[str, object] = {"The submission's status": link.label_of(submission).text}
    if not user.organisation.is_regulator:
        return facts
    for approval in link.approvals:
        terms = f"{describe_span(link, approval)}. {describe_amended_terms(approval)}"
        label = f"The approval of submission {approval.filed.number}"
        facts[label] = f"{approval.target_pct:.2f}% ({terms})"
    if case := Case.objects.filter(submission=submission).first():
        facts |= case_facts(case)
    if position := submission.positions.first():
        facts["The minded-to position"] = f"{position.target_pct:.2f}% (number {position.pk})"
        responses = Response.objects.filter(position__submission=submission)
        facts["The responses"] = Digest.of(list(responses.values_list()))
    return facts


def case_facts(case: Case) -> Facts:
    head = case.project.head
    assert head is not None
    return {
        "The regulator's case": f"{head.target_pct:.2f}% (revision {head.number})",
        "The case's reasoning": Digest.of(
            [case.reasons, case.other_reasons, case.cap, case.currency]
        ),
    }


def assignee_facts(review: Review) -> Facts:
    return {"The assignee": review.assignee or "nobody"}


def thread_facts(comments: list[Comment]) -> Facts:
    last = comments[-1]
    words = last.text[:200] or last.get_kind_display()
    return {"The last word": f"“{words}” ({last.author}, number {len(comments)})"}


def response_facts(response: Response) -> Facts:
    return {
        "The response": "confidential" if response.is_confidential else "not confidential",
        "Its text": Digest.of([response.respondent, response.received_on, response.text]),
        "Its answer": Digest.of(response.answer),
    }
