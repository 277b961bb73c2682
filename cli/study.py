"""linktarget study."""

from pathlib import Path
from typing import Annotated

import typer

import linktarget
from cli.common import JsonOption, show
from cli.simulate import Workers


def study(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A .yaml or .json study file.")],
    seed: Annotated[
        int | None, typer.Option(min=0, help="Replaces the file's seed, if the study has one.")
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="Also write the result to this .xlsx file."),
    ] = None,
    as_json: JsonOption = False,
    workers: Workers = None,
) -> None:
    """Run one of the supporting studies."""
    from linktarget.designs import workbook_path

    workbook = workbook_path(output) if output else None
    result = linktarget.study(file, seed=seed, workers=workers)
    if workbook:
        result.to_excel(workbook)
    show(result, as_json=as_json)
