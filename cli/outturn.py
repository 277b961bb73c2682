"""linktarget outturn"""

import gc
from pathlib import Path
from typing import Annotated

import typer

import linktarget
from cli.calc import ProjectOption
from cli.common import DesignArgument, JsonOption, RuleOption, show
from linktarget.engine.questions import answers_from


def outturn(
    design_path: DesignArgument,
    log_paths: Annotated[
        list[Path],
        typer.Argument(metavar="LOG...", help="Your own, REMIT, ENTSO-E, Nord Pool or RTE."),
    ],
    year: Annotated[int | None, typer.Option(min=1900, max=2200, help="A calendar year.")] = None,
    start: Annotated[str, typer.Option("--from", help="The start of any other period.")] = "",
    end: Annotated[str, typer.Option("--to", help="Its end: a date alone means its 00:00.")] = "",
    asset: Annotated[
        list[str] | None, typer.Option(metavar="ID", help="An asset that is this link. Repeatable.")
    ] = None,
    timezone: Annotated[str, typer.Option(help="Of the period, and of times with none.")] = "UTC",
    demand: Annotated[Path | None, typer.Option(help="The expected transfer, in MW.")] = None,
    demand_column: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Its column. Several are added up.")
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Also write this .xlsx file.")
    ] = None,
    as_json: JsonOption = False,
    complete: Annotated[
        bool, typer.Option("--complete", help="Declare that the logs hold every outage.")
    ] = False,
    ids: Annotated[
        str,
        typer.Option(
            metavar="shared|per-file",
            help="One id is one outage in all files, or in each. By default the times decide.",
            show_default=False,
        ),
    ] = "auto",
    column: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=HEADER", help="Match a column, as in start=Fra. Repeatable."),
    ] = None,
    word: Annotated[
        list[str] | None,
        typer.Option(
            metavar="TEXT=MEANING",
            help="Match a word to forced, planned, limitation, live or cancelled. Repeatable.",
        ),
    ] = None,
    limitation: Annotated[
        list[str] | None,
        typer.Option(metavar="TEXT", help="Records that hold this text are limitations."),
    ] = None,
    rule: RuleOption = "ratio",
    answer: Annotated[
        list[str] | None,
        typer.Option(metavar="ID=CHOICE", help="Answer a question about the logs. Repeatable."),
    ] = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Exit with status 2 if a question is open.")
    ] = False,
    flows: Annotated[
        Path | None, typer.Option(help="Metered flows in MW, to check the logs against.")
    ] = None,
    project: ProjectOption = None,
) -> None:
    """Set the availability in outage logs against the target."""
    gc.disable()  # A long log makes many objects and no cycles, and the command soon ends.
    if output and output.suffix.casefold() != ".xlsx":
        raise linktarget.InputError(
            "The output is a workbook. End its name with .xlsx.", "--output"
        )
    result = linktarget.outturn(
        linktarget.load(design_path, project=project),
        log_paths,
        year=year,
        start=start,
        end=end,
        assets=asset or (),
        timezone=timezone,
        demand=demand,
        demand_columns=demand_column or (),
        complete=complete,
        ids=ids.casefold(),
        columns=[_pair(text.partition("="), "--column", "start=HEADER") for text in column or ()],
        words=[_pair(text.rpartition("="), "--word", "TEXT=forced") for text in word or ()],
        limitations=limitation or (),
        rule=rule,
        answers=answers_from(answer),
        strict=strict,
        flows=flows,
    )
    if output:
        result.to_excel(output)
    show(result, as_json=as_json)


def _pair(parts: tuple[str, str, str], option: str, example: str) -> tuple[str, str]:
    left, sign, right = parts
    if not sign:
        raise linktarget.InputError(f"Write it with an equals sign, as in {example}.", option)
    return left, right
