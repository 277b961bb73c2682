"""Turns designs and statements into what the templates show."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, tzinfo
from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse

from capfloor.outturn.account import AccountForm, filter_facts, hours_of
from capfloor.outturn.statement import Result, Statement
from linktarget.engine.outturn.records import Record, Selection
from linktarget.formats.charts import cumulative_chart, timeline_chart
from linktarget.formats.filenames import safe_file_name
from linktarget.formats.outturn_report import (
    HEADLINES,
    figures_table,
    flows_chart,
    outage_type,
    periods_table,
    questions_tables,
    tally_of,
)
from linktarget.formats.outturn_workbook import RowBasis, Working, write_outturn_workbook
from linktarget.formats.report_sheets import sheet_of
from linktarget.formats.tables.writing import OutputSheet
from web.responses import ROWS_PER_PAGE, download

_MOST_RECORDS_IN_A_QUICK_WORKBOOK = 2000


@dataclass(frozen=True)
class OutageRow:
    record: Record
    zone: tzinfo
    rating_mw: float
    citation: str = ""
    is_claimed: bool = False
    left_out: str = ""
    hours_lost: float | None = None

    @property
    def start(self) -> str:
        return local_time(self.record.start, self.zone)

    @property
    def end(self) -> str:
        return "Not ended" if self.record.end is None else local_time(self.record.end, self.zone)

    @property
    def hours(self) -> float | None:
        return None if self.record.end is None else (self.record.end - self.record.start) / 3600

    @property
    def type(self) -> str:
        return outage_type(self.record)

    @property
    def available_mw(self) -> str:
        levels = [
            self.record.available_mw(amount, self.rating_mw) for *_, amount in self.record.steps
        ]
        return " to ".join(f"{level:,g}" for level in sorted({min(levels), max(levels)}))


def local_time(instant: int, zone: tzinfo) -> str:
    return f"{datetime.fromtimestamp(instant, zone):%Y-%m-%d %H:%M}"


def outage_row(statement: Statement, record: Record) -> OutageRow:
    key = record.key
    citation, is_claimed = statement.citations.get(key, ""), key in statement.claims
    return OutageRow(record, statement.period.zone, statement.rating_mw, citation, is_claimed)


def coverage_warnings(statement: Statement) -> list[str]:
    achievement = statement.achievement
    how = "tick “The logs are complete”, as filing will ask you to"
    return achievement.coverage.warnings(statement.period, achievement.now, how)


def statement_context(
    request: HttpRequest, statement: Statement, results: Sequence[tuple[str, Result]]
) -> dict[str, Any]:
    """`results` are the rows of the table of figures, each with its label."""
    account = AccountForm(request.GET, statement)
    entries = account.entries()
    page = Paginator(entries, ROWS_PER_PAGE).get_page(request.GET.get("page"))
    outturns = [result.outturn for _, result in results if result.outturn]
    achieved = [
        (label, result.outturn.energy_availability_pct, result.simulated_below_pct)
        for label, result in results
        if result.outturn and result.simulated_below_pct is not None
    ]
    thresholds = statement.incentive.target_pct, statement.incentive.minimum_pct
    passed = statement.achievement.passed
    headline = periods_table([(label, result.outturn) for label, result in results], HEADLINES)
    return {
        "statement": statement,
        "results": results,
        "headline_columns": headline.columns[1:],
        "headline_rows": [
            (label, result, list(zip(headline.columns[1:], cells, strict=True)))
            for (_, result), (label, *cells) in zip(results, headline.rows, strict=True)
        ],
        "every_figure": figures_table(results, "Every figure"),
        "questions": statement.questions,
        "has_money": any(r.cap_adjustment is not None for _, r in results),
        "targets_differ": len({each.target_pct for each in outturns}) > 1,
        "demand_gaps": list(dict.fromkeys(r.demand_gap for _, r in results if r.demand_gap)),
        "span": statement.coverage and statement.coverage.span(statement.period),
        "timeline": passed and timeline_chart(statement.timeline, passed),
        "flows": passed and flows_chart(statement.timeline, passed, statement.flows),
        "achieved": achieved,
        "among_simulated": achieved
        and cumulative_chart({"Simulated years": statement.simulated_pct}, *thresholds, achieved),
        "account": account,
        "account_seen": account.is_narrowed and filter_facts([each.record for each in entries]),
        "has_slow_workbook": len(statement.entries) > _MOST_RECORDS_IN_A_QUICK_WORKBOOK,
        "passed": passed,
        "all_hours": hours_of(statement.entries),
        "shown_hours": hours_of(entries),
        "every_record": sum(tally.records for tally in statement.tallies),
        "page": page,
        "outages": [
            replace(outage_row(statement, record), left_out=why, hours_lost=None if why else hours)
            for record, why, hours in page
        ],
    }


def statement_download(
    statement: Statement,
    results: Sequence[tuple[str, Result]],
    verdicts: dict[str, tuple[str, str]],
    more_notes: Collection[str] = (),
    sources: Mapping[str, Statement] | None = None,
    record_hash: str = "",
) -> HttpResponse:
    """`verdicts` holds the state of each claim and the reason for it, by outage.

    `sources` has the statement that each row of figures comes from, by its label.
    """
    headers = [
        "Outage start",
        "End",
        "Type",
        "Claimed as",
        "Grounds",
        "Evidence",
        "Decision",
        "Reason",
    ]
    claims = [
        [
            row.start,
            row.end,
            row.type,
            str(statement.kind_of(key).label),
            claim["grounds"],
            claim["evidence_name"],
            *verdicts.get(key, ()),
        ]
        for key, claim in statement.claims.items()
        for row in [outage_row(statement, statement.by_key[key])]
    ]
    citations = [
        f"The outage of {outage_row(statement, statement.by_key[key]).start} cites {text}."
        for key, text in statement.citations.items()
    ]
    money = [
        f"{label}: the cap adjustment is {result.cap_adjustment:+z,.3f} " + statement.money.currency
        for label, result in results
        if result.cap_adjustment is not None
    ]
    bases = {
        label: RowBasis(
            timeline, own.incentive, None if r.cap_adjustment is None else own.money.cap
        )
        for label, r in results
        if (own := (sources or {}).get(label))
        and (timeline := own.achievement.timeline_of(r.period))
    }
    tallies = statement.tallies or tally_of(Selection(statement.records, {}))
    span = [statement.coverage.span(statement.period)] if statement.coverage else []
    tables = [*questions_tables(statement.questions), *statement.reading]
    span += ["The figures are provisional: see the sheet Open questions."] * bool(
        statement.questions
    )
    content = write_outturn_workbook(
        f"{statement.name}: outturn for {statement.period}",
        {label: result.outturn for label, result in results},
        statement.records,
        rating_mw=statement.rating_mw,
        zone=statement.period.zone,
        notes=[*more_notes, *money, *span, *statement.warnings, *citations, *statement.notes],
        more_sheets=[
            *map(sheet_of, tables),
            *([OutputSheet("Claims", headers, claims)] if claims else []),
        ],
        working=Working(bases, statement.entries, tallies, statement.money.currency),
        footer=record_hash and f"Record {record_hash}",
    )
    return download(content, safe_file_name(f"{statement.name} outturn {statement.period}", "xlsx"))
