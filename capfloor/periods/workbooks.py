"""The workbook of a filed period."""

from django.http import HttpResponse

from capfloor.outturn.presenting import outage_row
from capfloor.outturn.workbooks import scenarios_download
from capfloor.periods.filed import Filed
from capfloor.periods.models import FiledPeriod


def period_workbook(filed: FiledPeriod) -> HttpResponse:
    frozen = Filed(filed)
    statement = frozen.statement
    verdicts = {
        claim.outage_key: (str(claim.decision), claim.decision.reason)
        for claim in frozen.claims
        if hasattr(claim, "decision")
    }
    closure = getattr(filed, "closure", None)
    is_declared = statement.coverage and statement.coverage.is_complete
    notes = [
        f"Filed on {filed.filed_at:%Y-%m-%d} by {filed.organisation}. Record {filed.record_hash}.",
        f"{closure} on {closure.closed_at:%Y-%m-%d}. {closure.reason}"
        if closure
        else "Not yet confirmed.",
        f"The logs were {'' if is_declared else 'not '}declared complete.",
        *(
            f"The limitation of {outage_row(statement, statement.by_key[key]).start} was refused, "
            f"and counts as forced: {refusal.reason}"
            for key, refusal in frozen.refusals.items()
        ),
    ]
    return scenarios_download(statement, frozen.scenarios(), verdicts, notes, filed.record_hash)
