"""Every change to a dataset. Only a draft changes, and only a steward changes it."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from django.utils import timezone

from accounts.access import new_scope, require
from accounts.audit import action, record
from accounts.models import Audience, Role, User
from accounts.notifications import notify, people_with
from equipment.catalogue import content_of
from equipment.citing import FigureChange, with_changes
from equipment.models import Dataset
from equipment.storage import clear_rows, fingerprint, read_content, store_draft
from equipment.suspects import suspect_changes
from equipment.usage import deleted_while_in_use
from linktarget.engine.dataset import Dataset as DatasetContent
from linktarget.engine.dataset import Figure
from linktarget.engine.differences import SUSPECT_RATIO, Difference, dataset_differences
from linktarget.engine.errors import InputError, KeyPath, Problem, quote
from linktarget.engine.numbers import show_number
from linktarget.engine.quantities import describe_figure
from linktarget.engine.vocabulary import EquipmentClass
from linktarget.formats.canonical import record_hash
from web.errors import ConflictError
from web.writes import Digest, Facts, require_seen

# ("equipment", key), ("arrangements", key), or a section alone, such as ("maintenance",).
PartPath = tuple[str, ...]

NEVER_CHANGES = "This dataset is published, so it never changes. Copy it to a draft."

# What the apps above this one do as a dataset is published, in the same transaction.
ON_PUBLICATION: list[Callable[[Dataset], None]] = []

_NEEDED_BY_NEW_PROJECTS = (
    EquipmentClass.CONVERTER,
    EquipmentClass.TRANSFORMER,
    EquipmentClass.HVDC_SUBSEA_CABLE,
    EquipmentClass.HVDC_ONSHORE_CABLE,
)
_KEY = re.compile(r"[a-z0-9]+([-_][a-z0-9]+)*")


class UnconfirmedError(Exception):
    """Some values look like slips. Repeat the action with `confirmed=token` to keep them."""

    def __init__(self, suspects: list[Difference]) -> None:
        self.suspects = suspects
        self.token = record_hash([[*found.path, found.before, found.after] for found in suspects])
        super().__init__(f"A value is more than {SUSPECT_RATIO} times away from the old one.")


class EditedMeanwhileError(ConflictError):
    """`seen` stands for the part as it now is. Repeating the edit with it overwrites that."""

    def __init__(self, seen: str) -> None:
        self.seen = seen
        super().__init__(
            "Someone else saved this while you were editing. Their values are shown beside "
            "yours. Check them, and save again to replace them."
        )


def part_of(content: DatasetContent, path: PartPath) -> Any:
    """The entry, arrangement or section at `path`, or None."""
    section = getattr(content, path[0])
    return section.get(path[1]) if len(path) == 2 else section


def part_hash(content: DatasetContent, path: PartPath) -> str:
    part = part_of(content, path)
    return record_hash(part.document()) if part else ""


def part_facts(content: DatasetContent, path: PartPath) -> Facts:
    """Return each of a part's values by its label, as its form shows them."""
    figures = ((at, found) for at, found in content.figures().items() if at[: len(path)] == path)
    values = {describe_figure(content, at).label: show_number(f.value) for at, f in figures}
    return values | {"The saved part": Digest(part_hash(content, path))}


def draft_facts(content: DatasetContent) -> Facts:
    return {"The draft": Digest(fingerprint(content))}


def default_facts() -> Facts:
    return {"The default dataset": Dataset.objects.get(is_default=True).key}


def check_confirmed(old: DatasetContent, new: DatasetContent, confirmed: str) -> None:
    suspects = suspect_changes(old, new)
    if suspects and (error := UnconfirmedError(suspects)).token != confirmed:
        raise error


def _open_draft(actor: User, draft: Dataset) -> Dataset:
    require(actor, Role.STEWARD, draft)
    current = Dataset.objects.get(pk=draft.pk)
    if not current.is_draft:
        raise ConflictError(NEVER_CHANGES)
    return current


def check_deletions(base: Dataset | None, content: DatasetContent) -> None:
    if base and (problems := deleted_while_in_use(content_of(base), content)):
        raise InputError(problems)


@action
def create_draft(
    *,
    actor: User,
    source: Dataset,
    key: str,
    title: str,
    content: DatasetContent | None = None,
    confirmed: str = "",
) -> Dataset:
    """A copy of `source`, or else `content` from a file, as an update of `source`."""
    require(actor, Role.STEWARD, source)
    old = read_content(source)
    about = {"key": key, "title": title, "note": "" if content is None else content.note}
    new = DatasetContent.read((content or old).document() | about)
    if not _KEY.fullmatch(new.key):
        message = "Use letters, digits and single hyphens, such as update-2027."
        raise InputError(Problem(message, ("key",)))
    if Dataset.objects.filter(key=new.key).exists():
        raise InputError(
            Problem(f"There is a dataset {quote(new.key)}. Choose another key.", ("key",))
        )
    base = source.based_on if source.is_draft else source
    check_deletions(base, new)
    check_confirmed(old, new, confirmed)
    draft = Dataset(scope=new_scope(None, Audience.STEWARDS), based_on=base)
    store_draft(draft, new)
    name = "dataset.copied" if content is None else "dataset.imported"
    _record_changes(actor, name, draft, old, new)
    return draft


@action
def save_part(
    *,
    actor: User,
    draft: Dataset,
    path: PartPath,
    document: dict[str, Any],
    seen: str,
    confirmed: str = "",
) -> bool:
    """Replace or add a part, and return whether that changed the draft.

    `seen` is the `part_hash` that the edit started from: "" for a new entry.
    """
    draft = _open_draft(actor, draft)
    old = read_content(draft)
    require_seen(lambda: part_facts(old, path))
    if (current := part_hash(old, path)) != seen:
        if not seen:
            raise InputError(Problem("An entry has this key. Choose another.", ("key",)))
        raise EditedMeanwhileError(current)
    whole = old.document()
    (whole[path[0]] if len(path) == 2 else whole)[path[-1]] = document
    new = DatasetContent.read(whole)
    check_confirmed(old, new, confirmed)
    if new != old:
        store_draft(draft, new)
        _record_changes(actor, "dataset.edited", draft, old, new)
    return new != old


@action
def save_figures(
    *, actor: User, draft: Dataset, changes: Sequence[FigureChange], confirmed: str = ""
) -> None:
    """Saves all of the changes, or none."""
    draft = _open_draft(actor, draft)
    old = read_content(draft)
    require_seen(lambda: draft_facts(old))
    new = with_changes(old, changes)
    check_confirmed(old, new, confirmed)
    if new != old:
        store_draft(draft, new)
        kept = [change.path for change in changes if change.is_source_confirmed]
        _record_changes(actor, "dataset.edited", draft, old, new, kept)


@action
def delete_part(*, actor: User, draft: Dataset, section: str, key: str) -> None:
    """Deletes an entry or an arrangement that nothing uses."""
    draft = _open_draft(actor, draft)
    old = read_content(draft)
    require_seen(lambda: part_facts(old, (section, key)))
    whole = old.document()
    if whole[section].pop(key, None) is None:
        raise ConflictError("This has already been deleted.")
    if not whole[section]:
        raise ConflictError("This is the last one, and a dataset needs one. Add another first.")
    new = DatasetContent.read(whole)
    base = content_of(draft.based_on) if draft.based_on else new
    for problem in deleted_while_in_use(base, new):
        if problem.path == (section, key):
            raise ConflictError(problem.message)
    store_draft(draft, new)
    _record_changes(actor, "dataset.edited", draft, old, new)


@action
def publish_draft(
    *, actor: User, draft: Dataset, reviewed: str, title: str, note: str, as_default: bool = False
) -> Dataset:
    """`reviewed` is the `fingerprint` of the draft as the steward last saw it."""
    draft = _open_draft(actor, draft)
    old = read_content(draft)
    require_seen(lambda: draft_facts(old))
    if fingerprint(old) != reviewed:
        raise ConflictError("The draft has changed since this review. Review it again.")
    content = DatasetContent.read(old.document() | {"title": title, "note": note})
    if not content.note:
        raise InputError(Problem("Say what has changed, and why.", ("note",)))
    check_deletions(draft.based_on, content)

    clear_rows(draft)
    draft.title, draft.note = content.title, content.note
    draft.snapshot, draft.snapshot_hash = content.document(), fingerprint(content)
    draft.published_at, draft.published_by = timezone.now(), actor
    # A new scope, so that the draft's history stays with the stewards.
    draft.scope = new_scope(None, Audience.REGULATOR, Audience.PUBLIC)
    draft.save()
    after = {"key": draft.key, "hash": draft.snapshot_hash, "note": draft.note}
    record(actor, "dataset.published", draft, draft.scope, after=after, seals=draft)
    staff = (*people_with(Role.STEWARD), *people_with(Role.REVIEWER), *people_with(Role.APPROVER))
    notify(staff, f"The dataset {draft} is published.", draft.get_absolute_url(), but_not=actor)
    if as_default:
        choose_default(actor=actor, dataset=draft)
    for follow in ON_PUBLICATION:
        follow(draft)
    return draft


@action
def discard_draft(*, actor: User, draft: Dataset) -> None:
    draft = _open_draft(actor, draft)
    require_seen(lambda: draft_facts(read_content(draft)))
    record(actor, "dataset.discarded", draft, draft.scope, before={"key": draft.key})
    draft.delete()


@action
def choose_default(*, actor: User, dataset: Dataset) -> None:
    """The dataset of new projects. Those that exist stay where they are."""
    require(actor, Role.STEWARD, dataset)
    require_seen(default_facts)
    dataset = Dataset.objects.get(pk=dataset.pk)
    if dataset.is_draft:
        raise ConflictError("A draft cannot be the default. Publish it first.")
    content = content_of(dataset)
    has_arrangement = any(not found.retired for found in content.arrangements.values())
    if not (has_arrangement and all(map(content.usual_entry, _NEEDED_BY_NEW_PROJECTS))):
        raise ConflictError(
            "This dataset cannot be the default. New projects need an arrangement, a converter, "
            "a transformer, and subsea and onshore HVDC cables that are not retired."
        )
    if not dataset.is_default:
        before = {"key": Dataset.objects.get(is_default=True).key}
        Dataset.objects.filter(is_default=True).update(is_default=False)
        Dataset.objects.filter(pk=dataset.pk).update(is_default=True)
        after = {"key": dataset.key}
        record(actor, "dataset.made_default", dataset, dataset.scope, before=before, after=after)


def _record_changes(
    actor: User,
    name: str,
    draft: Dataset,
    old: DatasetContent,
    new: DatasetContent,
    confirmed_sources: Sequence[KeyPath] = (),
) -> None:
    before, after = {"Dataset": old.key}, {"Dataset": new.key}
    for found in dataset_differences(old, new):
        before[found.label] = _cited(found.before, found.old)
        after[found.label] = _cited(found.after, found.new)
        if found.path in confirmed_sources:
            after[found.label] += ", source confirmed"
    record(actor, name, draft, draft.scope, before=before, after=after)


def _cited(value: str, figure: Figure | None) -> str:
    return f"{value} ({figure.status}: {figure.source})" if figure else value
