"""A link with a regime whose first year has 455 days, and two confirmed years of outturn."""

from datetime import date

from capfloor.outturn.actions import claim_outage
from capfloor.outturn.models import ClaimKind
from capfloor.periods.actions import confirm_period, decide_claim
from capfloor.settlement import actions
from capfloor.terms.models import PriceSeries
from linktarget.engine.settlement.regime import RegimeTerms
from linktarget.formats.logs import read_log
from tests.capfloor.steps import file_days, logged
from tests.targets.filing import approved

TERMS = {
    "regime_start": "2023-01-01",
    "first_year_end": "2024-03-30",
    "floor_start": "2023-07-01",
    "assessment_years": 1,
    "discount_pct": 4,
    "cap": 90,
    "floor": 50,
    "base_index": 100,
}
# 240 hours before the floor, 48 allowed, 480 exceptional, and 24 of the last in the first year.
LOG = b"""start,end,type,available_mw
2023-03-01,2023-03-11,forced,0
2023-08-01,2023-08-05,planned,700
2023-12-22,2024-01-11,forced,0
2024-03-30,2024-04-03,forced,0
"""
_, ALLOWED, EXCEPTIONAL, _ = read_log(LOG, "log.csv").records


def with_regime(people, project, **decision):
    approved(people, project, **decision)
    actions.set_prices(actor=people.reviewer, name="RPI", values={"2023": 110, "2024": 120})
    actions.set_regime(
        actor=people.reviewer,
        project=project,
        terms=RegimeTerms.read(TERMS),
        currency="GBP million",
        index=PriceSeries.objects.get(),
    )
    revenues = [actions.Revenue(revenue=140), actions.Revenue(revenue=60)]
    actions.set_revenues(actor=people.developer, project=project, revenues=revenues)


def with_outturn(people, project, **decision):
    with_regime(people, project, **decision)
    logged(people, project, LOG)
    for outage, kind in ((ALLOWED, ClaimKind.ALLOWED), (EXCEPTIONAL, ClaimKind.EXCEPTIONAL)):
        claim_outage(actor=people.developer, project=project, outage=outage, grounds="A", kind=kind)
    for year in (2023, 2024):
        filed = file_days(people, project, date(year, 1, 1), date(year, 12, 31), is_complete=True)
        for claim in filed.claims.all():
            decide_claim(actor=people.reviewer, claim=claim, is_accepted=True, reason="Seen.")
        confirm_period(actor=people.approver, filed=filed)


def filed_settlement(people, project):
    with_outturn(people, project)
    return actions.file_settlement(actor=people.developer, project=project, number=1)
