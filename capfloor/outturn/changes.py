"""Each year's figures, and what a change to the logs does to them."""

from typing import NamedTuple

from capfloor.outturn.ledger import Ledger
from capfloor.outturn.statement import Result, Scenario, Statement
from capfloor.periods.lookup import standing_periods
from linktarget.engine.errors import InputError
from linktarget.engine.outturn.periods import Period


class YearChange(NamedTuple):
    """`before` is None where the logs gave the year no figure. A filed year keeps its own."""

    year: Period
    before: Result | None
    after: Result
    is_filed: bool

    @property
    def points(self) -> float | None:
        if not (self.before and self.before.outturn and self.after.outturn):
            return None
        after, before = self.after.outturn, self.before.outturn
        return after.energy_availability_pct - before.energy_availability_pct


def yearly_scenarios(ledger: Ledger, statement: Statement) -> list[Scenario]:
    """Each reporting year, without and with its claims."""
    rows, claimed = [], {}
    for year, priced in ledger.by_year(statement):
        rows.append(Scenario(str(year), priced, priced.result(year)))
        if any(ledger.annotated[key].meets(year.start, year.end) for key in statement.claims):
            if priced not in claimed:
                claimed[priced] = priced.as_claimed(statement.claims)
            label = f"{year}, if its claims are accepted"
            rows.append(Scenario(label, claimed[priced], claimed[priced].result(year)))
    return rows


def yearly_results(ledger: Ledger, period: Period) -> list[Result]:
    return [priced.result(year) for year, priced in ledger.by_year(ledger.statement(period))]


def year_changes(before: Ledger, after: Ledger) -> list[YearChange]:
    """For each year that either's logs reach. Raises if a record that would count has a fault."""
    after.selection.refuse_faults()
    spans = [each.logged_years() for each in (before, after) if each.selection.counted]
    if not spans:
        return []
    period = Period(min(s.start for s in spans), max(s.end for s in spans), spans[0].zone)
    results = yearly_results(after, period)
    try:
        earlier = yearly_results(before, period) if before.selection.counted else []
    except InputError:
        earlier = []
    filed = list(standing_periods(after.project, period))
    return [
        YearChange(
            result.period,
            earlier[at] if earlier and before.coverage.reaches(result.period) else None,
            result,
            any(row.start < result.period.end and row.end > result.period.start for row in filed),
        )
        for at, result in enumerate(results)
    ]
