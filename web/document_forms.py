"""Forms whose boxes stand for places in a document, which the engine's own reader then checks."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count, takewhile
from typing import Any

from django import forms

from linktarget.engine.errors import InputError, KeyPath
from web.forms import errors_to

Document = Mapping[str, Any]


def value_at(document: Any, path: KeyPath) -> Any:
    """Return the document's value at a path, or None if it has none there."""
    for step in path:
        try:
            document = document[step]
        except (LookupError, TypeError):
            return None
    return document


def nearest_place(places: Mapping[KeyPath, object], path: KeyPath) -> KeyPath:
    """Return the place for a problem at `path`: itself, its first part, or what holds it.

    It is empty if the form has no such place.
    """
    parts = (place for place in (path, *places) if path and place[: len(path)] == path)
    holders = (path[:end] for end in range(len(path) - 1, 0, -1))
    return next((place for place in (*parts, *holders) if place in places), ())


def field_name(path: KeyPath) -> str:
    """Return a form's name for the value at this path."""
    return "-".join(map(str, path))


@dataclass(frozen=True)
class FieldRow:
    legend: str
    fields: list[forms.BoundField]


class DocumentForm(forms.Form):
    """Edits `saved`. Each field that the class declares is a key of it, unless in `beside`."""

    beside: tuple[str, ...] = ()

    def __init__(self, data: Mapping[str, Any] | None, saved: Document) -> None:
        super().__init__(data)
        self.saved = saved
        self.rows: dict[str, list[FieldRow]] = {}
        self._names: dict[KeyPath, str] = {}
        # Each field's path in the document that was last made, where empty rows are gone.
        self._places = self._names
        for name, field in list(self.fields.items()):
            if name not in self.beside:
                self.add_field((name,), field)

    def add_field(self, path: KeyPath, field: forms.Field, name: str = "") -> forms.BoundField:
        """Add a box for the value at `path`, which starts as the saved one."""
        name = self._names[path] = name or field_name(path)
        self.fields[name] = field
        if (value := value_at(self.saved, path)) is not None:
            self.initial[name] = value
        return self[name]

    def add_rows(
        self, key: str, legend: str, make_fields: Callable[[], dict[str, forms.Field]], most: int
    ) -> None:
        """Add a row for each mapping in the list at `key`, and an empty one."""
        keys, used = list(make_fields()), len(self.saved.get(key, []))
        if self.is_bound:
            sent = takewhile(lambda row: f"{key}-{row}-{keys[0]}" in self.data, count())
            filled = (row for row in sent if any(self.data.get(f"{key}-{row}-{k}") for k in keys))
            used = min(max(filled, default=-1) + 1, most)
        self.rows[key] = []
        for row in range(used + 1):
            fields = make_fields()
            for field in fields.values():
                field.required = False
            bound = [self.add_field((key, row, name), field) for name, field in fields.items()]
            self.rows[key].append(FieldRow(f"{legend} {row + 1}", bound))

    def is_given(self, path: KeyPath) -> bool:
        """Return whether the box at `path` goes into the document."""
        return self.cleaned_data[self._names[path]] not in (None, "")

    def document(self) -> dict[str, Any]:
        """Return what was typed. A list closes up over its empty rows."""
        given = set(filter(self.is_given, self._names))
        rows = {path[: at + 1] for path in given for at, s in enumerate(path) if isinstance(s, int)}
        positions: dict[KeyPath, int] = {}
        lengths: Counter[KeyPath] = Counter()
        for row in sorted(rows):
            positions[row] = lengths[row[:-1]]
            lengths[row[:-1]] += 1

        document: dict[str, Any] = {}
        self._places = {}
        for path, name in self._names.items():
            indexes = [at for at, step in enumerate(path) if isinstance(step, int)]
            if all(path[: at + 1] in rows for at in indexes):
                place = tuple(positions.get(path[: at + 1], step) for at, step in enumerate(path))
                self._places[place] = name
                if path in given:
                    _put(document, place, self.cleaned_data[name])
        return document

    def add_problems(self, error: InputError, part: KeyPath = ()) -> None:
        """Show each problem at its box. `part` is the path to this document within a larger one."""
        for problem in error.problems:
            path = problem.path[len(part) :] if problem.path[: len(part)] == part else problem.path
            name = self._places.get(nearest_place(self._places, path))
            self.add_error(name, problem.message if name else str(problem))

    @contextmanager
    def showing_errors(self, *part: str) -> Iterator[None]:
        """Put an action's refusal on the form, with each problem at its box."""
        with errors_to(self):
            try:
                yield
            except InputError as error:
                self.add_problems(error, part)


def _put(holder: Any, path: KeyPath, value: object) -> None:
    step, *inner = path
    fresh = value if not inner else [] if isinstance(inner[0], int) else {}
    if not isinstance(step, int):
        holder.setdefault(step, fresh)
    elif step == len(holder):
        holder.append(fresh)
    if inner:
        _put(holder[step], tuple(inner), value)
