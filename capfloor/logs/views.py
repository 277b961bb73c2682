"""Adding and removing outage logs, typed outages and demand."""

from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_GET, require_http_methods, require_POST

from accounts.access import SignedInRequest, can
from accounts.models import Role
from capfloor.logs import actions, demand_actions
from capfloor.logs.forms import AssetsForm, DemandForm, IdsForm, LogForm, OutageForm
from capfloor.logs.lookup import last_choices, log_facts, remembered, rule_facts, upload_facts
from capfloor.logs.models import Demand, Flows, OutageLog, Upload
from capfloor.logs.presenting import MOST_DECISIONS_SHOWN, preview_context, reading_context
from capfloor.outturn.ledger import Ledger
from capfloor.terms.lookup import terms_of
from linktarget.engine.outturn.records import assets_in, covers_several_assets
from linktarget.formats.logs.log import tidy_text
from linktarget.formats.logs.matching import Matching
from linktarget.formats.logs.plan import ZONE
from linktarget.formats.tables.dates import read_zone
from projects.lookup import get_editable_project, get_project
from web.errors import ConflictError
from web.forms import errors_to, read_upload
from web.questions import posted_answers

_SERIES_GIVES = {
    Demand: "The transfer that was expected of the link gives its power availability.",
    Flows: "You are asked about each spell in which the flows and the logs disagree.",
}


@require_http_methods(["GET", "POST"])
def add_log(request: SignedInRequest, pk: int) -> HttpResponse:
    project = get_editable_project(request.user, pk)
    initial = {"time_zone": last_choices(project).get(ZONE) or terms_of(project).time_zone}
    form = LogForm(request.POST or None, request.FILES or None, initial=initial)
    if form.is_valid():
        with errors_to(form):
            name, content = form.name_and_content()
            upload = actions.receive_log(
                actor=request.user,
                project=project,
                name=name,
                content=content,
                time_zone=form.cleaned_data["time_zone"],
                may_ask=True,
                may_wait=True,
                wants_to_match=form.cleaned_data["match"],
            )
            return redirect("capfloor:check_log", pk, upload.pk)
    context = {
        "project": project,
        "form": form,
        "heading": "Add an outage log",
        "lead": "You will see how it was read before anything is stored.",
        "button": "Read the log",
    }
    return render(request, "capfloor/form.html", context)


@require_http_methods(["GET", "POST"])
def check_log(request: SignedInRequest, pk: int, upload_pk: int) -> HttpResponse:
    project = get_editable_project(request.user, pk)
    upload = Upload.objects.filter(project=project, pk=upload_pk).select_related("run").first()
    if upload is None:
        messages.warning(request, "That upload has already been stored or discarded.")
        return redirect("capfloor:outturn", pk)
    if "discard" in request.POST:
        actions.discard_upload(actor=request.user, upload=upload)
        return redirect("capfloor:add_log", pk)

    if upload.run and not upload.run.is_finished:
        waiting = {"project": project, "log": upload, "run": upload.run}
        return render(request, "capfloor/reading_log.html", waiting)

    stored = OutageLog.objects.filter(project=project).values_list("kind", "assets")
    known = {asset for kind, assets in stored if kind == upload.kind for asset in assets}
    records = upload.one_of_each_asset
    assets, is_several = assets_in(records), covers_several_assets(records)
    chosen = [asset for asset in assets if not is_several or asset in known]
    chosen = [asset for asset in assets if asset in request.GET.getlist("assets")] or chosen
    form = AssetsForm(
        request.POST if request.method == "POST" else None, assets, initial={"assets": chosen}
    )
    if form.is_valid():
        chosen = form.cleaned_data["assets"]
        with errors_to(form):
            if answers := posted_answers(request.POST):
                actions.match_upload(
                    actor=request.user, upload=upload, matching=Matching(answers=answers)
                )
                query = urlencode({"assets": chosen * is_several}, doseq=True)
                return redirect(f"{request.path}?{query}".removesuffix("?"))
            if "store" in request.POST:
                actions.store_log(actor=request.user, upload=upload, assets=chosen)
                messages.success(request, f"{upload.name} is stored.")
                return redirect("capfloor:outturn", pk)
        if (
            upload := Upload.objects.filter(pk=upload_pk).first() if form.errors else upload
        ) is None:
            messages.warning(request, "That upload has already been stored or discarded.")
            return redirect("capfloor:outturn", pk)
    context: dict[str, Any] = {
        "project": project,
        "log": upload,
        "form": form,
        "seen": upload_facts(upload),
        "can_answer": True,
        "questions": upload.read_plan.questions,
        "decisions": upload.read_plan.decisions[:MOST_DECISIONS_SHOWN],
        "problems": upload.problems,
        "is_several": is_several,
        "assets": assets,
        "new_assets": known and not is_several and known.isdisjoint(assets) and sorted(known),
    }
    if upload.record_count and (chosen or not is_several):
        context |= preview_context(
            Ledger(project), upload.as_stored(request.user, chosen or assets)
        )
    return render(request, "capfloor/check_log.html", context)


@require_GET
def log(request: SignedInRequest, pk: int, log_pk: int) -> HttpResponse:
    ledger = Ledger(get_project(request.user, pk))
    stored = next((each for each in ledger.logs if each.pk == log_pk), None)
    if stored is None:
        raise Http404
    context = reading_context(ledger, stored) | {
        "assets": stored.assets,
        "seen": log_facts(ledger.project),
    }
    context["can_answer"] = can(request.user, Role.DEVELOPER, stored) and not stored.is_inherited
    return render(request, "capfloor/log.html", context)


@require_http_methods(["GET", "POST"])
def reading_rules(request: SignedInRequest, pk: int) -> HttpResponse:
    project = get_editable_project(request.user, pk)
    terms = terms_of(project)
    form = IdsForm(request.POST or None, initial={"ids": terms.ids})
    if "forget" in request.POST or form.is_valid():
        changes = {"matching": {}} if "forget" in request.POST else form.cleaned_data
        try:
            actions.set_reading_rules(actor=request.user, project=project, **changes)
        except ConflictError as error:
            messages.error(request, str(error))
            return redirect("capfloor:reading_rules", pk)
        if "forget" in request.POST:
            messages.success(
                request, "The answers are forgotten. Stored logs stay as they were read."
            )
        return redirect("capfloor:outturn", pk)
    logs = OutageLog.objects.filter(project=project).only("plan", "columns", "kind", "time_zone")
    said = {each.id: each for log in logs for each in log.read_plan.decisions}
    matched = [
        (said[id].subject, said[id].choices.get(choice, choice)) if id in said else (id, choice)
        for id, choice in remembered(terms).by_id().items()
    ]
    context = {
        "project": project,
        "form": form,
        "matched": matched[-200:],
        "seen": rule_facts(project),
    }
    return render(request, "capfloor/reading_rules.html", context)


@require_POST
def remove_log(request: SignedInRequest, pk: int, log_pk: int) -> HttpResponse:
    project = get_editable_project(request.user, pk)
    stored = get_object_or_404(OutageLog.objects.defer("records"), project=project, pk=log_pk)
    try:
        actions.remove_log(actor=request.user, log=stored)
    except ConflictError as error:
        messages.error(request, str(error))
        return redirect("capfloor:log", pk, log_pk)
    messages.success(request, f"{stored} is removed.")
    return redirect("capfloor:outturn", pk)


@require_http_methods(["GET", "POST"])
def add_outage(request: SignedInRequest, pk: int) -> HttpResponse:
    project = get_editable_project(request.user, pk)
    form = OutageForm(request.POST or None, read_zone(terms_of(project).time_zone))
    if form.is_valid():
        with errors_to(form):
            actions.add_outage(actor=request.user, project=project, outage=form.outage())
            messages.success(request, "The outage is added.")
            return redirect(
                "capfloor:add_outage" if "another" in request.POST else "capfloor:outturn", pk
            )
    context = {
        "project": project,
        "form": form,
        "heading": "Type an outage",
        "button": "Add the outage",
    }
    return render(request, "capfloor/form.html", context | {"can_repeat": True})


@require_http_methods(["GET", "POST"])
def add_demand(
    request: SignedInRequest, pk: int, kind: type[Demand | Flows] = Demand
) -> HttpResponse:
    project = get_editable_project(request.user, pk)
    form = DemandForm(request.POST or None, request.FILES or None)
    if form.is_valid():
        with errors_to(form):
            file = form.cleaned_data.pop("file")
            name, content = tidy_text(file.name), read_upload(file)
            demand = demand_actions.add_demand(
                actor=request.user,
                project=project,
                name=name,
                content=content,
                kind=kind,
                **form.cleaned_data,
            )
            messages.success(request, " ".join([f"{demand} is stored.", *demand.notes]))
            return redirect("capfloor:outturn", pk)
    context = {
        "project": project,
        "form": form,
        "heading": "Add a demand series" if kind is Demand else "Add metered flows",
        "lead": f"{_SERIES_GIVES[kind]} Times that state no zone are read in "
        f"{terms_of(project).time_zone}.",
        "button": "Add the series",
    }
    return render(request, "capfloor/form.html", context)


@require_POST
def remove_demand(
    request: SignedInRequest, pk: int, demand_pk: int, kind: type[Demand | Flows] = Demand
) -> HttpResponse:
    project = get_editable_project(request.user, pk)
    demand = get_object_or_404(kind.objects.defer("values_mw"), project=project, pk=demand_pk)
    demand_actions.remove_demand(actor=request.user, demand=demand)
    messages.success(request, f"{demand} is removed.")
    return redirect("capfloor:outturn", pk)
