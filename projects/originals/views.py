"""The page on which an original workbook is reconciled, before anything is stored."""

from dataclasses import replace

from django.contrib import messages
from django.forms import Form
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_GET, require_http_methods, require_POST

from accounts.access import SignedInRequest, require
from accounts.models import Role
from linktarget.engine.availability import target_pct
from linktarget.engine.errors import InputError
from linktarget.formats.original.reader import Original
from linktarget.formats.original.report import table_of, verdict
from projects.lookup import get_editable_project
from projects.models import Project
from projects.originals.actions import facts_of, import_projects
from projects.originals.lookup import UploadedWorkbook, held, hold
from web.forms import errors_to
from web.questions import posted_answers
from web.responses import download, paginate


def _held(request: SignedInRequest, token: str) -> tuple[UploadedWorkbook, Project | None]:
    require(request.user, Role.DEVELOPER)
    upload = held(request.user, token)
    return upload, get_editable_project(
        request.user, upload.project_id
    ) if upload.project_id else None


@require_http_methods(["GET", "POST"])
def check(request: SignedInRequest, token: str) -> HttpResponse:
    upload, into = _held(request, token)
    original, form = upload.read(), Form(request.POST or None)
    if form.is_valid():
        with errors_to(form):
            had = into.head_number if into else None
            projects = import_projects(
                actor=request.user,
                upload=upload,
                original=original,
                chosen=[original.project(name) for name in request.POST.getlist("project")],
                keeps_evidence="evidence" in request.POST,
                into=into,
            )
            messages.success(request, _outcome(projects, had))
            return redirect(projects[0] if len(projects) == 1 else "projects:list")
    context = {"upload": upload, "token": token, "into": into, "form": form}
    return render(request, "originals/check.html", context | _shown(request, original, into))


def _outcome(projects: list[Project], revision_before: int | None) -> str:
    if revision_before is None:
        return f"Created {', '.join(project.name for project in projects)}."
    if (number := projects[0].head_number) == revision_before:
        return f"The workbook has the design of revision {number}, so no revision was added."
    return f"Saved as revision {number}."


def _shown(request: SignedInRequest, original: Original, into: Project | None) -> dict[str, object]:
    cards = [
        {
            "project": project,
            "target_pct": project.design and target_pct(project.design),
            "verdict": verdict(project),
            "table": (table := table_of(project)),
            "rows": [table.show(row) for row in table.rows],
        }
        for project in original.projects
    ]
    questions = original.open_questions
    settled = [q for q in original.asked.values() if q not in questions and len(q.choices) > 1]
    return {
        "cards": cards,
        "page": paginate(request, cards, per_page=5),
        "questions": questions,
        "settled": paginate(request, settled, "reading"),
        "facts": facts_of(original, into),
    }


@require_POST
def answer(request: SignedInRequest, token: str) -> HttpResponse:
    """Answers are kept with the upload, once the workbook has been read with them."""
    upload, _ = _held(request, token)
    answers = {} if "forget" in request.POST else upload.answers | posted_answers(request.POST)
    answered = replace(upload, answers=answers)
    try:
        answered.read()
    except InputError as error:
        messages.error(request, error.problems[0].message)
        answered = upload
    return redirect(hold(request.user, answered))


@require_GET
def reconciliation(request: SignedInRequest, token: str) -> HttpResponse:
    upload, _ = _held(request, token)
    return download(*upload.reconciliation(upload.read().projects))
