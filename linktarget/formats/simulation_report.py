"""A simulation's result in words, tables and charts, for the command, page and workbook."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import cycle
from typing import NamedTuple, cast

from linktarget.engine.formulae import round_target_pct
from linktarget.engine.incentive import share_of_cap
from linktarget.engine.operations import MONTHS
from linktarget.engine.simulation.results import RunSettings, SimulatedYears, Spread
from linktarget.formats.charts import (
    by_whole_points,
    cumulative_chart,
    distribution_chart,
    series_chart,
)
from linktarget.formats.report import Cell, Chart, Column, Headline, Report, Table
from linktarget.formats.report_sheets import write_report_workbook

_ERROR = Column(header="Standard error", spec=",.4f")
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


def simulation_report(
    result: SimulatedYears,
    cap: float | None = None,
    currency: str = "",
    warnings: Sequence[str] = (),
) -> Report:
    """Describe simulated years. With a yearly `cap`, the report also has money, in `currency`."""
    levels = result["target_pct"], result["minimum_pct"]
    adjustment_pct = round_target_pct(result["mean_cap_adjustment_pct"])
    headlines = {
        "Years below the target": f"{result['years_below_target_pct']:.1f}%",
        f"Years below {levels[1]:g}%": f"{result['years_below_minimum_pct']:.1f}%",
        "Expected cap adjustment": f"{adjustment_pct:+z.2f}%",
    }
    rows: list[list[Cell]] = [
        ["Target", result["target_pct"], None, "%"],
        ["Exact long-run mean", result["long_run_pct"], None, "%"],
        *([*each, "%"] for each in estimates(result)),
    ]
    if cap is not None:
        amount = f"{share_of_cap(cap, adjustment_pct):+z,.2f} {currency}".strip()
        headlines[f"A year, on a cap of {cap:,.15g}"] = amount
        rows.append([*cap_adjustment_in_money(result, cap), currency or "As the cap"])
    if (neutral_pct := result["neutral_target_pct"]) is not None:
        headlines["Target that would make it zero"] = f"{neutral_pct:.2f}%"
    columns = [Column(header="Figure"), Column(header="Estimate", spec="z,.3f"), _ERROR]
    spreads = _spreads(result, "One year", "Five-year average")
    curves = {name: each["distribution_pct"] for name, each in spreads.items()}
    return Report(
        conclusion=f"The link is available {result['mean_pct']:.2f}% of the time on average, and "
        f"misses its target of {levels[0]:.2f}% in {headlines['Years below the target']} of years.",
        headlines=[Headline(label=label, value=value) for label, value in headlines.items()],
        parts=[
            Chart(
                title="Yearly availability", figure=distribution_chart(curves["One year"], *levels)
            ),
            Chart(
                title="Chance of falling below each availability",
                figure=cumulative_chart(curves, *levels),
            ),
            Table(title="Estimates", columns=[*columns, Column(header="Unit")], rows=rows),
            *_transfer_table(result),
            _percentile_table(result),
            _distribution_table(result),
            *_series(result),
        ],
        warnings=list(warnings),
        notes=[
            f"Simulated: {describe_run(result)}. Standard errors are computed across lifetimes.",
            *describe_rule(result.get("rule")),
            LONG_RUN_LEAVES_OUT_OPERATIONS
            if result.get("waiting_days_per_year")
            else "A lifetime starts with everything in service, so its mean is a little above the "
            "long-run one.",
        ],
    )


def describe_rule(rule: str | None) -> list[str]:
    """Return a sentence on what moves the cap, or none for a run that did not store its rule."""
    return [f"The cap moves by the {rule} of availability and target."] if rule else []


def _transfer_table(result: SimulatedYears) -> Iterator[Table]:
    columns = {
        "name": Column(header="Transfer"),
        "capacity_mw": Column(header="Rating", spec=",.0f"),
        "long_run_pct": Column(header="Exact long-run mean (%)", spec=".3f"),
        "error_points": Column(header="To within (points)", spec=".3f"),
    }
    if transfers := result.get("transfers"):
        note = "These count outages that overlap. The simulated years are the first transfer's."
        yield Table.of("Transfers", columns, transfers, note=note)


def _percentile_table(result: SimulatedYears) -> Table:
    (first, *headers), rows = percentiles(result)
    specs = cycle((".2f", ",.4f"))
    return Table(
        title="Percentiles",
        columns=[Column(header=first), *(Column(header=h, spec=next(specs)) for h in headers)],
        rows=[[label, *values] for label, values in rows],
        note="P5 is the availability that 5% fall below.",
    )


def _distribution_table(result: SimulatedYears) -> Table:
    spreads = _spreads(result, "Years (%)", "Five-year averages (%)")
    shares = [by_whole_points(each["distribution_pct"]) for each in spreads.values()]
    edges = (Column(header=header, spec="d") for header in ("Availability from (%)", "To (%)"))
    return Table(
        title="Distribution",
        columns=[*edges, *(Column(header=header, spec=".4f") for header in spreads)],
        rows=[[at, at + 1, *(each[at] for each in shares)] for at in range(100)],
        detail=True,
    )


def _series(result: SimulatedYears) -> Iterator[Table | Chart]:
    """The waits, and availability by month and by year of life, where the result has them."""
    if waits := result.get("waiting_days_per_year"):
        days = Column(header="Days a year, over all repairs", spec=",.2f")
        causes = {
            "Weather": waits["weather"],
            "A vessel": waits["vessel"],
            "A spare": waits["spare"],
        }
        yield Table(
            title="Days that repairs spent waiting",
            columns=[Column(header="Waiting for"), days],
            rows=[[cause, days] for cause, days in causes.items()],
        )
    mean = Column(header="Mean availability (%)", spec=".2f")
    by_month = dict(zip(MONTHS, result.get("mean_by_month_pct") or (), strict=False))
    by_year = {str(year): pct for year, pct in enumerate(result.get("mean_by_year_pct") or (), 1)}
    mid_year = "Yearly maintenance is simulated at mid-year, so it falls in June and July."
    for title, step, values, note in (
        ("Availability by month", "Month", by_month, mid_year),
        ("Availability by year of life", "Year", by_year, ""),
    ):
        if values:
            yield Chart(title=title, figure=series_chart(values, step, mean.header), note=note)
            rows: list[list[Cell]] = [[label, pct] for label, pct in values.items()]
            yield Table(title=title, columns=[Column(header=step), mean], rows=rows)


def write_simulation_workbook(
    result: SimulatedYears,
    cap: float | None = None,
    currency: str = "",
    warnings: Sequence[str] = (),
) -> bytes:
    """Return an XLSX file of every table of `simulation_report`."""
    report = simulation_report(result, cap, currency, warnings)
    return write_report_workbook(f"{result['name']}: simulated years", report, report.tables())
