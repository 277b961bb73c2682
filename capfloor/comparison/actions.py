"""Starting a comparison."""

from typing import Any

from accounts.access import require
from accounts.models import Role, User
from capfloor.comparison.jobs import COMPARISON, ComparedDesign, ComparisonInput
from capfloor.comparison.lookup import approved_target_of
from capfloor.terms.lookup import money_of, terms_of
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
from targets.standing import standing_of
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

    if currency is None:
        currency = terms_of(project).currency
    currency = currency or options_currency(project)
    main, approval = current_design(project), standing_of(project).latest

    def compared(name: str, design: Design, **option: Any) -> ComparedDesign:
        return ComparedDesign(
            name=name,
            design=design.model_copy(update={"sensitivity": settings.case}),
            approved_target_pct=approved_target_of(design, approval),
            **option,
        )

    entries = [compared(MAIN_DESIGN, main)]
    for each in applied_options(project, main):
        option = each.option
        if each.design is None:
            raise ConflictError(
                f"The option {quote(option.name)} no longer fits the main design, so change or "
                f"remove it. {each.problem}"
            )
        entries.append(
            compared(
                option.name,
                each.design,
                costs=costs_in(option, currency),
                description=each.description,
                option=option.pk,
            )
        )
    if not (count := len(entries) - 1):
        raise ConflictError("This project has no option to compare. Add one first.")
    given = ComparisonInput(
        revision=project.head_number,
        entries=tuple(entries),
        market=market,
        currency=currency,
        settings=settings,
        terms=ApprovedTerms.of(approval.incentive) if approval else None,
        stated_money=money_of(terms_of(project)),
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
