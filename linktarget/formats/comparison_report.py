"""A comparison of options in words, tables and a chart, for the command, page and workbook."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from textwrap import wrap
from typing import NamedTuple, cast

from linktarget.engine.formulae import round_target_pct
from linktarget.engine.simulation.options import NOISE_STANDARD_ERRORS
from linktarget.engine.simulation.results import ComparedOption, ComparedOptions
from linktarget.formats.report import (
    Cell,
    Chart,
    Column,
    Part,
    Plotly,
    Report,
    Table,
    chart_text,
    show_money,
)
from linktarget.formats.report_sheets import write_report_workbook
from linktarget.formats.simulation_report import describe_rule, describe_run

WITHIN_NOISE = "within the noise"
_OF_AVAILABILITY, _LABEL_WIDTH = 5, 40


# Totals are read against each other, so they keep the figures in which options differ.
_show_yearly, _show_total = partial(show_money, figures=4), partial(show_money, figures=5)


def _show_given(amount: float) -> str:
    return f"{amount:,.15g}"


def _show_pct(value_pct: float) -> str:
    return f"{round_target_pct(value_pct):z.2f}"


def _show_points(points: float) -> str:
    """A small difference keeps a figure, since it may be far outside the noise."""
    return show_money(points, 1) if abs(points) < 0.01 else f"{points:.2f}"


class Figure(NamedTuple):
    """A row of the comparison. One that `is_relative` has no value for the first option."""

    label: str
    key: str
    show: Callable[[float], str]
    error_key: str = ""
    noise_key: str = ""
    is_relative: bool = False

    def value(self, option: ComparedOption) -> float:
        return cast(Mapping[str, float], option)[self.key]

    def error(self, option: ComparedOption) -> float | None:
        return cast(Mapping[str, float | None], option).get(self.error_key)

    def is_noise(self, option: ComparedOption) -> bool:
        return bool(option.get(self.noise_key))


def _difference(label: str, stem: str, show: Callable[[float], str], unit: str = "") -> Figure:
    keys = f"{stem}_standard_error{unit}", f"{stem}_is_within_noise"
    return Figure(label, f"{stem}{unit}", show, *keys, is_relative=True)


def figures(result: ComparedOptions, currency: str = "") -> list[Figure]:
    """The rows of a comparison's table, each with its unit in its label."""
    minimums = {option["minimum_pct"] for option in result["options"]}
    minimum = f"the minimum of {min(minimums):g}%" if len(minimums) == 1 else "its minimum"
    of_availability = [
        Figure("Target (%)", "target_pct", _show_pct),
        Figure("Mean availability (%)", "mean_pct", _show_pct),
        _difference("Difference in availability (points)", "mean_difference", _show_points, "_pct"),
        Figure(f"Chance of a year below {minimum} (%)", "years_below_minimum_pct", _show_pct),
        Figure("Lost energy (GWh a year)", "lost_energy_gwh", _show_yearly),
    ]
    if result["revenue"] is None:
        return of_availability
    unit = f" ({currency})" if currency else ""
    return [
        *of_availability,
        Figure(f"Capital cost{unit}", "cost", _show_given),
        Figure(f"Yearly cost{unit}", "yearly_cost", _show_given),
        Figure(f"Developer's revenue a year{unit}", "mean_revenue", _show_yearly),
        Figure(f"Consumers' receipt a year{unit}", "mean_consumer_receipt", _show_yearly),
        Figure(f"NPV{unit}", "npv", _show_total),
        _difference(f"NPV against the main design{unit}", "npv_difference", show_money),
        Figure(
            f"Capital cost at which it breaks even{unit}",
            "break_even_cost",
            show_money,
            is_relative=True,
        ),
        _difference(f"Consumers' gain, present value{unit}", "consumer_npv_difference", show_money),
    ]


def _text(figure: Figure, option: ComparedOption) -> str:
    value = figure.value(option)
    text = figure.show(value)
    if figure.key == "break_even_cost" and value < 0:
        return "None at this yearly cost" if option["yearly_cost"] else "Not even if free"
    sign = "+" if figure.error_key and value > 0 and text != "0" else ""
    return sign + text.replace("-", "−") + f", {WITHIN_NOISE}" * figure.is_noise(option)


def _target_used(option: ComparedOption) -> str:
    return "Approved" if option.get("target_is_approved") else "Calculated"


def _by_option(title: str, result: ComparedOptions, shown: Sequence[Figure]) -> Table:
    """A row for each option, so that any number of them fits a page."""
    columns = [Column(header="Option"), *(Column(header=f.label, spec="s") for f in shown)]
    rows: list[list[Cell]] = [
        [option["name"], *(None if f.is_relative and not at else _text(f, option) for f in shown)]
        for at, option in enumerate(result["options"])
    ]
    if shown[0].key == "target_pct":
        columns.insert(1, Column(header="Target used"))
        for row, option in zip(rows, result["options"], strict=True):
            row.insert(1, _target_used(option))
    return Table(title=title, columns=columns, rows=rows)


def _in_full(result: ComparedOptions, currency: str) -> Table:
    """Every figure unrounded, with its standard error, and a column for each option."""
    options = result["options"]
    table: list[list[Cell]] = []
    for figure in figures(result, currency):
        rows: list[list[Cell]] = [[figure.label, *map(figure.value, options)]]
        if figure.key == "target_pct":
            rows.append(["Target used", *map(_target_used, options)])
            for at, end in enumerate(("lowest", "highest")):
                label = f"Its {end} sensitivity case (%)"
                rows.append([label, *(option["range_pct"][at] for option in options)])
        if figure.error_key:
            rows.append(["Its standard error", *map(figure.error, options)])
            rows.append(["Is it within the noise?", *map(figure.is_noise, options)])
        table += [[row[0], None, *row[2:]] if figure.is_relative else row for row in rows]
    columns = [Column(header="Figure"), *(Column(header=o["name"], spec="z,.3f") for o in options)]
    return Table(
        title="Every figure, with standard errors", columns=columns, rows=table, detail=True
    )


def comparison_report(
    result: ComparedOptions,
    currency: str = "",
    warnings: Sequence[str] = (),
    notes: Sequence[str] = (),
) -> Report:
    """Describe a comparison. `warnings` and `notes` go before the result's own."""
    shown = figures(result)
    parts: list[Part] = [_by_option("Availability", result, shown[:_OF_AVAILABILITY])]
    if money := shown[_OF_AVAILABILITY:]:
        parts.insert(0, _by_option(f"Money, in {currency}" if currency else "Money", result, money))
    if len(result["options"]) > 1:
        chart = _gain_chart(result, currency)
        note = f"The whiskers reach {NOISE_STANDARD_ERRORS} standard errors."
        parts.insert(0, Chart(title="Against the main design", figure=chart, note=note))
    return Report(
        conclusion=conclusion(result, currency),
        parts=[*parts, _in_full(result, currency)],
        warnings=[*warnings, *result["cautions"]],
        notes=[*notes, *basis(result, currency)],
    )


def conclusion(result: ComparedOptions, currency: str = "") -> str:
    """The answer, in one sentence."""
    first, *others = result["options"]
    if not others:
        return f"{first['name']} has nothing to be compared with: add an option."
    if result["revenue"] is None:
        return _on_availability(first, others)
    # A clear gain comes before a larger one that may be noise.
    clear = (
        o for o in others if o["npv_difference"] > 0 and not o["npv_difference_is_within_noise"]
    )
    best = max(list(clear) or others, key=lambda option: option["npv_difference"])

    def amount(value: float) -> str:
        return f"{show_money(abs(value))} {currency}".strip()

    gain, to_consumers = best["npv_difference"], best["consumer_npv_difference"]
    consumers = f"consumers {'gain' if to_consumers > 0 else 'lose'} {amount(to_consumers)}"
    if best["consumer_npv_difference_is_within_noise"]:
        consumers = "consumers see no clear change"
    if result["cap"] is None and result["floor"] is None:
        consumers = "with no cap or floor consumers have no share"
    name, is_one = best["name"], len(others) == 1
    if best["npv_difference_is_within_noise"]:
        subject = name if is_one else f"The best option, {name},"
        return (
            f"{subject} cannot be told from the main design: its difference in NPV is "
            f"{WITHIN_NOISE}, and {consumers}."
        )
    if gain > 0 and not any(o["cost"] or o["yearly_cost"] for o in (first, best)):
        subject = name if is_one else f"The best option, {name},"
        return (
            f"{subject} has no price yet: before any cost the developer gains {amount(gain)} in "
            f"NPV, and {consumers}."
        )
    if gain > 0:
        verdict = "is worth its price" if is_one else "pays best, and is worth its price"
        return f"{name} {verdict}: the developer gains {amount(gain)} in NPV, and {consumers}."
    verdict = f"No option is worth its price to the developer, who with the nearest, {name}, loses"
    if is_one:
        verdict = f"{name} is not worth its price to the developer, who loses"
    return f"{verdict} {amount(gain)} in NPV, while {consumers}."


def _on_availability(first: ComparedOption, others: list[ComparedOption]) -> str:
    best = max(others, key=lambda option: option["mean_difference_pct"])
    points = best["mean_difference_pct"]
    if best["mean_difference_is_within_noise"]:
        return f"No option is clearly better: the difference of {best['name']} is {WITHIN_NOISE}."
    if points < 0:
        return f"No option is available more than the main design, at {first['mean_pct']:.2f}%."
    return (
        f"{best['name']} is available most: {best['mean_pct']:.2f}% on average, which is "
        f"{_show_points(points)} points above the main design."
    )


def basis(result: ComparedOptions, currency: str = "") -> list[str]:
    """What the figures rest on."""
    notes = [
        f"Simulated: {describe_run(result)}. The options meet the same faults where they share "
        f"equipment. A difference is {WITHIN_NOISE} up to {NOISE_STANDARD_ERRORS} standard "
        "errors, which measure the simulation's noise, not doubt about "
        "the data. Lost energy is as if the link were always wanted at its rating."
    ]
    if result["revenue"] is not None:
        cap, floor_, revenue = (
            "none" if amount is None else f"{_show_given(amount)} {currency}".strip()
            for amount in (result["cap"], result["floor"], result["revenue"])
        )
        together = result.get("assessment_years", 1)
        settled = (
            "Each year is settled alone" if together == 1 else "Five years are settled together"
        )
        notes.append(
            f"Revenue a year at full availability: {revenue}. Cap: {cap}. Floor: {floor_}. NPV is "
            f"the developer's net present value, at {result['discount_pct']:g}% a year. "
            f"{settled}, at constant prices, and each option against the target in its row."
        )
        notes += describe_rule(result.get("rule"))
    resting: dict[str, list[str]] = {}
    for option in result["options"]:
        for value in option["assumed_values"]:
            resting.setdefault(value, []).append(option["name"])
    if resting:
        values = "; ".join(f"{value}, in {', '.join(names)}" for value, names in resting.items())
        notes.append(f"These values are assumed, not published. {values}.")
    return notes


def _gain_chart(result: ComparedOptions, currency: str) -> Plotly:
    """Who gains from each option, or with no revenue what it does to availability."""
    options, by_key = result["options"][1:], {figure.key: figure for figure in figures(result)}
    series = {"mean_difference_pct": "Availability"}
    title = "Mean availability against the main design (points)"
    if result["revenue"] is not None:
        series = {
            "npv_difference": "Developer, after costs",
            "consumer_npv_difference": "Consumers",
        }
        title = f"Present value against the main design{f' ({currency})' if currency else ''}"
    places = list(range(len(options)))
    bars = [
        {
            "type": "bar",
            "orientation": "h",
            "name": name,
            "y": places,
            "x": [by_key[key].value(option) for option in options],
            "error_x": {
                "array": [NOISE_STANDARD_ERRORS * (by_key[key].error(o) or 0) for o in options],
                "thickness": 1,
            },
            "marker": {"pattern": {"shape": shape, "fillmode": "overlay"}},
            "hovertemplate": "%{x:,.3r}<extra></extra>",
        }
        for (key, name), shape in zip(series.items(), ("", "/"), strict=False)
    ]
    labels = ["<br>".join(map(chart_text, wrap(o["name"], _LABEL_WIDTH))) for o in options]
    lines = max(2, *(label.count("<br>") + 1 for label in labels))
    layout = {
        "height": 110 + 20 * lines * len(options),
        "xaxis": {"title": {"text": chart_text(title)}, "zeroline": True},
        "yaxis": {
            "tickvals": places,
            "ticktext": labels,
            "autorange": "reversed",
            "showgrid": False,
            "zeroline": False,
            "ticklabelstandoff": 8,
        },
    }
    return {"data": bars, "layout": layout}


def write_comparison_workbook(report: Report) -> bytes:
    """Return an XLSX file of a `comparison_report`, with its figures unrounded."""
    table = report.tables()[-1].model_copy(update={"title": "Comparison"})
    return write_report_workbook("Options compared", report, [table])
