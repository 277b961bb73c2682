"""The usual networks, from the few facts that their developer knows first."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from linktarget.engine.dataset import Dataset
from linktarget.engine.design import Design, Station, Stations
from linktarget.engine.estimate import onshore_twin
from linktarget.engine.validation import validate_design
from linktarget.engine.vocabulary import EquipmentClass, Laying

_Document = dict[str, Any]


@dataclass(frozen=True)
class Route:
    """One circuit's cable. Lengths are in km, and `onshore_km` is both ends' together."""

    subsea_cable: str
    subsea_km: float
    onshore_km: float | None = None
    laying: Laying = Laying.SPACED


def twin_design(
    dataset: Dataset,
    *,
    arrangement: str,
    capacity_mw: float,
    route: Route,
    stations: Stations | None = None,
) -> Design:
    """Return two like HVDC links side by side, each of which carries half of `capacity_mw`."""
    stations, half_mw = stations or Stations(), capacity_mw / 2
    terminals, legs, items = {}, {}, list[_Document]()
    for number in (1, 2):
        ends = [f"{end}{number}" for end, _ in stations]
        for key, (end, station) in zip(ends, stations, strict=True):
            terminals[key] = _terminal(station, f"Station {end.upper()}", half_mw, f" {number}")
            items += _plant(dataset, arrangement, key, terminals[key]["name"])
        key, name = f"circuit-{number}", f"Circuit {number}"
        legs[key] = {"name": name, "between": ends, "capacity_mw": half_mw}
        items += _cables(dataset, route, key, name)
    transfers = [{"name": "Both circuits", "from": ["a1", "a2"], "to": ["b1", "b2"]}]
    return _design(dataset, arrangement, capacity_mw, items, terminals, legs, transfers)


def ac_design(
    dataset: Dataset,
    *,
    capacity_mw: float,
    circuits: int,
    circuit_mw: float,
    route: Route,
    stations: Stations | None = None,
) -> Design:
    """Return an AC link of like circuits, each rated at `circuit_mw`. GHD (2016), Figure 3."""
    terminals = {
        end: _terminal(station, f"Station {end.upper()}", capacity_mw)
        for end, station in stations or Stations()
    }
    legs, items = {}, list[_Document]()
    for number in range(1, circuits + 1):
        key, name = f"circuit-{number}", f"Circuit {number}"
        legs[key] = {"name": name, "between": ["a", "b"], "capacity_mw": circuit_mw}
        items += _cables(dataset, route, key, name)
    transfers = [_transfer(terminals, "a", "b")]
    return _design(dataset, "ac", capacity_mw, items, terminals, legs, transfers)


def hybrid_design(
    dataset: Dataset,
    *,
    arrangement: str,
    capacity_mw: float,
    platform_mw: float,
    route_a: Route,
    route_b: Route,
    b_capacity_mw: float | None = None,
    platform_name: str = "",
    stations: Stations | None = None,
) -> Design:
    """Return an HVDC link from station A to station B, by way of a wind farm's platform.

    `capacity_mw` is the rating from A to B, and that of A and its leg. Station B and its leg have
    `b_capacity_mw`, if they are larger. `platform_mw` is the most that the wind farm puts in.
    """
    stations = stations or Stations()
    hub = {"name": platform_name or "Platform", "capacity_mw": platform_mw, "offshore": True}
    terminals = {
        "a": _terminal(stations.a, "Station A", capacity_mw),
        "platform": hub,
        "b": _terminal(stations.b, "Station B", b_capacity_mw or capacity_mw),
    }
    legs, items = {}, list[_Document]()
    for key, terminal in terminals.items():
        items += _plant(dataset, arrangement, key, terminal["name"])
    for end, route in (("a", route_a), ("b", route_b)):
        key, name = f"leg-{end}", f"{terminals[end]['name']} leg"
        rating_mw = terminals[end]["capacity_mw"]
        legs[key] = {"name": name, "between": [end, "platform"], "capacity_mw": rating_mw}
        items += _cables(dataset, route, key, name)
    wind = {"name": "Wind to shore", "from": ["platform"], "to": ["a", "b"]}
    transfers = [_transfer(terminals, "a", "b"), wind]
    return _design(dataset, arrangement, capacity_mw, items, terminals, legs, transfers)


def _terminal(station: Station, usual_name: str, capacity_mw: float, ending: str = "") -> _Document:
    name = (station.name[:80] or usual_name) + ending
    return {"name": name, "country": station.country, "capacity_mw": capacity_mw}


def _transfer(terminals: dict[str, _Document], source: str, sink: str) -> _Document:
    name = f"{terminals[source]['name']} to {terminals[sink]['name']}"
    return {"name": name, "from": [source], "to": [sink]}


def _plant(dataset: Dataset, arrangement: str, at: str, name: str) -> Iterator[_Document]:
    poles = dataset.all_arrangements[arrangement].layout.poles
    for kind, units in ((EquipmentClass.CONVERTER, 1), (EquipmentClass.TRANSFORMER, poles)):
        named = {"name": f"{name} {kind}{'s' * (units > 1)}", "at": at}
        yield named | {"equipment": dataset.usual_entry(kind), "units": units}


def _cables(dataset: Dataset, route: Route, at: str, name: str) -> Iterator[_Document]:
    for where, equipment, length_km in (
        ("subsea", route.subsea_cable, route.subsea_km),
        ("onshore", onshore_twin(dataset, route.subsea_cable), route.onshore_km),
    ):
        if length_km:
            named = {"name": f"{name}, {where} cable", "at": at}
            yield named | {"equipment": equipment, "length_km": length_km, "laying": route.laying}


def _design(
    dataset: Dataset,
    arrangement: str,
    capacity_mw: float,
    items: list[_Document],
    terminals: dict[str, _Document],
    legs: dict[str, _Document],
    transfers: list[_Document],
) -> Design:
    link = {"name": "New network", "arrangement": arrangement, "capacity_mw": capacity_mw}
    network = {"terminals": terminals, "legs": legs, "transfers": transfers}
    return validate_design(link | {"dataset": dataset, "items": items, "network": network})
