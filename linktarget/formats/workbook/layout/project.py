"""The tables of a project's sheet, GHD (2016), B.2, the cover's Table 14, and the sources."""

from dataclasses import replace

from linktarget.engine.design import Case
from linktarget.engine.sensitivities import SENSITIVITIES
from linktarget.engine.units import DAYS_PER_YEAR, HOURS_PER_YEAR
from linktarget.engine.vocabulary import ConverterCase, MaintenanceCase, Site, Weather
from linktarget.formats.workbook.layout.columns import INSERT_ROWS, PUBLIC_SUMMARY
from linktarget.formats.workbook.layout.spec import (
    ANY_FORMULA,
    ColumnSpec,
    Shown,
    TableSpec,
    given_or,
    if_filled,
    look_up,
    pick,
    row_of,
    word,
    words,
)

CLASSES = ("Converter", "Cable", "Other")
# The one name that all projects share (B.2.3).
SHARED_NAME = "ConverterCase"
_FORM_SPANS = (3, 2)


def _by_class(converter: str, cable: str, other: str) -> str:
    return (
        f'IF({{class}}="Converter",{converter},'
        f'IF({{class}}="Cable",{cable},IF({{class}}="Other",{other},NA())))'
    )


def _worked(key: str, header: str, shown: Shown, formula: str, name: str = "") -> ColumnSpec:
    return ColumnSpec(key, header, shown, if_filled("equipment", formula), name)


def _at(values: str) -> str:
    return f"INDEX({values},{{row}})"


def _loss(rate: str, mttr_days: str) -> str:
    return f"{given_or('units', '1')}*{rate}*{mttr_days}/{DAYS_PER_YEAR}*(1-{{capacity}})"


DETAILS = TableSpec(
    "",
    (
        ColumnSpec("name", "Project name", name="ProjectName"),
        ColumnSpec("capacity", "Rated capacity", Shown.NUMBER, name="RatedCapacity"),
        ColumnSpec("capacity_unit", "Unit of capacity", choices=("MW", "MVA")),
        ColumnSpec("arrangement", "Arrangement", name="Arrangement", choices="ArrangementNames"),
        ColumnSpec("dataset", "Dataset", fixed=True),
    ),
    form=("Project Detail", "Value"),
    form_spans=_FORM_SPANS,
)

STATIONS = TableSpec(
    "",
    (
        ColumnSpec("a_name", "Station A"),
        ColumnSpec("a_country", "Country of station A"),
        ColumnSpec("b_name", "Station B"),
        ColumnSpec("b_country", "Country of station B"),
        ColumnSpec("voltage_kv", "Voltage (kV)", Shown.NUMBER, unit="kV", hint="Pole to earth."),
    ),
    # Tables that share a row need headers of their own.
    form=("Stations and Voltage", "Particulars"),
    form_spans=(3, 2),
)

DEFAULT_CAPACITIES = TableSpec(
    "",
    tuple(
        ColumnSpec(
            kind,
            header,
            Shown.SHARE,
            look_up(f"{kind}Capacities", "Arrangement", "ArrangementNames"),
            f"{kind}Capacity",
        )
        for kind, header in (
            ("Station", "Converter, transformer, breaker or other"),
            ("Spaced", "HVDC cable, spaced"),
            ("Bundled", "HVDC cable, bundled"),
            ("Ac", "AC cable"),
            ("Maintenance", "Scheduled maintenance"),
        )
    ),
    form=("With One Unit Out, the Arrangement Carries", "Capacity"),
    form_spans=(5, 1),
)

_CAPACITY = _by_class(
    f"IF(ISNUMBER({_at('ConverterCapacities')}),{_at('ConverterCapacities')},"
    f"{_at('ConverterStatedCapacities')}+{_at('ConverterFollowingShares')}*StationCapacity)",
    f"IF(ISNUMBER({_at('CableCapacities')}),{_at('CableCapacities')},"
    f"CHOOSE({_at('CableKinds')},SpacedCapacity,BundledCapacity,AcCapacity))",
    "StationCapacity",
)
_BASE_RATE = f'IF({{class}}="Converter",{_at("ConverterRates")},{{rate}})'

ITEMS = TableSpec(
    "Unplanned Outages",
    (
        ColumnSpec("name", "Name", name="ItemNames"),
        ColumnSpec("units", "Units", Shown.COUNT, unit="units"),
        ColumnSpec(
            "length_km", "Circuit Length (km)", Shown.NUMBER, unit="km", hint="Cables only."
        ),
        ColumnSpec("class", "Class", name="ItemClasses", choices=CLASSES),
        ColumnSpec(
            "equipment",
            "Equipment",
            name="ItemEquipment",
            choices='IF({class}="Converter",ConverterNames,'
            'IF({class}="Cable",CableNames,OtherNames))',
        ),
        _worked(
            "capacity",
            "Available Capacity",
            Shown.SHARE,
            given_or("available_capacity_pct", _CAPACITY),
        ),
        _worked(
            "row",
            "Row in Database",
            Shown.COUNT,
            _by_class(*(row_of("{equipment}", f"{group}Names") for group in CLASSES)),
        ),
        _worked(
            "rate",
            "Failure Rate per Unit (a year)",
            Shown.RATE,
            _by_class(
                _at("ConverterRatesInCase"),
                f'IF({{length_km}}="",NA(),{{length_km}}*{_at("CableRates")})',
                _at("OtherRates"),
            ),
        ),
        _worked(
            "mttr",
            "MTTR (days)",
            Shown.DAYS,
            _by_class(
                _at("ConverterMttrs"),
                f'IF(Weather="Worst",{_at("CableWorstMttrs")},{_at("CableMttrs")})',
                _at("OtherMttrs"),
            ),
        ),
        _worked("loss", "Unavailability", Shown.LOSS, _loss("{rate}", "{mttr}"), "ItemLosses"),
        _worked(
            "hours", "Equivalent Outage (hours a year)", Shown.HOURS, f"{{loss}}*{HOURS_PER_YEAR}"
        ),
        *(
            _worked(
                f"{weather}_loss",
                f"In {word(weather)} Weather, before the Converter Factor",
                Shown.LOSS,
                _loss(_BASE_RATE, f'IF({{class}}="Cable",{_at(mttrs)},{{mttr}})'),
                f"Item{word(weather)}Losses",
            )
            for weather, mttrs in zip(Weather, ("CableMttrs", "CableWorstMttrs"), strict=True)
        ),
        ColumnSpec(
            "site", "Site", choices=words(Site), hint="Optional. Where the diagram draws it."
        ),
        ColumnSpec(
            "available_capacity_pct",
            "Capacity Override",
            Shown.SHARE,
            hint="What the link carries with one unit out, if not what the arrangement gives.",
        ),
        ColumnSpec("justification", "Justification"),
        PUBLIC_SUMMARY,
    ),
    least_rows=22,
    advice=f"{INSERT_ROWS} The diagram does not follow edits.",
)


def _planned_loss(outages: str, hours: str) -> str:
    return f"{outages}*{hours}/{HOURS_PER_YEAR}*(1-{{capacity}})"


def _of_plan(case: MaintenanceCase, figure: str) -> str:
    return _at(f"Plan{case.capitalize()}{figure}")


def _in_case_chosen(figure: str) -> str:
    base, least, most = MaintenanceCase
    return (
        f'IF(MaintenanceCase="{word(least)}",{_of_plan(least, figure)},'
        f'IF(MaintenanceCase="{word(most)}",{_of_plan(most, figure)},{_of_plan(base, figure)}))'
    )


MAINTENANCE = TableSpec(
    "Scheduled Maintenance",
    (
        ColumnSpec("plan", "Plan on the Other Sheet", choices="PlanNames", span=5),
        ColumnSpec(
            "capacity",
            "Available Capacity",
            Shown.SHARE,
            f'IF({_at("PlanCapacities")}="",MaintenanceCapacity,{_at("PlanCapacities")})',
        ),
        ColumnSpec("row", "Row in Database", Shown.COUNT, row_of("{plan}", "PlanNames")),
        ColumnSpec("outages", "Outages (a year)", Shown.NUMBER, _in_case_chosen("Outages")),
        ColumnSpec(
            "hours",
            "Duration (hours)",
            Shown.NUMBER,
            _in_case_chosen("Hours"),
        ),
        ColumnSpec(
            "loss",
            "Unavailability",
            Shown.LOSS,
            _planned_loss("{outages}", "{hours}"),
            "PlannedLosses",
        ),
        *(
            ColumnSpec(
                f"{case}_loss",
                f"In the {word(case)} Case",
                Shown.LOSS,
                _planned_loss(_of_plan(case, "Outages"), _of_plan(case, "Hours")),
                f"Planned{case.capitalize()}Losses",
            )
            for case in MaintenanceCase
        ),
    ),
)

RESULTS = TableSpec(
    "",
    (
        ColumnSpec(
            "unplanned", "Unplanned unavailability", Shown.LOSS, "SUM(ItemLosses)", "Unplanned"
        ),
        ColumnSpec(
            "planned", "Planned unavailability", Shown.LOSS, "SUM(PlannedLosses)", "Planned"
        ),
        ColumnSpec(
            "availability", "Overall availability", Shown.AVAILABILITY, "1-Unplanned-Planned"
        ),
    ),
    form=("Result in the Case Chosen", "Value"),
    form_spans=_FORM_SPANS,
)

CASES = TableSpec(
    "",
    (
        ColumnSpec("weather", "Weather (cable MTTR)", name="Weather", choices=words(Weather)),
        ColumnSpec(
            "converter", "Converter outages", name=SHARED_NAME, choices=words(ConverterCase)
        ),
        ColumnSpec(
            "maintenance", "Maintenance", name="MaintenanceCase", choices=words(MaintenanceCase)
        ),
    ),
    form=("Sensitivities", "Case"),
    form_spans=_FORM_SPANS,
)
# On every project's sheet but the first.
FOLLOWING_CASES = replace(
    CASES,
    columns=tuple(
        replace(column, name="", choices=(), formula=SHARED_NAME)
        if column.name == SHARED_NAME
        else column
        for column in CASES.columns
    ),
)

OWN_COPY = TableSpec(
    "",
    (
        ColumnSpec("dataset_justification", "Why its factors are edited"),
        replace(PUBLIC_SUMMARY, key="dataset_public_summary"),
    ),
    form=("Own Copy of the Dataset", "Justification"),
    form_spans=(3, 10),
)


def _availability(case: Case) -> str:
    factor = pick("OutageFactors", f'"{word(case.converter)}"', "OutageCases")
    losses = f"Item{word(case.weather)}Losses"
    return (
        f'1-SUMPRODUCT(1*(ItemClasses="Converter"),{losses})*{factor}'
        f'-SUMPRODUCT(1*(ItemClasses<>"Converter"),{losses})'
        f"-SUM(Planned{case.maintenance.capitalize()}Losses)"
    )


TABLE_14 = TableSpec(
    "Target and Sensitivities, as in Table 14 of GHD (2016)",
    (
        ColumnSpec("project", "Project", formula="ProjectName"),
        ColumnSpec("target", "Target", Shown.AVAILABILITY, "ROUND({base},4)"),
        ColumnSpec("base", "Base case", Shown.LOSS, _availability(Case())),
        *(
            ColumnSpec(key, label, Shown.AVAILABILITY, _availability(case))
            for key, (label, case) in SENSITIVITIES.items()
        ),
    ),
    advice="These formulas follow every edit, whichever case a project's sheet shows.",
)

# A project's first row. It has no header: each value stands to the right of its label.
BANNER = TableSpec(
    "",
    (
        ColumnSpec("name", "Project availability", formula="ProjectName"),
        ColumnSpec("target", "Target", Shown.AVAILABILITY, f"ROUND({_availability(Case())},4)"),
    ),
    form=("Project availability", "Target"),
)

BREAKDOWN = TableSpec(
    "Breakdown, in the Case Chosen on the Project's Sheet",
    (
        ColumnSpec("cause", "Cause", formula=ANY_FORMULA),
        ColumnSpec("loss", "Share of the Year Lost", Shown.LOSS, ANY_FORMULA),
        ColumnSpec("place", "Item Number", Shown.COUNT, ANY_FORMULA),
    ),
)

SWINGS = TableSpec(
    "Sensitivities against the Base Case",
    (
        ColumnSpec("case", "Sensitivity Case", fixed=True, span=2),
        ColumnSpec("points", "Change (points)", Shown.POINTS, ANY_FORMULA),
    ),
)

SOURCES = TableSpec(
    "Sources",
    (
        ColumnSpec("dataset", "Dataset", fixed=True),
        ColumnSpec("quantity", "Quantity", fixed=True),
        ColumnSpec("in_use", "In Use", Shown.NUMBER, ANY_FORMULA),
        ColumnSpec("as_cited", "As Cited", Shown.NUMBER, fixed=True),
        *(ColumnSpec(header, header, fixed=True) for header in ("Unit", "Status", "Source")),
    ),
)

PROJECT_TABLES = (
    DETAILS,
    STATIONS,
    DEFAULT_CAPACITIES,
    ITEMS,
    MAINTENANCE,
    RESULTS,
    CASES,
    OWN_COPY,
)
