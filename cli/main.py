"""The entry point of the linktarget command."""

import io
import sys

import typer

from cli.outturn import outturn
from cli.simulate import simulate
from cli.study import study
from engine.errors import InputError

EXIT_BAD_INPUT = 2

app = typer.Typer(
    help="Availability targets for HVDC interconnectors under Ofgem's cap and floor regime.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


for command in (simulate, outturn, study):
    app.command()(command)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A Windows console's code page cannot print every name.
            stream.reconfigure(errors="replace")
    try:
        app(prog_name="linktarget")
    except InputError as error:
        print(error, file=sys.stderr)
        sys.exit(EXIT_BAD_INPUT)
