"""Reading datasets. Anyone may read a published one, and only stewards a draft."""

from textwrap import shorten
from typing import Any
from urllib.parse import urlencode

from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_GET

from equipment.actions import default_facts, draft_facts
from equipment.databases import DATABASES, groups_of
from equipment.forms import PoolForm, Pooling, RateForm
from equipment.lookup import get_dataset, visible_datasets
from equipment.models import Dataset
from equipment.storage import read_content
from linktarget.engine.differences import dataset_differences
from linktarget.engine.field_rates import poisson_rate
from linktarget.engine.numbers import show_number
from linktarget.engine.schema import FORMAT_VERSION
from linktarget.engine.vocabulary import Status
from linktarget.formats.document import write_yaml
from linktarget.formats.filenames import safe_file_name
from web.responses import download, paginate


def render_dataset(
    request: HttpRequest, template: str, dataset: Dataset, **context: Any
) -> HttpResponse:
    """A page under the dataset's heading and tabs."""
    return render(request, template, {"dataset": dataset, "databases": DATABASES} | context)


@login_not_required
@require_GET
def dataset_list(request: HttpRequest) -> HttpResponse:
    datasets = list(visible_datasets(request.user))
    context = {
        "drafts": [dataset for dataset in datasets if dataset.is_draft],
        "published": [dataset for dataset in datasets if not dataset.is_draft],
    }
    return render(request, "equipment/list.html", context)


@login_not_required
@require_GET
def detail(request: HttpRequest, key: str) -> HttpResponse:
    dataset = get_dataset(request.user, key)
    content = read_content(dataset)
    base = read_content(dataset.based_on) if dataset.based_on else content
    statuses = [figure.status for figure in content.figures().values()]
    return render_dataset(
        request,
        "equipment/detail.html",
        dataset,
        content=content,
        seen=draft_facts(content) if dataset.is_draft else default_facts(),
        counts={status.value: statuses.count(status) for status in Status},
        change_count=len(dataset_differences(base, content)),
    )


@login_not_required
@require_GET
def database(request: HttpRequest, key: str, slug: str) -> HttpResponse:
    dataset = get_dataset(request.user, key)
    if slug not in DATABASES:
        raise Http404
    content = read_content(dataset)
    base = read_content(dataset.based_on) if dataset.is_draft and dataset.based_on else content
    topics = [
        (topic, paginate(request, groups_of(topic, content, base), f"page{number}", 30))
        for number, topic in enumerate(DATABASES[slug].topics, 1)
    ]
    return render_dataset(
        request,
        "equipment/database.html",
        dataset,
        slug=slug,
        database=DATABASES[slug],
        topics=topics,
    )


@login_not_required
@require_GET
def differences(request: HttpRequest, key: str) -> HttpResponse:
    dataset = get_dataset(request.user, key)
    others = list(visible_datasets(request.user).exclude(pk=dataset.pk))
    wanted = request.GET.get("from")
    other = get_dataset(request.user, wanted) if wanted else dataset.based_on or others[-1]
    found = dataset_differences(read_content(other), read_content(dataset))
    return render_dataset(
        request,
        "equipment/differences.html",
        dataset,
        other=other,
        others=others,
        differences=found,
    )


@login_not_required
@require_GET
def export(request: HttpRequest, key: str, suffix: str) -> HttpResponse:
    content = read_content(get_dataset(request.user, key))
    if suffix == "yaml":
        file = write_yaml({"format": FORMAT_VERSION} | content.document())
    elif suffix == "xlsx":
        from linktarget.formats.dataset_workbook import write_dataset_workbook

        file = write_dataset_workbook(content)
    else:
        raise Http404
    return download(file, safe_file_name(content.key, suffix))


@login_not_required
@require_GET
def rate(request: HttpRequest) -> HttpResponse:
    """Given a draft, an entry and a field, it also offers to fill the result in there."""
    aim = {name: request.GET.get(name, "") for name in ("draft", "key", "field")}
    draft = get_dataset(request.user, aim["draft"]) if aim["draft"] else None
    unit = "km-years" if "km" in aim["field"] or not draft else "unit-years"
    form: RateForm | PoolForm
    if "pool" in request.GET:
        form = PoolForm(request.GET if "surveys-0-rate" in request.GET else None, unit)
    else:
        form = RateForm(request.GET if "failures" in request.GET else None, initial={"unit": unit})
    if draft:
        form.fields["unit"].disabled = True
    context: dict[str, Any] = {"form": form, "aim": aim if draft else None, "draft": draft}
    context["aim_query"] = urlencode(aim if draft else {})
    if form.is_valid():
        if isinstance(form, PoolForm):
            with form.showing_errors():
                context |= _pooled_result(Pooling.read(form.document()), form.cleaned_data["unit"])
        else:
            context |= _rate_result(**form.cleaned_data)
        if draft and "rate" in context:
            filled = {
                "key": aim["key"],
                f"{aim['field']}-value": show_number(context["rate"].rate, digits=4),
                f"{aim['field']}-status": Status.INFERRED,
                f"{aim['field']}-source": context["citation"],
            }
            edit = reverse("equipment:edit", args=[draft.key, "equipment"])
            context["use_url"] = f"{edit}?{urlencode(filled)}"
    return render(request, "equipment/rate.html", context)


def _pooled_result(pooling: Pooling, unit: str) -> dict[str, Any]:
    found, per = pooling.pooled(), f"per {unit.removesuffix('s')}"
    has_exposures = all(survey.exposure for survey in pooling.surveys)
    spread = f"{pooling.confidence_pct:g}% interval" if has_exposures else "Range of the surveys"
    low, high = (show_number(bound, digits=3) for bound in (found.low, found.high))
    weights = "by exposure" if pooling.is_by_exposure else "with equal weights"
    records = "; ".join(dict.fromkeys(survey.record for survey in pooling.surveys if survey.record))
    citation = (
        f"{len(pooling.surveys)} surveys pooled {weights}, {spread.lower()} {low} to {high} {per}"
    )
    citation = shorten(f"{citation}: {records}" if records else citation, 500, placeholder=" …")
    return {"rate": found, "per": per, "spread": spread, "citation": citation}


def _rate_result(
    *,
    failures: int,
    exposure: float,
    unit: str,
    poles: int | None,
    confidence_pct: int,
    record: str,
) -> dict[str, Any]:
    poles, confidence_pct = poles or 1, confidence_pct or 95
    found = poisson_rate(
        failures=failures, exposure=exposure * poles, confidence_pct=confidence_pct
    )
    per = f"per {unit.removesuffix('s')}{' a pole' if poles > 1 else ''}"
    low, high = (show_number(bound, digits=3) for bound in (found.low, found.high))
    citation = (
        f"{record or 'Field experience'}: {failures:,} failure{'' if failures == 1 else 's'} in "
        f"{show_number(exposure)} {unit}{f' on {poles} poles' if poles > 1 else ''}; "
        f"exact {confidence_pct}% Poisson interval {low} to {high} {per}"
    )
    per_100_km = [100 * value for value in found] if unit == "km-years" else None
    return {
        "rate": found,
        "per": per,
        "spread": f"{confidence_pct}% interval",
        "per_100_km": per_100_km,
        "citation": citation,
    }
