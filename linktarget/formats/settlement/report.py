"""A settlement in words, tables and a chart, for the command, the notebook and the page."""

from collections.abc import Sequence

from linktarget.engine.settlement.regime import Regime
from linktarget.engine.settlement.results import SettledYear, Settlement, YearLevels
from linktarget.engine.settlement.settling import latest_year, levels_ahead
from linktarget.formats.charts import BLUE, GREY, ORANGE, RED
from linktarget.formats.report import (
    Chart,
    Column,
    Plotly,
    Report,
    Table,
    axes,
    chart_text,
    show_money,
)

BASIS = (
    "A negative amount is paid to consumers. Money is in each year's own prices, and a period's "
    "is compounded to its latest year. A forecast year is taken at its target. The symbols in "
    "brackets are those of Ofgem's financial model, CFFM2. The link's licence prevails."
)
_MONEY = "z,.2f"
# By the key of the line of the working that explains each.
YEAR_COLUMNS = {
    "number": Column(header="Year"),
    "to": Column(header="Ends"),
    "basis": Column(header="Basis"),
    "availability_pct": Column(header="Availability (%)", spec="z.2f"),
    "target_pct": Column(header="Target (%)", spec=".2f"),
    "cap_factor": Column(header="Cap adjustment (%)", spec="+z.2f"),
    "floor_condition": Column(header="Floor condition met", spec="s", blank="No floor"),
    "revenue": Column(header="Revenue", spec=_MONEY),
    "cap_level": Column(header="Cap level (CL)", spec=_MONEY),
    "floor_level": Column(header="Floor level (FL)", spec=_MONEY),
}
PERIOD_COLUMNS = {
    "number": Column(header="Period"),
    "days": Column(header="Dates"),
    "state": Column(header="State"),
    "excess": Column(header="Excess (REC)", spec=_MONEY),
    "shortfall": Column(header="Shortfall (RSF)", spec=_MONEY),
    "adjustment": Column(header="Adjustment (CFA)", spec=_MONEY),
    "gb_amount": Column(header="GB amount (ICF)", spec=_MONEY),
}


def who_owes(gb_amount: float, currency: str = "") -> str:
    """Return who owes whom how much, as the start of a sentence."""
    if (amount := show_money(abs(gb_amount))) == "0":
        return "Nothing is owed either way"
    who = "Consumers owe the developer" if gb_amount > 0 else "The developer owes consumers"
    return f"{who} {amount} {currency}".strip()


def conclusion(settlement: Settlement, year: SettledYear, currency: str = "") -> str:
    """Return what is owed for the period that holds `year`, as far as that year's end."""
    period = next(each for each in settlement["periods"] if each["last_year"] >= year["number"])
    years = settlement["years"][period["first_year"] - 1 : year["number"]]
    is_whole = period["is_complete"] and year["number"] == period["last_year"]
    forecasts = [str(each["number"]) for each in years if each["is_forecast"]]
    rests = f" This rests on a forecast of year{'s' * (len(forecasts) > 1)} {', '.join(forecasts)}."
    return (
        f"{who_owes(year['period_so_far']['gb_amount'], currency)} for period {period['number']}"
        f"{'' if is_whole else ' so far'}, {period['from']} to {year['to']}."
        f"{rests if forecasts else ''}"
    )


def settlement_report(regime: Regime, settlement: Settlement, currency: str = "") -> Report:
    """Describe a settlement. It leads with the latest year that is no forecast."""
    periods = (
        {
            **period,
            "days": f"{period['from']} to {period['to']}",
            "state": ("Complete" if period["is_complete"] else "So far")
            + ", with forecasts" * period["has_forecast"],
        }
        for period in settlement["periods"]
    )
    chart = revenue_chart(settlement["years"], levels_ahead(regime), currency)
    return Report(
        conclusion=conclusion(settlement, latest_year(settlement), currency),
        parts=[
            Chart(title="Revenue against the cap and floor", figure=chart),
            Table.of("Assessment periods", PERIOD_COLUMNS, periods),
            Table.of("Years", YEAR_COLUMNS, map(_year_row, settlement["years"])),
        ],
        warnings=settlement["warnings"],
        notes=[BASIS],
    )


def _year_row(year: SettledYear) -> dict[str, object]:
    return {
        **year,
        "basis": "Forecast" if year["is_forecast"] else "Actual",
        "cap_factor": year["cap_adjustment_pct"],
        "floor_condition": year["floor_condition_met"],
    }


def revenue_chart(
    years: Sequence[SettledYear], ahead: Sequence[YearLevels], currency: str
) -> Plotly:
    """Each year's revenue as a bar, between its cap and its floor. A forecast is hatched."""
    hover = {"hovertemplate": "Year %{x:.0f}: %{y:,.2f}"}
    bars = [
        {
            "type": "bar",
            "name": name,
            "x": [year["number"] for year in some],
            "y": [year["revenue"] for year in some],
            "marker": {"color": colour, "pattern": {"shape": shape}},
        }
        for name, colour, shape in (("Revenue", BLUE, ""), ("Revenue, forecast year", GREY, "/"))
        if (some := [year for year in years if year["is_forecast"] == bool(shape)])
    ]
    every = [*years, *ahead]
    levels = (
        ("Cap level", ORANGE, "solid", [year["cap_level"] for year in every]),
        ("Floor level", RED, "dash", [year["floor_level"] for year in every]),
    )
    lines = [
        {
            "mode": "lines",
            "name": name,
            "x": [0.5, *(year["number"] for year in every), len(every) + 0.5],
            "y": [amounts[0], *amounts, amounts[-1]],
            "line": {"shape": "hvh", "color": colour, "dash": dash},
        }
        for name, colour, dash, amounts in levels
    ]
    to_come = {
        "type": "rect",
        "name": "To come: at the target and the latest prices",
        "showlegend": True,
        "x0": len(years) + 0.5,
        "x1": len(every) + 0.5,
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "fillcolor": "#eef1f4",
        "line": {"width": 0},
        "layer": "below",
    }
    layout = axes("Year of the regime", chart_text(currency), height=280, barmode="overlay")
    data = [trace | hover for trace in (*bars, *lines)]
    return {"data": data, "layout": layout | {"shapes": [to_come] * bool(ahead)}}
