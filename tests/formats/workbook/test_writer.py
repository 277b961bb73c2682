import io
import re
import zipfile
from datetime import datetime, timedelta, timezone

import pytest

from linktarget.formats.workbook.filing import Filing
from linktarget.formats.workbook.writer import write_workbook
from tests.designs import design_of, example, random_design
from tests.formats.workbook.editing import Book, export
from tests.formats.workbook.samples import AWKWARD_NAMES, awkward_design

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning:openpyxl")

IN_EXCEL_2007 = {"CHOOSE", "IF", "INDEX", "ISNUMBER", "MATCH", "NA", "OR", "ROUND", "SUM"}
RANKING = {"COUNT", "LARGE", "ROW"}  # In Excel 2007 too.


@pytest.fixture(scope="module")
def content():
    return export(example())


def cells(book):
    return [cell for sheet in book.book for row in sheet.iter_rows() for cell in row]


def texts(book, sheet):
    return [cell.value for row in book.sheet(sheet).iter_rows() for cell in row if cell.value]


def test_the_layout_is_that_of_appendix_b(content):
    book = Book(content)
    assert book.book.sheetnames == [
        "Cover",
        "North Sea Link",
        "Converter",
        "Cable",
        "Other",
        "Sources",
    ]
    headers = [cell.value for cell in book.sheet(1)[9]]
    assert headers[:6] == [
        "Name",
        "Units",
        "Circuit Length (km)",
        "Class",
        "Equipment",
        "Available Capacity",
    ]
    assert headers[-3:] == ["Site", "Capacity Override", "Justification"]
    assert [cell.row for cell in book.sheet(1)["F"][:33] if cell.data_type == "f"] == [
        *range(10, 32)
    ]
    assert [
        book.cell("Converter", "Project Converter", n, "Converter").value for n in range(2, 9)
    ] == [
        "Monopole",
        "Symmetrical monopole",
        "Bipole with metallic earth return",
        "Bipole without metallic earth return",
        *(f"User defined {number}" for number in (1, 2, 3)),
    ]


def test_the_first_screen_has_the_name_target_status_and_diagram():
    sheet = Book(write_workbook([Filing(example(), "Draft")]), values=True).sheet(1)
    banner = [cell.value for cell in sheet[1] if cell.value]
    assert banner[1:] == ["North Sea Link", "Target", pytest.approx(0.9286), "Status", "Draft"]
    # Excel shows about 345 points of rows on a screen of 1366 x 768.
    assert sum(sheet.row_dimensions[row].height or 14.25 for row in range(1, 11)) < 345


def test_spare_rows_are_folded_away_but_for_two(content):
    sheet = Book(content).sheet(1)
    folded = {n: row.outlineLevel for n, row in sheet.row_dimensions.items() if row.hidden}
    assert folded == dict.fromkeys(range(17, 32), 1)
    result = Book(content).find(1, "Overall availability").row
    assert len([cell for cell in sheet[result] if cell.value is not None]) == 2


def test_each_projects_sheet_has_its_own_hash_in_the_footer():
    filings = [Filing(example(), record_hash=digit * 64) for digit in "12"]
    book = Book(write_workbook([*filings, Filing(example())]))
    one, two, draft = (book.sheet(number).oddFooter.left.text for number in (1, 2, 3))
    assert (one[-65:], two[-65:]) == (" " + "1" * 64, " " + "2" * 64)
    assert "Not filed" in draft


def test_the_table_grows_with_the_design():
    assert Book(export(random_design(1, 30))).sheet(1)["A39"].value == "Item 30"


def test_stored_values_are_the_reports(content):
    book = Book(content, values=True)
    assert book.beside(1, "Overall availability").value == pytest.approx(0.928568, abs=5e-7)
    row = book.sheet("Cover")[book.cell("Cover", "Target and", 1, "Target").row]
    # GHD (2016), Tables 13 and 14.
    printed = [92.86, 92.86, 92.70, 93.01, 90.49, 92.58, 92.99]
    assert [round(100 * cell.value, 2) for cell in row[1:]] == printed


def test_the_file_is_plain_excel(content):
    archive = zipfile.ZipFile(io.BytesIO(content))
    assert not [name for name in archive.namelist() if re.search("vba|external|metadata", name)]
    assert archive.read("xl/media/image1.png").startswith(b"\x89PNG")
    for name in archive.namelist():
        for attributes in re.findall(rb"<c ([^>]*)><f>[^<]*</f><v></v>", archive.read(name)):
            assert b't="str"' in attributes
    formulas = " ".join(cell.value for cell in cells(Book(content)) if cell.data_type == "f")
    assert set(re.findall(r"([\w.]+)\(", formulas)) <= IN_EXCEL_2007 | {"SUMPRODUCT"} | RANKING


def test_each_input_stands_in_one_cell(content):
    values = [cell.value for cell in cells(Book(content))]
    assert [values.count(number) for number in (714, 13.75, 0.0001575, 1400, 48)] == [1] * 5


def test_drop_downs(content):
    rules = {
        str(rule.sqref): rule.formula1
        for rule in Book(content).sheet(1).data_validations.dataValidation
    }
    assert rules["D10:D31"] == '"Converter,Cable,Other"'
    assert rules["E10:E31"].startswith('IF($D10="Converter",ConverterNames,IF($D10="Cable",')
    assert {
        '"Average,Worst"',
        '"Medium,Best,Worst"',
        '"Average,Less Frequent,More Frequent"',
    } <= set(rules.values())


def test_every_sheet_prints_on_a4_and_inputs_look_unlike_formulas(content):
    book = Book(content)
    for sheet in book.book:
        # Excel ignores page breaks on a sheet that is fitted to pages.
        assert sheet.page_setup.paperSize == 9
        assert not sheet.sheet_properties.pageSetUpPr.fitToPage
        assert 50 <= (sheet.page_setup.scale or 100) <= 100
    assert book.sheet(1).freeze_panes == "A2"
    assert book.sheet(1)["B12"].fill.fgColor.rgb != book.sheet(1)["F12"].fill.fgColor.rgb


def test_a_number_with_many_decimals_is_rounded_to_fit_its_cell(content):
    formats = {cell.number_format for cell in cells(Book(content))}
    assert {found for found in formats if "General" in found} == {"General"}


def test_the_cover_records_the_approval_and_the_departures():
    moment = datetime(2026, 7, 1, 10, 30, tzinfo=timezone(timedelta(hours=1)))
    filing = Filing(
        example(), "Approved", "3", "Developer", "FPA", "Regulator", moment, 92.9, "ab12"
    )
    cover = texts(Book(write_workbook([filing])), "Cover")
    assert {"Approved", "3", "Regulator", "01 July 2026, 09:30 UTC", "92.90%", "ab12"} <= set(cover)
    assert example().equipment["tunnel-and-lake"].justification in cover
    assert "Inferred" in cover


def test_sources_cite_each_value(content):
    book = Book(content, values=True)
    row = book.sheet("Sources")[book.find("Sources", "HVDC circuit breaker: Failure rate").row]
    assert [cell.value for cell in row[2:]] == [
        0.045,
        "0.045",
        "a year",
        "Published",
        "GHD (2016), Table 3",
    ]


def test_users_text_stays_text():
    book = Book(export(awkward_design()))
    names = [book.sheet(1).cell(10 + index, 1) for index in range(len(AWKWARD_NAMES))]
    assert {cell.data_type for cell in names} == {"s"}
    formulas = [cell.value for cell in cells(book) if cell.data_type == "f"]
    assert not [formula for formula in formulas if "HYPERLINK" in formula or "1+1" in formula]


def test_any_project_name_gives_a_valid_sheet_name():
    names = ["Cable", "cover", "A/B", "a:b", "'", "History", "x" * 200, "x" * 199, "O'Neil", "A1"]
    titles = Book(export(*(design_of(name=name) for name in names))).book.sheetnames
    assert len({title.casefold() for title in titles}) == len(titles) == len(names) + 5
    assert all(re.fullmatch(r"(?!')[^\\/*?:\[\]]{1,31}(?<!')", title) for title in titles)
    assert titles[-4:] == ["Converter", "Cable", "Other", "Sources"]


def test_a_sheets_name_with_emoji_is_within_31_utf_16_units():
    design = example().model_copy(update={"name": "Link " + "\N{HIGH VOLTAGE SIGN}\N{ROCKET}" * 20})
    names = Book(export(design, design)).book.sheetnames
    assert max(len(name.encode("utf-16-le")) // 2 for name in names) in (30, 31)
    assert len(set(names)) == len(names)
