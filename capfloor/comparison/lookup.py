"""Finds a project's comparisons, and tells whether one still holds."""

from collections.abc import Iterator
from uuid import UUID

from django.db.models import QuerySet
from django.http import Http404, HttpResponse
from django.utils.timezone import localdate

from accounts.access import Visitor, get_visible
from capfloor.comparison.jobs import COMPARISON, ComparisonInput
from capfloor.terms.lookup import money_of, terms_of
from capfloor.terms.money import Money
from capfloor.years.jobs import ApprovedTerms
from linktarget.engine.availability import target_pct
from linktarget.engine.design import Design
from linktarget.engine.errors import InputError
from linktarget.formats.comparison_report import comparison_report, write_comparison_workbook
from linktarget.formats.filenames import safe_file_name
from linktarget.formats.report import Report
from projects.models import Project
from projects.options.lookup import applied_options, costs_in
from runs.models import Run
from targets.standing import Approval, standing_of
from web.responses import download


def comparisons_of(project: Project) -> QuerySet[Run]:
    return Run.objects.filter(scope=project.scope_id, kind=COMPARISON.name)


def get_comparison(visitor: Visitor, pk: UUID) -> Run:
    return get_visible(visitor, Run.objects.filter(kind=COMPARISON.name), pk=pk)


def approved_target_of(design: Design, approval: Approval | None) -> float | None:
    """Return the approved target, if this design has the approved design's calculated one."""
    if approval is None:
        return None
    is_alike = target_pct(design) == approval.filed.calculated_pct
    return approval.target_pct if is_alike or target_pct(design) == approval.target_pct else None


def _changes_since(project: Project, given: ComparisonInput) -> Iterator[str]:
    """Yield a warning for each thing that a comparison rests on and that has since changed."""
    then = [(entry.name, entry.description, entry.costs) for entry in given.entries[1:]]
    try:
        now = [
            (each.option.name, each.description, costs_in(each.option, given.currency))
            for each in applied_options(project)
        ]
    except InputError:  # An option is now priced in another currency.
        now = []
    if project.head_number != given.revision or then != now:
        yield "The design or its options have changed since this comparison."
    stated = money_of(terms_of(project))
    used = Money(given.market.cap, given.market.floor, given.currency)
    if stated not in (given.stated_money or Money(), used):
        yield "The project’s cap or floor has changed since this comparison."
    approval = standing_of(project).latest
    if given.terms != (approval and ApprovedTerms.of(approval.incentive)) or any(
        entry.approved_target_pct != approved_target_of(entry.design, approval)
        for entry in given.entries
    ):
        yield "This comparison does not use the link’s approved target and terms as they now stand."


def report_of(run: Run, project: Project) -> Report:
    """Describe a finished comparison, with whatever has changed since it was run."""
    given = ComparisonInput.read(run.input)
    main, *options = given.entries
    notes = [
        f"The main design is {main.design.name}, revision {given.revision}, compared on "
        f"{localdate(run.created_at):%d %B %Y}.",
        *(f"{option.name}: {option.description}." for option in options),
    ]
    if given.terms:
        notes.append(
            f"The link's approved terms: {given.terms}. The approved target is used for the "
            "approved design, and for any option that leaves its calculated target alone."
        )
    return comparison_report(
        run.result, given.currency, list(_changes_since(project, given)), notes
    )


def comparison_download(run: Run) -> HttpResponse:
    if not run.is_finished:
        raise Http404
    project = Project.objects.get(scope=run.scope_id)
    content = write_comparison_workbook(report_of(run, project))
    return download(content, safe_file_name(f"{project.name} options", "xlsx"))
