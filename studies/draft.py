"""A study as it stands in its form: text, in the shape of the layout, whether valid or not."""

import csv
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count, takewhile
from typing import Any, Self

from linktarget.engine.errors import KeyPath
from linktarget.engine.studies.study import Json
from studies.layout import NAME, Items, Node, Rows, Select, Upload
from web.document_forms import gather, value_at

_LONGEST_NAME = 200
_NEEDS_QUOTES = re.compile(r'[,;"]')
_CLOSE_DIGITS = re.compile(r"[0-9][, ][0-9]")


@dataclass
class Box:
    """One node's box with its `text`, or one node's table with its `rows`."""

    node: Node
    text: str = ""
    rows: list["Draft"] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    has_focus: bool = False
    is_example: bool = field(default=False, kw_only=True)
    # Of a long table: the row that it was asked to start at, and the rows on the page.
    first_row: int = 0
    shown: range | None = None


Entry = Box  # Its name in version 1.0.0.


class Draft(list[Box]):
    """The entries of a whole form, or of one row or card of it."""

    @classmethod
    def from_document(cls, nodes: Sequence[Node], document: Json) -> Self:
        return cls(_entry(node, value_at(document, (*node.key.split("."),))) for node in nodes)

    @classmethod
    def from_post(cls, nodes: Sequence[Node], posted: Mapping[str, Any]) -> "Draft":
        parts = (name[:_LONGEST_NAME].split("-") for name in posted)
        present = {"-".join(steps[:end]) for steps in parts for end in range(1, len(steps) + 1)}

        def read(nodes: Sequence[Node], prefix: str) -> Draft:
            draft = Draft()
            for node in nodes:
                name = field_name(prefix, node)
                if isinstance(node, Rows):
                    names = takewhile(present.__contains__, (f"{name}-{i}" for i in count()))
                    rows = [read(node.nodes, row) for row in names]
                    first = row_number(posted.get(f"{name}.first", ""))
                    draft.append(Box(node, rows=rows, first_row=first))
                else:
                    draft.append(Box(node, posted.get(name, "").strip()))
            return draft

        return read(nodes, "")

    def named(self, prefix: str = "") -> Iterator[tuple[str, Box]]:
        """Every entry at any depth, with its name in the page."""
        for entry in self:
            name = field_name(prefix, entry.node)
            yield name, entry
            for index, row in enumerate(entry.rows):
                yield from row.named(f"{name}-{index}")

    @property
    def is_blank(self) -> bool:
        """A choice always shows something, so it does not make a row count."""
        typed = (entry.text for entry in self if not isinstance(entry.node, Select))
        return not any(typed) and all(row.is_blank for entry in self for row in entry.rows)

    def to_document(self, places: dict[KeyPath, Box], path: KeyPath = ()) -> Json:
        """What the study's file would hold. `places` learns which entry stands for each path.

        What cannot be put in a document is left out, with an error on its entry.
        """
        document, found, refused = gather(list(self._typed((), set())))
        places.update({(*path, *place): entry for place, entry in found.items()})
        for entry in refused:
            entry.errors.append(
                "Use the file or the typed values, not both. "
                "Empty the table or boxes that the file replaces, or remove the file."
            )
        return document

    def _typed(self, within: KeyPath, taken: set[KeyPath]) -> Iterator[tuple[KeyPath, Box, object]]:
        """Yield each box with its path and value. `taken` has the rows so far, of any table."""
        for entry in (entry for entry in self if entry.node.key != NAME):
            node, path = entry.node, (*within, *entry.node.key.split("."))
            yield from ((path[:end], entry, None) for end in range(len(within) + 1, len(path)))
            yield path, entry, _value_of(entry)
            is_keyed = isinstance(node, Rows) and node.keyed_by
            for index, row in (pair for pair in enumerate(entry.rows) if not pair[1].is_blank):
                place = (*path, " ".join(row[0].text.split()) if is_keyed else index)
                if place[-1] == "":
                    row[0].errors.append("This is missing. Add it.")
                elif is_keyed and place in taken:
                    row[0].errors.append("This name is given twice. Rename one.")
                else:
                    taken.add(place)
                    yield place, row[0], {}
                    yield from row._typed(place, taken)


def row_number(text: str) -> int:
    return int(text) if re.fullmatch("[0-9]{1,9}", text) else 0


def field_name(prefix: str, node: Node) -> str:
    """Such as "blocks.component-3-mttr_hours". Nodes that share a key still differ."""
    name = node.key or "name"
    if isinstance(node, Rows):
        name += "." + re.sub(r"\W+", "_", node.noun)
    elif isinstance(node, Upload):
        name += ".file"
    return f"{prefix}-{name}" if prefix else name


def as_text(value: object) -> str:
    """The shortest text that reads back as the same value."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return "" if value is None or isinstance(value, list | dict) else str(value)


def _entry(node: Node, value: Any) -> Box:
    if isinstance(node, Rows):
        rows = value if isinstance(value, list) else []
        if isinstance(value, dict):
            rows = [row | {NAME: name} for name, row in value.items()]
        held = filter(node.holds, rows)
        return Box(node, rows=[Draft.from_document(node.nodes, row) for row in held])
    if isinstance(node, Items):
        items = map(as_text, value if isinstance(value, list) else [])
        return Box(node, ", ".join(map(_quoted, items)))
    return Box(node, as_text(value))


def _quoted(item: str) -> str:
    return '"{}"'.format(item.replace('"', '""')) if _NEEDS_QUOTES.search(item) else item


def _value_of(entry: Box) -> object:
    """Return None for an empty box, and for a table the list or mapping that its rows go in."""
    node = entry.node
    if isinstance(node, Items):
        try:
            return (split_names if node.text else split_numbers)(entry.text) or None
        except ValueError as error:
            entry.errors.append(str(error))
            return None
    if isinstance(node, Rows) and not all(row.is_blank for row in entry.rows):
        return {} if node.keyed_by else []
    return entry.text or None


def split_names(text: str) -> list[str]:
    """Names between commas, or one to a line. A name that holds a comma goes in quotes."""
    try:
        lines = list(csv.reader(re.split(r"[\t\r\n]", text), skipinitialspace=True))
    except csv.Error:
        raise ValueError("A name is too long. Separate the names with commas.") from None
    return [name.strip() for line in lines for name in line if name.strip()]


def split_numbers(text: str) -> list[str]:
    """A pasted row or column may have decimal commas. In a typed list "60,80" could be either."""
    is_typed = ", " in text or not re.search(r"[\t\r\n;]", text)
    if is_typed and (found := _CLOSE_DIGITS.search(text)):
        raise ValueError(
            f"It is unclear whether '{found[0]}' is in one number or two. Separate numbers with "
            "a comma and a space, and write decimals with a point."
        )
    return [item.strip() for item in re.split(r"[\t\r\n;]|,(?: |$)", text) if item.strip()]
