"""Finds the tables of a log in a file's sheets. Any other sheet or block is a question."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from linktarget.engine.errors import quote
from linktarget.engine.outturn.parts import numbered_part
from linktarget.engine.questions import IGNORED, Question, question_id
from linktarget.formats.logs.columns import lacking
from linktarget.formats.logs.layouts import OPERATOR, PUBLISHERS, Layout
from linktarget.formats.logs.plan import Reader, cells_of, sentence_start, shown
from linktarget.formats.logs.words import known_type, says_it_did_not_happen
from linktarget.formats.tables import Found, HeaderMatcher, Sheet, Table, TableFinder
from linktarget.formats.tables.dates import month_number
from linktarget.formats.tables.finding import is_date, rows_above
from linktarget.formats.tables.sheet import MOST_ROWS_ABOVE_DATA, Row, cell_text
from linktarget.formats.tables.table import checked_table, nearest_header, table_under

READ = "read"
_CHOICES = {READ: "Read it too", IGNORED: "It does not matter"}
# A sheet's name or a title made of these, numbers and months says nothing against reading it.
_PLAIN_WORDS = {"sheet", "log", "outage", "outages", "data", "events", "q", "h", "week", "to", "s"}
_MARKS = HeaderMatcher(
    [field for each in PUBLISHERS for field in each.matcher.fields if field.key in each.marks]
)


class LogTable(NamedTuple):
    """A table to read. `labels` are its sheet's name and its title."""

    table: Table
    labels: list[str]


def layout_of(sheets: Sequence[Sheet]) -> Layout:
    """Return the first publisher whose marks a row near the top has, or else an operator's own."""
    tops = (row for sheet in sheets for row in sheet.rows[:MOST_ROWS_ABOVE_DATA])
    texts = ([cell.strip() for cell in row if isinstance(cell, str)] for row in tops)
    words = [headers for headers in texts if any(map(_MARKS.fits, headers))]
    for layout in PUBLISHERS:
        for headers in words:
            own = layout.matcher.match(headers)
            # An operator may borrow a publisher's header or two.
            if all(key in own for key in layout.marks) and (
                _is_whole(own) or not _is_whole(OPERATOR.matcher.match(headers))
            ):
                return layout
    return OPERATOR


def _is_whole(keys: dict[str, list[int]]) -> bool:
    return "type" in keys and not lacking(keys)


def find_tables(
    sheets: Sequence[Sheet], layout: Layout, reader: Reader, reads_well: Callable[[Table], bool]
) -> list[LogTable]:
    """Return the tables to read, which may be none. `reads_well` tries one out as a log."""
    if not sheets[0].is_grid:
        return [LogTable(table_under(sheets[0], 0, {}), [])]
    finder = TableFinder({"log": layout.fields(reader)}, by_shape=True)
    on_sheets = [(sheet, list(filter(_holds_rows, finder.tables(sheet)))) for sheet in sheets]
    if not any(found for _, found in on_sheets):
        sheet, position, _ = nearest_header(sheets, layout.matcher.fields)
        table = table_under(sheet, position, {})
        guessed = Found("", table, sheet.row_numbers[position], range(len(table.headers)))
        on_sheets = [(each, [guessed] if each is sheet else []) for each in sheets]
    every = [each for _, found in on_sheets for each in found]
    main = max(every, key=_likeness)
    usual = _words(" ".join(main.title))
    others = {id(each): _likelier(each, main, reads_well) for each in every if each is not main}
    # Beside another table, the main one's name or title may be what tells the two apart.
    is_alone = all(
        _is_plain(each, usual) and _is_plain(main, _words(" ".join(_labels(each) + titles)))
        for each in every
        if others.get(id(each)) == READ
        for titles in [[] if each.table.sheet is main.table.sheet else list(main.title)]
    )

    tables = []
    for sheet, found in on_sheets:
        _ask_about_the_rest(sheet, found, reader)
        for number, each in enumerate(found, start=1):
            taken = others.get(id(each), READ)
            is_known = taken == READ and _is_plain(each, usual) and not _is_beside(each, found)
            if each is main:
                is_known = is_alone and not any(map(says_it_did_not_happen, _labels(each)))
            if not each.table.rows or _ask(each, number, taken, is_known, reader) == READ:
                tables.append(LogTable(_own_cells(each, found), _labels(each)))
    return [each for each in tables if each.table.rows or each.table.sheet is main.table.sheet]


def _holds_rows(found: Found) -> bool:
    """Pairs of labels and values above a table are its title, though they look like a header."""
    is_dated = (sum(map(is_date, row)) and len(shown(row)) > 2 for row in found.table.rows[:50])
    return len(lacking(found.table)) < 2 or any(is_dated) or len(found.table) > 8


def _likeness(found: Found) -> tuple[object, ...]:
    table = found.table
    return len(lacking(table)) < 2, not table.sheet.hidden, bool(table.rows), len(table.fields)


def _likelier(found: Found, main: Found, reads_well: Callable[[Table], bool]) -> str:
    """A table on another sheet that says less than the main one is likelier to be a summary."""
    table, sheet = found.table, found.table.sheet
    if sheet.hidden > main.table.sheet.hidden or any(map(says_it_did_not_happen, _labels(found))):
        return IGNORED
    if list(filter(None, table.headers)) == list(filter(None, main.table.headers)):
        return READ
    is_as_full = len(table.fields) >= len(main.table.fields) or sheet is main.table.sheet
    is_log = "capacity" not in lacking(table) and (is_as_full or lacking(table) or _is_plain(found))
    return READ if is_log and reads_well(_own_cells(found, ())) else IGNORED


def _labels(found: Found) -> list[str]:
    return [label for label in (found.table.sheet.name, *found.title) if label]


def _words(text: str) -> set[str]:
    return set(re.findall(r"[^\W\d_]+", text.casefold()))


def is_plain_label(label: str, usual: set[str] | None = None) -> bool:
    """Return whether a heading only names a time, a pole or a type of outage."""
    rest = _words(label) - _PLAIN_WORDS - (usual or set())
    is_named = len(rest) == 1 and bool(numbered_part(label) or known_type(label))
    return is_named or all(map(month_number, rest))


def _is_plain(found: Found, usual: set[str] | None = None) -> bool:
    return all(is_plain_label(label, usual) for label in _labels(found))


def _is_beside(found: Found, on_its_sheet: Sequence[Found]) -> bool:
    return found.columns != on_its_sheet[0].columns


def _ask(found: Found, number: int, taken: str, is_known: bool, reader: Reader) -> str:
    table, place = found.table, sentence_start(found.place)
    title = f" under {quote(found.title[-1])}" if found.title else ""
    headers = ", ".join(map(quote, shown(table.headers)))
    question = Question(
        question_id("table", table.sheet.name, *found.title[-1:], number),
        f"{place}: the table{title} headed {headers} was {'' if taken == READ else 'not '}read. "
        "Does it hold this link's outages?",
        _CHOICES,
        taken,
        f"{place}: the table{title}",
        () if is_known else cells_of(table, range(len(table))),
        [IGNORED if taken == READ else READ],
        only_if_it_matters=taken == READ,
    )
    return reader.ask(question, is_known=is_known)


def _ask_about_the_rest(sheet: Sheet, found: Sequence[Found], reader: Reader) -> None:
    """What stands above a sheet's tables is a title, unless a row of it may be an outage."""
    rows = rows_above(sheet, found)
    if found:
        rows = [(n, row) for n, row in rows if len(shown(row)) > 2 and any(map(is_date, row))]
    if not rows:
        return
    place = sentence_start(sheet.place(rows[0][0] if found else None)) or "The file"
    lines = [shown(row) for _, row in rows[:5]]
    reader.ask(
        Question(
            question_id("sheet", sheet.name, *(lines[0] if found else ())),
            f"{place} is in no table of outages, and was not read. It begins: "
            f"{' | '.join(lines[0])}. If it holds outages, put a row of headers above them.",
            {IGNORED: _CHOICES[IGNORED]},
            IGNORED,
            place,
            lines,
        )
    )


def _own_cells(found: Found, on_its_sheet: Sequence[Found]) -> Table:
    """The table without the cells of any that stands beside it."""
    table, columns = replace(found.table, notes=[]), found.columns
    if len({each.columns for each in on_its_sheet}) == 1:
        sheet = table.sheet
        # In a text file, a cell past the header's last means that the row has shifted.
        width = len(sheet.rows[sheet.row_numbers.index(found.header_number)])
        checked_table(replace(table, headers=table.headers[:width]))
        return table

    def own(rows: Sequence[Row]) -> Iterator[Row]:
        return (("",) * columns.start + tuple(row[columns.start : columns.stop]) for row in rows)

    return replace(table, rows=list(own(table.rows)))


def title_lines(table: Table) -> list[str]:
    """Return the lines of text above a table's first row, as far up as a title may be."""
    first = table.sheet.row_numbers.index(table.row_numbers[0]) if table.rows else 0
    above = table.sheet.rows[: min(first, MOST_ROWS_ABOVE_DATA)]
    return [" ".join(filter(None, map(cell_text, row))) for row in above]
