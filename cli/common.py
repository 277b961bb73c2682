"""What the commands share: their arguments, their input and their output."""

import os
import re
import shlex
import sys
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import linktarget
from linktarget.formats.display import TextTable, print_blocks
from linktarget.formats.text import write_file

if TYPE_CHECKING:
    from linktarget.engine.dataset import Dataset

DesignArgument = Annotated[
    Path, typer.Argument(metavar="DESIGN", help="A .yaml, .json or exported .xlsx file.")
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON in place of tables.")]
RuleOption = Annotated[
    str, typer.Option(metavar="ratio|difference", help="How availability moves the cap.")
]


def show(result: "linktarget.Result[Any]", *, as_json: bool) -> None:
    """Prints a result, and its warnings on standard error."""
    if as_json:
        print_json(result.to_dict())
    else:
        print_blocks(result.to_blocks(), sys.stdout)
    sys.stdout.flush()
    warn(result.warnings)


@contextmanager
def printing_warnings() -> Iterator[None]:
    """Prints each of the library's warnings as a plain line, whatever Python's own settings."""
    usual = warnings.showwarning

    def show_warning(message: Warning | str, category: type[Warning], *where: Any) -> None:
        if issubclass(category, linktarget.InputWarning):
            warn([str(message)])
        else:
            usual(message, category, *where)

    with warnings.catch_warnings(action="always", category=linktarget.InputWarning):
        warnings.showwarning = show_warning  # type: ignore[assignment]
        yield


def load_design(path: Path, dataset: "Dataset | None" = None) -> "linktarget.Design":
    """Reads a design, and tells the user on standard error what the reader noticed."""
    with printing_warnings():
        return linktarget.load(path, dataset=dataset)


def load_dataset(key_or_path: str) -> "Dataset":
    from linktarget import designs

    return designs.load_dataset(key_or_path)


def quoted_for_shell(text: str, *, is_windows: bool = os.name == "nt") -> str:
    """One argument of a command that the user is told to type. cmd.exe has no single quotes."""
    if not is_windows:
        return shlex.quote(text)
    if re.fullmatch(r"[\w.:\\/-]+", text):
        return text
    # A backslash before the closing quote would escape it.
    return '"' + re.sub(r"(\\+)$", r"\1\1", text) + '"'


def warn(messages: Iterable[str]) -> None:
    for message in messages:
        print(f"Warning: {message}", file=sys.stderr)


def print_json(data: object) -> None:
    from linktarget.formats.document import write_json

    sys.stdout.buffer.write(write_json(data))


def print_table(
    title: str, headers: Sequence[str], rows: Iterable[Sequence[str]], *, text_columns: int = 1
) -> None:
    """The first `text_columns` align left and the rest right. Cells are never read as markup."""
    print_blocks([TextTable(title, headers, list(rows), text_columns)], sys.stdout)


def write_output(path: Path, content: bytes) -> None:
    write_file(path, content)
