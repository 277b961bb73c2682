"""Each figure's formula with its numbers filled in, and each number's source, as plain data."""

from collections.abc import Iterator

from linktarget.engine.assessment_types import (
    Breakdown,
    CaseData,
    InputData,
    ItemData,
    OutageData,
    StepData,
)
from linktarget.engine.availability import ItemResult, Outage, Result
from linktarget.engine.design import Case, Design
from linktarget.engine.inputs import Input
from linktarget.engine.numbers import show_number
from linktarget.engine.units import DAYS_PER_YEAR, HOURS_PER_DAY

_SHOWN_DIGITS = 6


def _step(label: str, formula: str, numbers: str, value: float, unit: str) -> StepData:
    return {"label": label, "formula": formula, "numbers": numbers, "value": value, "unit": unit}


def _steps(outage: Outage) -> Iterator[StepData]:
    given = {role: show_number(found.value) for role, found in outage.inputs.items()}
    if "length_km" in given:
        buried = "burial_factor" in given
        yield _step(
            "Failures",
            f"(internal + external{' × burial factor' * buried}) × rate factor × length",
            f"({given['internal_failures_per_km_year']} + {given['external_failures_per_km_year']}"
            f"{' × ' * buried}{given.get('burial_factor', '')}) × {given['rate_factor']}"
            f" × {given['length_km']}",
            outage.per_year,
            "a year",
        )
    elif "rate_factor" in given:
        numbers = f"{given['failures_per_year']} × {given['rate_factor']}"
        yield _step("Failures", "failure rate × outage factor", numbers, outage.per_year, "a year")

    duration = "duration" if "hours" in given else "MTTR"
    if "on_site_share_pct" in given:
        workshop_pct = show_number(100 - outage.inputs["on_site_share_pct"].value)
        yield _step(
            "MTTR",
            "on-site share × on-site MTTR + workshop share × workshop MTTR",
            f"{given['on_site_share_pct']}% × {given['on_site_mttr_days']}"
            f" + {workshop_pct}% × {given['workshop_mttr_days']}",
            outage.duration_days,
            "days",
        )
    elif hours := given.get("hours") or given.get("mttr_hours"):
        label = "Duration" if "hours" in given else "MTTR"
        formula, numbers = f"hours ÷ {HOURS_PER_DAY}", f"{hours} ÷ {HOURS_PER_DAY}"
        yield _step(label, formula, numbers, outage.duration_days, "days")

    available_pct = show_number(outage.available_capacity_pct)
    if outage.place:
        transfer, key = outage.place
        flow_mw = show_number(transfer.flow_mw(key, outage.kept_pct))
        yield _step(
            "Available capacity",
            f"greatest flow while its place keeps {given['available_capacity_pct']}%"
            " ÷ the transfer's rating",
            f"{flow_mw} ÷ {show_number(transfer.capacity_mw)}",
            outage.available_capacity_pct,
            "%",
        )

    per_year = show_number(outage.per_year, digits=_SHOWN_DIGITS)
    days = show_number(outage.duration_days, digits=_SHOWN_DIGITS)
    count = "units × failures" if "units" in given else "outages"
    units = "".join(f"{given[role]} × " for role in ("units", "component_units") if role in given)
    yield _step(
        "Unavailability",
        f"{count} × {duration} ÷ {DAYS_PER_YEAR} × (100% − available capacity)",
        f"{units}{per_year} × {days} ÷ {DAYS_PER_YEAR} × (100% − {available_pct}%)",
        outage.unavailability_pct,
        "%",
    )


def describe_input(given: Input) -> InputData:
    """One value of a formula, with its unit, status and citation."""
    return {
        "label": given.label,
        "value": given.value,
        "unit": given.unit,
        "status": str(given.status),
        "source": given.source,
    }


def _describe_outage(outage: Outage) -> OutageData:
    return {
        "name": outage.name,
        "unavailability_pct": outage.unavailability_pct,
        "steps": list(_steps(outage)),
        "inputs": [describe_input(given) for given in outage.inputs.values()],
    }


def _describe_item(result: ItemResult) -> ItemData:
    return {
        "name": result.item.name,
        "unavailability_pct": result.unavailability_pct,
        "equipment": result.item.equipment,
        "class": str(result.equipment_class),
        "units": result.item.units,
        "length_km": result.item.length_km,
        "failures_per_year": result.failures_per_year,
        "mttr_days": result.mttr_days,
        "available_capacity_pct": result.available_capacity_pct,
        "working": [_describe_outage(outage) for outage in result.outages],
    }


def capacity_reason(design: Design, found: ItemResult) -> str:
    """Return why a network's transfer keeps what it does while one unit of this item is out.

    For instance: "With one pole of West cable out, 900 of 1,800 MW still reaches NL."
    """
    outages, name = found.outages, found.item.name
    if outages[0].place is None:
        return ""
    transfer, key = outages[0].place
    if len(outages) > 1:
        name = f"one component of {name}"
    elif found.item.units > 1:
        name = f"one unit of {name}"
    elif design.layout.poles == 2 and outages[0].kept_pct == 50:
        name = f"one pole of {name}"
    flows_mw = sorted({transfer.flow_mw(key, outage.kept_pct) for outage in outages})
    rating = f"{transfer.capacity_mw:,.6g} {design.capacity_unit}"
    if flows_mw == [0]:
        return f"With {name} out, nothing reaches {transfer.destination}."
    span = " to ".join(f"{mw:,.6g}" for mw in dict.fromkeys((flows_mw[0], flows_mw[-1])))
    amount = "all" if flows_mw == [transfer.capacity_mw] else f"{span} of"
    return f"With {name} out, {amount} {rating} still reaches {transfer.destination}."


def describe_case(case: Case) -> CaseData:
    """The three choices that make a sensitivity case, as words."""
    return {
        "weather": str(case.weather),
        "converter": str(case.converter),
        "maintenance": str(case.maintenance),
    }


def describe_result(result: Result) -> Breakdown:
    """One case's availability and each item's unavailability, in percent, with their working."""
    return {
        "sensitivity": describe_case(result.case),
        "availability_pct": result.availability_pct,
        "unplanned_unavailability_pct": result.unplanned_unavailability_pct,
        "planned_unavailability_pct": result.planned_unavailability_pct,
        "items": [_describe_item(item) for item in result.items],
        "maintenance": _describe_outage(result.maintenance),
    }
