"""Submitting: what must be in place first, and the record that it freezes."""

import secrets
import uuid
from collections.abc import Collection
from datetime import UTC

from django.db.models import QuerySet
from django.utils import timezone

from accounts.access import new_scope, require
from accounts.audit import action, record
from accounts.models import Audience, Role, Scope, User
from accounts.notifications import notify, people_with
from linktarget import engine
from linktarget.engine.assessment_types import Assessment
from linktarget.engine.design import Design
from linktarget.engine.errors import InputError, Problem
from linktarget.formats.canonical import record_hash
from projects.assessing import current_assessment
from projects.models import Project
from projects.storage import current_design
from runs.kinds import evidence_kinds
from runs.models import Run
from targets.carrying import last_filed_studies
from targets.models import WITH_REGULATOR, Review, ReviewStatus, Stage, StoredFile, Submission
from targets.record import FiledRecord, FiledStudy, FilingAnswers
from targets.seen import filing_facts
from web.errors import ConflictError
from web.writes import require_seen

RECORD_FORMAT = 1
_CHANGED = "The project has changed since you checked it. Check it again, then submit."


def finished_studies(project: Project) -> QuerySet[Run]:
    finished = Run.objects.filter(status=Run.Status.FINISHED, kind__in=evidence_kinds())
    return finished.filter(scope=project.scope_id)


def pending_review(project: Project) -> Review | None:
    return Review.objects.filter(project=project, status__in=WITH_REGULATOR).first()


def study_hash(run: Run) -> str:
    return record_hash({"kind": run.kind, "input": run.input, "result": run.result})


def submit(
    *,
    actor: User,
    project: Project,
    revision_number: int,
    stage: str,
    note: str = "",
    studies: Collection[uuid.UUID] | None = None,
    attachments: Collection[int] | None = None,
) -> Submission:
    """Files revision `revision_number`, which must be the latest, with the project's attachments.

    With no `studies`, those of the project's last submission are filed again.
    `attachments` are the ids of the ones that the actor saw, so that no other goes unseen.
    A query never stops a filing here: the reviewer is shown that it has no answer.
    """
    require(actor, Role.DEVELOPER, project)
    if project.head_number != revision_number:
        require_seen(lambda: filing_facts(project))  # It says what has changed.
        raise ConflictError(_CHANGED)
    design = current_design(project)
    assessment = current_assessment(design)
    if missing := [found for found in assessment["departures"] if not found["justification"]]:
        raise InputError(
            Problem(
                "This departs from the standard data. Add a justification.",
                tuple(found["path"]),
                found["subject"],
            )
            for found in missing
        )
    studies = last_filed_studies(project) if studies is None else studies
    runs = list(finished_studies(project).filter(pk__in=studies).order_by("created_at"))
    if len(runs) < len(set(studies)):
        raise InputError(Problem("Choose finished studies of this project.", ("studies",)))
    facts: FilingAnswers = {"revision": revision_number, "stage": Stage(stage).value, "note": note}
    return _freeze(actor, project, facts, design, assessment, runs, attachments)


def _frozen_study(run: Run, scope: Scope) -> FiledStudy:
    """Copies the run to where the regulator can see it."""
    kept = ("kind", "label", "input", "result", "status", "engine_version", "created_by_id")
    copy = Run.objects.create(
        scope=scope,
        created_at=run.created_at,
        ended_at=run.ended_at,
        **{name: getattr(run, name) for name in kept},
    )
    return {"run": str(copy.pk), "kind": run.kind, "label": run.label, "sha256": study_hash(run)}


@action
def _freeze(
    actor: User,
    project: Project,
    facts: FilingAnswers,
    design: Design,
    assessment: Assessment,
    runs: list[Run],
    seen_attachments: Collection[int] | None,
) -> Submission:
    project.refresh_from_db()
    require_seen(lambda: filing_facts(project))
    if pending_review(project):
        raise ConflictError("This project is already with the regulator. Withdraw that first.")
    attachments = list(project.attachments.all())
    all_seen = seen_attachments is None or set(seen_attachments) == {a.pk for a in attachments}
    if project.head is None or project.head.number != facts["revision"] or not all_seen:
        raise ConflictError(_CHANGED)

    scope = new_scope(project.organisation, Audience.REGULATOR)
    now, number = timezone.now().replace(microsecond=0), project.submissions.count() + 1
    content: FiledRecord = {
        "format": RECORD_FORMAT,
        "engine_version": engine.__version__,
        "organisation": str(project.organisation),
        "number": number,
        **facts,
        "submitted_by": actor.name,
        "submitted_at": now.astimezone(UTC).isoformat(),
        "design": design.model_dump(mode="json"),
        "assessment": assessment,
        "attachments": [
            {"name": found.name, "size_bytes": found.size_bytes, "sha256": found.file_id}
            for found in attachments
        ],
        "studies": [_frozen_study(run, scope) for run in runs],
        # The hash goes on a public register, where it must not confirm a guess at the design.
        "salt": secrets.token_hex(16),
    }
    submission = Submission(
        scope=scope,
        internal_scope=new_scope(None, Audience.REGULATOR),
        project=project,
        revision=project.head,
        organisation=project.organisation,
        number=number,
        name=design.name,
        stage=facts["stage"],
        target_pct=assessment["target_pct"],
        record=content,
        record_hash=record_hash(content),
        submitted_by=actor,
        submitted_at=now,
    )
    after = {name: getattr(submission, name) for name in ("stage", "target_pct", "record_hash")}
    submission.event = record(
        actor, "submission.filed", submission, scope, after=after, seals=submission
    )
    submission.save()
    submission.files.set(StoredFile.objects.filter(attachments__in=attachments).only("pk"))

    returned = Review.objects.filter(project=project, status=ReviewStatus.CHANGES_REQUESTED)
    earlier = returned.first()
    returned.update(status=ReviewStatus.REFILED)
    assignee = earlier.assignee if earlier else None
    Review.objects.create(submission=submission, project=project, assignee=assignee)
    text = f"{project.organisation} has filed {submission}."
    notify(
        people_with(Role.REVIEWER), text, submission.get_absolute_url(), receipt=submission.event
    )
    return submission
