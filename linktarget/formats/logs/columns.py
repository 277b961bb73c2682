"""Gives each column of a log's table its meaning. One that has none is a question."""

import re
from collections import Counter
from collections.abc import Callable, Container, Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from linktarget.engine.errors import quote
from linktarget.engine.outturn.parts import numbered_part
from linktarget.engine.outturn.records import CALLED_OFF, LEFT_OUT, Basis
from linktarget.engine.questions import IGNORED, Grounds, Question, question_id
from linktarget.formats.logs.layouts import Layout
from linktarget.formats.logs.matching import COLUMNS, DIRECTED_COLUMNS, field_of
from linktarget.formats.logs.plan import COUNT, LEAVE_OUT, Reader, cells_of, shown
from linktarget.formats.logs.words import (
    BOTH_WAYS,
    WITHDRAWN,
    Meaning,
    hints_at_a_type,
    is_status,
    known_type,
    says_it_did_not_happen,
    withdrawn_by,
)
from linktarget.formats.tables import Table
from linktarget.formats.tables.dates import find_zone
from linktarget.formats.tables.finding import is_date
from linktarget.formats.tables.headers import (
    WITH_NOTE,
    header_note,
    is_total_label,
    is_unit,
    squeeze,
)
from linktarget.formats.tables.sheet import Row, cell_text, column_letters

# A log needs one column of each of these groups.
STARTS = ("start", "start_date", "start_time", "period")
ENDS = ("end", "end_date", "end_time", "end_period", "period")
DURATIONS = ("duration", "duration_minutes", "duration_days")
CAPACITIES = (*Basis, *DIRECTED_COLUMNS, "profile_mw")
FILTER, _ONLY, _EXCEPT = "filter", "only:", "except:"

# A column with more different values than this is free text, and no list of choices.
_MOST_CHOICES = 12
_MOST_VALUES = 300
_MOST_VALUES_ASKED = 50
_REVISION = re.compile(r"(?<![a-z])(rev|revision|ver|version|issue|amendment|update)(?![a-z])")
_NUMBERED = re.compile(r"(?<![a-z])(id|ref|reference|no|nr|number|order|case|event|outage)\W*$|#$")
_OUTAGE_ID = re.compile(r"(incident|notice|message|umm|case|workorder|request)(id|no|number|ref)?")
_ACTUAL_START = re.compile(r"actual(start|from|begin)(date)?(time)?")
_ACTUAL_END = re.compile(r"(actual(end|to|finish)|returnedtoservice)(date)?(time)?")
_ZONE = re.compile(r"[A-Z]{3,4}(/[A-Z]{3,4})?|[A-Z][a-z]+/\w+|(UTC|GMT) ?[-+][0-9:]+|[-+]\d\d:\d\d")
_CLOCK = re.compile(r"[0-2]?[0-9][:.h][0-5][0-9](:[0-9.]+)?( ?[ap]m)?", re.IGNORECASE)
_NUMBER = re.compile(r"[-+]?[0-9][0-9., ]*(%|mw)?", re.IGNORECASE)
# These only choose the likelier reading of a header, in the languages of the links' ends.
_LIKE_POWER = re.compile(
    r"[mg]w(?!h)|%|avail|[ck]apa[czb]|disp[oi]n|puiss|leistung|vermogen|effekt"
)
_LIKE_DURATION = re.compile(r"dur[aé]|dauer|duur|varig|kesto")
_LIKE_LEFT = re.compile(r"avail|dispon|verfüg|beschik|tilg|rest|remain")
_LIKE_LOSS = re.compile(r"unavail|indisp|nicht|niet|util|los[st]|redu|ta[bp]|verl[iu]|pert|impact")
# A header's note that is followed: a pattern of dates or times, or that an end is inclusive.
_FOLLOWED_NOTE = re.compile(r"[dmyhs]+([-/.: ]+[dmyhs]+)+|incl\w*\.?|y(es)?/no?|local( time)?")


class _Guess(NamedTuple):
    key: str = IGNORED
    is_known: bool = False


class _Values:
    """What one column holds."""

    def __init__(self, table: Table, index: int) -> None:
        self.table, self.index, self.header = table, index, table.headers[index]
        is_first = self.header and table.headers.index(self.header) == index
        self.id = question_id("column", self.header, *[] if is_first else [column_letters(index)])

    @cached_property
    def counts(self) -> Counter[str]:
        counts: Counter[str] = Counter()
        for cell, count in Counter(self.table.column(self.index).cells).items():
            counts[cell_text(cell)] += count
        return counts

    @cached_property
    def texts(self) -> list[str]:
        """The different texts that are not empty, the commonest first."""
        return [text for text, _ in self.counts.most_common(_MOST_VALUES) if text]

    @cached_property
    def shape(self) -> str:
        tests: dict[str, Callable[[str], object]] = {
            "date": is_date,
            "clock": _CLOCK.fullmatch,
            "number": _NUMBER.fullmatch,
        }
        sample = self.texts[:30]
        fitting = (
            s for s, fits in tests.items() if sum(map(bool, map(fits, sample))) * 2 > len(sample)
        )
        return next(fitting, "words" if sample else "")

    @property
    def numbers(self) -> list[float]:
        """The whole part of each figure, which is enough to guess by."""
        digits = (re.sub(r"[., ](?=[0-9]{3}\b)", "", text) for text in self.texts)
        return [float(found[0]) for text in digits if (found := re.search("[0-9]+", text))]

    @property
    def numbers_the_rows(self) -> bool:
        texts = self.table.column(self.index).texts()
        first = int(texts[0]) if texts[0].isdecimal() and len(texts[0]) < 9 else -1
        is_counter = not self.header or _NUMBERED.search(self.header.casefold())
        return bool(is_counter) and texts == list(map(str, range(first, first + len(texts))))


class Columns(NamedTuple):
    """A table whose `fields` are settled. `filters` are the columns whose values decide which rows
    count, and `texts` those that are used only as text, each by position."""

    table: Table
    filters: dict[int, str]
    texts: list[int]


def lacking(keys: Container[str]) -> list[str]:
    """Return which of a start, an end and a capacity these keys do not give."""
    groups = {"start": STARTS, "end": (*ENDS, *DURATIONS), "capacity": CAPACITIES}
    return [name for name, group in groups.items() if not any(key in keys for key in group)]


def plan_columns(table: Table, layout: Layout, reader: Reader) -> Columns:
    """Return the table with each column's meaning: as told, as headed, or as its values show."""
    width = max(map(len, table.rows), default=0)
    # Lines of text and totals are asked about as rows, and say nothing of their column.
    rows = enumerate(table.rows)
    lines = {at for at, row in rows if (len(row) < width or "" in row) and _is_a_line(row)}
    body = table.without(lines)
    columns = [
        column
        for index, header in enumerate(table.headers)
        for column in [_Values(body, index)]
        if header
        or (index < width and any(row[index : index + 1] not in (("",), ()) for row in body.rows))
    ]
    guesses = _told(columns, reader)
    _by_headers(columns, guesses, layout)
    if not layout.is_published:
        _by_values(columns, guesses, reader)
        if reader.may_guess and not any(map(is_date, table.headers)):
            _by_shapes(columns, guesses, reader.rating_mw)
    keys = {guess.key for guess in guesses.values()}
    filled = {guesses[c.index].key for c in columns if c.index in guesses and _is_actual(c)}
    planned = Columns(replace(table, fields={}), {}, [])
    for column in columns:
        guess = guesses.get(column.index) or _unused(column, layout, filled)
        question = _question(column, guess, layout, keys, reader.told(column.id) or "")
        if (key := reader.ask(question, is_known=guess.is_known)) != guess.key:
            key = guess.key if key in keys and key in COLUMNS and key != "description" else key
            reader.record(question.decided(key, Grounds.TOLD))
        is_only_remembered = column.id in reader.remembered and column.id not in reader.answers
        if key == "description" or (key == IGNORED and is_only_remembered):
            planned.texts.append(column.index)
        if key.startswith((FILTER, _ONLY, _EXCEPT)):
            planned.filters[column.index] = key
        elif key != IGNORED:
            planned.table.fields.setdefault(key, (field_of(key), column.index))
    return planned


def _is_a_line(row: Row) -> bool:
    first = next(cell for cell in (*row, " ") if cell != "")
    is_words = isinstance(first, str) and first[:1].isalpha()
    return len(row) - row.count("") < 2 or (is_words and is_total_label(str(first)))


def _told(columns: list[_Values], reader: Reader) -> dict[int, _Guess]:
    """The meanings that the user gave. Where two columns were given one, the later answer holds."""
    told = {id: key for id, key in reader.remembered.items() if id not in reader.answers}
    told |= reader.answers
    order = {id: at for at, id in enumerate(told)}
    guesses: dict[int, _Guess] = {}
    for column in sorted((c for c in columns if c.id in told), key=lambda c: -order[c.id]):
        key = told[column.id]
        key = key.strip().casefold() if key.strip().casefold() in COLUMNS else key
        is_taken = key in COLUMNS and key != "description" and _Guess(key, True) in guesses.values()
        guesses[column.index] = _Guess(IGNORED if is_taken else key, True)
    return guesses


def _by_headers(columns: list[_Values], guesses: dict[int, _Guess], layout: Layout) -> None:
    taken = {guess.key for guess in guesses.values()}
    free = [column for column in columns if column.index not in guesses]
    found = layout.matcher.match([column.header for column in free])
    if not layout.is_published and any(key in found or key in taken for key in STARTS[:3]):
        found.pop("period", None)  # Beside a start, it is a quarter or the like.
    for key, (at, *_) in found.items():
        if key not in taken:
            header = free[at].header
            (looseness, _), _ = layout.matcher.fits(header)[0]
            is_whole = layout.is_published or looseness < WITH_NOTE or _is_followed(header)
            guesses[free[at].index] = _Guess(key, is_whole or key == "description")


def _is_followed(header: str) -> bool:
    notes = re.findall(r"[(\[]([^()\[\]]*)", header) or [header_note(header)]
    return all(
        is_unit(note) or find_zone(note) or _FOLLOWED_NOTE.fullmatch(note.casefold())
        for note in map(str.strip, notes)
    )


def _by_values(columns: list[_Values], guesses: dict[int, _Guess], reader: Reader) -> None:
    """Read the columns whose values show what they are."""
    by_key = {guesses[c.index].key: c for c in columns if c.index in guesses}
    free = [column for column in columns if column.index not in guesses and column.texts]
    headed = by_key.get("type")
    if not (headed and (reader.told(headed.id) or any(map(known_type, headed.texts)))):
        described = [c for c in [by_key.get("description")] if c and not reader.told(c.id)]
        for column in (*free, *described):
            known, count = sum(bool(known_type(text)) for text in column.texts), len(column.texts)
            is_mostly = not (headed and headed.texts) and count < min(_MOST_CHOICES, 2 * known)
            if known and (known == count or is_mostly):
                guesses.pop(headed.index if headed else -1, None)
                guesses[column.index] = _Guess("type", known == count)
                break
    named = {asset.strip().casefold() for asset in reader.assets}
    for column in (column for column in free if column.index not in guesses):
        if guess := next((g for g in _shown(column, named, by_key) if g.key not in by_key), None):
            guesses[column.index], by_key[guess.key] = guess, column


def _shown(column: _Values, assets: set[str], by_key: dict[str, _Values]) -> Iterator[_Guess]:
    header, texts = column.header.casefold(), column.texts
    plain, words = squeeze(header.partition("(")[0]), set(map(squeeze, texts))
    is_once = column.table.headers.count(column.header) == 1
    if is_once and _ACTUAL_START.fullmatch(plain):
        yield _Guess("actual_start", True)
    if is_once and _ACTUAL_END.fullmatch(plain):
        yield _Guess("actual_end", True)
    if any(text.casefold() in assets for text in texts):
        yield _Guess("asset", True)
    statuses = list(filter(is_status, texts))
    cancels = len(texts) <= _MOST_CHOICES and not words.isdisjoint(WITHDRAWN)
    is_all_statuses = statuses == texts and any(map(withdrawn_by, texts))
    if cancels or is_all_statuses or (statuses and re.search("stat(us|e)", header)):
        yield _Guess("status")
    if all(_ZONE.fullmatch(text) and find_zone(text) for text in texts):
        yield _Guess("time_zone", True)
    parts = [text for text in texts if len(text) <= 30 and numbered_part(text)]
    if parts and len(texts) < 30:
        yield _Guess(
            "part", all(numbered_part(text).casefold() == text.casefold() for text in texts)
        )
    if words & {"import", "export"}:
        yield _Guess("direction", words <= {"import", "export", *BOTH_WAYS})
    has_repeats = "id" in by_key and len(by_key["id"].counts) < len(column.table)
    if (
        has_repeats
        and _REVISION.search(header)
        and all(t.isdecimal() and len(t) < 4 for t in texts)
    ):
        yield _Guess("revision")
    # A bare number is often only the row's, and is an id only if there are revisions.
    if _OUTAGE_ID.fullmatch(plain) or ("revision" in by_key and _NUMBERED.search(header)):
        yield _Guess("id", True)


def _by_shapes(columns: list[_Values], guesses: dict[int, _Guess], rating_mw: float | None) -> None:
    """Guess the columns that a log needs and that no header names, from the left."""

    def keys() -> dict[str, int]:
        return {guess.key: index for index, guess in guesses.items()}

    def free(*shapes: str) -> list[_Values]:
        return [c for c in columns if c.index not in guesses and c.shape in shapes]

    for key in ("start", "end"):
        if key not in lacking(keys()) or not (times := free("date", "clock")):
            continue
        first, *rest = times
        if first.shape == "clock":
            guesses[first.index] = _Guess(key if "date" in keys() else f"{key}_time")
        elif rest and rest[0].shape == "clock" and ":" not in first.texts[0]:
            guesses[first.index] = _Guess(f"{key}_date")
            guesses[rest[0].index] = _Guess(f"{key}_time")
        else:
            is_only = key == "start" and len(columns) == 2
            guesses[first.index] = _Guess("period" if " - " in first.texts[0] else key, is_only)
    lengths = [c for c in free("number", "clock") if _LIKE_DURATION.search(c.header.casefold())]
    if lengths and "end" in lacking(keys()):
        guesses[lengths[0].index] = _Guess("duration")
    if "date" in keys() and "period" in keys():  # The half hours of a day.
        guesses[keys()["period"]] = _Guess("start_period")
    if "date" in keys() and "start" in lacking(keys()):
        guesses[keys()["date"]] = _Guess("start", True)
    if "capacity" in lacking(keys()):
        figures = [column for column in free("number") if not column.numbers_the_rows]
        guesses |= _capacities(figures, rating_mw, is_series="end" in lacking(keys()))
    if "type" not in keys():
        lists = [column for column in free("words") if len(column.texts) <= _MOST_CHOICES]
        if typed := [c for c in lists if sum(map(hints_at_a_type, c.texts)) * 2 >= len(c.texts)]:
            guesses[typed[0].index] = _Guess("type")


def _capacities(
    figures: list[_Values], rating_mw: float | None, *, is_series: bool
) -> dict[int, _Guess]:
    """The likeliest column of capacity, or one for each direction, as what is left or lost."""
    likely = [c for c in figures if _LIKE_POWER.search(f"{c.header} {c.texts[0]}".casefold())]
    if not (likely := likely or figures * (len(figures) == 1)):
        return {}
    column, header = likely[0], likely[0].header.casefold()
    unit = "pct" if "%" in header + column.texts[0] else "mw"
    whole = 100 if unit == "pct" else rating_mw or max(column.numbers)
    is_left = is_series or min(column.numbers) == 0 or max(column.numbers) < whole / 2
    is_left = not _LIKE_LOSS.search(header) and (is_left or bool(_LIKE_LEFT.search(header)))
    key = f"{'' if is_left else 'un'}available_{unit}"
    ways = {way: c for c in likely for way in ("import", "export") if way in c.header.casefold()}
    if len(ways) == 2 and unit == "mw":
        return {each.index: _Guess(f"{way}_{key}") for way, each in ways.items()}
    return {column.index: _Guess(key)}


def _is_actual(column: _Values) -> bool:
    return squeeze(column.header).startswith("actual") and not column.counts[""]


def _unused(column: _Values, layout: Layout, actual: set[str]) -> _Guess:
    """A planned time needs no question if every row has its `actual` one."""
    if layout.is_published:
        is_own = layout.has_field(column.header) or not column.table.sheet.is_grid
        return _Guess(IGNORED, is_own or not column.texts or column.numbers_the_rows)
    if _headed_as(column, layout) == "description":
        return _Guess("description", True)
    is_overtaken = (
        _headed_as(column, layout) in actual and known_type(column.header) is Meaning.PLANNED
    )
    return _Guess(IGNORED, is_overtaken or not column.texts or column.numbers_the_rows)


def _headed_as(column: _Values, layout: Layout) -> str:
    fits = layout.matcher.fits(column.header)
    return layout.matcher.fields[fits[0][1]].key if fits else ""


def _question(
    column: _Values, guess: _Guess, layout: Layout, keys: set[str], told: str
) -> Question:
    name = quote(column.header) if column.header else column_letters(column.index)
    is_list = not guess.is_known and len(column.counts) <= _MOST_CHOICES
    values = [text for text in column.texts if len(text) <= 60] if is_list else []
    filters = [f"{how}{value}" for how in (_EXCEPT, _ONLY) for value in values]
    filters += [told] * told.startswith((_ONLY, _EXCEPT))
    choices = {IGNORED: COLUMNS[IGNORED], FILTER: "Its values say which rows count"}
    for choice in filters:
        how = "Count only" if choice.startswith(_ONLY) else "Leave out"
        choices[choice] = f"{how} the rows with {quote(choice.partition(':')[2])}"
    choices |= COLUMNS | {key: key for key in layout.headers if key not in COLUMNS}
    taken = guess.key if guess.key in choices else IGNORED
    question = Question(column.id, "", choices, taken, f"Column {name}")
    if guess.is_known:
        return question
    cancelling = list(filter(says_it_did_not_happen, column.texts))
    quoted = ", ".join(map(quote, shown(list(dict.fromkeys([*cancelling[:2], *column.texts]))[:6])))
    reading = "is not used" if taken == IGNORED else f"was taken as “{choices[taken]}”"
    cells = column.table.column(column.index).texts()
    rows = sorted(
        cells.index(text) for text in [*cancelling[:1], *column.texts][:4] if text in cells
    )
    return replace(
        question,
        message=f"The column {name} {reading}. It holds {quoted or 'nothing'}. What is it?",
        cells=cells_of(column.table, list(dict.fromkeys(rows)), column.index),
        rivals=[key for key in _rivals(column, taken, layout, keys, values) if key != taken][:3],
    )


def _rivals(
    column: _Values, taken: str, layout: Layout, keys: set[str], values: list[str]
) -> list[str]:
    if taken in set(Basis):
        return [taken.removeprefix("un") if taken.startswith("un") else f"un{taken}"]
    if taken != IGNORED:
        return [] if taken in (*STARTS, *ENDS, *CAPACITIES) else [IGNORED]
    rivals = [_headed_as(column, layout)]
    if column.shape == "date":
        rivals += ["actual_end", "actual_start"]
    elif column.shape == "number" and _LIKE_POWER.search(column.header.casefold()):
        rivals += [*(key for key in Basis if key in keys), "more_capacity"]
    elif column.shape == "words" and len(column.counts) > 1 and values:
        rivals += [f"{_EXCEPT}{value}" for value in values if says_it_did_not_happen(value)]
        is_list = len(values) == 2 or len(values) < column.counts.total() - column.counts[""]
        rivals += [f"{_EXCEPT}{value}" for value in values[::-1] if is_list or len(values) == 1]
    return [str(key) for key in dict.fromkeys(rivals) if key and key != "period"]


def filtered_out(columns: Columns, table: Table, reader: Reader) -> list[str]:
    """Return for each row why the filtering columns leave it out, or "".

    Each value has its own answer, so that a new one in the next log is asked about.
    """
    reasons = [""] * len(table)
    choices = {COUNT: "Its rows count", LEAVE_OUT: "Leave its rows out"}
    for index, how in columns.filters.items():
        column, texts = _Values(table, index), table.column(index).texts()
        named, left_out = how.partition(":")[2].strip().casefold(), {}
        if named and named not in set(map(str.casefold, texts)):
            table.column(index).note(f"no row has {quote(how.partition(':')[2])}.")
        for at, text in enumerate(dict.fromkeys(texts)):
            is_named = text.casefold() == named
            is_out = is_named == how.startswith(_EXCEPT) if named else says_it_did_not_happen(text)
            choice = LEAVE_OUT if is_out else COUNT
            if at < _MOST_VALUES_ASKED:
                what = f"{quote(text) if text else 'An empty cell'} under {quote(column.header)}"
                question = Question(
                    question_id("value", column.header, text),
                    f"{what}: do its rows count?",
                    choices,
                    choice,
                    what,
                    cells_of(table, [texts.index(text)], index),
                    [COUNT if is_out else LEAVE_OUT],
                    only_if_it_matters=True,
                )
                is_told = named and (is_named or column.id in reader.answers)
                if is_told and question.id not in reader.answers:
                    reader.record(question.decided(choice, Grounds.TOLD))
                else:
                    choice = reader.ask(question)
            if choice == LEAVE_OUT:
                # Another link's row replaces nothing, but a cancelled one cancels its versions.
                left_out[text] = CALLED_OFF if says_it_did_not_happen(text) else LEFT_OUT
        reasons = [why or left_out.get(text, "") for text, why in zip(texts, reasons, strict=True)]
    return reasons
