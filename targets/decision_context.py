"""What a submission's page says of the regulator's case and of a consultation."""

from typing import Any

from accounts.models import User
from targets.consultation.actions import can_keep_responses
from targets.consultation.lookup import responses_to
from targets.models import Case, Submission
from targets.register import position_entry


def decision_context(submission: Submission, user: User) -> dict[str, Any]:
    """The working case and the responses are the regulator's alone."""
    position = submission.positions.first()
    context: dict[str, Any] = {
        "shared_case": submission.shared_cases.defer("record").first(),
        "position": position_entry(position) if position else None,
    }
    if user.organisation.is_regulator:
        cases = Case.objects.select_related("project__head")
        context["case"] = cases.filter(submission=submission).first()
        context["responses"] = list(responses_to(submission)) if position else []
        context["keeps_responses"] = can_keep_responses(user)
    return context
