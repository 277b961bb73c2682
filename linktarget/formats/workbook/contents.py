"""Turns designs into the rows of the workbook's tables. Percentages are still 0 to 100 here."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from linktarget.engine.dataset import ENTRY_QUANTITIES, Component, Dataset, EquipmentEntry, Figure
from linktarget.engine.design import Design, Item, MaintenanceOutages, OwnComponent, OwnEntry
from linktarget.engine.errors import KeyPath
from linktarget.engine.inputs import component_inputs
from linktarget.engine.vocabulary import ConverterCase, EquipmentClass, Layout, MaintenanceCase
from linktarget.formats.workbook.formula import Value
from linktarget.formats.workbook.labels import DatasetLabels, Labels, name_in
from linktarget.formats.workbook.layout import FACTOR_TABLES
from linktarget.formats.workbook.layout.cable import ARRANGEMENTS, CABLES, TECHNOLOGIES
from linktarget.formats.workbook.layout.converter import (
    COMPONENTS,
    CONVERTERS,
    DESIGNS,
    rate_from_mtbf,
)
from linktarget.formats.workbook.layout.other import OTHERS, PLANS, STANDARD_PLAN, frequency_key
from linktarget.formats.workbook.layout.spec import TableSpec, word

Row = dict[str, Value]

_USER_DEFINED_CONVERTERS = 3
# Starting values for AC1 to AC3: one circuit, two of half the rating, and a full spare (Figure 3).
_AC_ARRANGEMENTS_PCT = {"AC1": 0, "AC2": 50, "AC3": 100}


class CellOf(NamedTuple):
    table: TableSpec
    row: int
    key: str


def _number(given: Figure | float | None) -> float | None:
    return given.value if isinstance(given, Figure) else given


def _frequencies(design: Design) -> Row:
    """An empty cell takes its row's Average frequency, so beside one each case needs its own."""
    own, standard = design.maintenance.outages_per_year, design.dataset.maintenance
    if not isinstance(own, MaintenanceOutages):
        return {}
    row: Row = {frequency_key(case): getattr(own, case) for case in MaintenanceCase}
    for case in MaintenanceCase if own.base is not None else ():
        if getattr(own, case) is None:
            row[frequency_key(case)] = getattr(standard, standard.frequency_key(case)).value
    return row


def _by_mtbf(row: Row) -> Row:
    """The manual gives converter data by MTBF. A rate that would not come back from one stays."""
    rate = row.get("failures_per_year")
    if (
        isinstance(rate, float)
        and rate
        and rate_from_mtbf(mtbf := float(f"{1 / rate:.15g}")) == rate
    ):
        return row | {"mtbf_years": mtbf, "failures_per_year": None}
    return row


class Databases:
    """The rows of one set of data sheets: a dataset, and what the projects on it add."""

    def __init__(self, dataset: Dataset) -> None:
        self.dataset = dataset
        self.rows: dict[TableSpec, list[Row]] = defaultdict(list)
        self.cell_of_figure: dict[KeyPath, CellOf] = {}
        self.labels = DatasetLabels(dataset)
        # By the title of each project's sheet, the label for each of its equipment keys.
        self.equipment_labels: dict[str, dict[str, str]] = {}
        self._cable_names, self._plan_names = Labels(), Labels()
        self._cables: dict[tuple[Value, ...], str] = {}

        for key, label in self.labels.entries.items():
            self._add_standard_entry(key, dataset.equipment[key], label)
        self._add_arrangements()
        for section, table in FACTOR_TABLES.items():
            for case, figure in getattr(dataset, section):
                label = word(ConverterCase(case) if section == "converter_factors" else case)
                self._add(table, {"label": label, "factor": figure.value})
                self._cite(table, {"factor": (section, case)})
        figures = {name.removesuffix("_hours"): (name, f) for name, f in dataset.maintenance if f}
        plan: Row = {key: figure.value for key, (_, figure) in figures.items()}
        self._add(PLANS, {"label": self._plan_names.claim(STANDARD_PLAN)} | plan)
        self._cite(PLANS, {key: ("maintenance", name) for key, (name, _) in figures.items()})

    def add_project(self, design: Design, title: str) -> tuple[str, list[Row]]:
        """Adds the project's plan, entries and cables. Returns the plan's label and the items."""
        plan = self._plan_names.claim(title)
        own = design.maintenance
        given = own.model_dump(exclude={"hours"}) | own.hours.model_dump()
        self._add(PLANS, {"label": plan} | given | _frequencies(design))
        labels = self.equipment_labels[title] = self.labels.entries | {
            key: self._add_own_entry(design, key, entry, plan)
            for key, entry in design.equipment.items()
        }
        return plan, [self._item_row(design, item, labels[item.equipment]) for item in design.items]

    def add_spares(self) -> None:
        """A cable of each technology, and empty converters, so that a new item has its choices."""
        listed = {
            row["technology"] for row in self.rows[CABLES] if row["label"] == row["technology"]
        }
        for key, entry in self.dataset.equipment.items():
            label = self.labels.entries[key]
            if entry.equipment_class.is_cable and not entry.retired and label not in listed:
                self._cable(Item(name=entry.name, equipment=key), label, entry.equipment_class)
        for number in range(1, _USER_DEFINED_CONVERTERS + 1):
            label = self.labels.for_equipment.claim(f"User defined {number}")
            self._add(CONVERTERS, {"label": label})

    def _add(self, table: TableSpec, row: Row) -> None:
        self.rows[table].append(_by_mtbf(row) if table is COMPONENTS else row)

    def _cite(self, table: TableSpec, paths: dict[str, KeyPath]) -> None:
        """Records which of the dataset's figures the table's newest row holds."""
        for key, path in paths.items():
            is_worked = table is COMPONENTS and key == "failures_per_year"
            column = "given_rate" if is_worked else key
            self.cell_of_figure[path] = CellOf(table, len(self.rows[table]) - 1, column)

    def _add_standard_entry(self, key: str, entry: EquipmentEntry, label: str) -> None:
        kind, figures = entry.equipment_class, entry.quantities()
        row: Row = {"label": label, "class": word(kind)}
        if kind is EquipmentClass.CONVERTER:
            self._add(CONVERTERS, row)
        if entry.components:
            self._add_components(label, entry.components, self.labels.components[key], key)
            return
        table = self._add_figures(kind, row | {name: f.value for name, f in figures.items()})
        self._cite(table, {name: ("equipment", key, name) for name in figures})

    def _add_figures(self, kind: EquipmentClass, row: Row) -> TableSpec:
        table = {"Converter": COMPONENTS, "Cable": TECHNOLOGIES, "Other": OTHERS}[kind.group]
        self._add(table, row)
        if table is COMPONENTS:
            self._add(DESIGNS, {"label": row["label"], "component": row["label"], "units": 1})
        return table

    def _add_components(
        self,
        converter: str,
        parts: Sequence[Component | OwnComponent],
        labels: list[str],
        standard_key: str = "",
    ) -> None:
        for index, (part, label) in enumerate(zip(parts, labels, strict=True)):
            rows: dict[TableSpec, Row] = {
                COMPONENTS: {"label": label},
                DESIGNS: {"label": converter, "component": label, "units": part.units},
            }
            for table, names in (
                (COMPONENTS, ("failures_per_year", "mttr_hours")),
                (DESIGNS, ("available_capacity_pct",)),
            ):
                self._add(
                    table, rows[table] | {name: _number(getattr(part, name)) for name in names}
                )
                if standard_key:
                    path = ("equipment", standard_key, "components", index)
                    self._cite(table, {name: (*path, name) for name in names})

    def _add_arrangements(self) -> None:
        usual = self.dataset.usual_entry(EquipmentClass.CONVERTER)
        for key, label in self.labels.arrangements.items():
            found = self.dataset.all_arrangements[key]
            figures = {name: f.value for name, f in found if isinstance(f, Figure)}
            self._add(ARRANGEMENTS, {"label": label, "layout": word(found.layout), **figures})
            self._cite(ARRANGEMENTS, {name: ("arrangements", key, name) for name in figures})
            if usual and not found.retired and found.layout is not Layout.AC:
                name = self.labels.for_equipment.claim(name_in(label))
                based_on = self.labels.entries[usual]
                self._add(CONVERTERS, {"label": name, "based_on": based_on, "arrangement": label})
        for name, available_pct in _AC_ARRANGEMENTS_PCT.items():
            label = self.labels.for_arrangements.claim(name)
            self._add(ARRANGEMENTS, {"label": label, "ac_cable_pct": available_pct})

    def _add_own_entry(self, design: Design, key: str, entry: OwnEntry, project: str) -> str:
        kind, claim = design.class_of(key), self.labels.for_equipment.claim
        # The bare key stands for an entry that has no name.
        label = claim(entry.name or key, numbered=entry.name == key)
        row: Row = {
            "label": label,
            "based_on": entry.based_on and self.labels.entries[entry.based_on],
            "class": entry.equipment_class and word(entry.equipment_class),
            "key": key,
            "project": project,
            "justification": entry.justification,
            "public_summary": entry.public_summary,
        }
        if kind is EquipmentClass.CONVERTER:
            self._add(CONVERTERS, row)
        if parts := entry.components:
            self._add_components(label, parts, [claim(part.name) for part in parts])
        elif not component_inputs(design, key):
            if entry.based_on and self.dataset.equipment[entry.based_on].components:
                row = row | {"based_on": None}
            self._add_figures(kind, row | {n: getattr(entry, n, None) for n in ENTRY_QUANTITIES})
        return label

    def _cable(self, item: Item, technology: str, kind: EquipmentClass) -> str:
        row: Row = {
            "technology": technology,
            "failure_rate": word(item.failure_rate),
            "burial": word(item.burial) if kind.is_subsea else None,
            "repair_time": None if kind.is_subsea else word(item.repair_time),
            "laying": word(item.laying),
        }
        if (identity := (item.name, *row.values())) not in self._cables:
            self._cables[identity] = self._cable_names.claim(item.name)
            self._add(CABLES, row | {"label": self._cables[identity]})
        return self._cables[identity]

    def _item_row(self, design: Design, item: Item, label: str) -> Row:
        kind = design.class_of(item.equipment)
        return dict(item) | {
            "class": kind.group,
            "equipment": self._cable(item, label, kind) if kind.is_cable else label,
            "site": item.site and word(item.site),
        }
