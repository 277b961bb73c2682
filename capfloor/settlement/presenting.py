"""A settlement as a report, a workbook and a check, for the pages and the API alike."""

from collections.abc import Iterable
from math import isclose
from typing import Final

from django.http import HttpResponse

from accounts.verification import Comparison
from capfloor.periods.models import FiledPeriod, Outcome
from capfloor.settlement.books import Books, Worked
from linktarget.engine.errors import InputError
from linktarget.engine.settlement.settling import latest_year, settle_regime
from linktarget.formats.filenames import safe_file_name
from linktarget.formats.report import Report
from linktarget.formats.settlement.report import settlement_report
from linktarget.formats.settlement.workbook import write_settlement_workbook
from linktarget.formats.settlement.working import LINES, values_by_year
from web.responses import download

_SETTLED: Final = ("excess", "shortfall", "adjustment", "gb_amount")


def _report(worked: Worked, warnings: Iterable[str] = (), notes: Iterable[str] = ()) -> Report:
    report = settlement_report(worked.regime, worked.settlement, worked.currency)
    warnings = [*warnings, *report.warnings, *worked.differences()]
    return report.model_copy(update={"warnings": warnings, "notes": [*notes, *report.notes]})


def todays_report(books: Books) -> Report:
    """Describe a link's settlement. A confirmed period's answer is the one that was confirmed."""
    report, year = _report(books.worked, books.warnings()), latest_year(books.worked.settlement)
    for period, filed, _ in books.periods():
        if filed and filed.status == Outcome.CONFIRMED and period["last_year"] == year["number"]:
            conclusion = f"{_report(Worked.of_filed(filed)).conclusion} It is confirmed."
            return report.model_copy(update={"conclusion": conclusion})
    return report


def filed_report(filed: FiledPeriod) -> Report:
    note = f"Filed on {filed.filed_at:%Y-%m-%d}, and {filed.status}. Record {filed.record_hash}."
    return _report(Worked.of_filed(filed), Books(filed.project).changes_since(filed), [note])


def workbook_download(worked: Worked, report: Report) -> HttpResponse:
    notes = [f"As written: {report.conclusion}", *report.warnings, *report.notes]
    notes += [f"Money is in {worked.currency}."] if worked.currency else []
    content = write_settlement_workbook(worked.regime, worked.settlement, notes)
    return download(content, safe_file_name(f"{worked.regime.name} settlement", "xlsx"))


def comparison_of(filed: FiledPeriod) -> Comparison:
    """Run today's engine on the filed regime, and set it beside every figure that was frozen."""
    try:
        worked, version = Worked.of_filed(filed), filed.record["engine_version"]
        then = values_by_year(worked.regime, worked.settlement)
        settlement = settle_regime(worked.regime)
        now = values_by_year(worked.regime, settlement)
    except (InputError, LookupError, ValueError, TypeError):
        return Comparison("", False, "in every figure")
    agrees = all(
        isclose(was, today, abs_tol=1e-9)
        if isinstance(was, float) and isinstance(today, float)
        else was == today
        for filed_year, year in zip(then, now, strict=True)
        for was, today in zip(filed_year.values(), year.values(), strict=True)
    )
    frozen, todays = worked.settlement["periods"][-1], settlement["periods"][-1]
    figures = [(LINES[key].label, frozen[key], todays[key]) for key in _SETTLED]
    return Comparison(version, agrees, "in every figure", figures)
