"""A recovery study's result, as people read it."""

from collections.abc import Mapping
from itertools import zip_longest

from linktarget.engine.studies.recovery.result import (
    LEAST_MISSIONS_IN_TAIL,
    RISK_LEVELS,
    Losses,
    RecoveryResult,
    StationResult,
)
from linktarget.engine.studies.recovery.variant import RecoveryStudy
from linktarget.engine.studies.study import NameIndex
from linktarget.formats.report import (
    Chart,
    Column,
    Headline,
    Plotly,
    Report,
    Table,
    axes,
    chart_text,
    significant,
)

_UNSUPPORTED = "Too few missions"
_DASHES = ("solid", "dash", "dot")
_SYMBOLS = ("circle", "square", "diamond")


def recovery_report(study: RecoveryStudy, result: RecoveryResult) -> Report:
    """The conclusion and tables of a recovery study."""
    variant = result["variant"]
    cases: dict[str, Losses] = {
        "With the operator": result,
        "Without the operator": result["without_operator"],
    }
    if variant:
        cases[f"Variant: {variant['name']}"] = variant
    return Report(
        conclusion=_conclusion(study, result),
        headlines=[
            Headline(label="Gain from the operator", value=_mw(result["mean_gain_mw"])),
            *(
                Headline(
                    label=f"Mean loss {label}", value=_mw(case["mean_lost_units"] * study.unit_mw)
                )
                for label, case in zip(
                    ("with the operator", "without", "of the variant"), cases.values(), strict=False
                )
            ),
        ],
        parts=[
            _distribution_chart(cases),
            *_capacity_chart(cases),
            _risk_table(cases),
            _means_table(study, result),
            *_sequences_table("Switching sequences", result),
            *(_sequences_table("The variant's switching sequences", variant) if variant else []),
            _assets_table(result),
        ],
        warnings=_warnings(study),
    )


def _mw(value: float) -> str:
    return f"{significant(value, 3)} MW"


def _conclusion(study: RecoveryStudy, result: RecoveryResult) -> str:
    mission = f"a {study.mission_days:g}-day mission"
    lost = _mw(result["mean_lost_units"] * study.unit_mw)
    if result["mean_gain_mw"]:
        unaided = _mw(result["without_operator"]["mean_lost_units"] * study.unit_mw)
        sentence = f"Switching cuts the mean loss in {mission} from {unaided} to {lost}"
    else:
        sentence = f"Switching wins nothing back in {mission}, which loses {lost} on average"
    if variant := result["variant"]:
        varied = _mw(variant["mean_lost_units"] * study.unit_mw)
        sentence += f", and the variant '{variant['name']}' loses {varied}"
    return f"{sentence}. Nothing that fails is repaired within the mission."


def _line(index: int, name: str, x: list[int] | list[str], y: list[float | None]) -> Plotly:
    return {
        "type": "scatter",
        "mode": "lines+markers",
        "name": chart_text(name),
        "x": x,
        "y": y,
        "line": {"dash": _DASHES[index]},
        "marker": {"symbol": _SYMBOLS[index]},
    }


def _distribution_chart(cases: dict[str, Losses]) -> Chart:
    rows = list(
        zip_longest(*(case["lost_units_probability"] for case in cases.values()), fillvalue=0)
    )
    rows = rows[: 1 + max(lost for lost, row in enumerate(rows) if any(row))]
    lines = [
        _line(index, name, list(range(len(rows))), [row[index] or None for row in rows])
        for index, name in enumerate(cases)
    ]
    title = "Distribution of lost units"
    layout = axes(
        "Units lost",
        "Chance in a mission",
        xaxis={"tickformat": "d", "dtick": 1 + len(rows) // 12},
        yaxis={"type": "log", "exponentformat": "power", "dtick": 1},
    )
    table = Table(
        title=title,
        columns=[
            Column(header="Units lost", spec=",.0f"),
            *(Column(header=name, spec=".3e") for name in cases),
        ],
        rows=[[lost, *row] for lost, row in enumerate(rows)],
    )
    note = "The scale is logarithmic. A gap is a loss that no simulated mission had."
    return Chart(title=title, figure={"data": lines, "layout": layout}, table=table, note=note)


def _risk_labels() -> list[str]:
    return [f"1 in {one_in:,}" for one_in in RISK_LEVELS.values()]


def _has_capacity(cases: dict[str, Losses]) -> bool:
    return all(case["remaining_mw_at_risk"]["1e-1"] is not None for case in cases.values())


def _capacity_chart(cases: dict[str, Losses]) -> list[Chart]:
    if not _has_capacity(cases):
        return []
    lines = [
        _line(index, name, _risk_labels(), list(case["remaining_mw_at_risk"].values()))
        for index, (name, case) in enumerate(cases.items())
    ]
    layout = axes(
        "Risk of having less",
        "Capacity that remains (MW)",
        xaxis={"type": "category"},
        yaxis={"rangemode": "tozero"},
    )
    figure = {"data": lines, "layout": layout}
    return [Chart(title="Capacity that remains at each risk level", figure=figure)]


def _risk_table(cases: dict[str, Losses]) -> Table:
    columns: dict[str, Mapping[str, float | None]] = {
        f"{name} (units lost)": case["lost_units_at_risk"] for name, case in cases.items()
    }
    if _has_capacity(cases):
        columns |= {
            f"{name} (MW left)": case["remaining_mw_at_risk"] for name, case in cases.items()
        }
    return Table(
        title="Loss at each risk level",
        columns=[
            Column(header="Risk of losing more"),
            *(Column(header=header, spec=".6g", blank=_UNSUPPORTED) for header in columns),
        ],
        rows=[
            [label, *(column[risk] for column in columns.values())]
            for label, risk in zip(_risk_labels(), RISK_LEVELS, strict=True)
        ],
        note=f"A risk of 1 in N needs at least {LEAST_MISSIONS_IN_TAIL} × N missions.",
    )


def _means_table(study: RecoveryStudy, result: RecoveryResult) -> Table:
    return Table(
        title="Gain from the operator",
        columns=[
            Column(header="Station"),
            Column(header="Mean units lost without the operator", spec=".4g"),
            Column(header="Mean units lost with the operator", spec=".4g"),
            Column(header="Its standard error", spec=".2g"),
            Column(header="Gain (units)", spec=".4g"),
            Column(header="Gain (MW)", spec=".4g"),
        ],
        rows=[
            [
                station["name"],
                station["without_operator"]["mean_lost_units"],
                station["mean_lost_units"],
                station["mean_standard_error_units"],
                station["mean_gain_units"],
                station["mean_gain_mw"],
            ]
            for station in filter(None, (result, result["variant"]))
        ],
        note=f"From {study.missions:,} missions with seed {study.seed}.",
    )


def _sequences_table(title: str, station: StationResult) -> list[Table]:
    table = Table(
        title=title,
        columns=[
            Column(header="Section"),
            Column(header="Failed"),
            Column(header="Sequence"),
            Column(header="Operates"),
            Column(header="Units", spec=",.0f"),
            Column(header="Missions that call for it", spec=",.0f"),
            Column(header="Missions in which it fails", spec=",.0f"),
            Column(header="Fails when called for (%)", spec=".3g", blank="Never called for"),
        ],
        rows=[
            [
                sequence["section"],
                ", ".join(sequence["state"]),
                sequence["name"],
                ", ".join(sequence["operates"]),
                sequence["units"],
                sequence["missions_called"],
                sequence["missions_failed"],
                sequence["failed_when_called_pct"],
            ]
            for sequence in station["sequences"]
        ],
    )
    return [table] if table.rows else []


def _assets_table(result: RecoveryResult) -> Table:
    chances = {"Chance of failing in a mission": result["asset_failure_probability"]}
    if variant := result["variant"]:
        chances["In the variant"] = variant["asset_failure_probability"]
    names = {name.casefold(): name for column in chances.values() for name in column}
    columns = [{name.casefold(): p for name, p in column.items()} for column in chances.values()]
    return Table(
        title="Assets",
        columns=[
            Column(header="Asset"),
            *(Column(header=header, spec=".3e") for header in chances),
        ],
        rows=[[name, *(column.get(key) for column in columns)] for key, name in names.items()],
        detail=True,
    )


def _warnings(study: RecoveryStudy) -> list[str]:
    stations = study.stations()
    used = {
        name
        for section in (section for station in stations for section in station.sections)
        for name in (*section.watches, *(group.asset for group in section.generators))
    } | {name for station in stations for *_, step in station.sequences() for name in step.operates}
    mentioned = NameIndex(used, "asset")
    if unused := [name for name in stations[-1].assets if name not in mentioned]:
        return [f"No section uses these assets, so they change nothing: {', '.join(unused[:20])}."]
    return []
