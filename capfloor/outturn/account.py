"""The account of a statement: what became of each record, and a filter on it."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from django import forms

from capfloor.outturn.statement import Statement
from linktarget.engine.outturn.achievement import AccountLine
from linktarget.engine.outturn.causes import Cause, cause_of, says
from linktarget.engine.outturn.records import Record
from web.forms import set_choices
from web.writes import Digest, Facts

_EVERY = "every"
_CAUSES = {
    "forced": {Cause.FORCED},
    "planned": {Cause.ACTIVE, Cause.PASSIVE},
    "limitation": {Cause.LIMITATION},
}


class AccountForm(forms.Form):
    fate = forms.ChoiceField(label="Show", required=False)
    type = forms.ChoiceField(
        label="Type",
        required=False,
        choices=[("", "Any"), *((name, name.capitalize()) for name in _CAUSES)],
    )
    file = forms.ChoiceField(label="File", required=False)
    text = forms.CharField(label="Text, id or asset holds", required=False, max_length=200)

    def __init__(self, data: Any, statement: Statement) -> None:
        super().__init__(data)
        self.statement = statement
        reasons = [(why, f"Left out: {why}") for why in statement.left_out]
        sources = dict.fromkeys(tally.source for tally in statement.tallies)
        set_choices(
            self,
            fate=[("", "Counted"), (_EVERY, "Every record"), *reasons],
            file=[("", "Any"), *((source, source) for source in sources)],
        )

    @property
    def is_narrowed(self) -> bool:
        return self.is_valid() and any(self.cleaned_data.values())

    def entries(self) -> list[AccountLine]:
        """Return the lines that fit the filter: none if it names what the logs no longer have."""
        if not self.is_valid():
            return []
        fate, cause, file, text = (self.cleaned_data[name] for name in self.fields)
        return [
            entry
            for entry in self.statement.entries
            if fate in (_EVERY, entry.left_out)
            and (not file or entry.record.source == file)
            and (not cause or cause_of(entry.record) in _CAUSES[cause])
            and (not text or says(entry.record, text))
        ]


class Hours(NamedTuple):
    """Equivalent hours at the full rating."""

    lost: float
    limited: float


def hours_of(entries: Iterable[AccountLine]) -> Hours:
    totals = [0.0, 0.0]
    for record, _, hours in entries:
        totals[record.limitation] += hours
    return Hours(*totals)


def filter_facts(records: Sequence[Record]) -> Facts:
    """Return what a filter shows, for the write that marks all of it."""
    places = [(record.steps, record.where) for record in records]
    return {"The number of records": len(records), "The list of records": Digest.of(places)}
