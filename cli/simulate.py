"""linktarget simulate"""

from typing import Annotated

import typer

import linktarget
from cli.calc import ProjectOption
from cli.common import DesignArgument, JsonOption, RuleOption, show

Lifetimes = Annotated[str, typer.Option(metavar="N", help="Lifetimes to simulate.")]
Years = Annotated[int, typer.Option(help="Years in a lifetime.")]
Repair = Annotated[str, typer.Option(help="exponential, fixed or lognormal.")]
Sigma = Annotated[float, typer.Option(help="The lognormal's sigma.")]
UncertainRates = Annotated[
    bool, typer.Option("--uncertain-rates", help="Draw each lifetime's rates from their range.")
]
Seed = Annotated[int | None, typer.Option(help="Repeats a run. By default, a new one.")]
Workers = Annotated[int | None, typer.Option(help="Cores to use. By default all, up to four.")]


def simulate(
    design_path: DesignArgument,
    lifetimes: Lifetimes = "100000",
    years: Years = 25,
    repair: Repair = "exponential",
    sigma: Sigma = 0.5,
    uncertain_rates: UncertainRates = False,
    seed: Seed = None,
    cap: Annotated[
        str | None,
        typer.Option(metavar="AMOUNT", help="A year's revenue cap, to price the adjustment."),
    ] = None,
    as_json: JsonOption = False,
    workers: Workers = None,
    rule: RuleOption = "ratio",
    project: ProjectOption = None,
) -> None:
    """Simulate how often the target is met, and what it is worth."""
    result = linktarget.simulate(
        linktarget.load(design_path, project=project),
        lifetimes=lifetimes,
        years=years,
        repair=repair,
        sigma=sigma,
        uncertain_rates=uncertain_rates,
        seed=seed,
        cap=cap,
        rule=rule,
        workers=workers,
    )
    show(result, as_json=as_json)
