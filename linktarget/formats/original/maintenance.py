"""A project's three cases of scheduled maintenance, each with a frequency and a time (B.5)."""

from collections.abc import Iterator
from typing import NamedTuple

from linktarget.engine.errors import quote
from linktarget.engine.questions import Question, question_id
from linktarget.engine.units import HOURS_PER_DAY
from linktarget.engine.vocabulary import MaintenanceCase
from linktarget.formats.original.book import Spot
from linktarget.formats.original.layout import KINDS, MAINTENANCE_CASES, choice_in
from linktarget.formats.original.tables import Grid, Line, Tables, plain


class Visit(NamedTuple):
    """One case's outages a year and hours each, and the cells that give them."""

    per_year: float
    hours: float
    cells: tuple[Spot, Spot]

    @classmethod
    def read(cls, line: Line, frequency: Spot, time: Spot) -> "Visit":
        hours = float(f"{line.days(time, 'time', 'hours') * HOURS_PER_DAY:.13g}")
        return cls(line.per_year(frequency, "frequency"), hours, (frequency, time))


Plan = dict[MaintenanceCase, Visit]


def plan_of(tables: Tables, project: str) -> Plan:
    """Return the plan that bears the project's name, or else the one that the user chooses."""
    plans = _plans(tables.of("plans")) or _plans(tables.pointed("plans"))
    if not plans:
        return {}
    named = [label for label in plans if plain(label) == plain(project)]
    like = [label for label in plans if plain(project) in plain(label)]
    guess = min(named or like, key=len, default=next(iter(plans)))
    question = Question(
        question_id("plan", project),
        f"Which of the workbook's maintenance plans is that of {quote(project)}?",
        {label: label for label in plans},
        guess,
        subject=f"The maintenance plan of {quote(project)}",
        rivals=[label for label in plans if label != guess],
        only_if_it_matters=True,
    )
    return plans[tables.inquiry.ask(question, is_known=bool(named) or len(plans) == 1)]


def has_cases(grid: Grid) -> bool:
    """Return whether a table has all three cases, as one on a project's own sheet does not."""
    return len({case for line in grid.lines for case, *_ in _cases_in(line)}) == len(
        MaintenanceCase
    )


def shown_rows(grid: Grid) -> list[Line]:
    """Return the rows of a table of maintenance that shows one case alone."""
    lines = () if has_cases(grid) else grid.lines
    return [
        each for each in lines if None not in (each["frequency"].figure(), each["time"].figure())
    ]


def _plans(grids: list[Grid]) -> dict[str, Plan]:
    plans: dict[str, Plan] = {}
    for grid in filter(has_cases, grids):
        label = grid.found.title[-1] if grid.found.title else grid.place
        for line in grid.lines:
            if cases := list(_cases_in(line)):
                label = _project_in(line) or label
            for case, frequency, time in cases:
                if case in plans.get(label, ()):
                    label = f"{label} ({frequency.address})"
                plans.setdefault(label, {})[case] = Visit.read(line, frequency, time)
    return {label: plan for label, plan in plans.items() if len(plan) == len(MaintenanceCase)}


def _texts_in(line: Line) -> list[str]:
    spots = (line.at(column) for column in line.grid.found.columns)
    return [spot.text for spot in spots if spot.text and spot.figure() is None]


def _project_in(line: Line) -> str:
    if "project" in line.grid.found.table:
        return line["project"].text
    return next((t for t in _texts_in(line) if choice_in(t, MAINTENANCE_CASES) is None), "")


def _cases_in(line: Line) -> Iterator[tuple[MaintenanceCase, Spot, Spot]]:
    """A row has all three cases if the headers name them, and otherwise the one that it names."""
    table = line.grid.found.table
    fields = [field for field in KINDS["plans"].fields if field.key in ("frequency", "time")]
    columns = {
        (
            choice_in(header, MAINTENANCE_CASES),
            next(f.key for f in fields if f.distance(header)),
        ): at
        for at, header in enumerate(table.headers)
        if any(field.distance(header) for field in fields)
    }
    if all((case, field.key) in columns for case in MaintenanceCase for field in fields):
        found = [
            (case, line.at(columns[case, "frequency"]), line.at(columns[case, "time"]))
            for case in MaintenanceCase
        ]
    else:
        project = line["project"].text if "project" in table else ""
        named = (choice_in(text, MAINTENANCE_CASES) for text in _texts_in(line) if text != project)
        found = [(case, line["frequency"], line["time"]) for case in named if case][:1]
    yield from (each for each in found if None not in (each[1].figure(), each[2].figure()))
