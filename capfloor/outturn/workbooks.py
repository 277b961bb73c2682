"""The workbook of a project's outturn as it stands."""

from django.http import HttpResponse

from capfloor.outturn.changes import yearly_scenarios
from capfloor.outturn.ledger import Ledger
from capfloor.outturn.presenting import coverage_warnings, statement_download
from capfloor.outturn.statement import Scenario, Statement


def project_workbook(ledger: Ledger, statement: Statement) -> HttpResponse:
    notes = ["These figures have not been filed.", *coverage_warnings(statement)]
    return scenarios_download(statement, yearly_scenarios(ledger, statement), {}, notes)


def scenarios_download(
    statement: Statement,
    rows: list[Scenario],
    verdicts: dict[str, tuple[str, str]],
    notes: list[str],
    record_hash: str = "",
) -> HttpResponse:
    results = [(row.label, row.result) for row in rows]
    sources = {row.label: row.statement for row in rows}
    return statement_download(statement, results, verdicts, notes, sources, record_hash)
