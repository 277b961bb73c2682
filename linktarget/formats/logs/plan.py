"""The plan by which a log is read, and the `Reader` that draws it up."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, tzinfo
from typing import NamedTuple, Self, TypedDict

from linktarget.engine.outturn.records import Record
from linktarget.engine.questions import (
    Decision,
    Grounds,
    Inquiry,
    Question,
    QuestionData,
    digest,
    question_id,
)
from linktarget.formats.tables import Table
from linktarget.formats.tables.sheet import Row, cell_text

COUNT, LEAVE_OUT = "count", "leave-out"
COUNT_OR_NOT = {COUNT: "It counts", LEAVE_OUT: "Leave it out"}
# The ids of two choices that every table needs.
ZONE, DATE_ORDER = "timezone", "dates"
# Past this many rows with one doubt, one question is asked about them all.
_MOST_ROWS_ASKED = 10
_MOST_ROWS_SHOWN, _MOST_COLUMNS_SHOWN, _LONGEST_CELL_SHOWN = 5, 14, 80


class PlanData(TypedDict):
    """A plan as JSON. Each open question comes with its rivals, and whether it may be a note."""

    decisions: list[tuple[str, str, str, str, str, dict[str, str]]]
    questions: list[tuple[QuestionData, list[str], bool]]


@dataclass(frozen=True)
class Plan:
    """Every choice by which a file is read. The guesses among them have open `questions`."""

    decisions: Sequence[Decision] = ()
    questions: Sequence[Question] = ()

    def choices(self, *grounds: Grounds) -> dict[str, str]:
        """Return each choice by its id: all of them, or those made on these grounds."""
        return {d.id: d.choice for d in self.decisions if not grounds or d.grounds in grounds}

    def data(self) -> PlanData:
        return PlanData(
            decisions=[(*each[:5], dict(each.choices)) for each in self.decisions],
            questions=[(q.data(), list(q.rivals), q.only_if_it_matters) for q in self.questions],
        )

    @classmethod
    def read(cls, data: PlanData) -> Self:
        return cls(
            [
                Decision(id, choice, Grounds(grounds), subject, meaning, choices)
                for id, choice, grounds, subject, meaning, choices in data["decisions"]
            ],
            [
                replace(Question.read(question), rivals=rivals, only_if_it_matters=may_be_a_note)
                for question, rivals, may_be_a_note in data["questions"]
            ],
        )


class Rival(NamedTuple):
    """What another answer makes of a log: the positions of the records that go, and new ones.

    An answer under which the file cannot be read has no `Rival`.
    """

    id: str
    choice: str
    removed: list[int]
    added: list[Record]

    def applied_to(self, records: Sequence[Record]) -> list[Record]:
        removed = set(self.removed)
        return [record for at, record in enumerate(records) if at not in removed] + self.added


@dataclass
class Reader(Inquiry):
    """An inquiry into one log, with what the user has said of the link.

    `zone` is that of times which state none, and `usual_zone` that of the project's last log.
    `assets` are those that the user has named. A reader that may not guess refuses a word or a
    header that it does not know, for callers who have no way to ask.
    """

    zone: tzinfo = UTC
    usual_zone: str = ""
    rating_mw: float | None = None
    assets: Sequence[str] = field(default_factory=tuple)
    may_guess: bool = True

    @property
    def plan(self) -> Plan:
        return Plan(list(self.decisions.values()), list(self.questions.values()))

    def afresh(self, **answers: str) -> Self:
        """Return a reader that has decided nothing yet, and has these answers too."""
        return replace(self, answers={**self.answers, **answers}, decisions={}, questions={})

    def ask_rows(self, table: Table, indexes: Sequence[int], about: Question) -> dict[int, str]:
        """Ask one thing of each of these rows, and return each one's choice by its index.

        `about` has a topic for its id, and a message that follows the row's place. A row keeps
        its id in a later export, as long as its cells stay the same.
        """
        is_many = len(indexes) > _MOST_ROWS_ASKED
        chosen: dict[int, str] = {}
        for group in [indexes] if is_many else [[index] for index in indexes]:
            rows = [table.rows[index] for index in group]
            more = f" and {len(group) - 1:,} more rows" if is_many else ""
            place = sentence_start(table.place(group[0])) + more
            question = replace(
                about,
                id=question_id(about.id, digest(*map(shown, rows[:100]), len(rows))),
                message=f"{place}: {about.message} It reads: {' | '.join(shown(rows[0]))}.",
                subject=f"{place}: {about.subject}",
                cells=cells_of(table, group),
            )
            chosen |= dict.fromkeys(group, self.ask(question))
        return chosen


def sentence_start(text: str) -> str:
    return text[:1].upper() + text[1:]


def shown(row: Row) -> list[str]:
    """Return the texts of a row's first few filled cells, cut short enough to quote."""
    return [text for cell in row if (text := _short(cell_text(cell)))][:_MOST_COLUMNS_SHOWN]


def cells_of(table: Table, indexes: Sequence[int], column: int | None = None) -> list[list[str]]:
    """Return the first of these rows, under their headers, with `column` sure to be among them."""
    used = [at for at, header in enumerate(table.headers) if header][:_MOST_COLUMNS_SHOWN]
    read = (at for _, at in table.fields.values())
    used = sorted({*used, *read, *(() if column is None else (column,))})
    lines = [["Row", *(_short(table.headers[at]) for at in used)]]
    for index in indexes[:_MOST_ROWS_SHOWN]:
        row = table.rows[index]
        texts = (_short(cell_text(row[at])) if at < len(row) else "" for at in used)
        lines.append([str(table.row_numbers[index]), *texts])
    return lines


def _short(text: str) -> str:
    line = "".join(filter(str.isprintable, " ".join(text[:400].split())))
    return line if len(line) <= _LONGEST_CELL_SHOWN else f"{line[: _LONGEST_CELL_SHOWN - 1]}…"
