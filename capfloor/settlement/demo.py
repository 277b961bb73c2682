"""A made-up regime for the demo, with its first five years settled."""

from datetime import date

from accounts.models import User
from capfloor.periods.actions import confirm_period
from capfloor.settlement.actions import (
    Revenue,
    file_settlement,
    set_prices,
    set_regime,
    set_revenues,
)
from capfloor.terms.models import PriceSeries
from linktarget.engine.settlement.regime import RegimeTerms
from projects.models import Project

_REVENUES = (66, 52, 91, 118, 97, 74, 80)


def settle_five_years(people: dict[str, User], project: Project, first_year: int) -> None:
    """The project needs confirmed outturn for the five calendar years from `first_year`."""
    developer, approver, name = people["developer"], people["approver"], "Made-up price index"
    prices = {str(first_year + at): round(104 * 1.03**at, 1) for at in range(len(_REVENUES))}
    set_prices(actor=approver, name=name, values=prices)
    days = {"regime_start": date(first_year, 1, 1), "first_year_end": date(first_year, 12, 31)}
    terms = RegimeTerms.read(
        days | {"discount_pct": 3.9, "cap": 70, "floor": 42, "base_index": 100}
    )
    index = PriceSeries.objects.get(name=name)
    set_regime(actor=approver, project=project, terms=terms, currency="GBP million", index=index)
    set_revenues(actor=developer, project=project, revenues=[Revenue(revenue=r) for r in _REVENUES])
    confirm_period(
        actor=approver, filed=file_settlement(actor=developer, project=project, number=1)
    )
