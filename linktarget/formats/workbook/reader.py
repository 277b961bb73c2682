"""Reads designs back from a filing workbook, as it was exported or as someone edited it."""

from dataclasses import dataclass
from itertools import product
from typing import Any

from linktarget.engine.availability import calculate
from linktarget.engine.design import Design, Station
from linktarget.engine.errors import InputError, KeyPath, Problem, quote, suggest
from linktarget.formats.bundled import find_bundled_dataset
from linktarget.formats.design_file import FindDataset, design_from_data
from linktarget.formats.tables.reading import read_excel
from linktarget.formats.tables.sheet import Percentage, Sheet
from linktarget.formats.workbook.audit import Formulas
from linktarget.formats.workbook.entries import Entries
from linktarget.formats.workbook.items import read_item
from linktarget.formats.workbook.layout import DATA_SHEETS, project
from linktarget.formats.workbook.layout.cable import ARRANGEMENTS
from linktarget.formats.workbook.layout.columns import DATA_SHEET
from linktarget.formats.workbook.layout.converter import SERVICES
from linktarget.formats.workbook.layout.network import NETWORK_ITEMS, NETWORK_TABLES, STALE, STATE
from linktarget.formats.workbook.layout.optional import ANSWERS, OPTIONAL_TABLES
from linktarget.formats.workbook.layout.other import PLANS
from linktarget.formats.workbook.layout.spec import END_OF_TABLE, TableSpec
from linktarget.formats.workbook.network import read_network
from linktarget.formats.workbook.operations import read_operations
from linktarget.formats.workbook.record import recorded_datasets
from linktarget.formats.workbook.scanning import (
    FoundTable,
    Line,
    find_tables,
    has_trace_of,
    table_name,
)
from linktarget.formats.workbook.standard import DataSheets, justification_of, sentence

_Tables = dict[TableSpec, FoundTable]

_NOT_OURS = (
    "This is not a filing workbook: no sheet has the table of unplanned outages (Units, Circuit "
    "Length (km), Class, Equipment and so on). Export a project, and edit that workbook."
)
_PROJECT_INPUTS = (project.DETAILS, project.ITEMS, project.MAINTENANCE, project.CASES)
_AGREEMENT_POINTS = 1e-7


class NotAnExportError(InputError):
    """The workbook has none of an export's tables. It may be in the original layout."""


@dataclass(frozen=True)
class ImportedProject:
    """`notes` tell the user what the reader noticed, each with its cell."""

    sheet: str
    design: Design
    notes: list[str]


def is_export(sheets: list[Sheet]) -> bool:
    """Return whether any table ends in the line with which an export closes each of its own."""
    cells = (cell for sheet in sheets for row in sheet.rows for cell in row)
    return any(isinstance(cell, str) and cell.startswith(END_OF_TABLE) for cell in cells)


def read_workbook(
    content: bytes,
    source: str,
    find_dataset: FindDataset = find_bundled_dataset,
    *,
    project: str | None = None,
) -> tuple[Design, list[str]]:
    """Return the design on the sheet named `project`, or else the first, and the reader's notes."""
    book = _Workbook(content, source, find_dataset)
    first = book.read(book.projects[0] if project is None else book.named(project))
    if project is None and (count := len(book.projects)) > 1:
        note = f"The workbook holds {count} projects. The first, {quote(first.sheet)}, was read."
        first.notes.insert(0, note)
    return first.design, first.notes


def read_projects(
    content: bytes, source: str, find_dataset: FindDataset = find_bundled_dataset
) -> list[ImportedProject]:
    """Every project, in the order of the sheets."""
    book = _Workbook(content, source, find_dataset)
    return [book.read(tables) for tables in book.projects]


class _Workbook:
    def __init__(self, content: bytes, source: str, find_dataset: FindDataset) -> None:
        self.source, self.find_dataset = source, find_dataset
        self.sheets = [sheet for sheet in read_excel(content, source) if sheet.rows]
        if not is_export(self.sheets):
            raise NotAnExportError(_NOT_OURS, source)
        self.found = [tables for tables in map(find_tables, self.sheets) if tables]
        self.projects = [tables for tables in self.found if project.ITEMS in tables]
        if not self.projects:
            raise InputError(_NOT_OURS, source)
        for tables in self.projects:
            sheet = tables[project.ITEMS].sheet
            # A table that a workbook may lack must not be lost in silence to a changed header.
            traced = (s for s in (project.STATIONS, *OPTIONAL_TABLES) if has_trace_of(s, sheet))
            of_network = NETWORK_TABLES if tables[project.ITEMS].spec is NETWORK_ITEMS else ()
            _require(tables, (*_PROJECT_INPUTS, *traced, *of_network), sheet)
        everything = (table for tables in self.found for table in tables.values())
        self.formulas = Formulas(content, source, everything)

    def named(self, name: str) -> _Tables:
        """Return the tables of the project whose sheet, or whose link, has this name."""
        by_name = {
            tables[project.DETAILS].lines[0]["name"] or "": tables for tables in self.projects
        }
        by_name |= {tables[project.ITEMS].sheet.name: tables for tables in self.projects}
        for known, tables in by_name.items():
            if known.casefold() == name.strip().casefold():
                return tables
        message = f"The workbook has no project {quote(name)}. {suggest(name, by_name)}"
        raise InputError(message, self.source)

    def read(self, tables: _Tables) -> ImportedProject:
        details, sheet = tables[project.DETAILS].lines[0], tables[project.ITEMS].sheet
        datasets = self._datasets(details)
        data = DataSheets(self._data_tables(details), datasets["dataset"])
        document = datasets | _read_link(tables, data) | {"sensitivity": self._case(tables, data)}
        document.setdefault("standard_dataset", datasets["dataset"])
        try:
            design = design_from_data(document, self.find_dataset)
        except InputError as error:
            problems = (_located(problem, data.places, sheet) for problem in error.problems)
            raise InputError(problems, self.source) from None

        reports = (project.TABLE_14, project.SOURCES)
        covers = [found[spec] for found in self.found for spec in reports if spec in found]
        names = (table.sheet.name for table in (*tables.values(), *data.tables.values(), *covers))
        notes = [note for name in dict.fromkeys(names) for note in self.formulas.notes(name)]
        notes += [*dict.fromkeys(data.notes), *_disagreement(tables, design)]
        if STATE in tables and tables[STATE].cell("state", 0) == STALE:
            notes.append("The network was edited, so each item's capacity was worked out again.")
        return ImportedProject(sheet.name, design, notes)

    def _datasets(self, details: Line) -> dict[str, Any]:
        label = details.required("dataset")
        if recorded := recorded_datasets(self.sheets, label):
            return dict(recorded)
        # Excel's Document Inspector removes hidden sheets, and the record with them.
        if dataset := self.find_dataset(label.removesuffix(", own copy").lower()):
            return {"dataset": dataset}
        message = f"The dataset {quote(label)} is unknown here. Export the workbook again."
        raise details.error("dataset", message)

    def _data_tables(self, details: Line) -> _Tables:
        tables: _Tables = {}
        for found in self.found:
            if DATA_SHEET in found and found[DATA_SHEET].lines[0]["dataset"] == details["dataset"]:
                for spec in (found.keys() & tables.keys()) - {DATA_SHEET}:
                    names = f"'{tables[spec].sheet.name}' and '{found[spec].sheet.name}'"
                    message = f"The sheets {names} both hold '{table_name(spec)}'. Remove the copy."
                    raise InputError(message, self.source)
                tables |= found
        if not tables:
            message = "No data sheet is for this dataset. Put back the name that they have."
            raise details.error("dataset", message)
        for kind, specs in DATA_SHEETS.items():
            _require(tables, tuple(s for s in specs if s is not SERVICES), Sheet(self.source, kind))
        return tables

    def _case(self, tables: _Tables, data: DataSheets) -> dict[str, Any]:
        """The converter case is that of the first project that states one (B.2.3)."""
        cases = tables[project.CASES]
        stating = [
            found[project.CASES]
            for found in self.projects
            if not self.formulas.follows_first_project(found[project.CASES])
        ]
        case = {key: _choice(cases, key) for key in ("weather", "maintenance")}
        if cases in stating[1:] and _choice(cases, "converter") != _choice(stating[0], "converter"):
            text = f"this is set on sheet '{stating[0].sheet.name}' for all projects, not here."
            data.notes.append(sentence(cases.lines[0], "converter", text))
        return case | {"converter": _choice(stating[0], "converter") if stating else None}


def _choice(form: FoundTable, key: str) -> Any:
    return form.read(form.spec.column(key), [0])[0]


def _require(tables: _Tables, specs: tuple[TableSpec, ...], sheet: Sheet) -> None:
    for spec in specs:
        if spec not in tables:
            headers = ", ".join(spec.form or [column.header for column in spec.columns[:3]])
            message = f"The table '{table_name(spec)}' is missing. Put it back, under {headers}."
            raise InputError(Problem(message, place=sheet.place()), sheet.source)


def _read_link(tables: _Tables, data: DataSheets) -> dict[str, Any]:
    """The design file's keys for one project."""
    details, entries = tables[project.DETAILS].lines[0], Entries(data)
    arrangement = data.tables[ARRANGEMENTS].chosen(details, "arrangement")
    own_copy, arrangement_key = data.edited_dataset(arrangement)
    capacity = f"capacity_{details.required('capacity_unit').lower()}"
    data.places |= {("name",): details.place("name"), (capacity,): details.place("capacity")}

    items: list[dict[str, Any]] = []
    for line in tables[project.ITEMS].lines:
        if line["equipment"]:
            items.append(read_item(line, ("items", len(items)), data, entries, arrangement))
        else:
            data.notes.append(sentence(line, "equipment", "this is empty, so the row is left out."))
    if not items:
        raise details.error("", "The project has no items. Choose a row's Class and Equipment.")
    plan = data.tables[PLANS].chosen(_only_plan(tables[project.MAINTENANCE]), "plan")
    operations = read_operations(tables, data, entries)
    entries.add_unused(plan["label"])
    why = tables.get(project.OWN_COPY)
    return {
        **({"dataset": own_copy} if own_copy else {}),
        **(justification_of(why.lines[0], "dataset_") if why else {}),
        **(
            _stations(tables[project.STATIONS].lines[0], data) if project.STATIONS in tables else {}
        ),
        "name": details["name"],
        capacity: details.required("capacity"),
        "arrangement": arrangement_key,
        "equipment": entries.own,
        "items": items,
        "maintenance": data.maintenance(plan),
        "operations": operations,
        "network": read_network(tables, data) if tables.keys() >= {*NETWORK_TABLES} else None,
        "answers": _answers(tables[ANSWERS], data) if ANSWERS in tables else {},
    }


def _stations(line: Line, data: DataSheets) -> dict[str, Any]:
    stations: dict[str, dict[str, str]] = {"a": {}, "b": {}}
    for end, key in product(stations, Station.model_fields):
        stations[end][key] = line[f"{end}_{key}"]
        data.places["stations", end, key] = line.place(f"{end}_{key}")
    data.places[("voltage_kv",)] = line.place("voltage_kv")
    return {"stations": stations, "voltage_kv": line["voltage_kv"]}


def _answers(table: FoundTable, data: DataSheets) -> dict[str, str]:
    answers = {}
    for line in table.lines:
        if line["answer"]:
            if (key := line.required("key")) in answers:
                raise line.error("key", "This query is answered in an earlier row too. Keep one.")
            answers[key], data.places["answers", key] = line["answer"], line.place("answer")
    return answers


def _only_plan(table: FoundTable) -> Line:
    if len(table.lines) != 1:
        message = "A project has one maintenance plan. Choose it in this table's only row."
        place = table.sheet.place(table.span.start)
        raise InputError(Problem(message, place=place), table.sheet.source)
    return table.lines[0]


def _located(problem: Problem, places: dict[KeyPath, str], sheet: Sheet) -> Problem:
    known = (places.get(problem.path[:length]) for length in range(len(problem.path), 0, -1))
    return Problem(problem.message, problem.path, next(filter(None, known), sheet.place()))


def _disagreement(tables: _Tables, design: Design) -> list[str]:
    """Catches what no check of single cells can, such as a row outside a formula's range."""
    if project.RESULTS not in tables:
        return []
    results = tables[project.RESULTS]
    shown, ours = results.cell("availability", 0), calculate(design, design.sensitivity)
    if not isinstance(shown, float):
        return []
    shown_pct = shown if isinstance(shown, Percentage) else 100 * shown
    if abs(shown_pct - ours.availability_pct) <= _AGREEMENT_POINTS:
        return []
    text = f"the workbook shows {shown_pct:.4f}%, but its inputs give {ours.availability_pct:.4f}%."
    return [sentence(results.lines[0], "availability", f"{text} The second figure stands.")]
