"""An outturn in words and rows, for the command, the page and the workbook alike."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple, NotRequired, TypedDict, cast

from linktarget.engine.incentive import HoursToSpare, Incentive
from linktarget.engine.outturn.achievement import AccountLine, Figures
from linktarget.engine.outturn.indices import Outturn
from linktarget.engine.outturn.records import Record, Selection, describe_doubts
from linktarget.engine.outturn.version_rules import OF_IDS
from linktarget.moves import keep_old_names

COUNTED = "counted"
FIGURES = {
    "period_hours": "Hours in the period",
    "energy_availability_pct": "Energy availability (%)",
    "forced_unavailability_pct": "Forced unavailability (%)",
    "planned_unavailability_pct": "Planned unavailability (%)",
    "apeu_pct": "Active planned, APEU (%)",
    "ppeu_pct": "Passive planned, PPEU (%)",
    "forced_outages": "Forced outages",
    "power_availability_pct": "Power availability (%)",
    "target_pct": "Target (%)",
    "cap_adjustment_pct": "Cap adjustment, indicative (%)",
    "floor_condition_met": "Floor condition met",
    "limitation_pct": "Limitations (%)",
    "market_availability_pct": "Market availability (%)",
    "licence_hours": "Hours that the licence counts",
    "licence_availability_pct": "Licence availability (%)",
    "exceptional_hours": "Exceptional events (equivalent hours)",
    "floor_availability_pct": "Availability for the floor (%)",
}
LEVELS = {
    "upper": "The band's upper edge",
    "target": "The target",
    "lower": "The band's lower edge",
    "minimum": "The floor's minimum",
}


_Bounds = TypedDict("_Bounds", {"from": str, "to": str})


class FiguresData(_Bounds):
    """A period's figures, to date if it is under way, and None if it has not begun."""

    standing: str
    period_hours: float
    energy_availability_pct: float | None
    forced_unavailability_pct: float | None
    planned_unavailability_pct: float | None
    apeu_pct: float | None
    ppeu_pct: float | None
    forced_outages: int | None
    target_pct: float
    cap_adjustment_pct: float | None
    floor_condition_met: bool | None
    power_availability_pct: NotRequired[float]
    limitation_pct: float | None
    market_availability_pct: float | None
    licence_hours: float | None
    licence_availability_pct: float | None
    exceptional_hours: NotRequired[float]
    floor_availability_pct: NotRequired[float]
    directions_pct: dict[str, float]
    rule: str
    hours_to_spare: HoursToSpare | None
    booked_hours: float


def figures_data(figures: Figures, incentive: Incentive) -> FiguresData:
    """A period's figures as plain data, with None for those that are not known."""
    period = figures.period
    first, last = (period.local(instant).isoformat() for instant in (period.start, period.end))
    unknown = dict.fromkeys(figures_in([]))
    unknown |= {"period_hours": period.hours, "target_pct": incentive.target_pct}
    data: dict[str, object] = {"from": first, "to": last, "standing": figures.standing.value}
    data |= figures.outturn.document() if figures.outturn else unknown
    data |= {
        "directions_pct": figures.directions_pct,
        "rule": incentive.rule.value,
        "hours_to_spare": figures.hours_to_spare,
        "booked_hours": figures.booked_hours,
    }
    return cast(FiguresData, data)


def verdict(figures: Figures) -> str:
    """The period's answer, in a sentence or two."""
    outturn, period = figures.outturn, figures.period
    if outturn is None:
        return f"{period} has not begun."
    achieved = (
        f"{outturn.licence_availability_pct:.2f}% against a target of {outturn.target_pct:.2f}%"
    )
    if outturn.cap_adjustment_pct is None:
        return f"{period} is {figures.standing}, and is not priced. The logs show {achieved}."
    floor = "" if outturn.floor_condition_met else " The floor condition is not met."
    return (
        f"{period}: {achieved}, which moves the cap by {outturn.cap_adjustment_pct:+z.2f}%.{floor}"
    )


def spare_rows(figures: Figures) -> list[list[str]]:
    """For each level, the hours to spare, and then what the booked outages will leave of them."""
    return [
        [LEVELS[level], f"{hours:z,.1f}"]
        + [f"{hours - figures.booked_hours:z,.1f}"] * bool(figures.booked_hours)
        for level, hours in cast(dict[str, float], figures.hours_to_spare or {}).items()
    ]


def figure_rows(outturns: Sequence[Outturn | None]) -> list[list[str]]:
    """One row for each figure, and one column for each outturn."""
    return [
        [label, *(_show(key, getattr(outturn, key, None)) for outturn in outturns)]
        for key, label in figures_in(outturns).items()
    ]


def figures_in(outturns: Sequence[Outturn | None]) -> dict[str, str]:
    """The label of each figure to show, by key, less those that none of the outturns has."""
    hidden = set()
    if not any(each and each.power_availability_pct is not None for each in outturns):
        hidden |= {"power_availability_pct"}
    if not any(each and each.exceptional_hours for each in outturns):
        hidden |= {"exceptional_hours", "floor_availability_pct"}
    return {key: label for key, label in FIGURES.items() if key not in hidden}


def _show(key: str, value: float | None) -> str:
    if value is None:
        return "–"
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if key == "cap_adjustment_pct":
        return f"{value:+z.2f}"
    return f"{value:z.2f}" if key.endswith("_pct") else f"{value:,.8g}"


def outage_type(record: Record) -> str:
    """The record's type in words, such as "Forced" or "Planned active"."""
    if record.limitation:
        return "Limitation"
    return "Forced" if record.forced else "Planned active" if record.active else "Planned"


def doubt_warnings(selection: Selection, how_to_overrule: str) -> list[str]:
    """A sentence for each kind of doubt. Those about ids end with `how_to_overrule`."""
    return [
        f"{sentence} {how_to_overrule}" if sentence.startswith(tuple(OF_IDS)) else sentence
        for sentence in describe_doubts(selection.doubts)
    ]


def left_out_entries(selection: Selection) -> list[AccountLine]:
    """Each record that was not counted, with the reason."""
    return [
        AccountLine(record, why) for why, records in selection.dropped.items() for record in records
    ]


class TallyData(TypedDict):
    source: str
    fate: str
    records: int


class Tally(NamedTuple):
    """How many of a file's records met one fate: `COUNTED`, or a reason to be left out."""

    source: str
    fate: str
    records: int


def tally_of(selection: Selection) -> list[Tally]:
    """How many records met each fate: by file, and in each the counted records first."""
    fates = {"": selection.counted} | selection.dropped
    counts = Counter((record.source, why) for why, some in fates.items() for record in some)
    return [Tally(source, why or COUNTED, count) for (source, why), count in sorted(counts.items())]


keep_old_names(__name__)
