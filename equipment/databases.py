"""How a dataset is shown: the five databases and the cap and floor rule, each a page of tables."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from equipment.suspects import mttr_days
from linktarget.engine.dataset import (
    REPAIR_SPLIT,
    Arrangement,
    Component,
    Dataset,
    EquipmentEntry,
    Figure,
)
from linktarget.engine.errors import KeyPath
from linktarget.engine.formulae import outage_share
from linktarget.engine.numbers import show_number
from linktarget.engine.quantities import QUANTITIES
from linktarget.engine.schema import Schema
from linktarget.engine.units import HOURS_PER_DAY
from linktarget.engine.vocabulary import CapRule, EquipmentClass
from web.document_forms import field_name

RATES = ("failures_per_year", "external_failures_per_km_year", "internal_failures_per_km_year")
CAP_RULES = {
    CapRule.DIFFERENCE: "Difference: availability less the target, in points",
    CapRule.RATIO: "Ratio: 100 × (availability / target − 1)",
}


class Topic(NamedTuple):
    """One table of a page. `only` picks the classes of entries, or the figures of arrangements."""

    title: str
    section: str
    only: tuple[str, ...] = ()
    note: str = ""


class Database(NamedTuple):
    title: str
    topics: tuple[Topic, ...]


DATABASES = {
    "converters": Database(
        "Converters",
        (
            Topic(
                "Converters",
                "equipment",
                (EquipmentClass.CONVERTER,),
                "For one converter station: overall figures, or a build-up from components.",
            ),
            Topic(
                "Arrangements",
                "arrangements",
                ("station_pct",),
                "What the link carries with a converter, transformer, breaker or other unit out.",
            ),
            Topic(
                "Converter outage factors",
                "converter_factors",
                note="Each multiplies every failure rate of a converter.",
            ),
        ),
    ),
    "cables": Database(
        "Cables",
        (
            Topic(
                "Cable technologies",
                "equipment",
                tuple(kind for kind in EquipmentClass if kind.is_cable),
                "Rates are per km of circuit, not of single cable.",
            ),
            Topic(
                "Failure-rate factors",
                "failure_rate_factors",
                note="Each multiplies a cable's whole failure rate.",
            ),
            Topic(
                "Burial factors",
                "burial_factors",
                note="Each multiplies a subsea cable's external failure rate.",
            ),
            Topic(
                "Available capacity by arrangement and laying",
                "arrangements",
                ("hvdc_spaced_pct", "hvdc_bundled_pct", "ac_cable_pct"),
            ),
        ),
    ),
    "transformers": Database(
        "Transformers", (Topic("Transformers", "equipment", (EquipmentClass.TRANSFORMER,)),)
    ),
    "other": Database(
        "Breakers and other",
        (
            Topic(
                "Breakers and other equipment",
                "equipment",
                (EquipmentClass.BREAKER, EquipmentClass.OTHER),
            ),
        ),
    ),
    "maintenance": Database(
        "Maintenance",
        (
            Topic("Scheduled maintenance", "maintenance", note="A project may state its own plan."),
            Topic("Available capacity in maintenance", "arrangements", ("maintenance_pct",)),
        ),
    ),
    "cap-and-floor": Database(
        "Cap and floor",
        (
            Topic(
                "Cap and floor rule",
                "cap_and_floor",
                note="The cap moves with availability, by at most the band either way. "
                "A year below the minimum availability puts the floor at risk.",
            ),
        ),
    ),
}


def home_of(section: str, equipment_class: str = "") -> tuple[str, Topic]:
    """The first page, and its table, on which a part is shown."""
    return next(
        (slug, topic)
        for slug, database in DATABASES.items()
        for topic in database.topics
        if topic.section == section and (section != "equipment" or equipment_class in topic.only)
    )


@dataclass(frozen=True)
class Line:
    """`rate_field` names the edit form's field for a failure rate, which the calculator fills."""

    label: str
    unit: str
    figure: Figure
    was: Figure | None = None
    rate_field: str = ""


@dataclass(frozen=True)
class Group:
    """An entry, an arrangement or a section. `remarks` give what follows from its figures."""

    lines: list[Line]
    key: str = ""
    name: str = ""
    kind: str = ""
    retired: bool = False
    is_new: bool = False
    remarks: list[str] = field(default_factory=list)


def groups_of(topic: Topic, content: Dataset, base: Dataset) -> list[Group]:
    """`base` gives the values that a changed figure is shown against."""
    old, part = base.figures(), getattr(content, topic.section)
    if not isinstance(part, dict):
        lines = list(_lines(part, (topic.section,), old))
        return [Group(lines, remarks=list(_remarks(part, content)))]
    groups = []
    for key, found in part.items():
        if isinstance(found, EquipmentEntry) and found.equipment_class not in topic.only:
            continue
        only = topic.only if isinstance(found, Arrangement) else ()
        groups.append(
            Group(
                list(_lines(found, (topic.section, key), old, only)),
                key,
                found.name,
                _kind(key, found),
                found.retired,
                key not in getattr(base, topic.section),
                list(_remarks(found, content)),
            )
        )
    return groups


def _kind(key: str, found: EquipmentEntry | Arrangement) -> str:
    if isinstance(found, EquipmentEntry):
        return found.equipment_class.label
    return "Standard" if key == found.layout else f"Drawn as a {found.layout.replace('-', ' ')}"


def _lines(
    holder: Schema, path: KeyPath, old: dict[KeyPath, Figure], only: tuple[str, ...] = ()
) -> Iterator[Line]:
    component = f"{holder.units} × {holder.name}: " if isinstance(holder, Component) else ""
    for name, figure in holder:
        if isinstance(figure, Figure) and (name in only or not only):
            label, unit = QUANTITIES[name]
            was = old.get((*path, name))
            changed = was if was and was.value != figure.value else None
            rate_field = field_name((*path[2:], name)) if name in RATES else ""
            yield Line(component + label, unit, figure, changed, rate_field)
    for index, part in enumerate(getattr(holder, "components", ())):
        yield from _lines(part, (*path, "components", index), old)


def _remarks(part: Schema, content: Dataset) -> Iterator[str]:
    if part is content.cap_and_floor:
        yield f"Rule. {CAP_RULES[content.cap_and_floor.rule]}."
        yield (
            "Only approvals that took this rule still use it. New work uses the ratio, as Ofgem "
            "does, unless an approval says otherwise."
        )
    elif part is content.maintenance:
        plan = content.maintenance
        shares = (
            outage_share(
                failures_per_year=plan.outages_per_year.value,
                mttr_days=hours.value / HOURS_PER_DAY,
                share_lost=1,
            )
            for hours in (plan.least_hours, plan.base_hours, plan.most_hours)
        )
        shown = ", ".join(f"{100 * share:.3f}%" for share in shares)
        yield f"With the whole link out, the three cases take {shown} of the year."
    elif isinstance(part, EquipmentEntry) and part.on_site_share_pct:
        share_pct, on_site, workshop = (getattr(part, name).value for name in REPAIR_SPLIT)
        days = mttr_days(part) or 0
        yield (
            f"MTTR = {show_number(share_pct)}% × {show_number(on_site)} + "
            f"{show_number(100 - share_pct)}% × {show_number(workshop)} = "
            f"{show_number(days, digits=6)} days."
        )
    elif isinstance(part, EquipmentEntry) and part.components:
        hours = sum(
            c.units * c.failures_per_year.value * c.mttr_hours.value for c in part.components
        )
        yield f"Together, its components are out for {show_number(hours, digits=6)} hours a year."
