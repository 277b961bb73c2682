"""A project's options, as they stand on its main design of today."""

from dataclasses import dataclass
from functools import cached_property

from django.shortcuts import get_object_or_404

from linktarget.engine.availability import target_pct
from linktarget.engine.changes import Changes
from linktarget.engine.design import Design
from linktarget.engine.errors import InputError, Problem, quote
from linktarget.engine.numbers import show_number
from linktarget.engine.operations import Spare
from linktarget.engine.simulation.options import Costs, unpriced_spares
from linktarget.engine.typed_numbers import convert_money
from linktarget.engine.wording import field_label, show_field
from projects.models import Project
from projects.options.models import Option
from projects.storage import current_design, row_ids_of
from web.writes import Facts


@dataclass(frozen=True)
class AppliedOption:
    """`design` is None, and `problem` says why, if the changes no longer fit the main design."""

    option: Option
    main: Design
    changes: Changes
    design: Design | None
    problem: str = ""

    @property
    def description(self) -> str:
        return "; ".join(self.changes.describe(self.main)) if self.design else ""

    @cached_property
    def target_pct(self) -> float | None:
        return target_pct(self.design) if self.design else None

    @property
    def facts(self) -> Facts:
        """What the list of options says about it."""
        option = self.option
        return {
            "The option's name": option.name,
            "What it changes": self.description or self.problem,
            "Its target": "" if self.target_pct is None else f"{self.target_pct:.2f}%",
            "Its capital cost": f"{show_number(option.cost)} {option.currency}".strip(),
            "Its yearly cost": f"{show_number(option.yearly_cost)} {option.currency}".strip(),
        }

    @property
    def changes_nothing(self) -> bool:
        return self.design == self.main

    @property
    def unpriced_spares(self) -> list[Spare]:
        return unpriced_spares(self.main, self.design) if self.design else []

    @property
    def unpriced_names(self) -> list[str]:
        return [self.main.name_of(spare.equipment) for spare in self.unpriced_spares]


def operations_facts(design: Design) -> Facts:
    """Return each part of a design's operations in words."""
    operations = design.operations
    keys = type(operations).model_fields
    return {field_label(key): show_field(design, operations, key) for key in keys}


def applied(option: Option, main: Design) -> AppliedOption:
    """Apply an option to `main`, its project's latest design, with items under today's names."""
    stored, ids = Changes.read(option.changes), row_ids_of(option.project.head).items
    names = {row_id: item.name for row_id, item in zip(ids, main.items, strict=True)}
    pairs = list(zip(stored.items, option.item_ids, strict=True))
    items = (old.model_copy(update={"name": names.get(row_id, old.name)}) for old, row_id in pairs)
    changes = stored.model_copy(update={"items": tuple(items)})
    if gone := next((old.name for old, row_id in pairs if row_id not in names), None):
        problem = f"The main design no longer has the item {quote(gone)} that this changed."
        return AppliedOption(option, main, changes, None, problem)
    try:
        return AppliedOption(option, main, changes, changes.applied_to(main))
    except InputError as error:
        return AppliedOption(option, main, changes, None, error.problems[0].message)


def applied_options(project: Project, main: Design | None = None) -> list[AppliedOption]:
    if not (options := list(project.options.all())):
        return []
    main = main or current_design(project)
    return [applied(option, main) for option in options]


def costs_in(option: Option, currency: str) -> Costs:
    """An option's costs in a comparison's unit."""
    try:
        cost, yearly_cost = (
            convert_money(amount, option.currency, currency)
            for amount in (option.cost, option.yearly_cost)
        )
    except ValueError:
        message = (
            f"The option {quote(option.name)} is priced in {option.currency}, but the comparison "
            f"is in {currency}. Give both in one currency."
        )
        raise InputError(Problem(message, ("currency",))) from None
    return Costs.read({"cost": cost, "yearly_cost": yearly_cost})


def options_currency(project: Project) -> str:
    """The unit of the first option that names one."""
    return project.options.exclude(currency="").values_list("currency", flat=True).first() or ""


def get_option(project: Project, option_pk: int) -> Option:
    return get_object_or_404(project.options, pk=option_pk)
