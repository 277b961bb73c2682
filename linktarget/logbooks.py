"""A link's logs taken together, once they are read: which records count, and what is in doubt."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, tzinfo
from functools import cached_property
from typing import NamedTuple

import numpy as np

from linktarget.engine.outturn import checks
from linktarget.engine.outturn.achievement import Achievement
from linktarget.engine.outturn.borders import on_own_border
from linktarget.engine.outturn.checks import Checker
from linktarget.engine.outturn.corrections import (
    CORRECTABLE,
    Corrected,
    Correction,
    with_corrections,
)
from linktarget.engine.outturn.coverage import Coverage
from linktarget.engine.outturn.metering import Spell, check_flows, effect_points
from linktarget.engine.outturn.periods import Period
from linktarget.engine.outturn.records import REPLACED_LOG, Record, Selection
from linktarget.engine.outturn.selection import select
from linktarget.engine.outturn.timeline import Timeline
from linktarget.engine.outturn.versions import Ids
from linktarget.engine.questions import Answers, Decision, Grounds, Question, largest_first
from linktarget.engine.series import PowerSeries
from linktarget.formats.logs import MOST_RIVAL_ROWS, MOST_RIVALS, Log
from linktarget.formats.logs.remarks import ERROR_CELL


class _Checked(NamedTuple):
    selection: Selection
    checker: Checker
    corrected: list[Corrected]
    spells: list[Spell]
    correctable: list[Record]


class PeriodOutturn(NamedTuple):
    """What the logs make of a period. `achievement.figures` prices it, or any year in it.

    `selection` has the period's records, and every other under the reason it does not count.
    `warnings` bear on the figures, and `notes` say how each log was read. The years that open
    `questions` bear on are `provisional`. Each of `answered` comes with its log's name, if any.
    """

    achievement: Achievement
    selection: Selection
    warnings: list[str]
    notes: list[str]
    questions: list[Question]
    answered: list[tuple[str, Decision]]
    corrected: list[Corrected]
    provisional: list[Period]


class Doubts(NamedTuple):
    """The open `questions`, the largest first, and the guesses that are too small to ask about.

    `provisional` are the years that the questions bear on.
    """

    questions: list[Question]
    notes: list[str]
    provisional: list[Period]


@dataclass(frozen=True, eq=False)
class Logbook:
    """A link's `logs`, in the order given or stored, and all that has been said about them.

    `assets` are the link's, or none for all. `answers` are to the checks of the logs against one
    another and against the metered `flows`. `remembered` ones serve only where they are still
    among a question's choices. Questions show times by the clocks of `zone`.
    """

    logs: Sequence[Log]
    rating_mw: float
    assets: Collection[str] = ()
    ids: Ids = Ids.AUTO
    answers: Answers = field(default_factory=dict)
    corrections: Sequence[Correction] = ()
    flows: Sequence[PowerSeries] = ()
    zone: tzinfo = UTC
    link_name: str = ""
    remembered: Answers = field(default_factory=dict)

    @property
    def selection(self) -> Selection:
        """Every record of every log, as counted or as left out for a reason."""
        return self._checked.selection

    @property
    def corrected(self) -> list[Corrected]:
        return self._checked.corrected

    @property
    def unreadable(self) -> list[Record]:
        """The link's rows that would count, but for a fault that a correction can mend."""
        return [record for why in CORRECTABLE for record in self.selection.dropped.get(why, ())]

    def correctable(self) -> list[Record]:
        """Return the rows that a `Correction` can name, as they were logged."""
        return self._checked.correctable

    @cached_property
    def coverage(self) -> Coverage:
        return Coverage.of(self.selection.counted)

    def _checker(self) -> Checker:
        return Checker(self.answers, self.remembered, rating_mw=self.rating_mw, zone=self.zone)

    @cached_property
    def _checked(self) -> _Checked:
        checker = self._checker()
        replaced = checks.replaced_logs(self.logs, checker)
        logs = [log for at, log in enumerate(self.logs) if at not in replaced]
        records = on_own_border([log.records for log in logs], self.assets, self.link_name, checker)
        selection = select(records, rating_mw=self.rating_mw, assets=self.assets, ids=self.ids)
        if replaced:
            selection.dropped[REPLACED_LOG] = [r for at in replaced for r in self.logs[at].records]
        rows = [
            *selection.counted,
            *(r for why in CORRECTABLE for r in selection.dropped.get(why, ())),
        ]
        selection, corrected = with_corrections(selection, rows, self.corrections, self.rating_mw)
        selection = checks.with_overlaps(checks.with_open_ends(selection, logs, checker), checker)
        spells, added = check_flows(selection.counted, self.flows, checker)
        selection.counted.extend(added)
        return _Checked(selection, checker, corrected, spells, rows)

    def _on(self, years: Sequence[Period], now: int, is_complete: bool = False) -> Checker:
        """The checks so far, and then those of each period that has ended."""
        done = self._checked.checker
        checker = replace(done, decisions=dict(done.decisions), questions=dict(done.questions))
        for year in years:
            if year.end <= now:
                checks.ask_about_cover(
                    replace(self.coverage, is_complete=is_complete), year, checker
                )
        return checker

    def decisions(self, years: Sequence[Period], now: int) -> list[Decision]:
        """Return what the checks decided, of the logs as a whole and of these periods."""
        return list(self._on(years, now).decisions.values())

    def answered(self, years: Sequence[Period], now: int) -> list[tuple[str, Decision]]:
        """Return each answer that these periods rest on, with the name of its log if it has one."""
        own = [(log.source, d) for log in self._meeting(years) for d in log.plan.decisions]
        elsewhere = {
            s.id
            for s in self._checked.spells
            if s.end <= years[0].start or s.start >= years[-1].end
        }
        checked = [("", each) for each in self.decisions(years, now) if each.id not in elsewhere]
        return [each for each in (*own, *checked) if each[1].grounds is Grounds.TOLD]

    def _meeting(self, years: Sequence[Period]) -> Iterator[Log]:
        start, end = years[0].start, years[-1].end
        return (log for log in self.logs if any(r.meets(start, end) for r in log.records))

    def doubts(self, years: Sequence[Period], now: int, *, is_complete: bool = False) -> Doubts:
        """Return what is open, each with the most that it moves the availability of any of `years`.

        An effect is None if no other answer can be tried, or past the limits on that work.
        """
        passed = [replace(y, end=min(y.end, now)) if y.start < now else y for y in years]
        found: dict[str, Question] = {}
        for log in self.logs:
            for each in (q for q in log.plan.questions if not self._is_corrected(log, q)):
                found.setdefault(each.id, replace(each, message=f"{log.source}: {each.message}"))
        # The ids of the questions that the logs of each year ask.
        of_year = [
            {each.id for log in self._meeting([year]) for each in log.plan.questions}
            if found
            else set()
            for year in years
        ]
        found |= self._checked.checker.questions
        doubts, open_in = Doubts([], [], []), set()
        for question, effects in self._effects(list(found.values()), passed):
            question = replace(question, effect_points=max(effects) if effects else None)
            # A log's question that cannot move a year waits for a year that the log speaks of.
            bears_on = {
                at
                for at, own in enumerate(effects or [math.inf] * len(years))
                if replace(question, effect_points=own).matters
                and (own or question.id in of_year[at])
            }
            if bears_on:
                open_in |= bears_on
                doubts.questions.append(question)
            elif any(question.id in ids for ids in of_year):
                taken = (
                    f"Taken as: {question.taken_label}. No other likely answer moves the result."
                )
                doubts.notes.append(f"{question.message} {taken}")
        for at, year in enumerate(years):
            covers = self._on([year], now, is_complete).questions
            if asked := [each for id, each in covers.items() if id not in found]:
                open_in.add(at)
                doubts.questions.extend(asked)
        return Doubts(
            largest_first(doubts.questions), doubts.notes, [years[at] for at in sorted(open_in)]
        )

    def _is_corrected(self, log: Log, question: Question) -> bool:
        """Whether it is about rows with error cells, none of which still waits for a correction."""
        if question.topic != ERROR_CELL:
            return False
        rows = {r.place.rpartition(" ")[2] for r in self.unreadable if r.source == log.source}
        return not rows if len(question.cells) > 2 else question.cells[1][0] not in rows

    def _effects(
        self, questions: list[Question], years: Sequence[Period]
    ) -> Iterator[tuple[Question, list[float] | None]]:
        """Each question with the most that it moves each year, as far as the limits allow."""
        spells = {spell.id: spell for spell in self._checked.spells}
        records = sum(len(log.records) + 20 for log in self.logs)
        budget = min(MOST_RIVALS, MOST_RIVAL_ROWS // max(records, 1))
        own: list[float] = []
        # A guess that proves harmless need not be asked, so those come first.
        for question in sorted(questions, key=lambda each: not each.only_if_it_matters):
            rivals = self._rivals(question)
            if question.id in spells:
                yield question, [effect_points(spells[question.id], year) for year in years]
            elif (
                rivals is None
                or len(rivals) > budget
                or not (rivals or question.only_if_it_matters)
            ):
                yield question, None
            else:
                budget, own = budget - len(rivals), own or self._unavailability_pct(years)
                theirs = np.array([own, *(each._unavailability_pct(years) for each in rivals)])
                yield question, np.abs(theirs - own).max(axis=0).round(9).tolist()

    def _rivals(self, question: Question) -> list["Logbook"] | None:
        """The logbook under each likely answer that can be read, or None if they are not known."""
        if question.id in self._checked.checker.questions:
            return [
                replace(self, answers={**self.answers, question.id: c}) for c in question.rivals
            ]
        asking = [log for log in self.logs if any(q.id == question.id for q in log.plan.questions)]
        if not all(question.id in log.weighed for log in asking):
            return None
        by_choice: dict[str, dict[int, list[Record]]] = {}
        for log in asking:
            for rival in (rival for rival in log.rivals if rival.id == question.id):
                by_choice.setdefault(rival.choice, {})[id(log)] = rival.applied_to(log.records)
        return [self._with_records(records) for records in by_choice.values()]

    def _with_records(self, by_log: Mapping[int, list[Record]]) -> "Logbook":
        logs = [replace(log, records=by_log.get(id(log), log.records)) for log in self.logs]
        return replace(self, logs=logs)

    def _unavailability_pct(self, years: Sequence[Period]) -> list[float]:
        whole = replace(years[0], end=years[-1].end)
        timeline = Timeline.of(self.selection.counted, self.rating_mw, whole)
        return [
            (own := timeline.during(year)).unavailability_pct(own.available_mw) for year in years
        ]
