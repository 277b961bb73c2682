"""Everything that happens to a submission after it is filed."""

from collections.abc import Collection
from datetime import UTC, date
from typing import Any, TypedDict

from django.core.exceptions import PermissionDenied
from django.utils import timezone

from accounts.access import can, can_see, grant, has_role, new_scope, require, require_regulator
from accounts.audit import action, record
from accounts.models import Audience, AuditEvent, Role, User
from accounts.notifications import notify, people_with
from linktarget.engine.errors import InputError, Problem
from linktarget.engine.formulae import round_target_pct
from targets.cases.actions import freeze_case
from targets.cases.lookup import case_on
from targets.consultation.lookup import frozen_responses
from targets.conversation import comment_url, latest_submission, state_of
from targets.models import (
    UNDECIDED,
    WITH_REGULATOR,
    Comment,
    Decision,
    Review,
    ReviewStatus,
    Submission,
)
from targets.reasons import check_decision_texts, check_reasons
from targets.seen import assignee_facts, submission_facts, thread_facts
from targets.telling import developers_of, reviewers_of, tell
from targets.terms import terms_for
from web.errors import ConflictError
from web.writes import require_seen


def _review(submission: Submission) -> Review:
    return Review.objects.select_related("assignee").get(submission=submission)


def _require_as_seen(actor: User, submission: Submission) -> None:
    require_seen(lambda: submission_facts(submission, actor))


def _move(
    submission: Submission, allowed: Collection[ReviewStatus], status: ReviewStatus, **changes: Any
) -> dict[str, str]:
    """Returns the state before. Of two requests for one move, the second is refused."""
    before = _review(submission)
    rows = Review.objects.filter(submission=submission, status__in=allowed)
    if not rows.update(status=status, **changes):
        raise ConflictError(
            f"This cannot be done while the submission's status is '{before}'. "
            "Reload it to see what has happened."
        )
    return {"status": before.status}


def _note_move(
    actor: User,
    submission: Submission,
    before: dict[str, str],
    kind: Comment.Kind,
    text: str,
    **more: str,
) -> AuditEvent:
    """A recommendation is advice within the regulator, so its words stay there."""
    is_internal = kind is Comment.Kind.RECOMMENDED
    scope = submission.internal_scope if is_internal else submission.scope
    comment = Comment.objects.create(
        scope=scope, submission=submission, kind=kind, text=text, author=actor
    )
    name, after = f"submission.{kind}", {"status": kind.value, **more}
    if is_internal:
        record(actor, name, submission, submission.scope, before=before, after=after)
        return record(actor, "note.added", submission, scope, after={"text": text}, seals=comment)
    after |= {"text": text, "record_hash": submission.record_hash}
    return record(actor, name, submission, scope, before=before, after=after, seals=comment)


@action
def withdraw(*, actor: User, submission: Submission, text: str = "") -> None:
    require(actor, Role.DEVELOPER, submission)
    _require_as_seen(actor, submission)
    before = _move(submission, UNDECIDED, ReviewStatus.WITHDRAWN)
    event = _note_move(actor, submission, before, Comment.Kind.WITHDRAWN, text)
    people = reviewers_of(submission)
    if before["status"] == ReviewStatus.RECOMMENDED or submission.positions.exists():
        people += people_with(Role.APPROVER)
    tell(people, actor, f"{submission} has been withdrawn.", submission, event)


@action
def assign(*, actor: User, submission: Submission, assignee: User | None) -> None:
    require(actor, Role.REVIEWER, submission)
    if assignee is not None and not has_role(assignee, Role.REVIEWER):
        raise InputError(Problem("Choose one of the reviewers.", ("assignee",)))
    review = _review(submission)
    require_seen(lambda: assignee_facts(review))
    if review.assignee == assignee:
        return
    if not Review.objects.filter(pk=review.pk, status__in=UNDECIDED).update(assignee=assignee):
        raise ConflictError("This submission is closed, so it needs no reviewer.")
    before, after = ({"assignee": user and user.email} for user in (review.assignee, assignee))
    scope = submission.internal_scope
    record(actor, "submission.assigned", submission, scope, before=before, after=after)
    tell([assignee] if assignee else [], actor, f"{submission} is assigned to you.", submission)


def require_staff(actor: User, submission: Submission) -> None:
    if not can(actor, Role.APPROVER, submission):
        require(actor, Role.REVIEWER, submission)


@action
def request_changes(*, actor: User, submission: Submission, text: str) -> None:
    """A reviewer who asks takes the submission on, if nobody has it. An approver does not."""
    require_staff(actor, submission)
    _require_as_seen(actor, submission)
    if not text.strip():
        raise InputError(Problem("Say what changes are needed.", ("text",)))
    role = Role.REVIEWER if has_role(actor, Role.REVIEWER) else Role.APPROVER
    assignee = _review(submission).assignee or (actor if role is Role.REVIEWER else None)
    before = _move(submission, WITH_REGULATOR, ReviewStatus.CHANGES_REQUESTED, assignee=assignee)
    kind = Comment.Kind.CHANGES_REQUESTED
    event = _note_move(actor, submission, before, kind, text, role=role.value)
    people = developers_of(submission) + (reviewers_of(submission) if role is Role.APPROVER else [])
    tell(people, actor, f"The regulator asks for changes to {submission}.", submission, event)


@action
def recommend(*, actor: User, submission: Submission, text: str) -> None:
    require(actor, Role.REVIEWER, submission)
    _require_as_seen(actor, submission)
    if not text.strip():
        raise InputError(Problem("Give your advice to the approver.", ("text",)))
    changes = {"recommended_by": actor, "assignee": _review(submission).assignee or actor}
    before = _move(submission, [ReviewStatus.SUBMITTED], ReviewStatus.RECOMMENDED, **changes)
    _note_move(actor, submission, before, Comment.Kind.RECOMMENDED, text)
    tell(people_with(Role.APPROVER), actor, f"{submission} is ready for a decision.", submission)


def require_approver(actor: User, submission: Submission) -> None:
    require(actor, Role.APPROVER, submission)
    if actor.pk in (submission.submitted_by_id, _review(submission).recommended_by_id):
        raise PermissionDenied("You filed or recommended this, so another approver must decide.")


class DecisionFacts(TypedDict):
    status: str
    record_hash: str
    calculated_pct: float
    target_pct: float | None
    figure_reason: str
    reasons: str
    is_published: bool
    decided_by: int
    decided_at: str
    applies_from: str | None
    rule: str | None
    band_pct: float | None
    minimum_pct: float | None
    case_hash: str | None
    # None where they are not, as in the events of version 1.1 and before.
    are_reasons_published: bool | None


def decision_facts(decision: Decision) -> DecisionFacts:
    """What the audit trail holds of a decision, and so what it is verified against."""
    return {
        "status": (ReviewStatus.APPROVED if decision.is_approval else ReviewStatus.REJECTED).value,
        "record_hash": decision.submission.record_hash,
        "calculated_pct": decision.submission.target_pct,
        "target_pct": decision.target_pct,
        "figure_reason": decision.figure_reason,
        "reasons": decision.reasons,
        "is_published": decision.is_published,
        "decided_by": decision.decided_by_id,
        "decided_at": decision.decided_at.astimezone(UTC).isoformat(),
        "applies_from": decision.applies_from.isoformat() if decision.applies_from else None,
        "rule": decision.rule or None,
        "band_pct": decision.band_pct,
        "minimum_pct": decision.minimum_pct,
        "case_hash": decision.case.record_hash if decision.case else None,
        "are_reasons_published": decision.are_reasons_published or None,
    }


def check_figure(
    submission: Submission, target_pct: float, figure_reason: str, case_pct: float | None = None
) -> None:
    """`case_pct` is the target of the regulator's case, where the approval rests on that."""
    if not 0 < target_pct <= 100 or round_target_pct(target_pct) != target_pct:
        message = "Give a percentage above 0 and up to 100, with two decimals at most."
        raise InputError(Problem(message, ("target_pct",)))
    calculated_pct = submission.target_pct if case_pct is None else case_pct
    if target_pct != calculated_pct and not figure_reason:
        message = f"Say why the target is not the calculated {calculated_pct:.2f}%."
        raise InputError(Problem(message, ("figure_reason",)))


@action
def approve(
    *,
    actor: User,
    submission: Submission,
    reasons: str,
    target_pct: float | None = None,
    figure_reason: str = "",
    is_published: bool = False,
    applies_from: date | None = None,
    rule: str | None = None,
    band_pct: float | None = None,
    minimum_pct: float | None = None,
    rests_on_case: bool = False,
    are_reasons_published: bool = False,
) -> Decision:
    """With no `target_pct`, the calculated one is approved. `terms_for` has the other defaults.

    With `rests_on_case`, that is the target of the regulator's case, which is frozen and shared.
    """
    require_approver(actor, submission)
    _require_as_seen(actor, submission)
    working = case_on(submission) if rests_on_case else None
    words = {"reasons": reasons, "figure_reason": figure_reason}
    check_decision_texts(submission, words, working, are_public=are_reasons_published)
    case = freeze_case(actor, working) if working else None
    calculated_pct = (case or submission).target_pct
    target_pct = calculated_pct if target_pct is None else float(target_pct)
    check_figure(submission, target_pct, figure_reason, calculated_pct)
    terms = terms_for(submission, applies_from, rule, band_pct, minimum_pct)
    in_force = Review.objects.filter(project=submission.project_id, status=ReviewStatus.APPROVED)
    for earlier in in_force.exclude(submission=submission):
        old = earlier.submission
        before = _move(old, [ReviewStatus.APPROVED], ReviewStatus.SUPERSEDED)
        after = {"status": ReviewStatus.SUPERSEDED.value, "by": submission.record_hash}
        record(actor, "submission.superseded", old, old.scope, before=before, after=after)
    before = _move(submission, [ReviewStatus.RECOMMENDED], ReviewStatus.APPROVED)
    decision = Decision(
        target_pct=target_pct,
        reasons=reasons,
        figure_reason=figure_reason if target_pct != calculated_pct else "",
        case=case,
        are_reasons_published=are_reasons_published,
        is_published=is_published,
        applies_from=terms.applies_from,
        rule=terms.rule.value,
        band_pct=terms.band_pct,
        minimum_pct=terms.minimum_pct,
    )
    return _decide(actor, submission, before, decision, f"approved at {target_pct:.2f}%")


@action
def reject(*, actor: User, submission: Submission, reasons: str) -> Decision:
    require_approver(actor, submission)
    _require_as_seen(actor, submission)
    check_reasons(submission, {"reasons": reasons}, are_public=False)
    before = _move(submission, WITH_REGULATOR, ReviewStatus.REJECTED)
    decision = Decision(reasons=reasons, is_published=False)
    return _decide(actor, submission, before, decision, "rejected")


def _decide(
    actor: User, submission: Submission, before: dict[str, str], decision: Decision, outcome: str
) -> Decision:
    if not decision.reasons.strip():
        raise InputError(Problem("Give the reasons for the decision.", ("reasons",)))
    decision.submission, decision.decided_by = submission, actor
    decision.decided_at = timezone.now().replace(microsecond=0)
    decision.responses = frozen_responses(submission) or None
    decision.scope = new_scope(submission.organisation, Audience.REGULATOR)
    if decision.is_published:
        grant(decision.scope, Audience.PUBLIC)
    after = decision_facts(decision)
    name = f"submission.{after['status']}"
    decision.event = record(
        actor, name, submission, submission.scope, before=before, after=after, seals=decision
    )
    decision.save()
    people = developers_of(submission) + reviewers_of(submission)
    tell(people, actor, f"{submission} has been {outcome}.", submission, decision.event)
    return decision


def can_comment(user: User, submission: Submission) -> bool:
    return any(can(user, r, submission) for r in (Role.DEVELOPER, Role.REVIEWER, Role.APPROVER))


def require_commenter(user: User, submission: Submission) -> None:
    if not can_comment(user, submission):
        raise PermissionDenied("Link developers, reviewers and approvers can comment.")


@action
def add_comment(
    *,
    actor: User,
    submission: Submission,
    text: str,
    item_index: int | None = None,
    parent: Comment | None = None,
    is_internal: bool = False,
) -> Comment:
    """A reply is about the same item as its parent, and is seen by the same people.

    The parent may be on an earlier submission of the project. The reply is then kept with it.
    """
    require_commenter(actor, submission)
    if not text.strip():
        raise InputError(Problem("Write the comment.", ("text",)))
    if parent is not None:
        if parent.submission.project_id != submission.project_id or not can_see(actor, parent):
            raise PermissionDenied
        return _reply(actor, parent.parent or parent, Comment.Kind.COMMENT, text)
    if item_index is not None and not 0 <= item_index < len(submission.record["design"]["items"]):
        raise InputError(Problem("The design has no such item. Count from 0.", ("item_index",)))
    if is_internal:
        require_regulator(actor)
    scope = submission.internal_scope if is_internal else submission.scope
    return _post(
        Comment(scope=scope, submission=submission, item_index=item_index, text=text, author=actor)
    )


@action
def mark_thread(*, actor: User, comment: Comment, is_answered: bool, text: str = "") -> Comment:
    """Marks the comment's thread answered, or opens it again, by adding a reply that says so."""
    first = comment.parent or comment
    require_commenter(actor, first.submission)
    if not can_see(actor, first):
        raise PermissionDenied
    comments = [first, *first.replies.all()]
    require_seen(lambda: thread_facts(comments))
    state = state_of(comments, first.submission)
    if state is None:
        raise ConflictError("This asks nothing of the other side, so it is not open or answered.")
    if (state == "answered") == is_answered and not text.strip():
        raise ConflictError(f"This comment is already {state}.")
    kind = Comment.Kind.ANSWERED if is_answered else Comment.Kind.REOPENED
    return _reply(actor, first, kind, text)


def _reply(actor: User, first: Comment, kind: Comment.Kind, text: str) -> Comment:
    require_seen(lambda: thread_facts([first, *first.replies.all()]))
    about = {"scope": first.scope, "submission": first.submission, "item_index": first.item_index}
    return _post(Comment(**about, parent=first, kind=kind, text=text, author=actor))


def _post(comment: Comment) -> Comment:
    comment.save()
    actor, submission, parent = comment.author, comment.submission, comment.parent
    is_internal = comment.scope_id != submission.scope_id
    noun = "note" if is_internal else "comment"
    name, deed = {
        Comment.Kind.ANSWERED.value: ("comment.answered", "marked a comment answered on"),
        Comment.Kind.REOPENED.value: ("comment.reopened", "reopened a comment on"),
    }.get(comment.kind, (f"{noun}.added", f"added a {noun} to"))
    after = {"text": comment.text, "item_index": comment.item_index, "reply_to": comment.parent_id}
    record(actor, name, submission, comment.scope, after=after, seals=comment)
    latest = latest_submission(submission.project_id)
    people = reviewers_of(latest) + ([] if is_internal else developers_of(submission))
    if parent is not None and parent.author.may_sign_in:
        people.append(parent.author)
    for person in dict.fromkeys(people):  # Each side sees other threads, and so other pages.
        url = comment_url(comment, person)
        notify([person], f"{actor} has {deed} {submission}.", url, but_not=actor)
    return comment
