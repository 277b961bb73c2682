"""Forms whose boxes stand for places in a document, which the engine's own reader then checks."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count, takewhile
from typing import Any, TypeVar

from django import forms

from linktarget.engine.errors import InputError, KeyPath
from web.forms import errors_to

Document = Mapping[str, Any]
Box = TypeVar("Box")


def value_at(document: Any, path: KeyPath) -> Any:
    """Return the document's value at a path, or None if it has none there."""
    for step in path:
        try:
            document = document[step]
        except (LookupError, TypeError):
            return None
    return document


def gather(
    typed: Sequence[tuple[KeyPath, Box, object]],
) -> tuple[dict[str, Any], dict[KeyPath, Box], list[Box]]:
    """Return a document, the box for each of its places, and the boxes whose place was taken.

    `typed` has each box with its path and its value, which is None if it is empty. A list
    closes up over its empty rows.
    """
    rows = (row for path, _, value in typed if value is not None for row in _rows_in(path))
    counters: dict[KeyPath, Iterator[int]] = defaultdict(count)
    positions = {row: next(counters[row[:-1]]) for row in dict.fromkeys(rows)}

    document: dict[str, Any] = {}
    places: dict[KeyPath, Box] = {}
    refused: dict[KeyPath, Box] = {}
    for path, box, value in typed:
        is_left_out = any(path[:end] in refused for end in range(len(path)))
        if is_left_out or not all(row in positions for row in _rows_in(path)):
            continue
        place = tuple(positions.get(path[: at + 1], step) for at, step in enumerate(path))
        if value is not None or place not in places:
            places[place] = box
        if value is not None and not _put(document, place, value):
            refused[path] = box
    return document, places, list(refused.values())


def _rows_in(path: KeyPath) -> list[KeyPath]:
    return [path[: at + 1] for at, step in enumerate(path) if isinstance(step, int)]


def _put(holder: Any, path: KeyPath, value: object) -> bool:
    """Return False if something else is there already. Mappings may share a place."""
    step, inner = path[0], path[1:]
    fresh = value if not inner else [] if isinstance(inner[0], int) else {}
    if not isinstance(step, int):
        holder.setdefault(step, fresh)
    elif step == len(holder):
        holder.append(fresh)
    if inner:
        return type(holder[step]) is type(fresh) and _put(holder[step], inner, value)
    return holder[step] is value or (value == {} and isinstance(holder[step], dict))


def place_problems(
    places: Mapping[KeyPath, Box], error: InputError, part: KeyPath = ()
) -> Iterator[tuple[Box | None, str, KeyPath]]:
    """Yield each problem's box, if it has one, its message, and its path within that box.

    The box is that of the place itself, of its first part, or of what holds it.
    """
    for problem in error.problems:
        path = problem.path[len(part) :] if problem.path[: len(part)] == part else problem.path
        parts = (place for place in (path, *places) if path and place[: len(path)] == path)
        holders = (path[:end] for end in range(len(path) - 1, 0, -1))
        place = next((place for place in (*parts, *holders) if place in places), ())
        yield places.get(place), problem.message if place else str(problem), path[len(place) :]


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
        typed = [
            (path, name, self.cleaned_data[name] if self.is_given(path) else None)
            for path, name in self._names.items()
        ]
        document, self._places, _ = gather(typed)
        return document

    def add_problems(self, error: InputError, part: KeyPath = ()) -> None:
        """Show each problem at its box. `part` is the path to this document within a larger one."""
        for name, message, _ in place_problems(self._places, error, part):
            self.add_error(name, message)

    @contextmanager
    def showing_errors(self, *part: str) -> Iterator[None]:
        """Put an action's refusal on the form, with each problem at its box."""
        with errors_to(self):
            try:
                yield
            except InputError as error:
                self.add_problems(error, part)
