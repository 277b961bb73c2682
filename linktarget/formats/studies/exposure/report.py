"""An exposure study's result, as people read it."""

import calendar
from collections.abc import Iterator

from linktarget.engine.studies.exposure.results import (
    ExposureResult,
    in_season,
    scaled_load_mw,
    whole_years,
)
from linktarget.engine.studies.exposure.schema import ExposureInputs
from linktarget.engine.units import HOURS_PER_DAY, HOURS_PER_YEAR
from linktarget.formats.report import Column, Headline, Report, Table, significant
from linktarget.formats.studies.exposure.charts import duration_chart, load_shape_chart

_YEAR = {
    "year": Column(header="Year"),
    "peak_mw": Column(header="Peak (MW)", spec=",.0f"),
    "annual_energy_gwh": Column(header="Energy (GWh a year)", spec=",.0f"),
}
_CASE = {
    "additions": Column(header="Units added", spec=".0f"),
    "supply_mw": Column(header="Supply (MW)", spec=",.1f"),
    "exposure_hours": Column(header="Exposure (hours)", spec=".7g"),
    "exposure_pct": Column(header="Exposure (%)", spec=".2f"),
    "availability_pct": Column(header="Availability (%)", spec=".3f"),
    "worst_window_mwh": Column(header="Worst window (MWh)", spec=",.0f"),
    "worst_window_pct": Column(header="Worst window (% of a year's energy)", spec=".3f"),
}
_LOSS = {
    "loss_of_load_hours": Column(header="Loss of load (hours)", spec=".4g"),
    "unserved_energy_mwh": Column(header="Unserved energy (MWh)", spec=".4g"),
}


def exposure_report(inputs: ExposureInputs, result: ExposureResult) -> Report:
    """The conclusion, tables and charts of an exposure study."""
    study, cases, years = inputs.study, result["cases"], result["years"]
    load_mw = scaled_load_mw(inputs, study.peak_mw)
    seasons = ", ".join(f"{_in_words(s.first)} to {_in_words(s.last)}" for s in study.seasons)
    counted = f"Only these days count: {seasons}." if seasons else ""
    scaled, own_peak_mw = "", float(inputs.load_array_mw.max())
    if study.peak_mw and study.peak_mw != own_peak_mw:
        scaled = f"The load is scaled from a peak of {own_peak_mw:,.1f} to {study.peak_mw:,.1f} MW."
    note = f"{scaled} {counted}".strip()
    tables = [Table.of("Exposure", _CASE, cases, note=note)]
    if years:
        rows = [{**year, **year["cases"][0]} for year in years]
        without_additions = {key: column for key, column in _CASE.items() if key != "additions"}
        tables.append(Table.of("Forecast years", _YEAR | without_additions, rows))
    if years and study.additions:
        rows = [{**year, **case} for year in years for case in year["cases"]]
        columns = {"year": _YEAR["year"]} | _CASE
        tables.append(Table.of("Forecast years with additions", columns, rows, pick=True))
    if study.generators:
        note = f"From the generators alone, over the {result['series_hours']:,g} hours of the load."
        rows = [{**result, "year": "This study"}, *map(dict, years)]
        tables.append(Table.of("Loss-of-load expectation", _YEAR | _LOSS, rows, note=note))
    return Report(
        conclusion=_conclusion(inputs, result),
        headlines=[
            Headline(label="Exposure", value=f"{cases[0]['exposure_hours']:,.7g} hours"),
            Headline(label="Availability of supply", value=f"{cases[0]['availability_pct']:.3f}%"),
            Headline(label="Worst window", value=f"{cases[0]['worst_window_mwh']:,.0f} MWh"),
        ],
        parts=[
            tables[0],
            load_shape_chart(inputs, load_mw, cases),
            duration_chart(inputs, load_mw, cases),
            *tables[1:],
        ],
        warnings=list(_warnings(inputs, result)),
    )


def _in_words(month_day: str) -> str:
    """So that someone who meant 01-04 as 1 April sees how it was read."""
    month, day = map(int, month_day.split("-"))
    return f"{day} {calendar.month_name[month]}"


def _conclusion(inputs: ExposureInputs, result: ExposureResult) -> str:
    case = result["cases"][0]
    load = "load in the chosen seasons" if inputs.study.seasons else "load"
    supply = f"the {significant(case['supply_mw'], 6)} MW of supply"
    if not case["exposure_hours"]:
        return f"Without the link, {load} never exceeds {supply}."
    return (
        f"Without the link, {load} exceeds {supply} for {case['exposure_hours']:,.7g} of "
        f"{result['series_hours']:,.7g} hours, and a {inputs.study.repair_days:g}-day repair at "
        f"the worst time leaves {case['worst_window_mwh']:,.0f} MWh unsupplied."
    )


def _warnings(inputs: ExposureInputs, result: ExposureResult) -> Iterator[str]:
    if inputs.study.repair_days * HOURS_PER_DAY > result["series_hours"]:
        yield "The repair is longer than the load series, so the worst window repeats the series."
    could_be_half_hours = result["series_hours"] / 2 - HOURS_PER_YEAR in (0, HOURS_PER_DAY)
    if could_be_half_hours and inputs.step_hours == 1 and not inputs.first_day:
        yield (
            "The load has no times, so it is read as two years of hours. "
            "If it is one year of half hours, add a column of times."
        )
    if inputs.step_hours > 1:
        yield f"The load has one value every {inputs.step_hours:g} hours, held for all of them."
    if inputs.study.seasons and not inputs.first_day:
        yield "The load has no dates, so for the seasons it is taken to start on 1 January."
    if not in_season(inputs).any():
        yield "No day of the load falls in the seasons, so nothing is counted."
    if step_mw := result.get("generators_rounded_to_mw"):
        yield f"The generators' sizes were rounded to {step_mw:g} MW, to bound their table."
    if not whole_years(hours := result["series_hours"]):
        yield (
            f"The load covers {hours / HOURS_PER_DAY:,.4g} days, which is not whole years. "
            "A year's energy is taken as its mean for 365 days, and the seasons that it holds "
            "most often weigh most in the exposure."
        )
