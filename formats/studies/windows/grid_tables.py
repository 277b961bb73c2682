"""Reads a grid's buses, branches, generators and link from tables, such as those of RTS-GMLC."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from engine.errors import quote
from engine.studies.study import Json
from engine.studies.windows.inputs import MOST_BRANCHES, MOST_BUSES, check_grid_size
from formats.studies.files import Files
from formats.tables import Field, Table, find_table, read_sheets

FROM_NAMES = ["from bus", "fbus", "bus from", "from node", "bus0"]
TO_NAMES = ["to bus", "tbus", "bus to", "to node", "bus1"]
RATE = Field(
    "failures_per_year",
    ["perm outrate", "failure rate", "outage rate", "failures a year", "rate", "lambda"],
    unit="a year",
    required=True,
)
MTTR = Field("mttr_hours", ["mttr", "repair time", "duration"], unit="hours", required=True)

_ENDS = [Field("from", FROM_NAMES, required=True), Field("to", TO_NAMES, required=True)]
_IN_SERVICE = Field("in_service", ["status"])
_BUS_FIELDS = [
    Field("id", ["bus id", "bus", "bus number", "bus i", "node", "name"], required=True),
    Field("load_mw", ["mw load", "load", "demand", "pd"], unit="MW", required=True),
    Field("generation_mw", ["generation", "gen", "pmax"], unit="MW"),
]
_BRANCH_FIELDS = [
    Field("id", ["uid", "branch id", "branch", "name", "line"]),
    *_ENDS,
    Field("reactance_pu", ["reactance", "x"], unit="pu", required=True),
    Field("rating_mw", ["cont rating", "rating", "rate a", "limit"], unit="MW", required=True),
    RATE,
    MTTR,
    _IN_SERVICE,
]
_GENERATOR_FIELDS = [
    Field("bus", ["bus id", "bus number", "node"], required=True),
    Field("generation_mw", ["pmax", "capacity", "generation", "mw"], unit="MW", required=True),
    Field("fuel", ["category", "unit type", "type", "technology"]),
    _IN_SERVICE,
]
_LINK_FIELDS = [
    *_ENDS,
    Field("capacity_mw", ["capacity", "rating", "mw load"], unit="MW", required=True),
]
_SERVICE_WORDS = dict.fromkeys(
    ["1", "yes", "true", "in", "in service", "on", ""], True
) | dict.fromkeys(["0", "no", "false", "out", "out of service", "off"], False)
_TOTAL = re.compile(r"(grand |sub-?)?(totals?|sum):?", re.IGNORECASE)
_WIND_OR_SOLAR = re.compile(r"wind|solar|photovoltaic|\b(pv|rtpv|csp)\b", re.IGNORECASE)


@dataclass(frozen=True)
class Rows:
    """Rows of a study that came from another file, each with its place there."""

    source: str
    values: list[Json]
    places: list[str]


def counted_share(fuel: str, wind_solar_share_pct: float) -> float:
    return wind_solar_share_pct / 100 if _WIND_OR_SOLAR.search(fuel) else 1


def name_by_ends(ends: Iterable[tuple[str, str]]) -> list[str]:
    """Names such as 101-102, and 101-102/2 for a second circuit."""
    circuits: Counter[str] = Counter()
    names = []
    for name in map("-".join, ends):
        circuits[name] += 1
        names.append(name if circuits[name] == 1 else f"{name}/{circuits[name]}")
    return names


@contextmanager
def opened_table(files: Files, name: str, key: str, fields: list[Field]) -> Iterator[Table]:
    """The table that the study names at `key`. What its reader assumed is passed on as warnings."""
    table = find_table(read_sheets(files.read(name, (key,)), name), fields)
    if not len(table):
        raise table.error("The table has no rows. Add some under its header.")
    yield table
    for note in table.notes:
        files.warn(f"{name}: {note}")


def _rows(table: Table, columns: dict[str, list[Any]]) -> Rows:
    kept = [i for i, kept in enumerate(table["in_service"].choices(_SERVICE_WORDS)) if kept]
    if left_out := len(table) - len(kept):
        table.notes.append(f"Rows left out as out of service: {left_out:,}.")
    values = [{key: column[index] for key, column in columns.items()} for index in kept]
    return Rows(table.sheet.source, values, [table.place(index) for index in kept])


def _ends(table: Table) -> dict[str, list[Any]]:
    return {key: table[key].texts(required=True) for key in ("from", "to")}


def _required(table: Table, *keys: str) -> dict[str, list[Any]]:
    return {key: table[key].numbers(required=True).tolist() for key in keys}


def read_buses(files: Files, name: str) -> Rows:
    with opened_table(files, name, "buses", _BUS_FIELDS) as table:
        check_grid_size("buses", len(table), MOST_BUSES)
        powers = {key: table[key].optional_numbers() for key in ("load_mw", "generation_mw")}
        names = table["id"].texts(required=True)
        message = "This row is a total, and would count the load twice. Remove it."
        table["id"].refuse((i, message) for i, name in enumerate(names) if _TOTAL.fullmatch(name))
        return _rows(table, {"id": names, **powers})


def read_branches(files: Files, name: str) -> Rows:
    with opened_table(files, name, "branches", _BRANCH_FIELDS) as table:
        check_grid_size("branches", len(table), MOST_BRANCHES)
        ends = _ends(table)
        by_ends = name_by_ends(zip(*ends.values(), strict=True))
        names = table["id"].texts(required=True) if "id" in table else by_ends
        ratings = table["rating_mw"].optional_numbers()
        if None in ratings:
            first = quote(names[ratings.index(None)])
            table.notes.append(f"Branches with no rating, such as {first}, have no limit.")
        numbers = _required(table, "reactance_pu", "failures_per_year", "mttr_hours")
        return _rows(table, {"id": names, "rating_mw": ratings, **ends, **numbers})


def read_link(files: Files, name: str) -> Rows:
    with opened_table(files, name, "link", _LINK_FIELDS) as table:
        if len(table) > 1:
            raise table.error(f"The table has {len(table):,} links. Keep the one to be studied.")
        return _rows(table, _ends(table) | _required(table, "capacity_mw"))


def add_generators(files: Files, name: str, buses: list[Json], wind_solar_share_pct: float) -> None:
    """Adds each generator's capacity to that of its bus."""
    by_name = {" ".join(bus["id"].casefold().split()): bus for bus in buses}

    def find_bus(text: str) -> Json:
        if bus := by_name.get(" ".join(text.casefold().split())):
            return bus
        raise ValueError(f"Unknown bus {quote(text)}. Correct it, or add it to the buses.")

    with opened_table(files, name, "generators", _GENERATOR_FIELDS) as table:
        if any(bus.get("generation_mw") for bus in buses):
            table.notes.append(
                "These generators were added to the generation given with the buses."
            )
        if "fuel" not in table:
            table.notes.append("No column gives the fuel, so every generator counts in full.")
        columns: Json = {"bus": table["bus"].convert(find_bus), "fuel": table["fuel"].texts()}
        for row in _rows(table, _required(table, "generation_mw") | columns).values:
            counted_mw = row["generation_mw"] * counted_share(row["fuel"], wind_solar_share_pct)
            row["bus"]["generation_mw"] = (row["bus"].get("generation_mw") or 0) + counted_mw
