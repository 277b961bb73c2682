"""What every result can do: give its figures as attributes, JSON or a frame, and show itself."""

import sys
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from copy import deepcopy
from typing import TYPE_CHECKING, Any, Generic, TypeVar
from warnings import warn

from linktarget.engine.errors import InputError, quote, suggest
from linktarget.formats.display import Block, to_html, to_text

if TYPE_CHECKING:
    from pandas import DataFrame
    from plotly.graph_objects import Figure

    from linktarget.formats.report import Plotly, Report

DataT = TypeVar("DataT", bound=Mapping[str, object])
# A page puts a title and its margins outside a chart. A figure holds them itself.
_TITLE_PIXELS = 140


class InputWarning(UserWarning):
    """Something that a reader noticed in a file that it could still use."""


def warn_of(messages: Iterable[str]) -> None:
    """Issues each message as an `InputWarning`, at the line that called into the library."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("linktarget."):
        level, frame = level + 1, frame.f_back
    for message in messages:
        warn(message, InputWarning, stacklevel=level)


class Result(ABC, Generic[DataT]):
    """Each key of the command's JSON is an attribute. `warnings` qualify the figures."""

    def __init__(self, data: DataT, warnings: Iterable[str] = ()) -> None:
        self._data = data
        self.warnings = list(warnings)

    def to_dict(self) -> DataT:
        """A copy of what the command prints with `--json`."""
        return deepcopy(self._data)

    @abstractmethod
    def to_frame(self) -> "DataFrame":
        """The main table, with its numbers unrounded."""

    @abstractmethod
    def to_blocks(self) -> Iterable[Block]:
        """The paragraphs and tables that a terminal and a notebook show, the answer first."""

    def __getattr__(self, name: str) -> Any:
        # Copying and unpickling ask for private names before `_data` is there.
        if name.startswith("_") or name not in self._data:
            message = f"{type(self).__name__} has no attribute {name!r}"
            raise AttributeError(message, name=name, obj=self)
        return deepcopy(self._data[name])

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._data]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self._data == other._data

    def __repr__(self) -> str:
        return to_text(self._blocks_with_warnings())

    def _repr_html_(self) -> str:
        return to_html(self._blocks_with_warnings())

    def _blocks_with_warnings(self) -> Iterator[Block]:
        blocks = iter(self.to_blocks())
        yield next(blocks)
        yield from (f"Warning: {warning}" for warning in self.warnings)
        yield from blocks


class ReportedResult(Result[DataT]):
    """A result whose terminal text, notebook view, page and charts come from one `Report`."""

    @abstractmethod
    def report(self) -> "Report":
        """Return the conclusion, tables and charts that the result's page shows."""

    def to_blocks(self) -> Iterable[Block]:
        return self.report().blocks(str(self._data.get("name", "")))

    def plot(self, title: str | None = None) -> "Figure":
        """Return the main chart of the result's page, or the chart with this `title`."""
        charts = {chart.title.casefold(): chart for chart in reversed(self.report().charts())}
        if not charts:
            raise InputError("This result has no chart. Use to_frame() for its figures.")
        if title is not None and title.casefold() not in charts:
            raise InputError(f"Unknown chart {quote(title)}. {suggest(title, charts)}")
        chart = self.report().charts()[0] if title is None else charts[title.casefold()]
        return figure_of(chart.figure, chart.title)


def figure_of(chart: "Plotly", title: str) -> "Figure":
    """Return a page's chart, which is plain data, as a plotly figure."""
    from plotly.graph_objects import Figure

    from linktarget.formats.report import chart_text

    figure = Figure(chart)
    height = figure.layout.height and figure.layout.height + _TITLE_PIXELS
    return figure.update_layout(title=chart_text(title), template="plotly_white", height=height)


def frame_of(
    records: Iterable[Mapping[str, object]], *, without: Iterable[str] = ()
) -> "DataFrame":
    """A frame with a row for each record and a column for each key, less those in `without`."""
    from pandas import DataFrame

    return DataFrame(list(records)).drop(columns=list(without), errors="ignore")
