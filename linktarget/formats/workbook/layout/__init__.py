"""Every table of the workbook, with its headers and its formulas."""

from linktarget.formats.workbook.layout.cable import (
    ARRANGEMENTS,
    BURIAL_FACTORS,
    CABLES,
    FAILURE_FACTORS,
    TECHNOLOGIES,
)
from linktarget.formats.workbook.layout.converter import (
    COMPONENTS,
    CONVERTERS,
    DESIGNS,
    OUTAGE_FACTORS,
    SERVICES,
)
from linktarget.formats.workbook.layout.other import OTHERS, PLANS

FACTOR_TABLES = {
    "converter_factors": OUTAGE_FACTORS,
    "failure_rate_factors": FAILURE_FACTORS,
    "burial_factors": BURIAL_FACTORS,
}
DATA_SHEETS = {
    "Converter": (CONVERTERS, COMPONENTS, OUTAGE_FACTORS, DESIGNS, SERVICES),
    "Cable": (CABLES, TECHNOLOGIES, FAILURE_FACTORS, BURIAL_FACTORS, ARRANGEMENTS),
    "Other": (PLANS, OTHERS),
}
RECORD_SHEET = "Dataset record"
