"""What `outturn` returns."""

from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, cast

from linktarget.designs import FilePath, workbook_path
from linktarget.engine.incentive import HoursToSpare, Incentive
from linktarget.engine.outturn.achievement import AccountLine, Achievement
from linktarget.engine.outturn.records import Selection
from linktarget.engine.series import PowerSeries
from linktarget.formats.display import Block, TextTable
from linktarget.formats.outturn_report import (
    COUNTED,
    FiguresData,
    TallyData,
    figure_rows,
    figures_data,
    left_out_entries,
    outage_type,
    spare_rows,
    tally_of,
    verdict,
)
from linktarget.formats.text import write_file
from linktarget.results import Result, frame_of

if TYPE_CHECKING:
    from pandas import DataFrame


class OutturnData(FiguresData):
    """`records` counts those of the period. The first and last are the link's, in any period."""

    name: str
    records: int
    first_record: str | None
    last_record: str | None
    account: list[TallyData]
    years: list[FiguresData]
    warnings: list[str]


class OutturnResult(Result[OutturnData]):
    """A period that has not ended, or that the logs do not cover, has no cap adjustment."""

    name: str
    energy_availability_pct: float | None
    licence_availability_pct: float | None
    hours_to_spare: HoursToSpare | None
    target_pct: float
    cap_adjustment_pct: float | None
    floor_condition_met: bool | None

    def __init__(
        self,
        name: str,
        achievement: Achievement,
        selection: Selection,
        incentive: Incentive,
        demands: Sequence[PowerSeries],
        warnings: list[str],
    ) -> None:
        self._achievement, self._selection, self._incentive = achievement, selection, incentive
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
            "account": [each._asdict() for each in tally_of(selection)],
            "years": [rows[str(year)] for year in years],
            "warnings": warnings,
        }
        super().__init__(cast(OutturnData, {"name": name, **rows[str(period)], **more}), warnings)

    def to_frame(self) -> "DataFrame":
        """A row for each year of the period."""
        return frame_of(self._data["years"], without=["directions_pct", "hours_to_spare"])

    def account_frame(self) -> "DataFrame":
        """A row for each record of each log, with its fate and its equivalent hours."""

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
        """Writes the figures as live formulas, the outages and the account. Returns the path."""
        from linktarget.formats.outturn_workbook import RowBasis, Working, write_outturn_workbook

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
            working=Working(bases, self._entries, tally_of(self._selection)),
        )
        write_file(path, content)
        return path

    def to_blocks(self) -> Iterator[Block]:
        period, figures = self._achievement.period, list(self._figures.values())
        yield f"{verdict(figures[0])} {self._achievement.coverage.span(period)}"
        rows = figure_rows([each.outturn for each in figures])
        rows += [
            [
                f"Direction {way} (%)",
                *(
                    f"{each.directions_pct.get(way, 100):.2f}" if each.outturn else "–"
                    for each in figures
                ),
            ]
            for way in figures[0].directions_pct
        ]
        yield TextTable(f"{self.name}: outturn ({period.zone})", ["", *self._figures], rows)
        if spare := spare_rows(figures[0]):
            booked = f"After the {figures[0].booked_hours:,.1f} that are booked"
            headers = ["Before it falls to", "Equivalent hours", booked]
            yield TextTable("Hours to spare", headers[: len(spare[0])], spare)
        counts = [
            [each["source"], each["fate"], f"{each['records']:,}"] for each in self._data["account"]
        ]
        yield TextTable("Account of the records", ["File", "Fate", "Records"], counts, 2)

    @cached_property
    def _entries(self) -> list[AccountLine]:
        return [*self._achievement.entries(), *left_out_entries(self._selection)]
