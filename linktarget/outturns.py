"""`outturn`: the availability that outage logs show, set against a design's target."""

import time
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta, tzinfo
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias, TypeVar

from linktarget.designs import DesignLike, FilePath, as_path, load
from linktarget.engine.design import Design
from linktarget.engine.errors import InputError, Problem, quote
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
from linktarget.engine.questions import as_warning, question_id, refuse_unasked
from linktarget.engine.series import PowerSeries
from linktarget.formats.logs import Log, Matching, Reader, read_with
from linktarget.formats.outturn_report import doubt_warnings
from linktarget.formats.series import read_series_file
from linktarget.formats.tables import TABLE_LIMIT_BYTES
from linktarget.formats.tables.dates import FIRST_YEAR, LAST_YEAR, read_zone
from linktarget.formats.tables.times import read_instant
from linktarget.formats.text import read_file
from linktarget.logbooks import Logbook, PeriodOutturn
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
    answers: Mapping[str, str] | Sequence[tuple[str, str]] = (),
    strict: bool = False,
    flows: "TableLike | None" = None,
) -> OutturnResult:
    """Work out a period's availability from outage logs, and what it does to the revenue cap.

    Whatever a log holds that is not understood is an open question in the result, and the likelier
    reading stands until it is answered. The indices are those of Wang and Guan, sections 2 and 4.3.

    Parameters
    ----------
    design : Design, path or dict
        The link, which gives the rating in MW and the target.
    logs : path or DataFrame, or a list of them
        An operator's own tables, or what Elexon, ENTSO-E, Nord Pool or RTE publishes.
    year : int, optional
        The calendar year. Give either this, or `start` and `end`.
    start, end : str or date, optional
        Any other period, up to but not including `end`.
    assets : str or list of str, optional
        The assets that are this link, where the logs cover several.
    timezone : str, default "UTC"
        The clocks of the period, and of the times in a log that state no zone.
    demand : path, DataFrame or Series, optional
        The transfer that was expected, in MW. It gives `power_availability_pct`.
    demand_columns : str or list of str, optional
        The demand's column. Several are added up.
    complete : bool, default False
        Declares that the logs hold every outage, so that a year with few or none is priced.
    ids : {"auto", "shared", "per-file"}, default "auto"
        Whether one id is one outage in all files or in each. By default the times decide.
    columns : dict, optional
        Answers about columns, by key and header, as in ``{"start": "Fra"}``.
    words : dict, optional
        Answers about words, as in ``{"Feil": "forced"}``.
    limitations : str or list of str, optional
        A record whose description, id or asset holds one of these texts is a limitation.
    rule : {"ratio", "difference"}, default "ratio"
        How availability against the target moves the cap. Ofgem uses the ratio.
    answers : dict, optional
        One of a question's `choices`, by its `id`.
    strict : bool, default False
        Whether an open question raises an `InputError`.
    flows : path, DataFrame or Series, optional
        The metered flows, in MW, against which the logs are checked.

    Returns
    -------
    OutturnResult
        Percentages of the link's rating, with `cap_adjustment_pct` and the open `questions`.

    Examples
    --------
    >>> import pandas as pd
    >>> import linktarget as lt
    >>> log = pd.DataFrame(
    ...     [["2024-05-01 00:00", "2024-05-04 15:50", "Forced", 0, "North"]],
    ...     columns=["Start", "End", "Type", "Available (MW)", "Crew"],
    ... )
    >>> result = lt.outturn(lt.example("north-sea-link"), log, year=2024, complete=True)
    >>> round(result.energy_availability_pct, 2), [each["id"] for each in result.questions]
    (99.0, ['column-crew'])
    """
    zone = _option("--timezone", lambda: read_zone(str(timezone)))
    period, warnings = _period(year, start, end, zone)
    matching = Matching.of(_pairs(columns), _pairs(words))
    given = {id.strip().casefold(): choice for id, choice in _pairs(answers)}
    ids = given.pop("ids", ids)
    if ids not in set(Ids):
        raise InputError(f"{quote(ids)} is unknown. Use shared or per-file.", "--ids")
    link = load(design)
    incentive = Incentive.of(link, rule=read_rule(rule))
    reader = Reader(
        matching.by_id() | given, zone=zone, rating_mw=link.capacity, assets=_texts(assets)
    )
    read = [
        read_with(content, source, reader.afresh())
        for content, source in _contents(logs if isinstance(logs, list | tuple) else [logs])
    ]
    _refuse_unused(matching, read)
    if assets and not any(record.assets for log in read for record in log.records):
        warnings.append(
            "No record names an asset, so --asset left none out. See --column asset=HEADER."
        )
    book = Logbook(
        read,
        link.capacity,
        _link_assets(read, _texts(assets)),
        Ids(ids),
        given,
        flows=() if flows is None else _flows(flows, link.capacity, period, warnings),
        zone=zone,
        link_name=link.name,
    )
    book.selection.refuse_faults()
    marked = _limitations(book.selection.counted, _texts(limitations), warnings)
    found = period_outturn(link, book, period, marked=marked, is_complete=complete)
    achievement = found.achievement
    if given:
        checked = book.decisions(years_of(period), achievement.now)
        ids_asked = {each.id for log in read for each in log.plan.decisions} | {
            d.id for d in checked
        }
        # One answer may settle another's question, so only a wholly unknown set is refused.
        refuse_unasked(given if ids_asked.isdisjoint(given) else (), ids_asked)
        warnings += [
            f"Nothing asks {quote(id)}, so its answer was not used."
            for id in given
            if id not in ids_asked
        ]
    if strict and found.questions:
        raise InputError([Problem(as_warning(each)) for each in found.questions], "--strict")
    warnings = [*found.notes, *warnings, *found.selection.notes(), *found.warnings]
    demands, source = [], ""
    if demand is not None:
        ((content, source),) = _contents([demand], "demand")
        passed = achievement.passed or period
        demands = _demands(content, source, _texts(demand_columns), passed, link.capacity, warnings)
    how = "declare them complete with --complete"
    warnings += achievement.coverage.warnings(period, achievement.now, how)
    try:
        return OutturnResult(link.name, found, incentive, demands, book.flows, warnings)
    except InputError as error:
        raise InputError(error.problems, source) from None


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
    records = [marks.get(id(r), r) for r in selection.counted] if marks else selection.counted
    records.sort(key=lambda record: record.steps[0][0])
    doubts = [
        doubt
        for doubt in selection.doubts
        if doubt.first.meets(period.start, period.end)
        or doubt.second.meets(period.start, period.end)
    ]
    selection = Selection(records, selection.dropped, doubts)
    coverage, now = replace(book.coverage, is_complete=is_complete), int(time.time())
    achievement = Achievement(records, design.capacity, period, coverage, now, exceptional)
    warnings = [
        *rating_warnings(design),
        *achievement.warnings(),
        *doubt_warnings(selection, how_to_overrule),
    ]
    notes = [
        f"{log.source}: {note}"
        for log in book.logs
        for note in (log.notes if log.records else [*log.notes, "It holds no records."])
    ]
    years = years_of(period, first_month)
    questions, guesses, provisional = book.doubts(years, now, is_complete=is_complete)
    corrected = [
        each
        for each in book.corrected
        if any(r.meets(period.start, period.end) or not r.has_times for r in each[1:] if r)
    ]
    answered = book.answered(years, now)
    return PeriodOutturn(
        achievement,
        selection,
        warnings,
        notes + guesses,
        questions,
        answered,
        corrected,
        provisional,
    )


def years_of(period: Period, first_month: int = 0) -> list[Period]:
    """Return the reporting years of a period. A year or less is never split."""
    is_long = period.is_longer_than_a_year
    return period.years(first_month or period.first_day.month) if is_long else [period]


def _refuse_unused(matching: Matching, logs: Sequence[Log]) -> None:
    """A header that no log has is a slip, which would otherwise change nothing in silence."""
    ids = {decision.id for log in logs for decision in log.plan.decisions}
    if unused := [h for h in matching.columns if question_id("column", h) not in ids]:
        seen = {c["header"]: None for log in logs if log.survey for c in log.survey["columns"]}
        headers = ", ".join(map(quote, seen)) or "none"
        message = f"No log has a column headed {quote(unused[0])}. Their headers are {headers}."
        raise InputError(message, "--column")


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
            text = table.to_csv(
                index=has_index, lineterminator="\n", date_format="%Y-%m-%d %H:%M:%S%z"
            )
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


def _flows(
    table: object, rating_mw: float, period: Period, warnings: list[str]
) -> list[PowerSeries]:
    ((content, source),) = _contents([table], "flows")
    file = read_series_file(content, source, period.zone, may_have_flaws=True)
    series, flaws = file.demand((), rating_mw)
    if series.start is None:
        raise InputError("The flows have no dates. Add a column of times.", source)
    warnings += [f"{source}: {note}" for note in file.notes]
    if flaws:
        warnings.append(
            f"{source}: It has no usable value in {len(flaws):,} places, which were not checked."
        )
    if (own := series.during(period.start, period.end)) is None:
        raise InputError(f"The flows have no value in {period}. Check the file.", source)
    return [own]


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
