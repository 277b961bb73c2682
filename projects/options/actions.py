"""Every change to a project's operations and options."""

from typing import Annotated

from pydantic import Field

from accounts.access import require
from accounts.audit import action, record
from accounts.models import Role, User
from linktarget.engine.changes import Changes
from linktarget.engine.errors import InputError, Problem, quote
from linktarget.engine.operations import Operations
from linktarget.engine.schema import Name
from linktarget.engine.simulation.options import MOST_DESIGNS, Costs
from linktarget.engine.validation import validate_design
from projects.actions import StaleRevisionError, save_design
from projects.models import Project, Revision
from projects.options.lookup import AppliedOption, applied, operations_facts
from projects.options.models import Option
from projects.storage import current_design, row_ids_of
from web.errors import ConflictError
from web.writes import require_seen

MAIN_DESIGN = "Main design"
MOST_OPTIONS = MOST_DESIGNS - 1


class Proposal(Costs):
    """An option. Its costs are what it adds to the main design's."""

    name: Name
    currency: Annotated[Name, Field(max_length=20)] | None = Field(
        None, description="The costs' unit, such as \"GBP million\". By default, the comparison's."
    )
    changes: Changes = Field(default_factory=Changes)


def _content(option: Option) -> dict[str, object]:
    return {name: getattr(option, name) for name in Proposal.model_fields}


def _require_option(option: Option) -> AppliedOption:
    """Return the option as it stands now, if that is how the sender saw it."""
    option.project.refresh_from_db()
    if (stored := option.project.options.filter(pk=option.pk).first()) is None:
        raise ConflictError("This option has just been adopted or removed.")
    today = applied(stored, current_design(option.project))
    require_seen(lambda: today.facts)
    return today


@action
def set_operations(
    *, actor: User, project: Project, operations: Operations, base_number: int
) -> Revision:
    """Saves a revision. Edits since `base_number` are kept, unless they too were to operations."""
    require(actor, Role.DEVELOPER, project)
    project.refresh_from_db()
    design = current_design(project)
    assert project.head
    require_seen(lambda: operations_facts(design))
    base = project.revisions.filter(number=base_number).first()
    is_stale = base is None or base.operations != project.head.operations
    if is_stale and operations != design.operations:
        raise StaleRevisionError(project.head)
    return save_design(
        actor=actor,
        project=project,
        design=validate_design(dict(design) | {"operations": operations}),
        base_number=project.head_number,
        note="Changed the operations",
    )


@action
def save_option(
    *,
    actor: User,
    project: Project,
    proposal: Proposal,
    option: Option | None = None,
) -> Option:
    """Add an option, or replace all of `option`."""
    require(actor, Role.DEVELOPER, project)
    project.refresh_from_db()
    names = dict(project.options.values_list("pk", "name"))
    if option is None and len(names) >= MOST_OPTIONS:
        raise ConflictError(f"A project is limited to {MOST_OPTIONS} options. Remove one first.")
    if option and names.pop(option.pk, None) is None:
        raise ConflictError("This option has just been adopted or removed. Add it as a new one.")
    if option:
        _require_option(option)
    if proposal.name.casefold() in (name.casefold() for name in (MAIN_DESIGN, *names.values())):
        message = f"{quote(proposal.name)} is taken. Give this option another name."
        raise InputError(Problem(message, ("name",)))
    if proposal.changes == Changes():
        raise InputError(Problem("The option changes nothing. Give at least one change."))
    main = current_design(project)
    try:
        proposal.changes.applied_to(main)
    except InputError as error:
        located = (Problem(p.message, ("changes", *p.path), p.place) for p in error.problems)
        raise InputError(located) from None

    before = _content(option) if option else None
    option = option or Option(project=project, scope=project.scope)
    option.name, option.changes = proposal.name, proposal.changes.document()
    option.cost, option.yearly_cost = proposal.cost, proposal.yearly_cost
    option.currency = proposal.currency or ""
    ids = dict(zip((item.name for item in main.items), row_ids_of(project.head).items, strict=True))
    option.item_ids = [ids[change.name] for change in proposal.changes.items]
    option.save()
    if before != (after := _content(option)):
        record(actor, "option.saved", option, project.scope, before=before, after=after)
    return option


@action
def remove_option(*, actor: User, option: Option) -> None:
    require(actor, Role.DEVELOPER, option.project)
    stored = _require_option(option).option
    record(actor, "option.removed", stored, stored.scope, before=_content(stored))
    stored.delete()


@action
def adopt_option(*, actor: User, option: Option, base_number: int) -> Revision:
    """The option becomes the main design, as a new revision, and leaves the list."""
    project = option.project
    require(actor, Role.DEVELOPER, project)
    adopted = _require_option(option)
    stored = adopted.option
    if adopted.design is None:
        raise ConflictError(f"The option no longer fits the main design. {adopted.problem}")
    row_ids = row_ids_of(project.head)
    revision = save_design(
        actor=actor,
        project=project,
        design=adopted.design,
        base_number=base_number,
        note=f"Adopted the option {stored.name}",
        # A second circuit adds rows, which have no id yet.
        row_ids=row_ids if row_ids.fits(adopted.design) else None,
    )
    after = {"revision": revision.number}
    record(actor, "option.adopted", stored, project.scope, before=_content(stored), after=after)
    stored.delete()
    return revision


@action
def start_with_no_stock(*, actor: User, option: Option) -> Revision:
    """Makes the main design wait for the spares that the option holds, so they can be priced."""
    project = option.project
    require(actor, Role.DEVELOPER, project)
    today = _require_option(option)
    main = today.main
    empty = (spare.model_copy(update={"stock": 0}) for spare in today.unpriced_spares)
    operations = main.operations.model_copy(update={"spares": (*main.operations.spares, *empty)})
    return set_operations(
        actor=actor, project=project, operations=operations, base_number=project.head_number
    )
