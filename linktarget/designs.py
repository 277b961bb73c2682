"""Designs in and out: `load`, `export` and `example`."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from linktarget.engine.dataset import Dataset
from linktarget.engine.design import Design
from linktarget.engine.errors import InputError, quote, suggest
from linktarget.engine.questions import Answers
from linktarget.engine.validation import on_dataset
from linktarget.formats.bundled import DATASET_KEYS, bundled_folder, find_bundled_dataset
from linktarget.formats.design_file import design_from_data
from linktarget.formats.designs import (
    DESIGN_LIMIT_BYTES,
    OUTPUT_SUFFIXES,
    read_dataset,
    read_design,
    write_design,
)
from linktarget.formats.document import plain_data
from linktarget.formats.text import read_file, write_file
from linktarget.formats.workbook.filing import Filing
from linktarget.results import warn_of

FilePath = str | PathLike[str]
DesignLike = Design | FilePath | Mapping[str, Any]
DatasetLike = Dataset | FilePath


def as_path(path: object, wanted: str = "a file's path") -> Path:
    """The path, with `~` as the home folder. `wanted` completes "Give ..." for anything else."""
    if not isinstance(path, str | PathLike):
        raise InputError(f"Give {wanted}, not a value of type {type(path).__name__}.")
    try:
        return Path(path).expanduser()
    except RuntimeError:  # Such as Excel's lock file, ~$link.xlsx, which names no user.
        return Path(path)


def load(
    design: DesignLike,
    *,
    dataset: DatasetLike | None = None,
    project: str | None = None,
    answers: Answers | None = None,
) -> Design:
    """Read a design, and check it.

    Parameters
    ----------
    design : path, dict or Design
        A .yaml or .json design file, a workbook that linktarget exported, a workbook in the
        original SKM/GHD layout (.xlsx, .xlsm or .xls), or a dict with the design file's keys.
    dataset : str, path or Dataset, optional
        A published key, such as "ghd-2016", or a dataset's file. It replaces the design's own.
    project : str, optional
        The name of one of a workbook's projects. By default, the first.
    answers : dict, optional
        For a workbook in the original layout: the choice for each question, by its id.

    Returns
    -------
    Design
        Immutable, and with every number that its target needs. Whatever the reader notices or
        asks is issued as an `InputWarning`, and bad input raises an `InputError`.

    Examples
    --------
    >>> import linktarget as lt
    >>> design = lt.load(lt.example("north-sea-link"))
    >>> design.name, design.capacity_mw
    ('North Sea Link', 1400.0)
    """
    other = None if dataset is None else load_dataset(dataset)
    if isinstance(design, Mapping):
        design = design_from_data(plain_data(design))
    if isinstance(design, Design):
        return design if other is None else on_dataset(design, other)
    path = as_path(design, "a design, its file's path or a dict")
    content = read_file(path, DESIGN_LIMIT_BYTES)
    loaded, notes = read_design(content, str(path), dataset=other, project=project, answers=answers)
    warn_of(f"{path}: {note}" for note in notes)
    return loaded


def load_dataset(key_or_path: DatasetLike) -> Dataset:
    """The published dataset with this key, or the one in this YAML, JSON or Excel file."""
    if isinstance(key_or_path, Dataset):
        return key_or_path
    path = as_path(key_or_path, "a dataset's key or its file's path")
    if dataset := find_bundled_dataset(str(key_or_path).strip().lower()):
        return dataset
    if not path.suffix:
        hint = suggest(str(path), DATASET_KEYS)
        raise InputError(f"Unknown dataset {quote(path)}. {hint}", "--dataset")
    return read_dataset(read_file(path, DESIGN_LIMIT_BYTES), str(path))


def export(design: DesignLike, path: FilePath) -> Path:
    """Write a design to a file, whole or not at all.

    Parameters
    ----------
    design : path, dict or Design
        Whatever `load` takes.
    path : path
        Its ending says what to write: the filing workbook (.xlsx), the design file (.yaml or
        .json) or the single-line diagram (.svg).

    Returns
    -------
    Path
        The file that was written.

    Examples
    --------
    >>> import tempfile
    >>> import linktarget as lt
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = lt.export(lt.example("north-sea-link"), f"{folder}/filing.xlsx")
    ...     lt.calc(path).target_pct
    92.86
    """
    path = as_path(path)
    suffix = path.suffix.casefold()
    if suffix not in OUTPUT_SUFFIXES:
        raise InputError(f"The name must end in one of: {', '.join(OUTPUT_SUFFIXES)}.", str(path))
    write_file(path, write_design(Filing(load(design)), suffix))
    return path


def example(name: str) -> Path:
    """Find a design, study, log, regime or workbook that comes with linktarget.

    Parameters
    ----------
    name : str
        Its file's name, with or without the ending, such as "north-sea-link".

    Returns
    -------
    Path

    Examples
    --------
    >>> import linktarget as lt
    >>> lt.example("north-sea-link").name
    'north-sea-link.yaml'
    """
    files = sorted(bundled_folder("examples").iterdir())
    if found := next((path for path in files if name in (path.name, path.stem)), None):
        return found
    raise InputError(f"Unknown example {quote(name)}. {suggest(name, (p.stem for p in files))}")


def workbook_path(path: FilePath) -> Path:
    """The path, if a result's workbook may be written to it."""
    path = as_path(path)
    if path.suffix.casefold() != ".xlsx":
        raise InputError("The result is written as a workbook. End the name in .xlsx.", str(path))
    return path
