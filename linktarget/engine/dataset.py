"""An equipment dataset: every standard value of the model, each with its citation."""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import pairwise
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from linktarget.engine.errors import InputError, KeyPath, Problem
from linktarget.engine.numbers import show_number
from linktarget.engine.schema import (
    FORMAT_VERSION,
    Amount,
    ByKey,
    FormatVersion,
    Key,
    Name,
    Schema,
    Text,
    Units,
)
from linktarget.engine.vocabulary import CapRule, EquipmentClass, Layout, MaintenanceCase, Status

MOST_COMPONENTS = 100
MOST_ENTRIES = 500
MAINTENANCE_IN_ORDER = (MaintenanceCase.LEAST, MaintenanceCase.BASE, MaintenanceCase.MOST)

CABLE_QUANTITIES = (
    "external_failures_per_km_year",
    "internal_failures_per_km_year",
    "mttr_days",
    "mttr_high_days",
)
REPAIR_SPLIT = ("on_site_share_pct", "on_site_mttr_days", "workshop_mttr_days")
PLANT_QUANTITIES = ("failures_per_year", "mttr_hours", "mttr_days")
ENTRY_QUANTITIES = tuple(dict.fromkeys(PLANT_QUANTITIES + CABLE_QUANTITIES + REPAIR_SPLIT))


class Figure(Schema):
    """One value with its citation. Its unit is in the name of the key that holds it."""

    value: Amount
    status: Status
    source: Annotated[Text, Field(min_length=1, max_length=500)]


class Component(Schema):
    """A part of a converter (GHD 2016, B.3.4). `units` is per converter."""

    name: Name
    units: Units = 1
    failures_per_year: Figure
    mttr_hours: Figure
    available_capacity_pct: Figure | None = None


class EquipmentEntry(Schema):
    """One kind of equipment. Its class decides which of the quantities it has."""

    name: Name
    equipment_class: EquipmentClass = Field(alias="class")
    retired: bool = False
    failures_per_year: Figure | None = None
    mttr_hours: Figure | None = None
    external_failures_per_km_year: Figure | None = None
    internal_failures_per_km_year: Figure | None = None
    mttr_days: Figure | None = None
    mttr_high_days: Figure | None = None
    on_site_share_pct: Figure | None = None
    on_site_mttr_days: Figure | None = None
    workshop_mttr_days: Figure | None = None
    components: Annotated[tuple[Component, ...], Field(max_length=MOST_COMPONENTS)] = ()

    def quantities(self) -> dict[str, Figure]:
        return {name: found for name in ENTRY_QUANTITIES if (found := getattr(self, name))}

    @model_validator(mode="after")
    def _fits_its_class(self) -> Self:
        values = {name: figure.value for name, figure in self.quantities().items()}
        if problems := list(entry_problems(self.equipment_class, values, bool(self.components))):
            raise InputError(problems)
        return self


Entry = EquipmentEntry  # Its name in versions 1.0 and 1.1.


def entry_problems(
    equipment_class: EquipmentClass, values: dict[str, float], has_components: bool
) -> Iterator[Problem]:
    """What is missing from, or has no place in, an entry of this class."""
    allowed: tuple[str, ...]
    required: tuple[str, ...]
    if has_components and equipment_class is not EquipmentClass.CONVERTER:
        yield Problem("Only a converter is built from components. Remove them.", ("components",))
        return
    if has_components:
        for name in values:
            yield Problem("Give components or overall figures, not both. Remove one.", (name,))
        return

    if equipment_class.is_cable:
        allowed = required = CABLE_QUANTITIES
    else:
        is_transformer = equipment_class is EquipmentClass.TRANSFORMER
        allowed = PLANT_QUANTITIES + (REPAIR_SPLIT if is_transformer else ())
        ways = [
            way for way in (("mttr_hours",), ("mttr_days",), REPAIR_SPLIT) if values.keys() & way
        ]
        if len(ways) > 1:
            yield Problem(f"Give {ways[0][0]} or {ways[1][0]}, not both.", (ways[1][0],))
        required = ("failures_per_year", *(ways[0] if ways else ("mttr_days",)))
    for name in values:
        if name not in allowed:
            message = f"This does not apply to class {equipment_class}. Use: {', '.join(allowed)}."
            yield Problem(message, (name,))
    for name in required:
        if name not in values:
            yield Problem("This is missing. Add it.", (name,))

    average, high = values.get("mttr_days"), values.get("mttr_high_days")
    if average is not None and high is not None and high < average:
        yield Problem(
            f"The high MTTR ({show_number(high)} days) is below the average one "
            f"({show_number(average)} days), but bad weather never shortens a repair. "
            f"Set mttr_high_days to {show_number(average)} or more.",
            ("mttr_high_days",),
        )


class Arrangement(Schema):
    """What the link still carries with one unit out, by kind of equipment."""

    name: Name
    layout: Layout
    retired: bool = False
    station_pct: Figure
    hvdc_spaced_pct: Figure
    hvdc_bundled_pct: Figure
    ac_cable_pct: Figure
    maintenance_pct: Figure


@cache
def _ac_arrangement() -> Arrangement:
    source = "A single AC circuit has no backup; GHD (2016), Figure 3"
    nothing = Figure(value=0, status=Status.INFERRED, source=source)
    figures = {name: nothing for name in Arrangement.model_fields if name.endswith("_pct")}
    return Arrangement.read({"name": "AC link", "layout": Layout.AC, **figures})


class ConverterFactors(Schema):
    best: Figure
    base: Figure
    worst: Figure


class FailureRateFactors(Schema):
    low: Figure
    average: Figure
    high: Figure


class BurialFactors(Schema):
    standard: Figure
    unburied: Figure
    deep: Figure


class Maintenance(Schema):
    """A frequency and a time for each case (GHD 2016, B.5).

    `outages_per_year` is the base case's, and that of any case which has none of its own.
    """

    outages_per_year: Figure
    least_hours: Figure
    base_hours: Figure
    most_hours: Figure
    least_outages_per_year: Figure | None = Field(None, exclude_if=lambda figure: not figure)
    most_outages_per_year: Figure | None = Field(None, exclude_if=lambda figure: not figure)

    def frequency_key(self, case: MaintenanceCase) -> str:
        """Return the name of the figure that gives this case's outages a year."""
        own = f"{case}_outages_per_year"
        return own if getattr(self, own, None) else "outages_per_year"

    def hours_per_year(self, case: MaintenanceCase) -> float:
        frequency: Figure = getattr(self, self.frequency_key(case))
        duration: Figure = getattr(self, f"{case}_hours")
        return frequency.value * duration.value


class CapAndFloor(Schema):
    rule: CapRule
    band_pct: Figure
    minimum_pct: Figure


class Dataset(Schema):
    format: FormatVersion = FORMAT_VERSION
    key: Key
    title: Name
    note: Text = ""
    equipment: Annotated[ByKey[EquipmentEntry], Field(min_length=1, max_length=MOST_ENTRIES)]
    arrangements: Annotated[ByKey[Arrangement], Field(min_length=1, max_length=50)]
    converter_factors: ConverterFactors
    failure_rate_factors: FailureRateFactors
    burial_factors: BurialFactors
    maintenance: Maintenance
    cap_and_floor: CapAndFloor

    @property
    def all_arrangements(self) -> dict[str, Arrangement]:
        """The dataset's own arrangements, and "ac", which goes with every dataset."""
        return self.arrangements | {"ac": self.arrangements.get("ac") or _ac_arrangement()}

    def arrangement_key(self, text: str) -> str | None:
        """Return the key of the arrangement with this key, this name or this name in the manual."""
        known = self.all_arrangements
        if text in known:
            return text
        spellings = [
            *((key, key) for key in known),
            *((found.name, key) for key, found in known.items()),
            *((layout.manual_name, layout.value) for layout in Layout if layout in known),
        ]
        return next((key for name, key in spellings if _words(name) == _words(text)), None)

    def figures(self) -> dict[KeyPath, Figure]:
        """Every value, by the keys that lead to it in `document()`."""
        return dict(_figures_in(self, ()))

    def with_figure(self, path: KeyPath, figure: Figure) -> Self:
        """A copy with one value replaced. It is not validated again."""
        replaced: Self = _replace(self, path, figure)
        return replaced

    def usual_entry(self, equipment_class: EquipmentClass) -> str | None:
        """The key of the first entry of this class that is not retired."""
        for key, entry in self.equipment.items():
            if entry.equipment_class is equipment_class and not entry.retired:
                return key
        return None

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        figures = self.figures()
        problems = [
            Problem(f"{show_number(figure.value)} is above 100%. Write 100 or less.", path)
            for path, figure in figures.items()
            if str(path[-1]).endswith("_pct") and figure.value > 100
        ]
        for section, names in (
            ("converter_factors", ("best", "base", "worst")),
            ("failure_rate_factors", ("low", "average", "high")),
        ):
            problems += [
                Problem(f"'{high}' is below '{low}'. Put them in order.", (section, high))
                for low, high in pairwise(names)
                if figures[section, high].value < figures[section, low].value
            ]
        problems += [
            Problem(
                f"'{high}_hours' is below '{low}_hours' over a year. Put them in order.",
                ("maintenance", f"{high}_hours"),
            )
            for low, high in pairwise(MAINTENANCE_IN_ORDER)
            if self.maintenance.hours_per_year(high) < self.maintenance.hours_per_year(low)
        ]
        if problems:
            raise InputError(problems)
        return self


def _words(name: str) -> list[str]:
    return re.split(r"[\s_,-]+", name.casefold())


def _figures_in(node: object, path: KeyPath) -> Iterator[tuple[KeyPath, Figure]]:
    if isinstance(node, tuple):
        children: Iterable[tuple[str | int, object]] = enumerate(node)
    else:
        children = (node if isinstance(node, dict) else vars(node)).items()
    for step, child in children:
        if type(child) is Figure:
            yield (*path, step), child
        elif child and not isinstance(child, str | int):
            yield from _figures_in(child, (*path, step))


def _replace(node: Any, path: KeyPath, figure: Figure) -> Any:
    if not path:
        return figure
    step, rest = path[0], path[1:]
    if isinstance(step, int):
        return (*node[:step], _replace(node[step], rest, figure), *node[step + 1 :])
    if isinstance(node, dict):
        return node | {step: _replace(node[step], rest, figure)}
    return node.model_copy(update={step: _replace(getattr(node, step), rest, figure)})
