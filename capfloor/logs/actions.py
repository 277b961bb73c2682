"""Storing and removing a project's outage logs."""

import hashlib
from collections.abc import Collection
from contextlib import suppress
from datetime import timedelta
from typing import Any

from django.utils import timezone

from accounts.access import require
from accounts.audit import action, record
from accounts.models import Role, User
from capfloor.logs.jobs import READING
from capfloor.logs.lookup import log_facts, remembered, rule_facts, upload_facts
from capfloor.logs.models import READING_FORMAT, Answer, OutageLog, Upload
from capfloor.logs.reading import (
    FaultyRowsError,
    fill_reading,
    read_upload,
    refuse_faults,
    save_reading,
)
from capfloor.outturn.actions import keep_annotations
from capfloor.outturn.ledger import Ledger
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
from linktarget.engine.questions import Grounds
from linktarget.formats.logs import Log
from linktarget.formats.logs.matching import Matching, UnmatchedError
from linktarget.formats.logs.plan import DATE_ORDER, ZONE
from linktarget.formats.tables.archive import is_archive
from projects.models import Project
from runs.actions import start_run
from web.errors import ConflictError
from web.writes import Facts, require_seen

MOST_RECORDS = 500_000
_SLOW_PACKED_BYTES, _SLOW_TEXT_BYTES = 400_000, 8_000_000
_GONE = "That upload has already been stored or discarded. Nothing was changed."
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

    A fault refuses it, unless we `may_ask` and have a question whose answer may mend it, or the
    user `wants_to_match` its columns. If the caller `may_wait`, a slow file is left to a run.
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
        has_question = isinstance(error, UnmatchedError) or upload.read_plan.questions
        if not (upload.survey and (wants_to_match or (may_ask and has_question))):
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
    if not Upload.objects.filter(pk=upload.pk).update(
        problems=upload.problems, matching=upload.matching
    ):
        raise ConflictError(_GONE)
    upload.run = start_run(
        actor=actor, kind=READING.name, scope=upload.scope, label=label, input=given
    )
    Upload.objects.filter(pk=upload.pk).update(run=upload.run)


def match_upload(*, actor: User, upload: Upload, matching: Matching) -> None:
    """Read the file again with these answers too. Its preview shows any faults that are left."""
    require(actor, Role.DEVELOPER, upload)
    _load_file(upload)
    require_seen(lambda: upload_facts(upload))
    plan, before = upload.read_plan, upload.matching
    for each in plan.decisions:
        if each.id in matching.answers and matching.answers[each.id] not in each.choices:
            choices = ", ".join(list(each.choices)[:12])
            raise InputError(f"That is no answer to {each.id}. Use one of: {choices}.")
    upload.matching = (Matching.read(before) | matching).document()
    if set(matching.by_id()).isdisjoint(plan.choices()) and not (
        matching.columns or matching.words
    ):
        is_there = bool(Upload.objects.filter(pk=upload.pk).update(matching=upload.matching))
    elif upload.run:
        return _start_reading(actor, upload)
    else:
        with suppress(UnmatchedError, FaultyRowsError):
            read_upload(upload)
        is_there = save_reading(upload)
    if not is_there:
        raise ConflictError(_GONE)
    return None


def _load_file(upload: Upload) -> None:
    if (
        content := Upload.objects.filter(pk=upload.pk).values_list("content", flat=True).first()
    ) is None:
        raise ConflictError(_GONE)
    upload.content = content


def discard_upload(*, actor: User, upload: Upload) -> None:
    require(actor, Role.DEVELOPER, upload)
    Upload.objects.filter(pk=upload.pk).delete()


def store_log(*, actor: User, upload: Upload, assets: Collection[str]) -> OutageLog:
    """`assets` may be empty where the log covers only one. Its answers are remembered."""
    require(actor, Role.DEVELOPER, upload)
    _load_file(upload)
    require_seen(lambda: upload_facts(upload))
    if upload.problems:
        raise InputError(" ".join(upload.problems), upload.name)
    records = upload.one_of_each_asset
    if not assets and covers_several_assets(records):
        raise InputError(Problem("The log covers several assets. Tick this link's.", ("assets",)))
    if set(assets) - set(assets_in(records)):
        assets = find_assets(upload.decoded_records, assets)
    stored = upload.as_stored(actor, sorted(assets) or assets_in(records))
    refuse_faults(stored)
    _store(actor, stored, upload)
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
    _store(actor, stored, None)
    return stored


def _store(actor: User, log: OutageLog, upload: Upload | None) -> None:
    """Which records count is settled before the lock is taken, since that may take seconds."""
    before, after, annotated = Ledger(log.project), Ledger(log.project, log), []
    if before.annotations and after.stranded:
        annotated = list(before.annotated.values())
    _save_log(actor, log, upload, after, annotated)


@action
def _save_log(
    actor: User, log: OutageLog, upload: Upload | None, ledger: Ledger, annotated: list[Record]
) -> None:
    if upload and not Upload.objects.filter(pk=upload.pk, reading_id=upload.reading_id).delete()[0]:
        raise ConflictError(
            "That upload has been stored, discarded or read again. Nothing was changed."
        )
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
    log.save()
    if annotated:
        keep_annotations(ledger, annotated)
    after = {"sha256": log.sha256, "records": log.record_count, "assets": log.assets}
    after |= {"answers": log.answers} if log.answers else {}
    record(actor, "log.stored", log, log.scope, after=log.records if log.is_typed else after)
    own = {id: choice for id, choice in log.answers.items() if id not in log.read_plan.choices()}
    Answer.objects.filter(project=log.project, question_id__in=own).delete()
    remember(actor, log)


def remember(actor: User, log: OutageLog) -> None:
    """Inside an action: keep what was told of a log's columns, words and rows for the next one."""
    given, told = Matching.read(log.matching), log.read_plan.choices(Grounds.TOLD)
    by_name = Matching(given.columns, given.words).by_id()
    answers = {
        id: choice
        for id, choice in told.items()
        if id not in (ZONE, DATE_ORDER) and by_name.get(id) != choice
    }
    earlier = remembered(terms_of(log.project))
    answers = {id: choice for id, choice in answers.items() if earlier.by_id().get(id) != choice}
    now = earlier | Matching(given.columns, given.words) | Matching(answers=answers)
    if now != earlier:
        set_terms(actor=actor, project=log.project, matching=now.document())


@action
def set_reading_rules(*, actor: User, project: Project, **changes: Any) -> None:
    """Change how ids are read, or what is remembered for the next log."""
    require(actor, Role.DEVELOPER, project)
    require_seen(lambda: rule_facts(project))
    set_terms(actor=actor, project=project, **changes)


def unchanged_since(project: Project, facts: Facts) -> None:
    """Inside an action: refuse if the logs changed while its work was done, before the lock."""
    if log_facts(project) != facts:
        raise ConflictError("Someone has just changed the logs. Nothing was changed: try again.")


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
    require_seen(lambda: log_facts(log.project))
    if OutageLog.objects.filter(pk=log.pk).delete()[0]:
        record(actor, "log.removed", log, log.scope, before={"sha256": log.sha256})
