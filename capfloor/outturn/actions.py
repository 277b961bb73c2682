"""Marking an outage active, passive or a limitation, and claiming it as allowed."""

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from django.core.exceptions import PermissionDenied

from accounts.access import require
from accounts.audit import action, record
from accounts.models import Role, User
from capfloor.outturn.ledger import Ledger
from capfloor.outturn.models import Annotation, ClaimKind
from capfloor.outturn.windows import WindowsRun
from linktarget.engine.outturn.parts import place_records
from linktarget.engine.outturn.records import Record
from projects.models import Project
from web.errors import ConflictError
from web.writes import require_seen

_MOST_KEYS_AUDITED = 100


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
    ledger, cited = Ledger(project), cited if is_active else None
    citation = cited.cite(outage, ledger.basis[0].capacity) if cited else ""
    changes = {"is_active": is_active, "windows_run": cited and cited.run, "citation": citation}
    after = {"active": is_active, "citation": citation}
    _annotate(actor, project, _Outage.of(ledger, outage), changes, "outage.marked", after)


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
    _mark_limitations(actor, project, marks, is_limitation)
    return len(marks)


@action
def _mark_limitations(
    actor: User, project: Project, marks: Mapping[str, Annotation], is_limitation: bool
) -> None:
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


def claim_outage(
    *,
    actor: User,
    project: Project,
    outage: Record,
    grounds: str,
    evidence: tuple[str, bytes] | None = None,
    kind: ClaimKind = ClaimKind.ALLOWED,
) -> None:
    """With no grounds, the claim is dropped. With no new `evidence`, any earlier file is kept."""
    require(actor, Role.DEVELOPER, project)
    if grounds and outage.limitation:
        raise ConflictError(
            "A limitation does not count against the target, so it needs no claim. "
            "To claim it, first count it as an outage."
        )
    is_exceptional = bool(grounds) and kind == ClaimKind.EXCEPTIONAL
    changes: dict[str, object] = {"claim": grounds, "is_exceptional": is_exceptional}
    if evidence or not grounds:
        name, content = evidence if evidence and grounds else ("", b"")
        sha256 = hashlib.sha256(content).hexdigest() if content else ""
        changes |= {"evidence_name": name[:200], "evidence": content, "evidence_sha256": sha256}
    after = {"grounds": grounds, "kind": ClaimKind.of(is_exceptional).value}
    event = "outage.claimed" if grounds else "claim.dropped"
    _annotate(actor, project, _Outage.of(Ledger(project), outage), changes, event, after)


class _Outage(NamedTuple):
    """What finds an outage's annotation. It is worked out before the action takes its lock."""

    start: int
    key: str
    annotation_id: int | None

    @classmethod
    def of(cls, ledger: Ledger, outage: Record) -> "_Outage":
        if outage.assets and not outage.part:  # A record straight from its log may be a part's.
            (outage,) = place_records([outage], ledger.basis[0].capacity)
        rows = Annotation.objects.filter(project=ledger.project)
        may_follow = rows.filter(outage_key__in=ledger.earlier_keys(outage)).exists()
        followed = ledger.annotations.get(outage.key) if may_follow else None
        return cls(outage.start, outage.key, followed.pk if followed else None)


@action
def _annotate(
    actor: User,
    project: Project,
    outage: _Outage,
    changes: Mapping[str, object],
    event: str,
    after: Mapping[str, object],
) -> None:
    rows = Annotation.objects.filter(project=project)
    annotation = (
        rows.filter(outage_key=outage.key).first()
        or rows.filter(pk__in=[outage.annotation_id]).first()
        or Annotation(scope=project.scope, project=project, outage_start=outage.start)
    )
    require_seen(annotation.facts)
    for name, value in {**changes, "outage_key": outage.key}.items():
        setattr(annotation, name, value)
    annotation.save()
    if not annotation.claim and annotation.is_active is None and annotation.is_limitation is None:
        annotation.delete()
    more = {"outage": outage.key, "evidence": annotation.evidence_sha256}
    record(actor, event, project, project.scope, after={**after, **more})


@action
def discard_annotation(*, actor: User, annotation: Annotation) -> None:
    require(actor, Role.DEVELOPER, annotation)
    require_seen(annotation.facts)
    if Annotation.objects.filter(pk=annotation.pk).delete()[0]:
        before = {"outage": annotation.outage_key, "grounds": annotation.claim}
        record(actor, "annotation.discarded", annotation.project, annotation.scope, before=before)
