"""The form on which a user says what an uploaded table's columns and words mean."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.forms import BoundField

from linktarget.formats.logs.matching import (
    COLUMNS,
    IGNORED,
    Matching,
    Survey,
    SurveyColumn,
    SurveyWord,
)
from linktarget.formats.logs.words import STATUSES, TYPES, Meaning


class MatchingForm(forms.Form):
    def __init__(self, data: Any, survey: Survey) -> None:
        super().__init__(data)
        self.survey = survey
        keys = [("", COLUMNS[IGNORED]), *(each for each in COLUMNS.items() if each[0] != IGNORED)]
        for number, column in enumerate(survey["columns"]):
            initial = "" if column["key"] == IGNORED else column["key"]
            self.fields[f"column-{number}"] = forms.ChoiceField(
                label=column["header"], choices=keys, initial=initial, required=False
            )
        for number, word in enumerate(survey["words"]):
            meanings = TYPES if word["column"] == "type" else STATUSES
            self.fields[f"word-{number}"] = forms.ChoiceField(
                label=word["text"] or "No type given",
                choices=[
                    ("", "Not known"),
                    *((each.value, each.capitalize()) for each in meanings),
                ],
                initial=word["meaning"],
                required=False,
            )

    def columns(self) -> Iterator[tuple[SurveyColumn, BoundField]]:
        return ((each, self[f"column-{n}"]) for n, each in enumerate(self.survey["columns"]))

    def words(self) -> Iterator[tuple[SurveyWord, BoundField]]:
        return ((each, self[f"word-{n}"]) for n, each in enumerate(self.survey["words"]))

    def clean(self) -> None:
        """A column that the user has just chosen takes its meaning from the one that had it."""
        chosen: dict[str, str] = {}
        for column, field in self.columns():
            if (key := self.cleaned_data.get(field.name)) and field.name in self.changed_data:
                if key in chosen:
                    self.add_error(field.name, f"“{chosen[key]}” is read as this too. Choose one.")
                chosen[key] = column["header"]

    def matching(self) -> Matching:
        """Only what the user changed, so that the rest is still read by its evidence."""
        changed = {name: self.cleaned_data[name] for name in self.changed_data if name in self.data}
        return Matching(
            {
                c["header"]: changed[f.name] or IGNORED
                for c, f in self.columns()
                if f.name in changed
            },
            {w["text"]: Meaning(changed[f.name]) for w, f in self.words() if changed.get(f.name)},
        )
