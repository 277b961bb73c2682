"""Starting a comparison."""

from accounts.access import require
from accounts.models import Role, User
from capfloor.comparison.jobs import COMPARISON, ComparisonInput, Entry
from capfloor.terms.incentive_table import approved_incentive
from capfloor.terms.lookup import terms_of
from capfloor.years.jobs import ApprovedTerms
from linktarget.engine.design import Design
from linktarget.engine.errors import quote
from linktarget.engine.simulation.settings import Settings
from linktarget.engine.simulation.worth import Market
from projects.models import Project
from projects.options.actions import MAIN_DESIGN
from projects.options.lookup import applied_options, costs_in, options_currency
from projects.storage import current_design
from runs.actions import start_run
from runs.models import Run
from web.errors import ConflictError


def start_comparison(
    *,
    actor: User,
    project: Project,
    market: Market,
    settings: Settings,
    currency: str | None = None,
) -> Run:
    """The main design and all its options, each in the sensitivity case of `settings`."""
    require(actor, Role.DEVELOPER, project)

    def in_case(design: Design) -> Design:
        return design.model_copy(update={"sensitivity": settings.case})

    if currency is None:
        currency = terms_of(project).currency
    currency = currency or options_currency(project)
    main = current_design(project)
    entries = [Entry(name=MAIN_DESIGN, design=in_case(main))]
    for each in applied_options(project, main):
        option = each.option
        if each.design is None:
            raise ConflictError(
                f"The option {quote(option.name)} no longer fits the main design, so change or "
                f"remove it. {each.problem}"
            )
        entries.append(
            Entry(
                name=option.name,
                design=in_case(each.design),
                costs=costs_in(option, currency),
                description=each.description,
                option=option.pk,
            )
        )
    if not (count := len(entries) - 1):
        raise ConflictError("This project has no option to compare. Add one first.")
    approved = approved_incentive(project)
    given = ComparisonInput(
        revision=project.head_number,
        entries=tuple(entries),
        market=market,
        currency=currency,
        settings=settings,
        terms=ApprovedTerms.of(approved) if approved else None,
    )
    label = f"Comparison of revision {given.revision} with {count} option{'s' * (count > 1)}"
    # The market and the settings are kept whole, so that no later default can change them.
    whole = given.model_dump(mode="json", include={"market", "settings"})
    return start_run(
        actor=actor,
        kind=COMPARISON.name,
        scope=project.scope,
        label=label,
        input=given.document() | whole,
    )
