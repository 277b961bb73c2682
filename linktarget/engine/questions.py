"""What a reader decides about a file, on what grounds, and what it has to ask.

A reader makes every choice through an `Inquiry`. The choices are its plan, and those that nobody
has confirmed are its questions. To read the file another way, run it again with other answers.
"""

import hashlib
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple, Self

# Before Python 3.12, pydantic takes only this one.
from typing_extensions import TypedDict

from linktarget.engine.errors import InputError, quote, suggest

# A guess that moves an availability by less than this, in percentage points, is only a note.
LEAST_EFFECT_POINTS = 0.005
# The answer "It does not matter".
IGNORED = "ignore"
_LONGEST_SLUG = 40
_MOST_BUTTONS = 5

# The chosen value of each question, by the question's id.
Answers = Mapping[str, str]


class Grounds(StrEnum):
    """Known from the manual or proved by the file, told by the user, or guessed."""

    KNOWN = "known"
    TOLD = "told"
    GUESSED = "guessed"


class Decision(NamedTuple):
    """One choice in a plan. `subject` and `meaning` say it in words, as "Column 'Fra'": "Start".

    `choices` are all that could have been chosen, each with its label.
    """

    id: str
    choice: str
    grounds: Grounds
    subject: str = ""
    meaning: str = ""
    choices: Mapping[str, str] = {}

    @property
    def topic(self) -> str:
        return topic_of(self.id)


class QuestionData(TypedDict):
    """A question as JSON. `cells` are the rows that it is about, under a row of headers."""

    id: str
    message: str
    choices: list[str]
    taken: str
    effect_points: float | None
    subject: str
    labels: list[str]
    cells: list[list[str]]


@dataclass(frozen=True)
class Question:
    """Something that was not understood, and the choice that is `taken` until it is answered.

    `choices` gives each answer its label. `rivals` are the other answers that are likely enough to
    be worked out, and `effect_points` is the most that one of them moves the result, if known.
    A question that is asked `only_if_it_matters` is a note where that effect is too small.
    """

    id: str
    message: str
    choices: Mapping[str, str]
    taken: str
    subject: str = ""
    cells: Sequence[Sequence[str]] = ()
    rivals: Sequence[str] = ()
    only_if_it_matters: bool = False
    effect_points: float | None = None

    @property
    def topic(self) -> str:
        return topic_of(self.id)

    @property
    def matters(self) -> bool:
        is_small = self.effect_points is not None and self.effect_points < LEAST_EFFECT_POINTS
        return not (self.only_if_it_matters and is_small)

    @property
    def taken_label(self) -> str:
        return self.choices[self.taken]

    @property
    def is_passed_over(self) -> bool:
        """Whether it is about a column or a sheet that is not used."""
        return self.topic in ("column", "sheet") and self.taken == IGNORED

    @property
    def likely_choices(self) -> list[tuple[str, str]]:
        """The few choices, with their labels, that a page gives a button each."""
        is_few = len(self.choices) <= _MOST_BUTTONS
        likely = self.choices if is_few else dict.fromkeys([self.taken, *self.rivals])
        return [(choice, self.choices[choice]) for choice in likely][:_MOST_BUTTONS]

    @property
    def other_choices(self) -> list[tuple[str, str]]:
        likely = self.likely_choices
        return [each for each in self.choices.items() if each not in likely]

    def decided(self, choice: str, grounds: Grounds) -> Decision:
        meaning = self.choices.get(choice, choice)
        return Decision(self.id, choice, grounds, self.subject, meaning, self.choices)

    def checked(self, answer: str) -> str:
        """Return the choice that an answer names, in any letter case, or raise an `InputError`."""
        by_lower_case = {choice.casefold(): choice for choice in self.choices}
        if (choice := by_lower_case.get(answer.strip().casefold())) is None:
            hint = suggest(answer, self.choices)
            raise InputError(f"{quote(answer)} is no answer to {self.id}. {hint}", "--answer")
        return choice

    def data(self) -> QuestionData:
        return QuestionData(
            id=self.id,
            message=self.message,
            choices=list(self.choices),
            taken=self.taken,
            effect_points=self.effect_points,
            subject=self.subject,
            labels=list(self.choices.values()),
            cells=list(map(list, self.cells)),
        )

    @classmethod
    def read(cls, data: QuestionData) -> Self:
        choices = dict(zip(data["choices"], data["labels"], strict=True))
        said = data["id"], data["message"], choices, data["taken"], data["subject"], data["cells"]
        return cls(*said, effect_points=data["effect_points"])


@dataclass
class Inquiry:
    """Gathers a reader's `decisions` and its open `questions`, each by id.

    `answers` were given for this reading. `remembered` ones settled an earlier file, and serve
    only where they are still among a question's choices.
    """

    answers: Answers = field(default_factory=dict)
    remembered: Answers = field(default_factory=dict)
    decisions: dict[str, Decision] = field(default_factory=dict)
    questions: dict[str, Question] = field(default_factory=dict)

    def told(self, id: str) -> str | None:
        """Return the answer that was given or remembered for an id, unchecked, or None."""
        return self.answers.get(id, self.remembered.get(id))

    def record(self, decision: Decision) -> str:
        """Add a choice to the plan, and return it."""
        self.decisions[decision.id] = decision
        return decision.choice

    def ask(self, question: Question, *, is_known: bool = False) -> str:
        """Return the question's answer, or else the choice that it takes.

        With no answer the question stays open, unless its choice `is_known`.
        """
        if question.id in self.answers:
            choice = question.checked(self.answers[question.id])
            return self.record(question.decided(choice, Grounds.TOLD))
        if (choice := self.remembered.get(question.id, "")) in question.choices:
            return self.record(question.decided(choice, Grounds.TOLD))
        if not is_known:
            self.questions.setdefault(question.id, question)
        grounds = Grounds.GUESSED if question.id in self.questions else Grounds.KNOWN
        return self.record(question.decided(question.taken, grounds))


def question_id(topic: str, *about: object) -> str:
    """Return an id that is the same on every run and can be typed, such as "column-startdate".

    Letter case, spaces and punctuation make no difference to it.
    """
    return "-".join([topic, *(_slug(str(each)) for each in about)])


def _slug(text: str) -> str:
    plain = unicodedata.normalize("NFKC", text).casefold().strip()
    letters = re.sub(r"[\W_]+", "", plain.replace("%", "pct"))
    if not plain or 0 < len(letters) <= _LONGEST_SLUG:
        return letters or "empty"
    return letters[:20] + digest(letters or plain)


def digest(*about: object) -> str:
    """Return eight characters that stand for these values in an id."""
    return hashlib.sha256(" ".join(map(str, about)).encode(errors="replace")).hexdigest()[:8]


def topic_of(id: str) -> str:
    """Return what kind of thing an id is about, such as "column" or "word"."""
    return id.partition("-")[0]


def largest_first(questions: Iterable[Question]) -> list[Question]:
    """Return the questions by the size of their effects, and then those whose effect is unknown."""
    return sorted(questions, key=lambda q: (q.effect_points is None, -(q.effect_points or 0)))


def answers_from(texts: Iterable[str] | None) -> dict[str, str]:
    """Return the answers in texts of the form ID=CHOICE, as a command and the API take them."""
    answers = {}
    for text in texts or ():
        id, sign, choice = text.partition("=")
        if not sign:
            raise InputError(f"{quote(text)} has no choice. Write it as ID=CHOICE.", "--answer")
        answers[id.strip()] = choice
    return answers


def refuse_unasked(answers: Iterable[str], asked: Iterable[str]) -> None:
    """Raise an `InputError` if an answer's id is not among those `asked`, as it must be a slip."""
    ids = set(asked)
    if unknown := [id for id in answers if id not in ids]:
        hint = suggest(unknown[0], sorted(ids)) if ids else "Nothing is asked."
        raise InputError(f"No question has the id {quote(unknown[0])}. {hint}", "--answer")


def as_warning(question: Question) -> str:
    """Return an open question in words, with its effect and the option that answers it."""
    effect = question.effect_points
    size = f" Another answer moves the result by up to {effect:.2f} points." if effect else ""
    first = list(dict.fromkeys([question.taken, *question.rivals, *question.choices]))[:6]
    more = ", ..." if len(question.choices) > len(first) else ""
    return (
        f"{question.message}{size} Answer with --answer {question.id}=CHOICE, where CHOICE is "
        f"{', '.join(map(repr, first))}{more}. Until then it is {question.taken!r}."
    )
