"""Follows each row of a project to its data, and finds the dataset's entry that it equals."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import filterfalse
from math import isclose
from typing import Any

from linktarget.engine.dataset import Dataset, EquipmentEntry
from linktarget.engine.errors import current_in, quote
from linktarget.engine.formulae import split_mttr_days
from linktarget.engine.questions import Question, question_id
from linktarget.engine.units import HOURS_PER_DAY
from linktarget.engine.vocabulary import Burial, EquipmentClass, FailureRate, Laying, RepairTime
from linktarget.formats.equipment_names import EquipmentNames
from linktarget.formats.original import layout
from linktarget.formats.original.book import Spot
from linktarget.formats.original.layout import has_words
from linktarget.formats.original.maintenance import Visit, shown_rows
from linktarget.formats.original.tables import Grid, Line, Tables, plain
from linktarget.formats.workbook.standard import free_key, key_from

EXTERNAL, INTERNAL = "external_failures_per_km_year", "internal_failures_per_km_year"
_SUBSEA, _ONSHORE = r"sub-?sea|submarine|offshore|marine", r"onshore|\bland\b|underground"
_CLASS_WORDS = {
    EquipmentClass.TRANSFORMER: r"transformer|\btx\b",
    EquipmentClass.BREAKER: r"breaker",
}


def is_same(first: float, second: float) -> bool:
    """Return whether two values are equal but for a spreadsheet's arithmetic, such as 1 / MTBF."""
    return isclose(first, second, rel_tol=1e-9)


def values_of(entry: EquipmentEntry) -> dict[str, float]:
    """Return a dataset entry's values, with its MTTR in days however the dataset gives it."""
    values = {name: figure.value for name, figure in entry.quantities().items()}
    if "mttr_hours" in values:
        values["mttr_days"] = values.pop("mttr_hours") / HOURS_PER_DAY
    if "on_site_share_pct" in values:
        values["mttr_days"] = split_mttr_days(
            on_site_share_pct=values.pop("on_site_share_pct"),
            on_site_days=values.pop("on_site_mttr_days"),
            workshop_days=values.pop("workshop_mttr_days"),
        )
    return values


@dataclass
class Equipment:
    """What the data sheets say of one row's equipment.

    `values` have a design file's keys, and `cells` has the source of each. `options` go into the
    item. Without `values` or `components`, no data was found.
    """

    name: str
    kind: EquipmentClass
    values: dict[str, float] = field(default_factory=dict)
    cells: dict[str, Spot] = field(default_factory=dict)
    components: list[dict[str, Any]] = field(default_factory=list)
    options: dict[str, Any] = field(default_factory=dict)
    available_capacity_pct: float | None = None
    capacity_cell: Spot | None = None
    arrangement: str = ""

    def take(self, key: str, value: float, spot: Spot) -> None:
        self.values[key], self.cells[key] = value, spot

    def take_capacity(self, line: Line, key: str = "capacity") -> None:
        if (kept_pct := line.share_pct(key)) is not None:
            self.available_capacity_pct, self.capacity_cell = kept_pct, line[key]


class Catalogue:
    """Looks a project's equipment up in the workbook, and gathers its `own` entries."""

    def __init__(self, tables: Tables, dataset: Dataset) -> None:
        self.tables, self.dataset = tables, dataset
        self.own: dict[str, dict[str, Any]] = {}
        self.buried: set[Burial] = set()
        self._standard = {k: values_of(e) for k, e in dataset.equipment.items() if not e.components}
        self._names = EquipmentNames({key: dataset.equipment[key].name for key in self._standard})

    def look_up(self, item: Line) -> Equipment:
        name, group = item["name"].text, item["class"].text
        group = group if has_words(group, layout.CLASSES) else ""
        is_cable = has_words(group, "cable") if group else bool(item["length"].figure("km"))
        if is_cable:
            return self._cable(name)
        kind = layout.choice_in(name[:60], _CLASS_WORDS) or EquipmentClass.OTHER
        is_converter = kind is EquipmentClass.OTHER and has_words(name, "pole|converter")
        if has_words(group, "conver") if group else is_converter:
            return self._converter(name)
        return self._plant(Equipment(name, kind), name)

    def _plant(self, found: Equipment, name: str) -> Equipment:
        if line := self.tables.named("plant", name):
            usual_unit = "hours" if found.kind is EquipmentClass.CONVERTER else "days"
            found.take("failures_per_year", line.per_year(line["rate"], "rate"), line["rate"])
            found.take("mttr_days", line.days(line["mttr"], "mttr", usual_unit), line["mttr"])
            found.take_capacity(line)
        return found

    def _converter(self, name: str) -> Equipment:
        """A converter with rows in the design database is made of them (B.3.4)."""
        whole = Equipment(name, EquipmentClass.CONVERTER, arrangement=name)
        rows = [line for line in self._design_rows(name) if line["units"].figure()]
        work = list(self._own_maintenance(rows[0].grid)) if rows else []
        if len(rows) < 2 and not work and all(line["units"].figure() == 1 for line in rows):
            self._plant(whole, rows[0]["name"].text if rows else name)
            if rows:
                whole.take_capacity(rows[0])
            return whole
        for line in rows:
            part = self._plant(Equipment(line["name"].text, whole.kind), line["name"].text)
            if not part.values:
                return Equipment(name, whole.kind, arrangement=name)
            whole.cells[part.name] = part.cells["failures_per_year"]
            whole.components.append(
                {
                    "name": part.name,
                    "units": line["units"].amount(),
                    "failures_per_year": part.values["failures_per_year"],
                    "mttr_hours": _tidy(part.values["mttr_days"] * HOURS_PER_DAY),
                    "available_capacity_pct": line.share_pct("capacity") or 0,
                }
            )
        whole.components += work
        return whole

    def _own_maintenance(self, design: Grid) -> Iterator[dict[str, Any]]:
        """The table of scheduled maintenance that follows a converter's components, if any."""
        grid = self.tables.next_under(design)
        for line in shown_rows(grid) if grid and grid.found.kind == "plans" else ():
            visit = Visit.read(line, line["frequency"], line["time"])
            if visit.per_year and visit.hours:
                figures = {"failures_per_year": visit.per_year, "mttr_hours": visit.hours}
                kept_pct = line.share_pct("capacity") or 0
                yield {
                    "name": "Scheduled maintenance",
                    "available_capacity_pct": kept_pct,
                } | figures

    def _design_rows(self, name: str) -> Iterator[Line]:
        """A table is a converter's if a column of it says so, or if its title names no other."""
        wanted = plain(name)
        longer = [other for other in map(plain, layout.ARRANGEMENT_NAMES) if other != wanted]
        for grid in filterfalse(self.tables.is_project, self.tables.of("items", "designs")):
            title = plain(" ".join(grid.found.title))
            is_its_own = wanted in title and not any(wanted in n and n in title for n in longer)
            owner = ""
            for line in grid.lines:
                if "converter" in grid.found.table:
                    owner = plain(line["converter"].text) or owner
                if line["name"].text and (owner == wanted if owner else is_its_own):
                    yield line

    def _cable(self, name: str) -> Equipment:
        cable = self.tables.named("cables", name)
        technology = cable["technology"].text if cable else name
        data = self.tables.named("technologies", technology) if cable else None
        self.tables.names_not_found += cable is None  # Nor, then, was its technology.
        found = Equipment(technology, EquipmentClass.HVDC_SUBSEA_CABLE)
        if data:
            for key, cause in ((EXTERNAL, "external"), (INTERNAL, "internal")):
                found.take(key, data.per_km_year(f"{cause}_average"), data[f"{cause}_average"])
            found.take("mttr_days", data.days(data["mttr"], "mttr", "days"), data["mttr"])
            high = data["mttr_high"] if data["mttr_high"].text else data["mttr"]
            found.take("mttr_high_days", data.days(high, "mttr", "days"), high)
        found.arrangement = cable["arrangement"].text if cable else ""
        found.kind = self._cable_class(found, name)
        if cable:
            self._choose_options(found, cable, data)
        return found

    def _cable_class(self, found: Equipment, cable_name: str) -> EquipmentClass:
        """By the technology's name, or the cable's, or else by the entry that is most like."""
        if key := self._names.key_of(found.name):
            return self.dataset.equipment[key].equipment_class
        is_ac = "ac" in (current_in(found.name), current_in(found.arrangement))
        nearest = self._nearest(found, [kind for kind in EquipmentClass if kind.is_cable])
        is_subsea = not nearest or self.dataset.equipment[nearest].equipment_class.is_subsea
        places = {"subsea": _SUBSEA, "onshore": _ONSHORE}
        stated = layout.choice_in(found.name, places) or layout.choice_in(cable_name, places)
        guess = stated or ("subsea" if is_subsea else "onshore")
        question = Question(
            question_id("cable", found.name),
            f"Is the cable {quote(found.name)} subsea or onshore? Weather slows repairs at sea.",
            {place: place.capitalize() for place in places},
            guess,
            subject=f"Where {quote(found.name)} lies",
            rivals=[place for place in places if place != guess],
            only_if_it_matters=True,
        )
        place = self.tables.inquiry.ask(question, is_known=bool(stated))
        return EquipmentClass(f"{'ac' if is_ac else 'hvdc'}-{place}-cable")

    def _choose_options(self, found: Equipment, cable: Line, data: Line | None) -> None:
        """An option that the design has no place for goes into the entry's values."""
        found.options["laying"] = laying = cable.choice("laying", layout.LAYINGS, Laying.SPACED)
        has_table = found.arrangement and self.tables.of("arrangements")
        if has_table and (arrangement := self.tables.named("arrangements", found.arrangement)):
            found.take_capacity(arrangement, laying)

        level = cable.choice("failure_rate", layout.FAILURE_RATES, FailureRate.AVERAGE)
        columns = {EXTERNAL: f"external_{level}", INTERNAL: f"internal_{level}"}
        rates = {
            k: (data.per_km_year(c), data[c]) for k, c in columns.items() if data and data[c].text
        }
        factor = getattr(self.dataset.failure_rate_factors, level).value
        if all(is_same(rate, factor * found.values[key]) for key, (rate, _) in rates.items()):
            found.options["failure_rate"] = level
        else:
            for key, (rate, spot) in rates.items():
                found.take(key, rate, spot)

        if found.kind.is_subsea:
            found.options["burial"] = cable.choice("burial", layout.BURIALS, Burial.STANDARD)
            self.buried.add(found.options["burial"])
        elif (days := cable["repair_time"].figure()) is None:
            usual = RepairTime.AVERAGE
            found.options["repair_time"] = cable.choice("repair_time", layout.REPAIR_TIMES, usual)
        elif data and days == found.values["mttr_high_days"] != found.values["mttr_days"]:
            found.options["repair_time"] = RepairTime.HIGH

    def _nearest(self, found: Equipment, kinds: list[EquipmentClass]) -> str | None:
        """The dataset's entry with this name, or else the one of these kinds that is most like."""
        keys = [k for k in self._standard if self.dataset.equipment[k].equipment_class in kinds]
        if (named := self._names.key_of(found.name)) in keys:
            return named
        likely = self._names.likeliest(found.name)[::-1]

        def likeness(key: str) -> tuple[int, int]:
            equal = len(found.values) - len(self._differences(found, key))
            return equal, likely.index(key) if key in likely else -1

        return max(keys, key=likeness, default=None)

    def _differences(self, found: Equipment, key: str | None) -> dict[str, float]:
        usual = self._standard[key] if key else {}
        return {n: v for n, v in found.values.items() if n not in usual or not is_same(v, usual[n])}

    def standard_values(self, found: Equipment) -> dict[str, float]:
        """Return the values of the dataset's entry that is nearest to this equipment, if any."""
        key = self._nearest(found, [found.kind])
        return dict(self._standard[key]) if key else {}

    def key_of(self, found: Equipment) -> str:
        """Return the key of the dataset's entry with these values, or else of an own entry."""
        base = self._nearest(found, [found.kind])
        entry: dict[str, Any] = {n: _tidy(v) for n, v in self._differences(found, base).items()}
        if base and not entry and not found.components:
            return base
        cells = [spot for name, spot in found.cells.items() if name in entry or not entry]
        if found.kind is EquipmentClass.CONVERTER and "mttr_days" in entry:
            entry["mttr_hours"] = _tidy(found.values["mttr_days"] * HOURS_PER_DAY)
            del entry["mttr_days"]
        is_standard_name = base and self._names.key_of(found.name) == base
        entry |= {
            "name": found.name[:190] + " (edited)" * bool(is_standard_name),
            **({"based_on": base} if base else {"class": found.kind}),
            "components": found.components,
            "justification": self.tables.book.citation(*cells),
        }
        known = next((key for key, other in self.own.items() if other == entry), None)
        key = known or free_key(key_from(entry["name"]), self.own, self.dataset.equipment)
        self.own[key] = entry
        return key


def _tidy(value: float) -> float:
    """Without the noise that 1 / MTBF or days times 24 leaves."""
    return float(f"{value:.13g}")
