"""The shapes that the outturn's operations share."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime, tzinfo
from typing import Self

from pydantic import BaseModel, ConfigDict, Field

from capfloor.outturn.statement import Result, Scenario, Statement
from linktarget.engine.outturn.achievement import AccountLine
from linktarget.engine.outturn.periods import Period
from linktarget.engine.outturn.records import Record
from linktarget.engine.questions import QuestionData
from linktarget.formats.outturn_report import FIGURES, outage_type


class Answer(BaseModel):
    model_config = ConfigDict(from_attributes=True, serialize_by_alias=True)


class Dated(Answer):
    start: date = Field(serialization_alias="from")
    end: date = Field(serialization_alias="to", description="The day after the last.")


def dates_of(period: Period) -> dict[str, date]:
    return {"start": period.first_day, "end": period.local(period.end).date()}


class FiguresOut(Dated):
    """The keys of `linktarget outturn --json`. A period that has not begun has none of them."""

    label: str
    standing: str = Field(description="Only a `covered` period is priced.")
    period_hours: float | None
    energy_availability_pct: float | None
    forced_unavailability_pct: float | None
    planned_unavailability_pct: float | None
    apeu_pct: float | None
    ppeu_pct: float | None
    forced_outages: int | None
    power_availability_pct: float | None
    target_pct: float | None
    cap_adjustment_pct: float | None
    floor_condition_met: bool | None
    limitation_pct: float | None
    market_availability_pct: float | None
    licence_availability_pct: float | None
    floor_availability_pct: float | None
    hours_to_spare: dict[str, float] | None
    booked_hours: float
    cap_adjustment: float | None = Field(description="In money, for a whole year with a cap.")
    directions_pct: dict[str, float]
    demand_gap: str = Field(description="Why there is no power availability, if there is demand.")

    @classmethod
    def of(cls, result: Result, label: str = "") -> Self:
        figures = {key: getattr(result.outturn, key, None) for key in FIGURES}
        named = {"label": label or str(result.period)}
        return cls.model_validate(vars(result) | figures | dates_of(result.period) | named)


def figures_of(rows: Iterable[Scenario]) -> list[FiguresOut]:
    return [FiguresOut.of(row.result, row.label) for row in rows]


class StepOut(Answer):
    start: datetime
    end: datetime | None
    available_mw: float


class RecordOut(Answer):
    """One outage as one log states it. A cancellation or a faulty row may have no times."""

    key: str = Field(description="Names it in marks, claims and refusals.")
    start: datetime | None
    end: datetime | None
    type: str
    steps: list[StepOut]
    id: str
    assets: list[str]
    description: str
    file: str
    place: str

    @classmethod
    def of(cls, record: Record, zone: tzinfo, rating_mw: float, **more: object) -> Self:
        def moment(instant: int | None) -> datetime | None:
            return datetime.fromtimestamp(instant, zone) if instant and record.has_times else None

        steps = [
            {
                "start": moment(start),
                "end": moment(end),
                "available_mw": record.available_mw(mw, rating_mw),
            }
            for start, end, mw in record.steps
            if record.has_times
        ]
        fields = {
            "key": record.key,
            "start": moment(record.start),
            "end": moment(record.end),
            "type": outage_type(record).lower(),
            "steps": steps,
            "id": record.reference,
            "assets": record.assets,
            "description": record.description,
            "file": record.source,
            "place": record.place,
        }
        return cls.model_validate(fields | more)


class EntryOut(RecordOut):
    left_out: str = Field(description="The reason, or empty if it counts.")
    hours_lost: float = Field(description="At the full rating. They add up to the period's.")
    is_claimed: bool


class AccountOut(Answer):
    items: list[EntryOut]
    count: int
    hours_lost: float = Field(description="By every record that the filter finds.")
    hours_limited: float


def entries_of(statement: Statement, entries: Sequence[AccountLine]) -> list[EntryOut]:
    zone, rating_mw = statement.period.zone, statement.rating_mw
    return [
        EntryOut.of(
            record,
            zone,
            rating_mw,
            left_out=why,
            hours_lost=hours,
            is_claimed=not why and record.key in statement.claims,
        )
        for record, why, hours in entries
    ]


class TallyOut(Answer):
    source: str
    fate: str
    records: int


class StatementOut(Dated):
    name: str
    time_zone: str
    target_is_approved: bool
    cap: float | None
    currency: str
    questions: list[QuestionData] = Field(
        description="While any is open, the figures are provisional."
    )
    figures: list[FiguresOut]
    warnings: list[str]
    notes: list[str]
    tallies: list[TallyOut] = Field(description="How many records of each file met each fate.")
    reading: dict[str, list[dict[str, str]]] = Field(
        description="The rows of the tables of corrections and of answers."
    )

    @classmethod
    def of(
        cls, statement: Statement, rows: Iterable[Scenario], warnings: Iterable[str], **more: object
    ) -> Self:
        fields = {
            "name": statement.name,
            "time_zone": str(statement.period.zone),
            "target_is_approved": statement.target_is_approved,
            "cap": statement.money.cap,
            "currency": statement.money.currency,
            "questions": [each.data() for each in statement.questions],
            "reading": {
                table.title.lower(): [
                    dict(zip((c.header for c in table.columns), table.show(row), strict=True))
                    for row in table.rows
                ]
                for table in statement.reading
            },
            "figures": figures_of(rows),
            "warnings": [*warnings, *statement.warnings],
            "notes": statement.notes,
            "tallies": [tally._asdict() for tally in statement.tallies],
        }
        return cls.model_validate(fields | dates_of(statement.period) | more)
