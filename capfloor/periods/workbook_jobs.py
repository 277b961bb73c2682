"""Making the workbook of a log that is too long for a request."""

from base64 import b64encode
from datetime import date
from typing import NotRequired, TypedDict

from django.urls import reverse

from runs.kinds import JobKind, register


class WorkbookInput(TypedDict):
    """A filed period, or a project's days."""

    period: NotRequired[int]
    project: NotRequired[int]
    first_day: NotRequired[str]
    last_day: NotRequired[str]
    is_complete: NotRequired[bool]


class WorkbookResult(TypedDict):
    content_base64: str


def _make_workbook(given: WorkbookInput, _: None) -> WorkbookResult:
    from capfloor.outturn.ledger import Ledger
    from capfloor.outturn.workbooks import project_workbook
    from capfloor.periods.models import FiledPeriod
    from capfloor.periods.workbooks import period_workbook
    from projects.models import Project

    if "period" in given:
        response = period_workbook(FiledPeriod.objects.get(pk=given["period"]))
    else:
        ledger = Ledger(Project.objects.get(pk=given["project"]))
        period = ledger.days(*map(date.fromisoformat, (given["first_day"], given["last_day"])))
        statement = ledger.statement(period, is_complete=given["is_complete"])
        response = project_workbook(ledger, statement)
    return {"content_base64": b64encode(response.content).decode()}


WORKBOOK = register(
    JobKind(
        name="outturn workbook",
        work=_make_workbook,
        url=lambda run_id: reverse("capfloor:workbook_run", args=[run_id]),
    )
)
