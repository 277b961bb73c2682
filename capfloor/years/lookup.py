"""A stored simulation, for its page and the API."""

from uuid import UUID

from django.http import Http404, HttpResponse

from accounts.access import Visitor, get_visible
from capfloor.terms.charts import Figure
from capfloor.terms.lookup import money_of, terms_of
from capfloor.terms.money import Money
from capfloor.years.jobs import SIMULATION
from linktarget.engine.design import Design
from linktarget.engine.wording import field_label, show_field
from linktarget.formats.filenames import safe_file_name
from linktarget.formats.simulation_report import Series, write_simulation_workbook
from projects.models import Project
from runs.models import Run
from web.responses import download


def get_simulation(visitor: Visitor, pk: UUID) -> tuple[Run, Project | None, Money]:
    """A run that was started before its project stated a cap takes the cap of today."""
    run = get_visible(visitor, Run.objects.filter(kind=SIMULATION.name), pk=pk)
    project = Project.objects.filter(scope=run.scope_id).first()
    money = Money(**run.input["money"])
    return run, project, money_of(terms_of(project)) if project and money.cap is None else money


def simulation_workbook(visitor: Visitor, pk: UUID) -> HttpResponse:
    run, _, money = get_simulation(visitor, pk)
    if not run.is_finished:
        raise Http404
    content = write_simulation_workbook(run.result, money.cap, money.currency)
    return download(content, safe_file_name(f"{run.result['name']} simulation", "xlsx"))


def series_chart(series: Series) -> Figure:
    labels, values = zip(*series.rows, strict=True)
    line = {
        "mode": "lines+markers",
        "x": [int(label) if label.isdigit() else label[:3] for label in labels],
        "y": values,
        "hovertemplate": "%{x}: %{y:.2f}%<extra></extra>",
    }
    across, up = ({"title": {"text": header}} for header in series.headers)
    # A narrower axis would make the simulation's noise look like a trend.
    span = {"range": [max(0, min(values) - 2), min(100, max(values) + 2)]}
    return {"data": [line], "layout": {"height": 260, "xaxis": across, "yaxis": {**up, **span}}}


def operations_in_words(design: Design) -> list[tuple[str, str]]:
    """Each part that is in use, with its label."""
    operations = design.operations
    return [
        (field_label(key), show_field(design, operations, key)) for key in operations.document()
    ]
