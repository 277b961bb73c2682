"""How submissions, their reviews, decisions and comments are held against the audit trail."""

from collections.abc import Hashable, Iterator, Mapping
from datetime import UTC, date

from django.db.models import QuerySet
from django.db.models.functions import Coalesce, Length

from accounts.audit import read_events
from accounts.models import Audience, AuditEvent, Role, User
from accounts.verification import Check, Fault, access_faults, register
from linktarget.formats.canonical import record_hash
from runs.models import Run
from targets.actions import decision_facts
from targets.attachments import unused_files
from targets.filing import study_hash
from targets.models import (
    Amendment,
    Comment,
    Decision,
    Position,
    Review,
    ReviewStatus,
    SharedCase,
    Stage,
    StoredFile,
    Submission,
)
from targets.terms import describe_start, describe_terms


@register
class Submissions(Check[Submission]):
    model = Submission
    covers = (Review, StoredFile, Submission.files.through)
    noun, plural = "submission", "submissions"
    actions = ("submission.filed",)
    author, time = "submitted_by", "submitted_at"
    receipts = {"submission.filed": "Filing"}

    def facts(self, row: Submission) -> Mapping[str, object]:
        return {"record_hash": row.record_hash}

    def faults(self, row: Submission, event: AuditEvent) -> Iterator[str]:
        content = row.record
        if record_hash(content) != row.record_hash:
            yield "The record does not match its hash."
            return
        listed = row.name, row.stage, row.target_pct, row.submitted_at.astimezone(UTC).isoformat()
        filed = content["design"]["name"], content["stage"], content["assessment"]["target_pct"]
        if listed != (*filed, content["submitted_at"]):
            yield "The name, stage, target or date on show is not the one in the record."
        source = row.number, row.revision.number, row.revision.name, row.revision.project_id
        if source != (content["number"], content["revision"], filed[0], row.project_id):
            yield "Its number, project or revision is not the one that was filed."
        if row.project.organisation_id != row.organisation_id:
            yield "Its project belongs to another organisation."
        yield from access_faults(row.scope, row.organisation_id, Audience.REGULATOR)
        yield from access_faults(row.internal_scope, None, Audience.REGULATOR)
        yield from self._evidence_faults(row)
        yield from _review_faults(row)

    def _evidence_faults(self, row: Submission) -> Iterator[str]:
        attachments = row.record["attachments"]
        for number, listed in enumerate(attachments, 1):
            stored = StoredFile.objects.filter(pk=listed["sha256"])
            if not self.effort.file_is_whole(
                stored, "content", listed["sha256"], listed["size_bytes"]
            ):
                yield f"Attachment {number} is missing or has been changed."
        kept = Submission.files.through.objects.filter(submission=row)
        if set(kept.values_list("storedfile", flat=True)) != {
            each["sha256"] for each in attachments
        }:
            yield "The files that are kept for it are not those in the record."
        for number, listed in enumerate(row.record["studies"], 1):
            runs = Run.objects.filter(pk=listed["run"], label=listed["label"], scope=row.scope_id)
            if not self._study_is_whole(runs, listed["sha256"]):
                yield f"Study {number} is missing or has been changed."

    def _study_is_whole(self, runs: QuerySet[Run], sha256: str) -> bool:
        sizes = runs.values_list(Length("input") + Coalesce(Length("result"), 0), flat=True)
        pk = runs.values_list("pk", flat=True).first()
        return pk is not None and self.effort.holds(
            f"study:{pk}", sizes.get, lambda: study_hash(runs.get()) == sha256
        )

    def table_faults(self) -> Iterator[Fault]:
        for sha256 in unused_files().values_list("pk", flat=True):
            yield Fault(f"Stored file {sha256}", "No project or submission has attached it.")

    def receipt_lines(self, event: AuditEvent) -> Iterator[tuple[str, str]]:
        yield "Stage", Stage(event.after["stage"]).label
        yield "Calculated target", f"{event.after['target_pct']:.2f}%"


def _review_faults(submission: Submission) -> Iterator[str]:
    """A review changes, so its state is held against a replay of its events."""
    reviews = Review.objects.filter(submission__project=submission.project_id)
    review = reviews.filter(submission=submission).first()
    if review is None:
        yield "Its review has been deleted."
        return
    refiled = reviews.filter(submission__number=submission.number - 1, status=ReviewStatus.REFILED)
    status, recommender = ReviewStatus.SUBMITTED.value, None
    assignee = refiled.values_list("assignee__email", flat=True).first()
    scopes = submission.scope_id, submission.internal_scope_id
    steps = [f"submission.{step}" for step in ("assigned", *ReviewStatus.values)]
    for event in read_events(AuditEvent.objects.filter(scope__in=scopes, action__in=steps)):
        if event.action == "submission.assigned":
            assignee = event.after["assignee"]
            continue
        status = event.after["status"]
        if status == ReviewStatus.RECOMMENDED:
            recommender = event.actor_email
        if status in (ReviewStatus.RECOMMENDED, ReviewStatus.CHANGES_REQUESTED):
            is_by_reviewer = event.after.get("role", Role.REVIEWER) == Role.REVIEWER
            assignee = assignee or (event.actor_email if is_by_reviewer else None)
    is_followed = reviews.filter(submission__number__gt=submission.number).exists()
    if status == ReviewStatus.CHANGES_REQUESTED and is_followed:
        status = ReviewStatus.REFILED  # The later filing is the event.
    if (review.status, review.project_id) != (status, submission.project_id):
        yield "The state of its review is not the one that the audit trail recorded."
    if not (_is(review.recommended_by, recommender) and _is(review.assignee, assignee)):
        yield "Its reviewer is not the one that the audit trail recorded."


def _is(user: User | None, email: str | None) -> bool:
    return user.has_had(email) if user else email is None


@register
class Decisions(Check[Decision]):
    model = Decision
    noun, plural = "decision", "decisions"
    actions = ("submission.approved", "submission.rejected")
    scope_path = "submission__scope"
    receipts = {
        "submission.approved": "Approval",
        "submission.rejected": "Rejection",
    }

    def facts(self, row: Decision) -> Mapping[str, object]:
        return decision_facts(row)

    def faults(self, row: Decision, event: AuditEvent) -> Iterator[str]:
        audiences = [Audience.REGULATOR, *([Audience.PUBLIC] if row.is_published else [])]
        yield from access_faults(row.scope, row.submission.organisation_id, *audiences)
        for number, listed in enumerate(row.responses or [], 1):
            stored = StoredFile.objects.filter(pk=listed["sha256"])
            if listed["sha256"] and not self.effort.file_is_whole(
                stored, "content", listed["sha256"], listed["size_bytes"]
            ):
                yield f"The file of response {number} is missing or has been changed."

    def receipt_lines(self, event: AuditEvent) -> Iterator[tuple[str, str]]:
        facts = event.after
        if facts["target_pct"] is not None:
            start = facts.get("applies_from")
            yield "Approved target", f"{facts['target_pct']:.2f}%"
            yield "Applies", describe_start(date.fromisoformat(start) if start else None)
        if facts.get("rule"):
            yield "Terms", describe_terms(facts["rule"], facts["band_pct"], facts["minimum_pct"])
        if facts.get("case_hash"):
            yield "Hash of the regulator's case", facts["case_hash"]
        if facts["figure_reason"]:
            yield "Why not the calculated target", facts["figure_reason"]
        yield "Reasons", facts["reasons"]


@register
class SharedCases(Check[SharedCase]):
    model = SharedCase
    noun, plural = "regulator's case", "regulator's cases"
    actions = ("case.shared",)
    author, time = "shared_by", "shared_at"
    receipts = {"case.shared": "The regulator's case"}

    def facts(self, row: SharedCase) -> Mapping[str, object]:
        return {"case_hash": row.record_hash, "target_pct": row.target_pct}

    def faults(self, row: SharedCase, event: AuditEvent) -> Iterator[str]:
        if record_hash(row.record) != row.record_hash:
            yield "The regulator's case does not match its hash."

    def receipt_lines(self, event: AuditEvent) -> Iterator[tuple[str, str]]:
        yield "Its target", f"{event.after['target_pct']:.2f}%"
        yield "Its hash", event.after["case_hash"]


@register
class Positions(Check[Position]):
    model = Position
    noun, plural = "minded-to position", "minded-to positions"
    actions = ("position.published",)
    scope_path = "submission__scope"
    author, time = "published_by", "published_at"
    receipts = {"position.published": "Minded-to position"}

    def receipt_lines(self, event: AuditEvent) -> Iterator[tuple[str, str]]:
        yield "Proposed target", f"{event.after['target_pct']:.2f}%"
        yield "Closing date", event.after["closes_on"]
        yield "Reasons", event.after["reasons"]


@register
class Amendments(Check[Amendment]):
    model = Amendment
    noun, plural = "amendment", "amendments"
    actions = ("terms.amended",)
    scope_path = "decision__submission__scope"
    author, time = "decided_by", "decided_at"
    receipts = {"terms.amended": "Amendment of the terms"}

    def receipt_lines(self, event: AuditEvent) -> Iterator[tuple[str, str]]:
        return ((name.capitalize(), event.after[name]) for name in ("applies", "terms", "reasons"))


@register
class Comments(Check[Comment]):
    model = Comment
    noun, plural = "comment", "comments"
    actions = (
        "comment.added",
        "comment.answered",
        "comment.reopened",
        "note.added",
        "submission.changes-requested",
        "submission.withdrawn",
    )
    author, time = "author", "created_at"
    receipts = {
        "submission.changes-requested": "Request for changes",
        "submission.withdrawn": "Withdrawal",
    }

    def key_of(self, row: Comment) -> Hashable:
        return row.text

    def key_in(self, event: AuditEvent) -> Hashable:
        return str(event.after["text"])

    def name_of(self, row: Comment) -> str:
        return f"{row.submission}, comment {row.pk}"

    def facts(self, row: Comment) -> Mapping[str, object]:
        is_step = row.kind in (Comment.Kind.CHANGES_REQUESTED, Comment.Kind.WITHDRAWN)
        return {
            "item_index": row.item_index,
            "reply_to": row.parent_id,
            "status": row.kind if is_step else None,
        }

    def faults(self, row: Comment, event: AuditEvent) -> Iterator[str]:
        if row.scope_id not in (row.submission.scope_id, row.submission.internal_scope_id):
            yield "It was made on another submission."

    def receipt_lines(self, event: AuditEvent) -> Iterator[tuple[str, str]]:
        if text := event.after["text"]:
            yield "Reasons", text
