"""The log that an operator keeps: one row for each outage, under headers of their own choice."""

from collections.abc import Sequence
from datetime import tzinfo

from linktarget.formats.logs.layouts import OPERATOR
from linktarget.formats.logs.log import Log
from linktarget.formats.logs.plan import Reader
from linktarget.formats.logs.tabular import read_table_log
from linktarget.formats.tables import Sheet


def read_spreadsheet(sheets: Sequence[Sheet], zone: tzinfo) -> Log:
    """The log in an operator's own table. `zone` is that of times which state none."""
    return read_table_log(sheets, OPERATOR, Reader(zone=zone, may_guess=False)).checked()
