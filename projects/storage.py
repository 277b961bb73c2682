"""Turns a `Design` into a revision's rows, and back.

A row has a column for each field of its part of the design, under the same name. So a number is
copied as the float that it is, and never passes through text or JSON on its way to a row.
"""

from collections.abc import Collection
from math import isclose
from secrets import token_hex
from typing import Any, TypeVar

from django.db.models import Model, QuerySet

from equipment.catalogue import content_of
from linktarget.engine.dataset import Dataset
from linktarget.engine.design import OWN_COPY_FIELDS, Design, Item, OwnComponent, OwnEntry
from linktarget.engine.matching import RowIds, carry_ids
from linktarget.engine.schema import Schema
from projects.models import ComponentRow, ItemRow, OwnEntryRow, Project, Revision
from web.errors import ConflictError
from web.prepared import prepared

_Row = TypeVar("_Row", bound=Model)

_PLAIN_FIELDS = (
    "name",
    *OWN_COPY_FIELDS,
    "capacity_mw",
    "capacity_mva",
    "arrangement",
    "voltage_kv",
)
_DOCUMENT_FIELDS = ("maintenance", "sensitivity", "stations", "operations", "answers", "network")
_OPTIONAL_CHOICES = ("site", "at", "based_on", "equipment_class")


def _filled(row: _Row, part: Schema) -> _Row:
    """A choice that was left out is stored as empty text, and a number as null."""
    for name, value in part:
        if name != "components":
            setattr(row, name, value or "" if name in _OPTIONAL_CHOICES else value)
    return row


def _may_be_null(column: str) -> bool:
    return Revision._meta.get_field(column).null


def _fields(row: Model, schema: type[Schema]) -> dict[str, object]:
    return {name: getattr(row, name) for name in schema.model_fields if name != "components"}


def row_ids_of(revision: Revision | None) -> RowIds:
    """Return the ids that a revision's rows keep through edits, merges and later revisions."""
    return RowIds.read(revision.row_ids if revision else {})


def row_ids_after(revision: Revision | None, design: Design) -> RowIds:
    """Return ids for a design that has none, such as a file's, by matching it to a revision."""
    old = design_of(revision) if revision else None
    return carry_ids(old, row_ids_of(revision), design, lambda: token_hex(8))


def store_design(revision: Revision, design: Design, row_ids: RowIds | None = None) -> None:
    """Fill in a new revision and save it with its rows, which get new ids if none are given."""
    for name in _PLAIN_FIELDS:
        setattr(revision, name, getattr(design, name))
    revision.own_dataset = design.dataset.document() if design.standard_dataset else None
    blocks = design.model_dump(mode="json", exclude_defaults=True, include={*_DOCUMENT_FIELDS})
    for name in _DOCUMENT_FIELDS:
        setattr(revision, name, blocks.get(name, None if _may_be_null(name) else {}))
    revision.row_ids = (row_ids or row_ids_after(None, design)).document()
    revision.save()

    ItemRow.objects.bulk_create(
        _filled(ItemRow(revision=revision, position=position), item)
        for position, item in enumerate(design.items)
    )
    entry_rows = OwnEntryRow.objects.bulk_create(
        _filled(OwnEntryRow(revision=revision, position=position, key=key), entry)
        for position, (key, entry) in enumerate(design.equipment.items())
    )
    ComponentRow.objects.bulk_create(
        _filled(ComponentRow(entry=row, position=position), component)
        for row, entry in zip(entry_rows, design.equipment.values(), strict=True)
        for position, component in enumerate(entry.components)
    )


def datasets_of(project: Project, revision: Revision | None) -> dict[str, Dataset | None]:
    """A design's `dataset` and `standard_dataset`, which editing never changes."""
    return (
        _datasets(revision)
        if revision
        else {"dataset": content_of(project.dataset), "standard_dataset": None}
    )


def _datasets(revision: Revision) -> dict[str, Dataset | None]:
    standard = content_of(revision.dataset)
    if revision.own_dataset:
        return {"dataset": Dataset.read(revision.own_dataset), "standard_dataset": standard}
    return {"dataset": standard, "standard_dataset": None}


@prepared
def _rows(revision_id: int, *, model: type[Model], path: str = "revision") -> QuerySet[Any]:
    return model._default_manager.filter(**{path: revision_id})


def design_of(revision: Revision) -> Design:
    entries = _rows(revision.pk, model=OwnEntryRow)
    parts = _rows(revision.pk, model=ComponentRow, path="entry__revision") if entries else []
    own_entries = {
        row.key: _fields(row, OwnEntry)
        | {"components": [_fields(part, OwnComponent) for part in parts if part.entry_id == row.pk]}
        for row in entries
    }
    items = [_fields(row, Item) for row in _rows(revision.pk, model=ItemRow)]
    columns = ((name, getattr(revision, name)) for name in (*_PLAIN_FIELDS, *_DOCUMENT_FIELDS))
    return Design.read(
        {name: value for name, value in columns if value is not None}
        | _datasets(revision)
        | {"equipment": own_entries, "items": items}
    )


def current_design(project: Project) -> Design:
    if project.head is None:
        raise ConflictError("This project has no design yet. Enter one and save it first.")
    return design_of(project.head)


@prepared
def _availabilities(revision_ids: list[int]) -> QuerySet[Any, tuple[int, float]]:
    return Revision.objects.filter(pk__in=revision_ids).values_list("pk", "availability_pct")


def differing_revisions(pairs: Collection[tuple[int, int]]) -> set[tuple[int, int]]:
    """Return those pairs of revision ids whose designs differ. A restored revision's does not."""
    apart = {(a, b) for a, b in pairs if a != b}
    figures = dict(_availabilities(list({pk for pair in apart for pk in pair})))
    # Designs with clearly different figures need not be read. Versions may round a little apart.
    alike = {(a, b) for a, b in apart if isclose(figures[a], figures[b], abs_tol=1e-6)}
    if not alike:
        return apart
    # Each assessment was given its whole design, so one query does for any number of them.
    wanted = Revision.objects.filter(pk__in={pk for pair in alike for pk in pair})
    designs = {pk: given["design"] for pk, given in wanted.values_list("pk", "assessment__input")}
    return apart - {(a, b) for a, b in alike if designs[a] == designs[b]}
