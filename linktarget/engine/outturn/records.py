"""The records of outage logs, and what became of each."""

import hashlib
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from linktarget.engine.errors import InputError, Problem, quote, suggest
from linktarget.moves import keep_old_names

_MOST_PLACES_SHOWN = 5

# Why a record is left out, where that is not the word that cancels it.
ANOTHER_ASSET = "another asset"
NOT_AN_OUTAGE = "not about an outage"
REPLACED = "replaced by a later revision"
OVERTAKEN = "replaced by a later word on the outage"
REPEAT = "a repeat of another record"
FAULTY = "has a fault"
LEFT_OUT = "left out by an answer"
CALLED_OFF = "cancelled by an answer"
REPLACED_LOG = "in a log that a later one replaces"
CLOSED = "had no end, and a later row gives it"
UNREADABLE = "holds an error cell"
CORRECTED = "corrected"
OUTSIDE = "outside the period"


class LogKind(StrEnum):
    SPREADSHEET = "spreadsheet"
    REMIT = "remit"
    ENTSOE = "entsoe"
    NORD_POOL = "nordpool"
    RTE = "rte"

    @property
    def label(self) -> str:
        labels = {
            "remit": "Elexon REMIT",
            "entsoe": "ENTSO-E outage documents",
            "nordpool": "Nord Pool UMM",
            "rte": "RTE unavailabilities",
        }
        return labels.get(self, "Operator's log")


class Basis(StrEnum):
    """What a record's amounts state."""

    AVAILABLE_MW = "available_mw"
    UNAVAILABLE_MW = "unavailable_mw"
    AVAILABLE_PCT = "available_pct"
    UNAVAILABLE_PCT = "unavailable_pct"


IN_PERCENT = {Basis.AVAILABLE_PCT, Basis.UNAVAILABLE_PCT}
OF_LOSS = {Basis.UNAVAILABLE_MW, Basis.UNAVAILABLE_PCT}

# A start, an end and an amount. An outage that is still going on has no end.
Step = tuple[int, int | None, float]


class Record(NamedTuple):
    """One outage as one log states it. A record that is `withdrawn` holds the word that says so.

    A record of a `part`, such as a pole, adds to other parts' losses. One with no `directions`
    holds both ways. `faults` are the places and messages of its unreadable cells, which matter
    only if it counts. A `caveat` finishes the sentence "1 record ...".
    """

    steps: tuple[Step, ...]
    basis: Basis
    forced: bool
    active: bool = False
    kind: LogKind = LogKind.SPREADSHEET
    reference: str = ""
    revision: int = 0
    withdrawn: str = ""
    assets: tuple[str, ...] = ()
    description: str = ""
    source: str = ""
    place: str = ""
    limitation: bool = False
    part: str = ""
    directions: tuple[str, ...] = ()
    normal_mw: float | None = None
    sent_at: int | None = None
    caveat: str = ""
    faults: tuple[tuple[str, str], ...] = ()

    @property
    def start(self) -> int:
        return self.steps[0][0]

    @property
    def end(self) -> int | None:
        if len(self.steps) == 1:
            return self.steps[0][1]
        ends = [end for _, end, _ in self.steps if end is not None]
        return max(ends) if len(ends) == len(self.steps) else None

    @property
    def has_times(self) -> bool:
        """A cancellation, a notice or a faulty row may have none, and then starts at 0."""
        return self.steps[0][0] != 0

    @property
    def stop(self) -> float:
        """The end, for comparing times: infinite if there is none, and always after the start."""
        return math.inf if (end := self.end) is None else max(end, self.steps[0][0] + 1)

    @property
    def type(self) -> str:
        """The type in words, such as "Forced" or "Planned active"."""
        if self.limitation:
            return "Limitation"
        return "Forced" if self.forced else "Planned active" if self.active else "Planned"

    @property
    def where(self) -> str:
        return ", ".join(filter(None, (self.source, self.place)))

    @property
    def key(self) -> str:
        """Names the outage by what it states and of which part, whichever log it is in."""
        steps = ";".join(f"{start},{end},{float(amount)!r}" for start, end, amount in self.steps)
        part = f";{self.part.casefold()}" if self.part else ""
        return hashlib.sha256(f"{self.forced};{self.basis};{steps}{part}".encode()).hexdigest()[:20]

    def available_mw(self, amount: float, rating_mw: float) -> float:
        """What one of the record's amounts alone leaves the link, from nothing to the rating."""
        whole_mw = (self.part and self.normal_mw) or rating_mw
        if self.basis in IN_PERCENT:
            amount = amount * whole_mw / 100
        if self.basis in OF_LOSS:
            amount = rating_mw - amount
        elif self.part:
            amount = rating_mw - whole_mw + max(amount, 0)
        return 0.0 if amount < 0 else rating_mw if amount > rating_mw else amount

    def lowest_available_mw(self, rating_mw: float) -> float:
        return min(self.available_mw(amount, rating_mw) for _, _, amount in self.steps)

    def meets(self, start: int, end: int) -> bool:
        return self.steps[0][0] < end and ((own_end := self.end) is None or own_end > start)


class Doubt(NamedTuple):
    """A reading of two records that the evidence does not settle. `what` says which was taken."""

    what: str
    first: Record
    second: Record


@dataclass(frozen=True)
class Selection:
    """The records that count, and those that do not, by the reason."""

    counted: list[Record]
    dropped: dict[str, list[Record]]
    doubts: list[Doubt] = field(default_factory=list)

    def among(self, records: Iterable[Record]) -> "Selection":
        """What became of these very records, whatever equal ones there are in other logs."""
        own = {(id(record.steps), id(record.place)) for record in records}

        def theirs(some: list[Record]) -> list[Record]:
            return [record for record in some if (id(record.steps), id(record.place)) in own]

        dropped = {why: found for why, some in self.dropped.items() if (found := theirs(some))}
        doubts = [doubt for doubt in self.doubts if theirs([doubt.first, doubt.second])]
        return Selection(theirs(self.counted), dropped, doubts)

    def amended(self, old: Record | None, why: str, new: Record | None) -> "Selection":
        """Return the selection with `old` left out for this reason, and `new` counted."""
        counted = [record for record in self.counted if record is not old] + ([new] if new else [])
        dropped = {its: [r for r in some if r is not old] for its, some in self.dropped.items()}
        dropped[why] = dropped.get(why, []) + ([old] if old else [])
        return Selection(counted, {its: some for its, some in dropped.items() if some}, self.doubts)

    def notes(self) -> list[str]:
        return [describe(records, f"left out ({why})") for why, records in self.dropped.items()]

    def refuse_faults(self) -> None:
        """Raises an error that names each fault of the records that would count."""
        faulty = self.dropped.get(FAULTY, [])
        is_one_file = len({record.source for record in faulty}) == 1
        problems = [
            Problem(message, place=place if is_one_file else f"{record.source}: {place}")
            for record in faulty
            for place, message in record.faults
        ]
        if problems:
            raise InputError(problems, faulty[0].source if is_one_file else "")


def describe(records: Sequence[Record], what: str) -> str:
    """A sentence that says something of some records, and where the first of them are."""
    count = "1 record" if len(records) == 1 else f"{len(records):,} records"
    places = [record.where for record in records[:_MOST_PLACES_SHOWN]]
    return f"{count} {what}: {_listed(places, len(records))}."


def describe_doubts(doubts: Iterable[Doubt]) -> list[str]:
    """A sentence for each kind of doubt, which names both records of the first few."""
    by_kind: dict[str, list[Doubt]] = defaultdict(list)
    for doubt in doubts:
        by_kind[doubt.what].append(doubt)

    def pair(doubt: Doubt) -> str:
        name = f" (id {quote(doubt.first.reference)})" if doubt.first.reference else ""
        return f"{doubt.first.where} and {doubt.second.where}{name}"

    return [
        f"{what}: {_listed([pair(doubt) for doubt in some[:_MOST_PLACES_SHOWN]], len(some))}."
        for what, some in by_kind.items()
    ]


def _listed(first: Sequence[str], count: int) -> str:
    return "; ".join(first) + (f"; and {count - len(first):,} more" if count > len(first) else "")


def assets_in(records: Iterable[Record]) -> list[str]:
    """Each asset that the records name, once and in order."""
    return sorted({asset for assets in {record.assets for record in records} for asset in assets})


def covers_several_assets(records: Iterable[Record]) -> bool:
    """Each kind of log has its own names for assets, so kinds are not compared."""
    named: dict[LogKind, list[set[str]]] = defaultdict(list)
    for kind, assets in {(record.kind, record.assets) for record in records if record.assets}:
        named[kind].append({asset.casefold() for asset in assets})
    return not all(set.intersection(*groups) for groups in named.values())


def find_assets(records: Sequence[Record], wanted: Iterable[str]) -> set[str]:
    """The assets that these names mean. "ID (name)" answers to its ID and to its name.

    A border answers to either of its directions.
    """
    known = assets_in(records)
    borders = {
        (r.assets[0], way) for r in records if r.assets for way in r.directions if "→" in way
    }
    found: set[str] = set()
    for name in wanted:
        plain = name.strip().casefold()
        fitting = {
            asset
            for asset in known
            if plain in {asset.casefold(), *asset.casefold().removesuffix(")").split(" (", 1)}
        }
        arrow = plain.replace("->", "→").replace(" ", "")
        fitting |= {asset for asset, way in borders if way.casefold().replace(" ", "") == arrow}
        if known and not fitting:
            raise InputError(f"No record is for the asset {quote(name)}. {suggest(name, known)}")
        found |= fitting
    return found


keep_old_names(__name__)
