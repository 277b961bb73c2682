"""`calc`: a design's target, with its breakdown and its sensitivities."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, TypedDict

from linktarget.designs import DatasetLike, DesignLike, load
from linktarget.engine.assessment import advice_beyond_queries, describe_swings, summarise
from linktarget.engine.assessment_types import DepartureData, QueryData, Summary, SwingData
from linktarget.engine.availability import calculate
from linktarget.engine.design import Case, Design
from linktarget.engine.errors import InputError
from linktarget.engine.formulae import round_target_pct
from linktarget.engine.numbers import show_number
from linktarget.engine.sensitivities import SENSITIVITIES
from linktarget.formats.bundled import newer_bundled_default
from linktarget.formats.display import Block, TextTable
from linktarget.results import Result, figure_of, frame_of

if TYPE_CHECKING:
    from pandas import DataFrame
    from plotly.graph_objects import Figure


class TornadoData(TypedDict):
    name: str
    swings: list[SwingData]


class Calculation(Result[Summary]):
    """A design's target, with its breakdown and its sensitivities.

    Attributes
    ----------
    target_pct : float
        The base case's availability in percent, to two decimals.
    availability_pct, unplanned_unavailability_pct, planned_unavailability_pct : float
        Those of the sensitivity case on show, in percent and unrounded.
    items : list of dict
        Each item's `unavailability_pct`, with its working and its sources.
    sensitivities_pct : dict
        The availability in each of the five cases of GHD (2016), Table 14.
    departures, queries : list of dict
        Where the design leaves the standard data, and likely miscounts, with `effect_points`.
    transfers : list of dict
        For a network only: each transfer's `name`, `capacity_mw` and `availability_pct`.

    Examples
    --------
    >>> import linktarget as lt
    >>> result = lt.calc(lt.example("offshore-hybrid"))
    >>> [(each["name"], round(each["availability_pct"], 2)) for each in result.transfers]
    [('GB to NL', 97.78), ('Wind to shore', 98.81)]
    """

    name: str
    target_pct: float
    availability_pct: float
    unplanned_unavailability_pct: float
    planned_unavailability_pct: float
    sensitivities_pct: dict[str, float]
    departures: list[DepartureData]
    queries: list[QueryData]

    def __init__(
        self, data: Summary, warnings: Iterable[str] = (), design: Design | None = None
    ) -> None:
        super().__init__(data, warnings)
        self._design = design

    def plot(self) -> "Figure":
        """Return the result page's chart: how far each input moves the target."""
        if self._design is None:
            raise InputError("This result does not have its design. Use calc(design).plot().")
        return tornado(self._design).plot()

    def to_frame(self) -> "DataFrame":
        """A row for each item. Its `unavailability_pct` adds up to the unplanned unavailability."""
        return frame_of(self._data["items"], without=["working"])

    def to_blocks(self) -> Iterator[Block]:
        summary = self._data
        yield "\n".join(_headlines(summary))
        if queries := summary.get("queries"):
            rows = [(query["message"], _effect(query["effect_points"])) for query in queries]
            yield TextTable("Queries", ("Query", "Effect (points)"), rows)
        yield from _transfers(summary)
        yield _breakdown(summary)
        yield TextTable(
            "Sensitivities",
            ("Case", "Availability (%)"),
            [
                (SENSITIVITIES[key].label, f"{round_target_pct(value_pct):.2f}")
                for key, value_pct in summary["sensitivities_pct"].items()
            ],
        )
        if departures := summary["departures"]:
            yield TextTable(
                "Departures from standard data",
                ("Subject", "Departure", "Effect (points)"),
                [
                    (found["subject"], "; ".join(found["details"]), _effect(found["effect_points"]))
                    for found in departures
                ],
                text_columns=2,
            )
        if values := summary["unpublished_values"]:
            rows = [(value["label"], value["status"]) for value in values]
            yield TextTable("Values that are not published", ("Value", "Status"), rows, 2)


def calc(design: DesignLike, *, dataset: DatasetLike | None = None) -> Calculation:
    """The target availability, each item's share of the loss, and the sensitivities, in percent.

    GHD (2016), section 3.1, and Table 14 for the sensitivities.

    Parameters
    ----------
    design : path, dict or Design
        Whatever `load` takes.
    dataset : str, path or Dataset, optional
        A published key, such as "skm-2013", or a dataset's file. It replaces the design's own.

    Returns
    -------
    Calculation

    Examples
    --------
    >>> import linktarget as lt
    >>> lt.calc(lt.example("north-sea-link")).target_pct
    92.86
    """
    design = load(design, dataset=dataset)
    summary = summarise(design, newer_bundled_default(design))
    return Calculation(summary, advice_beyond_queries(summary), design)


class Tornado(Result[TornadoData]):
    """How far the target moves when each input moves alone, the most telling first.

    Attributes
    ----------
    swings : list of dict
        Each input's `label`, `unit` and `value`, the `low` and `high` values that were tried, and
        the change of availability at each, as `low_points` and `high_points`.

    Examples
    --------
    >>> import linktarget as lt
    >>> [bars.name for bars in lt.tornado(lt.example("north-sea-link")).plot().data]
    ['Input lower', 'Input higher']
    """

    name: str
    swings: list[SwingData]

    def to_frame(self) -> "DataFrame":
        """Return a row for each input."""
        return frame_of(self._data["swings"], without=["is_count"])

    def plot(self) -> "Figure":
        """Return the twelve longest bars, as on the result's page. Counts of units have none."""
        from linktarget.formats import tornado_chart

        return figure_of(tornado_chart.tornado(self._data["swings"]), "What moves the target")

    def to_blocks(self) -> Iterator[Block]:
        yield f"{self.name}: the change of the target when each input moves alone"
        rows = [
            (
                swing["label"],
                swing["unit"],
                *(show_number(swing[key], digits=4) for key in ("value", "low", "high")),
                *(_effect(swing[key]) for key in ("low_points", "high_points")),
            )
            for swing in self._data["swings"]
        ]
        headers = ("Input", "Unit", "Value", "Low", "High", "At low (points)", "At high (points)")
        yield TextTable("Inputs", headers, rows, text_columns=2)


def tornado(design: DesignLike) -> Tornado:
    """Move each input of the base case alone, the dataset's values included.

    An amount moves by a fifth either way, a percentage by 10 points, and a count by one.

    Parameters
    ----------
    design : path, dict or Design
        Whatever `load` takes. For a network, the result is its first transfer's.

    Returns
    -------
    Tornado
        A row for each input, with the change of availability in percentage points.

    Examples
    --------
    >>> import linktarget as lt
    >>> swings = lt.tornado(lt.example("north-sea-link")).to_frame().set_index("label")
    >>> round(float(swings.high_points["Offshore cable: Circuit length"]), 2)
    -1.22
    """
    design = load(design)
    return Tornado({"name": design.name, "swings": describe_swings(design, calculate(design))})


def _transfers(summary: Summary) -> Iterator[Block]:
    if transfers := summary.get("transfers"):
        rows = [
            (each["name"], f"{each['capacity_mw']:,.10g}", f"{each['availability_pct']:.2f}")
            for each in transfers
        ]
        yield TextTable("Transfers", ("Transfer", "Rating", "Availability (%)"), rows)
        yield f"The target and the tables below are those of {transfers[0]['name']}."


def _effect(points: float | None) -> str:
    return "–" if points is None else f"{points:+.4f}"


def _headlines(summary: Summary) -> Iterator[str]:
    yield f"{summary['name']}, on dataset {summary['dataset']}"
    yield f"Target availability: {summary['target_pct']:.2f}%"
    if Case.read(summary["sensitivity"]) != Case():
        case = ", ".join(f"{name} {value}" for name, value in summary["sensitivity"].items())
        yield f"Case on show ({case}): {round_target_pct(summary['availability_pct']):.2f}%"


def _breakdown(summary: Summary) -> TextTable:
    items = [
        (
            item["name"],
            str(item["units"]),
            "" if item["length_km"] is None else show_number(item["length_km"]),
            show_number(item["failures_per_year"], digits=4),
            show_number(item["mttr_days"], digits=4),
            show_number(item["available_capacity_pct"], digits=4),
            f"{item['unavailability_pct']:.4f}",
        )
        for item in summary["items"]
    ]
    totals = [
        (label, "", "", "", "", "", f"{value_pct:.4f}")
        for label, value_pct in (
            ("Scheduled maintenance", summary["planned_unavailability_pct"]),
            ("Total", 100 - summary["availability_pct"]),
        )
    ]
    headers = ("Item", "Units", "Length (km)", "Failures a year", "MTTR (days)", "Available (%)")
    return TextTable("Breakdown", (*headers, "Unavailability (%)"), [*items, *totals])
