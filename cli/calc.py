"""linktarget calc."""

from typing import Annotated

import typer

import linktarget
from cli.common import DesignArgument, JsonOption, show
from linktarget.engine.questions import answers_from

ProjectOption = Annotated[
    str | None, typer.Option(metavar="NAME", help="One of a workbook's projects.")
]
AnswerOption = Annotated[
    list[str] | None,
    typer.Option(metavar="ID=CHOICE", help="Answer a question about an original workbook."),
]


def calc(
    design: DesignArgument,
    dataset: Annotated[
        str | None,
        typer.Option(metavar="KEY", help="Use this dataset: a key, or a YAML or Excel file."),
    ] = None,
    json: JsonOption = False,
    project: ProjectOption = None,
    answer: AnswerOption = None,
) -> None:
    """Work out the target, its breakdown and its sensitivities."""
    answers = answers_from(answer)
    read = linktarget.load(design, dataset=dataset or None, project=project, answers=answers)
    show(linktarget.calc(read), as_json=json)
