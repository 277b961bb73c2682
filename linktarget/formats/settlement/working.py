"""Each line of a year's settlement with its formula, from which the page and the workbook work.

A formula is Excel's, with `{key}` for a term of the regime or a line of the same year, and
`{last_key}` for a line of the year before. So what the page explains is what the workbook does.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from datetime import date
from typing import Any, NamedTuple

from linktarget.engine.settlement.regime import Regime
from linktarget.engine.settlement.results import Settlement

Value = float | str | date | None
DAY, COUNT, ENERGY, FACTOR, PERCENT, MONEY = "day", ",.0f", ",.0f", ",.6f", ",.2f", ",.3f"
NO_FLOOR = "No floor"


class If(NamedTuple):
    """A choice of formulas. The workbook has `test` and both, and the page the one that `holds`."""

    test: str
    holds: Callable[[Mapping[str, Any]], bool]
    then: "str | If"
    otherwise: "str | If"

    def __str__(self) -> str:
        return f"IF({self.test}, {self.then}, {self.otherwise})"


class Line(NamedTuple):
    """`spec` formats the value, and `symbol` is CFFM2's. An input has no entry in `FORMULAS`."""

    key: str
    label: str
    spec: str
    symbol: str = ""

    def show(self, value: Value) -> str:
        if isinstance(value, date):
            return f"{value.day} {value:%b %Y}"
        if isinstance(value, float | int):
            return format(value, f"z{self.spec}").replace("-", "−")
        return value or "none"


def _if(key: str, value: str | int, then: str | If, otherwise: str | If) -> If:
    shown = f'"{value}"' if isinstance(value, str) else value
    return If(f"{{{key}}} = {shown}", lambda year: year[key] == value, then, otherwise)


def _if_given(key: str, then: str, otherwise: str) -> If:
    return If(f"ISNUMBER({{{key}}})", lambda year: year[key] is not None, then, otherwise)


TERMS = (
    Line("capacity_mw", "Rating (MW)", ",.10g"),
    Line("regime_start", "Regime's start", DAY),
    Line("first_year_end", "First year's end", DAY),
    Line("floor_from", "Floor's start", DAY),
    Line("assessment_years", "Years in a period", COUNT),
    Line("discount_pct", "Real discount rate (%)", ",.10g"),
    Line("cap", "Cap (a year, in base prices)", MONEY),
    Line("floor", "Floor (a year, in base prices)", MONEY),
    Line("base_index", "Base index", ",.10g"),
    Line("gb_share_pct", "GB share (%)", ",.10g"),
    Line("base_foreign_index", "Base foreign index", ",.10g"),
    Line("base_exchange_rate", "Base exchange rate", ",.10g"),
)
SECTIONS = {
    "Calendar": (
        Line("number", "Year", COUNT),
        Line("from", "First day", DAY),
        Line("to", "Last day", DAY),
        Line("year_factor", "Year's factor", FACTOR),
        Line("floor_factor", "Floor's factor", FACTOR),
    ),
    "Inputs": (
        Line("index", "Price index", ",.10g"),
        Line("foreign_index", "Foreign index", ",.10g"),
        Line("exchange_rate", "Exchange rate", ",.10g"),
        Line("revenue", "Revenue", MONEY),
        Line("within_period_adjustment", "Within-period adjustment", MONEY),
        Line("pass_through", "Pass-through costs", MONEY),
        Line("outage_mwh", "Outage (MWh)", ENERGY),
        Line("allowed_mwh", "Allowed outage (MWh)", ENERGY),
        Line("exceptional_mwh", "Exceptional events (MWh)", ENERGY),
        Line("floor_outage_mwh", "Outage since the floor's start (MWh)", ENERGY),
        Line("floor_allowed_mwh", "Allowed outage since the floor's start (MWh)", ENERGY),
        Line("target_pct", "Target (%)", PERCENT),
        Line("band_pct", "Band (%)", PERCENT),
        Line("minimum_pct", "Minimum (%)", PERCENT),
    ),
    "Availability": (
        Line("basis", "Basis", ""),
        Line("possible_mwh", "Possible energy (MWh)", ENERGY, "MPA"),
        Line("availability_pct", "Availability (%)", ",.4f"),
        Line("cap_factor", "Cap factor", FACTOR, "AIC"),
        Line("floor_lost_mwh", "Outage that counts for the floor (MWh)", ENERGY),
        Line("floor_availability_pct", "Availability for the floor (%)", ",.4f"),
        Line("floor_condition", "Floor condition", ""),
    ),
    "Indexation and levels": (
        Line("index_factor", "Index factor", FACTOR),
        Line("cap_change", "Changes to the cap (base prices)", MONEY),
        Line("floor_change", "Changes to the floor (base prices)", MONEY),
        Line("cap_level", "Cap level", MONEY, "CL"),
        Line("notional_floor", "Notional floor", MONEY, "NFL"),
        Line("floor_level", "Floor level", MONEY, "FL"),
    ),
    "Assessment, for the period so far": (
        Line("assessed_revenue", "Assessed revenue", MONEY, "AR"),
        Line("floor_revenue", "Revenue for the floor", MONEY),
        Line("growth", "Growth of last year's sums", FACTOR),
        Line("compounded_revenue", "Sum of assessed revenue", MONEY, "N(AR)"),
        Line("compounded_cap", "Sum of cap levels", MONEY, "N(CL)"),
        Line("compounded_floor_revenue", "Sum of revenue for the floor", MONEY),
        Line("compounded_floor", "Sum of floor levels", MONEY, "N(FL)"),
        Line("compounded_adjustments", "Sum of adjustments", MONEY),
        Line("compounded_pass_through", "Sum of pass-through costs", MONEY),
        Line("excess", "Excess", MONEY, "REC"),
        Line("shortfall", "Shortfall", MONEY, "RSF"),
        Line("adjustment", "Adjustment", MONEY, "CFA"),
        Line("gb_amount", "GB amount", MONEY, "ICF"),
    ),
}
_FIRST_FACTOR = "({first_year_end} - {regime_start} + 1) / 365.25"
_AVAILABILITY = "100 - 100 * MAX(0, {outage_mwh} - {allowed_mwh}) / {possible_mwh}"
_FOR_FLOOR = "100 - 100 * {floor_lost_mwh} / ({capacity_mw} * 8766 * {floor_factor})"
_IS_MET = 'IF(ROUND({floor_availability_pct}, 9) >= {minimum_pct}, "Met", "Not met")'
_TWO_COUNTRIES = (
    "{gb_share_pct} / 100 * {index} / {base_index} + (1 - {gb_share_pct} / 100) * "
    "({foreign_index} / {base_foreign_index}) / ({exchange_rate} / {base_exchange_rate})"
)
FORMULAS: dict[str, str | If] = {
    "year_factor": _if("number", 1, _FIRST_FACTOR, _if("number", 25, f"2 - {_FIRST_FACTOR}", "1")),
    "floor_factor": If(
        "{floor_from} < {from}",
        lambda year: year["floor_from"] < year["from"],
        "{year_factor}",
        "MAX(0, {to} - {floor_from} + 1) / 365.25",
    ),
    "basis": _if_given("outage_mwh", '"Actual"', '"Forecast"'),
    "possible_mwh": "{capacity_mw} * 8766 * {year_factor}",
    "availability_pct": _if("basis", "Forecast", "{target_pct}", _AVAILABILITY),
    "cap_factor": "MIN(1 + {band_pct} / 100, "
    "MAX(1 - {band_pct} / 100, {availability_pct} / {target_pct}))",
    "floor_lost_mwh": _if_given(
        "floor_outage_mwh",
        "MAX(0, {floor_outage_mwh} - {floor_allowed_mwh} - {exceptional_mwh})",
        "MAX(0, {outage_mwh} - {allowed_mwh} - {exceptional_mwh})",
    ),
    "floor_availability_pct": _if(
        "floor_factor", 0, f'"{NO_FLOOR}"', _if("basis", "Forecast", "{target_pct}", _FOR_FLOOR)
    ),
    "floor_condition": _if("floor_factor", 0, f'"{NO_FLOOR}"', _IS_MET),
    "index_factor": _if_given("foreign_index", _TWO_COUNTRIES, "{index} / {base_index}"),
    "cap_level": "({cap} * {year_factor} + {cap_change}) * {index_factor} * {cap_factor}",
    "notional_floor": "({floor} * {floor_factor} + {floor_change}) * {index_factor}",
    "floor_level": 'IF({floor_condition} = "Met", {notional_floor}, 0)',
    "assessed_revenue": "MAX(0, {revenue})",
    "floor_revenue": _if(
        "floor_condition",
        "Met",
        "{assessed_revenue}",
        "MAX(0, {assessed_revenue} - {notional_floor})",
    ),
    "growth": If(
        "MOD({number} - 1, {assessment_years}) = 0",
        lambda year: not year["growth"],
        "0",
        "(1 + {discount_pct} / 100) * {index_factor} / {last_index_factor}",
    ),
    "compounded_revenue": "{last_compounded_revenue} * {growth} + {assessed_revenue}",
    "compounded_cap": "{last_compounded_cap} * {growth} + {cap_level}",
    "compounded_floor_revenue": "{last_compounded_floor_revenue} * {growth} + {floor_revenue}",
    "compounded_floor": "{last_compounded_floor} * {growth} + {floor_level}",
    "compounded_adjustments": "{last_compounded_adjustments} * {growth} + "
    "{within_period_adjustment}",
    "compounded_pass_through": "{last_compounded_pass_through} * {growth} + {pass_through}",
    "excess": "MAX(0, {compounded_revenue} - {compounded_cap})",
    "shortfall": "MAX(0, {compounded_floor} - {compounded_floor_revenue})",
    "adjustment": "IF({excess} > 0, -{excess}, {shortfall}) - {compounded_adjustments}",
    "gb_amount": "{gb_share_pct} / 100 * ({adjustment} + {compounded_pass_through})",
}
LINES = {line.key: line for lines in (TERMS, *SECTIONS.values()) for line in lines}


def values_by_year(regime: Regime, settlement: Settlement) -> list[dict[str, Value]]:
    """Return the value of every term and line, by its key, for each year."""
    terms = {line.key: getattr(regime, line.key) for line in TERMS}
    years = []
    for given, year in zip(regime.years, settlement["years"], strict=True):
        is_met, floor_pct = year["floor_condition_met"], year["floor_availability_pct"]
        values = {**terms, **dict(given), **year, **year["period_so_far"]} | {
            "from": date.fromisoformat(year["from"]),
            "to": date.fromisoformat(year["to"]),
            "basis": "Forecast" if year["is_forecast"] else "Actual",
            "cap_factor": 1 + year["cap_adjustment_pct"] / 100,
            "floor_lost_mwh": given.floor_lost_mwh,
            "floor_availability_pct": NO_FLOOR if floor_pct is None else floor_pct,
            "floor_condition": NO_FLOOR if is_met is None else "Met" if is_met else "Not met",
            "cap_change": year["base_cap"] - regime.cap * year["year_factor"],
            "floor_change": year["base_floor"] - regime.floor * year["floor_factor"],
        }
        years.append({key: values[key] for key in LINES})
    return years


def fill(formula: str, text_of: Callable[[str, bool], str]) -> str:
    """Return a formula with `text_of(key, is_last_years)` in place of each key."""
    return re.sub(r"\{(last_)?(\w+)\}", lambda found: text_of(found[2], bool(found[1])), formula)


class Step(NamedTuple):
    """A line's value, and its formula with names and then with numbers. An input has neither."""

    line: Line
    value: str
    in_names: str
    in_numbers: str


def working(
    year: Mapping[str, Value], last_year: Mapping[str, Value] | None
) -> Iterator[tuple[str, list[Step]]]:
    """Yield each section's title and steps, for one year of `values_by_year`."""

    def name(key: str, is_last_years: bool) -> str:
        label = LINES[key].symbol or LINES[key].label.split(" (")[0]
        return f"[{label}{', last year' * is_last_years}]"

    def number(key: str, is_last_years: bool) -> str:
        value = (last_year or {}).get(key, 0) if is_last_years else year[key]
        return f'"{value}"' if isinstance(value, str) else LINES[key].show(value).replace(",", " ")

    def step(line: Line) -> Step:
        taken = FORMULAS.get(line.key, "")
        while isinstance(taken, If):
            taken = taken.then if taken.holds(year) else taken.otherwise
        formula = taken.replace("*", "×").replace("/", "÷").replace("-", "−") * ("{" in taken)
        return Step(line, line.show(year[line.key]), fill(formula, name), fill(formula, number))

    for title, lines in SECTIONS.items():
        yield title, [step(line) for line in lines if year[line.key] is not None]
