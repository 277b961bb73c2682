"""The rows of a table that are no outage, or may not be: totals, lines of text and marked rows."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import tzinfo
from typing import NamedTuple

from linktarget.engine.errors import quote
from linktarget.engine.numbers import read_number
from linktarget.engine.outturn.records import CALLED_OFF, UNREADABLE
from linktarget.engine.questions import IGNORED, Question, digest, question_id
from linktarget.formats.logs.columns import CAPACITIES, DURATIONS, ENDS, STARTS
from linktarget.formats.logs.durations import read_duration
from linktarget.formats.logs.finding import is_plain_label, title_lines
from linktarget.formats.logs.log import tidy_text
from linktarget.formats.logs.plan import (
    COUNT,
    COUNT_OR_NOT,
    LEAVE_OUT,
    Reader,
    cells_of,
    sentence_start,
)
from linktarget.formats.logs.words import TYPES, known_type, says_it_did_not_happen
from linktarget.formats.tables import Table
from linktarget.formats.tables.dates import find_zone, read_day, split_date_and_clock
from linktarget.formats.tables.finding import is_date
from linktarget.formats.tables.headers import header_note, is_total_label
from linktarget.formats.tables.sheet import Cell, Row, cell_text, is_error

TOTAL = "a total, not an outage"
REMARK = "a remark, not an outage"
# The topic of the question about a row that holds an error.
ERROR_CELL = "error"

_NUMBER = re.compile(r"[-0-9.,:' ]+")
_TIMES_ARE_IN = re.compile(
    r"(?i:\btimes?\b(?: ?zone)?(?::| are| is| given| shown| in)*) +"
    r"([A-Z]{3,4}(?:[-+][0-9:]+|/[A-Z]{3,4})?|[A-Z][a-z]+/[A-Z]\w+)(?![\w/])"
)
_MOST_LINES_ASKED = 200


class Remark(NamedTuple):
    """A row that is no outage. `before` is how many outages stand above it."""

    place: str
    why: str
    text: str
    before: int


def without_remarks(table: Table, reader: Reader) -> tuple[Table, list[Remark]]:
    """Return the table without its totals and lines of text, and each of those."""
    key = next((key for key in STARTS if key in table), None)
    if key is None:
        return table, []
    reasons = {
        index: why
        for index, cell in enumerate(table[key].cells)
        if isinstance(cell, str) and not (cell[:1].isdigit() and (":" in cell or is_date(cell)))
        and (why := _why_no_outage(table, index, reader.may_guess))
    }  # fmt: skip
    if not reasons:
        return table, []
    remarks = [
        Remark(table.place(at), why, _line(table.rows[at]), at - count)
        for count, (at, why) in enumerate(reasons.items())
    ]
    kept = table.without(reasons)
    rows = kept.rows
    totals = [
        (at, each.before) for at, each in zip(reasons, remarks, strict=True) if each.why == TOTAL
    ]
    for index, before in totals[:_MOST_LINES_ASKED]:
        firsts = {0, *(each.before for each in remarks if each.before < before)}
        _check_total(table, index, [rows[first:before] for first in firsts] + [rows], reader)
    return kept, remarks


def _why_no_outage(table: Table, index: int, may_guess: bool) -> str:
    row = table.rows[index]

    def under(*keys: str) -> list[str]:
        places = (table.fields[key][1] for key in keys if key in table)
        return [text for at in places if at < len(row) and (text := cell_text(row[at]))]

    times = under(*STARTS, *ENDS, "date", "actual_start", "actual_end")
    if any(is_date(text) or read_day(split_date_and_clock(text)[0]) for text in times):
        return ""
    texts = [text for cell in row if (text := cell_text(cell))]
    # An outage that has lost its start may well be described as "Total loss of a pole".
    is_typed = any(map(known_type, under("type")))
    if any(map(is_total_label, texts[:1] if is_typed else texts)):
        return TOTAL
    if 0 < index == len(table) - 1 and not cell_text(row[0]) and all(map(_NUMBER.fullmatch, texts)):
        return TOTAL
    if len(texts) == 1:
        # A row that has the wrong separator is one cell too, and must not pass for a remark.
        return REMARK if len(re.findall(r"[;\t|]|,\S", texts[0])) < 2 else ""
    is_outage = under("status") or (is_typed and under(*CAPACITIES, "id", "cancelled"))
    return "" if is_outage or not may_guess or (under("type") and under(*CAPACITIES)) else REMARK


def _line(row: Row) -> str:
    return tidy_text(" ".join(map(cell_text, row)))


def _check_total(table: Table, index: int, spans: list[list[Row]], reader: Reader) -> None:
    """Each of a total's figures is the sum, or the count, of the rows in one of the `spans`."""
    for at, cell in enumerate(table.rows[index]):
        if (stated := _amount(cell)) is None:
            continue
        sums = [sum(_amount(row[at]) or 0 for row in rows if at < len(row)) for rows in spans]
        leeway = 0.51 * 10 ** -len(cell_text(cell).replace(",", ".").partition(".")[2])
        if not any(abs(stated - each) <= leeway for each in (*sums, *map(len, spans))):
            message = (
                f"the total of {cell_text(cell)} under {quote(table.headers[at])} is not the "
                f"sum of its rows, which is {sums[0]:,.6g}. If a row has been lost, mend the file."
            )
            choices = {"rows": "The rows are right"}
            reader.ask_rows(table, [index], Question("total", message, choices, "rows", "a total"))
            return


def _amount(cell: Cell) -> float | None:
    if isinstance(cell, float):
        return cell
    text = cell_text(cell)
    with suppress(ValueError):
        if ":" in text:
            return (read_duration(text) or 0) / 3600
        return read_number(re.sub(r"(?<=[0-9]) ?[^\W\d]+$|[, ](?=[0-9]{3}\b)", "", text))
    return None


def headings(table: Table, remarks: Sequence[Remark], reader: Reader) -> list[str]:
    """Return for each row what the line of text above it says: a type, `LEAVE_OUT`, or ""."""
    said = [""] * len(table)
    lines = [each for each in remarks if each.why == REMARK and not _zone_in(each.text)]
    stops = [*(each.before for each in lines[1:]), len(table)]
    for number, (line, stop) in enumerate(zip(lines, stops, strict=False)):
        choices, under = {IGNORED: "It does not matter"}, range(line.before, stop)
        if under:
            choices[LEAVE_OUT] = "Leave out the rows under it"
        if under and "type" not in table:
            choices |= {each.value: f"The rows under it are {each}" for each in TYPES}
        taken = str(known_type(line.text) or "")
        question = Question(
            question_id("line", line.text if number < _MOST_LINES_ASKED else "others"),
            f"{sentence_start(line.place)}: the text {quote(line.text)} stands among the rows. "
            "Does it bear on them?",
            choices,
            taken if taken in choices else IGNORED,
            f"The text {quote(line.text)}",
            cells_of(table, under) if under else [[line.text]],
            [LEAVE_OUT] if under else [],
        )
        choice = reader.ask(question, is_known=is_plain_label(line.text) and bool(under))
        said[line.before : stop] = ["" if choice == IGNORED else choice] * len(under)
    return said


def marked_rows(
    table: Table, texts: Sequence[int], withdrawn: Sequence[str], reader: Reader
) -> Iterator[tuple[int, str]]:
    """Yield the index of each row that a mark on it leaves out, with the reason.

    A row may be struck through or hidden, have a note or an error in a cell, or say in one of its
    `texts` that it did not happen.
    """
    needed = {*STARTS, *ENDS, *DURATIONS, *CAPACITIES, "date", "actual_start", "actual_end"}
    unreadable = _rows_where(
        table, [at for k, (_, at) in table.fields.items() if k in needed], is_error, ("#", "Err")
    )
    if not reader.may_guess:
        for key in needed & set(table.fields):
            cells = enumerate(table[key].cells) if unreadable else ()
            table[key].refuse(
                (i, f"The cell holds the error {c}. Mend it.") for i, c in cells if is_error(c)
            )
        return
    broken = Question(
        ERROR_CELL,
        "a cell holds an error, so the row was left out. Mend the cell, or correct the row.",
        {LEAVE_OUT: COUNT_OR_NOT[LEAVE_OUT]},
        LEAVE_OUT,
        "it holds an error",
    )
    for index in reader.ask_rows(table, [i for i in unreadable if not withdrawn[i]], broken):
        yield index, UNREADABLE
    sheet = table.sheet
    is_marked = sheet.struck_rows or sheet.hidden_rows or sheet.cell_notes
    indexes_of = {n: i for i, n in enumerate(table.row_numbers if is_marked else ())}

    def numbered(numbers: Iterable[int]) -> list[int]:
        return sorted(indexes_of[number] for number in numbers if number in indexes_of)

    noted: dict[str, list[int]] = {}
    for count, (number, text) in enumerate(sheet.cell_notes.items()):
        note = f"the note {quote(tidy_text(text))}" if count < _MOST_LINES_ASKED else "a note"
        noted.setdefault(f"a cell has {note}", []).append(number)
    doubts = {
        ("struck", "it is struck through"): numbered(sheet.struck_rows),
        ("hidden", "it is hidden or filtered out"): numbered(sheet.hidden_rows),
        **{(f"note-{digest(doubt)}", doubt): numbered(rows) for doubt, rows in noted.items()},
        ("remark", "its text says that it may not have happened"): _rows_where(
            table, texts, lambda cell: says_it_did_not_happen(cell_text(cell))
        ),
    }
    for (topic, doubt), indexes in doubts.items():
        question = Question(
            topic, f"{doubt}. Does it count?", COUNT_OR_NOT, COUNT, doubt, (), [LEAVE_OUT], True
        )
        chosen = reader.ask_rows(table, [i for i in indexes if not withdrawn[i]], question)
        yield from ((index, CALLED_OFF) for index, choice in chosen.items() if choice == LEAVE_OUT)


def _rows_where(
    table: Table,
    columns: Sequence[int],
    fits: Callable[[Cell], bool],
    openings: tuple[str, ...] = ("",),
) -> list[int]:
    found: set[int] = set()
    for at in columns:
        cells = table.column(at).cells
        words = {c for c in cells if type(c) is str and c.startswith(openings)}
        if fitting := set(filter(fits, words)):
            found |= {index for index, cell in enumerate(cells) if cell in fitting}
    return sorted(found)


def remarked_zone(table: Table, remarks: list[Remark]) -> tzinfo | None:
    """Return the zone of a title or remark such as "All times are CET", if no column has one."""
    if "time_zone" in table or any(map(find_zone, map(header_note, table.headers))):
        return None
    for line in [*title_lines(table), *(remark.text for remark in remarks)]:
        if zone := _zone_in(line):
            table.notes.append(f"Times were read in {zone}, since the file says {quote(line)}.")
            return zone
    return None


def _zone_in(line: str) -> tzinfo | None:
    return find_zone(found[1]) if (found := _TIMES_ARE_IN.search(line)) else None
