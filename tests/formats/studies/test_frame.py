import io
import re
from pathlib import Path
from xml.etree.ElementTree import fromstring

import pytest
from openpyxl import load_workbook
from plotly.graph_objects import Figure

from linktarget.engine.errors import InputError
from linktarget.formats.report import Chart, Column, Diagram, Report, Table
from linktarget.formats.studies.excel import write_study_workbook
from linktarget.formats.studies.files import FolderFiles, UploadedFiles
from linktarget.formats.studies.kinds import all_kinds, load_kind
from linktarget.formats.studies.study_file import open_study
from tests.studies.pages import keys_of_schema
from tests.studies.running import EXAMPLES, prepared


@pytest.mark.parametrize("kind", all_kinds())
def test_each_example_has_a_valid_picture_and_a_table(kind):
    study = open_study(EXAMPLES / all_kinds()[kind].example)
    report = study.report(study.run())
    pictures = [part for part in report.parts if isinstance(part, Chart | Diagram)]
    assert pictures
    for picture in pictures:
        assert (
            Figure(picture.figure).data if picture.type == "chart" else len(fromstring(picture.svg))
        )
    assert {len(row) - len(t.columns) for t in report.tables() for row in t.rows} == {0}


@pytest.mark.parametrize(
    ("spec", "cell", "text"),
    [
        (".4g", 123456.7, "123,457"),
        (".4g", 999.96, "1,000"),
        (".3g", 999.6, "1,000"),
        (".4g", 0.012345678, "0.01235"),
        (".3g", 1e-7, "1e-07"),
        (",.1f", 1468.54, "1,468.5"),
        (".2e", 0.00415, "4.15e-03"),
        (".1f", None, "–"),
        ("", True, "Yes"),
    ],
)
def test_cells(spec, cell, text):
    assert Column(header="", spec=spec).show(cell) == text


@pytest.mark.parametrize(
    ("spec", "cells", "number_format"),
    [
        (",.1f", [1], "#,##0.0"),
        (".2e", [1], "0.00E+00"),
        (".4g", [6, 4380.0], "#,##0"),
        (".4g", [231.786, 6.3, None], "#,##0.000"),
        (".4g", [1, 1e-12], "0.000E+00"),
    ],
)
def test_the_workbook_keeps_every_digit_and_shows_the_useful_ones(spec, cells, number_format):
    table = Table(title="T", columns=[Column(header="H", spec=spec)], rows=[[c] for c in cells])
    report = Report(conclusion="", parts=[table])
    content = write_study_workbook({"kind": "hazards", "name": "N"}, {}, report)
    cell = load_workbook(io.BytesIO(content))["T"]["A4"]
    assert (cell.value, cell.number_format) == (cells[0], number_format)


def test_a_path_written_on_windows_is_found(tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "load.csv").write_bytes(b"1")
    assert FolderFiles(tmp_path).read("data\\load.csv", ("load",)) == b"1"


def test_two_paths_cannot_stand_for_one_upload():
    files = UploadedFiles({"bus.csv": b"1"})
    files.read("old/bus.csv", ("a",))
    with pytest.raises(InputError, match="has the same file name"):
        files.read("new/bus.csv", ("b",))


def diagrams_of(blocks):
    study = prepared("redundancy", blocks=blocks)
    return [part for part in study.report(study.run()).parts if isinstance(part, Diagram)]


def test_series_runs_across_the_diagram_and_parallel_down_it():
    component = {"failures_per_year": 1, "mttr_hours": 2}
    blocks = dict.fromkeys(["<a>", "b", "c"], component)
    blocks |= {"pair": {"parallel": ["b", "c"]}, "all": {"series": ["<a>", "pair"]}}
    (diagram,) = diagrams_of(blocks)
    boxes = {
        box.findtext("{*}title"): (float(box.get("x")), float(box.get("y")))
        for box in fromstring(diagram.svg).findall("{*}rect")
    }
    assert boxes["<a>"][0] < boxes["b"][0] == boxes["c"][0]
    assert boxes["b"][1] < boxes["<a>"][1] < boxes["c"][1]


def test_a_diagram_stays_small_when_its_copies_do_not():
    blocks = {f"b{i}": {"parallel": [f"b{i - 1}"] * 40} for i in range(1, 50)}
    diagrams = diagrams_of(blocks | {"b0": {"failures_per_year": 1, "mttr_hours": 2}})
    assert "and 33 more" in diagrams[0].svg
    assert sum(len(diagram.svg) for diagram in diagrams) < 50_000


@pytest.mark.parametrize("kind", all_kinds())
def test_each_kinds_page_names_every_key(kind):
    docs = Path(__file__).parents[3] / "docs" / "analysts" / "studies"
    pages = docs / "README.md", *docs.glob(f"*{kind}.md")
    text = "".join(page.read_text("utf-8") for page in pages)
    keys = {key for path in keys_of_schema(load_kind(kind).study_type) for key in path.split(".")}
    assert keys <= set(re.findall(r"\w+", text))
