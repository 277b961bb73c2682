"""A redundancy study's result, as people read it."""

from collections import Counter

from linktarget.engine.errors import quote
from linktarget.engine.studies.redundancy.from_design import FULL_POWER
from linktarget.engine.studies.redundancy.network import Network
from linktarget.engine.studies.redundancy.results import (
    BlockFigures,
    RedundancyResult,
    RepairLimitResult,
    SweepResult,
)
from linktarget.engine.studies.redundancy.schema import Quantity
from linktarget.engine.vocabulary import EquipmentClass
from linktarget.formats.report import (
    Chart,
    Column,
    Finding,
    Headline,
    Report,
    Table,
    axes,
    bar_chart,
    significant,
)
from linktarget.formats.studies.redundancy.diagram import block_diagrams, describe_block

QUANTITY_LABELS = {
    Quantity.MTTR_HOURS: "Repair time (hours)",
    Quantity.SWAP_HOURS: "Swap time (hours)",
    Quantity.FAILURES_PER_YEAR: "Failures a year",
    Quantity.FAILURES_PER_100KM_YEAR: "Failures per 100 km-year",
    Quantity.LENGTH_KM: "Length (km)",
}
_FIGURES = {
    "failures_per_year": Column(header="Failures a year", spec=".5g"),
    "mttr_hours": Column(header="MTTR (hours)", spec=".4g"),
    "downtime_hours_per_year": Column(header="Downtime (hours a year)", spec=".5g"),
    "unavailability_pct": Column(header="Unavailability (%)", spec=".4g"),
    "availability_pct": Column(header="Availability (%)", spec=".3f"),
}
_MOST_BARS = 15
_MOST_FINDINGS = 50
# A first-order figure that is this much above the exact one is warned of, as is any this large.
_MOST_OVERSTATEMENT = 0.05
_FIRST_ORDER_UNAVAILABILITY = 0.1


def redundancy_report(network: Network, result: RedundancyResult) -> Report:
    """The conclusion, diagrams, tables and findings of a redundancy study."""
    system = network.outages[network.system]
    rate, mttr = significant(system.failures_per_year, 3), significant(system.mttr_hours, 3)
    unavailability = f"{significant(100 * system.unavailability, 3)}%"
    first_diagram, *other_diagrams = block_diagrams(network)
    return Report(
        conclusion=(
            f"Block '{network.system}' is lost {rate} times a year for {mttr} hours on average, "
            f"which is {significant(system.downtime_hours_per_year, 3)} hours a year, "
            f"or {unavailability} of the time."
        ),
        headlines=[
            Headline(label="Unavailability", value=unavailability),
            Headline(
                label="Exact unavailability",
                value=f"{significant(100 * network.exact[network.system], 3)}%",
            ),
            Headline(label="Failures a year", value=rate),
            Headline(label="MTTR", value=f"{mttr} hours"),
        ],
        parts=[
            first_diagram,
            *_downtime_chart(network),
            _blocks_table(network, result["blocks"]),
            *_spares_table(network),
            *(part for sweep in result["sweeps"] for part in _sweep_parts(sweep)),
            *_limits_table(result["repair_limits"]),
            *other_diagrams,
        ],
        findings=_findings(network),
        warnings=_warnings(network),
    )


def _blocks_table(network: Network, blocks: dict[str, BlockFigures]) -> Table:
    return Table.of(
        "Blocks",
        {"name": Column(header="Block"), "made_of": Column(header="Made of")}
        | _FIGURES
        | {"exact_unavailability_pct": Column(header="Exact unavailability (%)", spec=".4g")},
        [
            {"name": name, "made_of": describe_block(network, name), **blocks[name]}
            for name in network.blocks
        ],
    )


def _spares_table(network: Network) -> list[Table]:
    table = Table(
        title="Spares",
        columns=[
            Column(header="Component"),
            Column(header="Shared by", spec=".0f"),
            Column(header="Swap time (hours)", spec=".4g"),
            Column(header="MTTR with no spare (hours)", spec=".4g"),
            Column(header="MTTR with the spare (hours)", spec=".4g"),
        ],
        rows=[
            [
                name,
                block.spare.shared_by,
                block.spare.swap_hours,
                block.mttr_hours,
                network.outages[name].mttr_hours,
            ]
            for name, block in network.blocks.items()
            if block.spare
        ],
    )
    return [table] if table.rows else []


def _downtime_chart(network: Network) -> list[Chart]:
    """Only a series splits into shares, as in Table 3-2 of the source."""
    total_hours = network.outages[network.system].downtime_hours_per_year
    if not network.blocks[network.system].series or not total_hours:
        return []
    hours: dict[str, float] = {}
    for name, copies in Counter(network.parts[network.system]).items():
        label = name if copies == 1 else f"{name} ({copies} of them)"
        hours[label] = copies * network.outages[name].downtime_hours_per_year
    ranked = sorted(hours.items(), key=lambda pair: -pair[1])
    title, downtime = f"Downtime of {network.system} by part", _FIGURES["downtime_hours_per_year"]
    table = Table(
        title=title,
        columns=[Column(header="Part"), downtime, Column(header="Share (%)", spec=".1f")],
        rows=[[label, value, 100 * value / total_hours] for label, value in ranked],
    )
    note = f"The {_MOST_BARS} largest are drawn." if len(ranked) > _MOST_BARS else ""
    figure = bar_chart(dict(ranked[:_MOST_BARS]), downtime.header)
    return [Chart(title=title, figure=figure, table=table, note=note)]


def _sweep_parts(sweep: SweepResult) -> tuple[Chart, Table]:
    label = QUANTITY_LABELS[Quantity(sweep["input"])]
    points = sorted(sweep["points"], key=lambda point: point["value"])
    line = {
        "type": "scatter",
        "mode": "lines+markers",
        "x": [point["value"] for point in points],
        "y": [point["unavailability_pct"] for point in points],
    }
    layout = axes(label, "Unavailability (%)", yaxis={"rangemode": "tozero"}, height=300)
    table = Table.of(
        f"{sweep['name']}: figures",
        {"value": Column(header=label, spec=".6g")} | _FIGURES,
        points,
        note=f"Block {sweep['block']}, with the value set in {', '.join(sweep['vary'])}.",
    )
    return Chart(title=sweep["name"], figure={"data": [line], "layout": layout}), table


def _limits_table(limits: list[RepairLimitResult]) -> list[Table]:
    table = Table(
        title="Longest repair times",
        columns=[
            Column(header="Question"),
            Column(header="Block"),
            Column(header="Components varied"),
            Column(header="Unavailability at most (%)", spec=".4g"),
            Column(header="Longest time (hours)", spec=".4g", blank="Any time meets it"),
        ],
        rows=[
            [
                limit["name"],
                limit["block"],
                ", ".join(limit["vary"]),
                limit["unavailability_pct"],
                limit["longest_hours"] if limit["can_be_met"] else "No time meets it",
            ]
            for limit in limits
        ],
    )
    return [table] if limits else []


def _findings(network: Network) -> list[Finding]:
    """What the study worked out, as opposed to what it was given: spares first."""
    spared = [name for name, block in network.blocks.items() if block.spare]
    combined = [name for name, parts in network.parts.items() if parts]
    is_link = network.system in combined and network.system != FULL_POWER
    whole_link = network.system if is_link else None
    return [
        Finding(
            name=name,
            equipment_class=(
                EquipmentClass.TRANSFORMER
                if "transformer" in name.casefold()
                else EquipmentClass.OTHER
            ),
            **network.outages[name]._asdict(),
            available_capacity_pct=0 if name == whole_link else None,
        )
        for name in list(dict.fromkeys([*spared, network.system, *combined]))[:_MOST_FINDINGS]
    ]


def _warnings(network: Network) -> list[str]:
    first = {name: outages.unavailability for name, outages in network.outages.items()}
    parted = [n for n in first if first[n] > (1 + _MOST_OVERSTATEMENT) * network.exact[n] > 0]
    parted = parted or [name for name in first if first[name] > _FIRST_ORDER_UNAVAILABILITY]
    if not parted:
        return []
    name = network.system if network.system in parted else max(parted, key=first.__getitem__)
    return [
        f"Block {quote(name)} is out {significant(100 * first[name], 3)}% of the time to "
        f"first order, and {significant(100 * network.exact[name], 3)}% with no overlap counted "
        "twice. The formulae are first order, and overstate an unavailability as large as this."
    ]
