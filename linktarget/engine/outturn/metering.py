"""Checks the logs against the link's metered flows."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from linktarget.engine.outturn.capacity import Floats, Mask
from linktarget.engine.outturn.checks import Checker
from linktarget.engine.outturn.periods import Period
from linktarget.engine.outturn.records import Basis, Record
from linktarget.engine.outturn.timeline import Timeline
from linktarget.engine.questions import Question
from linktarget.engine.series import SECONDS_PER_HOUR, PowerSeries

# As shares of the rating: by how much a flow may pass the logs, and what is still no flow.
_LEEWAY, _NO_FLOW = 0.05, 0.005
_LEAST_IDLE_SECONDS = 24 * SECONDS_PER_HOUR
_IDLE = {
    "available": "It was available",
    "forced": "A forced outage",
    "planned": "A planned outage",
}


class Spell(NamedTuple):
    """A time in which the meter and the logs disagree, by `hours` at the link's rating."""

    id: str
    start: int
    end: int
    hours: float


def check_flows(
    records: Sequence[Record], flows: Sequence[PowerSeries], checker: Checker
) -> tuple[list[Spell], list[Record]]:
    """Return each spell that is asked about, and the outages that the answers add."""
    spells, added = [], []
    rating_mw = checker.rating_mw
    for series in flows:
        edges = (series.start or 0) + series.step_seconds * np.arange(len(series.values_mw) + 1)
        least_mw, most_mw = _left_by_the_logs(records, edges, checker)
        to_hours = series.step_hours / rating_mw
        excess_mw = series.values_mw - most_mw
        is_over = excess_mw > _LEEWAY * rating_mw
        for first, stop in _runs(is_over, _LEAST_IDLE_SECONDS // series.step_seconds):
            hours = (excess_mw * is_over)[first:stop].sum() * to_hours
            spell = Spell(f"flow-{edges[first]}", int(edges[first]), int(edges[stop]), float(hours))
            worst = first + int(excess_mw[first:stop].argmax())
            checker.ask(
                _about_excess(spell, series.values_mw[worst], most_mw[worst], records, checker)
            )
            spells.append(spell)
        is_idle = (series.values_mw <= _NO_FLOW * rating_mw) & (least_mw > _LEEWAY * rating_mw)
        for first, stop in _runs(is_idle, 0):
            if edges[stop] - edges[first] >= _LEAST_IDLE_SECONDS:
                hours = least_mw[first:stop].sum() * to_hours
                spell = Spell(
                    f"idle-{edges[first]}", int(edges[first]), int(edges[stop]), float(hours)
                )
                spells.append(spell)
                if (choice := checker.ask(_about_idling(spell, checker))) != "available":
                    outage = Record(
                        ((spell.start, spell.end, 0.0),), Basis.AVAILABLE_MW, choice == "forced"
                    )
                    added.append(outage._replace(source="Metered flows", description="No flow"))
    return spells, added


def _left_by_the_logs(
    records: Sequence[Record], edges: NDArray[np.int64], checker: Checker
) -> tuple[Floats, Floats]:
    """Each step's mean capacity in the lower direction and the higher. A flow goes either way."""
    period = Period(int(edges[0]), int(edges[-1]), checker.zone)
    records = [record for record in records if record.meets(period.start, period.end)]

    def mean_mw(some: list[Record]) -> Floats:
        timeline = Timeline.of(some, checker.rating_mw, period)
        energy = np.append(0, np.cumsum(timeline.market_mw * np.diff(timeline.edges)))
        return np.asarray(np.diff(np.interp(edges, timeline.edges, energy)) / np.diff(edges))

    ways = sorted({way for record in records for way in record.directions})
    ways += [""] * (len(ways) == 1)
    each = [mean_mw([r for r in records if way in (r.directions or [way])]) for way in ways[:4]]
    least_mw = mean_mw(records)
    return least_mw, np.max([least_mw, *each], axis=0)


def _runs(holds: Mask, longest_gap: int) -> Iterator[tuple[int, int]]:
    at = np.flatnonzero(holds)
    for run in np.split(at, np.flatnonzero(np.diff(at) > longest_gap + 1) + 1) if at.size else ():
        yield int(run[0]), int(run[-1]) + 1


def _about_excess(
    spell: Spell, flow_mw: float, left_mw: float, records: Sequence[Record], checker: Checker
) -> Question:
    when = f"from {checker.time(spell.start)} to {checker.time(spell.end)}"
    return Question(
        spell.id,
        f"The link carried more than the logs leave it {when}: {flow_mw:,.0f} MW where they leave "
        f"{left_mw:,.0f}. If the logs are wrong, correct their rows.",
        {"logs": "The logs are right"},
        "logs",
        f"The flow above the logs {when}",
        checker.cells([record for record in records if record.meets(spell.start, spell.end)]),
        only_if_it_matters=True,
    )


def _about_idling(spell: Spell, checker: Checker) -> Question:
    when = f"from {checker.time(spell.start)} to {checker.time(spell.end)}"
    message = f"The link carried nothing {when}, but no outage says why. What was it?"
    return Question(
        spell.id, message, _IDLE, "available", f"No flow {when}", only_if_it_matters=True
    )


def effect_points(spell: Spell, period: Period) -> float:
    """Return how far the part of a spell that lies in a period could move its availability."""
    seconds = max(min(period.end, spell.end) - max(period.start, spell.start), 0)
    return 100 * spell.hours * seconds / (spell.end - spell.start) / period.hours
