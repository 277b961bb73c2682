import io
import re
import zipfile

import pytest

from linktarget.engine.errors import InputError
from linktarget.formats.workbook.reader import read_projects, read_workbook
from tests.designs import design_of, example, random_design
from tests.formats.workbook.editing import Book, export
from tests.formats.workbook.samples import awkward_design, stewards_dataset, stewards_design
from tests.spreadsheets import xlsx

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning:openpyxl")

COMPOUND_FILE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600)


@pytest.fixture(scope="module")
def content():
    return export(example())


@pytest.fixture
def book(content):
    return Book(content)


def read(book):
    return read_workbook(book.saved(), "edited.xlsx")


def refusal(book):
    with pytest.raises(InputError) as caught:
        read(book)
    return str(caught.value)


@pytest.mark.parametrize(
    "design", [awkward_design(), stewards_design(), *map(random_design, range(10, 20))]
)
def test_the_round_trip_gives_the_same_design(design):
    assert read_workbook(export(design), "link.xlsx") == (design, [])


def test_projects_keep_their_own_datasets_and_entries():
    designs = [example(), example("north-sea-link-skm"), *map(random_design, range(4)), example()]
    content = export(*designs)
    found = read_projects(content, "all.xlsx")
    assert [(each.design, each.notes) for each in found] == [(design, []) for design in designs]
    assert found[-1].sheet == "North Sea Link 2"
    assert read_workbook(content, "all.xlsx") == (
        designs[0],
        ["The workbook holds 7 projects. The first, 'North Sea Link', was read."],
    )


def test_a_later_project_cannot_set_the_converter_case():
    book = Book(export(example(), example("nemo-like")))
    book.beside(2, "Converter outages").value = "Worst"
    second = read_projects(book.saved(), "two.xlsx")[1]
    assert second.design.sensitivity.converter == "base"
    assert "set on sheet 'North Sea Link' for all projects" in second.notes[0]


def test_sheets_may_be_renamed_reordered_and_added(book):
    book.sheet("Cable").title = "Kabel"
    book.book.move_sheet("Other", -4)
    book.book.create_sheet("Notes", 0).append(["Units", "Class", "my own sums"])
    del book.book["Cover"], book.book["Sources"]
    assert read(book) == (example(), [])


def test_inputs_are_read_as_people_type_them(book):
    book.item(3, {"Circuit Length (km)": "714 km", "Class": " cable"})
    book.item(4, {"Circuit Length (km)": "4,9", "Equipment": "TUNNEL AND LAKE"})
    rate = book.cell("Other", "Other Equipment", 1, "Failure Rate (a year)")
    rate.number_format = "0.0%"  # As Table 4 prints it.
    assert read(book) == (example(), [])


@pytest.mark.parametrize(
    ("sheet", "address", "typed", "expected"),
    [
        (1, "J12", 0.01, "cell J12 (Unavailability): the formula was overwritten with '0.01'"),
        (1, "I12", "=65/2", "cell I12 (MTTR (days)): the formula was overwritten with '=65/2'"),
        (1, "J25", -0.05, "cell J25 (Unavailability): the formula was overwritten"),
        (1, "H10", None, "cell H10 (Failure Rate per Unit (a year)): the formula is missing"),
        (1, "D42", 0.99, "cell D42 (Overall availability): the formula was overwritten"),
        (1, "J1", 0.99, "cell J1 (Target): the formula was overwritten"),
        ("Cover", "B21", 0.01, "cell B21 (Share of the Year Lost): the formula was overwritten"),
        ("Cable", "I7", 0.0001, "Sheet 'Cable', cell I7"),
        ("Sources", "C5", 3, "Sheet 'Sources', cell C5 (In Use)"),
        ("Cover", "B6", 0.95, "Sheet 'Cover', cell B6 (Target)"),
    ],
)
def test_an_overwritten_formula_is_reported_and_ignored(book, sheet, address, typed, expected):
    book.sheet(sheet)[address] = typed
    design, notes = read(book)
    assert design == example()
    assert expected in notes[0]


def test_a_result_that_the_inputs_do_not_give_is_reported(content):
    output = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(output, "w") as new:
        for name in old.namelist():
            stored = rb"(?<=1-Unplanned-Planned</f><v>)[0-9.]+"
            new.writestr(name, re.sub(stored, b"0.95", old.read(name)))
    _, (note,) = read_workbook(output.getvalue(), "link.xlsx")
    assert "shows 95.0000%, but its inputs give 92.8568%" in note


def test_what_is_left_out_is_said(book):
    book.item(6, {"Units": 2})
    book.item(1, {"Circuit Length (km)": 5})
    book.fill("Other", "Other Equipment", "HVDC circuit breaker", {"MTTR (days)": 9})
    design, notes = read(book)
    assert design == example()
    assert [note.partition(": ")[2] for note in notes] == [
        "this is not a cable, so it is unused.",
        "this is empty, so the row is left out.",
        "this row is new or edited, but no item uses it, so it is left out.",
    ]


def test_a_justification_beside_an_edit_comes_with_it(book):
    book.fill("Other", "Other Equipment", 1, {"MTTR (days)": 10, "Justification": "A spare."})
    entry = read(book)[0].equipment["transformer-vsc-edited"]
    assert (entry.mttr_days, entry.justification) == (10, "A spare.")


def test_a_new_arrangement_goes_into_an_own_copy(book):
    shares = ["Station Equipment", "HVDC Cable, Spaced", "HVDC Cable, Bundled", "In Maintenance"]
    values = dict.fromkeys(shares, 0.5) | {"Layout": "Bipole metallic return"}
    book.fill("Cable", "Cable Factors: Converter", "AC3", values | {"Arrangement": "Sea return"})
    book.beside(1, "Arrangement").value = "Sea return"
    design, _ = read(book)
    assert design.dataset.arrangements[design.arrangement].hvdc_spaced_pct.value == 50
    assert design.standard_dataset == example().dataset


@pytest.mark.parametrize(
    ("sheet", "title", "row", "values", "expected"),
    [
        (1, "Unplanned", 3, {"Circuit Length (km)": -4}, r"row 12, column C .*negative"),
        (1, "Unplanned", 3, {"Circuit Length (km)": None}, r"row 12, column C .*needs its circ"),
        (1, "Unplanned", 3, {"Circuit Length (km)": 714000}, r"row 12, column C .*limit of 10,000"),
        (1, "Unplanned", 3, {"Circuit Length (km)": "=700+14"}, r"row 12, .*no saved value"),
        (1, "Unplanned", 1, {"Units": 1.5}, r"row 10, column B .*whole"),
        (1, "Unplanned", 1, {"Capacity Override": 50}, r"row 10, column O .*limit of 100"),
        (1, "Unplanned", 1, {"Class": "Cable"}, r"row 10, column E .*not in the table"),
        (1, "Unplanned", 1, {"Class": "Pylon"}, r"row 10, column D .*Converter, Cable, Other"),
        (1, "Unplanned", 1, {"Equipment": "User defined 2"}, r"'Converter', row 13.*no rows"),
        (1, "Unplanned", 0, {"Units": "Count"}, r"row 9: .*has lost 'Units'"),
        (1, "Unplanned", 23, {"Name": None}, r"lost its last line"),
        ("Cable", "Base Cable", 1, {"Average MTTR (days)": None}, r"row 33, column F .*empty"),
        ("Cable", "Base Cable", 1, {"Average MTTR (days)": 95}, r"row 33, column G .*never short"),
        ("Cable", "Project Cable", 2, {"Cable Name": "Offshore cable"}, r"row 8.*also in row 7"),
        ("Cable", "Cable Factors: Failure", "Low", {"Factor": 2}, r"'Cable', row .*in order"),
    ],
)
def test_bad_input_is_named_by_its_cell(book, sheet, title, row, values, expected):
    book.fill(sheet, title, row, values)
    assert re.search(f"^edited.xlsx: sheet .*{expected}", refusal(book))


def test_a_missing_data_sheet_is_named(book):
    del book.book["Cable"]
    assert "'Project Cable Database' is missing" in refusal(book)


def test_without_its_record_a_dataset_is_found_by_key():
    design = design_of(dataset=stewards_dataset())
    book = Book(export(design))
    book.sheet("Dataset record")["B2"] = "|{|"
    assert "damaged" in refusal(book)
    del book.book["Dataset record"]
    assert "'update-2030' is unknown here" in refusal(book)
    assert read_workbook(book.saved(), "x", {"update-2030": design.dataset}.get) == (design, [])


@pytest.mark.parametrize(
    ("upload", "expected"),
    [
        (lambda _: xlsx({"Budget": [["Units", "Cost"], [1, 2]]}), "not a filing workbook"),
        (lambda _: COMPOUND_FILE, "damaged"),
        (lambda _: COMPOUND_FILE + "EncryptedPackage".encode("utf-16-le"), "encrypted"),
        (lambda content: content[:9000], "damaged"),
        (lambda content: content + bytes(26 * 1024 * 1024), "limit of 25 MB"),
        (lambda _: b"", "not an Excel workbook"),
    ],
)
def test_other_files_are_refused(content, upload, expected):
    with pytest.raises(InputError, match=expected):
        read_workbook(upload(content), "upload.xlsx")
