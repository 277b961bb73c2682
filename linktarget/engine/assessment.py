"""Everything that is reported about a design, as plain data."""

from linktarget.engine.advice import find_advice
from linktarget.engine.assessment_types import (
    Assessment,
    DepartureData,
    OfNetwork,
    QueryData,
    SourceData,
    Summary,
    SwingData,
    TransferData,
)
from linktarget.engine.availability import Result, calculate_cases
from linktarget.engine.dataset import Dataset
from linktarget.engine.departures import Departure, find_departures, standard_availability_pct
from linktarget.engine.design import Case, Design
from linktarget.engine.errors import KeyPath
from linktarget.engine.formulae import round_target_pct
from linktarget.engine.queries import Query, find_queries
from linktarget.engine.sensitivities import SENSITIVITIES
from linktarget.engine.tornado import Swing, find_swings, name_input, uses_of_inputs
from linktarget.engine.units import HOURS_PER_YEAR
from linktarget.engine.vocabulary import Status
from linktarget.engine.working import (
    capacity_reason,
    describe_case,
    describe_input,
    describe_result,
)


def _sources(design: Design, results: dict[Case, Result]) -> list[SourceData]:
    """Each cited value that any case uses, and whether the target itself rests on it."""
    in_base = uses_of_inputs(results[Case()])
    sources: dict[KeyPath, SourceData] = {}
    for case in (Case(), *(named.case for named in SENSITIVITIES.values())):
        for path, ((outage, role), *_) in uses_of_inputs(results[case]).items():
            if path not in sources and path[-1] not in ("units", "length_km"):
                given = outage.inputs[role]
                sources[path] = {
                    **describe_input(given),
                    "label": name_input(design, given),
                    "in_target": path in in_base,
                }
    return list(sources.values())


def describe_query(query: Query) -> QueryData:
    """A query as plain data, with its effect in percentage points."""
    return {
        "path": list(query.path),
        "message": query.message,
        "effect_points": query.effect_points,
        "key": query.key,
        "subject": query.subject,
        "fix": query.fix.label if query.fix else "",
        "answer": query.answer,
    }


def _describe_departure(departure: Departure) -> DepartureData:
    data: DepartureData = {
        "path": list(departure.path),
        "subject": departure.subject,
        "details": list(departure.details),
        "effect_points": departure.effect_points,
        "justification": departure.justification,
    }
    if departure.public_summary:
        data["public_summary"] = departure.public_summary
    return data


def describe_swings(design: Design, base: Result) -> list[SwingData]:
    """Return each input's effect on the base case, in points, the most telling first."""
    return [_describe_swing(swing) for swing in find_swings(design, base)]


def _describe_swing(swing: Swing) -> SwingData:
    return {
        "label": swing.label,
        "unit": swing.unit,
        "is_count": swing.is_count,
        "value": swing.value,
        "low": swing.low,
        "high": swing.high,
        "low_points": swing.low_points,
        "high_points": swing.high_points,
    }


def _describe_transfers(design: Design, results: dict[Case, Result], case: Case) -> OfNetwork:
    transfers: list[TransferData] = []
    for flow in design.flows:
        shown = results[case].in_transfer(flow)
        transfers.append(
            {
                "name": flow.name,
                "capacity_mw": flow.capacity_mw,
                "availability_pct": shown.availability_pct,
                "sensitivities_pct": {
                    key: results[found.case].in_transfer(flow).availability_pct
                    for key, found in SENSITIVITIES.items()
                },
                "items": [
                    {
                        "available_capacity_pct": item.available_capacity_pct,
                        "unavailability_pct": item.unavailability_pct,
                        "capacity_reason": capacity_reason(design, item),
                    }
                    for item in shown.items
                ],
            }
        )
    return {"transfers": transfers} if transfers else {}


def _summary(
    design: Design, results: dict[Case, Result], case: Case, newer_default: Dataset | None
) -> Summary:
    base = results[Case()]
    named = {key: results[found.case].availability_pct for key, found in SENSITIVITIES.items()}
    every = [base.availability_pct, *named.values()]
    sources = _sources(design, results)
    summary: Summary = {
        "name": design.name,
        "dataset": design.published_dataset.key,
        "target_pct": round_target_pct(base.availability_pct),
        **describe_result(results[case]),
        **_describe_transfers(design, results, case),
        "sensitivities_pct": named,
        "range_pct": [min(every), max(every)],
        "cases": [
            {**describe_case(each), "availability_pct": result.availability_pct}
            for each, result in results.items()
        ],
        "departures": [_describe_departure(found) for found in find_departures(design, base)],
        "sources": sources,
        "unpublished_values": [
            source for source in sources if source["status"] in (Status.INFERRED, Status.ASSUMED)
        ],
        "advice": [found.message for found in find_advice(design, base)],
        "queries": [describe_query(found) for found in find_queries(design, base, newer_default)],
    }
    if design.network:
        for data, found in zip(summary["items"], results[case].items, strict=True):
            data["at"], data["capacity_reason"] = found.item.at, capacity_reason(design, found)
    return summary


def summarise(design: Design, newer_default: Dataset | None = None) -> Summary:
    """What `calc --json` prints: the case on show with its working, and every other case.

    Figures are in percent, by the method of GHD (2016), section 3.1, and only the target is
    rounded. Give `newer_default` where the regulator's default dataset is newer than the design's.
    """
    return _summary(design, calculate_cases(design), design.sensitivity, newer_default)


def assess(design: Design, newer_default: Dataset | None = None) -> Assessment:
    """What a save stores and a submission freezes: the summary of the base case, and more."""
    results = calculate_cases(design)
    return {
        **_summary(design, results, Case(), newer_default),
        "standard_availability_pct": standard_availability_pct(design),
        "swings": describe_swings(design, results[Case()]),
    }


def advice_beyond_queries(summary: Summary) -> list[str]:
    """The advice that is not also one of the queries, for whatever shows both."""
    asked = {query["message"] for query in summary.get("queries", [])}
    return [line for line in summary["advice"] if line not in asked]


def equivalent_hours(unavailability_pct: float) -> float:
    """Hours a year with the whole link out that would lose as much."""
    return unavailability_pct / 100 * HOURS_PER_YEAR


def energy_lost_gwh(*, unavailability_pct: float, capacity_mw: float) -> float:
    """GWh of transfer capacity lost a year, as if the link were always wanted at its rating."""
    return equivalent_hours(unavailability_pct) * capacity_mw / 1000
