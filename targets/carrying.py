"""What a new filing keeps of the last one's evidence, and what it drops."""

from collections.abc import Collection, Iterable
from uuid import UUID

from projects.models import Project
from runs.models import Run
from targets.lookup import last_reviewed
from targets.models import Submission
from targets.record import FiledRecord


def _originals(filed: Submission) -> dict[str, UUID]:
    """The project's own run for each frozen copy, which has kept its kind and its moment."""
    copies = Run.objects.filter(pk__in=[study["run"] for study in filed.record["studies"]])
    moments = {(at, kind): pk for pk, at, kind in copies.values_list("pk", "created_at", "kind")}
    own = Run.objects.filter(
        scope=filed.project.scope_id, created_at__in=[at for at, _ in moments]
    ).values_list("pk", "created_at", "kind")
    return {str(moments[at, kind]): pk for pk, at, kind in own if (at, kind) in moments}


def last_filed_studies(project: Project) -> list[UUID]:
    last = project.submissions.first()
    return list(_originals(last).values()) if last else []


def _dropped(last: FiledRecord, files: Collection[str], copies: Collection[str]) -> list[str]:
    return [
        *(file["name"] for file in last["attachments"] if file["sha256"] not in files),
        *(f"{study['label']} (study)" for study in last["studies"] if study["run"] not in copies),
    ]


def would_drop(project: Project, studies: Iterable[UUID]) -> list[str]:
    """The names of what the last submission had, and a filing with these studies would not."""
    if (last := project.submissions.first()) is None:
        return []
    chosen = set(studies)
    kept = [copy for copy, run in _originals(last).items() if run in chosen]
    return _dropped(last.record, set(project.attachments.values_list("file", flat=True)), kept)


def dropped_by(submission: Submission) -> list[str]:
    """The names of what the last reviewed submission had, and this one has not."""
    if (last := last_reviewed(submission)) is None:
        return []
    files, studies = (
        {each["sha256"] for each in submission.record[key]} for key in ("attachments", "studies")
    )
    kept = [study["run"] for study in last.record["studies"] if study["sha256"] in studies]
    return _dropped(last.record, files, kept)
