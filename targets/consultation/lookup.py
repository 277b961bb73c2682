"""What each audience may read of a consultation, and how the decision differs from the position."""

from dataclasses import dataclass

from django.db.models import QuerySet
from django.db.models.functions import Length

from accounts.access import Visitor, get_visible
from targets.models import Decision, Position, Response, Submission
from targets.record import DecidedResponse, PublicResponse
from targets.terms import describe_start, describe_terms


@dataclass(frozen=True)
class Difference:
    label: str
    proposed: str
    decided: str


def get_response(visitor: Visitor, pk: int) -> Response:
    return get_visible(visitor, Response.objects.select_related("position__submission"), pk=pk)


def responses_to(submission: Submission) -> QuerySet[Response]:
    return Response.objects.filter(position__submission=submission)


def frozen_responses(submission: Submission) -> list[DecidedResponse]:
    return [
        DecidedResponse(
            id=each.pk,
            respondent=each.respondent,
            received_on=each.received_on.isoformat(),
            text=each.text,
            is_confidential=each.is_confidential,
            answer=each.answer,
            file_name=each.file_name,
            sha256=each.file_id,
            size_bytes=each.size_bytes,
        )
        for each in responses_to(submission).annotate(size_bytes=Length("file__content"))
    ]


def decided_responses(decision: Decision) -> list[DecidedResponse]:
    """Return the responses as they stood at the decision, with any later mark of confidence."""
    if not decision.responses:
        return []
    marked = responses_to(decision.submission).filter(is_confidential=True)
    ids = set(marked.values_list("pk", flat=True))
    frozen: list[DecidedResponse] = decision.responses
    return [
        {**each, "is_confidential": each["is_confidential"] or each["id"] in ids} for each in frozen
    ]


def public_responses(decision: Decision) -> list[PublicResponse]:
    return [
        PublicResponse(respondent=each["respondent"], text=each["text"], answer=each["answer"])
        for each in decided_responses(decision)
        if not each["is_confidential"]
    ]


def differences(position: Position, decision: Decision) -> list[Difference]:
    """Return each way in which the decision is not what was proposed."""
    proposed = f"{position.target_pct:.2f}%"
    if not decision.is_approval:
        return [Difference("Target", proposed, "Not approved")]
    terms = decision.incentive
    pairs = [
        Difference("Target", proposed, f"{terms.target_pct:.2f}%"),
        Difference(
            "Applies", describe_start(position.applies_from), describe_start(decision.applies_from)
        ),
        Difference(
            "Terms",
            describe_terms(position.rule, position.band_pct, position.minimum_pct),
            describe_terms(terms.rule, terms.band_pct, terms.minimum_pct),
        ),
    ]
    return [each for each in pairs if each.proposed != each.decided]
