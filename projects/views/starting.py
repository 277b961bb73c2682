"""The quick estimate, the list of projects, and starting one."""

from contextlib import suppress
from urllib.parse import parse_qsl, urlencode

from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_GET, require_http_methods, require_POST

from accounts.access import SignedInRequest, require, visible
from accounts.models import Role
from equipment.catalogue import content_of, default_dataset, find_dataset
from linktarget.engine.assessment import summarise
from linktarget.engine.availability import target_pct
from linktarget.engine.design import Design
from linktarget.engine.errors import InputError
from linktarget.formats.design_file import example_design
from linktarget.formats.designs import read_design
from projects import actions
from projects.extensions import standings
from projects.forms import NewProjectForm
from projects.lookup import get_project
from projects.models import Project
from projects.network_forms import LINK_FORMS
from projects.originals.lookup import page_for_original
from projects.outline_forms import EstimateForm, facts_in
from projects.presenting import result_context
from projects.storage import current_design
from web.forms import errors_to, read_upload
from web.responses import paginate

# The last estimate's facts, kept until the browser closes so that signing in does not lose them.
_ESTIMATE_COOKIE = "estimate"
_LONGEST_COOKIE = 2000
_TWO_STARTS = (
    "You have also typed the link's facts, which this would not use. Start from the link's facts "
    "with no file, or empty their boxes."
)


def _kept_facts(request: HttpRequest) -> dict[str, str]:
    return facts_in(dict(parse_qsl(request.COOKIES.get(_ESTIMATE_COOKIE, ""))))


@login_not_required
@require_GET
def estimate(request: HttpRequest) -> HttpResponse:
    dataset, typed = default_dataset(), facts_in(request.GET)
    form = EstimateForm(typed or _kept_facts(request), content_of(dataset))
    context: dict[str, object] = {"estimate": form, "dataset": dataset}
    if form.is_valid():
        with errors_to(form):
            design = form.design()
            context |= result_context(design, summarise(design))
    is_update = request.headers.get("HX-Request")
    response = render(request, f"projects/{'_' if is_update else ''}estimate.html", context)
    if typed and len(facts := urlencode(typed)) < _LONGEST_COOKIE:
        is_secure = request.is_secure()
        response.set_cookie(
            _ESTIMATE_COOKIE, facts, secure=is_secure, httponly=True, samesite="Lax"
        )
    return response


def _kept_estimate(request: HttpRequest) -> dict[str, object] | None:
    if facts := _kept_facts(request):
        form = EstimateForm(facts, content_of(default_dataset()))
        if form.is_valid():
            with suppress(InputError):
                return {"target_pct": target_pct(form.design()), "query": urlencode(facts)}
    return None


@require_GET
def project_list(request: SignedInRequest) -> HttpResponse:
    owned = Project.objects.exclude(scope__owner=None)
    projects = visible(request.user, owned.filter(is_archived="archived" in request.GET))
    if search := request.GET.get("q", "").replace("\0", "").strip():
        projects = projects.filter(name__icontains=search)
    projects = projects.select_related("head__created_by", "dataset").only(
        *("name", "updated_at", "dataset__title", "dataset__key"),
        *("head__number", "head__availability_pct", "head__created_by__name"),
    )
    page = paginate(request, projects)
    standing = standings(list(page))
    context = {
        "page": page,
        "rows": [(project, standing.get(project.pk)) for project in page],
        "search": search,
        "estimate": _kept_estimate(request),
    }
    return render(request, "projects/list.html", context)


def _starting_point(request: SignedInRequest, form: NewProjectForm) -> tuple[Design | None, str]:
    start, upload = form.cleaned_data["start"], form.cleaned_data["file"]
    if upload:
        design, notes = read_design(read_upload(upload), upload.name, find_dataset)
        for note in notes:
            messages.warning(request, note)
        return design, f"Uploaded {upload.name}"
    if start.startswith("copy-"):
        original = get_project(request.user, int(start.removeprefix("copy-")))
        copy = current_design(original).model_copy(update={"name": f"{original.name[:190]} (copy)"})
        return copy, f"Copied from {original.head}"
    return (
        (None, "")
        if start in ("", "empty", "estimate")
        else (example_design(start), "From an example")
    )


@require_http_methods(["GET", "POST"])
def new_project(request: SignedInRequest) -> HttpResponse:
    require(request.user, Role.DEVELOPER)
    estimated, dataset = facts_in(request.GET), content_of(default_dataset())
    form = NewProjectForm(
        request.POST or None,
        request.FILES or None,
        user=request.user,
        has_estimate=bool(estimated),
        initial={"start": "estimate" if estimated else request.GET.get("start", "")},
    )
    facts = estimated | request.POST.dict()
    kind = kind if (kind := request.GET.get("kind", "")) in LINK_FORMS else ""
    link = LINK_FORMS[kind](facts, dataset)
    wants_facts = facts.get("start", "") in ("", "estimate") and not request.FILES
    if request.POST and not wants_facts and link.differs_from(estimated):
        form.add_error("start" if not request.FILES else "file", _TWO_STARTS)
    if not (request.POST and wants_facts) or link.is_blank:
        link = LINK_FORMS[kind](None, dataset, initial=facts)
    if form.is_valid() and (link.is_valid() or not link.is_bound):
        with errors_to(link if link.is_bound else form, "file" if request.FILES else None):
            if link.is_bound:
                return _create(request, form, link.design(), "From the link's facts")
            file, name = form.cleaned_data["file"], form.cleaned_data["name"]
            if page := file and page_for_original(request.user, file, link_name=name):
                return redirect(page)
            return _create(request, form, *_starting_point(request, form))
    kinds = {key: each.title for key, each in LINK_FORMS.items()}
    context = {"form": form, "link": link, "kind": kind, "kinds": kinds}
    return render(request, "projects/new.html", context)


def _create(
    request: SignedInRequest, form: NewProjectForm, design: Design | None, note: str
) -> HttpResponse:
    name = form.cleaned_data["name"]
    response = redirect(
        actions.create_project(actor=request.user, name=name, design=design, note=note)
    )
    if facts_in(request.GET):
        response.delete_cookie(_ESTIMATE_COOKIE)
    return response


@require_POST
def archive(request: SignedInRequest, pk: int) -> HttpResponse:
    project = get_project(request.user, pk)
    is_archived = "restore" not in request.POST
    is_changed = actions.set_archived(actor=request.user, project=project, is_archived=is_archived)
    state = "archived" if is_archived else "back in the list"
    messages.success(request, f"{project} {'is' if is_changed else 'was already'} {state}.")
    return redirect("projects:list")
