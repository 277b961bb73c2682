"""Reads a design or a dataset from a file of any kind that can hold one."""

from engine.dataset import Dataset
from engine.design import Design
from engine.validation import validate_design
from formats.bundled import find_bundled_dataset
from formats.design_file import FindDataset, check_format, read_design_file
from formats.document import read_document
from formats.text import MEGABYTE

# The workbook's limit. YAML and JSON have a lower one, which their reader applies.
DESIGN_LIMIT_BYTES = 25 * MEGABYTE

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
) -> tuple[Design, list[str]]:
    """The design, and notes on what the reader noticed. `dataset` replaces the file's own."""
    if not _is_workbook(content, source):
        return read_design_file(content, source, find_dataset, dataset=dataset), []

    # The spreadsheet libraries take longer to import than a whole calculation takes.
    from formats.workbook.reader import read_workbook

    design, notes = read_workbook(content, source, find_dataset)
    if dataset is not None:
        design = validate_design(dict(design) | {"dataset": dataset, "standard_dataset": None})
    return design, notes


def read_dataset(content: bytes, source: str) -> Dataset:
    if not source.casefold().endswith((".yaml", ".yml", ".json")):
        from formats.dataset_workbook import read_dataset_workbook

        return read_dataset_workbook(content, source)
    document = read_document(content, source)
    with document.locating_errors():
        check_format(document.data)
        return Dataset.read(document.data)
