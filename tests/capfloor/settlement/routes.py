from tests.capfloor.settlement import steps
from tests.rules import COMPANY, DEVELOPERS, REGULATOR, SIGNED_IN, Rule

_BOTH_SIDES = COMPANY | REGULATOR
_KEEPERS = {"reviewer", "approver"}
_REASON = {"reason": "Why"}


def _link(people, project):
    steps.with_regime(people, project)
    return {"pk": project.pk}


def _period(people, project):
    steps.with_outturn(people, project)
    return {"pk": project.pk, "number": 1}


def _filed(people, project):
    return {"pk": steps.filed_settlement(people, project).pk}


RULES = {
    "capfloor:prices": [Rule(SIGNED_IN), Rule(_KEEPERS, method="post")],
    "capfloor:settlement": Rule(_BOTH_SIDES, _link),
    "capfloor:regime": Rule(_KEEPERS, _link),
    "capfloor:revenue": Rule(DEVELOPERS, _link),
    "capfloor:file_settlement": Rule(DEVELOPERS, _period, "post"),
    "capfloor:filed_settlement": Rule(_BOTH_SIDES, _filed),
    "capfloor:verify_settlement": Rule(_BOTH_SIDES, _filed),
    "capfloor:confirm_settlement": Rule({"approver"}, _filed, "post"),
    "capfloor:return_settlement": Rule(_KEEPERS, _filed, "post"),
    "capfloor:withdraw_settlement": Rule(DEVELOPERS, _filed, "post"),
    "api:list_prices": Rule(SIGNED_IN),
    "api:set_prices": Rule(_KEEPERS, method="post", body={"name": "A", "values": {"2024": 1}}),
    "api:get_regime": Rule(_BOTH_SIDES, _link),
    "api:set_regime": Rule(_KEEPERS, _link, "put", {"terms": steps.TERMS, "index": "RPI"}),
    "api:set_revenues": Rule(DEVELOPERS, _link, "put", {"years": [{"revenue": 1}]}),
    "api:get_settlement": Rule(_BOTH_SIDES, _link),
    "api:settlement_workbook": Rule(_BOTH_SIDES, _link),
    "api:file_settlement": Rule(DEVELOPERS, _period, "post"),
    "api:get_filed_settlement": Rule(_BOTH_SIDES, _filed),
    "api:filed_settlement_workbook": Rule(_BOTH_SIDES, _filed),
    "api:verify_settlement": Rule(_BOTH_SIDES, _filed),
    "api:confirm_settlement": Rule({"approver"}, _filed, "post"),
    "api:return_settlement": Rule(_KEEPERS, _filed, "post", _REASON),
    "api:withdraw_settlement": Rule(DEVELOPERS, _filed, "post"),
}
