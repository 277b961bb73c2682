"""What the pages and files say about a submission."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from django.template.defaultfilters import pluralize
from django.utils.timezone import localdate

from accounts.models import User
from linktarget.engine.assessment import summarise
from linktarget.engine.assessment_types import Assessment, QueryData
from linktarget.engine.comparison import Comparison, compare
from linktarget.formats.workbook.filing import Filing
from projects.presenting import result_context
from projects.storage import row_ids_of
from runs.models import Run
from targets.attachments import told_apart
from targets.carrying import dropped_by
from targets.conversation import Thread, open_count, threads_on
from targets.lookup import last_approved, last_reviewed
from targets.models import Comment, Decision, Response, ReviewStatus, Submission
from targets.peers import compare_with_filed, peer_chart
from targets.register import register_entry
from targets.standing import LinkStanding, standing_of
from targets.terms import ApprovalTerms, describe_amended_terms, describe_span, describe_terms

MOST_PEERS_LISTED = 10


def decision_on(submission: Submission) -> Decision | None:
    return getattr(submission, "decision", None)


def filing_of(submission: Submission, link: LinkStanding | None = None) -> Filing:
    """Return what the report and the workbook say of a submission, as its link stands today."""
    link = link or standing_of(submission.project_id)
    filing = Filing(
        submission.design(),
        status=link.label_of(submission).text,
        revision=str(submission.record["revision"]),
        organisation=submission.record["organisation"],
        stage=submission.get_stage_display(),
        record_hash=submission.record_hash,
        queries=tuple(queries_on(submission)),
    )
    if (approval := link.approval_for(submission.pk)) is None:
        return filing
    return replace(
        filing,
        approved_by=submission.decision.decided_by.name_at(submission.decision.decided_at),
        approved_at=approval.decided_at,
        approved_target_pct=approval.target_pct,
        applies=describe_span(link, approval),
        terms=describe_amended_terms(approval),
    )


def frozen_context(submission: Submission) -> dict[str, Any]:
    """For the report and the review page. Every figure is read from the record."""
    filing = filing_of(submission)
    context = result_context(filing.design, submission.record["assessment"])
    return context | {"filing": filing, "submission": submission}


def queries_on(submission: Submission) -> list[QueryData]:
    """As they were filed. A record of version 1.0 has none, so its design is asked now."""
    assessment: Assessment = submission.record["assessment"]
    if "queries" in assessment:
        return assessment["queries"]
    return summarise(submission.design())["queries"]


def approval_warnings(
    submission: Submission, terms: ApprovalTerms, threads: list[Thread]
) -> Iterator[str]:
    """What an approver might not mean, and cannot take back."""
    if count := open_count(threads):
        yield f"{count} comment{pluralize(count, ' is,s are')} still open."
    if count := sum(not query["answer"] for query in queries_on(submission)):
        yield f"The developer has not answered {count} quer{pluralize(count, 'y,ies')}."
    position = submission.positions.first()
    if position and position.closes_on >= localdate():
        day = position.closes_on
        yield f"The consultation is open until {day.day} {day:%B %Y}."
    if count := Response.objects.filter(position__submission=submission, answer="").count():
        yield f"{count} response{pluralize(count, ' has,s have')} no answer."
    # A spreadsheet holds 2% as 0.02.
    for name, pct, most in (("band", terms.band_pct, 0.2), ("minimum", terms.minimum_pct, 1)):
        if 0 < pct <= most:
            yield f"The {name} is {pct:g}%. If you mean {100 * pct:g}%, write {100 * pct:g}."
    if (latest := standing_of(submission.project_id).latest) is None:
        if terms.applies_from:
            yield "Periods that begin before that date will have no approved target."
        return
    before = latest.incentive
    if (words := describe_terms(before.rule, before.band_pct, before.minimum_pct)) != str(terms):
        yield f"This changes the link's terms. Its last approval set: {words}."
    if terms.applies_from and terms.applies_from <= localdate():
        yield "That date has come, so this can reprice periods that have begun and are not filed."


@dataclass(frozen=True)
class Baseline:
    """An earlier submission, and how this one's design differs from it."""

    submission: Submission
    role: str
    comparison: Comparison
    request: Comment | None


def changes_since(earlier: Submission, submission: Submission) -> Comparison:
    matches = row_ids_of(submission.revision).matches(row_ids_of(earlier.revision))
    return compare(earlier.design(), submission.design(), matches)


def _baselines(submission: Submission) -> list[Baseline]:
    """The last submission that was reviewed, and the approved one if that is another."""
    if submission.number == 1:
        return []
    roles = {last_reviewed(submission): "the last that was reviewed"}
    roles |= {last_approved(submission): "the approved design"}
    return [
        Baseline(
            earlier,
            "which was withdrawn" if earlier.review.status == ReviewStatus.WITHDRAWN else role,
            changes_since(earlier, submission),
            earlier.comments.filter(kind=Comment.Kind.CHANGES_REQUESTED).first(),
        )
        for earlier, role in roles.items()
        if earlier
    ]


def review_context(submission: Submission, user: User) -> dict[str, Any]:
    link = standing_of(submission.project_id)
    filing, filed = filing_of(submission, link), submission.record
    runs = Run.objects.defer("input", "result")
    decision, threads = decision_on(submission), threads_on(user, submission)
    names = told_apart(each["name"] for each in filed["attachments"])
    return result_context(filing.design, filed["assessment"]) | {
        "filing": filing,
        "submission": submission,
        "label": link.label_of(submission),
        "decision": decision,
        "entry": register_entry(decision, link) if decision and decision.is_approval else None,
        "queries": queries_on(submission),
        "baselines": _baselines(submission),
        "family": [(each, link.label_of(each.submission_id)) for each in reversed(link.filings)],
        "evidence": list(zip(filed["attachments"], names, strict=True)),
        "studies": runs.filter(pk__in=[study["run"] for study in filed["studies"]]),
        "dropped": dropped_by(submission),
        "threads": threads,
        "open_comments": open_count(threads),
    }


def peer_context(submission: Submission) -> dict[str, Any]:
    """For `targets/_benchmarks.html`. It shows other links' designs, so it is the regulator's."""
    benchmarks = compare_with_filed(submission)
    peers = benchmarks.peers[:MOST_PEERS_LISTED]
    return {"benchmarks": benchmarks, "peers": peers, "peer_chart": peer_chart(benchmarks)}
