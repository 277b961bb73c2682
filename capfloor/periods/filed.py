"""A filed period as it was frozen, with the regulator's decisions on it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import isclose

from accounts.verification import Comparison
from capfloor.outturn.statement import ClaimEffect, Scenario, Statement
from capfloor.periods.lookup import on_approved_target
from capfloor.periods.models import Claim, FiledPeriod, LimitationRefusal, Outcome
from linktarget.engine.errors import InputError
from linktarget.engine.outturn.indices import Outturn
from linktarget.formats.outturn_report import FIGURES
from web.templatetags.ui import fixed, signed
from web.writes import Digest, Facts

_TOLERANCE_POINTS = 1e-9


def scenarios(
    statement: Statement, decided: Statement, undecided: set[str], decisions: Sequence[str] = ()
) -> list[Scenario]:
    """As filed; after the `decisions`, which are in words; and if the other claims are accepted."""
    rows = [("Every outage counted", statement)]
    if decisions:
        rows.append((", and ".join(decisions).capitalize(), decided))
    if undecided:
        label = (
            f"If the {'remaining ' * (len(undecided) < len(statement.claims))}claims are accepted"
        )
        rows.append((label, decided.as_claimed(undecided)))
    return [Scenario(label, each, each.result()) for label, each in rows]


@dataclass(frozen=True)
class Filed:
    row: FiledPeriod

    @cached_property
    def claims(self) -> list[Claim]:
        return list(self.row.claims.select_related("decision__decided_by").defer("evidence"))

    @cached_property
    def refusals(self) -> dict[str, LimitationRefusal]:
        return {each.outage_key: each for each in self.row.refusals.select_related("decided_by")}

    @property
    def accepted(self) -> set[str]:
        decided = (claim for claim in self.claims if hasattr(claim, "decision"))
        return {claim.outage_key for claim in decided if claim.decision.is_accepted}

    @property
    def exceptional(self) -> set[str]:
        """Those of the accepted claims that are exceptional events."""
        decided = (claim for claim in self.claims if hasattr(claim, "decision"))
        return {claim.outage_key for claim in decided if claim.decision.is_exceptional}

    @property
    def undecided(self) -> set[str]:
        return {claim.outage_key for claim in self.claims if not hasattr(claim, "decision")}

    @cached_property
    def confirmed(self) -> Outturn | None:
        closure = getattr(self.row, "closure", None)
        is_confirmed = closure and closure.outcome == Outcome.CONFIRMED
        return Outturn.read(closure.result) if closure and is_confirmed else None

    @cached_property
    def statement(self) -> Statement:
        """Format 1 froze only the availability, and all the figures once they were confirmed."""
        statement, row = Statement.read(self.row.record), self.row
        if statement.figures:
            return statement
        figures = None if self.accepted else self.confirmed
        if figures is None and (today := statement.result().outturn):
            figures = replace(
                today,
                energy_availability_pct=row.availability_pct,
                cap_adjustment_pct=row.cap_adjustment_pct,
                floor_condition_met=row.floor_condition_met,
            )
        return replace(statement, figures=figures)

    @cached_property
    def decided(self) -> Statement:
        allowed = self.accepted - self.exceptional
        decided = self.statement.decided(allowed, self.refusals, self.exceptional)
        if decided is self.statement or self.confirmed is None:
            return decided
        return replace(decided, figures=self.confirmed)

    def scenarios(self) -> list[Scenario]:
        decisions = {
            "accepted claims left out": self.accepted - self.exceptional,
            "exceptional events excused for the floor": self.exceptional,
            "refused limitations counted as forced": self.refusals,
        }
        words = [text for text, keys in decisions.items() if keys]
        return scenarios(self.statement, self.decided, self.undecided, words)

    @cached_property
    def outturn(self) -> Outturn:
        """The figures after the decisions so far, which a confirmation would settle."""
        outturn = self.decided.result().outturn
        assert outturn is not None  # A filed period has ended.
        return outturn

    def claim_effects(self, key: str) -> list[ClaimEffect]:
        """Return what each decision on a claim would do, or nothing once it is decided."""
        is_open = key in self.undecided and not hasattr(self.row, "closure")
        return self.decided.claim_effects(key, self.outturn) if is_open else []

    def facts(self) -> Facts:
        """Return what someone who decides the period sees of it."""
        row = self.row
        facts: dict[str, object] = {"The period": row.status, "Its record": Digest(row.record_hash)}
        if row.kind:
            return facts
        outturn = self.outturn
        return facts | {
            "The availability": f"{fixed(outturn.licence_availability_pct)}%",
            "The cap adjustment": f"{signed(outturn.cap_adjustment_pct)}%",
            "The floor condition": "met" if outturn.floor_condition_met else "not met",
            "The number of claims to decide": len(self.undecided),
            "The number of refused limitations": len(self.refusals),
            "Its target": "the approved one" if on_approved_target([row]) else "not approved",
        }

    def comparison(self) -> Comparison:
        """Today's engine on the filed records, beside each figure that was frozen."""
        version, figures = "", []
        try:
            version = self.statement.engine_version
            stages = {"filed": self.statement} | (
                {"confirmed": self.decided} if self.confirmed else {}
            )
            for stage, frozen in stages.items():
                then = self.confirmed if stage == "confirmed" else frozen.figures
                today = replace(frozen, figures=None).result().outturn
                figures += [
                    (f"{label}, as {stage}", float(was), getattr(today, key))
                    for key, label in FIGURES.items()
                    if (was := getattr(then, key)) is not None
                ]
        except (InputError, LookupError, ValueError, TypeError, AttributeError):
            return Comparison(version, False, "in every figure")
        agrees = all(
            now is not None and isclose(was, now, rel_tol=0, abs_tol=_TOLERANCE_POINTS)
            for _, was, now in figures
        )
        shown = [each for each in figures if "(%)" in each[0]]
        return Comparison(version, agrees, "in every figure", shown)
