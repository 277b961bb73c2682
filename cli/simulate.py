"""linktarget simulate"""

import secrets
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Any

import typer

from cli.common import DesignArgument, JsonOption, load_design, print_json, print_table, warn
from engine.errors import InputError, Problem


def simulate(
    design_path: DesignArgument,
    lifetimes: Annotated[str, typer.Option(metavar="N", help="Lifetimes to simulate.")] = "100000",
    years: Annotated[int, typer.Option(help="Years in a lifetime.")] = 25,
    repair: Annotated[str, typer.Option(help="exponential, fixed or lognormal.")] = "exponential",
    sigma: Annotated[float, typer.Option(help="The lognormal's sigma.")] = 0.5,
    uncertain_rates: Annotated[
        bool, typer.Option("--uncertain-rates", help="Draw each lifetime's rates from their range.")
    ] = False,
    seed: Annotated[int | None, typer.Option(help="Repeats a run. By default, a new one.")] = None,
    as_json: JsonOption = False,
) -> None:
    """Simulate years: how likely the target is to be met, and what it is worth."""
    from engine.design import Case
    from engine.simulation.settings import Settings
    from engine.simulation.summary import Simulation

    design = load_design(design_path)
    with _naming_options():
        settings = Settings.read(
            {
                "seed": secrets.randbelow(10**9) if seed is None else seed,
                "lifetimes": lifetimes,
                "years": years,
                "repair": repair,
                "sigma": sigma,
                "uncertain_rates": uncertain_rates,
                "case": design.sensitivity,
            }
        )
        simulation = Simulation.of(design, settings)
    if settings.case != Case():
        warn([f"{design_path}: Its sensitivity case is simulated, against the base case's target."])

    with typer.progressbar(
        range(simulation.chunks),
        label="Simulating",
        file=sys.stderr,
        hidden=not sys.stderr.isatty(),
    ) as chunks:
        result = simulation.summarise([simulation.run_chunk(index) for index in chunks])
    if as_json:
        print_json(result)
    else:
        _print(result)


@contextmanager
def _naming_options() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        named = (Problem(p.message, place=f"--{p.where}") for p in error.problems)
        raise InputError(named) from None


def _print(result: dict[str, Any]) -> None:
    from formats.simulation_report import describe_run, estimates, percentiles

    def shown(value: float | None) -> str:
        return "" if value is None else f"{value:.3f}"

    print(f"{result['name']}: {describe_run(result)}")
    print(
        f"Target {result['target_pct']:.2f}%. Exact long-run mean {result['long_run_pct']:.3f}%.\n"
    )
    print_table(
        "Estimates (cap figures are indicative)",
        ["", "Estimate (%)", "Standard error"],
        [(row.label, shown(row.value), shown(row.standard_error)) for row in estimates(result)],
    )
    headers, rows = percentiles(result)
    print_table("Percentiles", headers, [(label, *map(shown, rest)) for label, rest in rows])
