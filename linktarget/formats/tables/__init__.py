"""The one reader of tables, for every upload and paste, and the one writer of plain ones."""

from linktarget.formats.tables.columns import Column
from linktarget.formats.tables.finding import Found, TableFinder
from linktarget.formats.tables.headers import Field, HeaderMatcher
from linktarget.formats.tables.reading import read_pasted, read_sheets
from linktarget.formats.tables.sheet import TABLE_LIMIT_BYTES, Cell, Sheet
from linktarget.formats.tables.table import Table, find_table, table_by_position, table_in

__all__ = [
    "TABLE_LIMIT_BYTES",
    "Cell",
    "Column",
    "Field",
    "Found",
    "HeaderMatcher",
    "Sheet",
    "Table",
    "TableFinder",
    "find_table",
    "read_pasted",
    "read_sheets",
    "table_by_position",
    "table_in",
]
