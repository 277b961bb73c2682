"""linktarget compare"""

import re
from pathlib import Path
from typing import Annotated

import typer

import linktarget
from cli.calc import ProjectOption
from cli.common import JsonOption, RuleOption, show
from cli.simulate import Lifetimes, Repair, Seed, Sigma, UncertainRates, Workers, Years
from linktarget.engine.errors import InputError


def compare(
    designs: Annotated[
        list[Path], typer.Argument(metavar="DESIGN...", help="The main design, then each option.")
    ],
    revenue: Annotated[
        str | None, typer.Option(metavar="AMOUNT", help="A year's revenue at full availability.")
    ] = None,
    cap: Annotated[str | None, typer.Option(metavar="AMOUNT", help="A year's cap.")] = None,
    floor: Annotated[str | None, typer.Option(metavar="AMOUNT", help="A year's floor.")] = None,
    cost: Annotated[
        list[str] | None,
        typer.Option(metavar="AMOUNT", help="A capital cost. Give it once for each design."),
    ] = None,
    yearly_cost: Annotated[
        list[str] | None,
        typer.Option(metavar="AMOUNT", help="A yearly cost. Give it once for each design."),
    ] = None,
    discount: Annotated[str, typer.Option(metavar="PCT", help="In percent a year.")] = "5",
    lifetimes: Lifetimes = "100000",
    years: Years = 25,
    repair: Repair = "exponential",
    sigma: Sigma = 0.5,
    uncertain_rates: UncertainRates = False,
    seed: Seed = None,
    workers: Workers = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Also write it to this .xlsx file.")
    ] = None,
    as_json: JsonOption = False,
    assessment_years: Annotated[
        int, typer.Option(metavar="1|5", help="The years that are settled together.")
    ] = 1,
    rule: RuleOption = "ratio",
    project: ProjectOption = None,
) -> None:
    """Set options side by side, and see whether each is worth its price."""
    from linktarget.designs import workbook_path

    for design in designs:
        if (cost or yearly_cost) and re.fullmatch(r"[\d.,]+", str(design)) and not design.exists():
            message = "This is not a design file. Repeat the option for each cost"
            raise InputError(f"{message}, as in --cost 0 --cost 180.", str(design))
    path = output and workbook_path(output)
    result = linktarget.compare(
        [linktarget.load(designs[0], project=project), *designs[1:]] if project else designs,
        revenue=revenue,
        cap=cap,
        floor=floor,
        costs=cost or None,
        yearly_costs=yearly_cost or None,
        discount=discount,
        assessment_years=assessment_years,
        rule=rule,
        lifetimes=lifetimes,
        years=years,
        repair=repair,
        sigma=sigma,
        uncertain_rates=uncertain_rates,
        seed=seed,
        workers=workers,
    )
    if path:
        result.to_excel(path)
    show(result, as_json=as_json)
