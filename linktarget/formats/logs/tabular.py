"""The one reader of logs that are tables, whoever keeps them."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, tzinfo
from itertools import repeat

from linktarget.engine.errors import InputError, Problem, quote
from linktarget.engine.outturn.parts import named_part, numbered_part
from linktarget.engine.outturn.records import (
    CALLED_OFF,
    IN_PERCENT,
    LEFT_OUT,
    NOT_AN_OUTAGE,
    OF_LOSS,
    Basis,
    Record,
    Step,
)
from linktarget.engine.questions import IGNORED, Grounds, Question, question_id
from linktarget.formats.logs import remarks
from linktarget.formats.logs.amounts import Amounts, read_amounts
from linktarget.formats.logs.capacity_series import runs, step_ends
from linktarget.formats.logs.columns import filtered_out, lacking, plan_columns
from linktarget.formats.logs.finding import LogTable, find_tables
from linktarget.formats.logs.layouts import Layout
from linktarget.formats.logs.log import Log, log_of, revisions, short_texts, tidy_text
from linktarget.formats.logs.matching import (
    COLUMNS,
    DIRECTED_COLUMNS,
    Survey,
    SurveyColumn,
    SurveyWord,
    UnmatchedError,
    field_of,
)
from linktarget.formats.logs.plan import COUNT, COUNT_OR_NOT, LEAVE_OUT, ZONE, Reader
from linktarget.formats.logs.poles import with_pole_figures
from linktarget.formats.logs.profiles import read_profiles, with_profile
from linktarget.formats.logs.spans import read_table_spans, with_dittos
from linktarget.formats.logs.words import (
    BOTH_WAYS,
    OUTDATED,
    Meaning,
    known_type,
    read_flag,
    read_words,
    withdrawn_by,
)
from linktarget.formats.tables import Cell, Sheet, Table
from linktarget.formats.tables.columns import Faults
from linktarget.formats.tables.dates import find_zone
from linktarget.formats.tables.headers import squeeze
from linktarget.formats.tables.sheet import Row, cell_text
from linktarget.formats.tables.times import read_times

_NO_ASSET = "NO_ASSET"
_MOST_SURVEYED = 100


def read_table_log(sheets: Sequence[Sheet], layout: Layout, reader: Reader) -> Log:
    """Return the log in a file's tables. A row with a faulty cell gives a record with its fault."""

    def reads_well(table: Table) -> bool:
        try:
            log = _read_table(LogTable(table, []), layout, reader.afresh())
        except InputError:
            return False
        return not any(record.faults for record in log.records)

    logs = [_read_table(t, layout, reader) for t in find_tables(sheets, layout, reader, reads_well)]
    if not logs:
        return Log(sheets[0].source, layout.kind, [], str(reader.zone), plan=reader.plan)
    return replace(
        logs[0],
        records=[record for log in logs for record in log.records],
        time_zone=" and ".join(dict.fromkeys(log.time_zone for log in logs)),
        notes=list(dict.fromkeys([*layout.notes, *(note for log in logs for note in log.notes)])),
        plan=reader.plan,
    )


def _read_table(found: LogTable, layout: Layout, reader: Reader) -> Log:
    columns = plan_columns(found.table, layout, reader)
    table = columns.table
    # An operator's table with no ends may yet be a series.
    wanted = [name for name in lacking(table) if name != "end" or len(table) < 3]
    if wanted and (table.sheet.is_grid or "end" in table or not layout.is_published):
        raise _unmatched(table, lacking(table), reader)
    table, lines = remarks.without_remarks(table, reader) if table.sheet.is_grid else (table, [])
    said = remarks.headings(table, lines, reader)
    zone = layout.zone or remarks.remarked_zone(table, lines) or _zone(reader)
    table = replace(with_dittos(table, reader) if reader.may_guess else table, faults={})
    left_out = filtered_out(columns, table, reader)
    if LEAVE_OUT in said:
        left_out = [
            CALLED_OFF if s == LEAVE_OUT else why for s, why in zip(said, left_out, strict=True)
        ]
    if not layout.is_published:
        table = _with_labels(table, found.labels, said)
    table, left_out = _by_direction(table, left_out)
    records, time_zone = _read_rows(table, layout, zone, left_out, columns.texts, reader)
    records += [
        Record(((0, 0, 0.0),), Basis.AVAILABLE_MW, False, kind=layout.kind, withdrawn=why)._replace(
            description=text, source=table.sheet.source, place=place
        )
        for place, why, text, _ in lines
    ]
    log = log_of(columns.table, layout.kind, records, time_zone)
    return replace(log, survey=_survey(replace(table, fields=columns.table.fields), reader))


def _zone(reader: Reader) -> tzinfo:
    """The zone of times that state none. It is asked if the project's last log had another."""
    given, usual, told = str(reader.zone), reader.usual_zone, reader.answers.get(ZONE, "")
    zones = [name for name in (given, usual, told) if name and find_zone(name)] or [given]
    question = Question(
        ZONE,
        f"Times that state no zone were read in {given}, but the last log's were read in {usual}. "
        "Which is right for this one?",
        {name: name for name in zones},
        given,
        "The time zone",
        rivals=[usual],
    )
    if not told and usual in ("", given):
        reader.record(question.decided(given, Grounds.TOLD))
        return reader.zone
    return find_zone(reader.ask(question)) or reader.zone


def _unmatched(table: Table, names: list[str], reader: Reader) -> UnmatchedError:
    faults = []
    if named := [f"'{name}'" for name in names if name != "capacity"]:
        faults.append(f"No column is headed {', '.join(named)}.")
    if "capacity" in names:
        faults.append(
            "No column says how much capacity was left, as 'available_mw', 'unavailable_mw' or "
            "'available_pct' would."
        )
    faults.append(f"The headers are {', '.join(quote(h) for h in table.headers[:100] if h)}.")
    key = names[0].replace("capacity", "available_mw")
    place = table.sheet.place()
    problems = [Problem(" ".join(faults), place=place)]
    problems.append(Problem(f"Rename one, or match it: --column {key}=HEADER."))
    return UnmatchedError(problems, table.sheet.source, reader.plan, _survey(table, reader))


def _with_labels(table: Table, labels: list[str], said: list[str]) -> Table:
    """A table with no column of types or of poles takes them from its headings, title or sheet."""
    named = next((str(each) for each in map(known_type, labels[::-1]) if each), "")
    types = [named if each in ("", LEAVE_OUT) else each for each in said]
    if "type" not in table and any(types):
        table = _with_columns(table, table.rows, {"type": ("", types)})
    poles = {numbered_part(label) for label in labels if len(label) < 16} - {""}
    if "part" not in table and len(poles) == 1:
        table = _with_columns(table, table.rows, {"part": ("", [*poles] * len(table))})
    return table


def _by_direction(table: Table, left_out: list[str]) -> tuple[Table, list[str]]:
    """A table with a column of capacity for each direction, as one with a row for each."""
    keys = [key for key in DIRECTED_COLUMNS if key in table]
    if not keys:
        return table, left_out
    measure = keys[0].partition("_")[2]
    ways = {key.partition("_")[0]: table[key].cells for key in keys if key.endswith(f"_{measure}")}
    if odd := [key for key in keys if key.partition("_")[0] not in ways]:
        raise table.error(
            f"{quote(table[keys[0]].header)} gives what is left, and {quote(table[odd[0]].header)} "
            "what is lost. Give the same for both directions."
        )
    split = [
        (index, way, amount)
        for index in range(len(table))
        for way, amount in [(w, c[index]) for w, c in ways.items() if cell_text(c[index])]
        or [("", "")]
    ]
    added: dict[str, tuple[str, Sequence[Cell]]] = {
        "direction": ("", [way for _, way, _ in split]),
        measure: (table[keys[0]].header, [amount for _, _, amount in split]),
    }
    table = replace(table, row_numbers=[table.row_numbers[index] for index, _, _ in split])
    table = _with_columns(table, [table.rows[index] for index, _, _ in split], added)
    return table, [left_out[index] for index, _, _ in split]


def _with_columns(
    table: Table, rows: Sequence[Row], added: dict[str, tuple[str, Sequence[Cell]]]
) -> Table:
    """The table with these rows, and with more columns beyond its last, each with its header."""
    width = len(table.headers)
    more = zip(*(cells for _, cells in added.values()), strict=True)
    return replace(
        table,
        headers=[*table.headers, *(header for header, _ in added.values())],
        fields=table.fields | {key: (field_of(key), width + at) for at, key in enumerate(added)},
        rows=[
            (*row[:width], *[""] * (width - len(row)), *own)
            for row, own in zip(rows, more, strict=True)
        ],
    )


def _survey(table: Table, reader: Reader) -> Survey:
    keys = {index: key for key, (_, index) in table.fields.items()}
    columns = [
        SurveyColumn(
            header=header,
            key=keys.get(index)
            or IGNORED * (reader.told(question_id("column", header)) == IGNORED),
            examples=list(dict.fromkeys(filter(None, examples)))[:3],
        )
        for index, header in enumerate(table.headers[:_MOST_SURVEYED])
        for examples in [
            (tidy_text(cell_text(r[index]))[:40] for r in table.rows[:200] if index < len(r))
        ]
        if header and keys.get(index, IGNORED) in COLUMNS
    ]
    settled = reader.plan.choices(Grounds.KNOWN, Grounds.TOLD)
    words = [
        SurveyWord(column=key, text=text, meaning=settled.get(id, ""), rows=rows)
        for key in ("type", "status")
        for text, rows in Counter(table[key].texts()).most_common(_MOST_SURVEYED)
        if (id := question_id(key, text)) in reader.decisions
    ]
    return Survey(columns=columns, words=words)


def _read_rows(
    table: Table,
    layout: Layout,
    zone: tzinfo,
    left_out: list[str],
    texts: list[int],
    reader: Reader,
) -> tuple[list[Record], str]:
    faults: Faults = table.faults if table.faults is not None else {}
    may_guess = reader.may_guess and not layout.is_published
    references, numbers, sent = short_texts(table["id"]), revisions(table["revision"]), _sent(table)
    # A row with no place among its versions can neither be replaced nor cancel them.
    unordered = set(faults)
    withdrawn = _withdrawn(table, layout, left_out, reader)
    for index in unordered:
        references[index] = ""
        withdrawn[index] = (
            withdrawn[index] if withdrawn[index] == NOT_AN_OUTAGE else left_out[index]
        )
    marks = remarks.marked_rows(table, [] if layout.is_published else texts, withdrawn, reader)
    for index, why in list(marks):
        withdrawn[index] = why
    assets, directions = _assets(table, withdrawn), _directions(table)
    parts = table["part"].convert(_read_part, "")
    is_of_part = [
        bool(part or (own and named_part(own[0]))) for part, own in zip(parts, assets, strict=True)
    ]
    amounts = read_amounts(table, is_of_part, layout.kind, reader)
    starts, ends, time_zone = read_table_spans(table, zone, withdrawn, reader)
    counts = [not why for why in withdrawn]
    if is_series := "end" in lacking(table) and not layout.is_published:
        rows = zip(amounts.values, assets, parts, directions, strict=True)
        lines = [None if math.isnan(value) else tuple(line) for value, *line in rows]
        counts = _are_reduced(amounts, reader.rating_mw)
        returns_to_full = may_guess and any(counts) and counts.count(False) * 3 >= len(counts)
        if (found := step_ends(table, starts, lines, returns_to_full, reader)) is None:
            raise _unmatched(table, ["end"], reader)
        ends = found
    meanings = read_words(table, "type", layout.types, counts, reader, may_guess=may_guess)
    if Meaning.CANCELLED in meanings:
        pairs = zip(withdrawn, meanings, strict=True)
        withdrawn = [why or ("cancelled" if m is Meaning.CANCELLED else "") for why, m in pairs]
    if may_guess:
        _ask_about_odd_amounts(table, amounts, withdrawn, reader)
    messages = list(zip(references, numbers, assets, sent, strict=True))
    steps = _steps(table, starts, ends, amounts, withdrawn, messages)
    marked = zip(meanings, table["active"].convert(read_flag, False), strict=True)
    records = list(
        map(
            Record,
            steps,
            amounts.bases,
            [meaning is Meaning.FORCED for meaning in meanings],
            [m is Meaning.ACTIVE or (is_set and m is Meaning.PLANNED) for m, is_set in marked],
            repeat(layout.kind),
            references,
            numbers,
            withdrawn,
            assets,
            short_texts(table["description"]),
            repeat(table.sheet.source),
            table.places(),
            [meaning is Meaning.LIMITATION for meaning in meanings],
            parts,
            directions,
            amounts.normal_mw,
            sent,
            amounts.caveats,
        )
    )
    for index, found_faults in faults.items():
        records[index] = records[index]._replace(faults=tuple(found_faults.items()))
    if is_series:
        kept = [
            i
            for i, value in enumerate(amounts.values)
            if not math.isnan(value) or amounts.column.cells[i] != ""
        ]
        return runs([records[i] for i in kept], [counts[i] or i in faults for i in kept]), time_zone
    return (with_pole_figures(table, records, reader) if may_guess else records), time_zone


def _are_reduced(amounts: Amounts, rating_mw: float | None) -> list[bool]:
    whole_mw = rating_mw or max((v for v in amounts.values if not math.isnan(v)), default=0)
    return [
        value > 0 if basis in OF_LOSS else value < (100 if basis in IN_PERCENT else whole_mw)
        for basis, value in zip(amounts.bases, amounts.values, strict=True)
    ]


def _ask_about_odd_amounts(
    table: Table, amounts: Amounts, withdrawn: list[str], reader: Reader
) -> None:
    """A figure below 1 among larger ones, or far above the rating, is no likely state of a link."""
    most_mw = 1.5 * (reader.rating_mw or math.inf)
    least = 1 if max(amounts.values, default=0) > 20 else 0
    odd = [
        index
        for index, value in enumerate(amounts.values)
        if (0 < value < least or value > (100 if amounts.bases[index] in IN_PERCENT else most_mw))
        and not withdrawn[index]
    ]
    doubt = "its capacity is no likely state of the link"
    message = f"{doubt}. If it is a slip, mend it or correct the row."
    question = Question("amount", message, COUNT_OR_NOT, COUNT, doubt, rivals=[LEAVE_OUT])
    for index, choice in reader.ask_rows(table, odd, question).items():
        withdrawn[index] = LEFT_OUT if choice == LEAVE_OUT else ""


def _sent(table: Table) -> list[int | None]:
    sent: list[int | None] = [None] * len(table)
    for key in ("sent", "published"):
        if key in table and None in sent:
            rows = zip(table[key].cells, sent, strict=True)
            column = replace(table[key], cells=[cell if at is None else "" for cell, at in rows])
            (times,) = read_times([column], UTC, required=False)
            own = zip(sent, times.earlier.tolist(), times.given.tolist(), strict=True)
            sent = [at if given else before for before, at, given in own]
    return sent


def _withdrawn(table: Table, layout: Layout, left_out: list[str], reader: Reader) -> list[str]:
    reasons = list(left_out)
    if "status" in table:
        may_guess, counts = reader.may_guess and not layout.is_published, [not w for w in left_out]
        meanings = read_words(table, "status", layout.statuses, counts, reader, may_guess=may_guess)
        words = table["status"].convert(lambda text: withdrawn_by(text) or "cancelled")
        said = zip(left_out, meanings, words, strict=True)
        reasons = [why or (word if m is Meaning.CANCELLED else "") for why, m, word in said]
    for key, why in (("cancelled", "cancelled"), ("outdated", OUTDATED)):
        if key in table:
            flags = zip(reasons, table[key].convert(read_flag, False), strict=True)
            reasons = [own or (why if is_set else "") for own, is_set in flags]
    if not layout.is_published:
        return reasons
    passed_over = table["message"].convert(lambda text: layout.left_out(squeeze(text)), "")
    rows = zip(passed_over, reasons, table["asset"].texts(), strict=True)
    return [why or own or (NOT_AN_OUTAGE if a.upper() == _NO_ASSET else "") for why, own, a in rows]


def _assets(table: Table, withdrawn: Sequence[str]) -> list[tuple[str, ...]]:
    """An asset's code and name, or else the border. A notice is of no asset."""
    keys = ("asset", "asset_name", "from_area", "to_area")
    if not any(key in table for key in (*keys, "equipment")):
        return [()] * len(table)
    rows = list(
        zip(*(short_texts(table[key]) for key in keys), table["equipment"].texts(), strict=True)
    )

    def named(
        code: str, name: str, from_area: str, to_area: str, equipment: str
    ) -> tuple[str, ...]:
        border = "/".join(sorted((from_area, to_area))) if from_area or to_area else ""
        own = f"{code} ({name})" if code and name else code or name or border
        names = (own, *map(tidy_text, equipment.splitlines()))
        return tuple(each for each in names if each and each.upper() != _NO_ASSET)

    assets = {row: named(*row) for row in set(rows)}
    return [
        () if why == NOT_AN_OUTAGE else assets[row]
        for row, why in zip(rows, withdrawn, strict=True)
    ]


def _directions(table: Table) -> list[tuple[str, ...]]:
    if "from_area" in table and "to_area" in table:
        areas = zip(short_texts(table["from_area"]), short_texts(table["to_area"]), strict=True)
        return [(f"{first} → {second}",) if first and second else () for first, second in areas]
    return table["direction"].convert(
        lambda text: () if squeeze(text) in BOTH_WAYS else (tidy_text(text).upper(),), ()
    )


def _read_part(text: str) -> str:
    """ "Pole 2", "P2" and "2" are one part. "Both" and "Control system" are the whole link."""
    bare = squeeze(text).removeprefix("p")
    is_bare = len(bare) == 1 and bare != "0" and len(text) <= 3
    return f"Pole {bare.upper()}" if is_bare else numbered_part(text) or named_part(tidy_text(text))


def _steps(
    table: Table,
    starts: Sequence[int],
    ends: Sequence[int | None],
    amounts: Amounts,
    withdrawn: Sequence[str],
    messages: Sequence[object],
) -> list[tuple[Step, ...]]:
    steps: list[tuple[Step, ...]] = [
        (step,) for step in zip(starts, ends, amounts.values, strict=True)
    ]
    for index, profile in read_profiles(table, withdrawn, messages).items():
        flat_mw = amounts.values[index] if amounts.bases[index] is Basis.AVAILABLE_MW else math.nan
        steps[index] = with_profile(starts[index], ends[index], flat_mw, profile)
        amounts.bases[index], amounts.values[index] = Basis.AVAILABLE_MW, flat_mw
    empty = [
        index
        for index, value in enumerate(amounts.values)
        if math.isnan(value) and any(math.isnan(amount) for _, _, amount in steps[index])
    ]
    what = "capacity" if table.sheet.is_grid else "available capacity"
    amounts.column.refuse((index, f"The outage has no {what}. Fill it in.") for index in empty)
    for index in empty:
        steps[index] = ((starts[index], ends[index], 0.0),)
    return steps
