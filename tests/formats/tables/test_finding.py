from datetime import timedelta

import openpyxl
import pytest
from openpyxl.styles import Font

from linktarget.formats.tables import Field, TableFinder, find_table, read_pasted, read_sheets
from linktarget.formats.tables.finding import rows_above

CABLES = [Field("name", required=True), Field("length", unit="km"), Field("planned length")]
PRICES = [Field("year"), Field("price")]
FINDER = TableFinder({"cables": CABLES, "prices": PRICES})


def found_in(text):
    return [
        (
            found.kind,
            list(found.title),
            {key: found.table[key].texts() for key in found.table.fields},
        )
        for found in FINDER.tables(read_pasted(text))
    ]


def test_tables_above_one_another_each_have_their_title():
    assert found_in("Route\nName,Length\nSea,250\n\nCosts\nPrice,Year\n5,2024") == [
        ("cables", ["Route"], {"name": ["Sea"], "length": ["250"]}),
        ("prices", ["Costs"], {"year": ["2024"], "price": ["5"]}),
    ]


def test_tables_side_by_side_may_start_and_end_in_different_rows():
    assert found_in("Name,Length,,,\nSea,250,,Year,Price\nLand,4,,2024,5\n,,,2025,6") == [
        ("cables", [], {"name": ["Sea", "Land"], "length": ["250", "4"]}),
        ("prices", [], {"year": ["2024", "2025"], "price": ["5", "6"]}),
    ]


def test_an_empty_column_does_not_part_one_table():
    assert found_in("Name,,Length\nSea,,250") == [
        ("cables", [], {"name": ["Sea"], "length": ["250"]})
    ]


def test_a_header_may_take_two_rows_and_have_units():
    (found,) = FINDER.tables(read_pasted("Name,Planned,\n,Length,Length\n-,km,km\nSea,240,250"))
    assert found.table.headers[:2] == ["Name", "Planned Length (km)"]
    assert found.table["planned length"].texts() == ["240"]


def test_words_above_dates_are_a_header_of_no_kind():
    sheet = read_pasted("Journal,,\nFra,Til,Hendelse\n2024-01-01,2024-01-02,Feil")
    (found,) = TableFinder({"cables": CABLES}, by_shape=True).tables(sheet)
    assert (found.kind, found.table.headers) == ("", ["Fra", "Til", "Hendelse"])
    assert [number for number, _ in rows_above(sheet, [found])] == [1]


def test_a_table_far_to_the_right_is_found():
    sheet = read_pasted("," * 600 + "Name,Length\n" + "," * 600 + "Sea,250")
    assert find_table([sheet], CABLES)["length"].texts() == ["250"]
    assert FINDER.tables(sheet)[0].table["length"].texts() == ["250"]


@pytest.mark.parametrize("number_format", ["h:mm", "hh:mm:ss", "mm:ss.0"])
def test_a_workbook_tells_of_struck_and_hidden_rows_and_long_clocks(tmp_path, number_format):
    book = openpyxl.Workbook()
    for row in (["Hours"], [1.5], [2], [3]):
        book.active.append(row)
    book.active["A2"].number_format = number_format
    book.active["A3"].font = Font(strike=True)
    book.active.row_dimensions[4].hidden = True
    book.save(tmp_path / "book.xlsx")
    (sheet,) = read_sheets((tmp_path / "book.xlsx").read_bytes(), "book")
    assert (sheet.rows[1], sheet.struck_rows, sheet.hidden_rows) == (
        (timedelta(hours=36),),
        {3},
        {4},
    )
