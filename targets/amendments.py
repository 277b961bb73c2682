"""Amending the terms of an approval from a date. Its target stays."""

from datetime import date

from django.utils import timezone

from accounts.access import require
from accounts.audit import action, record
from accounts.models import Role, User
from linktarget.engine.errors import InputError, Problem
from linktarget.engine.vocabulary import CapRule
from targets.models import Amendment, Decision
from targets.reasons import check_reasons
from targets.seen import submission_facts
from targets.standing import Force, standing_of
from targets.telling import developers_of, reviewers_of, tell
from targets.terms import ApprovalTerms, check_terms, describe_span
from web.errors import ConflictError
from web.writes import require_seen


def amended_terms(
    decision: Decision,
    applies_from: date,
    rule: str | None = None,
    band_pct: float | None = None,
    minimum_pct: float | None = None,
) -> ApprovalTerms:
    """Return the terms that an amendment would set. Whatever is not given stays as it is then."""
    check_terms(applies_from, rule, band_pct, minimum_pct)
    link = standing_of(decision.submission.project_id)
    approval = link.approval_for(decision.submission_id)
    if approval is None or link.force_of(approval) is Force.SUPERSEDED:
        raise ConflictError("Only an approval that is in force, or still to begin, can be amended.")
    if not approval.start <= applies_from <= (link.applies_until(approval) or date.max):
        message = f"Give a day on which the approval applies: {describe_span(link, approval)}."
        raise InputError(Problem(message, ("applies_from",)))
    then = approval.as_amended_on(applies_from)
    terms = ApprovalTerms(
        applies_from,
        CapRule(rule or then.rule),
        float(then.band_pct if band_pct is None else band_pct),
        float(then.minimum_pct if minimum_pct is None else minimum_pct),
    )
    is_same = terms == ApprovalTerms(applies_from, then.rule, then.band_pct, then.minimum_pct)
    if is_same and all(each.applies_from <= applies_from for each in approval.amendments):
        raise InputError("Those are the terms on that day already. Change at least one.")
    return terms


@action
def amend_terms(
    *,
    actor: User,
    decision: Decision,
    applies_from: date,
    reasons: str,
    rule: str | None = None,
    band_pct: float | None = None,
    minimum_pct: float | None = None,
    are_reasons_published: bool = False,
) -> Amendment:
    submission = decision.submission
    require(actor, Role.APPROVER, submission)
    require_seen(lambda: submission_facts(submission, actor))
    if not reasons.strip():
        raise InputError(Problem("Give the reasons for the amendment.", ("reasons",)))
    check_reasons(submission, {"reasons": reasons}, are_public=are_reasons_published)
    terms = amended_terms(decision, applies_from, rule, band_pct, minimum_pct)
    amendment = Amendment(
        decision=decision,
        applies_from=applies_from,
        rule=terms.rule.value,
        band_pct=terms.band_pct,
        minimum_pct=terms.minimum_pct,
        reasons=reasons,
        are_reasons_published=are_reasons_published,
        decided_by=actor,
        decided_at=timezone.now().replace(microsecond=0),
    )
    after = {"applies": terms.start, "terms": str(terms), "reasons": reasons}
    amendment.event = record(
        actor, "terms.amended", submission, submission.scope, after=after, seals=amendment
    )
    amendment.save()
    news = f"The terms of {submission} are amended. {terms.start}: {str(terms).lower()}."
    people = developers_of(submission) + reviewers_of(submission)
    tell(people, actor, news, submission, amendment.event)
    return amendment
