"""The tables of the Other sheet: GHD (2016), B.5."""

from collections.abc import Iterator
from dataclasses import replace

from linktarget.engine.dataset import MAINTENANCE_IN_ORDER
from linktarget.engine.units import HOURS_PER_DAY
from linktarget.engine.vocabulary import EquipmentClass, MaintenanceCase
from linktarget.formats.workbook.layout.columns import (
    FAILURES,
    INSERT_ROWS,
    MTTR,
    OWNERSHIP,
    PUBLIC_SUMMARY,
    amount,
    based_on_column,
    inherited,
    worked,
)
from linktarget.formats.workbook.layout.spec import (
    ColumnSpec,
    Shown,
    TableSpec,
    given_or,
    if_filled,
    pick,
    word,
    words,
)

STANDARD_PLAN = "Standard"
OTHER_CLASSES = [kind for kind in EquipmentClass if kind.group == "Other"]


def frequency_key(case: MaintenanceCase) -> str:
    """Return the key of the column with this case's outages a year."""
    return f"{case}_outages_per_year".removeprefix("base_")


def _given(case: MaintenanceCase) -> Iterator[ColumnSpec]:
    header, name = f"{word(case)}: Frequency (a year)", f"PlanGiven{case.capitalize()}"
    frequency = amount(frequency_key(case), header, "a year", f"{name}Outages")
    if case is not MaintenanceCase.BASE:
        hint = "Leave this empty for the Average case's frequency."
        frequency = replace(frequency, hint=hint, is_new=True)
    yield frequency
    yield amount(str(case), f"{word(case)}: Time (hours)", "hours", f"{name}Hours")


def _of_standard(case: MaintenanceCase, figure: str) -> str:
    return pick(f"PlanGiven{case.capitalize()}{figure}", f'"{STANDARD_PLAN}"', "PlanNames")


def _in_use(case: MaintenanceCase) -> Iterator[ColumnSpec]:
    """A case's frequency is its own, or else its row's Average one, or else the standard's."""
    frequency = _of_standard(MaintenanceCase.BASE, "Outages")
    if case is not MaintenanceCase.BASE:
        standard = _of_standard(case, "Outages")
        frequency = given_or("outages_per_year", f'IF({standard}="",{frequency},{standard})')
    for key, figure, label, otherwise in (
        (frequency_key(case), "Outages", "Frequency", frequency),
        (str(case), "Hours", "Time", _of_standard(case, "Hours")),
    ):
        header, name = f"{word(case)}: {label} in Use", f"Plan{case.capitalize()}{figure}"
        yield worked(f"{key}_in_use", header, Shown.NUMBER, given_or(key, otherwise), name)


PLANS = TableSpec(
    "Scheduled Maintenance Cases",
    (
        ColumnSpec("label", "Maintenance Plan", name="PlanNames"),
        ColumnSpec(
            "available_capacity_pct",
            "Available Capacity",
            Shown.SHARE,
            name="PlanCapacities",
            hint="Leave this empty to follow the arrangement.",
        ),
        *(column for case in MAINTENANCE_IN_ORDER for column in _given(case)),
        *(column for case in MAINTENANCE_IN_ORDER for column in _in_use(case)),
        ColumnSpec("justification", "Justification"),
        PUBLIC_SUMMARY,
    ),
    advice="What a project's row leaves empty comes from the standard one.",
)

# The headers of version 1.1 and earlier, by their columns' keys.
EARLIER_PLAN_HEADERS = {"outages_per_year": "Outages (a year)"} | {
    str(case): f"{case.capitalize()} Duration (hours)" for case in MaintenanceCase
}

OTHERS = TableSpec(
    "Other Equipment",
    (
        ColumnSpec("label", "Equipment", name="OtherNames"),
        based_on_column("OtherNames"),
        ColumnSpec("class", "Class", choices=words(OTHER_CLASSES)),
        amount("failures_per_year", FAILURES, "a year", "OtherGivenRates"),
        *MTTR,
        ColumnSpec("on_site_share_pct", "Share Repaired on Site", Shown.SHARE),
        amount("on_site_mttr_days", "On-site MTTR (days)", "days"),
        amount("workshop_mttr_days", "Workshop MTTR (days)", "days"),
        worked(
            "given_mttr",
            "MTTR Given (days)",
            Shown.DAYS,
            given_or(
                "mttr_days",
                f'IF({{mttr_hours}}<>"",{{mttr_hours}}/{HOURS_PER_DAY},'
                + if_filled(
                    "on_site_share_pct",
                    "{on_site_share_pct}*{on_site_mttr_days}"
                    "+(1-{on_site_share_pct})*{workshop_mttr_days}",
                )
                + ")",
            ),
            "OtherGivenMttrs",
        ),
        worked(
            "rate",
            "Failure Rate in Use (a year)",
            Shown.RATE,
            inherited("failures_per_year", "OtherGivenRates", "OtherNames"),
            "OtherRates",
        ),
        worked(
            "mttr",
            "MTTR in Use (days)",
            Shown.DAYS,
            inherited("given_mttr", "OtherGivenMttrs", "OtherNames"),
            "OtherMttrs",
        ),
        *OWNERSHIP,
    ),
    least_rows=12,
    advice=INSERT_ROWS,
)
