"""A simulation's result in words and rows, for the command, the page and the workbook alike."""

from collections.abc import Mapping
from itertools import cycle
from typing import NamedTuple, cast

from linktarget.engine.incentive import share_of_cap
from linktarget.engine.operations import MONTHS
from linktarget.engine.simulation.results import RunSettings, SimulatedYears, Spread
from linktarget.formats.tables.writing import Heading, OutputSheet, Value, write_workbook

LONG_RUN_LEAVES_OUT_OPERATIONS = (
    "The simulated figures include the design's operations. The target and the exact long-run "
    "mean do not."
)


class Estimate(NamedTuple):
    label: str
    value: float | None
    standard_error: float | None


def describe_run(result: RunSettings) -> str:
    """A run's settings in words."""
    sigma = f" (sigma {result['sigma']:g})" if result["repair"] == "lognormal" else ""
    case = [
        f"{value} {key}"
        for key, value in result["case"].items()
        if value not in {"base", "average"}
    ]
    parts = (
        f"{_count(result['lifetimes'], 'lifetime')} of {_count(result['years'], 'year')}",
        f"{result['repair']} repair times{sigma}",
        *(["uncertain failure rates"] if result["uncertain_rates"] else []),
        *case,
        f"seed {result['seed']}",
    )
    return ", ".join(parts)


def _count(number: int, thing: str) -> str:
    return f"{number:,} {thing}{'s' * (number != 1)}"


def estimates(result: SimulatedYears) -> list[Estimate]:
    """Each is a percentage."""
    minimum = f"the minimum of {result['minimum_pct']:g}%"
    life = f"in {_count(result['years'], 'year')}"
    once = "Chance of at least one year"
    labels = {
        "mean": "Mean availability",
        "years_below_target": "Chance of a year below the target",
        "years_below_minimum": f"Chance of a year below {minimum}",
        "lifetimes_with_year_below_target": f"{once} below the target {life}",
        "lifetimes_with_year_below_minimum": f"{once} below the minimum {life}",
        "periods_below_target": "Chance of a five-year average below the target",
        "periods_below_minimum": "Chance of a five-year average below the minimum",
        "mean_cap_adjustment": "Expected cap adjustment",
        "neutral_target": "Target at which the expected adjustment is zero",
    }
    figures = cast(Mapping[str, float | None], {**(result["five_year_averages"] or {}), **result})
    return [
        Estimate(label, figures[f"{key}_pct"], figures[f"{key}_standard_error_pct"])
        for key, label in labels.items()
        if figures.get(f"{key}_pct") is not None
    ]


def cap_adjustment_in_money(result: SimulatedYears, cap: float) -> Estimate:
    """A year's expected adjustment, in the cap's currency."""
    error = result["mean_cap_adjustment_standard_error_pct"]
    value = share_of_cap(cap, result["mean_cap_adjustment_pct"])
    return Estimate("Expected cap adjustment a year", value, error and share_of_cap(cap, error))


def percentiles(result: SimulatedYears) -> tuple[list[str], list[tuple[str, list[float | None]]]]:
    """Headers, and for each percentile its values with their standard errors."""
    spreads = _spreads(result, "One year (%)", "Five-year average (%)")
    rows: list[tuple[str, list[float | None]]] = []
    for name in sorted(result["percentiles_pct"], key=lambda name: int(name[1:])):
        pairs = (
            (spread["percentiles_pct"][name], spread["percentiles_standard_error_pct"][name])
            for spread in spreads.values()
        )
        rows.append((name.upper(), [figure for pair in pairs for figure in pair]))
    return ["Percentile", *(text for each in spreads for text in (each, "Standard error"))], rows


def _spreads(result: SimulatedYears, of_years: str, of_periods: str) -> dict[str, Spread]:
    periods = result["five_year_averages"]
    return {of_years: result, of_periods: periods} if periods else {of_years: result}


class Series(NamedTuple):
    title: str
    headers: tuple[str, str]
    rows: list[tuple[str, float]]


def series(result: SimulatedYears) -> dict[str, Series]:
    """The "waits", and availability by "month" and by "year" of life, where the result has them."""
    found = {}
    if waits := result.get("waiting_days_per_year"):
        causes = ("Weather", waits["weather"]), ("A vessel", waits["vessel"])
        rows = [*causes, ("A spare", waits["spare"])]
        headers = "Waiting for", "Days a year, over all repairs"
        found["waits"] = Series("Days that repairs spent waiting", headers, rows)
    mean = "Mean availability (%)"
    if months := result.get("mean_by_month_pct"):
        rows = list(zip(MONTHS, months, strict=True))
        found["month"] = Series("Availability by month", ("Month", mean), rows)
    if years := result.get("mean_by_year_pct"):
        rows = [(str(year), pct) for year, pct in enumerate(years, start=1)]
        found["year"] = Series("Availability by year of life", ("Year", mean), rows)
    return found


def by_whole_points(distribution_pct: list[float]) -> list[float]:
    """The stored distribution in 100 bins of one point each. The last includes 100%."""
    width = len(distribution_pct) // 100
    bins = [sum(distribution_pct[point * width : (point + 1) * width]) for point in range(100)]
    return [*bins[:-1], bins[-1] + distribution_pct[-1]]


def write_simulation_workbook(
    result: SimulatedYears, cap: float | None = None, currency: str = ""
) -> bytes:
    """An Excel file of the result. With a yearly `cap`, it also has money, in `currency`."""
    notes = [describe_run(result), "Cap and floor figures are indicative."]
    if result.get("waiting_days_per_year"):
        notes.append(LONG_RUN_LEAVES_OUT_OPERATIONS)
    rows: list[list[Value]] = [
        ["Target", result["target_pct"], None, "%"],
        ["Exact long-run mean", result["long_run_pct"], None, "%"],
    ]
    rows += [[row.label, row.value, row.standard_error, "%"] for row in estimates(result)]
    if cap is not None:
        rows.append([*cap_adjustment_in_money(result, cap), currency or "As the cap"])
    headers, percentile_rows = percentiles(result)
    spreads = _spreads(result, "Years (%)", "Five-year averages (%)")
    shares = {header: by_whole_points(each["distribution_pct"]) for header, each in spreads.items()}
    figure, error = "#,##0.000", "#,##0.0000"
    return write_workbook(
        [
            OutputSheet(
                "Estimates",
                ["Figure", Heading("Estimate", figure), Heading("Standard error", error), "Unit"],
                rows,
                f"{result['name']}: simulated years",
                notes,
            ),
            OutputSheet(
                "Percentiles",
                [headers[0], *map(Heading, headers[1:], cycle(("0.00", error)))],
                [[label, *values] for label, values in percentile_rows],
            ),
            OutputSheet(
                "Distribution",
                ["Availability from (%)", "To (%)", *(Heading(h, "0.0000") for h in shares)],
                [[at, at + 1, *(each[at] for each in shares.values())] for at in range(100)],
            ),
            *(
                OutputSheet(title, [label, Heading(value, figure)], values)
                for title, (label, value), values in series(result).values()
            ),
        ]
    )
