from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.template.defaultfilters import pluralize
from django.views.decorators.http import require_http_methods

from accounts.access import SignedInRequest
from equipment import actions
from equipment.databases import DATABASES
from equipment.grid.form import GridForm
from equipment.grid.layout import only_rows, tables_of
from equipment.grid.pasting import lay_paste
from equipment.lookup import get_as_steward
from equipment.models import Dataset
from equipment.storage import read_content
from equipment.views import render_dataset
from linktarget.engine.errors import InputError
from web.errors import ConflictError

# The bundled databases have 12 rows at most. This many keep the page under 300 kB.
_ROWS_A_PAGE = 80


@require_http_methods(["GET", "POST"])
def grid(request: SignedInRequest, key: str, slug: str) -> HttpResponse:
    """A paste fills the boxes in and saves nothing, so that its result is read first."""
    draft = get_as_steward(request.user, key)
    if slug not in DATABASES:
        raise Http404
    if not draft.is_draft and request.method == "GET":
        raise ConflictError(actions.NEVER_CHANGES)
    tables = tables_of(DATABASES[slug], read_content(draft))
    rows = [row.path for table in tables for row in table.rows]
    page = Paginator(rows, _ROWS_A_PAGE).get_page(request.GET.get("page"))
    tables = only_rows(tables, set(page))
    posted: dict[str, Any] | None = request.POST.dict() if request.method == "POST" else None
    context: dict[str, Any] = {"slug": slug, "database": DATABASES[slug], "page": page}
    if posted and (pasted := posted.get("pasted", "")).strip():
        try:
            context["paste"] = lay_paste(pasted, tables, posted.get("cursor", ""))
            posted |= context["paste"].typed
        except InputError as error:
            context |= {"paste_error": error.problems[0].message}
            context |= {"pasted": "" if posted.get("cursor") else pasted}
        form = GridForm(posted, tables)
    else:
        form = GridForm(posted, tables)
        if "paste" not in request.POST and form.is_valid() and _save(request, form, draft):
            return redirect("equipment:database", draft.key, slug)
    return render_dataset(request, "equipment/grid.html", draft, form=form, **context)


def _save(request: SignedInRequest, form: GridForm, draft: Dataset) -> bool:
    changes, confirmed = form.changes(), form.cleaned_data["confirmed"]
    with form.confirming(), form.showing_errors():
        actions.save_figures(actor=request.user, draft=draft, changes=changes, confirmed=confirmed)
        count = f"{len(changes)} changed value{pluralize(len(changes))}"
        messages.success(request, f"Saved: {count}." if changes else "No value was changed.")
    return not form.errors
