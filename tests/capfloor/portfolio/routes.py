from capfloor.periods.actions import confirm_period
from tests.capfloor import steps
from tests.capfloor.routes import NEVER_CHANGES
from tests.rules import ANYONE, COMPANY, REGULATOR, SIGNED_IN, Rule, of_project
from tests.targets.filing import filed

_ASSESSORS = {"reviewer", "approver"}


def _link(people, project):
    return {"pk": filed(people, project).project_id}


def confirmed(people, project):
    period = steps.file_days(people, project, is_complete=True)
    confirm_period(actor=people.approver, filed=period)
    return {"pk": period.pk}


RULES = {
    "portfolio:portfolio": Rule(SIGNED_IN),
    "portfolio:export": Rule(SIGNED_IN),
    "portfolio:tasks": Rule(SIGNED_IN, lambda *_: {"kind": "missing"}),
    "portfolio:link": [
        Rule(COMPANY | REGULATOR, _link),
        Rule(_ASSESSORS, _link, "post"),
        Rule(set(), of_project),  # A draft is no link.
    ],
    "portfolio:publish": Rule({"approver"}, confirmed, "post", unseen=NEVER_CHANGES),
    "portfolio:register_years": Rule(ANYONE),
    "portfolio:register_years_csv": Rule(ANYONE),
    "api:portfolio": Rule(SIGNED_IN),
    "api:portfolio_workbook": Rule(SIGNED_IN),
    "api:portfolio_link": Rule(COMPANY | REGULATOR, _link),
    "api:set_in_service_date": Rule(_ASSESSORS, _link, "put", {"in_service_date": "2020-01-01"}),
    "api:outturn_evidence": Rule({"steward"}),
    "api:register_years": Rule(ANYONE),
}
