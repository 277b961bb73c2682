"""A stored simulation, for its page and the API."""

from uuid import UUID

from django.http import Http404, HttpResponse

from accounts.access import Visitor, get_visible
from capfloor.terms.lookup import money_of, terms_of
from capfloor.terms.money import Money
from capfloor.years.jobs import SIMULATION
from linktarget.engine.design import Case, Design
from linktarget.engine.simulation.settings import simulation_cautions
from linktarget.engine.wording import field_label, show_field
from linktarget.formats.filenames import safe_file_name
from linktarget.formats.simulation_report import write_simulation_workbook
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
    content = write_simulation_workbook(run.result, money.cap, money.currency, run_warnings(run))
    return download(content, safe_file_name(f"{run.result['name']} simulation", "xlsx"))


def run_warnings(run: Run) -> list[str]:
    """Return what would mislead a reader of this simulation's figures."""
    case = Case.read(run.input["settings"]["case"])
    return simulation_cautions(Design.read(run.input["design"]), case)


def operations_in_words(design: Design) -> list[tuple[str, str]]:
    """Each part that is in use, with its label."""
    operations = design.operations
    return [
        (field_label(key), show_field(design, operations, key)) for key in operations.document()
    ]
