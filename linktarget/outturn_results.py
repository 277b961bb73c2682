"""What `outturn` returns."""

from collections.abc import Sequence
from datetime import UTC, datetime
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, cast

from linktarget.designs import FilePath, workbook_path
from linktarget.engine.incentive import HoursToSpare, Incentive
from linktarget.engine.outturn.achievement import AccountLine
from linktarget.engine.questions import QuestionData, as_warning
from linktarget.engine.series import PowerSeries
from linktarget.formats.outturn_report import (
    COUNTED,
    FiguresData,
    TallyData,
    account_table,
    figures_data,
    left_out_entries,
    outage_type,
    outturn_report,
    questions_tables,
    reading_tables,
    tally_of,
)
from linktarget.formats.report import Report, Table
from linktarget.formats.text import write_file
from linktarget.logbooks import PeriodOutturn
from linktarget.results import ReportedResult, frame_of

if TYPE_CHECKING:
    from pandas import DataFrame

_MOST_QUESTIONS_WARNED_OF = 20


class OutturnData(FiguresData):
    """`records` counts those of the period. The first and last are the link's, in any period."""

    name: str
    records: int
    first_record: str | None
    last_record: str | None
    account: list[TallyData]
    years: list[FiguresData]
    questions: list[QuestionData]
    warnings: list[str]


class OutturnResult(ReportedResult[OutturnData]):
    """What a link achieved in a period, as `outturn` returns it.

    Each key of the command's JSON is an attribute. Percentages run from 0 to 100.

    Attributes
    ----------
    energy_availability_pct : float or None
        The share of the rating that outages left over the period's real hours. Limitations do not
        lower it. It is to date for a period under way, and None for one that has not begun.
    forced_unavailability_pct, planned_unavailability_pct : float or None
        The two parts of what was lost.
    limitation_pct, market_availability_pct : float or None
        The further loss to limitations, and the availability after it.
    licence_availability_pct : float or None
        The availability that moves the cap, for which a whole year has 8,766 hours.
    target_pct : float
        The design's target.
    cap_adjustment_pct : float or None
        How far the cap moves, in percent of the cap. It is None, as `floor_condition_met` is, if
        the period has not ended or the logs do not cover it.
    hours_to_spare : dict or None
        The equivalent hours that may still be lost before each level: `upper`, `target`, `lower`
        and `minimum`. `booked_hours` are what the outages logged for the rest of it will take.
    questions : list of dict
        What is not understood, the largest effect first. Each has an `id`, a `message`, its
        `choices`, the one that is `taken` meanwhile, and `effect_points` in percentage points.
    years : list of dict
        The same figures for each year of the period.

    Examples
    --------
    >>> import pandas as pd
    >>> import linktarget as lt
    >>> row = {"Start": "2024-05-01 06:00", "Hours": 87.84, "Type": "Forced", "MW lost": 1400}
    >>> log = pd.DataFrame([row])
    >>> result = lt.outturn(lt.example("north-sea-link"), log, year=2024, complete=True)
    >>> round(result.forced_unavailability_pct, 2), result.cap_adjustment_pct
    (1.0, 2.0)
    >>> result.account_frame()["hours_lost"].round(2).tolist()
    [87.84]
    >>> result.plot().layout.title.text
    'Timeline'
    """

    name: str
    energy_availability_pct: float | None
    licence_availability_pct: float | None
    hours_to_spare: HoursToSpare | None
    target_pct: float
    cap_adjustment_pct: float | None
    floor_condition_met: bool | None
    questions: list[QuestionData]

    def __init__(
        self,
        name: str,
        found: PeriodOutturn,
        incentive: Incentive,
        demands: Sequence[PowerSeries],
        flows: Sequence[PowerSeries],
        warnings: list[str],
    ) -> None:
        achievement, selection, questions = found.achievement, found.selection, found.questions
        self._achievement, self._selection, self._incentive = achievement, selection, incentive
        self._found, self._flows, self._tallies = found, flows, tally_of(selection)
        if (rest := len(questions) - _MOST_QUESTIONS_WARNED_OF) > 0:
            warnings = [
                f"{rest:,} smaller questions are open too. The JSON has them all.",
                *warnings,
            ]
        warnings = [*map(as_warning, questions[:_MOST_QUESTIONS_WARNED_OF]), *warnings]
        period, coverage = achievement.period, achievement.coverage
        years = period.years(period.first_day.month)
        self._figures = {
            str(each): achievement.figures(each, incentive, *demands) for each in (period, *years)
        }
        rows = {label: figures_data(each, incentive) for label, each in self._figures.items()}
        first, last = (
            None if at is None else period.local(at).isoformat()
            for at in (coverage.first, coverage.last)
        )
        more = {
            "records": len(selection.counted),
            "first_record": first,
            "last_record": last,
            "account": [each._asdict() for each in self._tallies],
            "years": [rows[str(year)] for year in years],
            "questions": [each.data() for each in questions],
            "warnings": warnings,
        }
        super().__init__(cast(OutturnData, {"name": name, **rows[str(period)], **more}), warnings)

    def to_frame(self) -> "DataFrame":
        """Return a row for each year of the period, with its figures."""
        return frame_of(self._data["years"], without=["directions_pct", "hours_to_spare"])

    def account_frame(self) -> "DataFrame":
        """Return a row for each record of each log, with its fate and its equivalent hours."""

        def moment(instant: int | None) -> datetime | None:
            return datetime.fromtimestamp(instant, UTC) if instant else None

        return frame_of(
            {
                "source": record.source,
                "place": record.place,
                "fate": left_out or COUNTED,
                "start": moment(record.start),
                "end": moment(record.end),
                "type": outage_type(record),
                "part": record.part,
                "hours_lost": 0.0 if record.limitation else hours,
                "hours_limited": hours if record.limitation else 0.0,
                "id": record.reference,
                "description": record.description,
            }
            for record, left_out, hours in self._entries
        )

    def to_excel(self, path: FilePath) -> Path:
        """Write the figures as live formulas, with the outages and the account. Return the path."""
        from linktarget.formats.outturn_workbook import RowBasis, Working, write_outturn_workbook
        from linktarget.formats.report_sheets import sheet_of

        path, achievement = workbook_path(path), self._achievement
        bases = {
            label: RowBasis(timeline, self._incentive)
            for label, each in self._figures.items()
            if (timeline := achievement.timeline_of(each.period))
        }
        content = write_outturn_workbook(
            f"{self.name}: outturn",
            {label: each.outturn for label, each in self._figures.items()},
            achievement.records,
            rating_mw=achievement.rating_mw,
            zone=achievement.period.zone,
            notes=[achievement.coverage.span(achievement.period), *self.warnings],
            more_sheets=list(map(sheet_of, self._reading_tables())),
            working=Working(bases, self._entries, self._tallies),
        )
        write_file(path, content)
        return path

    def report(self) -> Report:
        """Return the conclusion, tables and charts, as the link's page has them."""
        report = outturn_report(self._figures, self._achievement, self._flows)
        count = len(self._found.questions)
        unsure = f" It is provisional: {count} question{' is' if count == 1 else 's are'} open."
        parts = [*report.parts, account_table(self._tallies), *self._reading_tables()]
        return Report(conclusion=report.conclusion + unsure * bool(count), parts=parts)

    def _reading_tables(self) -> list[Table]:
        found, rating_mw, period = (
            self._found,
            self._achievement.rating_mw,
            self._achievement.period,
        )
        tables = reading_tables(found.answered, found.corrected, rating_mw, period.zone)
        return [*questions_tables(found.questions), *tables]

    @cached_property
    def _entries(self) -> list[AccountLine]:
        return [*self._achievement.entries(), *left_out_entries(self._selection)]
