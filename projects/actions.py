"""Every change to a project."""

from collections.abc import Mapping

from django.utils import timezone

from accounts.access import new_scope, require
from accounts.audit import action, record
from accounts.models import Role, User
from equipment.catalogue import content_of, default_dataset, published
from equipment.models import Dataset
from linktarget.engine.availability import calculate
from linktarget.engine.design import Design
from linktarget.engine.errors import InputError, Problem, quote
from linktarget.engine.matching import RowIds
from linktarget.engine.queries import apply_fix, with_answers
from linktarget.formats.canonical import record_hash
from projects.assessing import current_queries, newer_default
from projects.jobs import ASSESSMENT
from projects.models import Project, Revision
from projects.storage import current_design, design_of, row_ids_after, row_ids_of, store_design
from runs.actions import start_run
from web.errors import ConflictError
from web.writes import require_seen


class StaleRevisionError(ConflictError):
    """Someone has saved since the revision on which these edits were made."""

    def __init__(self, head: Revision) -> None:
        super().__init__(
            f"{head.created_by} saved revision {head.number} while you were working. "
            "Nothing of yours is saved yet. Look at their changes, then try again."
        )
        self.head = head


@action
def create_project(
    *, actor: User, name: str = "", design: Design | None = None, note: str = ""
) -> Project:
    """With no design the project is empty, on the default dataset."""
    require(actor, Role.DEVELOPER)
    project = Project.objects.create(
        scope=new_scope(actor.organisation),
        organisation=actor.organisation,
        name=name or (design.name if design else ""),
        dataset=default_dataset(),
    )
    record(actor, "project.created", project, project.scope, after={"project": project.pk})
    if design is not None:
        named = design.model_copy(update={"name": project.name})
        save_design(actor=actor, project=project, design=named, base_number=0, note=note)
    return project


def anchored(design: Design, fallback: Dataset) -> tuple[Design, Dataset]:
    """The design with this installation's data as its standard, and that dataset's row.

    A file can claim any standard. One that is not published here makes the design's data its own
    copy of `fallback`, so that a reviewer sees every value that differs.
    """
    row = published().filter(key=design.published_dataset.key.replace("\0", "")).first() or fallback
    standard = content_of(row)
    update = {"standard_dataset": None if standard == design.dataset else standard}
    return design.model_copy(update=update), row


@action
def save_design(
    *,
    actor: User,
    project: Project,
    design: Design,
    base_number: int,
    note: str = "",
    row_ids: RowIds | None = None,
) -> Revision:
    """Add a revision after number `base_number`, and start its assessment.

    With no `row_ids`, the rows are matched to those of the latest revision. Saving a design as it
    already stands adds nothing, and returns the latest revision.
    """
    require(actor, project.editing_role, project)
    if row_ids and not row_ids.fits(design):
        message = "Give each item and component one id, which no other has, or give no ids."
        raise InputError(Problem(message, ("row_ids",)))
    project.refresh_from_db()
    require_seen(lambda: project.facts)
    design, dataset = anchored(design, project.dataset)
    head = project.head
    if head is not None and design_of(head) == design:
        return head
    if head is not None and head.number != base_number:
        raise StaleRevisionError(head)

    document, newer = design.document(), newer_default(design)
    revision = Revision(
        project=project,
        number=project.head_number + 1,
        note=" ".join(note.split())[:300],
        created_by=actor,
        dataset=dataset,
        availability_pct=calculate(design).availability_pct,
        assessment=start_run(
            actor=actor,
            kind=ASSESSMENT.name,
            scope=project.scope,
            label="The assessment",
            input={"design": document} | ({"newer_default": newer.document()} if newer else {}),
        ),
    )
    store_design(revision, design, row_ids or row_ids_after(head, design))
    project.head, project.name, project.dataset = revision, design.name, dataset
    project.updated_at = timezone.now()
    project.save()
    after = _outline(revision) | {"design_hash": record_hash(document), "note": revision.note}
    before = _outline(head) if head else None
    record(actor, "project.saved", project, project.scope, before=before, after=after)
    return revision


def _outline(revision: Revision) -> dict[str, object]:
    return {
        "revision": revision.number,
        "dataset": revision.dataset.key,
        "target_pct": revision.target_pct,
    }


def restore_revision(*, actor: User, revision: Revision, base_number: int) -> Revision:
    return save_design(
        actor=actor,
        project=revision.project,
        design=design_of(revision),
        base_number=base_number,
        note=f"Restored revision {revision.number}",
        row_ids=row_ids_of(revision),
    )


def _latest_design(actor: User, project: Project, base_number: int) -> Design:
    require(actor, Role.DEVELOPER, project)
    if project.head and project.head.number != base_number:
        raise StaleRevisionError(project.head)
    return current_design(project)


def fix_query(*, actor: User, project: Project, key: str, base_number: int) -> Revision:
    """Saves the usual design in place of what this query asks about."""
    design = _latest_design(actor, project, base_number)
    fix = next((query.fix for query in current_queries(design) if query.key == key), None)
    if fix is None:
        raise InputError(Problem(f"No query {quote(key)} has a usual design to go to.", ("key",)))
    fixed = apply_fix(design, fix)
    return save_design(
        actor=actor,
        project=project,
        design=with_answers(fixed, current_queries(fixed), {}),
        base_number=base_number,
        note=f"Fixed a query: {fix.label}",
    )


def answer_queries(
    *, actor: User, project: Project, answers: Mapping[str, str], base_number: int
) -> Revision:
    """Saves answers by their queries' keys. An empty one takes an answer back."""
    design = _latest_design(actor, project, base_number)
    queries = current_queries(design)
    if unknown := answers.keys() - {query.key for query in queries}:
        message = "The design has no such query. Use the key of one that it has."
        raise InputError(Problem(message, ("answers", key)) for key in sorted(unknown))
    return save_design(
        actor=actor,
        project=project,
        design=with_answers(design, queries, answers),
        base_number=base_number,
        note="Answered queries",
    )


@action
def set_archived(*, actor: User, project: Project, is_archived: bool) -> bool:
    """Take a project off the list or put it back, and return whether that changed anything."""
    require(actor, Role.DEVELOPER, project)
    rows = Project.objects.filter(pk=project.pk, is_archived=not is_archived)
    if is_changed := bool(rows.update(is_archived=is_archived)):
        name = "project.archived" if is_archived else "project.unarchived"
        record(actor, name, project, project.scope)
    return is_changed
