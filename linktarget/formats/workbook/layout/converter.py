"""The tables of the Converter sheet: GHD (2016), B.3."""

from dataclasses import replace

from linktarget.engine.units import HOURS_PER_DAY
from linktarget.formats.workbook.layout.columns import (
    AS_PROJECT,
    FAILURES,
    INSERT_ROWS,
    MTTR,
    OWNERSHIP,
    amount,
    arrangement_column,
    based_on_column,
    factor_table,
    inherited,
    worked,
)
from linktarget.formats.workbook.layout.spec import (
    ColumnSpec,
    Shown,
    TableSpec,
    given_or,
    if_filled,
    look_up,
    pick,
)


def rate_from_mtbf(mtbf_years: float) -> float:
    """Return failures a year, without the noise that an MTBF of 15 digits leaves in them."""
    return float(f"{1 / mtbf_years:.13g}")


def _over_design(figure: str) -> str:
    """The sum over a converter's components and its own maintenance."""
    sums = (
        f"SUMPRODUCT(1*({table}Converters={{design}}),{table}{figure})"
        for table in ("Design", "Service")
    )
    return f"({'+'.join(sums)})"


CONVERTERS = TableSpec(
    "Project Converter Database",
    (
        ColumnSpec("label", "Converter", name="ConverterNames"),
        based_on_column("ConverterNames"),
        arrangement_column("Converter Arrangement"),
        worked(
            "design",
            "Design Used",
            Shown.TEXT,
            'IF(SUMPRODUCT(1*(DesignConverters={label}))=0,IF({based_on}="","",{based_on}),{label})',
        ),
        worked(
            "rate",
            "Base Failure Rate (a year)",
            Shown.RATE,
            _over_design("Rates"),
            "ConverterRates",
            "design",
        ),
        worked(
            "rate_in_case",
            "Failure Rate in the Case Chosen (a year)",
            Shown.RATE,
            "{rate}*" + pick("OutageFactors", "ConverterCase", "OutageCases"),
            "ConverterRatesInCase",
            "design",
        ),
        worked(
            "days",
            "Base Outage (days a year)",
            Shown.DAYS,
            _over_design("Days"),
            "",
            "design",
        ),
        worked(
            "mttr",
            "MTTR (days)",
            Shown.DAYS,
            "IF({rate}=0,0,{days}/{rate})",
            "ConverterMttrs",
            "design",
        ),
        worked(
            "stated",
            "Capacity from Components that State It",
            Shown.SHARE,
            f"IF({{days}}=0,0,{_over_design('AvailableDays')}/{{days}})",
            "ConverterStatedCapacities",
            "design",
        ),
        worked(
            "following",
            "Share of Outage at the Arrangement's Capacity",
            Shown.SHARE,
            f"IF({{days}}=0,1,{_over_design('FollowingDays')}/{{days}})",
            "ConverterFollowingShares",
            "design",
        ),
        worked(
            "capacity",
            "Available Capacity",
            Shown.SHARE,
            f'IF({{arrangement}}="",{AS_PROJECT},{{stated}}+{{following}}*'
            f"{look_up('StationCapacities', '{arrangement}', 'ArrangementNames')})",
            "ConverterCapacities",
            "design",
        ),
        *OWNERSHIP,
    ),
    advice="To define a converter, list its components in the Converter Design Database.",
)

COMPONENTS = TableSpec(
    "Base Converter Component Availability Data",
    (
        ColumnSpec("label", "Component", name="ComponentNames"),
        based_on_column("ComponentNames"),
        replace(amount("mtbf_years", "MTBF (years)", "years"), is_new=True),
        replace(amount("failures_per_year", FAILURES, "a year"), hint="In place of the MTBF."),
        *MTTR,
        worked(
            "given_rate",
            "Failure Rate Given (a year)",
            Shown.RATE,
            given_or("failures_per_year", if_filled("mtbf_years", "1/{mtbf_years}")),
            "ComponentGivenRates",
        ),
        worked(
            "given_mttr",
            "MTTR Given (days)",
            Shown.DAYS,
            given_or("mttr_days", if_filled("mttr_hours", f"{{mttr_hours}}/{HOURS_PER_DAY}")),
            "ComponentGivenMttrs",
        ),
        worked(
            "rate",
            "Failure Rate in Use (a year)",
            Shown.RATE,
            inherited("given_rate", "ComponentGivenRates", "ComponentNames"),
            "ComponentRates",
        ),
        worked(
            "mttr",
            "MTTR in Use (days)",
            Shown.DAYS,
            inherited("given_mttr", "ComponentGivenMttrs", "ComponentNames"),
            "ComponentMttrs",
        ),
    ),
    least_rows=21,
    advice=f"A whole converter's figures stand here under its name. {INSERT_ROWS}",
)

OUTAGE_FACTORS = factor_table(
    "Converter Outage Factors", "Outage Case", "OutageCases", "OutageFactors"
)


def _by_capacity(table: str, filled: str) -> tuple[ColumnSpec, ...]:
    return (
        worked(
            "available_days",
            "Outage × Stated Capacity (days)",
            Shown.DAYS,
            "{days}*{available_capacity_pct}",
            f"{table}AvailableDays",
            filled,
        ),
        worked(
            "following_days",
            "Outage at the Arrangement's Capacity (days)",
            Shown.DAYS,
            'IF({available_capacity_pct}="",{days},0)',
            f"{table}FollowingDays",
            filled,
        ),
    )


DESIGNS = TableSpec(
    "Converter Design Database",
    (
        ColumnSpec("label", "Converter", name="DesignConverters", choices="ConverterNames"),
        ColumnSpec("component", "Equipment", choices="ComponentNames"),
        ColumnSpec("units", "Units per Converter", Shown.COUNT, unit="units"),
        ColumnSpec(
            "available_capacity_pct",
            "Available Capacity",
            Shown.SHARE,
            hint="A share of the whole link. Leave it empty to follow the arrangement.",
        ),
        worked(
            "rate",
            "Failures (a year)",
            Shown.RATE,
            given_or("units", "1")
            + "*"
            + look_up("ComponentRates", "{component}", "ComponentNames"),
            "DesignRates",
            "component",
        ),
        worked(
            "days",
            "Outage (days a year)",
            Shown.DAYS,
            "{rate}*" + look_up("ComponentMttrs", "{component}", "ComponentNames"),
            "DesignDays",
            "component",
        ),
        *_by_capacity("Design", "component"),
    ),
    least_rows=12,
    advice=INSERT_ROWS,
)

SERVICES = TableSpec(
    "Converter Design Database: Scheduled Maintenance",
    (
        ColumnSpec(
            "label", "Converter Maintained", name="ServiceConverters", choices="ConverterNames"
        ),
        ColumnSpec("work", "Work"),
        ColumnSpec(
            "outages", "Frequency (a year)", Shown.NUMBER, name="ServiceRates", unit="a year"
        ),
        amount("hours", "Maintenance Time (hours)", "hours"),
        replace(DESIGNS.column("available_capacity_pct"), header="Capacity in Maintenance"),
        worked(
            "days",
            "Time Out (days a year)",
            Shown.DAYS,
            f"{{outages}}*{{hours}}/{HOURS_PER_DAY}",
            "ServiceDays",
        ),
        *_by_capacity("Service", "label"),
    ),
    least_rows=2,
    advice="Only for work outside the link's own maintenance, which is on the Other sheet.",
)
