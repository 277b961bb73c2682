"""A hazards study's result, as people read it."""

from collections import defaultdict

from linktarget.engine.studies.hazards.results import Frequency, HazardsResult, Loss
from linktarget.engine.studies.hazards.schema import HazardsStudy
from linktarget.formats.report import (
    Chart,
    Column,
    Finding,
    Headline,
    Report,
    Table,
    bar_chart,
    significant,
)

_CAUSE, _LOST = Column(header="Cause"), Column(header="Circuits lost")
_RATE = Column(header="Events a year", spec=".2e")
_MTTR = Column(header="MTTR (hours)", spec=".3g")
_MOST_HEADLINES = 4
_MOST_FINDINGS = 50


def hazards_report(study: HazardsStudy, result: HazardsResult) -> Report:
    """The conclusion, tables and findings of a hazards study."""
    frequencies, total_loss = result["frequencies"], result["total_loss"]
    tables = [
        Table.of(
            "Loss of every circuit",
            {"mttr_hours": _MTTR, "per_year": _RATE},
            total_loss,
        ),
        Table.of(
            "Every event",
            {"cause": _CAUSE, "lost": _LOST, "per_year": _RATE, "mttr_hours": _MTTR},
            frequencies,
        ),
        Table.of(
            "Technical faults of any one circuit",
            {"cause": _CAUSE, "group": Column(header="Group"), "per_year": _RATE},
            result["any_one_circuit"],
        ),
        Table.of(
            "Storms by class",
            {"cause": _CAUSE, "lost": _LOST, "class": Column(header="Class"), "per_year": _RATE},
            [
                {**row, **each}
                for row in frequencies
                for each in row["by_class"]
                if each["per_year"]
            ],
            detail=True,
        ),
        Table.of(
            "Damage that needs a repair",
            {"lost": _LOST, "per_year": _RATE, "mttr_hours": _MTTR},
            result["repairs"],
            note="Each row is the loss of those circuits and no others. Transient faults and "
            "grid collapse are left out.",
        ),
        Table.of(
            "Lengths",
            {"group": Column(header="Group"), "km": Column(header="Length (km)", spec=",.2f")},
            [{"group": name, "km": result["lengths_km"][name]} for name in study.groups],
        ),
    ]
    return Report(
        conclusion=_conclusion(total_loss, frequencies),
        headlines=[
            Headline(
                label=f"Every circuit lost for {_duration(row['mttr_hours'])}",
                value=f"{significant(row['per_year'], 3)} a year",
            )
            for row in total_loss[:_MOST_HEADLINES]
        ],
        parts=[*_causes_chart(frequencies), *(table for table in tables if table.rows)],
        findings=[
            Finding(
                name=f"Overhead line: {row['lost']}",
                failures_per_year=row["per_year"],
                mttr_hours=row["mttr_hours"],
                available_capacity_pct=0 if row["every_circuit"] else None,
            )
            for row in result["repairs"][:_MOST_FINDINGS]
        ],
    )


def _duration(hours: float) -> str:
    per_hour, unit = (1, "hour") if hours >= 1 else (60, "minute")
    if hours < 1 / 60:
        per_hour, unit = 3600, "second"
    amount = significant(hours * per_hour, 3)
    return f"{amount} {unit}" if amount == "1" else f"{amount} {unit}s"


def _conclusion(total_loss: list[Loss], frequencies: list[Frequency]) -> str:
    if not total_loss:
        return "None of these hazards takes out every circuit at once."
    rate = sum(row["per_year"] for row in total_loss)
    often = f"{significant(rate, 3)} times a year"
    if 1e-9 < rate < 0.5:
        often += f", or once in {significant(1 / rate, 3)} years"
    worst = max(
        (row for row in frequencies if row["every_circuit"]),
        key=lambda row: row["per_year"] * row["mttr_hours"],
    )
    return f"Every circuit is lost at once {often}, and '{worst['cause']}' costs the most hours."


def _causes_chart(frequencies: list[Frequency]) -> list[Chart]:
    """The causes of a total loss or, where there is none, of any loss."""
    total = [row for row in frequencies if row["every_circuit"]]
    rates: dict[str, float] = defaultdict(float)
    for row in total or frequencies:
        rates[row["cause"]] += row["per_year"]
    ranked = dict(sorted(rates.items(), key=lambda pair: -pair[1]))
    title = "What takes out every circuit" if total else "What takes out circuits"
    figure = bar_chart(ranked, "Events a year (log)", type="log", exponentformat="power", dtick=1)
    table = Table(title=title, columns=[_CAUSE, _RATE], rows=[[*row] for row in ranked.items()])
    return [Chart(title=title, figure=figure, table=table)] if ranked else []
