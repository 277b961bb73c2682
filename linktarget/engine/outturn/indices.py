"""A period's availability, by the indices of Wang and Guan, sections 2 and 4.3."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from datetime import date, timedelta
from operator import itemgetter
from typing import Any, NotRequired, Self, TypedDict, cast

import numpy as np

from linktarget.engine.design import Design
from linktarget.engine.errors import InputError
from linktarget.engine.incentive import Incentive
from linktarget.engine.outturn.capacity import distinct
from linktarget.engine.outturn.periods import Period
from linktarget.engine.outturn.records import IN_PERCENT, Record, describe
from linktarget.engine.outturn.timeline import Timeline
from linktarget.engine.series import PowerSeries

_AMOUNT = itemgetter(2)
_DERIVED = ("market_availability_pct", "licence_availability_pct", "floor_availability_pct")


class OutturnDocument(TypedDict):
    """The keys from `limitation_pct` on are missing from periods filed with earlier versions."""

    period_hours: float
    energy_availability_pct: float
    forced_unavailability_pct: float
    planned_unavailability_pct: float
    apeu_pct: float
    ppeu_pct: float
    forced_outages: int
    target_pct: float
    cap_adjustment_pct: float | None
    floor_condition_met: bool | None
    power_availability_pct: NotRequired[float]
    limitation_pct: NotRequired[float]
    market_availability_pct: NotRequired[float]
    licence_hours: NotRequired[float]
    licence_availability_pct: NotRequired[float]
    exceptional_hours: NotRequired[float]
    floor_availability_pct: NotRequired[float]


@dataclass(frozen=True)
class Outturn:
    """APEU and PPEU are the active and the passive part of the planned unavailability.

    A period that is not priced has no cap adjustment and no floor condition. Both are measured
    over `licence_hours`, which are the period's own unless given. `exceptional_hours` are the
    equivalent hours lost to exceptional events, which are excused for the floor alone.
    """

    period_hours: float
    energy_availability_pct: float
    forced_unavailability_pct: float
    planned_unavailability_pct: float
    apeu_pct: float
    ppeu_pct: float
    forced_outages: int
    target_pct: float
    cap_adjustment_pct: float | None
    floor_condition_met: bool | None
    power_availability_pct: float | None = None
    limitation_pct: float = 0.0
    licence_hours: float = 0.0
    exceptional_hours: float = 0.0

    def __post_init__(self) -> None:
        if not self.licence_hours:
            object.__setattr__(self, "licence_hours", self.period_hours)

    @property
    def lost_hours(self) -> float:
        return self.period_hours * (100 - self.energy_availability_pct) / 100

    @property
    def licence_availability_pct(self) -> float:
        """The availability that moves the cap."""
        if self.licence_hours == self.period_hours:
            return self.energy_availability_pct
        return 100 - 100 * self.lost_hours / self.licence_hours

    @property
    def floor_availability_pct(self) -> float:
        """The availability that is held against the minimum."""
        return self.licence_availability_pct + 100 * self.exceptional_hours / self.licence_hours

    @property
    def market_availability_pct(self) -> float:
        return self.energy_availability_pct - self.limitation_pct

    def document(self) -> OutturnDocument:
        figures = asdict(self) | {key: getattr(self, key) for key in _DERIVED}
        if self.power_availability_pct is None:
            del figures["power_availability_pct"]
        return cast(OutturnDocument, figures)

    @classmethod
    def read(cls, document: OutturnDocument) -> Self:
        figures: dict[str, Any] = {k: v for k, v in document.items() if k not in _DERIVED}
        return cls(**figures)

    def priced(self, incentive: Incentive) -> Self:
        """The same figures, with the cap adjustment and the floor condition that they earn."""
        return replace(
            self,
            cap_adjustment_pct=incentive.cap_adjustment_pct(self.licence_availability_pct),
            floor_condition_met=incentive.floor_condition_met(self.floor_availability_pct),
        )


def licence_hours(period: Period, incentive: Incentive) -> float:
    """The hours over which a period is priced: 8,766 for a whole year on the ratio, or its own."""
    starts, ends = (period.local(instant).time() for instant in (period.start, period.end))
    first = period.local(period.start).date()
    anniversary = date(first.year + 1, first.month, 1) + timedelta(days=first.day - 1)
    is_whole = starts == ends and period.local(period.end).date() == anniversary
    return incentive.hours_of_year(period.hours) if is_whole else period.hours


def assess(
    timeline: Timeline,
    period: Period,
    incentive: Incentive,
    *demands: PowerSeries,
    exceptional_hours: float = 0.0,
) -> Outturn:
    """The period's indices in percent of its hours at the rating, and what they do to the cap.

    Loss is forced as far as forced records explain it, then active, and the rest passive. What
    only limitations explain is no unavailability.
    """
    timeline = timeline.during(period)
    forced = timeline.unavailability_pct(timeline.forced_mw)
    with_active = timeline.unavailability_pct(timeline.forced_and_active_mw)
    total = timeline.unavailability_pct(timeline.available_mw)
    return Outturn(
        period_hours=period.hours,
        energy_availability_pct=100 - total,
        forced_unavailability_pct=forced,
        planned_unavailability_pct=total - forced,
        apeu_pct=with_active - forced,
        ppeu_pct=total - with_active,
        forced_outages=timeline.forced_spells,
        target_pct=incentive.target_pct,
        cap_adjustment_pct=None,
        floor_condition_met=None,
        power_availability_pct=_power_availability_pct(timeline, period, demands)
        if demands
        else None,
        limitation_pct=timeline.unavailability_pct(timeline.market_mw) - total,
        licence_hours=licence_hours(period, incentive),
        exceptional_hours=exceptional_hours,
    ).priced(incentive)


def _power_availability_pct(
    timeline: Timeline, period: Period, demands: Sequence[PowerSeries]
) -> float:
    """Equation 6, with the period dividing once. A moment with no demand loses nothing.

    The series must cover every outage between them. Where two overlap, the later one counts.
    """
    parts = [part for series in demands if (part := series.during(period.start, period.end))]
    steps = [(p.start or 0) + p.step_seconds * np.arange(len(p.values_mw) + 1) for p in parts]
    edges = distinct(timeline.edges, *(each.clip(period.start, period.end) for each in steps))
    available = timeline.available_mw[timeline.edges.searchsorted(edges[:-1], "right") - 1]
    wanted = np.full(len(available), np.nan)
    for part, own_edges in zip(parts, steps, strict=True):
        covered = (edges[:-1] >= own_edges[0]) & (edges[:-1] < own_edges[-1])
        wanted[covered] = part.values_mw[(edges[:-1][covered] - own_edges[0]) // part.step_seconds]
    for index in np.flatnonzero(np.isnan(wanted) & (available < timeline.rating_mw))[:1]:
        raise InputError(
            f"The demand series does not cover the outage at "
            f"{period.local(int(edges[index])):%Y-%m-%d %H:%M}. Extend it over the whole period."
        )
    short = np.flatnonzero(wanted > available)
    lost = (np.diff(edges)[short] * (1 - available[short] / wanted[short])).sum()
    return float(100 - 100 * lost / (period.end - period.start))


def rating_warnings(design: Design) -> list[str]:
    """Return a warning if the link is a network, and one if it is rated in MVA.

    Logs state MW, and a design has no power factor with which to convert its MVA.
    """
    warnings = []
    if design.network:
        warnings.append(
            f"The link is a network. Its outturn is that of '{design.network.transfers[0].name}', "
            "so each record must give what that transfer could carry."
        )
    if design.capacity_unit != "MW":
        warnings.append(
            f"The link is rated in MVA. Its rating was taken as {design.capacity:,g} MW, at a "
            "power factor of 1. If it carries less, give the log's capacities in percent."
        )
    return warnings


def record_warnings(records: Sequence[Record], rating_mw: float) -> list[str]:
    """What had to be assumed about these records."""
    found: dict[str, list[Record]] = {
        (no_end := "with no end, taken to run to the end of the period"): [],
        (no_time := "with the same start and end, so that no time is lost"): [],
        (above := f"with more than the rating of {rating_mw:,g}, counted as the rating"): [],
        (negative := "with a negative capacity, counted as none"): [],
    }
    for record in records:
        start, end, least = record.steps[0]
        most = least
        if len(record.steps) > 1:
            amounts = list(map(_AMOUNT, record.steps))
            end, least, most = record.end, min(amounts), max(amounts)
        if end is None or end == start:
            found[no_end if end is None else no_time].append(record)
        if most > (100 if record.basis in IN_PERCENT else rating_mw):
            found[above].append(record)
        if least < 0:
            found[negative].append(record)
        if record.caveat:
            found.setdefault(record.caveat, []).append(record)
    return [describe(some, what) for what, some in found.items() if some]


def demand_warnings(demand: PowerSeries, rating_mw: float) -> list[str]:
    """A warning if the demand is ever above the rating, or else none."""
    if above := int((demand.values_mw > rating_mw).sum()):
        return [
            f"The demand is above the rating of {rating_mw:,g} in {above:,} of its steps. "
            "That lowers the power availability even with no outage."
        ]
    return []
