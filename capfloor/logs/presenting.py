"""What the pages and the API say of how a log was read."""

import time
from dataclasses import replace
from typing import Any

from capfloor.logs.models import OutageLog, Reading
from capfloor.outturn.changes import year_changes
from capfloor.outturn.ledger import OVERRULE_IDS, Ledger
from capfloor.outturn.presenting import OutageRow
from linktarget.engine.errors import InputError
from linktarget.engine.outturn.checks import COVER
from linktarget.engine.outturn.indices import rating_warnings, record_warnings
from linktarget.engine.outturn.parts import part_warnings
from linktarget.engine.questions import Question
from linktarget.formats.outturn_report import doubt_warnings
from linktarget.formats.tables.dates import read_zone

_MOST_RECORDS_SHOWN = 20
MOST_DECISIONS_SHOWN = 60


def preview_context(before: Ledger, pending: OutageLog) -> dict[str, Any]:
    after = Ledger(before.project, pending)
    context = reading_context(after, pending)
    try:
        context["changes"] = year_changes(before, after)
    except InputError as error:
        return context | {"problems": error.lines()}
    still_counted = {record[:3] for record in after.selection.counted} if before.logs else set()
    replaced = [record for record in before.selection.counted if record[:3] not in still_counted]
    return context | {
        "replaced": len(replaced),
        "strands": len(after.stranded) - len(before.stranded),
    }


def _questions(ledger: Ledger, log: Reading) -> tuple[list[Question], list[str]]:
    """The log's own questions, and the checks'. What the logs cover waits for the year's page."""
    years = ledger.years_of(ledger.logged_years())
    questions, notes, _ = ledger.logbook.doubts(years, int(time.time()))
    own = {each.id for each in log.read_plan.questions}
    others = {each.id for other in ledger.logs for each in other.read_plan.questions} - own
    kept = [
        replace(each, message=each.message.removeprefix(f"{log.name}: "))
        for each in questions
        if each.id not in others and each.topic != COVER
    ]
    return kept, [
        note.removeprefix(f"{log.name}: ") for note in notes if note.startswith(f"{log.name}: ")
    ]


def reading_context(ledger: Ledger, log: Reading) -> dict[str, Any]:
    """What becomes of one log's records, among all the project's."""
    own = ledger.selection.among(log.decoded_records) if len(ledger.logs) > 1 else ledger.selection
    zone, design = read_zone(ledger.terms.time_zone), ledger.basis[0]
    rating_mw = design.capacity
    questions, guesses = _questions(ledger, log)
    return {
        "project": ledger.project,
        "log": log,
        "questions": questions,
        "decisions": log.read_plan.decisions[:MOST_DECISIONS_SHOWN],
        "zone": zone,
        "total": log.record_count,
        "counted": len(own.counted),
        "outages": [OutageRow(each, zone, rating_mw) for each in own.counted[:_MOST_RECORDS_SHOWN]],
        "dropped": [
            (why, len(some), some[:_MOST_RECORDS_SHOWN]) for why, some in own.dropped.items()
        ],
        "warnings": [
            *rating_warnings(design),
            *guesses,
            *record_warnings(own.counted, rating_mw),
            *part_warnings(own.counted, rating_mw),
            *doubt_warnings(own, OVERRULE_IDS),
        ],
    }
