"""Reading a log's file into records, in a request or in a run."""

from contextlib import suppress
from uuid import uuid4

from capfloor.logs.lookup import last_choices, remembered
from capfloor.logs.models import OutageLog, Reading, Upload
from capfloor.outturn.ledger import Ledger
from linktarget.engine.errors import InputError
from linktarget.engine.outturn.records import LogKind, assets_in, covers_several_assets
from linktarget.engine.questions import Grounds
from linktarget.formats.logs import Log, Matching, Reader, read_with
from linktarget.formats.logs.columns import CAPACITIES, ENDS, STARTS
from linktarget.formats.logs.matching import UnmatchedError
from linktarget.formats.logs.plan import ZONE
from linktarget.formats.logs.stored import records_document, rivals_document
from linktarget.formats.tables.dates import read_zone

# The fields that reading a file fills.
READ_FIELDS = (
    *("kind", "time_zone", "columns", "notes", "records", "record_count"),
    *("plan", "rivals", "matching", "reading_id"),
)


def finish_reading(upload_pk: int) -> None:
    """The work of a run. The preview shows any faults, and a discarded upload is left alone."""
    if upload := Upload.objects.filter(pk=upload_pk).defer(None).first():
        with suppress(UnmatchedError, FaultyRowsError):
            read_upload(upload)
        save_reading(upload)


def save_reading(upload: Upload) -> bool:
    """Save how an upload was read, and return whether it is still there."""
    fields = {name: getattr(upload, name) for name in (*READ_FIELDS, "survey", "problems")}
    return bool(Upload.objects.filter(pk=upload.pk).update(**fields))


class FaultyRowsError(InputError):
    """A log that was read, but has a fault in a record that would count."""


def read_upload(upload: Upload) -> None:
    """Read it with its own answers, and with what the project's earlier logs have settled."""
    ledger, last = Ledger(upload.project), last_choices(upload.project)
    zone, usual_zone = read_zone(upload.given_zone), last.pop(ZONE, "")
    settled = remembered(ledger.terms).by_id() | last
    reader = Reader(upload.answers, settled, zone=zone, usual_zone=usual_zone)
    reader.rating_mw, upload.problems = ledger.basis[0].capacity, []
    try:
        log = read_with(bytes(upload.content), upload.name, reader)
    except UnmatchedError as error:
        fill_reading(upload, Log(upload.name, LogKind.SPREADSHEET, [], str(zone), plan=error.plan))
        upload.survey, upload.problems = error.survey, [str(error.problems[0])]
        raise
    if not (log.records or log.plan.questions or upload.answers):
        why = " ".join(log.notes[-1:]) if log.kind is LogKind.ENTSOE else ""
        raise InputError(
            why or "The log holds no records. Check that it is the right file.", log.source
        )
    fill_reading(upload, log)
    upload.survey = log.survey
    needed = (*STARTS, *ENDS, *CAPACITIES)
    if any(each.topic == "column" and each.taken in needed for each in log.plan.questions):
        upload.problems.append(
            "Confirm or change the columns that were taken as its times and its capacity."
        )
    if not log.records:
        upload.problems.append("As it is read now, it holds no records.")
    # Which records count is not known until the link's assets are.
    if "faults" in upload.records and not covers_several_assets(log.records):
        try:
            refuse_faults(upload.as_stored(upload.created_by, assets_in(log.records)))
        except InputError as error:
            raise FaultyRowsError(error.problems, error.source) from None


def read_again(log: OutageLog, answers: dict[str, str], rating_mw: float) -> None:
    """Read a stored log's file with these answers too. What was settled for it stays so."""
    plan = log.read_plan
    settled = plan.choices(Grounds.TOLD)
    usual = next((q.rivals[0] for q in plan.questions if q.id == ZONE), "")
    log.matching = (Matching.read(log.matching) | Matching(answers=answers)).document()
    reader = Reader(log.answers, settled, zone=read_zone(log.given_zone), usual_zone=usual)
    reader.rating_mw = rating_mw
    fill_reading(log, read_with(bytes(log.content), log.name, reader))


def refuse_faults(pending: OutageLog) -> None:
    ledger = Ledger(pending.project, pending)
    if any("faults" in log.records for log in ledger.logs):
        ledger.selection.refuse_faults()


def fill_reading(reading: Reading, log: Log) -> None:
    reading.kind, reading.time_zone = log.kind, log.time_zone[:200]
    reading.columns, reading.notes = log.columns, log.notes
    reading.records, reading.record_count = records_document(log.records), len(log.records)
    reading.plan, reading.rivals = log.plan.data(), rivals_document(log.rivals, log.weighed)
    reading.decoded_records, reading.reading_id = log.records, uuid4().hex
    vars(reading).pop("read_plan", None)
