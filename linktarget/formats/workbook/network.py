"""A design's `network`, to the rows of its tables and back."""

from collections.abc import Mapping
from typing import Any

from linktarget.engine.availability import Result
from linktarget.engine.design import Design
from linktarget.formats.workbook.contents import Row
from linktarget.formats.workbook.layout.network import LEGS, STATE, TERMINALS, TRANSFERS
from linktarget.formats.workbook.layout.spec import TableSpec
from linktarget.formats.workbook.scanning import FoundTable
from linktarget.formats.workbook.standard import DataSheets


def flow_cells(design: Design, base: Result) -> list[Row]:
    """Return, for each item, its available capacity for each transfer and what that rests on."""
    rows: list[Row] = [{"was": f.item.at, "was_figure": f.kept_pct / 100} for f in base.items]
    for number, flow in enumerate(design.flows, start=1):
        for row, found in zip(rows, base.in_transfer(flow).items, strict=True):
            row[f"flow_{number}"] = found.available_capacity_pct
    return rows


def network_rows(design: Design) -> dict[TableSpec, list[Row]]:
    """Return each table's rows, or no table for a plain link."""
    if (network := design.network) is None:
        return {}
    terminals: list[Row] = [
        dict(terminal) | {"key": key, "offshore": "Yes" if terminal.offshore else "No"}
        for key, terminal in network.terminals.items()
    ]
    legs: list[Row] = [
        dict(leg) | {"key": key, "between": _listed(leg.between)}
        for key, leg in network.legs.items()
    ]
    transfers: list[Row] = [
        dict(each) | {"from": _listed(each.sources), "to": _listed(each.sinks)}
        for each in network.transfers
    ]
    count = len(terminals) + len(legs) + len(transfers)
    return {
        TERMINALS: _recorded(terminals, "key"),
        LEGS: _recorded(legs, "key", "between"),
        TRANSFERS: _recorded(transfers, "from", "to"),
        STATE: [{"rows": count, "rating": design.capacity}],
    }


def _recorded(rows: list[Row], *texts: str) -> list[Row]:
    records = ({"was": "|".join(str(row[key]) for key in texts)} for row in rows)
    pairs = zip(rows, records, strict=True)
    return [*(row | record | {"was_figure": row["capacity_mw"]} for row, record in pairs), {}, {}]


def _listed(keys: tuple[str, ...]) -> str:
    """A key may hold a comma, but never a line break."""
    return ("\n" if any("," in key for key in keys) else ", ").join(keys)


def read_network(tables: Mapping[TableSpec, FoundTable], data: DataSheets) -> dict[str, Any]:
    """Return the design file's `network`. The capacities beside the items are not read."""
    network: dict[str, Any] = {"terminals": {}, "legs": {}, "transfers": []}
    for section, spec in (("terminals", TERMINALS), ("legs", LEGS), ("transfers", TRANSFERS)):
        data.places["network", section] = tables[spec].sheet.place(tables[spec].span.start)
        for index, line in enumerate(tables[spec].lines):
            part = {k: v for k, v in line.values.items() if k not in ("key", "was", "was_figure")}
            if not any(part.values()) and not line["key"]:
                continue
            for name in part.keys() & {"between", "from", "to"}:
                text = line.required(name)
                is_whole = "\n" in text or text.lower() in network["terminals"]
                part[name] = text.split("\n" if is_whole else ",")
            if spec is TRANSFERS:
                data.locate(("network", section, index), line)
                network[section].append(part)
            elif (key := line.required("key").lower()) in network[section]:
                raise line.error("key", "An earlier row has this key. Rename one.")
            else:
                data.locate(("network", section, key), line)
                network[section][key] = part
    return network
