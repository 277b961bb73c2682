"""A design or a dataset in a file of any kind that can hold one."""

from linktarget.engine.availability import calculate
from linktarget.engine.dataset import Dataset
from linktarget.engine.design import Design
from linktarget.engine.errors import InputError, quote
from linktarget.engine.questions import Answers, refuse_unasked
from linktarget.engine.validation import on_dataset
from linktarget.formats.bundled import find_bundled_dataset
from linktarget.formats.design_file import (
    FindDataset,
    check_format,
    design_to_data,
    read_design_file,
)
from linktarget.formats.document import read_document, write_json, write_yaml
from linktarget.formats.text import MEGABYTE
from linktarget.formats.workbook.filing import Filing

# The workbook's limit. YAML and JSON have a lower one, which their reader applies.
DESIGN_LIMIT_BYTES = 25 * MEGABYTE

OUTPUT_SUFFIXES = (".xlsx", ".yaml", ".yml", ".json", ".svg")

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"  # An old .xls, or an encrypted .xlsx.


def _is_workbook(content: bytes, source: str) -> bool:
    named_so = source.casefold().endswith((".xlsx", ".xlsm", ".xls", ".ods"))
    return named_so or content.startswith((_ZIP, _COMPOUND_FILE))


def read_design(
    content: bytes,
    source: str,
    find_dataset: FindDataset = find_bundled_dataset,
    *,
    dataset: Dataset | None = None,
    project: str | None = None,
    answers: Answers | None = None,
) -> tuple[Design, list[str]]:
    """Return the design in a file of any kind, and notes on what the reader noticed.

    `dataset` replaces the file's own. `project` picks one of a workbook's projects, and `answers`
    settle the questions about a workbook in the original layout.
    """
    if not _is_workbook(content, source):
        if project is not None:
            raise InputError("Only a workbook has projects to pick from. Name none.", source)
        refuse_unasked(answers or (), ())
        return read_design_file(content, source, find_dataset, dataset=dataset), []

    # The spreadsheet libraries take longer to import than a whole calculation takes.
    from linktarget.formats.workbook.reader import NotAnExportError, read_workbook

    try:
        design, notes = read_workbook(content, source, find_dataset, project=project)
        refuse_unasked(answers or (), ())
    except NotAnExportError:
        design, notes = _read_original(content, source, project, answers or {})
    try:
        return (design if dataset is None else on_dataset(design, dataset)), notes
    except InputError as error:
        raise InputError(error.problems, source) from None


def _read_original(
    content: bytes, source: str, project: str | None, answers: Answers
) -> tuple[Design, list[str]]:
    from linktarget.formats.original.reader import read_original

    original = read_original(content, source, answers)
    first, *others = original.only(project).projects
    refuse_unasked(answers, original.asked)
    names = ", ".join(quote(each.name) for each in others)
    choice = f"The first project, {quote(first.name)}, was read. --project picks another: {names}."
    return first.checked_design(), [choice] * bool(others) + first.warnings


def is_original(content: bytes, source: str) -> bool:
    """Return whether a file is a workbook that was not exported by linktarget."""
    from linktarget.formats.tables.reading import read_excel
    from linktarget.formats.workbook.reader import is_export

    return _is_workbook(content, source) and not is_export(read_excel(content, source))


def write_design(filing: Filing, suffix: str) -> bytes:
    """The bytes of the file with this suffix. A dataset that is not bundled is written in full."""
    design = filing.design
    if suffix == ".xlsx":
        from linktarget.formats.workbook.writer import write_workbook

        return write_workbook([filing])
    if suffix == ".svg":
        from linktarget.formats.diagram import draw_diagram

        return draw_diagram(design, calculate(design)).encode()
    data = design_to_data(design)
    return write_json(data) if suffix == ".json" else write_yaml(data)


def read_dataset(content: bytes, source: str) -> Dataset:
    """The dataset in a YAML file, a JSON file or a dataset workbook."""
    if not source.casefold().endswith((".yaml", ".yml", ".json")):
        from linktarget.formats.dataset_workbook import read_dataset_workbook

        return read_dataset_workbook(content, source)
    document = read_document(content, source)
    with document.locating_errors():
        check_format(document.data)
        return Dataset.read(document.data)
