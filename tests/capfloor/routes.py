from datetime import date

from capfloor.logs.demand_actions import add_demand
from capfloor.logs.models import Flows
from capfloor.periods.workbook_actions import start_workbook
from tests.capfloor import steps
from tests.rules import COMPANY, DEVELOPERS, REGULATOR, SIGNED_IN, Rule, of_project
from tests.targets.filing import filed

_BOTH_SIDES = COMPANY | REGULATOR
NEVER_CHANGES = "A series never changes once it is stored"
_ADDS_A_RUN = "Only adds a run"
_ASSESSORS = {"reviewer", "approver"}


def an_upload(people, project):
    return {"pk": project.pk, "upload_pk": steps.uploaded(people, project).pk}


def a_log(people, project):
    return {"pk": project.pk, "log_pk": steps.logged(people, project).pk}


def a_demand(people, project, **kind):
    demand = add_demand(
        actor=people.developer,
        project=project,
        name="d",
        content=b"1",
        first_day=date(2024, 1, 1),
        **kind,
    )
    return {"pk": project.pk, "demand_pk": demand.pk}


def some_flows(people, project):
    return a_demand(people, project, kind=Flows)


def an_outage(people, project):
    steps.claimed(people, project)
    return {"pk": project.pk, "key": steps.CABLE_FAULT.key}


def a_period(people, project):
    return {"pk": steps.filed_with_claim(people, project).pk}


def _claim(people, project):
    period = steps.filed_with_claim(people, project)
    return {"pk": period.pk, "claim_pk": period.claims.get().pk}


def a_limitation(people, project):
    return {"pk": steps.filed_with_limitation(people, project).pk, "key": steps.LIMITATION.key}


def _workbook_run(people, project):
    given = {"project": project.pk}
    return {"pk": start_workbook(actor=people.developer, subject=project, name="A", given=given).pk}


def _run(people, project):
    return {"pk": steps.simulated(people, project).pk}


def _submission(people, project):
    return {"pk": filed(people, project).pk}


RULES = {
    "api:project_incentive": Rule(COMPANY, of_project),
    "api:set_cap_and_floor": Rule(DEVELOPERS, of_project, "put"),
    "api:submission_incentive": Rule(_BOTH_SIDES, lambda *both: {"pk": filed(*both).pk}),
    "api:simulate_filed": Rule(
        _ASSESSORS, lambda *both: {"pk": filed(*both).pk}, "post", unseen=_ADDS_A_RUN
    ),
    "api:download_simulation": Rule(COMPANY, _run),
    "capfloor:project": [Rule(COMPANY, of_project), Rule(DEVELOPERS, of_project, "post")],
    "capfloor:simulations": [
        Rule(COMPANY, of_project),
        Rule(DEVELOPERS, of_project, "post", unseen=_ADDS_A_RUN),
    ],
    "capfloor:submission": [
        Rule(_BOTH_SIDES, _submission),
        Rule(_ASSESSORS, _submission, "post", unseen=_ADDS_A_RUN),
    ],
    "capfloor:simulation": Rule(COMPANY, _run),
    "capfloor:simulation_download": Rule(COMPANY, _run),
    "capfloor:outturn": Rule(COMPANY, of_project),
    "capfloor:this_year": [Rule(COMPANY, of_project), Rule(DEVELOPERS, of_project, "post")],
    "api:this_year": Rule(COMPANY, of_project),
    "capfloor:outturn_download": Rule(COMPANY, of_project),
    "capfloor:start_outturn_workbook": Rule(COMPANY, of_project, "post", unseen=_ADDS_A_RUN),
    "capfloor:start_period_workbook": Rule(_BOTH_SIDES, a_period, "post", unseen=_ADDS_A_RUN),
    "capfloor:workbook_run": Rule(COMPANY, _workbook_run),
    "capfloor:calendar": Rule(DEVELOPERS, of_project),
    "capfloor:reading_rules": [Rule(DEVELOPERS, of_project), Rule(DEVELOPERS, of_project, "post")],
    "capfloor:dismiss_rule_changes": Rule(DEVELOPERS, of_project, "post"),
    "capfloor:limitations": Rule(DEVELOPERS, of_project, "post"),
    "capfloor:add_log": Rule(DEVELOPERS, of_project, unseen="Only holds a file for its preview"),
    "capfloor:check_log": Rule(DEVELOPERS, an_upload),
    "capfloor:log": Rule(COMPANY, a_log),
    "capfloor:remove_log": Rule(DEVELOPERS, a_log, "post"),
    "capfloor:add_demand": Rule(DEVELOPERS, of_project, unseen="Only adds a row"),
    "capfloor:remove_demand": Rule(DEVELOPERS, a_demand, "post", unseen=NEVER_CHANGES),
    "capfloor:add_flows": Rule(DEVELOPERS, of_project, unseen="Only adds a row"),
    "capfloor:remove_flows": Rule(DEVELOPERS, some_flows, "post", unseen=NEVER_CHANGES),
    "capfloor:add_outage": Rule(DEVELOPERS, of_project, unseen="Only adds a row"),
    "capfloor:answer": Rule(DEVELOPERS, of_project, "post"),
    "capfloor:answer_in_log": Rule(DEVELOPERS, a_log, "post"),
    "capfloor:correct_row": Rule(DEVELOPERS, an_outage),
    "capfloor:outage": [Rule(COMPANY, an_outage), Rule(DEVELOPERS, an_outage, "post")],
    "capfloor:evidence": Rule(COMPANY, an_outage),
    "capfloor:discard": Rule(DEVELOPERS, an_outage, "post"),
    "capfloor:file_period": Rule(DEVELOPERS, of_project),
    "capfloor:periods": Rule(SIGNED_IN),
    "capfloor:period": Rule(_BOTH_SIDES, a_period),
    "capfloor:period_download": Rule(_BOTH_SIDES, a_period),
    "capfloor:verify": Rule(_BOTH_SIDES, a_period),
    "capfloor:record": Rule(_BOTH_SIDES, a_period),
    "capfloor:refuse_limitation": Rule(_ASSESSORS, a_limitation, "post"),
    "capfloor:claim_evidence": Rule(_BOTH_SIDES, _claim),
    "capfloor:decide": Rule(_ASSESSORS, _claim, "post"),
    "capfloor:confirm": Rule({"approver"}, a_period, "post"),
    "capfloor:return": Rule(_ASSESSORS, a_period, "post"),
    "capfloor:withdraw": Rule(DEVELOPERS, a_period, "post"),
}
