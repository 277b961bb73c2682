"""Filing a period, deciding its claims, and confirming, returning or withdrawing it."""

from collections.abc import Mapping
from dataclasses import replace

from django.utils import timezone

from accounts.access import new_scope, require
from accounts.audit import action, record
from accounts.models import Audience, AuditEvent, Role, User
from accounts.notifications import notify, people_with
from capfloor.outturn.ledger import Ledger
from capfloor.outturn.models import Annotation, ClaimKind
from capfloor.outturn.statement import Statement
from capfloor.periods.filed import Filed
from capfloor.periods.lookup import standing_periods
from capfloor.periods.models import (
    Claim,
    ClaimDecision,
    Closure,
    FiledPeriod,
    LimitationRefusal,
    Outcome,
    PeriodKind,
    Publication,
)
from capfloor.terms.access import require_assessor
from linktarget import engine
from linktarget.engine.errors import InputError, Problem
from linktarget.engine.outturn.periods import Period
from linktarget.formats.canonical import record_hash
from projects.models import Project
from web.errors import ChangedError, ConflictError
from web.templatetags.ui import fixed
from web.writes import Digest, Facts, require_seen

_CHANGED = "The logs, claims or target have changed since this was checked. Check it again."


def check_can_file(project: Project, period: Period, kind: PeriodKind = PeriodKind.OUTTURN) -> None:
    if period.end > timezone.now().timestamp():
        raise InputError(Problem("The period has not ended. End it by yesterday.", ("last_day",)))
    if kind == PeriodKind.OUTTURN and period.is_longer_than_a_year:
        raise InputError(Problem("A period is at most a year. File each year.", ("last_day",)))
    if other := standing_periods(project, period, kind).first():
        raise ConflictError(f"This overlaps {other.period}, which is already filed.")


def filing_facts(statement: Statement, statement_hash: str) -> Facts:
    """Return what the page that checks a period shows of it."""
    outturn = statement.result().outturn
    return {
        "The availability": f"{fixed(outturn.licence_availability_pct if outturn else None)}%",
        "The number of claims": len(statement.claims),
        "What would be filed": Digest(statement_hash),
    }


def file_period(
    *, actor: User, project: Project, period: Period, checked_hash: str, is_complete: bool = False
) -> FiledPeriod:
    """Files the statement that the developer checked, and no other, with its figures.

    `is_complete` is their declaration that the logs hold every outage of the period. Without it,
    a period that the logs do not cover is not priced, and cannot be confirmed.
    """
    require(actor, Role.DEVELOPER, project)
    ledger = Ledger(project)
    statement = ledger.statement(period)
    statement_hash = record_hash(statement.document())
    require_seen(lambda: filing_facts(statement, statement_hash))
    if statement_hash != checked_hash:
        raise ConflictError(_CHANGED)
    check_can_file(project, period)
    statement = statement.declared(is_complete)
    figures = statement.result().outturn
    assert figures is not None  # The period has ended.
    document = replace(statement, figures=figures, engine_version=engine.__version__).document()
    filed = FiledPeriod(
        project=project,
        organisation=project.organisation,
        name=statement.name,
        start=period.start,
        end=period.end,
        time_zone=str(period.zone),
        availability_pct=figures.energy_availability_pct,
        licence_availability_pct=figures.licence_availability_pct,
        target_pct=figures.target_pct,
        cap_adjustment_pct=figures.cap_adjustment_pct,
        floor_condition_met=figures.floor_condition_met,
        cap=statement.money.cap,
        currency=statement.money.currency,
        record=document,
        record_hash=record_hash(document),
        filed_by=actor,
    )
    freeze(actor, filed, {key: ledger.annotations[key].pk for key in statement.claims})
    return filed


@action
def freeze(actor: User, filed: FiledPeriod, annotation_ids: Mapping[str, int]) -> None:
    """Store and seal a period of either kind. `annotation_ids` has each claim's, by its outage."""
    check_can_file(filed.project, filed.period, PeriodKind(filed.kind))
    filed.scope = new_scope(filed.organisation, Audience.REGULATOR)
    filed.save()
    for key, pk in annotation_ids.items():
        claim, annotations = filed.record["claims"][key], Annotation.objects.filter(pk=pk)
        annotation = annotations.filter(evidence_sha256=claim["evidence_sha256"]).first()
        if annotation is None:
            raise ConflictError(_CHANGED)
        Claim.objects.create(
            period=filed,
            outage_key=key,
            grounds=claim["grounds"],
            evidence_name=claim["evidence_name"],
            evidence=annotation.evidence,
        )
    after = {"record_hash": filed.record_hash, "availability_pct": filed.availability_pct}
    figure = "gb_amount" if filed.kind else "licence_availability_pct"
    after[figure] = getattr(filed, figure)
    event = record(actor, "period.filed", filed, filed.scope, after=after, seals=filed)
    _tell_regulator(actor, filed, f"Filed: {filed}.", event)


def _check_seen(filed: FiledPeriod) -> int:
    """Refuse a decision on figures that its sender has not seen, and count the decisions so far.

    A long log's figures are slow, so this comes before the lock. Decisions are only ever added,
    so the same count under the lock means the same figures.
    """
    decisions = _count_decisions(filed)
    require_seen(Filed(filed).facts)
    return decisions


def _count_decisions(filed: FiledPeriod) -> int:
    return ClaimDecision.objects.filter(claim__period=filed).count() + filed.refusals.count()


def decide_claim(
    *, actor: User, claim: Claim, is_accepted: bool, reason: str, kind: ClaimKind | None = None
) -> None:
    """An accepted claim is of this `kind`, or else of the one that the developer proposed."""
    filed = claim.period
    require_assessor(actor, filed)
    decisions = _check_seen(filed)
    kind = kind or ClaimKind.of(filed.record["claims"][claim.outage_key].get("is_exceptional"))
    decision = ClaimDecision(
        claim_id=claim.pk,
        is_accepted=is_accepted,
        is_exceptional=is_accepted and kind == ClaimKind.EXCEPTIONAL,
        reason=reason,
        decided_by=actor,
    )
    _decide(actor, claim, decision, decisions)


@action
def _decide(actor: User, claim: Claim, decision: ClaimDecision, decisions: int) -> None:
    filed, reason = claim.period, decision.reason
    _require_waiting(filed, decisions)
    _require_reason(reason)
    if ClaimDecision.objects.filter(claim=claim).exists():
        raise ConflictError("This claim has already been decided.")
    decision.save()
    word = "accepted" if decision.is_accepted else "refused"
    after: dict[str, object] = {"outage": claim.outage_key, "reason": reason}
    after |= {"is_exceptional": True} if decision.is_exceptional else {}
    event = record(actor, f"claim.{word}", filed, filed.scope, after=after, seals=decision)
    _tell_developer(filed, f"A claim was {word}: {filed}.", event)


def refuse_limitation(*, actor: User, filed: FiledPeriod, outage_key: str, reason: str) -> None:
    """The limitation then counts as a forced outage. One that is not refused stands."""
    require_assessor(actor, filed)
    decisions = _check_seen(filed)
    _require_reason(reason)
    records = Statement.read(filed.record).records
    if not any(each.limitation and each.key == outage_key for each in records):
        raise InputError("The period has no such limitation. Choose one from its list.")
    _refuse(actor, LimitationRefusal(period=filed, outage_key=outage_key, reason=reason), decisions)


@action
def _refuse(actor: User, refusal: LimitationRefusal, decisions: int) -> None:
    filed = refusal.period
    _require_waiting(filed, decisions)
    if filed.refusals.filter(outage_key=refusal.outage_key).exists():
        raise ConflictError("This limitation has already been refused.")
    refusal.decided_by = actor
    refusal.save()
    after = {"outage": refusal.outage_key, "reason": refusal.reason}
    event = record(actor, "limitation.refused", filed, filed.scope, after=after, seals=refusal)
    _tell_developer(filed, f"A limitation was refused, and counts as forced: {filed}.", event)


def accepted_keys(filed: FiledPeriod) -> set[str]:
    return set(filed.claims.filter(decision__is_accepted=True).values_list("outage_key", flat=True))


def confirm_period(*, actor: User, filed: FiledPeriod, reason: str = "") -> None:
    require(actor, Role.APPROVER, filed)
    decisions, frozen = _check_seen(filed), Filed(filed)
    if not filed.kind and filed.cap_adjustment_pct is None:
        raise ConflictError("Its logs do not cover it, and were not declared complete. Return it.")
    if frozen.undecided:
        raise ConflictError("Some claims are not decided. Decide each of them first.")
    result = {"gb_amount": filed.gb_amount} if filed.kind else frozen.outturn.document()
    _close(
        actor, filed, Closure(outcome=Outcome.CONFIRMED, reason=reason, result=result), decisions
    )


def return_period(*, actor: User, filed: FiledPeriod, reason: str) -> None:
    """The developer may then mend the period and file it again."""
    require_assessor(actor, filed)
    decisions = _check_seen(filed)
    _require_reason(reason)
    _close(actor, filed, Closure(outcome=Outcome.RETURNED, reason=reason), decisions)


def withdraw_period(*, actor: User, filed: FiledPeriod, reason: str = "") -> None:
    require(actor, Role.DEVELOPER, filed)
    _close(actor, filed, Closure(outcome=Outcome.WITHDRAWN, reason=reason), _check_seen(filed))


CLOSINGS = {
    Outcome.CONFIRMED: confirm_period,
    Outcome.RETURNED: return_period,
    Outcome.WITHDRAWN: withdraw_period,
}


@action
def _close(actor: User, filed: FiledPeriod, closure: Closure, decisions: int) -> None:
    _require_waiting(filed, decisions)
    closure.period, closure.closed_by = filed, actor
    closure.save()
    after = {"record_hash": filed.record_hash, "reason": closure.reason, "result": closure.result}
    after["engine_version"] = engine.__version__
    name = f"period.{closure.outcome}"
    event = record(actor, name, filed, filed.scope, after=after, seals=closure)
    if closure.outcome == Outcome.WITHDRAWN:
        _tell_regulator(actor, filed, f"{closure}: {filed}.", event)
    else:
        _tell_developer(filed, f"{closure}: {filed}.", event)


def _require_waiting(filed: FiledPeriod, decisions: int) -> None:
    if closure := Closure.objects.filter(period=filed).first():
        raise ConflictError(f"This period has already been {closure.outcome}.")
    if _count_decisions(filed) != decisions:
        raise ChangedError(["A claim or a limitation has just been decided."])


def _require_reason(reason: str) -> None:
    if not reason.strip():
        raise InputError(Problem("Give the reason.", ("reason",)))


def _tell_regulator(actor: User, filed: FiledPeriod, text: str, event: AuditEvent) -> None:
    staff = people_with(Role.REVIEWER) + people_with(Role.APPROVER)
    notify(staff, text, filed.get_absolute_url(), but_not=actor, receipt=event)


def _tell_developer(filed: FiledPeriod, text: str, event: AuditEvent) -> None:
    developers = people_with(Role.DEVELOPER, filed.organisation)
    notify(developers, text, filed.get_absolute_url(), receipt=event)


@action
def publish_period(*, actor: User, filed: FiledPeriod) -> None:
    """Puts its confirmed figures on the public register, for good."""
    require(actor, Role.APPROVER, filed)
    if filed.kind or not Closure.objects.filter(period=filed, outcome=Outcome.CONFIRMED).exists():
        raise ConflictError("Only a confirmed period can be published.")
    if Publication.objects.filter(period=filed).exists():
        raise ConflictError("This period has already been published.")
    publication = Publication.objects.create(period=filed, published_by=actor)
    after = {"record_hash": filed.record_hash}
    event = record(actor, "period.published", filed, filed.scope, after=after, seals=publication)
    developers = people_with(Role.DEVELOPER, filed.organisation)
    text = f"Published on the register: {filed}."
    notify(developers, text, filed.get_absolute_url(), receipt=event)
