"""What a column can be read as, and the answers that are given by a header or a word."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NotRequired, Self, TypedDict

from linktarget.engine.errors import InputError, Problem, quote, suggest
from linktarget.engine.questions import IGNORED, Answers, question_id
from linktarget.formats.logs.plan import Plan
from linktarget.formats.logs.words import STATUSES, Meaning
from linktarget.formats.tables import Field
from linktarget.formats.tables.headers import squeeze

DIRECTED_COLUMNS = {
    "import_available_mw": "Import capacity left (MW)",
    "export_available_mw": "Export capacity left (MW)",
    "import_unavailable_mw": "Import capacity lost (MW)",
    "export_unavailable_mw": "Export capacity lost (MW)",
}
# What a column can be read as, by the key that `--column` takes.
COLUMNS = {
    "start": "Start",
    "start_date": "Start: its date",
    "start_time": "Start: its time of day",
    "start_period": "Start: its half hour, from 1 to 48",
    "end": "End",
    "end_date": "End: its date",
    "end_time": "End: its time of day",
    "end_period": "End: its last half hour, from 1 to 48",
    "actual_start": "Actual start, where it is filled",
    "actual_end": "Actual end, where it is filled",
    "date": "Date of both start and end",
    "period": "Start and end in one cell",
    "duration": "Duration (hours, or as its header says)",
    "duration_minutes": "Duration (minutes)",
    "duration_days": "Duration (days)",
    "time_zone": "Time zone",
    "type": "Type: forced, planned or limitation",
    "available_mw": "Capacity left (MW)",
    "unavailable_mw": "Capacity lost (MW)",
    "available_pct": "Capacity left (%)",
    "unavailable_pct": "Capacity lost (%)",
    "more_capacity": "Another pole's capacity, to add to the capacity column",
    **DIRECTED_COLUMNS,
    "normal_mw": "Normal capacity (MW)",
    "status": "Status",
    "cancelled": "Cancelled: yes or no",
    "outdated": "Outdated: yes or no",
    "id": "Id",
    "revision": "Revision",
    "asset": "Asset",
    "asset_name": "Asset's name",
    "part": "Pole, circuit or cable",
    "direction": "Direction",
    "from_area": "From area",
    "to_area": "To area",
    "active": "Active or passive",
    "description": "Description",
    IGNORED: "It does not matter",
}


def field_of(key: str) -> Field:
    """Return the field of a key, with the unit that the key ends in."""
    return Field(key, unit={"mw": "MW", "pct": "%"}.get(key.rpartition("_")[2], ""))


class MatchingDocument(TypedDict):
    columns: dict[str, str]
    words: dict[str, str]
    answers: NotRequired[dict[str, str]]


@dataclass(frozen=True)
class Matching:
    """What a user has said about logs: `answers` by their ids, or else by a header or a word.

    `columns` gives a header its key in `COLUMNS`. Each applies wherever a log has it.
    """

    columns: Mapping[str, str] = field(default_factory=dict)
    words: Mapping[str, Meaning] = field(default_factory=dict)
    answers: Answers = field(default_factory=dict)

    @classmethod
    def of(cls, columns: Iterable[tuple[str, str]], words: Iterable[tuple[str, str]]) -> Self:
        """From pairs of a key and a header, and of a word and its meaning, as people type them."""
        return cls(
            {header.strip(): _one_of(key, COLUMNS, "--column") for key, header in columns},
            {text.strip(): Meaning(_one_of(meaning, Meaning, "--word")) for text, meaning in words},
        )

    @classmethod
    def read(cls, document: MatchingDocument) -> Self:
        words = {text: Meaning(meaning) for text, meaning in document.get("words", {}).items()}
        return cls(document.get("columns", {}), words, document.get("answers", {}))

    def document(self) -> MatchingDocument:
        words = {text: meaning.value for text, meaning in self.words.items()}
        document = MatchingDocument(columns=dict(self.columns), words=words)
        if self.answers:
            document["answers"] = dict(self.answers)
        return document

    def by_id(self) -> dict[str, str]:
        """Return everything that was said as answers by id, the latest last."""
        said = {question_id("column", header): key for header, key in self.columns.items()}
        for text, meaning in self.words.items():
            said |= dict.fromkeys(_word_ids(text, meaning), meaning.value)
        return {id: choice for id, choice in said.items() if id not in self.answers} | {
            **self.answers
        }

    def __or__(self, newer: "Matching") -> "Matching":
        ids = set(newer.by_id())
        return Matching(
            {h: key for h, key in self.columns.items() if question_id("column", h) not in ids}
            | {**newer.columns},
            {w: means for w, means in self.words.items() if ids.isdisjoint(_word_ids(w, means))}
            | {**newer.words},
            {id: choice for id, choice in self.answers.items() if id not in ids}
            | {**newer.answers},
        )


def _word_ids(text: str, meaning: Meaning) -> list[str]:
    topics = ["status"] * (meaning in STATUSES) + ["type"] * (meaning is not Meaning.LIVE)
    return [question_id(topic, text) for topic in topics]


def _one_of(given: str, valid: Iterable[str], option: str) -> str:
    names = {squeeze(name): str(name) for name in valid}
    if squeeze(given) not in names:
        raise InputError(f"{quote(given)} is unknown. {suggest(given, names.values())}", option)
    return names[squeeze(given)]


class SurveyColumn(TypedDict):
    """`key` is what the column was read as, or "" if it was not."""

    header: str
    key: str
    examples: list[str]


class SurveyWord(TypedDict):
    """`column` is "type" or "status". `meaning` is "" if the word is not known."""

    column: str
    text: str
    meaning: str
    rows: int


class Survey(TypedDict):
    """What a table holds, and what was made of it."""

    columns: list[SurveyColumn]
    words: list[SurveyWord]


class UnmatchedError(InputError):
    """A table that lacks a column that a log needs. Its `plan` asks about the columns it has."""

    def __init__(
        self, problems: Iterable[Problem], source: str, plan: Plan, survey: Survey
    ) -> None:
        super().__init__(problems, source)
        self.plan, self.survey = plan, survey
