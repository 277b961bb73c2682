"""The words by which the original workbook's tables, labels and choices are known.

Its exact headers are not published, so each is a pattern of words. Where two fields of a table fit
one header, the earlier one takes it.
"""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple, TypeVar
from unicodedata import normalize

from linktarget.engine.vocabulary import (
    Burial,
    ConverterCase,
    FailureRate,
    Laying,
    Layout,
    MaintenanceCase,
    RepairTime,
    Weather,
)
from linktarget.formats.tables.headers import Field

_Choice = TypeVar("_Choice")

_MIDDLE = r"\b(av(era)?ge?|ave|medium|med|mean|base|normal|standard|typical)\b"
_MTTR = r"mttr|repair"
_RATE = r"mtbf|between fail|failure rate|failures|faults"
_CAPACITY = r"\bavail.*\bcap|\bcap.*\bavail|remaining"
_LOSS = r"un-?avail|non-?avail"
_UNITS = r"\bunits?\b|quantity|\bqty\b|^(no|number)\b"
_EQUIPMENT = r"equipment|component|asset|\bitem|description"
_FREQUENCY, _TIME = r"freq(?!uent)|per (year|annum)|interval", r"time|duration|hours|hrs|days"

WEATHER = {Weather.WORST: r"worst|bad|high|poor|severe", Weather.AVERAGE: _MIDDLE}
CONVERTER_CASES = {
    ConverterCase.BEST: r"\b(best|low)\b",
    ConverterCase.WORST: r"\b(worst|high)\b",
    ConverterCase.BASE: _MIDDLE,
}
MAINTENANCE_CASES = {
    MaintenanceCase.LEAST: r"\b(less|least|best|low)\b",
    MaintenanceCase.MOST: r"\b(more|most|worst|high)\b",
    MaintenanceCase.BASE: _MIDDLE,
}
FAILURE_RATES = {
    FailureRate.HIGH: r"^h$|\bhigh",
    FailureRate.LOW: r"^l$|\blow",
    FailureRate.AVERAGE: rf"^[ma]$|{_MIDDLE}",
}
BURIALS = {
    Burial.UNBURIED: r"unburied|not buried|surface",
    Burial.DEEP: r"deep",
    Burial.STANDARD: rf"{_MIDDLE}|^1[.,]5",
}
LAYINGS = {Laying.SPACED: r"spaced|unbundled|separate", Laying.BUNDLED: r"bundle"}
REPAIR_TIMES = {RepairTime.HIGH: r"^h$|high|worst", RepairTime.AVERAGE: rf"^[ma]$|{_MIDDLE}"}

# Labels that stand beside or above one value.
RATING = r"rating|rated (capacity|power)|^(base|link|connection|interconnector) capacity"
OVERALL = r"^(overall|total|system)\b.*\bavailability|^availability\b"
SAVED_CASES: dict[str, tuple[str, Mapping[Any, str]]] = {
    "weather": (r"weather|cable mttr", WEATHER),
    "converter": (r"converter.*(outage|mtbf|case|sensitiv|fail)|^converters?:?$", CONVERTER_CASES),
    "maintenance": (r"maintenance", MAINTENANCE_CASES),
}
# The title over each list of factors, and the words for its cases.
FACTORS: dict[str, tuple[str, Mapping[Any, str]]] = {
    "converter_factors": (r"(converter|outage).*factor", CONVERTER_CASES),
    "burial_factors": (r"burial", BURIALS),
}
ARRANGEMENT_NAMES = [layout.manual_name for layout in Layout]
CLASSES = r"^(conver|cable|other)"
NOT_AN_ITEM = r"^((sub-?|grand )?total|overall|sum)\b"


class Kind(NamedTuple):
    """A kind of table: its name in the manual, what it holds, and its columns."""

    title: str
    holds: str
    fields: tuple[Field, ...]


def _field(key: str, label: str, *words: str, required: bool = False) -> Field:
    """A header fits if it has all of `words`, in any order."""
    pattern = "^" + "".join(f"(?=.*(?:{each}))" for each in words)
    return Field(key, (label,), required=required, is_key_a_name=False, words=pattern)


def _cable_rates(cause: str) -> list[Field]:
    return [
        _field(f"{cause}_high", f"High {cause} failures", cause, "high"),
        _field(f"{cause}_low", f"Low {cause} failures", cause, r"\blow"),
        _field(f"{cause}_average", f"Average {cause} failures", cause, required=True),
    ]


def _equipment_list(*required: str) -> tuple[Field, ...]:
    """A project's table and a converter's are alike (B.3.4)."""
    columns = {
        "length": ("Circuit length", "length|distance"),
        "loss": ("Unavailability", _LOSS),
        "capacity": ("Available capacity", _CAPACITY),
        "mttr": ("MTTR", _MTTR),
        "rate": ("MTBF", _RATE),
        "class": ("Class", "class|categor"),
        "units": ("Units", _UNITS),
        "name": ("Equipment", _EQUIPMENT),
        "converter": ("Converter", "converter|arrangement"),
    }
    return tuple(_field(key, *named, required=key in required) for key, named in columns.items())


KINDS = {
    "items": Kind(
        "Unplanned Outages",
        "a project's equipment, with its units and circuit lengths",
        _equipment_list("name", "length"),
    ),
    "designs": Kind(
        "Equipment",
        "the components of a converter",
        _equipment_list("name", "units", "capacity"),
    ),
    "plant": Kind(
        "Converter and Other Equipment Data",
        "the MTBF or failure rate and the MTTR of converters, transformers and other equipment",
        (
            _field("capacity", "Available capacity", _CAPACITY),
            _field("mttr", "MTTR", _MTTR, required=True),
            _field("rate", "MTBF", _RATE, "^(?!.*(ternal|h/m/l))", required=True),
            _field("name", "Equipment", f"{_EQUIPMENT}|converter|arrangement|name"),
        ),
    ),
    "cables": Kind(
        "Project Cable Database",
        "each cable's name, technology, burial depth and arrangement",
        (
            _field("technology", "Technology", r"technolog|\btype\b", required=True),
            _field("failure_rate", "Failure rate H/M/L", r"h ?/ ?m ?/ ?l|^failure rate$"),
            _field("burial", "Burial depth", "burial|buried|depth"),
            _field("repair_time", "MTTR", _MTTR),
            _field("arrangement", "Converter arrangement", "arrangement|converter", required=True),
            _field("laying", "Cable configuration", "config|laying|bundl"),
            _field("name", "Cable name", r"name|^cable$|\bid\b|\bref"),
        ),
    ),
    "technologies": Kind(
        "Base Cable Availability Data",
        "each cable technology's external and internal failure rates and its MTTR",
        (
            *_cable_rates("external"),
            *_cable_rates("internal"),
            _field("mttr_high", "High MTTR", _MTTR, "high|worst"),
            _field("mttr_low", "Low MTTR", _MTTR, r"\blow|best"),
            _field("mttr", "Average MTTR", _MTTR),
            _field("name", "Cable type", r"technolog|\btype\b|name|^cable$"),
        ),
    ),
    "arrangements": Kind(
        "Converter Arrangement",
        "the capacity that is left with a spaced or a bundled cable out",
        (
            _field("spaced", "Spaced", LAYINGS[Laying.SPACED], required=True),
            _field("bundled", "Bundled", LAYINGS[Laying.BUNDLED], required=True),
            _field("name", "Arrangement", "arrangement"),
        ),
    ),
    "plans": Kind(
        "Scheduled Maintenance",
        "the frequency and the time of maintenance in each case",
        (
            _field("loss", "Unavailability", _LOSS),
            _field("capacity", "Available capacity", _CAPACITY),
            _field("frequency", "Frequency", _FREQUENCY, "^(?!.*(hours|hrs|days))", required=True),
            _field("time", "Maintenance time", _TIME, f"^(?!.*({_MTTR}))", required=True),
            _field("project", "Project", "project"),
        ),
    ),
}


def has_words(text: str, words: str) -> bool:
    return bool(re.search(words, normalize("NFKC", text).casefold()))


def choice_in(text: str, choices: Mapping[_Choice, str]) -> _Choice | None:
    """Return the first choice whose words are in a short text, or None."""
    fitting = (choice for choice, words in choices.items() if has_words(text, words))
    return next(fitting, None) if len(text) <= 60 else None
