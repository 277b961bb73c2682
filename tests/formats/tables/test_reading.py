from datetime import timedelta

import numpy as np
import pytest

from linktarget.engine.errors import InputError
from linktarget.formats.tables import (
    Field,
    find_table,
    read_pasted,
    read_sheets,
    table_by_position,
    table_in,
)
from linktarget.formats.tables.archive import open_workbook
from tests.spreadsheets import xlsx, zipped

FIELDS = [
    Field("name", ["item"], required=True),
    Field("length_km", ["length", "circuit length"], unit="km"),
    Field("available_pct", ["available"], unit="%"),
]


def table(content, fields=FIELDS):
    content = content.encode() if isinstance(content, str) else content
    return find_table(read_sheets(content, "file"), fields)


def refusal(content, key="length_km"):
    with pytest.raises(InputError) as caught:
        table(content)[key].numbers()
    return str(caught.value)


@pytest.mark.parametrize(
    "content",
    [
        "name,length_km\nKvilldal – sjø,4.9\nSea,1400\n",
        "name,length_km\nKvilldal – sjø,4.9\nSea,1400\n".encode("utf-16"),
        "Name;Length (km)\r\nKvilldal – sjø;4,9\r\nSea;1.400\r\n".encode("cp1252"),
        'Route, as built\n\nLENGTH KM,Item\n4.9 km,Kvilldal – sjø\n,\n"1,400",Sea\n',
        "Route, as built\nDraft, 2\nItem;Circuit length [km]\nKvilldal – sjø;4,9\nSea;1 400\n",
        "\ufeffsep=|\nname|length\nKvilldal – sjø|4.9\nname|length\nSea|1.4e3\n",
        "name\tlength\n\tkm\nKvilldal – sjø\t4,9\nSea\t1400\n",
        'name , length\n"Kvilldal – sjø" , 4.9\n"Sea" , 1400',
        xlsx(
            {
                "Cover": [["Read me"]],
                "Route": [["Title"], [], [None, "Item", "Length"], [None, "Kvilldal – sjø", 4.9],
                          [], [None, "Sea", "1400 km"]],
            }
        ),
    ],
    ids=range(9),
)  # fmt: skip
def test_a_table_reads_the_same_however_it_was_saved(content):
    found = table(content)
    assert found["name"].texts() == ["Kvilldal – sjø", "Sea"]
    assert found["length_km"].numbers().tolist() == [4.9, 1400]
    assert found["available_pct"].optional_numbers() == [None, None]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1,400", "4,9"], [1.4, 4.9]),
        (["1,400", "4.9"], [1400, 4.9]),
        (["1.400", "4,9"], [1400, 4.9]),
        (["1.400", "0.125"], [1.4, 0.125]),
        (["1,400", "1,234.5"], [1400, 1234.5]),
        (["4,9", "4.9"], [4.9, 4.9]),
    ],
)
def test_the_column_decides_the_decimal_mark(cells, expected):
    text = "name;length\n" + "".join(f"x;{cell}\n" for cell in cells)
    assert table(text)["length_km"].numbers().tolist() == expected


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("name;length\n01.02.2024;700\nb;1,400", "row 3, column B (length): '1,400' could mean"),
        ("name;length\na;1.400", "could mark decimals or thousands"),
        ("name,length\na,4,9", "row 2: The row has more than the table's 2 columns"),
        ("name,length\n\na,-1", "row 3, column B (length): -1 is negative"),
        ("name,length\na,nan", "'nan' is not a number"),
        ("name,length\na,1e999", "too large"),
        ("name,length\na,400 m", "not a number in km"),
        ("name,length (m)\na,400", "The header says 'm', but km is needed"),
        ("name,length,Length\na,1,2", "'Length' repeats column B"),
        ('name,length\n"a,1\nb,2\n', "row 2: A cell's quotes do not close"),
        ("thing,length\na,1", "No column is headed 'name'. This row has 'thing', 'length'"),
        (" \n", "The file is empty"),
        (xlsx({"S": [["name", "length"], ["a", "=1+1"]]}), "sheet 'S', row 2, column B (length)"),
        (xlsx({"S": [["name", "length"], ["a", "#N/A"]]}), "'#N/A' is not a number"),
        (xlsx({"S": [["name"], ["a"]], "T": [["name"], ["b"]]}), "'S' and 'T' both hold"),
        (xlsx({"S": [["name"]]})[:-200], "damaged"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600), "damaged"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + "EncryptedPackage".encode("utf-16-le"), "encrypted"),
        (zipped({"mimetype": "x"}), "OpenDocument"),
        (zipped({"xl/workbook.xml": "<broken"}), "damaged"),
    ],
    ids=range(20),
)
def test_a_fault_is_named_with_its_place(content, expected):
    assert expected in refusal(content)


def test_limits_are_named():
    assert "limit of 25 MB" in refusal(b"x" * (25 * 2**20 + 1))
    assert "limit of 500,000 rows" in refusal("name\n" + "a\n" * 500_001)
    assert len(table("Title\nname\n" + "a\n" * 500_000)) == 500_000
    packed = bytearray(zipped({"xl/workbook.xml": "x"}))
    declared_size = packed.index(b"PK\x01\x02") + 24
    packed[declared_size : declared_size + 4] = (251 * 2**20).to_bytes(4, "little")
    assert "limit of 250 MB" in refusal(bytes(packed))
    with pytest.raises(InputError, match="limit of 250 MB"):
        open_workbook(bytes(packed), "file")


def test_excel_formats_are_read_as_shown():
    rows = [["name", "available", "repair"], [101, 0.07, timedelta(hours=36)], ["b", 50, 2]]
    fields = [*FIELDS, Field("repair", unit="hours")]
    found = table(xlsx({"S": rows}, {"B2": "0.0%", "B3": '0"%"'}), fields)
    assert found["name"].texts() == ["101", "b"]
    assert found["available_pct"].numbers().tolist() == [7, 50]
    assert found["repair"].numbers().tolist() == [36, 2]


def test_a_share_may_be_written_as_a_percentage():
    fields = [Field("rate", unit="share")]
    assert table("rate\n12%\n0.12", fields)["rate"].numbers().tolist() == [0.12, 0.12]
    assert table("rate (%)\n12", fields)["rate"].numbers().tolist() == [0.12]


def test_shares_in_a_percentage_column_are_pointed_out():
    found = table("name,available\na,0.5")
    assert found["available_pct"].numbers().tolist() == [0.5]
    assert "0.5 was read as 0.5%" in found.notes[0]


def test_a_paste_may_have_no_header():
    sheet = read_pasted('"Big" cable, north\t4,9\nSea\t\n')
    assert table_in(sheet, FIELDS) is None
    found = table_by_position(sheet, FIELDS)
    assert found["name"].texts() == ['"Big" cable, north', "Sea"]
    np.testing.assert_equal(found["length_km"].numbers(), [4.9, np.nan])


@pytest.mark.parametrize(
    ("text", "width"),
    [
        ("985,5\n990\n1002,25", 1),
        ("Load\n985,5\n990,1", 1),
        ("1,985\n2,990\n3,970", 2),
        ("h,mw\n7,5", 2),
    ],
)
def test_one_column_with_decimal_commas_is_not_split(text, width):
    assert len(read_pasted(text).rows[-1]) == width
