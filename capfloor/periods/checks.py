"""How filed periods, their claims, and the decisions on both are held against the audit trail."""

import hashlib
from collections.abc import Hashable, Iterator, Mapping

from accounts.models import Audience, AuditEvent
from accounts.verification import Check, access_faults, register
from capfloor.periods.format_1 import format_1_pricing
from capfloor.periods.models import (
    Claim,
    ClaimDecision,
    Closure,
    FiledPeriod,
    LimitationRefusal,
    Outcome,
    Publication,
    licence_pct,
)
from linktarget.formats.canonical import record_hash
from web.templatetags.ui import fixed, signed

_NO_FILE = hashlib.sha256(b"").hexdigest()


@register
class Periods(Check[FiledPeriod]):
    model = FiledPeriod
    covers = (Claim,)
    noun, plural = "filed period", "filed periods"
    actions = ("period.filed",)
    author, time = "filed_by", "filed_at"
    receipts = {"period.filed": "Filing"}

    def facts(self, row: FiledPeriod) -> Mapping[str, object]:
        return {
            "record_hash": row.record_hash,
            "availability_pct": row.availability_pct,
            "licence_availability_pct": row.licence_availability_pct,
        }

    def faults(self, row: FiledPeriod, event: AuditEvent) -> Iterator[str]:
        content = row.record
        if record_hash(content) != row.record_hash:
            yield "The record does not match its hash."
            return
        period = content["period"]
        listed = row.name, row.start, row.end, row.time_zone
        if listed != (content["name"], period["start"], period["end"], period["zone"]):
            yield "The name or dates on show are not those in the record."
        if (row.kind, row.gb_amount) != (content.get("kind", ""), content.get("gb_amount")):
            yield "The kind or amount on show is not the one in the record."
        if row.project.organisation_id != row.organisation_id:
            yield "Its project belongs to another organisation."
        yield from access_faults(row.scope, row.organisation_id, Audience.REGULATOR)
        if not row.kind:
            yield from self._outturn_faults(row)
        yield from self._claim_faults(row)

    def _outturn_faults(self, row: FiledPeriod) -> Iterator[str]:
        content = row.record
        if row.target_pct != content["incentive"]["target_pct"]:
            yield "The target on show is not the one in the record."
        if (row.cap, row.currency) != (content["money"]["cap"], content["money"]["currency"]):
            yield "The cap on show is not the one in the record."
        if (row.cap_adjustment_pct, row.floor_condition_met) != _pricing(row):
            yield "The cap adjustment or floor condition on show is not the record's."

    def _claim_faults(self, row: FiledPeriod) -> Iterator[str]:
        """The record lists the claims, so it vouches for their rows."""
        filed = row.record.get("claims", {})
        stored = {claim.outage_key: claim for claim in row.claims.defer("evidence")}
        for key in sorted(stored.keys() - filed.keys()):
            yield f"The claim on outage {key} is not in the record. It has been inserted."
        for key, listed in filed.items():
            if (claim := stored.get(key)) is None:
                yield f"The claim on outage {key} has been deleted."
                continue
            if (claim.grounds, claim.evidence_name) != (listed["grounds"], listed["evidence_name"]):
                yield f"The claim on outage {key} has been changed."
            sha256, rows = listed["evidence_sha256"] or _NO_FILE, row.claims.filter(pk=claim.pk)
            if not self.effort.file_is_whole(rows, "evidence", sha256):
                yield f"The evidence for the claim on outage {key} has been changed."

    def receipt_lines(self, event: AuditEvent) -> Iterator[tuple[str, str]]:
        if "gb_amount" in event.after:
            yield "GB amount as filed", signed(event.after["gb_amount"], 3)
        else:
            filed_pct = event.after.get("licence_availability_pct", event.after["availability_pct"])
            yield "Availability as filed", f"{fixed(filed_pct)}%"


def _pricing(row: FiledPeriod) -> tuple[float | None, bool | None]:
    if figures := row.record.get("figures"):
        return figures["cap_adjustment_pct"], figures["floor_condition_met"]
    return format_1_pricing(row.availability_pct, row.record["incentive"])


@register
class LimitationRefusals(Check[LimitationRefusal]):
    model = LimitationRefusal
    noun, plural = "refusal of a limitation", "refusals of limitations"
    actions = ("limitation.refused",)
    scope_path = "period__scope"
    author, time = "decided_by", "decided_at"
    receipts = {"limitation.refused": "Limitation refused"}

    def key_of(self, row: LimitationRefusal) -> Hashable:
        return row.outage_key

    def key_in(self, event: AuditEvent) -> Hashable:
        return str(event.after["outage"])

    def facts(self, row: LimitationRefusal) -> Mapping[str, object]:
        return {"reason": row.reason}

    def receipt_lines(self, event: AuditEvent) -> Iterator[tuple[str, str]]:
        yield "Limitation", event.after["outage"]
        yield "Reason", event.after["reason"]


@register
class ClaimDecisions(Check[ClaimDecision]):
    model = ClaimDecision
    noun, plural = "decision on a claim", "decisions on claims"
    actions = ("claim.accepted", "claim.refused")
    scope_path = "claim__period__scope"
    author, time = "decided_by", "decided_at"
    receipts = {"claim.accepted": "Acceptance of a claim", "claim.refused": "Refusal of a claim"}

    def key_of(self, row: ClaimDecision) -> Hashable:
        return row.claim.outage_key

    def key_in(self, event: AuditEvent) -> Hashable:
        return str(event.after["outage"])

    def name_of(self, row: ClaimDecision) -> str:
        return str(row.claim)

    def facts(self, row: ClaimDecision) -> Mapping[str, object]:
        return {"reason": row.reason, "is_exceptional": row.is_exceptional or None}

    def faults(self, row: ClaimDecision, event: AuditEvent) -> Iterator[str]:
        if row.is_accepted != (event.action == "claim.accepted"):
            yield "The decision on a claim has been reversed."

    def receipt_lines(self, event: AuditEvent) -> Iterator[tuple[str, str]]:
        yield "Outage", event.after["outage"]
        if event.after.get("is_exceptional"):
            yield "Accepted as", "An exceptional event"
        yield "Reason", event.after["reason"]


@register
class Closures(Check[Closure]):
    model = Closure
    noun, plural = "confirmation, return or withdrawal", "confirmations, returns and withdrawals"
    actions = tuple(f"period.{outcome}" for outcome in Outcome.values)
    scope_path = "period__scope"
    author, time = "closed_by", "closed_at"
    receipts = {
        "period.confirmed": "Confirmation",
        "period.returned": "Return",
        "period.withdrawn": "Withdrawal",
    }

    def name_of(self, row: Closure) -> str:
        return str(row.period)

    def facts(self, row: Closure) -> Mapping[str, object]:
        return {"record_hash": row.period.record_hash, "reason": row.reason, "result": row.result}

    def faults(self, row: Closure, event: AuditEvent) -> Iterator[str]:
        if event.action != f"period.{row.outcome}":
            yield "Its outcome is not the one that the audit trail recorded."

    def receipt_lines(self, event: AuditEvent) -> Iterator[tuple[str, str]]:
        if (result := event.after["result"]) and "gb_amount" in result:
            yield "GB amount", signed(result["gb_amount"], 3)
        elif result:
            yield "Availability", f"{fixed(licence_pct(result))}%"
            yield "Target", f"{fixed(result['target_pct'])}%"
            yield "Cap adjustment", f"{signed(result['cap_adjustment_pct'])}%"
            yield "Floor condition", "Met" if result["floor_condition_met"] else "Not met"
        if reason := event.after["reason"]:
            yield "Reason", reason


@register
class Publications(Check[Publication]):
    model = Publication
    noun, plural = "publication of a period", "publications of periods"
    actions = ("period.published",)
    scope_path = "period__scope"
    author, time = "published_by", "published_at"
    receipts = {"period.published": "Publication"}

    def name_of(self, row: Publication) -> str:
        return str(row.period)

    def facts(self, row: Publication) -> Mapping[str, object]:
        return {"record_hash": row.period.record_hash}


# What a period's Verify page runs.
PERIOD_CHECKS = (Periods, ClaimDecisions, LimitationRefusals, Closures, Publications)
