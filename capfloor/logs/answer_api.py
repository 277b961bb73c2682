"""Questions about the stored logs, and corrections to their rows."""

import time
from typing import Literal

from django.http import Http404
from ninja import Router, Status
from pydantic import Field

from accounts.access import SignedInRequest
from capfloor.logs import answer_actions
from capfloor.logs.lookup import log_facts
from capfloor.outturn.api_answers import Answer, RecordOut
from capfloor.outturn.ledger import Ledger
from linktarget.engine.errors import InputError, Problem
from linktarget.engine.outturn.corrections import Correction
from linktarget.engine.questions import QuestionData
from linktarget.engine.schema import Amount, Line
from linktarget.formats.tables.dates import read_zone
from linktarget.formats.tables.times import read_instant
from projects.lookup import get_editable_project, get_project
from projects.models import Project
from web.api import Request, answers
from web.writes import offer_etag

router = Router(tags=["Outturn"], by_alias=True)


class CorrectionOut(Answer):
    key: str
    reason: str
    original: RecordOut
    corrected: RecordOut | None = Field(description="Null if it does not count.")


class QuestionsOut(Answer):
    questions: list[QuestionData] = Field(description="The open ones, the largest effect first.")
    answers: dict[str, str] = Field(description="By the id of their question.")
    corrections: list[CorrectionOut]
    unreadable: list[RecordOut] = Field(description="Rows that count only once they are corrected.")


class LogAnswersIn(Request):
    answers: dict[Line, Line] = Field({}, description="One of a question's `choices`, by its id.")


class CorrectionIn(Request):
    """A value that is left out stays as the row has it."""

    reason: Line
    counts: bool = True
    start: Line | None = Field(
        None, description="Such as 2024-03-05 14:30, by the project's clocks."
    )
    end: Line | None = None
    type: Literal["forced", "planned", "limitation"] | None = None
    available_mw: Amount | None = None


def _questions(request: SignedInRequest, project: Project) -> QuestionsOut:
    ledger, now = Ledger(project), int(time.time())
    book, years = ledger.logbook, ledger.years_of(ledger.logged_years())
    offer_etag(request, log_facts(project))
    shown = book.zone, book.rating_mw
    return QuestionsOut(
        questions=[each.data() for each in book.doubts(years, now).questions],
        answers={each.id: each.choice for _, each in book.answered(years, now)},
        corrections=[
            CorrectionOut(
                key=each.key,
                reason=each.reason,
                original=RecordOut.of(original, *shown),
                corrected=corrected and RecordOut.of(corrected, *shown),
            )
            for each, original, corrected in book.corrected
        ],
        unreadable=[RecordOut.of(each, *shown) for each in book.unreadable[:100]],
    )


@router.get("/projects/{pk}/questions", response=answers(QuestionsOut))
def list_questions(request: SignedInRequest, pk: int) -> QuestionsOut:
    """What is open about the stored logs in any year, and what has been answered or corrected."""
    return _questions(request, get_project(request.user, pk))


@router.post("/projects/{pk}/answers", response=answers(QuestionsOut))
def answer_questions(request: SignedInRequest, pk: int, body: LogAnswersIn) -> QuestionsOut:
    """Answers open questions, or changes earlier answers. Filed periods keep their figures."""
    project = get_editable_project(request.user, pk)
    if body.answers:
        answer_actions.answer_questions(actor=request.user, project=project, answers=body.answers)
    return _questions(request, project)


@router.put("/projects/{pk}/outages/{key}/correction", response=answers(QuestionsOut))
def correct_row(request: SignedInRequest, pk: int, key: str, body: CorrectionIn) -> QuestionsOut:
    """The original is kept, and the regulator sees both with the reason."""
    ledger = Ledger(project := get_editable_project(request.user, pk))
    if answer_actions.correctable(ledger, key) is None:
        raise Http404
    changes = dict(body)
    for name in ("start", "end"):
        try:
            changes[name] = changes[name] and read_instant(
                changes[name], read_zone(ledger.terms.time_zone)
            )
        except ValueError as error:
            raise InputError(Problem(str(error), (name,))) from None
    answer_actions.correct_row(
        actor=request.user, project=project, correction=Correction(key, **changes)
    )
    return _questions(request, project)


@router.delete("/projects/{pk}/outages/{key}/correction", response=answers(None, 204))
def undo_correction(request: SignedInRequest, pk: int, key: str) -> Status[None]:
    project = get_editable_project(request.user, pk)
    answer_actions.undo_correction(actor=request.user, project=project, key=key)
    return Status(204, None)
