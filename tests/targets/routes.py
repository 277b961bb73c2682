from django.utils.timezone import localdate

from linktarget.formats.design_file import design_to_data
from targets.actions import add_comment, approve
from targets.attachments import attach_file
from targets.cases.actions import share_case
from tests.designs import example
from tests.rules import ANYONE, COMPANY, DEVELOPERS, REGULATOR, SIGNED_IN, Rule, of_project
from tests.targets.filing import approved, filed, proposed, recommended, responded, ruled

_BOTH_SIDES = COMPANY | REGULATOR
_STAFF = {"reviewer", "approver"}
_COMMENTERS = DEVELOPERS | _STAFF


def _attachment(people, project):
    found = attach_file(actor=people.developer, project=project, name="a.txt", content=b"Survey")
    return {"pk": found.pk}


def submission(**more):
    def arguments(people, project):
        _attachment(people, project)
        return {"pk": filed(people, project).pk} | more

    return arguments


def _recommended(people, project):
    return {"pk": recommended(people, project).pk}


def entry(is_published, **more):
    def arguments(people, project):
        return {"pk": approved(people, project, is_published=is_published).decision.pk} | more

    return arguments


def _comment(is_internal):
    def arguments(people, project):
        given = {"submission": filed(people, project), "text": "Why?", "is_internal": is_internal}
        return {"pk": add_comment(actor=people.reviewer, **given).pk}

    return arguments


def _receipt(people, project):
    return {"number": approved(people, project, is_published=True).decision.event_id}


def _with_case(people, project):
    return {"pk": ruled(people, recommended(people, project)).submission_id}


def _shared(**more):
    def arguments(people, project):
        case = ruled(people, filed(people, project))
        return {"pk": share_case(actor=people.reviewer, case=case).pk} | more

    return arguments


def _on_case(is_published, **more):
    def arguments(people, project):
        given = {"submission": ruled(people, recommended(people, project)).submission}
        given |= {"reasons": "Yes.", "rests_on_case": True, "is_published": is_published}
        return {"pk": approve(actor=people.approver, **given).pk} | more

    return arguments


def _published_case(**more):
    return [Rule(ANYONE, _on_case(True, **more)), Rule(_BOTH_SIDES, _on_case(False, **more))]


def _approved(people, project):
    return {"pk": approved(people, project).pk}


def _proposed(people, project):
    return {"pk": proposed(people, filed(people, project)).submission_id}


def _response(people, project):
    position = proposed(people, filed(people, project))
    return {"pk": responded(people, position, file=("a.txt", b"Letter")).pk}


_TODAY = localdate().isoformat()
_RESPONSE = {"respondent": "A", "received_on": _TODAY, "text": "No.", "is_confidential": False}
_DESIGN = design_to_data(example())
_AMENDMENT = {"applies_from": "2090-01-01", "reasons": "So.", "band_pct": 3}
_ADDS = "It only adds a row"
_NEVER_CHANGES = "An attachment never changes"
_STARTS = "It copies a frozen design, once"

RULES = {
    "search": Rule(ANYONE),
    "targets:overview": Rule(COMPANY, of_project),
    "targets:start-case": Rule({"reviewer"}, submission(), "post", unseen=_STARTS),
    "targets:case": [Rule(REGULATOR, _with_case), Rule({"reviewer"}, _with_case, "post")],
    "targets:preview-case": Rule(REGULATOR, _with_case, "post", unseen="It stores nothing"),
    "targets:shared-case": Rule(_BOTH_SIDES, _shared()),
    "targets:take-case": Rule(DEVELOPERS, _shared(), "post"),
    "targets:case-report": Rule(_BOTH_SIDES, _shared()),
    "targets:case-record": Rule(_BOTH_SIDES, _shared()),
    "targets:case-file": Rule(_BOTH_SIDES, _shared(kind="json")),
    "targets:published-case": _published_case(),
    "targets:published-case-file": _published_case(kind="yaml"),
    "targets:propose": Rule({"approver"}, _recommended),
    "targets:add-response": Rule(_STAFF, _proposed, unseen=_ADDS),
    "targets:response": Rule(_STAFF, _response),
    "targets:response-file": Rule(REGULATOR, _response),
    "targets:amend": Rule({"approver"}, _approved),
    "targets:decision-document": Rule(_BOTH_SIDES, _approved),
    "targets:public-decision": Rule(_BOTH_SIDES, _approved),
    "targets:published-decision": Rule(ANYONE, entry(False)),
    "api:start_case": Rule({"reviewer"}, submission(), "post", unseen=_STARTS),
    "api:read_case": Rule(REGULATOR, _with_case),
    "api:rule_on_departures": Rule({"reviewer"}, _with_case, "patch", {"cap": 90}),
    "api:change_case": Rule(
        {"reviewer"}, _with_case, "put", {"design": _DESIGN, "base_revision": 2}
    ),
    "api:share_case": Rule({"reviewer"}, _with_case, "post"),
    "api:list_shared_cases": Rule(_BOTH_SIDES, submission()),
    "api:shared_case_design": Rule(_BOTH_SIDES, _shared()),
    "api:take_case": Rule(DEVELOPERS, _shared(), "post"),
    "api:publish_position": Rule(
        {"approver"}, _recommended, "post", {"reasons": "So.", "closes_on": _TODAY}
    ),
    "api:list_positions": Rule(ANYONE),
    "api:list_responses": Rule(REGULATOR, _proposed, body=_RESPONSE),
    "api:record_response": Rule(_STAFF, _proposed, "post", _RESPONSE, unseen=_ADDS),
    "api:read_response": Rule(REGULATOR, _response),
    "api:change_response": Rule(_STAFF, _response, "put", _RESPONSE),
    "api:attach_to_response": Rule(_STAFF, _response, "post"),
    "api:read_response_file": Rule(REGULATOR, _response),
    "api:amend_terms": Rule({"approver"}, _approved, "post", _AMENDMENT),
    "api:decision_document": Rule(_BOTH_SIDES, _approved),
    "api:published_decision": Rule(ANYONE, entry(False)),
    "api:published_case": _published_case(),
    "api:read_thread": [
        Rule(_BOTH_SIDES, _comment(is_internal=False)),
        Rule(REGULATOR, _comment(is_internal=True)),
    ],
    "accounts:receipt": Rule(_BOTH_SIDES, _receipt),
    "api:recommend": Rule({"reviewer"}, submission(), "post", {"text": "Sound."}),
    "api:request_changes": Rule(_STAFF, submission(), "post", {"text": "More."}),
    "api:approve": Rule({"approver"}, _recommended, "post", {"reasons": "Yes."}),
    "api:reject": Rule({"approver"}, _recommended, "post", {"reasons": "No."}),
    "api:list_attachments": Rule(COMPANY, of_project),
    "api:attach": Rule(DEVELOPERS, of_project, "post", unseen=_ADDS),
    "api:read_attachment": Rule(COMPANY, _attachment),
    "api:detach": Rule(DEVELOPERS, _attachment, "delete", unseen=_NEVER_CHANGES),
    "api:read_evidence": Rule(_BOTH_SIDES, submission(number=1)),
    "api:read_record": Rule(_BOTH_SIDES, submission()),
    "api:filed_design": Rule(_BOTH_SIDES, submission()),
    "api:several_submissions": Rule(REGULATOR),
    "api:published_design": [Rule(ANYONE, entry(True)), Rule(_BOTH_SIDES, entry(False))],
    "api:verify_submission": Rule(_BOTH_SIDES, submission()),
    "api:verify_entry": Rule(ANYONE, entry(False)),
    "api:list_comments": Rule(_BOTH_SIDES, submission(), body={"text": "Why?"}),
    "api:add_comment": [
        Rule(_COMMENTERS, submission(), "post", {"text": "Why?"}, unseen=_ADDS),
        Rule(_STAFF, submission(), "post", {"text": "Why?", "is_internal": True}, unseen=_ADDS),
    ],
    "api:reply": [
        Rule(_COMMENTERS, _comment(is_internal=False), "post", {"text": "So."}),
        Rule(_STAFF, _comment(is_internal=True), "post", {"text": "So."}),
    ],
    "api:mark_comment": [
        Rule(_COMMENTERS, _comment(is_internal=False), "post", {"state": "answered"}),
        Rule(_STAFF, _comment(is_internal=True), "post", {"state": "answered"}),
    ],
    "api:list_reviewers": Rule(REGULATOR),
    "api:read_assignee": Rule(REGULATOR, submission()),
    "api:assign": Rule({"reviewer"}, submission(), "put", {"assignee": None}),
    "api:benchmarks": Rule(REGULATOR, submission()),
    "api:changes_since_last": Rule(_BOTH_SIDES, submission()),
    "api:what_would_be_public": Rule(_BOTH_SIDES, submission()),
    "api:read_receipt": Rule(_BOTH_SIDES, _receipt),
    "targets:filing": Rule(COMPANY, of_project),
    "targets:attach": Rule(DEVELOPERS, of_project, "post", unseen=_ADDS),
    "targets:queries": Rule(DEVELOPERS, of_project, "post"),
    "targets:submit": Rule(DEVELOPERS, of_project, "post"),
    "targets:attachment": Rule(COMPANY, _attachment),
    "targets:detach": Rule(DEVELOPERS, _attachment, "post", unseen=_NEVER_CHANGES),
    "targets:queue": Rule(SIGNED_IN),
    "targets:several": Rule(REGULATOR),
    "targets:submission": Rule(_BOTH_SIDES, submission()),
    "targets:report": Rule(_BOTH_SIDES, submission()),
    "targets:public": Rule(_BOTH_SIDES, submission()),
    "targets:public-file": Rule(_BOTH_SIDES, submission(kind="json")),
    "targets:verify": Rule(_BOTH_SIDES, submission()),
    "targets:record": Rule(_BOTH_SIDES, submission()),
    "targets:download": Rule(_BOTH_SIDES, submission(kind="json")),
    "targets:evidence": Rule(_BOTH_SIDES, submission(number=1)),
    "targets:withdraw": Rule(DEVELOPERS, submission()),
    "targets:assign": Rule({"reviewer"}, submission(), "post"),
    "targets:request-changes": Rule(_STAFF, submission()),
    "targets:recommend": Rule({"reviewer"}, submission()),
    "targets:approve": Rule({"approver"}, _recommended),
    "targets:reject": Rule({"approver"}, _recommended),
    "targets:comment": Rule(_COMMENTERS, submission(), unseen=_ADDS),
    "targets:reply": [
        Rule(_COMMENTERS, _comment(is_internal=False)),
        Rule({"reviewer", "approver"}, _comment(is_internal=True)),
    ],
    "targets:register": Rule(ANYONE),
    "targets:register-csv": Rule(ANYONE),
    "targets:verify-entry": Rule(ANYONE, entry(is_published=False)),
    "targets:published": [Rule(ANYONE, entry(True)), Rule(_BOTH_SIDES, entry(False))],
    "targets:published-file": [
        Rule(ANYONE, entry(True, kind="yaml")),
        Rule(_BOTH_SIDES, entry(False, kind="yaml")),
    ],
}
