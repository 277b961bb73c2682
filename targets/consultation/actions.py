"""Publishing a minded-to position, and keeping the responses to it."""

from datetime import date, timedelta
from typing import Any

from django.core.exceptions import PermissionDenied
from django.utils import timezone

from accounts.access import can
from accounts.audit import action, record
from accounts.models import Role, User
from linktarget.engine.errors import InputError, Problem
from targets.actions import check_figure, require_approver
from targets.attachments import checked_name, store_file, unused_files
from targets.cases.actions import freeze_case
from targets.cases.lookup import case_on
from targets.models import WITH_REGULATOR, Decision, Position, Response, Review, Submission
from targets.reasons import check_reasons
from targets.seen import response_facts, submission_facts
from targets.telling import developers_of, reviewers_of, tell
from targets.terms import terms_for
from web.errors import ConflictError
from web.writes import require_seen

_LONGEST_CONSULTATION = timedelta(days=366)


def check_closing_date(closes_on: date) -> None:
    if not timedelta(0) <= closes_on - timezone.localdate() <= _LONGEST_CONSULTATION:
        raise InputError(Problem("Give a date from today to a year ahead.", ("closes_on",)))


@action
def publish_position(
    *,
    actor: User,
    submission: Submission,
    reasons: str,
    closes_on: date,
    target_pct: float | None = None,
    rests_on_case: bool = False,
    **terms: Any,
) -> Position:
    """Put a proposed target, its terms and its reasons on the register. A later one replaces it.

    With no `target_pct` it is the calculated one, or the case's. `terms` are those of `terms_for`.
    """
    require_approver(actor, submission)
    require_seen(lambda: submission_facts(submission, actor))
    if not Review.objects.filter(submission=submission, status__in=WITH_REGULATOR).exists():
        raise ConflictError("This submission is not waiting for a decision.")
    if not reasons.strip():
        raise InputError(Problem("Give the reasons for the position.", ("reasons",)))
    check_closing_date(closes_on)
    check_reasons(submission, {"reasons": reasons}, are_public=True)
    case = freeze_case(actor, case_on(submission)) if rests_on_case else None
    target_pct = (case or submission).target_pct if target_pct is None else float(target_pct)
    check_figure(submission, target_pct, reasons)
    proposed = terms_for(submission, **terms)
    position = Position(
        submission=submission,
        case=case,
        target_pct=target_pct,
        applies_from=proposed.applies_from,
        rule=proposed.rule.value,
        band_pct=proposed.band_pct,
        minimum_pct=proposed.minimum_pct,
        reasons=reasons,
        closes_on=closes_on,
        published_by=actor,
        published_at=timezone.now().replace(microsecond=0),
    )
    after = {"target_pct": target_pct, "closes_on": closes_on.isoformat(), "reasons": reasons}
    position.event = record(
        actor, "position.published", submission, submission.scope, after=after, seals=position
    )
    position.save()
    news = f"The regulator is minded to approve {submission} at {target_pct:.2f}%."
    people = developers_of(submission) + reviewers_of(submission)
    tell(people, actor, news, submission, position.event)
    return position


def can_keep_responses(user: User) -> bool:
    return can(user, Role.REVIEWER) or can(user, Role.APPROVER)


def require_response_keeper(user: User) -> None:
    if not can_keep_responses(user):
        raise PermissionDenied("Reviewers and approvers keep the responses.")


def _is_decided(position: Position) -> bool:
    return Decision.objects.filter(submission=position.submission_id).exists()


def _check_response(response: Response) -> None:
    if response.received_on > timezone.localdate():
        raise InputError(Problem("That day has not come. Check the date.", ("received_on",)))
    if not response.respondent.strip():
        raise InputError(Problem("Say who sent it.", ("respondent",)))
    if not response.text.strip():
        raise InputError(Problem("Give what they said, or a summary of it.", ("text",)))


def _contents(response: Response) -> dict[str, object]:
    names = ("respondent", "text", "is_confidential", "answer", "file_id")
    contents = {name: getattr(response, name) for name in names}
    return contents | {"response": response.pk, "received_on": response.received_on.isoformat()}


@action
def record_response(
    *, actor: User, position: Position, file: tuple[str, bytes] | None = None, **given: Any
) -> Response:
    """`given` are the columns of a `Response`, and `file` is a name with its content."""
    require_response_keeper(actor)
    if _is_decided(position):
        raise ConflictError("The decision has been made, so it can take no more responses.")
    response = Response(scope=position.submission.internal_scope, position=position, **given)
    if file:
        response.file_name, response.file_id = checked_name(*file), store_file(file[1])
    _check_response(response)
    response.save()
    record(actor, "response.recorded", position, response.scope, after=_contents(response))
    return response


@action
def change_response(
    *, actor: User, response: Response, file: tuple[str, bytes] | None = None, **changes: Any
) -> bool:
    """Correct or answer a response, or give it its file, and return whether anything changed.

    After the decision it can only be marked confidential, which takes it off every public page.
    """
    require_response_keeper(actor)
    response.refresh_from_db()
    require_seen(lambda: response_facts(response))
    before = _contents(response)
    for name, value in changes.items():
        setattr(response, name, value)
    if file:
        response.file_name, response.file_id = checked_name(*file), store_file(file[1])
    if (after := _contents(response)) == before:
        return False
    if _is_decided(response.position) and after != before | {"is_confidential": True}:
        raise ConflictError("The decision has been made. A response can only be made confidential.")
    _check_response(response)
    response.save()
    unused_files().filter(pk=before["file_id"]).delete()
    record(actor, "response.changed", response.position, response.scope, before=before, after=after)
    return True
