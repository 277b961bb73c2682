"""A draft as the templates draw it: each entry with its name, label, hint and default."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby, islice
from typing import Any

from linktarget.formats.studies.files import base_name
from studies.draft import Box, Draft, as_text, field_name
from studies.layout import Cards, Input, Items, Layout, Paragraph, Rows, Select, field_at


@dataclass
class Control:
    entry: Box
    name: str
    # Where it is, for those who cannot see the table round it: "Component 3, MTTR (hours)".
    place: str
    label: str
    hint: str
    default: str
    rows: list["Row"] = field(default_factory=list)
    columns: list["Control"] = field(default_factory=list)

    @property
    def type(self) -> str:
        """Its node's class: "input", "items", "paragraph", "select", "upload", "rows", "cards"."""
        return type(self.entry.node).__name__.lower()

    @property
    def size(self) -> str:
        node = self.entry.node
        if isinstance(node, Items | Paragraph):
            return "list"
        return "number" if isinstance(node, Input) and not node.text else "words"

    @property
    def value(self) -> str:
        return self.entry.text or self.default

    @property
    def options(self) -> dict[str, str]:
        assert isinstance(self.entry.node, Select)
        options = dict(self.entry.node.options)
        if not self.default:
            options = {"": "Not set"} | options
        return options if self.value in options else options | {self.value: self.value}

    @property
    def shown(self) -> str:
        """The value, for reading."""
        if self.type == "select":
            return self.options[self.value] if self.value else ""
        return base_name(self.value) if self.type == "upload" else self.value

    @property
    def shown_rows(self) -> list["Row"]:
        shown = self.entry.shown
        return self.rows[shown.start : shown.stop] if shown else self.rows

    @property
    def previous_start(self) -> int:
        shown = self.entry.shown or range(0)
        return max(shown.start - len(shown), 0)

    def with_errors(self) -> Iterator["Control"]:
        if self.entry.errors:
            yield self
        for row in self.rows:
            for control in row.controls:
                yield from control.with_errors()


@dataclass
class Row:
    """A row of a table, a card, or a section of the form."""

    name: str
    title: str
    controls: list[Control]
    help: str = ""

    @property
    def runs(self) -> list[tuple[bool, list[Control]]]:
        """The controls in order, in runs of those that are tables and those that are not."""
        grouped = groupby(self.controls, lambda control: isinstance(control.entry.node, Rows))
        return [(are_tables, list(controls)) for are_tables, controls in grouped]

    @property
    def has_errors(self) -> bool:
        return any(control.entry.errors for control in self.controls)

    @property
    def is_blank(self) -> bool:
        return not any(control.entry.text or control.rows for control in self.controls)


def _control(entry: Box, schema: Any, prefix: str, within: str) -> Control:
    node, info = entry.node, field_at(schema, entry.node.key)
    label = f"{node.label} ({node.unit})" if isinstance(node, Input) and node.unit else node.label
    control = Control(
        entry=entry,
        name=field_name(prefix, node),
        place=f"{within}, {label}" if within else label,
        label=label,
        hint=(info.description or "").replace("`", ""),
        default=as_text(info.default) if isinstance(info.default, str | int | float) else "",
    )
    if isinstance(node, Rows):
        for index, row in enumerate(entry.rows):
            name, title = f"{control.name}-{index}", f"{node.noun} {index + 1}"
            title = f"{within}, {title}" if within else title[0].upper() + title[1:]
            controls = [_control(each, info.annotation, name, title) for each in row]
            control.rows.append(Row(name, title, controls))
        if not isinstance(node, Cards):
            control.columns = [_control(Box(n), info.annotation, "", "") for n in node.nodes]
    return control


def sections_of(layout: Layout, draft: Draft, schema: Any) -> list[Row]:
    controls = (_control(entry, schema, "", "") for entry in draft)
    return [
        Row("", section.title, list(islice(controls, len(section.children))), section.help)
        for section in layout
    ]
