"""A submission beside the other filed designs. It shows rivals' designs: for the regulator only."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from html import escape

from django.db.models import Q
from django.utils.timezone import localdate

from accounts.access import require_regulator
from accounts.models import User
from linktarget.engine.assessment_types import DepartureData
from linktarget.engine.design import Design
from linktarget.engine.vocabulary import Site
from targets.lookup import labelled, latest_submissions
from targets.models import UNDECIDED, Decision, ReviewStatus, Submission
from targets.standing import Label

MOST_PRECEDENTS = 5
_NETWORK = "Network"


@dataclass(frozen=True)
class Peer:
    """`target_pct` is the approved one if there is one, and otherwise as calculated."""

    submission: int
    name: str
    status: str
    is_approved: bool
    arrangement: str
    route_km: float
    target_pct: float


@dataclass(frozen=True)
class Departure:
    """`topic` is the class of equipment, "Maintenance" or "Own copy of the dataset"."""

    topic: str
    subject: str
    details: list[str]
    effect_points: float
    justification: str
    is_confidential: bool


@dataclass(frozen=True)
class Precedent:
    submission: int
    name: str
    approved_on: date
    # Where the approver set a target other than the calculated one, the departure may be why.
    is_at_another_figure: bool
    departure: Departure


@dataclass(frozen=True)
class DepartureBenchmark:
    departure: Departure
    precedent_count: int
    precedents: list[Precedent]


@dataclass(frozen=True)
class Benchmarks:
    own: Peer
    # The nearest in route length first.
    peers: list[Peer]
    departures: list[DepartureBenchmark]

    @property
    def has_precedents(self) -> bool:
        return any(each.precedents for each in self.departures)


@dataclass(frozen=True)
class _Facts:
    arrangement: str
    route_km: float
    departures: list[Departure]


# By record hash. A record never changes, and reading one takes longer than all the rest.
_FACTS: dict[str, _Facts] = {}


def _departure(design: Design, found: DepartureData) -> Departure:
    match found["path"]:
        case ["items", int(index)]:
            topic = design.class_of(design.items[index].equipment).label
        case ["equipment", str(key)]:
            topic = design.class_of(key).label
        case ["maintenance"]:
            topic = "Maintenance"
        case _:
            topic = "Own copy of the dataset"
    return Departure(
        topic,
        found["subject"],
        found["details"],
        found["effect_points"],
        found["justification"],
        "public_summary" in found,
    )


def _read_facts(hashes: Iterable[str]) -> None:
    unread = Submission.objects.filter(record_hash__in=set(hashes) - _FACTS.keys())
    for filed in unread.only("record", "record_hash").iterator(chunk_size=50):
        design = filed.design()
        on_route = (item for item in design.items if design.site_of(item) is Site.ROUTE)
        _FACTS[filed.record_hash] = _Facts(
            _NETWORK if design.network else design.chosen_arrangement.name,
            sum(item.length_km or 0 for item in on_route if item.units),
            [_departure(design, found) for found in filed.record["assessment"]["departures"]],
        )


def _approval_of(filed: Submission) -> Decision | None:
    decision: Decision | None = getattr(filed, "decision", None)
    return decision if decision and decision.is_approval else None


def _peer(filed: Submission, label: Label) -> Peer:
    facts, approval = _FACTS[filed.record_hash], _approval_of(filed)
    return Peer(
        filed.pk,
        filed.name,
        label.text,
        approval is not None,
        facts.arrangement,
        facts.route_km,
        (approval and approval.target_pct) or filed.target_pct,
    )


def _quantities(departure: Departure) -> set[str]:
    """What it changes, without the amounts: "MTTR" from "MTTR 120 days, not 65 days"."""
    return {re.split(r" \d|,", detail)[0] for detail in departure.details}


def _benchmark(own: Departure, accepted: list[Precedent]) -> DepartureBenchmark:
    alike = [found for found in accepted if found.departure.topic == own.topic]
    changed = _quantities(own)
    alike.sort(key=lambda found: -len(changed & _quantities(found.departure)))
    return DepartureBenchmark(own, len(alike), alike[:MOST_PRECEDENTS])


def benchmarks_for(user: User, submission: Submission) -> Benchmarks:
    require_regulator(user)
    return compare_with_filed(submission)


def compare_with_filed(submission: Submission) -> Benchmarks:
    """Each other link's latest approval and undecided filing, and every approved departure."""
    waiting = latest_submissions().filter(review__status__in=UNDECIDED).values("pk")
    others = list(
        Submission.objects.filter(Q(pk__in=waiting) | Q(decision__target_pct__isnull=False))
        .exclude(pk=submission.pk)
        .select_related("review", "decision")
        .defer("record")
    )
    _read_facts(filed.record_hash for filed in (submission, *others))
    (_, label), *rest = labelled([submission, *others])
    own = _peer(submission, label)
    # A network's length says nothing of a plain link's target, nor the other way about.
    is_network = own.arrangement == _NETWORK
    peers = [
        _peer(filed, label)
        for filed, label in rest
        if filed.project_id != submission.project_id
        and filed.review.status != ReviewStatus.SUPERSEDED
        if (_FACTS[filed.record_hash].arrangement == _NETWORK) == is_network
    ]
    # A link that files the same departure at each stage has set one precedent, not three.
    accepted: dict[tuple[object, ...], Precedent] = {}
    for filed in others:
        if approval := _approval_of(filed):
            day, differs = localdate(approval.decided_at), approval.target_pct != filed.target_pct
            for found in _FACTS[filed.record_hash].departures:
                key = filed.project_id, found.subject, *found.details
                accepted.setdefault(key, Precedent(filed.pk, filed.name, day, differs, found))
    precedents = list(accepted.values())
    return Benchmarks(
        own,
        sorted(peers, key=lambda peer: abs(peer.route_km - own.route_km)),
        [_benchmark(found, precedents) for found in _FACTS[submission.record_hash].departures],
    )


def peer_chart(benchmarks: Benchmarks) -> dict[str, object]:
    def trace(name: str, peers: list[Peer], symbol: str, size: int) -> dict[str, object]:
        return {
            "type": "scatter",
            "mode": "markers",
            "hovertemplate": "%{text}: %{y}%<extra></extra>",
            "name": name,
            "x": [peer.route_km for peer in peers],
            "y": [peer.target_pct for peer in peers],
            "text": [escape(peer.name) for peer in peers],
            "marker": {"size": size, "symbol": symbol},
        }

    peers = benchmarks.peers
    data = [
        trace("Approved", [peer for peer in peers if peer.is_approved], "circle", 10),
        trace("Undecided", [peer for peer in peers if not peer.is_approved], "circle-open", 10),
        trace("This submission", [benchmarks.own], "diamond", 14),
    ]
    layout = {
        "height": 280,
        "xaxis": {"title": {"text": "Route length (km)"}, "rangemode": "tozero"},
        "yaxis": {"title": {"text": "Target (%)"}},
    }
    return {"data": data, "layout": layout}
