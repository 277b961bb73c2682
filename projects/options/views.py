"""The pages of a project's operations and options."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_GET, require_http_methods, require_POST

from accounts.access import SignedInRequest, can, require
from accounts.models import Role
from linktarget.engine.operations import Operations
from projects.lookup import get_editable_project, get_project
from projects.options import actions
from projects.options.forms import OperationsForm, OptionForm
from projects.options.lookup import applied, applied_options, get_option, operations_facts
from projects.options.ready_made import ready_made
from projects.saving import posted_base, report_saving
from projects.storage import current_design


def _is_to_be_saved(request: SignedInRequest) -> bool:
    """The form's other button only asks for one more row."""
    return "more" not in request.POST


@require_http_methods(["GET", "POST"])
def operations(request: SignedInRequest, pk: int) -> HttpResponse:
    project = get_project(request.user, pk)
    if request.method == "POST":
        require(request.user, Role.DEVELOPER, project)
    context: dict[str, object] = {"project": project}
    if project.head:
        form = OperationsForm(request.POST or None, current_design(project))
        if form.is_valid() and _is_to_be_saved(request):
            latest = project.head
            with form.showing_errors("operations"):
                revision = actions.set_operations(
                    actor=request.user,
                    project=project,
                    operations=Operations.read(form.document()),
                    base_number=posted_base(request, project),
                )
                done = f"The operations are saved in revision {revision.number}."
                report_saving(request, latest, revision, done)
                return redirect("options:operations", pk)
        context |= {
            "form": form,
            "seen": operations_facts(current_design(project)),
            "can_edit": can(request.user, Role.DEVELOPER, project),
        }
    return render(request, "options/operations.html", context)


@require_GET
def option_list(request: SignedInRequest, pk: int) -> HttpResponse:
    project = get_project(request.user, pk)
    context: dict[str, object] = {"project": project}
    if project.head:
        main = current_design(project)
        context |= {"options": applied_options(project, main), "ready_made": ready_made(main)}
    return render(request, "options/list.html", context)


@require_http_methods(["GET", "POST"])
def edit(request: SignedInRequest, pk: int, option_pk: int | None = None) -> HttpResponse:
    project = get_editable_project(request.user, pk)
    option = None if option_pk is None else get_option(project, option_pk)
    main = current_design(project)
    usual = ready_made(main).get(request.GET.get("usual", ""))
    document = {"name": usual.name, **usual.changes} if usual else {}
    if option:
        costs = {key: getattr(option, key) for key in ("cost", "yearly_cost", "currency")}
        document = {"name": option.name, **costs, **applied(option, main).changes.document()}
    form = OptionForm(request.POST or None, main, document)
    if form.is_valid() and _is_to_be_saved(request):
        with form.showing_errors("changes"):
            saved = actions.save_option(
                actor=request.user,
                project=project,
                proposal=form.proposal(),
                option=option,
            )
            messages.success(request, f"The option {saved.name} is saved.")
            return redirect("options:list", pk)
    context = {
        "project": project,
        "form": form,
        "today": option and applied(option, current_design(project)),
        "option": option,
        "usual": usual,
        "opens_all": not usual or form.is_bound,
    }
    return render(request, "options/edit.html", context)


@require_POST
def remove(request: SignedInRequest, pk: int, option_pk: int) -> HttpResponse:
    option = get_option(get_editable_project(request.user, pk), option_pk)
    actions.remove_option(actor=request.user, option=option)
    messages.success(request, f"The option {option.name} is removed.")
    return redirect("options:list", pk)


@require_POST
def adopt(request: SignedInRequest, pk: int, option_pk: int) -> HttpResponse:
    project = get_editable_project(request.user, pk)
    option, latest = get_option(project, option_pk), project.head
    revision = actions.adopt_option(
        actor=request.user, option=option, base_number=posted_base(request, project)
    )
    report_saving(
        request,
        latest,
        revision,
        f"{option.name} is now the main design, as revision {revision.number}, with a target of "
        f"{revision.target_pct:.2f}%. To go back, restore the revision before it.",
    )
    return redirect("options:list", pk)


@require_POST
def no_stock(request: SignedInRequest, pk: int, option_pk: int) -> HttpResponse:
    option = get_option(get_editable_project(request.user, pk), option_pk)
    latest = option.project.head
    revision = actions.start_with_no_stock(actor=request.user, option=option)
    done = f"The main design has a stock of 0, in revision {revision.number}."
    report_saving(request, latest, revision, done)
    return redirect("options:list", pk)
