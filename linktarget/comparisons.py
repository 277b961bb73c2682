"""`compare`: whether an option is worth its price, and to whom."""

from collections import Counter
from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from linktarget.designs import DesignLike, FilePath, load, workbook_path
from linktarget.engine.design import Design
from linktarget.engine.errors import InputError, Problem
from linktarget.engine.incentive import read_rule
from linktarget.engine.simulation.options import Candidate, Comparison, Costs
from linktarget.engine.simulation.results import ComparedOption, ComparedOptions
from linktarget.engine.simulation.settings import USUAL_LIFETIMES, USUAL_SIGMA, USUAL_YEARS
from linktarget.engine.simulation.worth import USUAL_DISCOUNT_PCT, Market
from linktarget.formats import comparison_report
from linktarget.formats.document import plain_data
from linktarget.formats.report import Report
from linktarget.formats.text import write_file
from linktarget.results import ReportedResult, frame_of
from linktarget.simulations import Track, naming_options, settings_of
from linktarget.workers import run_all, with_progress

if TYPE_CHECKING:
    from pandas import DataFrame

Money = float | str


class ComparisonResult(ReportedResult[ComparedOptions]):
    """Designs side by side, each against the first.

    Attributes
    ----------
    conclusion : str
        The answer, in one sentence.
    options : list of dict
        In the order given, each with `name`, `target_pct`, `mean_pct` and
        `years_below_minimum_pct`. With a revenue, each also has `mean_revenue` and
        `mean_consumer_receipt` (a year's), `npv`, `npv_difference` and `break_even_cost`.
    seed : int
        Repeats the run.

    Examples
    --------
    >>> import linktarget as lt
    >>> result = lt.compare([lt.example("north-sea-link")], lifetimes=10, seed=1)
    >>> result.options[0]["target_pct"]
    92.86
    """

    seed: int
    options: list[ComparedOption]

    def __init__(self, data: ComparedOptions) -> None:
        super().__init__(data, data["cautions"])
        self._told_apart = _told_apart(data)
        self.conclusion = comparison_report.conclusion(self._told_apart)

    def to_frame(self) -> "DataFrame":
        """A row for each option, and a column for each of its keys."""
        return frame_of(self._data["options"])

    def to_excel(self, path: FilePath) -> Path:
        """Write the answer and every figure to a workbook, and return its path."""
        path = workbook_path(path)
        write_file(path, comparison_report.write_comparison_workbook(self.report()))
        return path

    def report(self) -> Report:
        return comparison_report.comparison_report(self._told_apart)


def _told_apart(result: ComparedOptions) -> ComparedOptions:
    """Copies of a design file often keep its name, so those are shown with their places."""
    counts = Counter(option["name"] for option in result["options"])
    options = [
        option | {"name": f"{option['name']} ({place})"} if counts[option["name"]] > 1 else option
        for place, option in enumerate(result["options"], start=1)
    ]
    return result | {"options": options}


def compare(
    designs: Iterable[DesignLike],
    *,
    revenue: Money | None = None,
    cap: Money | None = None,
    floor: Money | None = None,
    costs: Iterable[Money] | None = None,
    yearly_costs: Iterable[Money] | None = None,
    discount: float | str = USUAL_DISCOUNT_PCT,
    assessment_years: int = 1,
    rule: str = "ratio",
    lifetimes: float | str = USUAL_LIFETIMES,
    years: int = USUAL_YEARS,
    repair: str = "exponential",
    sigma: float = USUAL_SIGMA,
    uncertain_rates: bool = False,
    seed: int | None = None,
    workers: int | None = None,
    track: Track = with_progress,
) -> ComparisonResult:
    """Simulate designs on the same faults, and price each against the first.

    Money is in any one unit. The manual's "Options" has the formulae.

    Parameters
    ----------
    designs : list
        The main design and then each option, as `load` takes them.
    revenue : float, optional
        A year's revenue at full availability. Without it, only availability is compared.
    cap, floor : float, optional
        A year's revenue cap and floor.
    costs, yearly_costs : list of float, optional
        A capital cost, and a cost a year, for each design in order.
    discount : float
        The discount rate, in percent a year.
    assessment_years : {1, 5}
        The years that are netted together before the cap and floor apply.
    rule, lifetimes, years, repair, sigma, uncertain_rates, seed, workers, track
        As for `simulate`.

    Returns
    -------
    ComparisonResult

    Examples
    --------
    >>> import linktarget as lt
    >>> designs = [lt.example("north-sea-link"), lt.example("north-sea-link-skm")]
    >>> result = lt.compare(designs, revenue=120, cap=90, floor=50, lifetimes=100, seed=1)
    >>> result.options[0]["npv_difference"]
    0.0
    """
    if isinstance(designs, str | PathLike | Mapping | Design) or not isinstance(designs, Iterable):
        raise InputError("Give a list of designs, with the main design first.")
    loaded = [load(design) for design in designs]
    if not loaded:
        raise InputError("There is no design to compare. Give the main design, then each option.")
    capital = _one_each(costs, "cost", len(loaded))
    yearly = _one_each(yearly_costs, "yearly_cost", len(loaded))
    candidates = [
        Candidate(design.name, design, Costs(cost=cost, yearly_cost=yearly_cost))
        for design, cost, yearly_cost in zip(loaded, capital, yearly, strict=True)
    ]
    with naming_options():
        terms = {"revenue": revenue, "cap": cap, "floor": floor, "discount_pct": discount}
        market = Market.read(plain_data(terms | {"assessment_years": assessment_years}))
        settings = settings_of(
            loaded[0].sensitivity,
            seed,
            lifetimes=lifetimes,
            years=years,
            repair=repair,
            sigma=sigma,
            uncertain_rates=uncertain_rates,
        )
        comparison = Comparison.of(candidates, market, settings, read_rule(rule))
    chunks = list(range(comparison.chunks))
    moments = run_all(comparison.run_chunk, chunks, workers, track, threads_help=True)
    return ComparisonResult(comparison.summarise(moments))


def _one_each(amounts: Iterable[Money] | None, key: str, designs: int) -> list[float]:
    if amounts is None:
        return [0] * designs
    option, what = f"--{key}".replace("_", "-"), key.replace("_", " ")
    is_list = isinstance(amounts, Iterable) and not isinstance(amounts, str)
    given: list[object] = list(amounts) if is_list else [amounts]
    if len(given) != designs:
        message = (
            f"There are {designs} designs, but the number of {what}s is {len(given)}. Give one "
            f"{what} for each design, in their order, with 0 for one that has none."
        )
        raise InputError(Problem(message, place=option))
    read = []
    for number, amount in enumerate(given, start=1):
        try:
            read.append(Costs.read(plain_data({"cost": amount})).cost)
        except InputError as error:
            place = f"{option}, for design {number}"
            raise InputError(Problem(error.problems[0].message, place=place)) from None
    return read
