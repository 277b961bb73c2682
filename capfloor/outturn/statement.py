"""Everything that a period's outturn rests on. Filing freezes it; the pages show either form."""

import time
from collections.abc import Collection, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, NotRequired, Self, TypedDict

import numpy as np

from capfloor.outturn.models import ClaimKind
from capfloor.terms.money import Money
from linktarget.engine.errors import InputError
from linktarget.engine.incentive import Incentive
from linktarget.engine.outturn.achievement import AccountLine, Achievement, Figures
from linktarget.engine.outturn.causes import refuse_limitation
from linktarget.engine.outturn.checks import COVER
from linktarget.engine.outturn.coverage import Coverage
from linktarget.engine.outturn.indices import Outturn
from linktarget.engine.outturn.periods import Period
from linktarget.engine.outturn.records import ANOTHER_ASSET, Record, Selection
from linktarget.engine.outturn.timeline import Timeline
from linktarget.engine.questions import Question
from linktarget.engine.series import PowerSeries
from linktarget.engine.simulation.summary import years_below_pct
from linktarget.engine.vocabulary import CapRule
from linktarget.formats.logs.stored import read_records, records_document
from linktarget.formats.outturn_report import Tally, left_out_entries
from linktarget.formats.report import Table
from linktarget.formats.tables.dates import read_zone

FORMAT = 2
# Format 1 priced every period that was filed, and a filed period keeps its figures.
_AS_FORMAT_1_HAD_IT = Coverage(is_complete=True)


@dataclass(frozen=True)
class Result(Figures):
    """One period's figures. Only a whole year is compared with simulated ones, or priced."""

    cap_adjustment: float | None
    simulated_below_pct: float | None
    demand_gap: str = ""


class FiledClaim(TypedDict):
    grounds: str
    evidence_name: str
    evidence_sha256: str
    # Without it, the claim is for an allowed outage.
    is_exceptional: NotRequired[bool]


class ClaimEffect(NamedTuple):
    """What a period comes to if a claim is decided as `decision`, which is a kind or "refused"."""

    decision: str
    availability_pct: float
    cap_adjustment_pct: float
    cap_adjustment: float | None
    floor_availability_pct: float
    floor_condition_met: bool


class FiledLog(TypedDict):
    name: str
    sha256: str


@dataclass(frozen=True, eq=False)
class Statement:
    """`claims` and `citations` are by `Record.key`. `simulated_pct` is the years' distribution.

    `warnings` bear on the figures, and `notes` say how the logs were read. Filing adds the
    `figures` and the `engine_version`. Format 1 has nothing from `coverage` on.
    `exceptional` has the keys of the claims that are taken as exceptional events, and is not filed.
    `questions` are the open ones, which make some years `provisional`. `reading` has the tables of
    the developer's corrections and answers. The metered `flows` are not filed.
    """

    name: str
    period: Period
    rating_mw: float
    incentive: Incentive
    target_is_approved: bool
    money: Money
    records: list[Record]
    claims: dict[str, FiledClaim]
    citations: dict[str, str]
    demands: list[PowerSeries]
    simulated_pct: list[float]
    logs: list[FiledLog]
    notes: list[str]
    coverage: Coverage | None = None
    left_out: dict[str, list[Record]] = field(default_factory=dict)
    tallies: list[Tally] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    figures: Outturn | None = None
    engine_version: str = ""
    exceptional: frozenset[str] = frozenset()
    questions: list[Question] = field(default_factory=list)
    reading: list[Table] = field(default_factory=list)
    provisional: list[Period] = field(default_factory=list)
    flows: Sequence[PowerSeries] = ()

    @cached_property
    def achievement(self) -> Achievement:
        coverage = self.coverage or _AS_FORMAT_1_HAD_IT
        now = int(time.time())
        return Achievement(
            self.records, self.rating_mw, self.period, coverage, now, self.exceptional
        )

    @property
    def timeline(self) -> Timeline:
        return self.achievement.timeline

    @cached_property
    def by_key(self) -> dict[str, Record]:
        return {record.key: record for record in self.records}

    @cached_property
    def entries(self) -> list[AccountLine]:
        """The account: the counted records with their hours, and then those left out."""
        return [*self.achievement.entries(), *left_out_entries(Selection([], self.left_out))]

    def without(self, allowed_keys: Collection[str]) -> Self:
        return self.decided(allowed_keys, ())

    def kind_of(self, key: str) -> ClaimKind:
        """Return the kind that the developer proposed for this claim."""
        return ClaimKind.of(self.claims[key].get("is_exceptional", False))

    def as_claimed(self, keys: Collection[str]) -> Self:
        """With these claims accepted, each as the kind that was proposed."""
        exceptional = {key for key in keys if self.kind_of(key) is ClaimKind.EXCEPTIONAL}
        return self.decided(set(keys) - exceptional, (), exceptional)

    def decided(
        self,
        allowed_keys: Collection[str],
        refused_keys: Collection[str],
        exceptional_keys: Collection[str] = (),
    ) -> Self:
        """With allowed outages left out, refused limitations as forced, and events excused."""
        if not (allowed_keys or refused_keys or exceptional_keys):
            return self
        records = [
            refuse_limitation(record) if key in refused_keys else record
            for key, record in self.by_key.items()
            if key not in allowed_keys
        ]
        exceptional = self.exceptional.union(exceptional_keys)
        return replace(self, records=records, figures=None, exceptional=exceptional)

    def declared(self, is_complete: bool) -> Self:
        """To declare the logs complete answers any question about what they cover."""
        coverage = replace(self.coverage or Coverage(), is_complete=is_complete)
        questions = [each for each in self.questions if not (is_complete and each.topic == COVER)]
        provisional = self.provisional if questions else []
        return replace(self, coverage=coverage, questions=questions, provisional=provisional)

    def as_filed(self) -> Self:
        """The regulator gets the period's own rows. Other times and assets are only counted."""
        start, end = self.period.start, self.period.end
        shown = {
            why: [r for r in records if not r.has_times or r.meets(start, end)]
            for why, records in self.left_out.items()
            if why != ANOTHER_ASSET
        }
        return replace(self, left_out={why: some for why, some in shown.items() if some}, flows=())

    def result(self, period: Period | None = None) -> Result:
        """The frozen figures if there are any, and otherwise today's."""
        period, gap = period or self.period, ""
        demands = [series for series in self.demands if series.during(period.start, period.end)]
        try:
            figures = self.achievement.figures(period, self.incentive, *demands)
        except InputError as error:
            figures, gap = self.achievement.figures(period, self.incentive), str(error)
        outturn = self.figures if self.figures and period == self.period else figures.outturn
        adjustment = below = None
        if outturn and outturn.cap_adjustment_pct is not None and period.is_a_whole_year:
            adjustment = self.money.of_cap(outturn.cap_adjustment_pct)
            if self.simulated_pct:
                below = years_below_pct(self.simulated_pct, outturn.energy_availability_pct)
        known: dict[str, Any] = vars(figures) | {"outturn": outturn, "demand_gap": gap}
        return Result(**known, cap_adjustment=adjustment, simulated_below_pct=below)

    def effect_points(self, key: str) -> float:
        """How far leaving out this one outage would raise the period's availability."""
        own = self.by_key[key]
        return self._unavailability_pct(own, [own]) - self._unavailability_pct(own, [])

    def claim_effects(self, key: str, outturn: Outturn) -> list[ClaimEffect]:
        """Return what each decision on one open claim makes of `outturn`, this statement's own."""
        own, scale = self.by_key[key], outturn.period_hours / outturn.licence_hours
        for_cap = self.effect_points(key) * scale
        excused = [self.by_key[key] for key in self.exceptional]
        with_own = self._unavailability_pct(own, [own], excused)
        for_floor = (with_own - self._unavailability_pct(own, [], excused)) * scale

        def effect(decision: str, cap_points: float, floor_points: float) -> ClaimEffect:
            cap_pct = outturn.licence_availability_pct + cap_points
            floor_pct = outturn.floor_availability_pct + floor_points
            moved_pct = self.incentive.cap_adjustment_pct(cap_pct)
            amount = self.money.of_cap(moved_pct) if self.period.is_a_whole_year else None
            is_met = self.incentive.floor_condition_met(floor_pct)
            return ClaimEffect(decision, cap_pct, moved_pct, amount, floor_pct, is_met)

        return [
            effect(ClaimKind.ALLOWED.value, for_cap, for_floor),
            effect(ClaimKind.EXCEPTIONAL.value, 0, for_floor),
            effect("refused", 0, 0),
        ]

    def refusal_points(self, limitation: Record) -> float:
        """How far counting this one limitation as forced would lower it."""
        as_forced = self._unavailability_pct(limitation, [refuse_limitation(limitation)])
        return as_forced - self._unavailability_pct(limitation, [])

    def _unavailability_pct(
        self, own: Record, in_its_place: list[Record], less: Collection[Record] = ()
    ) -> float:
        end = self.period.end if own.end is None else own.end
        others = [r for r in self.records if r is not own and r.meets(own.start, end)]
        timeline = Timeline.of(
            [*in_its_place, *(r for r in others if r not in less)], self.rating_mw, self.period
        )
        return timeline.unavailability_pct(timeline.available_mw)

    def document(self) -> dict[str, Any]:
        """What is filed and hashed. `read` gives it its types again."""
        period = {"start": self.period.start, "end": self.period.end, "zone": str(self.period.zone)}
        terms = {key: value for key, value in asdict(self.incentive).items() if value is not None}
        document = {
            "format": 1,
            "name": self.name,
            "period": period,
            "rating_mw": self.rating_mw,
            "incentive": terms | {"rule": self.incentive.rule.value},
            "target_is_approved": self.target_is_approved,
            "money": asdict(self.money),
            "records": records_document(self.records),
            "claims": self.claims,
            "citations": self.citations,
            "demands": [asdict(s) | {"values_mw": s.values_mw.tolist()} for s in self.demands],
            "simulated_pct": self.simulated_pct,
            "logs": self.logs,
            "notes": self.notes,
        }
        if self.coverage is None:
            return document
        # Periods that were filed before there were questions have neither key.
        if self.questions:
            document["questions"] = [each.data() for each in self.questions]
        if self.reading:
            document["reading"] = [each.model_dump() for each in self.reading]
        return document | {
            "format": FORMAT,
            "coverage": asdict(self.coverage),
            "left_out": [[why, records_document(r)] for why, r in self.as_filed().left_out.items()],
            "tallies": list(map(list, self.tallies)),
            "warnings": self.warnings,
            "figures": self.figures and self.figures.document(),
            "engine_version": self.engine_version,
        }

    @classmethod
    def read(cls, document: dict[str, Any]) -> Self:
        # A period that was filed before years had 8,766 hours keeps its real ones.
        period, incentive = document["period"], {"year_hours": None} | document["incentive"]
        fields: dict[str, Any] = document | {
            "period": Period(period["start"], period["end"], read_zone(period["zone"])),
            "incentive": Incentive(**incentive | {"rule": CapRule(incentive["rule"])}),
            "money": Money(**document["money"]),
            "records": read_records(document["records"]),
            "demands": [
                PowerSeries(np.array(series["values_mw"]), series["step_seconds"], series["start"])
                for series in document["demands"]
            ],
        }
        if fields.pop("format") > 1:
            fields |= {
                "coverage": Coverage(**document["coverage"]),
                "left_out": {why: read_records(records) for why, records in document["left_out"]},
                "tallies": [Tally(*each) for each in document["tallies"]],
                "figures": document["figures"] and Outturn.read(document["figures"]),
                "questions": list(map(Question.read, document.get("questions", []))),
                "reading": list(map(Table.model_validate, document.get("reading", []))),
                "provisional": [fields["period"]] * ("questions" in document),
            }
        return cls(**fields)


class Scenario(NamedTuple):
    """A row of figures, and the statement that it comes from."""

    label: str
    statement: Statement
    result: Result
