"""linktarget reconcile."""

from pathlib import Path
from typing import Annotated

import typer

import linktarget
from cli.calc import AnswerOption, ProjectOption
from cli.common import JsonOption, show
from linktarget.engine.questions import answers_from


def reconcile(
    workbook: Annotated[Path, typer.Argument(help="A workbook in the original SKM/GHD layout.")],
    project: ProjectOption = None,
    answer: AnswerOption = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Also write it to this .xlsx file.")
    ] = None,
    json: JsonOption = False,
) -> None:
    """Set an original workbook's own figures beside those that its inputs give."""
    result = linktarget.reconcile(workbook, project=project, answers=answers_from(answer))
    if output:
        result.to_excel(output)
    show(result, as_json=json)
