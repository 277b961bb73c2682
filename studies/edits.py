"""The changes to a form's shape: adding, removing and pasting rows."""

import math

from linktarget.engine.errors import InputError
from linktarget.formats.pasted_cells import in_place, read_block
from linktarget.formats.tables import Field, Table, read_pasted, table_by_position, table_in
from studies.draft import Box, Draft, as_text, row_number
from studies.layout import Input, Items, Node, Rows, Select

MOST_ROWS_PASTED = 1000


def apply_edit(draft: Draft, command: str, pasted: str) -> None:
    """`command` is "add", "remove", "clear", "paste" or "show", a space, and a name in the page."""
    verb, _, name = command.partition(" ")
    entries = dict(draft.named())
    entry = entries.get(name)
    table_name, _, index = name.rpartition("-")
    table = entries.get(table_name)
    if verb == "add" and entry and isinstance(entry.node, Rows):
        entry.rows.append(row := Draft.from_document(entry.node.nodes, {}))
        row[0].has_focus = True
    elif verb == "clear" and entry:
        entry.text, entry.rows, entry.has_focus = "", [], True
    elif verb == "remove" and table:
        table.rows = [row for at, row in enumerate(table.rows) if str(at) != index]
        table.has_focus = True
    elif verb == "show" and table:
        table.first_row = min(row_number(index), max(len(table.rows) - 1, 0))
        for row in table.rows[table.first_row :][:1]:
            row[0].has_focus = True
    elif verb == "paste" and entry and name.count("-") >= 2:
        table_name, index, _ = name.rsplit("-", 2)
        entry.has_focus = True
        try:
            _paste(entries[table_name], int(index), entry.node, pasted)
        except InputError as error:
            entry.errors += error.lines()


def _paste(table: Box, top: int, first: Node, pasted: str) -> None:
    """Cells go to the columns that their header names, or else rightwards from `first`."""
    assert isinstance(table.node, Rows)
    nodes = table.node.nodes
    fields = [Field(node.key or "name", [node.label], unit=_unit(node)) for node in nodes]
    sheet = read_pasted(pasted)
    if table_in(sheet, fields, at_least=2) is None:  # Lines of CSV are known by their header.
        sheet = read_block(pasted)
    is_one_column = max(map(len, sheet.rows)) == 1
    is_headed = is_one_column and any(f.distance(str(sheet.rows[0][0])[:200]) for f in fields)
    cells = table_in(sheet, fields, at_least=1 if is_headed else 2)
    if cells is None:
        start = nodes.index(first)
        if max(map(len, sheet.rows)) > len(nodes) - start:
            raise InputError("The pasted cells run past the last column. Paste further left.")
        cells = table_by_position(sheet, fields[start:])
    elif cells.unmatched:
        unknown = next(iter(cells.unmatched.values()))
        raise InputError(f"The table has no column '{unknown}'. Leave it out, or rename it.")
    count = len(in_place(cells, cells.rows, (), pasted))
    if count > MOST_ROWS_PASTED:
        raise InputError(f"Paste at most {MOST_ROWS_PASTED:,} rows, or upload a file.")

    columns = {
        position: in_place(cells, _texts(cells, field, node), "", pasted)
        for position, (node, field) in enumerate(zip(nodes, fields, strict=True))
        if field.key in cells
    }
    while len(table.rows) < top + count:
        table.rows.append(Draft.from_document(nodes, {}))
    for position, texts in columns.items():
        for row, text in zip(table.rows[top:], texts, strict=False):
            row[position].text = text


def _unit(node: Node) -> str:
    if not isinstance(node, Input):
        return ""
    return "share" if node.is_share else node.unit


def _texts(cells: Table, field: Field, node: Node) -> list[str]:
    """A column of numbers settles its own decimal mark. The schema checks its range later."""
    column = cells[field.key]
    if isinstance(node, Input) and not node.text and not isinstance(node, Items):
        numbers = column.numbers(negative=True).tolist()
        return ["" if math.isnan(number) else as_text(number) for number in numbers]
    if isinstance(node, Select):
        values = {label.casefold(): value for value, label in node.options.items()}
        return [values.get(text.casefold(), text) for text in column.texts()]
    return column.texts()
