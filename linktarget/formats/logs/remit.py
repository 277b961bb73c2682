"""Elexon's REMIT messages, as CSV or JSON. Their times are in UTC unless they say otherwise."""

from collections.abc import Sequence

from linktarget.formats.logs.finding import layout_of
from linktarget.formats.logs.json_tables import read_json_sheet
from linktarget.formats.logs.layouts import REMIT
from linktarget.formats.logs.log import Log
from linktarget.formats.logs.plan import Reader
from linktarget.formats.logs.tabular import read_table_log
from linktarget.formats.tables import Sheet


def is_remit(sheets: Sequence[Sheet]) -> bool:
    """Whether the sheets are laid out as REMIT messages."""
    return layout_of(sheets) is REMIT


def read_remit_json(text: str, source: str) -> Log:
    """A list of messages, or one message, on its own or under "data"."""
    return read_remit([read_json_sheet(text, source)[0]])


def read_remit(sheets: Sequence[Sheet]) -> Log:
    """The log in a table of REMIT messages."""
    return read_table_log(sheets, REMIT, Reader(may_guess=False)).checked()
