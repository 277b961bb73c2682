"""A study's result as a workbook: its conclusion, its inputs, and a sheet for each table."""

from collections.abc import Iterator

from linktarget.engine.errors import KeyPath, describe_path
from linktarget.engine.studies.study import Json
from linktarget.formats.report import Report
from linktarget.formats.report_sheets import sheet_of, summary_rows
from linktarget.formats.studies.kinds import all_kinds
from linktarget.formats.tables.writing import OutputSheet, Value, write_workbook


def write_study_workbook(study: Json, file_hashes: dict[str, str], report: Report) -> bytes:
    """An XLSX file of the study's conclusion, tables and inputs.

    Takes the study's document and not its inputs, so a stored run never needs them parsed.
    """
    about = all_kinds()[study["kind"]]
    summary = [
        ["Study", about.title],
        ["Question", about.question],
        *summary_rows(report),
        ["Method", about.method],
        *([term, meaning] for term, meaning in about.terms.items()),
        *([f"SHA-256 of {name}", digest] for name, digest in file_hashes.items()),
    ]
    return write_workbook(
        [
            OutputSheet("Summary", ["Item", "Value"], summary, title=study["name"]),
            *map(sheet_of, report.tables()),
            OutputSheet("Inputs", ["Key", "Value"], list(_inputs(study, ())), title="Inputs"),
        ]
    )


def _inputs(value: object, path: KeyPath) -> Iterator[list[Value]]:
    if isinstance(value, dict | list):
        for step, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _inputs(inner, (*path, step))
    elif isinstance(value, str | int | float):
        yield [describe_path(path), value]
