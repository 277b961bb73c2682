"""Outage logs: an operator's own table, or what Elexon, ENTSO-E, Nord Pool or RTE publishes.

`propose` says how a file would be read, and what is in doubt. `apply` reads it by such a plan.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, tzinfo

from linktarget.engine.errors import InputError, quote
from linktarget.engine.outturn.records import LogKind
from linktarget.engine.questions import Answers, Question, digest, question_id
from linktarget.formats.logs.entsoe import decode_xml, read_entsoe, read_entsoe_zip
from linktarget.formats.logs.finding import layout_of
from linktarget.formats.logs.json_tables import read_json_sheet
from linktarget.formats.logs.log import Log
from linktarget.formats.logs.matching import Matching, UnmatchedError
from linktarget.formats.logs.plan import Plan, Reader, Rival
from linktarget.formats.logs.tabular import read_table_log
from linktarget.formats.tables import TABLE_LIMIT_BYTES, Sheet, read_sheets
from linktarget.formats.tables.archive import is_archive, is_workbook, is_xls, open_zip
from linktarget.formats.text import check_size

__all__ = ["Log", "Matching", "Plan", "Reader", "apply", "propose", "read_log", "read_with"]

# Each other answer means reading the file again. Past these limits, effects are left unknown.
MOST_RIVALS, MOST_RIVAL_ROWS = 60, 60_000
_ENTSOE_PAGE_DOCUMENTS = 200


def propose(
    content: bytes,
    source: str,
    answers: Answers | None = None,
    *,
    zone: tzinfo = UTC,
    rating_mw: float | None = None,
) -> Plan:
    """Return the plan by which a file would be read, with its open questions.

    `answers` are by question id. `zone` is that of times which state none, and the link's
    `rating_mw` settles a figure such as "1,050".

    >>> content = b"Start,End,Type,MW lost,Crew\\n2024-05-01 06:00,2024-05-01 18:00,Trip,700,North"
    >>> [(each.id, each.taken) for each in propose(content, "log.csv").questions]
    [('column-crew', 'ignore')]
    >>> plan = propose(content, "log.csv", {"column-crew": "ignore"})
    >>> plan.questions, len(apply(content, "log.csv", plan).records)
    ([], 1)
    """
    reader = Reader(answers or {}, zone=zone, rating_mw=rating_mw)
    try:
        return _opened(content, source)[0](reader).plan
    except UnmatchedError as error:
        return error.plan


def apply(content: bytes, source: str, plan: Plan, *, rating_mw: float | None = None) -> Log:
    """Return the log that a plan makes of a file. Raises if the plan leaves anything open."""
    log = _opened(content, source)[0](Reader(plan.choices(), rating_mw=rating_mw))
    if log.plan.questions:
        raise InputError(f"The plan does not settle this. {log.plan.questions[0].message}", source)
    return replace(log, plan=plan)


def read_log(content: bytes, source: str, zone: tzinfo = UTC) -> Log:
    """Return a log on its own. An unknown word, or a fault in a record that counts, refuses it."""
    log = _opened(content, source)[0](Reader(zone=zone, may_guess=False)).checked()
    return replace(log, notes=[*log.notes, *(each.message for each in log.plan.questions)])


def read_with(content: bytes, source: str, reader: Reader) -> Log:
    """Return a log as `reader` proposes to read it, with its plan and the plan's rivals.

    Each row's faults are left in its record, since they matter only if it counts.
    """
    read, rows = _opened(content, source)
    log = read(reader)
    budget = min(MOST_RIVALS, MOST_RIVAL_ROWS // max(rows, 1))
    rivals, weighed = [], []
    # A guess that proves harmless need not be asked, so those come first.
    for question in sorted(log.plan.questions, key=lambda each: not each.only_if_it_matters):
        if 0 < len(question.rivals) <= budget:
            budget -= len(question.rivals)
            weighed.append(question.id)
            for choice in question.rivals:
                with suppress(InputError):
                    other = read(reader.afresh(**{question.id: choice}))
                    rivals += _rival(question.id, choice, log, other)
    return replace(log, rivals=rivals, weighed=weighed)


def _rival(id: str, choice: str, log: Log, other: Log) -> list[Rival]:
    """None if the answer gives a sound row a fault, which shows it to be wrong."""
    own, theirs = set(log.records), set(other.records)
    added = [record for record in other.records if record not in own]
    faulty = {record.place for record in log.records if record.faults and not record.withdrawn}
    if any(each.faults and not each.withdrawn and each.place not in faulty for each in added):
        return []
    removed = [at for at, record in enumerate(log.records) if record not in theirs]
    return [Rival(id, choice, removed, added)]


def _opened(content: bytes, source: str) -> tuple[Callable[[Reader], Log], int]:
    """A function that reads the file, whose content decides its kind, and its number of rows."""
    check_size(len(content), TABLE_LIMIT_BYTES, source)
    if is_archive(content):
        if not is_xls(content) and not is_workbook(archive := open_zip(content, source)):
            log = read_entsoe_zip(archive, source)
            count = sum(name.casefold().endswith(".xml") for name in archive.namelist())
            doubt = f"It holds {count} documents, the most that ENTSO-E sends at once."
            doubt *= count == _ENTSOE_PAGE_DOCUMENTS
            return lambda reader: _as_a_page(log, doubt, reader), 0
    elif (text := decode_xml(content, source)).startswith("<"):
        return lambda _: read_entsoe(text, source), 0
    elif text.startswith(("{", "[")) and text[1:].lstrip().startswith(("{", '"', "]", "}")):
        sheet, more = read_json_sheet(text, source)
        held = max(sheet.row_numbers)
        doubt = f"It holds {held:,} of {held + more:,} messages." * bool(more)
        return lambda reader: _as_a_page(_read_json(sheet, reader), doubt, reader), len(sheet.rows)
    sheets = read_sheets(content, source)
    layout = layout_of(sheets)
    return lambda reader: read_table_log(sheets, layout, reader), _rows_in(sheets)


def _rows_in(sheets: Sequence[Sheet]) -> int:
    """Finding and planning a sheet's table takes about as long as reading 300 rows."""
    return sum(len(sheet.rows) + 300 for sheet in sheets)


def _as_a_page(log: Log, doubt: str, reader: Reader) -> Log:
    """A publisher sends a long answer in pages, of which this may be only one."""
    if doubt:
        id = question_id("page", digest(*(record.reference for record in log.records)))
        choices = {"all": "Every page is among the logs"}
        reader.ask(Question(id, f"{doubt} Add the other pages.", choices, "all", doubt))
    return replace(log, plan=reader.plan)


def _read_json(sheet: Sheet, reader: Reader) -> Log:
    if len(sheet.rows) == 1:
        return Log(sheet.source, LogKind.REMIT, [], "UTC")
    layout = layout_of([sheet])
    try:
        return read_table_log([sheet], layout, reader)
    except UnmatchedError:
        if layout.is_published or len(sheet.rows[0]) > 3:
            raise
        keys = ", ".join(map(quote, sheet.rows[0]))
        message = f"No record has 'mrid', but only {keys}. Use Elexon's or Nord Pool's messages."
        raise InputError(message, sheet.source) from None
