"""Marking an outage active, passive or a limitation, and claiming it as allowed."""

import hashlib
from collections.abc import Iterable, Sequence

from django.core.exceptions import PermissionDenied

from accounts.access import require
from accounts.audit import action, record
from accounts.models import Role, User
from capfloor.outturn.ledger import Ledger
from capfloor.outturn.models import Annotation
from capfloor.outturn.windows import WindowsRun
from linktarget.engine.outturn.parts import place_records
from linktarget.engine.outturn.records import Record
from projects.models import Project
from web.errors import ConflictError

_MOST_KEYS_AUDITED = 100


@action
def mark_outage(
    *,
    actor: User,
    project: Project,
    outage: Record,
    is_active: bool,
    cited: WindowsRun | None = None,
) -> None:
    require(actor, Role.DEVELOPER, project)
    if outage.forced or outage.limitation:
        raise ConflictError("Only a planned outage is active or passive.")
    if cited and cited.run.scope_id != project.scope_id:
        raise PermissionDenied("An outage can cite only its own project's studies.")
    cited = cited if is_active else None
    annotation = _annotation(project, outage)
    annotation.is_active = is_active
    annotation.windows_run = cited.run if cited else None
    annotation.citation = cited.cite(outage, Ledger(project).basis[0].capacity) if cited else ""
    annotation.save()
    after = {"outage": annotation.outage_key, "active": is_active, "citation": annotation.citation}
    record(actor, "outage.marked", project, project.scope, after=after)


@action
def mark_limitations(
    *, actor: User, project: Project, outages: Iterable[Record], is_limitation: bool
) -> int:
    """Marks counted records as limitations, or as outages again. Returns how many there were."""
    require(actor, Role.DEVELOPER, project)
    marks = {
        (key := outage.key): Annotation(
            scope=project.scope,
            project=project,
            outage_key=key,
            outage_start=outage.start,
            is_limitation=is_limitation,
        )
        for outage in outages
    }
    Annotation.objects.bulk_create(
        marks.values(),
        update_conflicts=True,
        update_fields=["is_limitation"],
        unique_fields=["project", "outage_key"],
        batch_size=500,
    )
    if marks:
        after = {"outages": sorted(marks)[:_MOST_KEYS_AUDITED], "count": len(marks)}
        name = "limitation.marked" if is_limitation else "limitation.unmarked"
        record(actor, name, project, project.scope, after=after)
    return len(marks)


def keep_annotations(ledger: Ledger, counted_before: Sequence[Record]) -> None:
    """Inside an action: an outage that is now known to be of a part keeps its claim and marks."""
    stranded = {each.outage_key: each for each in ledger.stranded}
    starts = {each.outage_start for each in stranded.values()}
    now = {(r[:3], r.assets): r for r in ledger.selection.counted if r.start in starts}
    for before in counted_before:
        annotation = stranded.get(before.key) if before.start in starts else None
        after = now.get((before[:3], before.assets))
        if annotation and after and after.key not in ledger.annotations:
            Annotation.objects.filter(pk=annotation.pk).update(outage_key=after.key)


@action
def claim_outage(
    *,
    actor: User,
    project: Project,
    outage: Record,
    grounds: str,
    evidence: tuple[str, bytes] | None = None,
) -> None:
    """With no grounds, the claim is dropped. With no new `evidence`, any earlier file is kept."""
    require(actor, Role.DEVELOPER, project)
    annotation = _annotation(project, outage)
    annotation.claim = grounds
    if evidence or not grounds:
        name, content = evidence if evidence and grounds else ("", b"")
        annotation.evidence_name, annotation.evidence = name[:200], content
        annotation.evidence_sha256 = hashlib.sha256(content).hexdigest() if content else ""
    annotation.save()
    if not grounds and annotation.is_active is None and annotation.is_limitation is None:
        annotation.delete()
    after = {
        "outage": annotation.outage_key,
        "grounds": grounds,
        "evidence": annotation.evidence_sha256,
    }
    record(
        actor, "outage.claimed" if grounds else "claim.dropped", project, project.scope, after=after
    )


def _annotation(project: Project, outage: Record) -> Annotation:
    if outage.assets and not outage.part:  # A record straight from its log may yet be a part's.
        (outage,) = place_records([outage], Ledger(project).basis[0].capacity)
    found = Annotation.objects.filter(project=project, outage_key=outage.key).first()
    return found or Annotation(
        scope=project.scope, project=project, outage_key=outage.key, outage_start=outage.start
    )


@action
def discard_annotation(*, actor: User, annotation: Annotation) -> None:
    require(actor, Role.DEVELOPER, annotation)
    if Annotation.objects.filter(pk=annotation.pk).delete()[0]:
        before = {"outage": annotation.outage_key, "grounds": annotation.claim}
        record(actor, "annotation.discarded", annotation.project, annotation.scope, before=before)
