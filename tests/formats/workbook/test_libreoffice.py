"""A real spreadsheet program works the formulas out, with the stored values removed first."""

import pytest

from linktarget.engine.availability import calculate, calculate_cases
from linktarget.engine.departures import find_departures
from linktarget.engine.sensitivities import SENSITIVITIES
from linktarget.formats.workbook.reader import read_projects, read_workbook
from tests.designs import design_of, example, random_design
from tests.engine.networks import network_case
from tests.formats.workbook.editing import Book, export
from tests.formats.workbook.samples import awkward_design, stewards_design

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning:openpyxl")

DESIGNS = [
    *map(example, ["north-sea-link", "north-sea-link-skm", "nemo-like"]),
    *map(random_design, range(5)),
    random_design(5, 30),
    awkward_design(),
    stewards_design(),
    design_of(maintenance={"outages_per_year": {"least": 0.5, "base": 2, "most": 3}}),
    design_of({"equipment": "ac-subsea-xlpe", "length_km": 90}, arrangement="ac"),
    network_case("hybrid"),
]
# North Sea Link by hand, from GHD (2016), Tables 2, 4, 8, 10, 11 and 12.
CONVERTERS = 2 * 2 * 13.75 / 8760 * 0.5
TRANSFORMERS = 4 * 0.004 * 32.25 / 365 * 0.5
OFFSHORE = 714 * 0.00048 * 65 / 365
TUNNEL = 4.9 * (0.0001575 + 0.00027) * 120 / 365
ONSHORE = 4 * 0.00088 * 40 / 365
MAINTENANCE = 48 / 8760
NSL = 1 - CONVERTERS - TRANSFORMERS - OFFSHORE - TUNNEL - ONSHORE - MAINTENANCE


def close_to(share):
    return pytest.approx(share, abs=1e-11, rel=0)


def overall(content, sheet=1):
    return Book(content, values=True).beside(sheet, "Overall availability").value


def cell(book, label):
    return f'sheet.getCellRangeByName("{book.beside(1, label).coordinate}")'


def test_all_18_cases_agree_with_the_engine(libreoffice):
    jobs, expected = [], []
    for design in DESIGNS:
        book, steps = Book(export(design)), []
        labels = ("Weather (cable MTTR)", "Converter outages", "Maintenance")
        selectors = [cell(book, label) for label in labels]
        report = f"Print #1, Str({cell(book, 'Overall availability')}.Value)"
        for case, result in calculate_cases(design).items():
            for selector, choice in zip(selectors, dict(case).values(), strict=True):
                steps.append(f'{selector}.String = "{choice.manual_name}"')
            steps.append(report)
            expected.append(result.availability_pct / 100)
        jobs.append((book.saved(), steps))
    assert len(expected) == 18 * len(DESIGNS)
    assert libreoffice.drive(jobs)[0] == close_to(expected)


def test_every_stored_value_is_what_libreoffice_calculates(libreoffice):
    designs = [DESIGNS[0], random_design(7, 30), awkward_design(), stewards_design(), DESIGNS[-1]]
    content = export(*designs)
    (saved,) = libreoffice.resave([Book(content).saved()])
    stored, calculated = Book(content, values=True), Book(saved, values=True)
    formulas = [
        (sheet.title, cell.coordinate)
        for sheet in Book(content).book
        for row in sheet.iter_rows()
        for cell in row
        if cell.data_type == "f"
    ]
    assert len(formulas) > 1000
    for sheet, address in formulas:
        ours, theirs = (book.sheet(sheet)[address].value for book in (stored, calculated))
        if sheet == "Cover" and ours in ("_x005F_x000A_", "<r>x</r>"):
            continue  # Two awkward names, which only a chart's labels repeat, and less exactly.
        assert ours == (close_to(theirs) if isinstance(theirs, float) else theirs), (sheet, address)

    # Table 14 of each project, on three sets of data sheets.
    for number, design in enumerate(designs, start=1):
        for label, case in SENSITIVITIES.values():
            shown = calculated.cell("Cover", "Target and", number, label).value
            assert shown == close_to(calculate(design, case).availability_pct / 100)


def test_a_workbook_that_libreoffice_saved_reads_back_the_same(libreoffice):
    for design, saved in zip(DESIGNS, libreoffice.resave(list(map(export, DESIGNS))), strict=True):
        assert read_workbook(saved, "saved.xlsx") == (design, [])


def test_the_first_sheet_sets_every_projects_converter_case(libreoffice):
    designs = [example(), example("north-sea-link-skm")]
    book = Book(export(*designs))
    book.beside(1, "Converter outages").value = "Worst"
    (saved,) = libreoffice.resave([book.saved()])
    # GHD (2016), Tables 14 and 15.
    assert [round(100 * overall(saved, sheet), 2) for sheet in (1, 2)] == [92.70, 92.51]
    for content in (saved, book.saved()):
        found = read_projects(content, "two.xlsx")
        assert [(each.design.sensitivity.converter, each.notes) for each in found] == [
            ("worst", []),
            ("worst", []),
        ]


def test_rows_can_be_inserted_and_deleted_as_the_manual_says(libreoffice):
    def insert_row(number):
        above = f'sheet.getCellRangeByName("A{number - 1}:P{number - 1}").RangeAddress'
        return [
            f"sheet.Rows.insertByIndex({number - 1}, 1)",
            f'sheet.copyRange(sheet.getCellRangeByName("A{number}").CellAddress, {above})',
        ]

    def type_in(**cells):
        return [f'sheet.getCellRangeByName("{at}").Formula = "{v}"' for at, v in cells.items()]

    steps = [
        *insert_row(31),
        *type_in(B31=2, C31=10, D31="Cable", E31="Ducted"),
        "sheet.Rows.removeByIndex(10, 1)",  # The transformers.
        "sheet.Columns.insertByIndex(4, 1)",
        'sheet = book.Sheets.getByName("Cable")',
        *insert_row(28),
        *type_in(A28="Ducted", B28="AC onshore XLPE cable", E28="High", F28="AC2"),
    ]
    _, (saved,) = libreoffice.drive([(Book(export(example())).saved(), steps)])
    expected = NSL + TRANSFORMERS - 2 * 10 * 0.00088 * 30 / 365 * 0.5
    design, notes = read_workbook(saved, "inserted.xlsx")
    assert overall(saved) == close_to(expected)
    assert calculate(design).availability_pct / 100 == close_to(expected)
    assert (design.items[-1].name, design.items[-1].available_capacity_pct) == ("Ducted", 50)
    assert len(notes) == 1
    assert "follows 'AC2'" in notes[0]


def setting(sheet, title, row, values):
    return lambda book: book.fill(sheet, title, row, values)


def choosing(label, value):
    return lambda book: setattr(book.beside(1, label), "value", value)


def build_a_converter(book):
    for name, rate, hours, units, capacity in [("Valve", 0.2, 10, 6, None), ("Fan", 1, 4, 2, 0.9)]:
        figures = {"Component": name, "Failure Rate (a year)": rate, "MTTR (hours)": hours}
        book.fill("Converter", "Base Converter", None, figures)
        part = {"Equipment": name, "Units per Converter": units, "Available Capacity": capacity}
        book.fill("Converter", "Converter Design", None, part | {"Converter": "User defined 1"})
    book.item(1, {"Equipment": "User defined 1"})


def add_other_equipment(book):
    figures = {"Class": "Other", "Failure Rate (a year)": 0.1, "MTTR (hours)": 48}
    book.fill("Other", "Other Equipment", None, figures | {"Equipment": "Reactor*"})
    book.item(22, {"Class": "Other", "Equipment": "Reactor*"})


MIND = "HVDC subsea MIND cable"
# Each edit, the availability that it must give, and how many departures the design then has.
EDITS = {
    "length": (lambda book: book.item(3, {"Circuit Length (km)": 357}), NSL + OFFSHORE / 2, 1),
    "sum in an input": (lambda book: book.item(1, {"Units": "=2*2"}), NSL - CONVERTERS, 1),
    "override": (lambda book: book.item(3, {"Capacity Override": 0.7}), NSL + OFFSHORE * 0.7, 2),
    "equipment": (
        lambda book: book.item(2, {"Equipment": "LCC converter transformer"}),
        NSL + TRANSFORMERS * (1 - 0.015 / 0.004),
        1,
    ),
    "spare row": (
        lambda book: book.item(9, {"Circuit Length (km)": 4, "Class": "Cable", "Equipment": MIND}),
        NSL - OFFSHORE * 4 / 714,
        1,
    ),
    "arrangement": (choosing("Arrangement", "Monopole"), NSL - CONVERTERS - TRANSFORMERS, 1),
    "converter arrangement": (lambda b: b.item(1, {"Equipment": "Monopole"}), NSL - CONVERTERS, 2),
    "cable option": (
        setting("Cable", "Project Cable", "Offshore cable", {"Failure Rate H/M/L": "High"}),
        NSL - OFFSHORE / 2,
        2,
    ),
    "option that does not apply": (
        setting("Cable", "Project Cable", "Onshore cable", {"Burial Depth": "Unburied"}),
        NSL,
        1,
    ),
    "inherited database rate": (
        setting("Cable", "Base Cable", MIND, {"Internal Failures (per km-year)": 0.00037}),
        NSL - 0.0001 * (714 * 65 + 4.9 * 120) / 365,
        2,
    ),
    "converter rate": (
        setting("Converter", "Base Converter", "HVDC converter", {"MTBF (years)": 1 / 3}),
        NSL - CONVERTERS / 2,
        2,
    ),
    "repair split": (
        setting("Other", "Other Equipment", 1, {"Share Repaired on Site": 1}),
        NSL + TRANSFORMERS * (1 - 7.5 / 32.25),
        2,
    ),
    "factor": (
        setting("Cable", "Cable Factors: Failure", "Average", {"Factor": 1.25}),
        NSL - (OFFSHORE + TUNNEL + ONSHORE) / 4,
        2,
    ),
    "arrangement's capacity": (
        setting("Cable", "Cable Factors: Converter", 4, {"In Maintenance": 0.5}),
        NSL + MAINTENANCE / 2,
        2,
    ),
    "standard maintenance": (
        setting("Other", "Scheduled", "Standard", {"Average: Time (hours)": 60}),
        NSL - 12 / 8760,
        2,
    ),
    "own maintenance": (
        setting("Other", "Scheduled", "North Sea Link", {"Average: Frequency (a year)": 2}),
        NSL - MAINTENANCE,
        2,
    ),
    "components": (build_a_converter, NSL + CONVERTERS - 2 * (12 * 0.5 + 8 * 0.1) / 8760, 2),
    "converter maintenance": (
        setting(
            "Converter",
            "Converter Design Database: Scheduled",
            1,
            {
                "Converter Maintained": "HVDC converter",
                "Frequency (a year)": 1,
                "Maintenance Time (hours)": 24,
            },
        ),
        NSL - 2 * 24 / 8760 * 0.5,
        2,
    ),
    "new equipment": (add_other_equipment, NSL - 0.1 * 48 / 8760 * 0.5, 2),
}


@pytest.fixture(scope="module")
def edited(libreoffice):
    content = export(example())
    books = [Book(content) for _ in EDITS]
    for book, (edit, *_) in zip(books, EDITS.values(), strict=True):
        edit(book)
    return dict(zip(EDITS, libreoffice.resave([book.saved() for book in books]), strict=True))


@pytest.mark.parametrize("name", EDITS)
def test_an_edit_gives_the_same_figure_in_the_sheet_and_on_import(edited, name):
    _, expected, departures = EDITS[name]
    design, notes = read_workbook(edited[name], "edited.xlsx")
    result = calculate(design)
    assert overall(edited[name]) == close_to(expected)
    assert result.availability_pct / 100 == close_to(expected)
    assert len(find_departures(design, result)) == departures
    assert not [note for note in notes if "formula" in note or "workbook shows" in note]


def test_an_edited_entry_becomes_the_projects_own(edited):
    design, notes = read_workbook(edited["inherited database rate"], "edited.xlsx")
    assert design.standard_dataset is None
    assert design.equipment[design.items[2].equipment].document() == {
        "name": f"{MIND} (edited)",
        "based_on": "hvdc-subsea-mind",
        "internal_failures_per_km_year": 0.00037,
    }
    assert "Sheet 'Cable', row 33" in notes[0]


def test_an_edited_factor_becomes_an_own_copy_that_survives_another_trip(edited):
    design, _ = read_workbook(edited["factor"], "edited.xlsx")
    assert design.standard_dataset == example().dataset
    assert design.dataset.failure_rate_factors.average.status == "assumed"
    justified = design.model_copy(update={"dataset_justification": "A busy shipping lane."})
    assert read_workbook(export(justified), "again.xlsx") == (justified, [])


def test_a_network_says_when_its_capacities_are_stale(libreoffice):
    design = network_case("hybrid")
    edits = [
        lambda book: book.item(3, {"Circuit Length (km)": 100}),
        setting(1, "Network: Legs", "west", {"Rating": 2400}),
        setting(1, "Network: Transfers", 2, {"To": "gb"}),
        lambda book: book.item(3, {"Capacity Override": 0}),
        lambda book: book.item(3, {"At": "east"}),
        choosing("Rated capacity", 1500),
    ]
    books = [Book(export(design)) for _ in edits]
    for book, edit in zip(books, edits, strict=True):
        edit(book)
    saved = libreoffice.resave([book.saved() for book in books])
    states = [Book(content, values=True).beside(1, "State").value for content in saved]
    assert [state.startswith("STALE") for state in states] == [False, *[True] * 5]

    shorter, _ = read_workbook(saved[0], "shorter.xlsx")
    wind = Book(saved[0], values=True).cell(1, "Each Transfer", 2, "Its Availability").value
    assert overall(saved[0]) == close_to(calculate(shorter).availability_pct / 100)
    assert wind == close_to(calculate(shorter).in_transfer(shorter.flows[1]).availability_pct / 100)

    larger, notes = read_workbook(saved[1], "larger.xlsx")
    # Half of 2,400 MW is two thirds of 1,800.
    assert calculate(larger).items[2].available_capacity_pct == pytest.approx(200 / 3)
    assert "worked out again" in notes[-1]
