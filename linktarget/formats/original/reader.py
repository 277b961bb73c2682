"""Reads every project of an original workbook, and asks about what its figures do not prove.

A workbook shows its own results, so a guess can be tested: a reading that gives those results is
borne out, and one that does not is ruled out. What is left, and moves the target, is a question.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from linktarget.engine.availability import calculate
from linktarget.engine.dataset import Dataset
from linktarget.engine.design import Case, Design
from linktarget.engine.errors import InputError, Problem, quote, suggest
from linktarget.engine.questions import (
    Answers,
    Grounds,
    Inquiry,
    Question,
    as_warning,
    largest_first,
    question_id,
)
from linktarget.formats.bundled import DATASET_KEYS, bundled_dataset
from linktarget.formats.original.book import Book
from linktarget.formats.original.project import FROM_DATA, FROM_ROW, ProjectReader
from linktarget.formats.original.reconciling import Reconciliation, case_in_words, reconcile
from linktarget.formats.original.tables import Grid, Tables, plain
from linktarget.formats.tables.reading import read_excel

MOST_PROJECTS = 30
# Each trial of another answer reads the project again.
_MOST_TRIALS = 100
_NO_PROJECT = (
    "This is not a filing workbook, nor one in the SKM/GHD layout: no sheet has a table of "
    "unplanned outages, with its Equipment and Circuit Length."
)


@dataclass
class _Inquiry(Inquiry):
    """`asked` also has the settled questions, so that the page can offer other answers."""

    asked: dict[str, Question] = field(default_factory=dict)

    def ask(self, question: Question, *, is_known: bool = False) -> str:
        self.asked.setdefault(question.id, question)
        return super().ask(question, is_known=is_known)


@dataclass(frozen=True)
class OriginalProject:
    """One project's design with its `reconciliation`, or else the `error` that stopped it.

    `questions` are open, the largest effect first. `settled` are those that the file or the user
    has answered, each with that answer as `taken`. `answered` has the ids of the user's.
    """

    name: str
    design: Design | None
    reconciliation: Reconciliation | None
    error: InputError | None
    questions: list[Question]
    settled: list[Question]
    notes: list[str]
    answered: frozenset[str]

    @property
    def warnings(self) -> list[str]:
        """The open questions and the notes, for a reader who has no page."""
        return [*map(as_warning, self.questions), *self.notes]

    def checked_design(self) -> Design:
        """Return the design, or raise the error that stopped it, with the questions left open."""
        if self.error:
            asked = (Problem(as_warning(question)) for question in self.questions)
            raise InputError([*self.error.problems, *asked], self.error.source)
        assert self.design is not None
        return self.design


@dataclass(frozen=True)
class Original:
    """A workbook's projects. With none, `questions` asks where their tables are."""

    source: str
    projects: list[OriginalProject]
    questions: list[Question]

    def project(self, name: str) -> OriginalProject:
        """Return the project with this name, in any letter case, or raise an `InputError`."""
        for project in self.projects:
            if plain(project.name) == plain(name):
                return project
        hint = suggest(name, (project.name for project in self.projects))
        raise InputError(f"The workbook has no project {quote(name)}. {hint}", self.source)

    def only(self, *names: str | None) -> "Original":
        """Return these projects alone, or all if none is named. With no project it is an error."""
        if not self.projects:
            problems = [_NO_PROJECT, *map(as_warning, self.questions)]
            raise InputError(map(Problem, problems), self.source)
        chosen = [self.project(name) for name in dict.fromkeys(names) if name is not None]
        return replace(self, projects=chosen or self.projects)

    @property
    def open_questions(self) -> list[Question]:
        """The open questions of all projects, each once, the largest effect first."""
        of_projects = (question for each in self.projects for question in each.questions)
        return largest_first({q.id: q for q in (*self.questions, *of_projects)}.values())

    @property
    def asked(self) -> dict[str, Question]:
        """Every question, open or settled, by id."""
        settled = (question for each in self.projects for question in each.settled)
        return {question.id: question for question in (*settled, *self.open_questions)}


def read_original(
    content: bytes, source: str, answers: Answers | None = None, datasets: Sequence[Dataset] = ()
) -> Original:
    """Read a workbook in the SKM/GHD layout: .xlsx, .xlsm or .xls.

    Each project goes on the one of `datasets` that leaves it the fewest values of its own, the
    earlier one of equals. By default they are the bundled datasets.
    """
    book, answers = Book(content, source, read_excel(content, source)), answers or {}
    datasets = datasets or [bundled_dataset(key) for key in DATASET_KEYS]
    inquiry = _Inquiry(answers)
    names = _names(_project_tables(Tables(book, inquiry)))
    if len(names) > MOST_PROJECTS:
        raise InputError(f"The workbook is past the limit of {MOST_PROJECTS} projects.", source)
    projects = [
        _Trials(book, index, name, answers).settle(datasets) for index, name in enumerate(names)
    ]
    return Original(source, projects, [] if projects else list(inquiry.asked.values()))


def _project_tables(tables: Tables) -> list[Grid]:
    """An empty template is no project, and nor is a table of a converter's components."""
    return list(filter(tables.is_project, tables.of("items", "designs"))) or tables.pointed("items")


def _names(grids: list[Grid]) -> list[str]:
    """Each project has its sheet's name, with a number if it shares the sheet."""
    names: list[str] = []
    for grid in grids:
        name = " ".join(grid.sheet.name.split())
        is_taken = plain(name) in map(plain, names)
        names.append(f"{name} ({len(names) + 1})" if is_taken else name)
    return names


@dataclass(frozen=True)
class _Reading:
    """One project under one set of answers."""

    inquiry: _Inquiry
    design: Design | None = None
    reconciliation: Reconciliation | None = None
    names_not_found: int = 0
    error: InputError | None = None

    @property
    def agrees(self) -> bool:
        return self.reconciliation is not None and self.reconciliation.agrees

    @property
    def differences(self) -> int:
        """The figures that differ and the names that were not found. A failure counts as many."""
        found = self.reconciliation
        return len(found.differences) + self.names_not_found if found else 10**6

    @property
    def own_values(self) -> int:
        if self.design is None:
            return 10**6
        parts = (*self.design.equipment.values(), self.design.maintenance.hours)
        return sum(isinstance(value, float) for part in parts for _, value in part)


class _Trials:
    """Reads one project as often as it takes to test each guess."""

    def __init__(self, book: Book, index: int, name: str, answers: Answers) -> None:
        self.book, self.index, self.name, self.told = book, index, name, answers
        self.trials_left = _MOST_TRIALS

    def settle(self, datasets: Sequence[Dataset]) -> OriginalProject:
        self.dataset = datasets[0]
        proved: dict[str, str] = {}
        reading = self._read(proved)
        while better := self._better(reading, proved):
            proved, reading = better
        readings = {}
        for self.dataset in datasets:
            readings[self.dataset.key] = self._read(proved)
        question = Question(
            question_id("dataset", self.name),
            f"Which dataset is the standard for {quote(self.name)}?",
            {dataset.key: dataset.title for dataset in datasets},
            min(readings, key=lambda key: (readings[key].differences, readings[key].own_values)),
            subject=f"The dataset of {quote(self.name)}",
        )
        key = _Inquiry(self.told).ask(question, is_known=True)
        self.dataset, reading = next(d for d in datasets if d.key == key), readings[key]
        reading.inquiry.ask(question, is_known=True)
        return self._project(reading, proved)

    def _read(self, proved: Answers) -> _Reading:
        inquiry = _Inquiry(self.told, proved)
        try:
            tables = Tables(self.book, inquiry)
            grid = _project_tables(tables)[self.index]
            read = ProjectReader(tables, grid, self.name, self.dataset).read()
            return _Reading(
                inquiry, read.design, reconcile(self.book, read), tables.names_not_found
            )
        except InputError as error:
            if error.source == "--answer":
                raise
            return _Reading(inquiry, error=error)
        except IndexError:  # Under this answer the table lists no equipment.
            return _Reading(inquiry, error=InputError("The table is empty.", self.book.source))

    def _rivals(self, question: Question, proved: Answers) -> Iterator[tuple[str, _Reading]]:
        for rival in question.rivals:
            if self.trials_left:
                self.trials_left -= 1
                yield rival, self._read({**proved, question.id: rival})

    def _better(self, reading: _Reading, proved: Answers) -> tuple[dict[str, str], _Reading] | None:
        """The first other answer to a guess that brings the workbook's own figures nearer."""
        for question in reading.inquiry.questions.values() if reading.differences else ():
            for rival, other in self._rivals(question, proved):
                if other.differences < reading.differences:
                    return {**proved, question.id: rival}, other
        return None

    def _weighed(self, question: Question, reading: _Reading, proved: Answers) -> Question:
        """The question with the most that an answer which is not ruled out moves the target."""
        self.trials_left = _MOST_TRIALS
        found = reading.reconciliation
        if not (question.rivals or question.only_if_it_matters) or not (reading.design and found):
            return question
        if found.agrees and found.case == Case():
            return replace(question, effect_points=0.0)  # The workbook shows this very target.
        base_pct = calculate(reading.design).availability_pct
        effects = [
            abs(calculate(other.design).availability_pct - base_pct)
            for _, other in self._rivals(question, proved)
            if other.design and (other.agrees or not reading.agrees)
        ]
        return replace(question, effect_points=max(effects, default=0.0))

    def _project(self, reading: _Reading, proved: Answers) -> OriginalProject:
        inquiry, notes = reading.inquiry, []
        if found := reading.reconciliation:
            for question in _differences(found, self.name, self.told):
                inquiry.ask(question)
            notes = [
                f"{check.subject}: {check.cause}"
                for check in found.differences
                if not check.matters
            ]
            if found.case != Case():
                saved = f"The workbook was saved with {case_in_words(found.case)}."
                notes.append(f"{saved} The target is the base case.")
        # A choice that only brought the figures nearer is still a guess.
        doubted = [
            replace(inquiry.asked[id], taken=choice, rivals=())
            for id, choice in proved.items()
            if id in inquiry.asked and not reading.agrees
        ]
        weighed = [self._weighed(q, reading, proved) for q in inquiry.questions.values()]
        questions = largest_first(q for q in (*weighed, *doubted) if q.matters)
        open_ids = {question.id for question in questions}
        settled = [
            replace(question, taken=inquiry.decisions[id].choice)
            for id, question in inquiry.asked.items()
            if id not in open_ids
        ]
        notes += [
            f"{question.subject} was taken as '{question.taken_label}'."
            for question in settled
            if question.topic in ("cable", "word", "plan")
            and inquiry.decisions[question.id].grounds is Grounds.GUESSED
        ]
        said = questions, settled, notes, frozenset(self.told)
        return OriginalProject(self.name, reading.design, found, reading.error, *said)


def _differences(found: Reconciliation, name: str, told: Answers) -> Iterator[Question]:
    """A question for each difference that matters, and for a total that is not there to check."""
    ours = {FROM_DATA: "Calculate it from the inputs"}
    for check in found.rows:
        if check.matters or told.get(check.question_id) == FROM_ROW:
            row = {FROM_ROW: "Take the row's own figures"} if check.question_id else {}
            yield Question(
                check.question_id or question_id("figures", name, check.cell),
                f"For {quote(check.subject)} the workbook shows {check.shown_pct or 0:.4f}% "
                f"unavailability, but its inputs give {check.ours_pct:.4f}%. {check.cause}",
                ours | row,
                FROM_DATA,
                subject=f"The figures of {quote(check.subject)}",
                rivals=list(row),
            )
    total = found.overall
    if total.shown_pct is None:
        message = (
            f"No overall availability was found for {quote(name)}, so the workbook cannot bear "
            f"out the {total.ours_pct:.2f}% that its inputs give. Compare the two yourself."
        )
    elif total.matters:
        message = (
            f"The workbook shows {total.shown_pct:.2f}% for {quote(name)} at {total.cell}, but its "
            f"inputs give {total.ours_pct:.2f}%. {total.cause}"
        )
    else:
        return
    subject = f"The overall availability of {quote(name)}"
    yield Question(question_id("total", name), message, ours, FROM_DATA, subject)
