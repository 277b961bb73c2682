"""A study's result as a workbook: its conclusion, its inputs, and a sheet for each table."""

from collections.abc import Iterator

from engine.errors import KeyPath, describe_path
from engine.studies.study import Json
from formats.studies.kinds import all_kinds
from formats.studies.report import Column, Report
from formats.tables.writing import Heading, OutputSheet, Value, write_workbook


def write_study_workbook(study: Json, file_hashes: dict[str, str], report: Report) -> bytes:
    """Takes the study's document and not its inputs, so a stored run never needs them parsed."""
    about = all_kinds()[study["kind"]]
    summary = [
        ["Study", about.title],
        ["Question", about.question],
        ["Conclusion", report.conclusion],
        *([headline.label, headline.value] for headline in report.headlines),
        *(["Warning", warning] for warning in report.warnings),
        ["Method", about.method],
        *([f"SHA-256 of {name}", digest] for name, digest in file_hashes.items()),
    ]
    tables = (
        OutputSheet(
            table.title,
            [Heading(column.header, _number_format(column)) for column in table.columns],
            [
                [
                    column.blank if cell is None else cell
                    for column, cell in zip(table.columns, row, strict=True)
                ]
                for row in table.rows
            ],
            title=table.title,
            notes=[table.note] if table.note else [],
        )
        for table in report.tables()
    )
    return write_workbook(
        [
            OutputSheet("Summary", ["Item", "Value"], summary, title=study["name"]),
            *tables,
            OutputSheet("Inputs", ["Key", "Value"], list(_inputs(study, ())), title="Inputs"),
        ]
    )


def _number_format(column: Column) -> str:
    """The Excel format nearest to a Python one. Excel has none for significant digits."""
    if not column.spec.endswith(("f", "e")):
        return "General"
    decimals = int(column.spec.strip(",.fe"))
    whole = "#,##0" if column.spec.startswith(",") else "0"
    return f"{whole}.{'0' * decimals}".rstrip(".") + ("E+00" if column.spec.endswith("e") else "")


def _inputs(value: object, path: KeyPath) -> Iterator[list[Value]]:
    if isinstance(value, dict | list):
        for step, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _inputs(inner, (*path, step))
    elif isinstance(value, str | int | float):
        yield [describe_path(path), value]
