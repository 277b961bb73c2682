"""Turns a draft's rows into the engine's dataset, and back."""

from collections import defaultdict
from typing import Any

from django.db import transaction

from equipment.catalogue import content_of
from equipment.models import Arrangement, Component, Dataset, EquipmentRow, Figure
from linktarget.engine.dataset import Arrangement as ArrangementContent
from linktarget.engine.dataset import Dataset as DatasetContent
from linktarget.engine.dataset import EquipmentEntry
from linktarget.engine.dataset import Figure as FigureContent
from linktarget.engine.errors import KeyPath
from linktarget.formats.canonical import record_hash


def read_content(dataset: Dataset) -> DatasetContent:
    """A draft as it stands now, or a published dataset's snapshot."""
    if not dataset.is_draft:
        return content_of(dataset)
    with transaction.atomic():
        # An edit replaces every row, and saves the draft's own row first. Holding that row
        # keeps one from landing between the queries that follow.
        rows = Dataset.objects.select_for_update()
        dataset = rows.filter(pk=dataset.pk).first() or dataset
        return _load(dataset) if dataset.is_draft else content_of(dataset)


def fingerprint(content: DatasetContent) -> str:
    """Names one state of a draft, so that what is published is what was reviewed."""
    return record_hash(content.document())


def _load(draft: Dataset) -> DatasetContent:
    figures: dict[tuple[object, ...], dict[str, Any]] = defaultdict(dict)
    for row in draft.figures.all():
        holder = (row.section, row.entry_id or row.arrangement_id, row.component_id)
        figures[holder][row.quantity] = {
            name: getattr(row, name) for name in FigureContent.model_fields
        }
    sections = {str(name): found for (name, owner, _), found in figures.items() if owner is None}
    sections["cap_and_floor"]["rule"] = draft.cap_rule
    equipment = {
        entry.key: figures["equipment", entry.pk, None]
        | {"name": entry.name, "class": entry.equipment_class, "retired": entry.retired}
        | {
            "components": [
                figures["equipment", entry.pk, part.pk] | {"name": part.name, "units": part.units}
                for part in entry.components.all()
            ]
        }
        for entry in draft.entry_set.prefetch_related("components")
    }
    arrangements = {
        row.key: figures["arrangements", row.pk, None]
        | {"name": row.name, "layout": row.layout, "retired": row.retired}
        for row in draft.arrangement_set.all()
    }
    about = {"key": draft.key, "title": draft.title, "note": draft.note}
    return DatasetContent.read(
        about | sections | {"equipment": equipment, "arrangements": arrangements}
    )


def clear_rows(draft: Dataset) -> None:
    draft.figures.all().delete()
    draft.entry_set.all().delete()
    draft.arrangement_set.all().delete()


def store_draft(draft: Dataset, content: DatasetContent) -> None:
    """Saves the draft with `content` in place of all its rows."""
    draft.key, draft.title, draft.note = content.key, content.title, content.note
    draft.cap_rule = content.cap_and_floor.rule
    draft.save()
    clear_rows(draft)

    def shared(
        position: int, key: str, found: EquipmentEntry | ArrangementContent
    ) -> dict[str, Any]:
        named = {"key": key, "name": found.name, "retired": found.retired}
        return {"dataset": draft, "position": position} | named

    entries = EquipmentRow.objects.bulk_create(
        EquipmentRow(**shared(position, key, entry), equipment_class=entry.equipment_class)
        for position, (key, entry) in enumerate(content.equipment.items())
    )
    arrangements = Arrangement.objects.bulk_create(
        Arrangement(**shared(position, key, found), layout=found.layout)
        for position, (key, found) in enumerate(content.arrangements.items())
    )
    components = Component.objects.bulk_create(
        Component(entry=row, position=position, name=part.name, units=part.units)
        for row in entries
        for position, part in enumerate(content.equipment[row.key].components)
    )
    owners: dict[KeyPath, dict[str, Any]] = {
        **{("equipment", row.key): {"entry": row} for row in entries},
        **{("arrangements", row.key): {"arrangement": row} for row in arrangements},
        **{
            ("equipment", row.entry.key, "components", row.position): {
                "entry": row.entry,
                "component": row,
            }
            for row in components
        },
    }
    Figure.objects.bulk_create(
        Figure(
            dataset=draft,
            section=str(path[0]),
            quantity=str(path[-1]),
            **owners.get(path[:-1], {}),
            **figure.document(),
        )
        for path, figure in content.figures().items()
    )
