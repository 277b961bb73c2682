"""The tables of a network. A flow cannot be a formula, so each capacity is a marked input.

Each row keeps a record of what those capacities were worked out from, and so can tell of an edit.
"""

from dataclasses import replace

from linktarget.engine.network import MOST_TRANSFERS
from linktarget.engine.units import DAYS_PER_YEAR
from linktarget.formats.workbook.layout.columns import INSERT_ROWS
from linktarget.formats.workbook.layout.project import ITEMS
from linktarget.formats.workbook.layout.spec import (
    ANY_FORMULA,
    ColumnSpec,
    Shown,
    TableSpec,
    given_or,
    if_filled,
)

STALE = "STALE: the network or an item's place was edited. Upload the workbook for new capacities."
_CURRENT = "The capacities from the network's flows are up to date."
_RATING = ColumnSpec("capacity_mw", "Rating", Shown.NUMBER, span=2, unit="MW")


def _watching(name: str, filled: str, texts: list[str], figure: str) -> tuple[ColumnSpec, ...]:
    """The record of a row's texts and of its figure, and a formula that is 1 once they differ."""
    joined = '&"|"&'.join(f"{{{key}}}" for key in texts)
    is_same = f"AND({joined}={{was}},ABS({{{figure}}}-{{was_figure}})<0.000000001)"
    return (
        ColumnSpec("edited", "Edited", Shown.COUNT, if_filled(filled, f"IF({is_same},0,1)"), name),
        ColumnSpec("was_figure", "Figure as Exported", Shown.NUMBER, fixed=True),
        ColumnSpec("was", "As Exported", fixed=True, span=2),
    )


TERMINALS = TableSpec(
    "Network: Terminals",
    (
        ColumnSpec("key", "Terminal"),
        ColumnSpec("name", "Terminal's Name", span=3),
        ColumnSpec("country", "Country"),
        ColumnSpec("offshore", "Offshore", choices=("Yes", "No")),
        _RATING,
        *_watching("TerminalEdits", "key", ["key"], "capacity_mw"),
    ),
    advice=INSERT_ROWS,
)

LEGS = TableSpec(
    "Network: Legs",
    (
        ColumnSpec("key", "Leg"),
        ColumnSpec("name", "Leg's Name", span=3),
        ColumnSpec("between", "Between", span=2, hint="Two terminals, with a comma."),
        _RATING,
        *_watching("LegEdits", "key", ["key", "between"], "capacity_mw"),
    ),
    advice=INSERT_ROWS,
)

TRANSFERS = TableSpec(
    "Network: Transfers",
    (
        ColumnSpec("name", "Transfer"),
        ColumnSpec("from", "From", span=3, hint="Terminals, with commas."),
        ColumnSpec("to", "To", span=2, hint="Terminals, with commas."),
        replace(_RATING, hint="By default, its flow with nothing out. The first has the link's."),
        *_watching("TransferEdits", "name", ["from", "to"], "capacity_mw"),
    ),
    advice=f"The first sets the target. {INSERT_ROWS}",
)

TRANSFER_RESULTS = TableSpec(
    "Each Transfer, in the Case Chosen",
    (
        ColumnSpec("name", "Transfer as Exported", fixed=True, span=4),
        ColumnSpec("rating", "Rating in Use", Shown.NUMBER, fixed=True),
        ColumnSpec("availability", "Its Availability", Shown.AVAILABILITY, ANY_FORMULA, span=2),
    ),
)

_EDITS = ("TerminalEdits", "LegEdits", "TransferEdits")
_IS_CURRENT = (
    f"AND({'+'.join(f'SUM({name})' for name in (*_EDITS, 'ItemEdits'))}=0,"
    f"{'+'.join(f'COUNT({name})' for name in _EDITS)}=NetworkRows,RatedCapacity=NetworkRating)"
)
STATE = TableSpec(
    "",
    (
        ColumnSpec("rows", "Rows as exported", Shown.COUNT, name="NetworkRows", fixed=True),
        ColumnSpec("rating", "Rating as exported", Shown.NUMBER, name="NetworkRating", fixed=True),
        ColumnSpec(
            "state",
            "State",
            formula=f'IF({_IS_CURRENT},"{_CURRENT}","{STALE}")',
            name="NetworkState",
        ),
    ),
    form=("Network: Check for Edits", "Finding"),
    form_spans=(3, 8),
)

AT = ColumnSpec("at", "At", hint="The terminal or the leg.")
_TIME_OUT = f"{given_or('units', '1')}*{{rate}}*{{mttr}}/{DAYS_PER_YEAR}"
NETWORK_ITEMS = replace(
    ITEMS,
    columns=(
        *(
            replace(each, formula=if_filled("equipment", "0+{flow_1}"))
            if each.key == "capacity"
            else each
            for each in ITEMS.columns
        ),
        AT,
        replace(ITEMS.column("capacity"), key="kept", header="Left of Its Place"),
        *(
            ColumnSpec(
                f"flow_{number}",
                f"Capacity for Transfer {number} (from the flow)",
                Shown.SHARE,
                name=f"ItemFlow{number}Capacities",
                hint="Worked out at export from the network's greatest flow, and again on upload.",
                optional=number > 1,
                is_derived=True,
            )
            for number in range(1, MOST_TRANSFERS + 1)
        ),
        ColumnSpec(
            "time_out",
            "Share of Time Out",
            Shown.LOSS,
            if_filled("equipment", _TIME_OUT),
            "ItemTimesOut",
        ),
        *_watching("ItemEdits", "equipment", ["at"], "kept"),
    ),
)

NETWORK_TABLES = (TERMINALS, LEGS, TRANSFERS)


def transfer_formula(number: int) -> str:
    """Return the formula of a transfer's availability. `number` counts from 1."""
    return f"1-Planned-SUM(ItemTimesOut)+SUMPRODUCT(ItemTimesOut,ItemFlow{number}Capacities)"
