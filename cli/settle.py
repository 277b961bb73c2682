"""linktarget settle"""

from pathlib import Path
from typing import Annotated

import typer

import linktarget
from cli.common import JsonOption, show


def settle(
    regime: Annotated[Path, typer.Argument(metavar="REGIME", help="A .yaml or .json regime file.")],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="Also write an .xlsx workbook of live formulas."),
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Settle the cap and floor, year by year and period by period."""
    result = linktarget.settle(regime)
    if output:
        result.to_excel(output)
    show(result, as_json=as_json)
