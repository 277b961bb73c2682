"""Answering the questions about a project's stored logs, and correcting their rows."""

import re
import time

from accounts.access import require
from accounts.audit import action, record
from accounts.models import Role, User
from capfloor.logs.actions import remember, unchanged_since
from capfloor.logs.lookup import log_facts
from capfloor.logs.models import Answer, OutageLog, RowCorrection
from capfloor.logs.reading import READ_FIELDS, read_again, refuse_faults
from capfloor.outturn.actions import keep_annotations
from capfloor.outturn.ledger import Ledger
from capfloor.outturn.models import Annotation
from linktarget.engine.errors import InputError, Problem, quote
from linktarget.engine.outturn.checks import COVER
from linktarget.engine.outturn.corrections import Correction
from linktarget.engine.outturn.records import Record
from linktarget.engine.questions import Answers
from projects.models import Project
from web.errors import ConflictError
from web.writes import Facts, require_seen


def answer_questions(
    *, actor: User, project: Project, answers: Answers, only_in: OutageLog | None = None
) -> None:
    """Answer open questions, or change what was settled. The logs in question are read again.

    An answer goes to every log in which its question is open, or else to all that have it.
    """
    require(actor, Role.DEVELOPER, project)
    require_seen(lambda: log_facts(project))
    facts, before = log_facts(project), Ledger(project)
    checks = {each.id: each.choices for each in before.logbook.decisions([], int(time.time()))}
    by_log: dict[OutageLog, dict[str, str]] = {}
    of_checks = {}
    for id, choice in answers.items():
        having = [
            log
            for log in before.logs
            if id in log.read_plan.choices() and not log.is_inherited and only_in in (None, log)
        ]
        asking = [log for log in having if any(each.id == id for each in log.read_plan.questions)]
        for log in asking or having:
            by_log.setdefault(log, {})[id] = choice
        if not having:
            of_checks[id] = _checked(id, choice, checks)
    logs = list(OutageLog.objects.filter(pk__in=[log.pk for log in by_log]).defer(None))
    for log in logs:
        read_again(log, by_log[log], before.basis[0].capacity)
        refuse_faults(log)
    _save_answers(actor, project, facts, logs, of_checks, dict(answers))
    if before.annotated:
        after = Ledger(project)
        if after.stranded:
            action(keep_annotations)(after, list(before.annotated.values()))


def _checked(id: str, choice: str, checks: dict[str, Answers]) -> str:
    is_cover = re.fullmatch(rf"{COVER}-[0-9]{{8}}-[0-9]{{8}}", id)
    if id not in checks and not is_cover:
        raise InputError(f"No question has the id {quote(id)}. Look at the open ones again.")
    if choice not in (choices := checks.get(id, ["complete"])):
        raise InputError(f"{quote(choice)} is no answer to {id}. Use one of: {', '.join(choices)}.")
    return choice


@action
def _save_answers(
    actor: User,
    project: Project,
    facts: Facts,
    logs: list[OutageLog],
    of_checks: dict[str, str],
    answers: dict[str, str],
) -> None:
    unchanged_since(project, facts)
    for log in logs:
        log.save(update_fields=READ_FIELDS)
        remember(actor, log)
    for id, choice in of_checks.items():
        own = {"scope": project.scope, "choice": choice}
        Answer.objects.update_or_create(own, project=project, question_id=id)
    record(actor, "log.answered", project, project.scope, after={"answers": answers})


def correctable(ledger: Ledger, key: str) -> tuple[Record, Correction | None] | None:
    """Return the row that a key names, as it was logged, with any correction that it has."""
    book = ledger.logbook
    for correction, original, corrected in book.corrected:
        if key in (correction.key, corrected and corrected.key):
            return original, correction
    if row := next((row for row in book.correctable() if row.key == key), None):
        return row, None
    # An answer may have closed the row, or made it a part, which gives it another key.
    if (shown := ledger.outage(key)) is None:
        return None
    same = (
        row for row in book.correctable() if (row.where, row.start) == (shown.where, shown.start)
    )
    return next(((row, None) for row in same), None)


def correct_row(*, actor: User, project: Project, correction: Correction) -> None:
    """Put a correction in the place of its row, or of the row's earlier correction."""
    require(actor, Role.DEVELOPER, project)
    require_seen(lambda: log_facts(project))
    facts, ledger = log_facts(project), Ledger(project)
    if (found := correctable(ledger, correction.key)) is None:
        raise ConflictError("That row has been revised or removed. Nothing was changed.")
    (original, earlier), rating_mw = found, ledger.basis[0].capacity
    correction = correction._replace(key=original.key)
    corrected = correction.applied_to(original, rating_mw)
    if not correction.reason.strip():
        raise InputError(Problem("Give the reason. The regulator will see it.", ("reason",)))
    if corrected and corrected.end is not None and corrected.end <= corrected.start:
        raise InputError(Problem("The end is not after the start. Mend one of them.", ("end",)))
    if (correction.available_mw or 0) > rating_mw:
        message = f"The link is rated at {rating_mw:,g} MW. Write that or less."
        raise InputError(Problem(message, ("available_mw",)))
    if (
        correction == Correction(original.key, correction.reason)
        and original in ledger.selection.counted
    ):
        raise InputError("That is what the row already says. Change a value, or go back.")
    shown = earlier.applied_to(original, rating_mw) if earlier else original
    _save_correction(actor, project, facts, correction, (shown or original, corrected))


@action
def _save_correction(
    actor: User,
    project: Project,
    facts: Facts,
    correction: Correction,
    move: tuple[Record, Record | None],
) -> None:
    unchanged_since(project, facts)
    changes = correction._asdict()
    own = {"scope": project.scope, "changes": changes}
    RowCorrection.objects.update_or_create(own, project=project, outage_key=correction.key)
    _move_annotation(project, *move)
    record(actor, "row.corrected", project, project.scope, after=changes)


def undo_correction(*, actor: User, project: Project, key: str) -> None:
    require(actor, Role.DEVELOPER, project)
    require_seen(lambda: log_facts(project))
    facts, found = log_facts(project), Ledger(project).logbook.corrected
    moves = [(new, old) for each, old, new in found if each.key == key and new]
    _remove_correction(actor, project, facts, key, moves)


@action
def _remove_correction(
    actor: User, project: Project, facts: Facts, key: str, moves: list[tuple[Record, Record]]
) -> None:
    unchanged_since(project, facts)
    if not RowCorrection.objects.filter(project=project, outage_key=key).delete()[0]:
        raise ConflictError("That row has no correction. Nothing was changed.")
    for move in moves:
        _move_annotation(project, *move)
    record(actor, "correction.undone", project, project.scope, before={"outage": key})


def _move_annotation(project: Project, old: Record, new: Record | None) -> None:
    """An outage keeps its claim and its marks through a correction."""
    annotations = Annotation.objects.filter(project=project)
    if new and not annotations.filter(outage_key=new.key).exists():
        annotations.filter(outage_key=old.key).update(outage_key=new.key, outage_start=new.start)
