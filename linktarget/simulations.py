"""`simulate`: a design's years as they may really go."""

import secrets
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from linktarget.designs import DesignLike, FilePath, load, workbook_path
from linktarget.engine.design import Case
from linktarget.engine.errors import InputError, Problem
from linktarget.engine.incentive import read_rule
from linktarget.engine.numbers import read_number
from linktarget.engine.schema import LARGEST_AMOUNT
from linktarget.engine.simulation.results import SimulatedYears, WaitingDays
from linktarget.engine.simulation.settings import (
    USUAL_LIFETIMES,
    USUAL_SIGMA,
    USUAL_YEARS,
    Settings,
    simulation_cautions,
)
from linktarget.engine.simulation.summary import Simulation
from linktarget.formats import simulation_report
from linktarget.formats.document import plain_data
from linktarget.formats.report import Report
from linktarget.formats.text import write_file
from linktarget.results import ReportedResult, frame_of
from linktarget.workers import run_all, with_progress

if TYPE_CHECKING:
    from pandas import DataFrame

Track = Callable[[Sequence[int]], Iterable[int]]

_MOST_YEARS_IN_A_FRAME = 5_000_000
_OPTIONS = {"discount_pct": "discount"}


class SimulationResult(ReportedResult[SimulatedYears]):
    """How a year's availability is spread over many simulated lifetimes.

    Means and chances are in percent. Each has its standard error beside it, such as
    `mean_standard_error_pct`, which is None for a single lifetime.

    Attributes
    ----------
    mean_pct, long_run_pct : float
        The simulated mean availability, and the exact one without operations.
    percentiles_pct : dict
        `p5`, `p10`, `p50`, `p90` and `p95` of a year's availability.
    years_below_target_pct, years_below_minimum_pct : float
        The chance of a year below the target, and below the floor's minimum.
    mean_cap_adjustment_pct : float
        The expected change of the cap, in percent of the cap.
    mean_by_year_pct, mean_by_month_pct : list of float
        The mean availability in each year of life, and in each month from January.
    waiting_days_per_year : dict or None
        The days that repairs waited for `weather`, a `vessel` and a `spare`.
    transfers : list of dict
        For a network only: each transfer's `name` and its exact `long_run_pct`.
    seed : int
        Repeats the run.

    Examples
    --------
    >>> import linktarget as lt
    >>> result = lt.simulate(lt.example("north-sea-link"), lifetimes=100, seed=1)
    >>> list(result.percentiles_pct)
    ['p5', 'p10', 'p50', 'p90', 'p95']
    """

    seed: int
    target_pct: float
    long_run_pct: float
    mean_pct: float
    mean_standard_error_pct: float | None
    percentiles_pct: dict[str, float]
    years_below_target_pct: float
    years_below_minimum_pct: float
    mean_cap_adjustment_pct: float
    mean_by_year_pct: list[float]
    mean_by_month_pct: list[float]
    waiting_days_per_year: WaitingDays | None

    def __init__(
        self, data: SimulatedYears, warnings: Iterable[str] = (), run: Simulation | None = None
    ) -> None:
        super().__init__(data, warnings)
        self._run = run

    def years_frame(self) -> "DataFrame":
        """Return each simulated year's availability in percent, for up to 5 million years.

        It has a row for each lifetime and a column for each year of life, both from 1. A run does
        not keep its years, so they are drawn again from its seed.
        """
        from pandas import DataFrame, RangeIndex

        lifetimes, years = self._data["lifetimes"], self._data["years"]
        if self._run is None or lifetimes * years > _MOST_YEARS_IN_A_FRAME:
            raise InputError(
                f"A frame holds up to {_MOST_YEARS_IN_A_FRAME:,} years of a run of `simulate`. "
                f"Simulate at most {_MOST_YEARS_IN_A_FRAME // years:,} lifetimes."
            )
        rows = RangeIndex(1, lifetimes + 1, name="lifetime")
        return DataFrame(self._run.years_pct(), rows, RangeIndex(1, years + 1, name="year"))

    def to_frame(self) -> "DataFrame":
        """A row for each estimate, with its `estimate_pct` and `standard_error_pct`."""
        return frame_of(
            {"figure": label, "estimate_pct": value, "standard_error_pct": error}
            for label, value, error in simulation_report.estimates(self._data)
        )

    def to_excel(self, path: FilePath) -> Path:
        """Write every table to a workbook, and return its path."""
        path, result = workbook_path(path), self._data
        content = simulation_report.write_simulation_workbook(
            result, result.get("cap"), warnings=self.warnings
        )
        write_file(path, content)
        return path

    def report(self) -> Report:
        cap = self._data.get("cap")
        return simulation_report.simulation_report(self._data, cap, warnings=self.warnings)


def simulate(
    design: DesignLike,
    *,
    lifetimes: float | str = USUAL_LIFETIMES,
    years: int = USUAL_YEARS,
    repair: str = "exponential",
    sigma: float = USUAL_SIGMA,
    uncertain_rates: bool = False,
    seed: int | None = None,
    cap: float | str | None = None,
    rule: str = "ratio",
    workers: int | None = None,
    track: Track = with_progress,
) -> SimulationResult:
    """Draw every fault and repair of many lifetimes, and count each year against the target.

    The design's operations apply. The manual's "Simulated years" has the rules.

    Parameters
    ----------
    design : Design, path or dict
        What `load` takes. It is simulated in its own sensitivity case.
    lifetimes, years : int
        The number of independent lifetimes, and the years in each.
    repair : {"exponential", "fixed", "lognormal"}
        How repair times are spread about the MTTR.
    sigma : float
        The lognormal's sigma, up to 3.
    uncertain_rates : bool
        Draw each lifetime's failure rates from their low to high range.
    seed : int, optional
        Gives the same result on any number of workers. By default, a new one.
    cap : float, optional
        A year's revenue cap, in any unit, to give the expected adjustment in money.
    rule : {"ratio", "difference"}
        How availability moves the cap. Ofgem uses the ratio.
    workers : int, optional
        The cores to use. By default all, up to four.
    track : callable, optional
        Wraps the chunks of work to show progress, as `tqdm` does. By default a long run has a bar
        in a terminal and in Jupyter. `iter` shows none.

    Returns
    -------
    SimulationResult

    Examples
    --------
    >>> import linktarget as lt
    >>> result = lt.simulate(lt.example("north-sea-link"), lifetimes=1000, seed=1)
    >>> round(result.long_run_pct, 2)
    93.27
    """
    design = load(design)
    with naming_options():
        amount = None if cap is None else _read_cap(cap)
        settings = settings_of(
            design.sensitivity,
            seed,
            lifetimes=lifetimes,
            years=years,
            repair=repair,
            sigma=sigma,
            uncertain_rates=uncertain_rates,
        )
        simulation = Simulation.of(design, settings, rule=read_rule(rule))
    chunks = list(range(simulation.chunks))
    tallies = run_all(simulation.run_chunk, chunks, workers, track, threads_help=True)
    result = simulation.summarise(tallies, track)
    if amount is not None:
        _, value, error = simulation_report.cap_adjustment_in_money(result, amount)
        result["cap"] = amount
        result["mean_cap_adjustment"] = value or 0.0
        result["mean_cap_adjustment_standard_error"] = error
    warning = "The design's sensitivity case is simulated, against the base case's target."
    is_base_case = Case.read(result["case"]) == Case()
    cautions = simulation_cautions(design, settings.case)
    return SimulationResult(result, cautions if is_base_case else [warning, *cautions], simulation)


def _read_cap(cap: float | str) -> float:
    try:
        amount = read_number(str(cap))
    except ValueError as error:
        raise InputError(Problem(str(error), ("cap",))) from None
    if not 0 <= amount <= LARGEST_AMOUNT:
        raise InputError(Problem(f"Write an amount from 0 to {LARGEST_AMOUNT:,.0f}.", ("cap",)))
    return amount


def settings_of(case: Case, seed: int | None, **given: object) -> Settings:
    """With no seed, a new one."""
    seed = secrets.randbelow(10**9) if seed is None else seed
    return Settings.read(plain_data(given | {"seed": seed}) | {"case": case})


@contextmanager
def naming_options() -> Iterator[None]:
    """Names the command's option as the place of each problem."""
    try:
        yield
    except InputError as error:
        named = (
            Problem(p.message, p.path, f"--{_OPTIONS.get(p.where, p.where)}".replace("_", "-"))
            if p.path
            else p
            for p in error.problems
        )
        raise InputError(named) from None
