"""Reading an upload's file into records, in a request or in a run."""

from contextlib import suppress

from capfloor.logs.models import OutageLog, Reading, Upload
from capfloor.outturn.ledger import Ledger
from linktarget.engine.errors import InputError
from linktarget.engine.outturn.records import (
    LogKind,
    assets_in,
    covers_several_assets,
)
from linktarget.formats.logs import Log, read_every_row
from linktarget.formats.logs.matching import Matching, UnmatchedError
from linktarget.formats.logs.stored import records_document
from linktarget.formats.tables.dates import read_zone


def finish_reading(upload_pk: int) -> None:
    """The work of a run. The preview shows any faults, and a discarded upload is left alone."""
    if upload := Upload.objects.filter(pk=upload_pk).first():
        with suppress(UnmatchedError, FaultyRowsError):
            read_upload(upload)
        read = (
            "kind",
            "time_zone",
            "columns",
            "notes",
            "records",
            "record_count",
            "survey",
            "problems",
        )
        Upload.objects.filter(pk=upload_pk).update(**{name: getattr(upload, name) for name in read})


class FaultyRowsError(InputError):
    """A log that was read, but has a fault in a record that would count."""


def read_upload(upload: Upload) -> None:
    ledger = Ledger(upload.project)
    matching = Matching.read(ledger.terms.matching) | Matching.read(upload.matching)
    zone, rating_mw = read_zone(upload.given_zone), ledger.basis[0].capacity
    content, upload.problems = bytes(upload.content), []
    try:
        log = read_every_row(content, upload.name, zone, matching=matching, rating_mw=rating_mw)
    except UnmatchedError as error:
        fill_reading(upload, Log(upload.name, LogKind.SPREADSHEET, [], str(zone)))
        upload.survey = error.survey
        upload.problems = [str(each).partition(" Rename one")[0] for each in error.problems]
        raise
    if not log.records:
        why = " ".join(log.notes[-1:]) if log.kind is LogKind.ENTSOE else ""
        raise InputError(
            why or "The log holds no records. Check that it is the right file.", log.source
        )
    fill_reading(upload, log)
    upload.survey = log.survey
    # Which records count is not known until the link's assets are.
    if "faults" in upload.records and not covers_several_assets(log.records):
        try:
            refuse_faults(upload.as_stored(upload.created_by, assets_in(log.records)))
        except InputError as error:
            raise FaultyRowsError(error.problems, error.source) from None


def refuse_faults(pending: OutageLog) -> None:
    ledger = Ledger(pending.project, pending)
    if any("faults" in log.records for log in ledger.logs):
        ledger.selection.refuse_faults()


def fill_reading(reading: Reading, log: Log) -> None:
    reading.kind, reading.time_zone = log.kind, log.time_zone[:200]
    reading.columns, reading.notes = log.columns, log.notes
    reading.records, reading.record_count = records_document(log.records), len(log.records)
    reading.decoded_records = log.records
