"""The form of any kind of study, and the two small forms beside it."""

from collections.abc import Iterator, Mapping
from copy import deepcopy
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import PurePath
from typing import Any, Self

from django import forms
from django.conf import settings

from linktarget.engine.errors import InputError, KeyPath
from linktarget.engine.studies.study import Json
from linktarget.formats.studies.files import base_name
from linktarget.formats.studies.kinds import load_kind
from studies.controls import Row, sections_of
from studies.draft import Box, Draft
from studies.edits import apply_edit
from studies.layout import Upload, layout_of, nodes_of
from studies.paging import choose_rows, hidden_entries, pack, unpack
from web.document_forms import place_problems

# Room for the rows that will be added, within what the server accepts in one request.
_SPARE_FIELDS = 2000


@dataclass
class StudyForm:
    """Django's formsets do not nest, and would repeat the rules that the kind's schema has."""

    kind: str
    draft: Draft
    general_errors: list[str] = field(default_factory=list)

    @classmethod
    def from_document(cls, document: Json) -> Self:
        kind = document["kind"]
        return cls(kind, Draft.from_document(nodes_of(layout_of(kind)), document))

    @classmethod
    def from_post(cls, kind: str, posted: Mapping[str, Any]) -> Self:
        texts = unpack(posted.get("other_rows", "")) | dict(posted.items())
        return cls(kind, Draft.from_post(nodes_of(layout_of(kind)), texts))

    @cached_property
    def _hidden(self) -> dict[str, str]:
        """Asked for once the form has its edits and errors, since they decide what is shown."""
        choose_rows(self.draft)
        return {name: entry.text for name, entry in hidden_entries(self.draft)}

    def pack_other_rows(self) -> str:
        """Settles which rows are shown, and returns the rest for a hidden field."""
        return pack(self._hidden)

    @cached_property
    def _read(self) -> tuple[Json, dict[KeyPath, Box]]:
        places: dict[KeyPath, Box] = {}
        return self.draft.to_document(places), places

    @property
    def document(self) -> Json:
        return {"kind": self.kind} | self._read[0]

    @cached_property
    def sections(self) -> list[Row]:
        return sections_of(layout_of(self.kind), self.draft, load_kind(self.kind).study_type)

    @property
    def is_too_large(self) -> bool:
        most: int = settings.DATA_UPLOAD_MAX_NUMBER_FIELDS - _SPARE_FIELDS
        return sum(1 for _ in self.draft.named()) > most

    @property
    def is_readable(self) -> bool:
        """Whether all that was typed went into the document."""
        return bool(self.document) and not any(entry.errors for _, entry in self.draft.named())

    @property
    def errors(self) -> list[tuple[str, str]]:
        """For the summary: the name of each control that is at fault, if shown, and the message."""
        controls = (control for section in self.sections for control in section.controls)
        return [("", message) for message in self.general_errors] + [
            ("" if faulty.name in self._hidden else faulty.name, f"{faulty.place}: {message}")
            for control in controls
            for faulty in control.with_errors()
            for message in faulty.entry.errors
        ]

    def edit(self, command: str, pasted: str) -> None:
        """Adds, removes or pastes rows, unless the form could then no longer be sent."""
        before = deepcopy(self.draft)
        apply_edit(self.draft, command, pasted)
        if self.is_too_large:
            self.draft = before
            self.general_errors.append("The form has no room for more rows. Use a study file.")

    def uploads(self) -> Iterator[tuple[str, Box]]:
        return (pair for pair in self.draft.named() if isinstance(pair[1].node, Upload))

    def free_file_name(self, wanted: str, entry: Box) -> str:
        """Two uploads with one name would be taken for one file."""
        others = {base_name(e.text).casefold() for _, e in self.uploads() if e is not entry}
        path = PurePath(" ".join(base_name(wanted).split())[-200:])
        names = (f"{path.stem}-{copy}{path.suffix}" for copy in range(2, len(others) + 3))
        return next(name for name in (path.name, *names) if name.casefold() not in others)

    def add_error(self, error: InputError) -> None:
        """Puts each problem on the entry that stands for its place."""
        if error.source:
            holders = (entry for _, entry in self.uploads() if entry.text == error.source)
            holder = next(holders, None)
            (holder.errors if holder else self.general_errors).extend(error.lines())
            return
        for box, message, inner in place_problems(self._read[1], error):
            step = inner[-1] if box and inner else None
            which = f" (Number {step + 1} in the list.)" if isinstance(step, int) else ""
            (box.errors if box else self.general_errors).append(f"{message}{which}")


class _SeveralFiles(forms.FileInput):
    allow_multiple_selected = True


class _SeveralFilesField(forms.FileField):
    widget = _SeveralFiles

    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        clean_one = super().clean
        return [clean_one(upload, initial) for upload in data or [None]]


class UploadForm(forms.Form):
    uploads = _SeveralFilesField(
        label="Study file",
        help_text="Choose a .yaml or .json file together with the tables that it names, "
        "or one .zip of them all.",
        error_messages={"required": "Choose a study file."},
    )


class FindingForm(forms.Form):
    finding = forms.IntegerField(min_value=0)
    item = forms.IntegerField(required=False)
