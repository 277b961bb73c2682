"""Every change to a project's studies."""

from collections.abc import Collection, Mapping
from datetime import timedelta
from hashlib import sha256
from typing import Any

from django.utils import timezone
from django.utils.text import slugify

from accounts.access import require
from accounts.audit import action, record
from accounts.models import Role, User
from linktarget.engine.changes import follow_spares
from linktarget.engine.design import Design, Item
from linktarget.engine.errors import InputError, Problem
from linktarget.engine.validation import validate_design
from linktarget.formats.report import Finding
from linktarget.formats.studies.files import UploadedFiles
from linktarget.formats.studies.study_file import prepare_study, study_from_data
from projects.actions import save_design
from projects.models import Project, Revision
from projects.storage import current_design
from runs.actions import start_run
from runs.models import Run
from studies.example_values import likeness_of, still_the_examples
from studies.jobs import STUDY, StudyInput, run_input
from studies.models import HeldFile, Study, StudyRun

NEW_ITEM = -1

_FILES_ARE_HELD = timedelta(days=7)
_LONGEST_KEY_STEM = 70
_NEEDS_A_PLACE = "In a network an item needs its place. Choose 'None yet', and add it in Design."


def run_study(
    *,
    actor: User,
    project: Project,
    document: Mapping[str, Any],
    uploads: Mapping[str, bytes] | None = None,
    study: Study | None = None,
    revision_number: int | None = None,
    example_values: Collection[str] = (),
) -> Run:
    """Starts a new study, or the next run of `study`. `uploads` are the files that it names.

    `revision_number` is the revision that its figures came from. By default that is the one of
    the study's last run, and for a new study the project's latest. `example_values` names the
    boxes that were filled from the example. The run is labelled if any still holds its value.
    """
    require(actor, Role.DEVELOPER, project)
    files = UploadedFiles(uploads or {})
    prepared = prepare_study(study_from_data(document), files)
    kind, name = prepared.study.kind, prepared.study.name
    if study is None:
        study = Study(scope=project.scope, project=project, kind=kind)
    elif study.kind != kind:
        message = f"This study's kind is {study.kind}. Upload the file as a new study instead."
        raise InputError(Problem(message, ("kind",)))
    revision = _revision_of(study, revision_number)
    given = run_input(prepared, files.contents)
    # A filed copy has only the run, so the run says where it came from.
    if revision:
        given["revision"] = revision.number
    if names := still_the_examples(given["study"], example_values):
        given["example_values"] = names
    return _add_run(actor, study, name, given, revision)


def _revision_of(study: Study, number: int | None) -> Revision | None:
    if number is None:
        return study.latest.revision if study.latest else study.project.head
    if revision := study.project.revisions.filter(number=number).first():
        return revision
    message = f"The project has no revision {number}. Give one that it has, or none."
    raise InputError(Problem(message, ("revision",)))


@action
def _add_run(
    actor: User, study: Study, name: str, given: StudyInput, revision: Revision | None
) -> Run:
    example = likeness_of(
        given["study"], given["file_hashes"], given.get("example_values", [])
    ).extent
    study.name, study.is_archived = name, False
    study.save()
    number = study.runs.count() + 1
    # The label is what a filing lists, so it is what warns the developer and the reviewer.
    tag = f"[{example.tag}] " if example else ""
    source = f" (revision {revision.number})" if revision else ""
    label = f"{tag}{study.about.title}{source}: {name}, run {number}"
    run = start_run(actor=actor, kind=STUDY.name, scope=study.scope, label=label, input=given)
    study.latest = StudyRun.objects.create(
        study=study, number=number, run=run, revision=revision, example=example
    )
    study.save()
    after = {"study": study.pk, "number": number, "run": str(run.pk)}
    record(actor, "study.saved", study, study.scope, after=after, seals=study.latest)
    return run


def hold_file(*, actor: User, project: Project, name: str, content: bytes) -> HeldFile:
    """Part of a form that is still being filled in, so it is not an event of the audit trail."""
    require(actor, Role.DEVELOPER, project)
    HeldFile.objects.filter(created_at__lt=timezone.now() - _FILES_ARE_HELD).delete()
    return HeldFile.objects.create(scope=project.scope, name=name, content=content)


@action
def set_archived(*, actor: User, study: Study, is_archived: bool) -> None:
    """An archived study is folded away in the list, and keeps every run."""
    require(actor, Role.DEVELOPER, study)
    rows = Study.objects.filter(pk=study.pk, is_archived=not is_archived)
    if rows.update(is_archived=is_archived):
        record(actor, "study.archived" if is_archived else "study.unarchived", study, study.scope)


def replaceable_items(design: Design) -> dict[int, str]:
    """The items that a rate a year and a repair time can describe, by their place."""
    return {
        index: item.name
        for index, item in enumerate(design.items)
        if not design.class_of(item.equipment).is_cable
    }


def _entry_key(study: Study, finding: Finding) -> str:
    """The same for each run of a study, so that a newer figure replaces the older one."""
    stem = slugify(finding.name)[:_LONGEST_KEY_STEM]
    if stem != finding.name:  # Another name may have the same slug.
        stem = f"{stem}-{sha256(finding.name.encode()).hexdigest()[:4]}".strip("-")
    return f"{stem}-study-{study.pk}"


def _citation(study_run: StudyRun) -> str:
    run, about = study_run.run, study_run.study.about
    day = timezone.localdate(run.created_at)
    return (
        f"From the study '{run.label}' of {day.day} {day:%B %Y} (reference {run.pk}). "
        f"Method: {about.method}."
    )


def _with_finding(item: Item, key: str, study_run: StudyRun, finding: Finding) -> Item:
    """Where the study knows what the link carries meanwhile, the item takes that too."""
    update: dict[str, object] = {"equipment": key}
    if finding.available_capacity_pct is not None:
        update["available_capacity_pct"] = finding.available_capacity_pct
        update["justification"] = item.justification or _citation(study_run)
    return item.model_copy(update=update)


def adopt_finding(
    *, actor: User, study_run: StudyRun, finding: Finding, item_index: int | None, base_number: int
) -> Revision:
    """Saves a finding as an own equipment entry that cites the run.

    `item_index` is the item that takes the entry, or `NEW_ITEM` to add one if none has it yet.
    """
    study = study_run.study
    require(actor, Role.DEVELOPER, study)
    design, key = current_design(study.project), _entry_key(study, finding)
    items = list(design.items)
    equipment_class = design.class_of(key) if key in design.equipment else finding.equipment_class
    if item_index == NEW_ITEM:
        if design.network:
            raise InputError(_NEEDS_A_PLACE)
        if all(item.equipment != key for item in items):
            items.append(_with_finding(Item(equipment=key), key, study_run, finding))
    elif item_index is not None:
        if item_index not in replaceable_items(design):
            raise InputError("The design has no such item now. Choose one again.")
        # The class decides what the link carries with the item out, so the item keeps its own.
        equipment_class = design.class_of(items[item_index].equipment)
        items[item_index] = _with_finding(items[item_index], key, study_run, finding)
    entry = {
        "name": finding.name[:200],
        "class": equipment_class,
        "failures_per_year": finding.failures_per_year,
        "mttr_hours": finding.mttr_hours,
        "justification": _citation(study_run),
    }
    changes = {"items": items, "equipment": {**design.equipment, key: entry}}
    kept = {index: index for index in range(len(design.items))}
    changed, _ = follow_spares(design, Design.read(dict(design) | changes), kept)
    return save_design(
        actor=actor,
        project=study.project,
        design=validate_design(changed),
        base_number=base_number,
        note=f"Took '{finding.name}' from the study '{study.name}'",
    )
