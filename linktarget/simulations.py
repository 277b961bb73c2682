"""`simulate`: a design's years as they may really go."""

import os
import secrets
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import cycle
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeVar

from pydantic import Field

from linktarget.designs import DesignLike, FilePath, load, workbook_path
from linktarget.engine.design import Case
from linktarget.engine.errors import InputError, Problem
from linktarget.engine.numbers import read_number
from linktarget.engine.operations import operations_cautions
from linktarget.engine.schema import LARGEST_AMOUNT, Schema, in_unit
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
from linktarget.formats.display import Block, TextTable
from linktarget.formats.document import plain_data
from linktarget.formats.text import write_file
from linktarget.results import ReportedResult, frame_of
from linktarget.formats.report import Report
from linktarget.engine.incentive import read_rule

if TYPE_CHECKING:
    from pandas import DataFrame

Track = Callable[[Sequence[int]], Iterable[int]]
_Done = TypeVar("_Done")

# Each holds a block of faults, so more would take the memory past 300 MB.
_MOST_USUAL_WORKERS = 4
_OPTIONS = {"discount_pct": "discount"}


class _Pool(Schema):
    workers: Annotated[int, Field(ge=1, le=1000), in_unit()] | None = None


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
    track: Track = iter,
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
        Wraps the chunks of work to show progress, as `tqdm` does.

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
    result = simulation.summarise(run_all(simulation.run_chunk, simulation.chunks, workers, track))
    if amount is not None:
        _, value, error = simulation_report.cap_adjustment_in_money(result, amount)
        result["cap"] = amount
        result["mean_cap_adjustment"] = value or 0.0
        result["mean_cap_adjustment_standard_error"] = error
    warning = "The design's sensitivity case is simulated, against the base case's target."
    is_base_case = Case.read(result["case"]) == Case()
    cautions = simulation_cautions(design, settings.case)
    return SimulationResult(result, cautions if is_base_case else [warning, *cautions])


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


def run_all(
    run_chunk: Callable[[int], _Done], chunks: int, workers: int | None, track: Track
) -> list[_Done]:
    """Each chunk's result, in order. NumPy lets go of Python's lock, so threads share the work."""
    with naming_options():
        workers = _Pool.read(plain_data({"workers": workers})).workers
    pool = ThreadPoolExecutor(workers or min(_cores(), _MOST_USUAL_WORKERS))
    try:
        running = [pool.submit(run_chunk, index) for index in range(chunks)]
        return [running[index].result() for index in track(range(chunks))]
    finally:
        pool.shutdown(cancel_futures=True)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
