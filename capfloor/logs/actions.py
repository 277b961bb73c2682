"""Storing and removing a project's outage logs."""

import hashlib
from collections.abc import Collection
from contextlib import suppress
from datetime import timedelta

from django.utils import timezone

from accounts.access import require
from accounts.audit import action, record
from accounts.models import Role, User
from capfloor.logs.jobs import READING
from capfloor.logs.models import READING_FORMAT, OutageLog, Upload
from capfloor.logs.reading import FaultyRowsError, fill_reading, read_upload, refuse_faults
from capfloor.outturn.actions import keep_annotations
from capfloor.outturn.ledger import Ledger
from capfloor.outturn.models import Annotation
from capfloor.terms.actions import set_terms
from capfloor.terms.lookup import terms_of
from linktarget.engine.errors import InputError, Problem
from linktarget.engine.outturn.records import (
    LogKind,
    Record,
    assets_in,
    covers_several_assets,
    find_assets,
)
from linktarget.formats.logs import Log
from linktarget.formats.logs.matching import Matching, UnmatchedError, unknown_words
from linktarget.formats.tables.archive import is_archive
from projects.models import Project
from runs.actions import start_run
from web.errors import ConflictError

MOST_RECORDS = 500_000
_SLOW_PACKED_BYTES, _SLOW_TEXT_BYTES = 400_000, 8_000_000
_UPLOAD_LIFETIME = timedelta(days=1)


def receive_log(
    *,
    actor: User,
    project: Project,
    name: str,
    content: bytes,
    time_zone: str,
    matching: Matching | None = None,
    may_ask: bool = False,
    wants_to_match: bool = False,
    may_wait: bool = False,
) -> Upload:
    """Holds what a file says until its owner has checked how it was read.

    A fault refuses it, unless we `may_ask` about its headers and words, or the user
    `wants_to_match` them. If the caller `may_wait`, a slow file is left to a run.
    """
    require(actor, Role.DEVELOPER, project)
    sha256 = hashlib.sha256(content).hexdigest()
    _refuse_stored(project, sha256)
    upload = Upload(
        scope=project.scope,
        project=project,
        name=name[:200],
        sha256=sha256,
        created_by=actor,
        content=content,
        given_zone=time_zone,
        matching=(matching or Matching()).document(),
    )
    is_for_a_run = may_wait and _is_slow(content)
    try:
        if is_for_a_run:
            fill_reading(upload, Log(upload.name, LogKind.SPREADSHEET, [], time_zone))
        else:
            read_upload(upload)
    except InputError as error:
        survey = upload.survey
        has_question = isinstance(error, UnmatchedError) or (survey and unknown_words(survey))
        if not (survey and (wants_to_match or (may_ask and has_question))):
            raise
    Upload.objects.filter(created_at__lt=timezone.now() - _UPLOAD_LIFETIME).delete()
    Upload.objects.filter(project=project, created_by=actor).delete()
    upload.save()
    if is_for_a_run:
        _start_reading(actor, upload)
    return upload


def _is_slow(content: bytes) -> bool:
    """Past these sizes, reading takes over a second or two. A workbook or zip is packed."""
    return len(content) > (_SLOW_PACKED_BYTES if is_archive(content) else _SLOW_TEXT_BYTES)


def _start_reading(actor: User, upload: Upload) -> None:
    label, given = f"Reading {upload.name}", {"upload": upload.pk}
    upload.problems = ["It has not been read yet."]
    upload.save()
    upload.run = start_run(
        actor=actor, kind=READING.name, scope=upload.scope, label=label, input=given
    )
    Upload.objects.filter(pk=upload.pk).update(run=upload.run)


def match_upload(*, actor: User, upload: Upload, matching: Matching) -> None:
    """Reads the file again. If it still has faults, its preview shows them."""
    require(actor, Role.DEVELOPER, upload)
    upload.matching = (Matching.read(upload.matching) | matching).document()
    if upload.run:
        _start_reading(actor, upload)
        return
    with suppress(UnmatchedError, FaultyRowsError):
        read_upload(upload)
    upload.save()


def discard_upload(*, actor: User, upload: Upload) -> None:
    require(actor, Role.DEVELOPER, upload)
    upload.delete()


def store_log(*, actor: User, upload: Upload, assets: Collection[str]) -> OutageLog:
    """`assets` may be empty where the log covers only one. Its matching is remembered."""
    require(actor, Role.DEVELOPER, upload)
    if upload.problems:
        raise InputError(" ".join(upload.problems), upload.name)
    records = upload.one_of_each_asset
    if not assets and covers_several_assets(records):
        raise InputError(Problem("The log covers several assets. Tick this link's.", ("assets",)))
    if set(assets) - set(assets_in(records)):
        assets = find_assets(upload.decoded_records, assets)
    stored = upload.as_stored(actor, sorted(assets) or assets_in(records))
    refuse_faults(stored)
    _save_log(actor, stored, Matching.read(upload.matching))
    upload.delete()
    return stored


def add_outage(*, actor: User, project: Project, outage: Record) -> OutageLog:
    require(actor, Role.DEVELOPER, project)
    if outage.end is not None and outage.end <= outage.start:
        raise InputError(Problem("The end is not after the start. Mend one of them.", ("end",)))
    typed = outage._replace(source=f"Typed by {actor.name}")
    log = Log("Typed outage", LogKind.SPREADSHEET, [typed], terms_of(project).time_zone)
    stored = OutageLog(
        scope=project.scope,
        project=project,
        name=log.source,
        sha256=outage.key,
        created_by=actor,
        is_typed=True,
    )
    fill_reading(stored, log)
    _save_log(actor, stored, Matching())
    return stored


@action
def _save_log(actor: User, log: OutageLog, matching: Matching) -> None:
    _refuse_stored(log.project, log.sha256)
    stored = OutageLog.objects.filter(project=log.project)
    counts = stored.exclude(sha256=log.sha256).values_list("record_count", flat=True)
    if sum(counts) + log.record_count > MOST_RECORDS:
        raise ConflictError(
            f"The project's logs would be past the limit of {MOST_RECORDS:,} records. "
            "Remove a log that this one replaces."
        )
    # A file of format 1 that is read again keeps its place among the logs.
    log.pk = stored.filter(sha256=log.sha256).values_list("pk", flat=True).first()
    has_annotations = Annotation.objects.filter(project=log.project).exists()
    counted_before = Ledger(log.project).selection.counted if has_annotations else []
    log.save()
    if has_annotations:
        keep_annotations(Ledger(log.project), counted_before)
    after = {"sha256": log.sha256, "records": log.record_count, "assets": log.assets}
    record(actor, "log.stored", log, log.scope, after=log.records if log.is_typed else after)
    # An empty type is asked about each time, since the next log's type may have a new header.
    matching = Matching(matching.columns, {w: means for w, means in matching.words.items() if w})
    if matching != Matching():
        remembered = Matching.read(terms_of(log.project).matching) | matching
        set_terms(actor=actor, project=log.project, matching=remembered.document())


def _refuse_stored(project: Project, sha256: str) -> None:
    stored = OutageLog.objects.filter(project=project, sha256=sha256).defer("records").first()
    if stored and stored.is_typed:
        raise ConflictError("This outage is already typed in. Nothing was changed.")
    if stored and stored.format == READING_FORMAT:
        raise ConflictError(f"This file is already stored, as {stored}. Nothing was changed.")


@action
def remove_log(*, actor: User, log: OutageLog) -> None:
    """Periods that were filed keep their own copy of its records."""
    require(actor, Role.DEVELOPER, log)
    if OutageLog.objects.filter(pk=log.pk).delete()[0]:
        record(actor, "log.removed", log, log.scope, before={"sha256": log.sha256})
