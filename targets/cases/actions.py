"""Starting, changing and sharing the regulator's case, and taking it as a revision."""

import secrets
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import UTC

from django.utils import timezone

from accounts.access import new_scope, require
from accounts.audit import action, record
from accounts.models import Audience, Role, User
from linktarget import engine
from linktarget.engine.design import Design
from linktarget.engine.errors import InputError, Problem, quote
from linktarget.engine.rulings import CaseDesigns, Outcome
from linktarget.formats.canonical import record_hash
from projects.actions import save_design
from projects.assessing import assessment_of
from projects.models import Project, Revision
from projects.storage import row_ids_of
from targets.cases.lookup import designs_of, is_shared_as_it_stands, reasoned_rulings
from targets.models import UNDECIDED, Case, Review, SharedCase, Submission
from targets.reasons import check_reasons
from targets.record import CaseRecord
from targets.seen import case_facts
from targets.telling import developers_of, tell
from web.errors import ConflictError
from web.writes import require_seen

CASE_FORMAT = 1
# Each takes a project's id, and gives its cap and currency if the regulator knows them.
CAP_SOURCES: list[Callable[[int], tuple[float, str] | None]] = []


@dataclass(frozen=True)
class Choice:
    """What a reviewer says of one departure. Whatever is None stays as it is."""

    outcome: Outcome | None = None
    reason: str | None = None
    values: Mapping[str, float] = field(default_factory=dict)


def _require_undecided(submission: Submission) -> None:
    if not Review.objects.filter(submission=submission, status__in=UNDECIDED).exists():
        raise ConflictError("This submission is closed, so its case can no longer change.")


def _require_as_seen(actor: User, case: Case) -> None:
    require(actor, Role.REVIEWER, case.submission)
    case.refresh_from_db()
    require_seen(lambda: case_facts(case))
    _require_undecided(case.submission)


@action
def start_case(*, actor: User, submission: Submission) -> Case:
    """Start from the filed design. A submission has one case, which is returned if it exists."""
    require(actor, Role.REVIEWER, submission)
    if existing := Case.objects.filter(submission=submission).first():
        return existing
    _require_undecided(submission)
    project = Project.objects.create(
        scope=new_scope(None, Audience.REGULATOR),
        organisation=actor.organisation,
        name=submission.name,
        dataset=submission.revision.dataset,
    )
    save_design(
        actor=actor,
        project=project,
        design=submission.design(),
        base_number=0,
        note=f"As filed in submission {submission.number}",
        row_ids=row_ids_of(submission.revision),
    )
    known = (found for source in CAP_SOURCES if (found := source(submission.project_id)))
    cap, currency = next(known, (None, ""))
    return Case.objects.create(submission=submission, project=project, cap=cap, currency=currency)


def apply_choices(designs: CaseDesigns, choices: Mapping[str, Choice]) -> CaseDesigns:
    """Return the designs with each choice made. A problem's path is its departure's key."""
    departures, problems = designs.departures(), []
    for key, choice in choices.items():
        if key not in departures:
            message = f"There is no departure {quote(key)}. Use one of: {', '.join(departures)}."
            problems.append(Problem(message, (key,)))
        elif choice.outcome:
            try:
                designs = designs.ruled(departures[key], choice.outcome, choice.values)
            except InputError as error:
                subject = departures[key].subject
                problems += [Problem(each.message, (key,), subject) for each in error.problems]
    if problems:
        raise InputError(problems)
    return designs


@action
def rule_on_departures(
    *, actor: User, case: Case, choices: Mapping[str, Choice], **reasoning: object
) -> bool:
    """Save the choices by departure, and any of `REASONING`. Return whether anything changed."""
    _require_as_seen(actor, case)
    head, designs = case.project.head, apply_choices(designs_of(case), choices)
    assert head is not None
    saved = save_design(
        actor=actor,
        project=case.project,
        design=designs.case,
        base_number=head.number,
        note="Ruled on the departures",
        row_ids=ids if (ids := row_ids_of(head)).fits(designs.case) else None,
    )
    given = {key: each.reason for key, each in choices.items() if each.reason is not None}
    reasons = {key: reason for key, reason in (case.reasons | given).items() if reason}
    after = {"reasons": reasons, **reasoning}
    before = {name: getattr(case, name) for name in after}
    if after != before:
        Case.objects.filter(pk=case.pk).update(**after)
        record(actor, "case.reasoned", case, case.project.scope, before=before, after=after)
    return after != before or saved != head


@action
def replace_design(*, actor: User, case: Case, design: Design, base_number: int) -> Revision:
    _require_as_seen(actor, case)
    return save_design(actor=actor, project=case.project, design=design, base_number=base_number)


@action
def share_case(*, actor: User, case: Case) -> SharedCase:
    _require_as_seen(actor, case)
    return freeze_case(actor, case)


def require_reasons(case: Case) -> None:
    """Refuse a case that changes a departure without saying why."""
    if unexplained := [
        Problem("The regulator's case changes this. Give the reason there.", (), each["subject"])
        for each in reasoned_rulings(case, designs_of(case))
        if each["outcome"] != Outcome.ACCEPTED and not each["reason"]
    ]:
        raise InputError(unexplained)


def freeze_case(actor: User, case: Case) -> SharedCase:
    """Freeze the case as it stands and show it to the developer, from inside an action."""
    submission, head = case.submission, case.project.head
    last = submission.shared_cases.first()
    if last and is_shared_as_it_stands(case, last):
        return last
    assert head is not None
    require_reasons(case)
    reasons = {f"Reason on {key}": text for key, text in case.reasons.items()}
    check_reasons(submission, reasons | {"other_reasons": case.other_reasons}, are_public=False)
    designs, now = designs_of(case), timezone.now().replace(microsecond=0)
    content: CaseRecord = {
        "format": CASE_FORMAT,
        "engine_version": engine.__version__,
        "submission_hash": submission.record_hash,
        "shared_by": actor.name,
        "shared_at": now.astimezone(UTC).isoformat(),
        "design": designs.case.model_dump(mode="json"),
        "assessment": assessment_of(head, designs.case),
        "rulings": reasoned_rulings(case, designs),
        "other_reasons": case.other_reasons,
        "bridge": designs.bridge(case.cap),
        "cap": case.cap,
        "currency": case.currency,
        # The hash goes on a public register, where it must not confirm a guess at the design.
        "salt": secrets.token_hex(16),
    }
    shared = SharedCase(
        scope=submission.scope,
        submission=submission,
        revision=head,
        target_pct=content["assessment"]["target_pct"],
        record=content,
        record_hash=record_hash(content),
        shared_by=actor,
        shared_at=now,
    )
    after = {"target_pct": shared.target_pct, "case_hash": shared.record_hash}
    shared.event = record(actor, "case.shared", submission, shared.scope, after=after, seals=shared)
    shared.save()
    news = f"The regulator has shared its own case on {submission}."
    tell(developers_of(submission), actor, news, submission, shared.event)
    return shared


@action
def take_case(*, actor: User, shared: SharedCase) -> Revision | None:
    """Save the case as the project's next revision. Return None if that is its design already."""
    project = Project.objects.get(pk=shared.submission.project_id)
    require(actor, Role.DEVELOPER, project)
    require_seen(lambda: project.facts)
    head = project.head
    saved = save_design(
        actor=actor,
        project=project,
        design=shared.design().model_copy(update={"name": project.name}),
        base_number=project.head_number,
        note=f"Took the regulator's case on submission {shared.submission.number}",
        row_ids=row_ids_of(shared.revision),
    )
    return None if saved == head else saved
