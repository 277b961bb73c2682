"""linktarget export."""

from pathlib import Path
from typing import Annotated

import typer

import linktarget
from cli.calc import AnswerOption, ProjectOption
from cli.common import DesignArgument
from linktarget.engine.questions import answers_from


def export(
    design: DesignArgument,
    output: Annotated[
        Path,
        typer.Option("--output", "-o", metavar="OUT", help="A .xlsx, .yaml, .json or .svg file."),
    ],
    project: ProjectOption = None,
    answer: AnswerOption = None,
) -> None:
    """Write the filing workbook, the design file or the diagram."""
    linktarget.export(
        linktarget.load(design, project=project, answers=answers_from(answer)), output
    )
