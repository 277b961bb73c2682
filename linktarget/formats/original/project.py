"""Reads one project of an original workbook into a design, under one set of answers."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from linktarget.engine.dataset import Dataset, Figure
from linktarget.engine.design import Case, Design, Item
from linktarget.engine.errors import InputError, KeyPath, Problem, quote
from linktarget.engine.inputs import default_available_capacity
from linktarget.engine.numbers import show_number
from linktarget.engine.quantities import LIKELY_CAPACITY
from linktarget.engine.questions import Question, question_id
from linktarget.engine.typed_numbers import read_typed
from linktarget.engine.validation import validate_design
from linktarget.engine.vocabulary import (
    ConverterCase,
    EquipmentClass,
    FailureRate,
    Layout,
    MaintenanceCase,
    RepairTime,
    Status,
    Weather,
)
from linktarget.formats.original import layout
from linktarget.formats.original.book import Spot
from linktarget.formats.original.equipment import (
    EXTERNAL,
    INTERNAL,
    Catalogue,
    Equipment,
    is_same,
)
from linktarget.formats.original.layout import choice_in, has_words
from linktarget.formats.original.maintenance import Visit, has_cases, plan_of, shown_rows
from linktarget.formats.original.tables import Grid, Line, Tables

# The answers to a row whose own figures are not what the data sheets give.
FROM_DATA, FROM_ROW = "inputs", "row"
_RATING_TO_CORRECT = "1000"
_LAYOUT_WORDS = {
    Layout.BIPOLE_NO_RETURN: r"bi-?pol.*\b(without|no|w/o)\b|rigid",
    Layout.BIPOLE_METALLIC_RETURN: r"bi-?pol.*(with|metallic)",
    Layout.SYMMETRICAL_MONOPOLE: r"\bsym",
    Layout.MONOPOLE: r"mono-?pol",
}


def row_question_id(line: Line) -> str:
    return question_id("figures", line.grid.sheet.name, line.number)


@dataclass(frozen=True)
class ReadProject:
    """A design, and the cells in which the workbook shows its own results.

    `rows` has the line of each of the design's items. `saved_case` is the sensitivity case that
    those results are for.
    """

    design: Design
    saved_case: Case
    rows: list[Line]
    maintenance_rows: list[Line]
    overall: Spot | None


class ProjectReader:
    def __init__(self, tables: Tables, grid: Grid, name: str, dataset: Dataset) -> None:
        self.tables, self.grid, self.name, self.dataset = tables, grid, name, dataset
        self.book, self.inquiry, self.sheet = tables.book, tables.inquiry, grid.sheet
        self.catalogue = Catalogue(tables, dataset)
        self.factors = {name: self.book.factors(*words) for name, words in layout.FACTORS.items()}
        self.case = Case.read({key: self._saved_choice(key) for key in layout.SAVED_CASES})

    def read(self) -> ReadProject:
        rows = [(line, units) for line in self.grid.lines if (units := self._units(line))]
        if not rows:
            raise self.grid.found.table.error("The project has no equipment with its units.")
        equipment = [self._equipment(line) for line, _ in rows]
        shown = self._maintenance_rows()
        document = self._rating() | {
            "name": self.name,
            "arrangement": self._arrangement(equipment),
            "items": [
                self._item(line, units, found)
                for (line, units), found in zip(rows, equipment, strict=True)
            ],
            "equipment": self.catalogue.own,
            "maintenance": self._maintenance(shown),
        }
        lines = [line for line, _ in rows]
        try:
            design = _without_restated_capacities(validate_design(document | self._datasets()))
        except InputError as error:
            problems = (self._located(problem, lines) for problem in error.problems)
            raise InputError(problems, self.book.source) from None
        overall = self._nearest(self.book.labelled(self.sheet, layout.OVERALL, Spot.figure))
        return ReadProject(design, self.case, lines, shown, overall)

    def _located(self, problem: Problem, lines: list[Line]) -> Problem:
        match problem.path:
            case ("items", int(index), *_):
                return Problem(problem.message, problem.path, self.sheet.place(lines[index].number))
        return Problem(str(problem), problem.path, self.sheet.place())

    def _nearest(self, labelled: list[tuple[Spot, Any]]) -> Spot | None:
        """The first under the project's header, or else the last above it."""
        spots = [spot for spot, _ in labelled]
        below = [spot for spot in spots if spot.row > self.grid.found.header_number]
        return next(iter(below or spots[::-1]), None)

    def _saved_choice(self, key: str) -> str:
        """The converter case may be set on another project's sheet alone (B.2.3)."""
        words, choices = layout.SAVED_CASES[key]
        others = (
            [grid.sheet for grid in self.tables.of("items", "designs")]
            if key == "converter"
            else []
        )
        stated = [
            str(choice)
            for sheet in (self.sheet, *others)
            for _, choice in self.book.labelled(sheet, words, lambda s: choice_in(s.text, choices))
        ]
        guess = stated[0] if stated else str(Case.model_fields[key].default)
        question = Question(
            question_id("case", self.name, key),
            f"In which {key} case was {quote(self.name)} saved?",
            {str(choice): choice.manual_name for choice in choices},
            guess,
            subject=f"The {key} case in which {quote(self.name)} was saved",
            rivals=[str(choice) for choice in choices if choice != guess],
            only_if_it_matters=True,
        )
        return self.inquiry.ask(question, is_known=len(set(stated)) == 1)

    def _units(self, line: Line) -> float:
        """Return a row's units, or 0 for a spare row, a total or a note."""
        name, units = line["name"], line["units"]
        is_label = has_words(name.text, layout.NOT_AN_ITEM) or name.figure() is not None
        if not name.text or is_label or has_words(name.text, layout.OVERALL):
            return 0
        if units.figure() is not None:
            return units.amount()
        is_listed = has_words(line["class"].text, layout.CLASSES)
        if not (is_listed or line["loss"].figure()):
            return 0
        if units.text:
            return units.amount()
        question = Question(
            question_id("units", self.sheet.name, line.number),
            f"{quote(name.text)} at {name.address} has no number of units. Does it count?",
            {"0": "Leave the row out, as the workbook's formulas do", "1": "Count one unit"},
            "0",
            subject=f"The units of {quote(name.text)}",
            rivals=["1"],
        )
        return float(self.inquiry.ask(question))

    def _equipment(self, line: Line) -> Equipment:
        found = self.catalogue.look_up(line)
        has_data = bool(found.values or found.components)
        if self.inquiry.told(row_question_id(line)) == FROM_ROW or not has_data:
            self._take_row(line, found)
        has_one_mttr = found.cells.get("mttr_days") == found.cells.get("mttr_high_days")
        if has_one_mttr and found.kind.is_subsea and self.case.weather is Weather.WORST:
            days, name = show_number(found.values["mttr_days"]), quote(line["name"].text)
            message = (
                f"Only one MTTR was found for {name}, and the workbook is in worst weather. The "
                "target needs the average one. Save the workbook in average weather to give it."
            )
            id, choices = question_id("mttr", line["name"].text), {days: f"Take {days} days"}
            self.inquiry.ask(Question(id, message, choices, days, f"The average MTTR of {name}"))
        if found.available_capacity_pct is None and not found.components:
            found.take_capacity(line)
        return found

    def _take_row(self, line: Line, found: Equipment) -> None:
        """Works back from the row's own figures, which are those of the saved case."""
        rate, mttr = line["rate"], line["mttr"]
        if rate.figure() is None or mttr.figure() is None:
            raise line["name"].error(
                f"No data was found for {quote(found.name)}, and its row shows no MTBF and MTTR. "
                "Add it to the data sheets, or say where its table is."
            )
        values = found.values = found.values or self.catalogue.standard_values(found)
        per_year, days = line.per_year(rate, "rate"), line.days(mttr, "mttr", "days")
        found.components, found.available_capacity_pct = [], None
        if not found.kind.is_cable:
            factor = self._converter_factor() if found.kind is EquipmentClass.CONVERTER else 1
            found.take("failures_per_year", per_year / (factor or 1), rate)
            found.take("mttr_days", days, mttr)
            return
        found.options |= {"failure_rate": FailureRate.AVERAGE, "burial": None}
        per_km = per_year / (line.length_km() or 1)
        usual_per_km = values.get(EXTERNAL, 0) + values.get(INTERNAL, 0)
        external = values[EXTERNAL] * per_km / usual_per_km if usual_per_km else 0
        found.take(EXTERNAL, external, rate)
        found.take(INTERNAL, per_km - external, rate)
        is_high = found.options.get("repair_time") is RepairTime.HIGH or (
            found.kind.is_subsea and self.case.weather is Weather.WORST
        )
        average, high = values.get("mttr_days", days), values.get("mttr_high_days", days)
        found.take("mttr_days", min(average, days) if is_high else days, mttr)
        found.take("mttr_high_days", days if is_high else max(high, days), mttr)

    def _converter_factor(self) -> float:
        if spot := self.factors["converter_factors"].get(self.case.converter):
            return spot.amount()
        return float(getattr(self.dataset.converter_factors, self.case.converter).value)

    def _item(self, line: Line, units: float, found: Equipment) -> dict[str, Any]:
        return found.options | {
            "name": line["name"].text[:200],
            "equipment": self.catalogue.key_of(found),
            "units": units,
            "length_km": line.length_km() if found.kind.is_cable else None,
            "available_capacity_pct": found.available_capacity_pct,
            "justification": self.book.citation(line["name"], found.capacity_cell or line["name"]),
        }

    def _arrangement(self, equipment: list[Equipment]) -> str:
        """An arrangement only gives defaults: each row keeps the workbook's capacity."""
        if not any(e.kind.is_hvdc_cable or e.kind is EquipmentClass.CONVERTER for e in equipment):
            return "ac"
        layouts = (choice_in(each.arrangement, _LAYOUT_WORDS) for each in equipment)
        stated = [found for found, _ in Counter(filter(None, layouts)).most_common()]
        known = {
            key: a for key, a in self.dataset.arrangements.items() if a.layout is not Layout.AC
        }
        keys = [key for wanted in stated for key in known if known[key].layout is wanted]
        question = Question(
            question_id("arrangement", self.name),
            f"The workbook names no standard arrangement for {quote(self.name)}. Which is nearest?",
            {key: arrangement.name for key, arrangement in known.items()},
            next(iter(keys or known)),
            subject=f"The arrangement of {quote(self.name)}",
        )
        return self.inquiry.ask(question, is_known=bool(keys))

    def _rating(self) -> dict[str, Any]:
        for label in self.book.labels(self.sheet, layout.RATING):
            beside = self.book.value_by(label, _rating_in)
            in_label = label._replace(cell=label.text.replace("=", ":").rpartition(":")[2])
            spot, rating = beside or (label, _rating_in(in_label))
            if rating:
                row = (
                    s.text for s in self.book.spots(self.sheet) if s.row in (label.row, spot.row)
                )
                words = " ".join(row)
                is_mva = has_words(words, r"mva\b") and not has_words(words, r"mw\b")
                return {"capacity_mva" if is_mva else "capacity_mw": rating}
        spots = self.book.spots(self.sheet)
        figures = {show_number(rating): s.address for s in spots if (rating := _rating_in(s))}
        question = Question(
            question_id("rating", self.name),
            f"The rating of {quote(self.name)} was not found. The target does not depend on it. "
            "What is it?",
            {text: f"{text} MW, as at {address}" for text, address in figures.items()}
            | {_RATING_TO_CORRECT: "Take 1000 MW, and I will correct it in the design"},
            _RATING_TO_CORRECT,
            subject=f"The rating of {quote(self.name)}",
        )
        return {"capacity_mw": self.inquiry.ask(question)}

    def _maintenance_rows(self) -> list[Line]:
        """The rows in which the project's own sheet shows the case that it was saved in."""
        own = [g for g in self.tables.of("plans") if g.sheet is self.sheet and not has_cases(g)]
        below = [g for g in own if g.found.header_number > self.grid.found.header_number]
        return [line for grid in (below or own[::-1])[:1] for line in shown_rows(grid)]

    def _maintenance(self, shown: list[Line]) -> dict[str, Any]:
        plan, usual = plan_of(self.tables, self.name), self.dataset.maintenance
        if shown and (not plan or self.inquiry.told(row_question_id(shown[0])) == FROM_ROW):
            line = shown[0]
            plan = plan | {self.case.maintenance: Visit.read(line, line["frequency"], line["time"])}
        outages, hours, cells = {}, {}, list[Spot]()
        for case, visit in plan.items():
            if not is_same(visit.per_year, getattr(usual, usual.frequency_key(case)).value):
                outages[str(case)] = visit.per_year
                cells.append(visit.cells[0])
            if not is_same(visit.hours, getattr(usual, f"{case}_hours").value):
                hours[str(case)] = visit.hours
                cells.append(visit.cells[1])
        is_one_number = len(outages) == len(MaintenanceCase) and len(set(outages.values())) == 1
        kept_pct = shown[0].share_pct("capacity") if shown else None
        cells += [shown[0]["capacity"]] if kept_pct else []
        return {
            "outages_per_year": outages["base"] if is_one_number else outages or None,
            "hours": hours,
            "available_capacity_pct": kept_pct or None,
            "justification": self.book.citation(*cells) if cells else "",
        }

    def _edited_factors(self) -> Iterator[tuple[KeyPath, Spot]]:
        used: Mapping[str, Any] = {
            "converter_factors": set(ConverterCase),
            "burial_factors": self.catalogue.buried,
        }
        for section, spots in self.factors.items():
            for case, spot in spots.items():
                usual = getattr(getattr(self.dataset, section), case).value
                if case in used[section] and not is_same(spot.amount(), usual):
                    yield (section, str(case)), spot

    def _datasets(self) -> dict[str, Any]:
        """An edited factor has no place in a design but its own copy of the dataset."""
        if not (edited := dict(self._edited_factors())):
            return {"dataset": self.dataset}
        own = self.dataset
        for path, spot in edited.items():
            figure = Figure(
                value=spot.amount(), status=Status.ASSUMED, source=self.book.citation(spot)
            )
            own = own.with_figure(path, figure)
        why = self.book.citation(*edited.values())
        return {"dataset": own.document(), "standard_dataset": self.dataset} | {
            "dataset_justification": why
        }


def _rating_in(spot: Spot) -> float | None:
    text = spot.text.upper().replace("MVA", "MW")
    try:
        rating = read_typed(text, unit="MW", likely=LIKELY_CAPACITY).value
    except ValueError:
        return None
    return rating if rating >= LIKELY_CAPACITY[0] else None


def _without_restated_capacities(design: Design) -> Design:
    """An item keeps its capacity and its source only where it departs from the standard."""
    items = []
    for item in design.items:
        kept_pct, usual_pct = item.available_capacity_pct, default_available_capacity(design, item)
        if kept_pct is not None and is_same(kept_pct, usual_pct.value):
            kept_pct = None
        options = ("failure_rate", "burial", "repair_time")
        is_usual = all(getattr(item, name) == Item.model_fields[name].default for name in options)
        source = "" if is_usual and kept_pct is None else item.justification
        items.append(
            item.model_copy(update={"available_capacity_pct": kept_pct, "justification": source})
        )
    return design.model_copy(update={"items": tuple(items)})
