"""A price index or an exchange rate by month, quarter or year: reading one, and its averages."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date, timedelta
from math import isnan
from statistics import fmean
from typing import NamedTuple

from linktarget.engine.errors import InputError, quote
from linktarget.formats.tables import Field, read_pasted, table_by_position
from linktarget.formats.tables.dates import month_number, read_day

_YEAR = r"(?P<year>(?:19|20|21)[0-9]{2})"
_PART = r"(?P<part>q[1-4]|m?[0-9]{1,2}|[^\W\d_]{3,})"
_SPELLINGS = (
    rf"{_YEAR}(?:[-/. ]?{_PART})?",
    rf"{_PART}[-/. ]{_YEAR}",
    r"(?P<part>[^\W\d_]{3,})[- ](?P<year>[0-9]{2})",  # As Excel shows a month: Jan-24.
)
# Two-digit years from here on are of the last century, as in Excel.
_LAST_CENTURY_FROM = 50


def read_period(text: str) -> str:
    """Return "2024", "2024-Q1" or "2024-01" for a year, a quarter or a month as people write it."""
    plain = " ".join(text.casefold().split())
    for found in filter(None, (re.fullmatch(spelling, plain) for spelling in _SPELLINGS)):
        year, part = int(found["year"]), found["part"]
        year += 0 if year > 99 else 1900 if year >= _LAST_CENTURY_FROM else 2000
        if part is None or re.fullmatch("q[1-4]", part):
            return f"{year}-{part.upper()}" if part else str(year)
        if month := month_number(re.sub(r"^m(?=[0-9])", "", part)):
            return f"{year}-{month:02}"
    if (day := read_day(plain)) and (days := day.day_first or day.month_first):
        return f"{date(1970, 1, 1) + timedelta(days):%Y-%m}"
    raise ValueError(f"{quote(text)} is not a month, quarter or year. Write it as in 2024-01.")


def read_prices(text: str) -> tuple[dict[str, float | None], list[str]]:
    """Return the value of each period in two pasted columns, and how anything doubtful was read.

    Titles above the first period are passed over. A period with an empty value has None.
    """
    sheet = read_pasted(text)
    is_dated = (re.search("[0-9]{2}", str(row[0])) and len(str(row[0])) < 20 for row in sheet.rows)
    first = next((at for at, found in enumerate(is_dated) if found), 0)
    sheet = replace(sheet, rows=sheet.rows[first:], row_numbers=sheet.row_numbers[first:])
    if max(map(len, sheet.rows)) < 2 or any(any(row[2:]) for row in sheet.rows):
        raise InputError("Paste two columns: the month, quarter or year, and then its value.")
    table = table_by_position(sheet, [Field("period"), Field("value")])
    periods, values = table["period"].convert(read_period), table["value"].numbers().tolist()
    found: dict[str, float | None] = {}
    for at, (period, value) in enumerate(zip(periods, values, strict=True)):
        if period in found:
            table["period"].refuse([(at, f"{period} is given twice. Give one row for each month.")])
        if value == 0:
            table["value"].refuse([(at, "An index or a rate cannot be 0. Check it.")])
        found[period] = None if isnan(value) else value
    return found, table.notes


class Average(NamedTuple):
    """`missing` are the months that had no value, and took the last one before them."""

    value: float
    missing: list[str]


def average(values: Mapping[str, float], first_day: date, last_day: date) -> Average | None:
    """Return the mean over the months that these days touch, or None if the first has no value.

    A month with no value of its own takes its quarter's, or else its year's.
    """
    first_year = min((int(period[:4]) for period in values), default=first_day.year)
    latest, used, missing = None, [], []
    for year, month in _months(min(first_year, first_day.year), last_day):
        periods = f"{year}-{month:02}", f"{year}-Q{(month + 2) // 3}", str(year)
        value = next((values[period] for period in periods if period in values), None)
        latest = value or latest
        if (year, month) >= (first_day.year, first_day.month):
            if latest is None:
                return None
            used.append(latest)
            missing += [] if value else [periods[0]]
    return Average(fmean(used), missing)


def _months(first_year: int, last_day: date) -> Iterator[tuple[int, int]]:
    for count in range(12 * first_year, 12 * last_day.year + last_day.month):
        yield count // 12, count % 12 + 1
