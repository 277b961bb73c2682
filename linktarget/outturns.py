"""`outturn`: the availability that outage logs show, set against a design's target."""

import time
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta, tzinfo
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeAlias, TypeVar

from linktarget.designs import DesignLike, FilePath, as_path, load
from linktarget.engine.design import Design
from linktarget.engine.errors import InputError, quote
from linktarget.engine.incentive import Incentive, read_rule
from linktarget.engine.outturn.achievement import Achievement, within
from linktarget.engine.outturn.causes import says
from linktarget.engine.outturn.indices import demand_warnings, rating_warnings
from linktarget.engine.outturn.periods import Period
from linktarget.engine.outturn.records import (
    Record,
    Selection,
    assets_in,
    covers_several_assets,
    describe,
    find_assets,
)
from linktarget.engine.outturn.versions import Ids
from linktarget.engine.questions import Question
from linktarget.engine.series import PowerSeries
from linktarget.formats.logs import Log, Matching, read_every_row
from linktarget.formats.logs.finding import refuse_unused
from linktarget.formats.outturn_report import doubt_warnings
from linktarget.formats.series import read_series_file
from linktarget.formats.tables import TABLE_LIMIT_BYTES
from linktarget.formats.tables.dates import FIRST_YEAR, LAST_YEAR, read_zone
from linktarget.formats.tables.times import date_order_warnings, read_instant
from linktarget.formats.text import read_file
from linktarget.logbooks import Logbook
from linktarget.outturn_results import OutturnResult

if TYPE_CHECKING:
    from pandas import DataFrame, Series

TableLike: TypeAlias = "FilePath | DataFrame | Series[float]"
_Value = TypeVar("_Value")
_MOST_ASSETS_SHOWN = 30


def outturn(
    design: DesignLike,
    logs: "TableLike | Sequence[TableLike]",
    *,
    year: int | None = None,
    start: str | date | None = None,
    end: str | date | None = None,
    assets: str | Sequence[str] = (),
    timezone: str = "UTC",
    demand: "TableLike | None" = None,
    demand_columns: str | Sequence[str] = (),
    complete: bool = False,
    ids: str = "auto",
    columns: Mapping[str, str] | Sequence[tuple[str, str]] = (),
    words: Mapping[str, str] | Sequence[tuple[str, str]] = (),
    limitations: str | Sequence[str] = (),
    rule: str = "ratio",
) -> OutturnResult:
    """The period's availability in percent of the link's rating, and what it does to the cap.

    The period is a `year`, or runs from `start` up to `end`, by the clocks of `timezone`. A log or
    a `demand` in MW is a path or a DataFrame. `complete` declares that the logs hold every outage.
    `ids` may be "shared" or "per-file". `columns`, as {"start": "Fra"}, and `words`, as
    {"Feil": "forced"}, match a table's own. A record whose text holds one of `limitations` is one.
    `rule` is "ratio", as Ofgem prices a year, or "difference".
    The indices are those of Wang and Guan, sections 2 and 4.3.
    """
    zone = _option("--timezone", lambda: read_zone(str(timezone)))
    period, warnings = _period(year, start, end, zone)
    matching = replace(Matching.of(_pairs(columns), _pairs(words)), assets=tuple(_texts(assets)))
    if ids not in set(Ids):
        raise InputError(f"{quote(ids)} is unknown. Use shared or per-file.", "--ids")
    link = load(design)
    incentive = Incentive.of(link, rule=read_rule(rule))
    read = [
        read_every_row(content, source, zone, matching=matching, rating_mw=link.capacity)
        for content, source in _contents(logs if isinstance(logs, list | tuple) else [logs])
    ]
    refuse_unused(matching, [log.survey for log in read if log.survey])
    if assets and not any(record.assets for log in read for record in log.records):
        warnings.append(
            "No record names an asset, so --asset left none out. See --column asset=HEADER."
        )
    book = Logbook(read, link.capacity, _link_assets(read, _texts(assets)), Ids(ids))
    book.selection.refuse_faults()
    marked = _limitations(book.selection.counted, _texts(limitations), warnings)
    found = period_outturn(link, book, period, marked=marked, is_complete=complete)
    achievement, selection, coverage = (
        found.achievement,
        found.selection,
        found.achievement.coverage,
    )
    warnings = [*found.notes, *warnings, *selection.notes(), *found.warnings]
    demands, source = [], ""
    if demand is not None:
        ((content, source),) = _contents([demand], "demand")
        passed = achievement.passed or period
        demands = _demands(content, source, _texts(demand_columns), passed, link.capacity, warnings)
    warnings += coverage.warnings(period, achievement.now, "declare them complete with --complete")
    try:
        return OutturnResult(link.name, achievement, selection, incentive, demands, warnings)
    except InputError as error:
        raise InputError(error.problems, source) from None


class PeriodOutturn(NamedTuple):
    """What the logs make of a period. `achievement.figures` prices it, or any year in it.

    `selection` has the period's records, and every other under the reason it does not count.
    `warnings` bear on the figures, and `notes` say how each log was read.
    """

    achievement: Achievement
    selection: Selection
    warnings: list[str]
    notes: list[str]
    questions: list[Question]


def period_outturn(
    design: Design,
    book: Logbook,
    period: Period,
    *,
    marked: Iterable[tuple[Record, Record]] = (),
    exceptional: Collection[str] = (),
    is_complete: bool = False,
    first_month: int = 0,
    how_to_overrule: str = "To overrule it, use --ids shared or --ids per-file.",
) -> PeriodOutturn:
    """Return a period's outturn from logs that are already read. The site and `outturn` call it.

    `marked` pairs records of `book.selection.counted` with what the developer's marks make of
    them. `exceptional` has the keys of exceptional events. A reporting year starts in
    `first_month`, or as the period does. Raises if a record that counts has a fault.
    """
    book.selection.refuse_faults()
    selection = within(book.selection, period)
    marks = {id(record): as_marked for record, as_marked in marked}
    records = sorted((marks.get(id(r), r) for r in selection.counted), key=lambda r: r.start)
    doubts = [
        doubt
        for doubt in selection.doubts
        if any(each.meets(period.start, period.end) for each in (doubt.first, doubt.second))
    ]
    selection = Selection(records, selection.dropped, doubts)
    coverage, now = replace(book.coverage, is_complete=is_complete), int(time.time())
    achievement = Achievement(records, design.capacity, period, coverage, now, exceptional)
    warnings = [
        *rating_warnings(design),
        *achievement.warnings(),
        *date_order_warnings((log.source, log.notes) for log in book.logs),
        *doubt_warnings(selection, how_to_overrule),
    ]
    notes = [
        f"{log.source}: {note}"
        for log in book.logs
        for note in (log.notes if log.records else [*log.notes, "It holds no records."])
    ]
    return PeriodOutturn(achievement, selection, warnings, notes, [])


def _option(name: str, read: Callable[[], _Value]) -> _Value:
    try:
        return read()
    except ValueError as error:
        raise InputError(str(error), name) from None


def _texts(given: str | Sequence[str]) -> list[str]:
    return [given] if isinstance(given, str) else list(map(str, given))


def _pairs(given: Mapping[str, str] | Sequence[tuple[str, str]]) -> list[tuple[str, str]]:
    return [(str(a), str(b)) for a, b in (given.items() if isinstance(given, Mapping) else given)]


def _period(
    year: int | None, start: str | date | None, end: str | date | None, zone: tzinfo
) -> tuple[Period, list[str]]:
    if year is not None and not (start or end):
        if not (str(year).isdecimal() and FIRST_YEAR <= int(year) <= LAST_YEAR):
            raise InputError(f"Write a year from {FIRST_YEAR} to {LAST_YEAR}.", "--year")
        return Period.of_year(int(year), zone), []
    if year is not None or not (start and end):
        raise InputError("Give the period either as --year, or as both --from and --to.")
    first = _option("--from", lambda: read_instant(str(start), zone))
    period = _option("--to", lambda: Period(first, read_instant(str(end), zone), zone))
    next_day = period.local(period.end).date() + timedelta(days=1)
    if next_day.day == 1 and ":" not in str(end):
        return period, [
            f"The period ends as {end} begins. To include that day, use --to {next_day}."
        ]
    return period, []


def _contents(tables: Sequence[object], name: str = "frame") -> Iterator[tuple[bytes, str]]:
    """A frame goes through the reader of files, so that it is read by the same rules."""
    if not tables:
        raise InputError("Give at least one log.")
    for number, table in enumerate(tables, start=1):
        if hasattr(table, "to_csv") and hasattr(table, "index"):
            has_index = any(table.index.names) or isinstance(next(iter(table.index), 0), datetime)
            text = table.to_csv(index=has_index, lineterminator="\n")
            yield text.encode(), f"{name} {number}" if len(tables) > 1 else name
        else:
            path: Path = as_path(table, "a file's path or a DataFrame")
            yield read_file(path, TABLE_LIMIT_BYTES), str(path)


def _link_assets(logs: Sequence[Log], assets: Sequence[str]) -> set[str]:
    records = [record for log in logs for record in log.records]
    if not assets and covers_several_assets(records):
        names = assets_in(records)
        more = ", ..." if len(names) > _MOST_ASSETS_SHOWN else ""
        raise InputError(
            f"The records cover several assets: {', '.join(names[:_MOST_ASSETS_SHOWN])}{more}. "
            "Name each one that is this link with --asset.",
            ", ".join(log.source for log in logs if assets_in(log.records)),
        )
    return _option("--asset", lambda: find_assets(records, assets)) if assets else set()


def _limitations(
    counted: Sequence[Record], texts: list[str], warnings: list[str]
) -> list[tuple[Record, Record]]:
    marked = []
    for text in texts:
        found = [record for record in counted if text.strip() and says(record, text)]
        if not found:
            message = f"No record's description, id or asset holds {quote(text)}. Check the text."
            raise InputError(message, "--limitation")
        warnings.append(describe(found, f"marked as a limitation for holding {quote(text)}"))
        marked += [(record, record._replace(limitation=True)) for record in found]
    return marked


def _demands(
    content: bytes,
    source: str,
    columns: Sequence[str],
    period: Period,
    rating_mw: float,
    warnings: list[str],
) -> list[PowerSeries]:
    file = read_series_file(content, source, period.zone, may_have_flaws=True)
    series, flaws = file.demand(columns, rating_mw)
    if inside := [flaw for flaw in flaws if flaw.start < period.end and flaw.end > period.start]:
        raise InputError([flaw.problem for flaw in inside], source)
    warnings += [f"{source}: {note}" for note in file.notes]
    if flaws:
        warnings.append(f"{source}: Gaps and repeats outside the period were passed over.")
    if series.start is None:
        warnings.append(f"{source}: It has no dates, so it was taken to start with the period.")
        series = replace(series, start=period.start)
    warnings += demand_warnings(series.during(period.start, period.end) or series, rating_mw)
    return series.pieces()
