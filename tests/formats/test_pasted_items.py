import pytest

from linktarget.engine.errors import InputError, suggest
from linktarget.formats.bundled import bundled_dataset
from linktarget.formats.pasted_items import read_pasted_items

NAMES = {"converter": "HVDC converter", "hvdc-subsea-mind": "HVDC subsea MIND"}


def paste(text, column="name"):
    return read_pasted_items(text, NAMES, column)


def amounts(rows):
    return [
        (row["equipment"], float(row.get("units", 1)), float(row.get("length_km", 0)))
        for row in rows
    ]


@pytest.mark.parametrize(
    "text",
    [
        "2\t\tConverter\tHVDC converter\t50%\r\n1\t4,9 km\tCable\thvdc subsea mind\t0%\r\n",
        "Ends\t2\t\tConverter\tconverter\nLake\t1\t4.9\tCable\tHVDC subsea MIND",
        "Equipment\tCircuit Length (km)\tUnits\nconverter\t\t2\nhvdc-subsea-mind\t4.9\t1",
        "HVDC converter\t2\nHVDC subsea MIND\t1\t4.9",
    ],
)
def test_rows_with_or_without_their_header(text):
    assert amounts(paste(text).items) == [("converter", 2, 0), ("hvdc-subsea-mind", 1, 4.9)]


def test_one_column_lies_over_the_rows_and_keeps_its_commas():
    assert [float(row["length_km"]) for row in paste("4,9\n714", "length_km").cells] == [4.9, 714]
    assert paste("Cable, north", "name").cells == [{"name": "Cable, north"}]


def test_unknown_equipment_names_its_row():
    with pytest.raises(InputError, match=r"(?i)row 2.*Did you mean"):
        paste("2\t\tConverter\tconverter\n1\t5\tCable\tHVDC subsea MND")


STANDARD = {key: entry.name for key, entry in bundled_dataset("ghd-2016").equipment.items()}


def lenient(text):
    return read_pasted_items(text, STANDARD, "name", keep_unread=True)


def test_what_is_not_understood_is_kept_beside_what_is():
    pasted = lenient(
        "Equipment\tLength\nHVAC subsea XLPE\t4,9\nHVDC subsea MND\t=600+25\nReactor\ttbc"
    )
    assert pasted.items == [
        {"equipment": "ac-subsea-xlpe", "length_km": 4.9},
        {"unknown": "HVDC subsea MND", "length_km": "=600+25"},
        {"unknown": "Reactor", "length_km": "tbc"},
    ]
    assert pasted.suggestions["HVDC subsea MND"][0] == "hvdc-subsea-mind"
    assert "read as AC subsea XLPE cable" in pasted.notes[0]


@pytest.mark.parametrize("name", ["HVAC subsea XPLE", "400kV AC sea cable", "hvac subsea mind"])
def test_dc_is_never_suggested_for_ac(name):
    suggested = lenient(f"Equipment\tUnits\n{name}\t1").suggestions[name]
    assert all(key.startswith("ac-subsea") for key in suggested)
    assert "mean 'hvdc" not in suggest(name, STANDARD)


def test_a_column_in_metres_is_still_refused():
    with pytest.raises(InputError, match="km is needed"):
        lenient("Equipment\tLength (m)\nhvdc-subsea-mind\t4900")


def test_columns_are_found_where_no_name_is_spelt_right():
    pasted = lenient("2\t\tConverter\tConvertor\n1\t5\tCable\tsubsea MIND")
    assert [(row["units"], row["unknown"]) for row in pasted.items] == [
        (2, "Convertor"),
        (1, "subsea MIND"),
    ]


def test_csv_with_a_header_is_not_a_column_of_names():
    assert amounts(paste("Item,Equipment,Units\nEnds,converter,2").items) == [("converter", 2, 0)]


def test_a_header_without_equipment_still_names_its_columns():
    assert paste("Item\tLength (km)\nSea\t620").cells == [{"name": "Sea", "length_km": 620}]
    assert paste("Length (km)\n4,9", "length_km").cells == [{"length_km": 4.9}]
    with pytest.raises(InputError, match="km is needed"):
        paste("Length (m)\n4900", "length_km")


@pytest.mark.parametrize("header", ["", "Available capacity (%)\r\n"])
def test_a_blank_cell_keeps_its_place(header):
    cells = paste(f"{header}\r\n\r\n50\r\n50\r\n\r\n", "available_capacity_pct").cells
    assert [row["available_capacity_pct"] for row in cells] == ["", "", 50, 50, ""]


def test_a_blank_row_of_a_block_keeps_its_place():
    cells = paste("2\t\n\t\n1\t714\n", "units").cells
    assert [(row["units"], row["length_km"]) for row in cells] == [(2, ""), ("", ""), (1, 714)]


def test_a_single_column_goes_where_its_header_or_the_cursor_says():
    assert paste("Length (km)\n714\n4,9\n", "name").cells == [{"length_km": n} for n in (714, 4.9)]
    pasted = paste("HVDC converter\nHVDC subsea MIND\n", "equipment")
    assert [row["equipment"] for row in pasted.cells] == list(NAMES)


def test_rows_with_names_and_no_equipment_are_placed_by_name():
    pasted = paste("Item\tLength\nOffshore cable\t700\n")
    assert (pasted.is_by_name, pasted.cells) == (
        True,
        [{"name": "Offshore cable", "length_km": 700}],
    )
