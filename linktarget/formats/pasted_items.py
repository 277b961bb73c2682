"""Rows of the unplanned outage table, copied from a spreadsheet with or without their header."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from linktarget.engine.design import MOST_ITEMS
from linktarget.engine.errors import InputError, quote
from linktarget.formats.equipment_names import EquipmentNames
from linktarget.formats.pasted_cells import in_place, read_block
from linktarget.formats.tables import Field, Sheet, Table, read_pasted, table_by_position, table_in
from linktarget.formats.tables.columns import Column
from linktarget.formats.tables.headers import squeeze
from linktarget.formats.tables.sheet import cell_text

_OPTIONS = ("failure_rate", "laying", "burial", "repair_time", "site")
_FIELDS = {
    wanted.key: wanted
    for wanted in (
        Field("name", ["item", "item name", "description"]),
        Field("units", ["quantity", "qty", "number", "count", "circuits"], unit="units"),
        Field("length_km", ["circuit length", "length"], unit="km"),
        Field("class"),
        Field("equipment", ["type"]),
        Field("available_capacity_pct", ["available capacity", "available"], unit="%"),
        Field("justification"),
        *map(Field, _OPTIONS),
    )
}
# The editor's columns, which are the workbook's with the name in front.
_EDITOR_ORDER = ("name", "units", "length_km", "class", "equipment", "available_capacity_pct")
_ROWS_SAMPLED = 30
_LONGEST_HEADER = 200
_MOST_NAMES_WITH_SUGGESTIONS = 50
_CLASSES = {"converter", "cable", "other", ""}

# By the keys of a design's item. A cell that is not a plain number stays text.
PastedRow = dict[str, str | float]


@dataclass(frozen=True)
class Paste:
    """Whole `items`, or else `cells` to lay over the rows from the one that has the cursor.

    With `is_by_name`, each of `cells` belongs to the row that has its name, or else is a new row.
    """

    items: list[PastedRow]
    cells: list[PastedRow]
    notes: list[str]
    # For each name that is left in an item's "unknown", the likeliest equipment keys.
    suggestions: dict[str, list[str]] = field(default_factory=dict)
    is_by_name: bool = False


def read_pasted_items(
    text: str, equipment_names: Mapping[str, str], column: str, *, keep_unread: bool = False
) -> Paste:
    """Return the pasted rows, with lengths in km and capacities in percent, and notes on them.

    `equipment_names` has each entry's name by its key. `column` is where the cursor is.
    With `keep_unread`, a cell that is not understood is kept as text in place of an error.
    """
    names = EquipmentNames(equipment_names)
    column = "equipment" if column == "group" else column
    is_one_column = "\t" not in text and column in _EDITOR_ORDER and not _has_header(text)
    sheet = read_block(text) if is_one_column or "\t" in text else read_pasted(text)
    table = _headed_column(sheet) if is_one_column else _headed_table(sheet)
    is_headed, notes = table is not None, []
    if table is None:
        start = _EDITOR_ORDER.index(column) if column in _EDITOR_ORDER else 0
        order = None if is_one_column else _order_of_whole_rows(sheet, names)
        table = table_by_position(sheet, [_FIELDS[key] for key in order or _EDITOR_ORDER[start:]])
        read_as = (name.removesuffix("_km").removesuffix("_pct") for name in table.fields)
        notes.append(f"The columns were read as: {', '.join(read_as).replace('_', ' ')}.")
    elif table.unmatched:
        notes.append(f"Left out: {', '.join(map(quote, table.unmatched.values()))}.")

    if not table.rows:
        raise InputError("There are no rows under the header. Copy them too.")
    rows = _rows(table, names, keep_unread)
    is_by_name = is_headed and not is_one_column and "name" in table and "equipment" not in table
    is_whole = "equipment" in table and not is_one_column
    if not (is_whole or is_by_name):
        rows = in_place(table, rows, dict.fromkeys(rows[0], ""), text)
    if len(rows) > MOST_ITEMS:
        raise InputError(f"A design takes at most {MOST_ITEMS} items. Paste fewer rows.")
    unknown = list(dict.fromkeys(str(row["unknown"]) for row in rows if row.get("unknown")))
    suggestions = {name: names.likeliest(name) for name in unknown[:_MOST_NAMES_WITH_SUGGESTIONS]}
    if not is_whole:
        return Paste([], rows, notes + table.notes, suggestions, is_by_name)
    given = ({key: value for key, value in row.items() if value != ""} for row in rows)
    return Paste([row for row in given if row], [], notes + table.notes, suggestions)


def _headed_table(sheet: Sheet) -> Table | None:
    return table_in(sheet, list(_FIELDS.values()), at_least=2)


def _headed_column(sheet: Sheet) -> Table | None:
    """A header names its column, wherever the cursor is."""
    first = cell_text(sheet.rows[0][0])[:_LONGEST_HEADER]
    named = [wanted for wanted in _FIELDS.values() if wanted.distance(first) is not None]
    return table_in(sheet, named[:1]) if named else None


def _has_header(text: str) -> bool:
    """Lines of CSV look like one column of names, unless a header gives them away."""
    try:
        return _headed_table(read_pasted(text)) is not None
    except InputError:
        return False


def _order_of_whole_rows(sheet: Sheet, names: EquipmentNames) -> tuple[str, ...] | None:
    """The column that names equipment anchors the others."""
    rows = sheet.rows[:_ROWS_SAMPLED]
    width = min(len(_EDITOR_ORDER), max(map(len, rows)))
    columns = [
        [cell_text(row[index]).casefold() if index < len(row) else "" for row in rows]
        for index in range(width)
    ]
    # A name or a class can read like equipment too. Names come first, and a class just before it.
    scores = ((_known(cells, names, loosely=i > 0), i) for i, cells in enumerate(columns))
    known, position = max(scores)
    if not known:
        return None
    is_named = any(cell[:1].isalpha() for cell in columns[0])
    has_class = (
        position > 0 and set(columns[position - 1]) <= _CLASSES and any(columns[position - 1])
    )
    amounts, capacity = ("units", "length_km"), "available_capacity_pct"
    middle = ("class", "equipment") if has_class else ("equipment",)
    match position - has_class:
        case 0:
            return (*middle, *amounts, capacity)
        case 1 if is_named:
            return ("name", *middle, *amounts, capacity)
        case 2 if not is_named:
            return (*amounts, *middle, capacity)
        case 3:
            return ("name", *amounts, *middle, capacity)
    raise InputError("It is not clear which column is which. Copy the header row too.")


def _known(cells: list[str], names: EquipmentNames, *, loosely: bool) -> int:
    return sum(bool(names.key_of(cell) or (loosely and names.likeliest(cell))) for cell in cells)


def _rows(table: Table, names: EquipmentNames, keep_unread: bool) -> list[PastedRow]:
    columns: dict[str, Sequence[str | float]] = {}
    for key, (wanted, _) in table.fields.items():
        if key == "equipment":
            columns |= _equipment(table[key], names, keep_unread)
        elif wanted.unit:
            columns[key] = _numbers(table[key], keep_unread)
        elif key in _OPTIONS:
            columns[key] = [text.casefold() for text in table[key].texts()]
        elif key != "class":  # The equipment settles the class.
            columns[key] = table[key].texts()
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _equipment(column: Column, names: EquipmentNames, keep_unread: bool) -> dict[str, list[str]]:
    texts = column.texts()
    keys = [names.key_of(text) for text in texts]
    unknown = ["" if key else text for key, text in zip(keys, texts, strict=True)]
    if not keep_unread:
        column.refuse((i, names.complaint(text)) for i, text in enumerate(unknown) if text)
    for key, text in zip(keys, texts, strict=True):
        if key and squeeze(text) not in (squeeze(key), squeeze(names.by_key[key])):
            column.note(f"{quote(text)} was read as {names.by_key[key]}.")
    return {"equipment": keys, "unknown": unknown}


def _numbers(column: Column, keep_unread: bool) -> list[str | float]:
    """A wrong unit in the header is still an error, since every cell would be misread."""
    try:
        return ["" if number is None else number for number in column.optional_numbers()]
    except InputError as error:
        index_at = {column.place(index): index for index in range(len(column.cells))}
        if not keep_unread or any(found.place not in index_at for found in error.problems):
            raise
        unread = {index_at[found.place] for found in error.problems}
    cells = ["" if index in unread else cell for index, cell in enumerate(column.cells)]
    read, texts = _numbers(replace(column, cells=cells), keep_unread), column.texts()
    return [texts[index] if index in unread else number for index, number in enumerate(read)]
