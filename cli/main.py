"""The entry point of the linktarget command."""

import sys
from typing import Annotated

import typer

from cli.calc import calc
from cli.common import printing_warnings
from cli.compare import compare
from cli.console import spell_out_missing_signs
from cli.export import export
from cli.outturn import outturn
from cli.reconcile import reconcile
from cli.serve import manage, serve
from cli.settle import settle
from cli.simulate import simulate
from cli.study import study
from linktarget.engine import __version__
from linktarget.engine.errors import InputError

EXIT_BAD_INPUT = 2

app = typer.Typer(
    help="Availability targets for HVDC interconnectors under Ofgem's cap and floor regime.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


for command in (serve, calc, export, reconcile, simulate, compare, outturn, settle, study):
    app.command()(command)
app.command(
    add_help_option=False,
    context_settings={"allow_extra_args": True, "ignore_unknown_options": True},
)(manage)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"linktarget {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    pass


def main() -> None:
    spell_out_missing_signs()
    try:
        with printing_warnings():
            app(prog_name="linktarget")
    except InputError as error:
        print(error, file=sys.stderr)
        sys.exit(EXIT_BAD_INPUT)
