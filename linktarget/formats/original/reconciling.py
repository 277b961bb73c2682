"""Sets a workbook's own figures beside ours, and finds the likely cause of each difference."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate
from math import fsum, isclose

from linktarget.engine.availability import ItemResult, calculate, calculate_cases
from linktarget.engine.design import Case
from linktarget.engine.errors import InputError, quote
from linktarget.engine.numbers import show_number
from linktarget.engine.questions import LEAST_EFFECT_POINTS
from linktarget.engine.units import DAYS_PER_YEAR, HOURS_PER_YEAR
from linktarget.formats.original.book import Book, Spot
from linktarget.formats.original.project import ReadProject, row_question_id
from linktarget.formats.original.tables import Line

# Figures that differ by less than this are the same to the four decimals that are shown.
AGREEMENT_POINTS = 5e-5
# A plain number under "Unavailability" may be a fraction, a percentage, hours or days.
_PERCENT_PER_UNIT = (100, 1, 100 / HOURS_PER_YEAR, 100 / DAYS_PER_YEAR)


@dataclass(frozen=True)
class Check:
    """One of the workbook's figures beside ours, in percent. A row's is its unavailability.

    `shown_pct` is None where the workbook has no figure, and `cause` is empty where they agree.
    `question_id` is that of a row whose own figures could be taken in place of the data sheets'.
    """

    subject: str
    cell: str
    shown_pct: float | None
    ours_pct: float
    cause: str = ""
    question_id: str = ""

    @property
    def difference_points(self) -> float | None:
        return None if self.shown_pct is None else self.shown_pct - self.ours_pct

    @property
    def matters(self) -> bool:
        return abs(self.difference_points or 0) >= LEAST_EFFECT_POINTS


@dataclass(frozen=True)
class Reconciliation:
    """The rows of equipment, then maintenance, and the overall availability, in `case`."""

    case: Case
    rows: tuple[Check, ...]
    overall: Check

    @property
    def differences(self) -> list[Check]:
        return [check for check in (*self.rows, self.overall) if check.cause]

    @property
    def agrees(self) -> bool:
        """Whether the workbook's own overall availability bears the reading out."""
        return self.overall.shown_pct is not None and not self.differences


def reconcile(book: Book, read: ReadProject) -> Reconciliation:
    ours = calculate(read.design, read.saved_case)
    shown = _shown_losses_pct(read.rows, [item.unavailability_pct for item in ours.items])
    rows = [_check_item(book, *each) for each in zip(read.rows, ours.items, shown, strict=True)]
    rows.append(_check_maintenance(book, read.maintenance_rows, ours.planned_unavailability_pct))
    overall = Check("Overall availability", "", None, ours.availability_pct)
    if read.overall and (figure := read.overall.figure()) is not None:
        shown_pct = figure if figure > 1 else 100 * figure
        differs = _differ(shown_pct, ours.availability_pct)
        cause = next(_overall_causes(book, read, rows, shown_pct)) if differs else ""
        overall = Check(overall.subject, read.overall.address, shown_pct, overall.ours_pct, cause)
    return Reconciliation(read.saved_case, tuple(rows), overall)


def _differ(first_pct: float, second_pct: float) -> bool:
    return abs(first_pct - second_pct) >= AGREEMENT_POINTS


def _shown_losses_pct(lines: list[Line], ours_pct: list[float]) -> list[float | None]:
    """The column is in the unit that brings most of it nearest to ours."""
    figures = [line["loss"].figure() for line in lines]
    pairs = [(figure, ours) for figure, ours in zip(figures, ours_pct, strict=True) if figure]
    is_percent = any("%" in line["loss"].text for line in lines)
    scale = max(
        _PERCENT_PER_UNIT[: 1 if is_percent else None],
        key=lambda scale: sum(isclose(scale * shown, ours, rel_tol=0.5) for shown, ours in pairs),
    )
    return [None if figure is None else scale * figure for figure in figures]


def _fate(book: Book, spot: Spot) -> str:
    """What probably happened to a cell that should have been calculated."""
    return {
        True: "It has a formula, so its value is stale, or the formula is not the manual's.",
        False: "It has a number in place of a formula, so it was probably typed over.",
        None: "Its formula was probably typed over, or its value is stale.",
    }[book.holds_formula(spot)]


def _check_item(book: Book, line: Line, ours: ItemResult, shown_pct: float | None) -> Check:
    cell, name = line["loss"], ours.item.name
    if shown_pct is None or not _differ(shown_pct, ours.unavailability_pct):
        address = "" if shown_pct is None else cell.address
        return Check(name, address, shown_pct, ours.unavailability_pct, "", row_question_id(line))
    question_id = ""
    if unlike := next(_unlike_figures(line, ours), None):
        cause, question_id = f"{unlike[1]} {_fate(book, unlike[0])}", row_question_id(line)
    else:
        cause = f"{cell.address} is not what its row gives. {_fate(book, cell)}"
    return Check(name, cell.address, shown_pct, ours.unavailability_pct, cause, question_id)


def _unlike_figures(line: Line, ours: ItemResult) -> Iterator[tuple[Spot, str]]:
    try:
        figures = (
            ("mttr", "an MTTR of {} days", line.days(line["mttr"], "mttr", "days"), ours.mttr_days),
            (
                "rate",
                "{} failures a year",
                line.per_year(line["rate"], "rate"),
                ours.failures_per_year,
            ),
            ("capacity", "{}% available", line.share_pct("capacity"), ours.available_capacity_pct),
        )
    except InputError:
        return
    for key, words, shown, expected in figures:
        if shown is not None and not isclose(shown, expected, rel_tol=1e-6, abs_tol=1e-12):
            said, given = (
                words.format(show_number(shown, digits=6)),
                show_number(expected, digits=6),
            )
            yield line[key], f"{line[key].address} means {said}, but the data sheets give {given}."


def _check_maintenance(book: Book, lines: list[Line], ours_pct: float) -> Check:
    subject = "Scheduled maintenance"
    shown = [pct for pct in _shown_losses_pct(lines, [ours_pct] * len(lines)) if pct is not None]
    if not shown:
        return Check(subject, "", None, ours_pct)
    cell, shown_pct = lines[0]["loss"].address, fsum(shown)
    if not _differ(shown_pct, ours_pct):
        return Check(subject, cell, shown_pct, ours_pct, "", row_question_id(lines[0]))
    if len(lines) > 1:
        cause = f"The sheet has {len(lines)} rows of maintenance, and a design has one plan."
        return Check(subject, cell, shown_pct, ours_pct, cause)
    time = lines[0]["time"]
    cause = f"The row of {time.address} is not the project's plan. {_fate(book, time)}"
    return Check(subject, cell, shown_pct, ours_pct, cause, row_question_id(lines[0]))


def _overall_causes(
    book: Book, read: ReadProject, rows: list[Check], shown_pct: float
) -> Iterator[str]:
    """The causes that fit, the likeliest first. The last fits any difference."""
    assert read.overall is not None
    losses = [row.ours_pct if row.shown_pct is None else row.shown_pct for row in rows]
    summed_pct = 100 - fsum(losses)
    if not _differ(shown_pct, summed_pct):
        yield "It is the sum of the workbook's rows, so the differences in those explain it."
    if any(not _differ(shown_pct, round(summed_pct, decimals)) for decimals in (1, 2, 3)):
        yield "The workbook's figure is rounded."
    for row, loss_pct in zip(rows, losses, strict=True):
        if not _differ(shown_pct, summed_pct + loss_pct):
            yield f"The row of {quote(row.subject)} is outside the workbook's sum."
    for count, loss_pct in enumerate(accumulate(losses[-2::-1]), start=1):
        if not _differ(shown_pct, summed_pct + loss_pct):
            yield f"The last {count} rows of equipment are outside the workbook's sum."
    for case, result in calculate_cases(read.design).items():
        if not _differ(shown_pct, result.availability_pct):
            yield f"It is stale: it is the figure for {case_in_words(case)}."
    yield f"{read.overall.address} is not the sum of the rows. {_fate(book, read.overall)}"


def case_in_words(case: Case) -> str:
    """Return a sensitivity case in the manual's words."""
    weather, converter, maintenance = (choice.manual_name.lower() for _, choice in case)
    return f"{weather} weather, {converter} converter outages and {maintenance} maintenance"
