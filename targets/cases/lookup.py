"""How pages and the API find a case, and read what it says."""

from django.shortcuts import get_object_or_404

from accounts.access import Visitor, get_visible, require_regulator
from linktarget.engine.errors import InputError, Problem
from linktarget.engine.rulings import CaseDesigns
from linktarget.formats.workbook.filing import Filing
from projects.storage import current_design, row_ids_of
from targets.lookup import approvals, get_submission
from targets.models import Case, SharedCase, Submission
from targets.presenting import decision_on, filing_of
from targets.record import ReasonedRuling

# What a case says beside its design and its reason on each departure.
REASONING = ("other_reasons", "cap", "currency")
_OF_THE_APPROVAL = ("approved_by", "approved_at", "approved_target_pct", "applies", "terms")


def get_case(visitor: Visitor, submission_pk: int) -> Case:
    submission = get_submission(visitor, submission_pk)
    require_regulator(visitor)
    case = get_object_or_404(Case.objects.select_related("project__head"), submission=submission)
    case.submission = submission
    return case


def case_on(submission: Submission) -> Case:
    """Return the case for a decision to rest on, as it now is."""
    if (case := Case.objects.filter(submission=submission).first()) is None:
        raise InputError(Problem("The regulator has made no case on this.", ("rests_on_case",)))
    return case


def get_shared_case(visitor: Visitor, pk: int) -> SharedCase:
    return get_visible(visitor, SharedCase.objects.select_related("submission"), pk=pk)


def get_published_case(visitor: Visitor, decision_pk: int) -> SharedCase:
    case = get_visible(visitor, approvals(), pk=decision_pk).case_id
    return get_object_or_404(SharedCase, pk=case)


def designs_of(case: Case) -> CaseDesigns:
    head = case.project.head
    assert head is not None
    matches = row_ids_of(head).matches(row_ids_of(case.submission.revision))
    return CaseDesigns(case.submission.design(), current_design(case.project), matches)


def reasoned_rulings(case: Case, designs: CaseDesigns) -> list[ReasonedRuling]:
    return [{**each, "reason": case.reasons.get(each["key"], "")} for each in designs.rulings()]


def is_shared_as_it_stands(case: Case, shared: SharedCase | None) -> bool:
    if shared is None or shared.revision_id != case.project.head_id:
        return False
    record = shared.record
    given = [(each["reason"], case.reasons.get(each["key"], "")) for each in record["rulings"]]
    given += [(record[name], getattr(case, name)) for name in REASONING]
    return all(then == now for then, now in given)


def case_filing_of(shared: SharedCase) -> Filing:
    """Return what the report and the workbook say of a shared case."""
    submission, record = shared.submission, shared.record
    decision = decision_on(submission)
    filed = filing_of(submission)
    is_basis = decision is not None and decision.case_id == shared.pk
    status = f"The regulator's case on submission {submission.number}"
    return Filing(
        shared.design(),
        status=f"{status}. {filed.status}" if is_basis else status,
        revision=filed.revision,
        organisation=filed.organisation,
        stage=filed.stage,
        record_hash=shared.record_hash,
        queries=tuple(record["assessment"]["queries"]),
        **{name: getattr(filed, name) for name in _OF_THE_APPROVAL if is_basis},
    )
