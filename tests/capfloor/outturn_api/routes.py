from tests.capfloor import steps
from tests.capfloor.portfolio.routes import confirmed
from tests.capfloor.routes import (
    NEVER_CHANGES,
    a_demand,
    a_limitation,
    a_log,
    a_period,
    an_outage,
    an_upload,
    some_flows,
)
from tests.rules import COMPANY, DEVELOPERS, REGULATOR, SIGNED_IN, Rule, of_project

_BOTH_SIDES = COMPANY | REGULATOR
_ASSESSORS = {"reviewer", "approver"}
_TYPED = {"start": "2024-01-01 00:00", "type": "forced", "available_mw": 0}
_REASON = {"reason": "Seen."}
_FILING = {"year": 2024, "checked_hash": "0", "is_complete": True}


def _claim(people, project):
    return a_period(people, project) | {"key": steps.CABLE_FAULT.key}


RULES = {
    "api:upload_log": Rule(
        DEVELOPERS, of_project, "post", unseen="Only holds a file for its preview"
    ),
    "api:preview_log": Rule(DEVELOPERS, an_upload),
    "api:match_log": Rule(DEVELOPERS, an_upload, "post"),
    "api:store_log": Rule(DEVELOPERS, an_upload, "post"),
    "api:discard_upload": Rule(
        DEVELOPERS, an_upload, "delete", unseen="An upload counts for nothing"
    ),
    "api:list_logs": Rule(COMPANY, of_project),
    "api:get_log": Rule(COMPANY, a_log),
    "api:remove_log": Rule(DEVELOPERS, a_log, "delete"),
    "api:type_outage": Rule(DEVELOPERS, of_project, "post", _TYPED, unseen="Only adds a row"),
    "api:add_demand": Rule(DEVELOPERS, of_project, "post", unseen="Only adds a row"),
    "api:list_demand": Rule(COMPANY, of_project),
    "api:remove_demand": Rule(DEVELOPERS, a_demand, "delete", unseen=NEVER_CHANGES),
    "api:add_flows": Rule(DEVELOPERS, of_project, "post", unseen="Only adds a row"),
    "api:list_flows": Rule(COMPANY, of_project),
    "api:remove_flows": Rule(DEVELOPERS, some_flows, "delete", unseen=NEVER_CHANGES),
    "api:list_questions": Rule(COMPANY, of_project),
    "api:answer_questions": Rule(DEVELOPERS, of_project, "post"),
    "api:correct_row": Rule(DEVELOPERS, an_outage, "put", {"reason": "A slip.", "counts": False}),
    "api:undo_correction": Rule(DEVELOPERS, an_outage, "delete"),
    "api:outturn": Rule(COMPANY, of_project),
    "api:outturn_account": Rule(COMPANY, of_project),
    "api:outturn_workbook": Rule(COMPANY, of_project),
    "api:outturn_settings": Rule(COMPANY, of_project),
    "api:set_outturn_settings": Rule(DEVELOPERS, of_project, "patch"),
    "api:get_outage": Rule(COMPANY, an_outage),
    "api:mark_outage": Rule(DEVELOPERS, an_outage, "put", {"is_active": True}),
    "api:mark_limitations": Rule(
        DEVELOPERS,
        of_project,
        "post",
        {"keys": ["a"]},
        unseen="A key names one outage as it was stated",
    ),
    "api:claim_outage": Rule(DEVELOPERS, an_outage, "put", {"grounds": "An anchor."}),
    "api:drop_claim": Rule(DEVELOPERS, an_outage, "delete"),
    "api:add_claim_evidence": Rule(DEVELOPERS, an_outage, "post"),
    "api:get_claim_evidence": Rule(COMPANY, an_outage),
    "api:discard_marks": Rule(DEVELOPERS, an_outage, "delete"),
    "api:check_period": Rule(DEVELOPERS, of_project),
    "api:file_period": Rule(DEVELOPERS, of_project, "post", _FILING),
    "api:list_periods": Rule(SIGNED_IN),
    "api:get_period": Rule(_BOTH_SIDES, a_period),
    "api:period_account": Rule(_BOTH_SIDES, a_period),
    "api:period_record": Rule(_BOTH_SIDES, a_period),
    "api:period_workbook": Rule(_BOTH_SIDES, a_period),
    "api:verify_period": Rule(_BOTH_SIDES, a_period),
    "api:period_evidence": Rule(_BOTH_SIDES, _claim),
    "api:accept_claim": Rule(_ASSESSORS, _claim, "post", _REASON),
    "api:refuse_claim": Rule(_ASSESSORS, _claim, "post", _REASON),
    "api:refuse_limitation": Rule(_ASSESSORS, a_limitation, "post", _REASON),
    "api:confirm_period": Rule({"approver"}, a_period, "post"),
    "api:publish_period": Rule({"approver"}, confirmed, "post", unseen=NEVER_CHANGES),
    "api:return_period": Rule(_ASSESSORS, a_period, "post", _REASON),
    "api:withdraw_period": Rule(DEVELOPERS, a_period, "post"),
}
