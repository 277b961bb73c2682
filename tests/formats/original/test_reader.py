"""Workbooks built from GHD (2016), Appendix B. The original file could not be obtained."""

import io
import json
import random
from contextlib import nullcontext
from pathlib import Path

import openpyxl
import pytest

import linktarget as lt
from linktarget.engine.availability import calculate
from linktarget.engine.design import Case
from linktarget.formats.original.reader import read_original
from tests.designs import example, linktarget
from tests.formats.original.building import BIPOLE, Link, blocks_of, random_link, workbook
from tests.formats.workbook.conftest import LibreOffice
from tests.formats.workbook.editing import export
from tests.spreadsheets import zipped

CASES = Path(__file__).parent / "cases"
EXPECTED = json.loads((CASES / "cases.json").read_text())


def read(sheets, **answers):
    return read_original(workbook(sheets), "model.xlsx", answers).projects[0]


def base_case(project):
    return calculate(project.design).availability_pct / 100


def holds(case, path):
    project = case["args"][3] if "--project" in case["args"] else None
    with pytest.warns(match=case["mentions"][0]) if "mentions" in case else nullcontext():
        result = lt.calc(lt.load(path, project=project)).to_dict()
    for key, expected in case["expect"].items():
        section, _, name = key.rpartition(".")
        assert (result[section] if section else result)[name] == pytest.approx(expected), key


@pytest.mark.filterwarnings("ignore::linktarget.InputWarning")
@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["name"])
def test_the_cases(case):
    holds(case, CASES / case["args"][1])


@pytest.mark.filterwarnings("ignore::linktarget.InputWarning")
def test_the_cases_and_an_export_saved_as_xls_and_xlsm_by_libreoffice(tmp_path):
    office, files = LibreOffice(tmp_path), [CASES / case["args"][1] for case in EXPECTED]
    (tmp_path / "ours.xlsx").write_bytes(export(example()))
    office.run("--convert-to", "xls", "--outdir", tmp_path, *files, tmp_path / "ours.xlsx")
    office.run("--convert-to", "xlsm", "--outdir", tmp_path, files[0])
    for case, file in zip(EXPECTED, files, strict=True):
        holds(case, tmp_path / f"{file.stem}.xls")
    holds(EXPECTED[0], tmp_path / f"{files[0].stem}.xlsm")
    assert lt.load(tmp_path / "ours.xls") == example()

    whole = (tmp_path / f"{files[0].stem}.xls").read_bytes()
    for size in (600, 3000, len(whole) // 2):
        with pytest.raises(lt.InputError, match="damaged"):
            read_original(whole[:size], "cut.xls")
    with pytest.raises(lt.InputError, match="25 MB"):
        read_original(whole + bytes(26 * 2**20), "large.xls")


def test_moved_reordered_and_reworded_tables_give_the_same_figures_or_a_question():
    plain = 0
    for seed in range(60):
        link = random_link(random.Random(seed))
        original = read_original(workbook(blocks_of(link), seed), "model.xlsx")
        if not original.open_questions:
            (project,) = original.projects
            assert base_case(project) == pytest.approx(link.availability(), abs=1e-9), seed
            plain += 1
    assert plain >= 54


def test_standard_values_are_the_datasets_and_others_cite_their_cells():
    design = read(blocks_of(Link(subsea_days=(80, 90)))).design
    edited = "hvdc-subsea-mind-cable-edited"
    used = ["converter", edited, "hvdc-onshore-mind", "transformer-vsc"]
    assert [item.equipment for item in design.items] == used
    assert design.equipment[edited].document() == {
        "name": "HVDC subsea MIND Cable (edited)",
        "based_on": "hvdc-subsea-mind",
        "mttr_days": 80,
        "justification": "From model.xlsx, Cable!I10.",
    }
    assert (design.dataset.key, design.arrangement) == ("ghd-2016", "bipole-no-return")
    assert design.maintenance.document() == {}


def test_a_workbook_with_skms_values_goes_on_skms_dataset():
    link = Link(converter_hours=14.25, transformers=0)
    link.plan["Less Frequent"] = (1, 24)
    link.cables = link.cables[1:]
    design = read(blocks_of(link)).design
    assert (design.dataset.key, design.equipment) == ("skm-2013", {})


def test_edited_factors_make_an_own_copy_of_the_dataset():
    link = Link(outage_factors={"Best": 0.5, "Medium": 1, "Worst": 2})
    design = read(blocks_of(link)).design
    worst = calculate(design, Case(converter="worst")).availability_pct / 100
    assert worst == pytest.approx(link.availability(converter="Worst"))
    assert design.dataset.converter_factors.worst.source == "From model.xlsx, Converter!C10."


def test_a_converter_is_built_from_its_components_and_its_own_maintenance():
    sheets = blocks_of(Link())
    sheets["Converter"]["components"][2].extend([["Valve", 5, 10], ["Fan", 1, 4]])
    parts = [[6, "Valve", 0.5], [2, "Fan", 0.9]]
    sheets["Converter"]["design"] = BIPOLE, ["Units", "Equipment", "Available Capacity %"], parts
    headers = ["Frequency (per year)", "Time (hours)", "Available Capacity"]
    sheets["Converter"]["work"] = "Scheduled Maintenance", headers, [[1, 12, 0.5]]
    hours_lost = 6 * 10 / 5 * 0.5 + 2 * 4 * 0.1 + 12 * 0.5
    converters = calculate(read(sheets).design).items[0]
    assert converters.unavailability_pct == pytest.approx(100 * 2 * hours_lost / 8760)


def test_maintenance_may_have_its_cases_side_by_side():
    link = Link(plan={"Less Frequent": (0.5, 72), "Average": (2, 30), "More Frequent": (3, 48)})
    sheets = blocks_of(link)
    headers = [
        (case, what) for case in ("Best", "Average", "Worst") for what in ("Frequency", "Hours")
    ]
    rows = [["Another", *[1] * 6], ["Link", 0.5, 72, 2, 30, 3, 48]]
    sheets["Other"]["plans"] = "Maintenance", ["Project", *headers], rows
    project = read(sheets)
    assert project.questions == []
    assert project.design.maintenance.outages_per_year.document() == {
        "least": 0.5,
        "base": 2,
        "most": 3,
    }


def test_a_table_that_is_not_found_is_named_and_can_be_pointed_to():
    link = Link(saved=("Worst", "Average", "Medium"), subsea_days=(80, 120))
    sheets = blocks_of(link)
    title, _, rows = sheets["Cable"]["cables"]
    headers = ["Kabel", "Teknologi", "Nivå", "Dybde", "Tid", "Oppsett", "Legging"]
    sheets["Cable"]["cables"] = title, headers, rows
    question = next(q for q in read(sheets).questions if q.topic == "table")
    assert "'Project Cable Database' was not found" in question.message
    assert question.choices["Cable!B3"].startswith("Cable!B3: Kabel, Teknologi")

    pointed = read(sheets, **{question.id: "Cable!B3"})
    assert base_case(pointed) == pytest.approx(link.availability())
    assert pointed.reconciliation.agrees


def test_with_no_data_sheets_the_rows_own_figures_stand_and_it_is_asked():
    project = read({"Link": blocks_of(Link())["Link"]})
    assert base_case(project) == pytest.approx(Link().availability())
    assert {q.id for q in project.questions} == {"table-plant", "table-cables", "table-plans"}


def test_a_typed_over_row_is_a_question_with_both_answers():
    sheets, faster = blocks_of(Link()), Link(subsea_days=(50, 90))
    for block in ("items", "overall"):
        sheets["Link"][block] = blocks_of(faster)["Link"][block]
    book = openpyxl.load_workbook(io.BytesIO(workbook(sheets)))
    book["Link"]["Z1"] = "=1+1"
    book.save(saved := io.BytesIO())
    project = read_original(saved.getvalue(), "model.xlsx").projects[0]
    question = project.questions[0]
    assert base_case(project) == pytest.approx(Link().availability())
    assert "an MTTR of 50 days, but the data sheets give 65" in question.message
    assert "probably typed over" in question.message
    assert question.effect_points == pytest.approx(100 * 714 * 0.00048 * 15 / 365)

    answered = read(sheets, **{question.id: "row"})
    assert base_case(answered) == pytest.approx(faster.availability())
    assert answered.questions == []


@pytest.mark.parametrize(
    ("shown", "cause"),
    [
        (Link(transformers=0).availability(), "'VSC Converter Transformer' is outside"),
        (Link().availability(weather="Worst"), "stale: it is the figure for worst weather"),
        (round(Link().availability(), 3), "rounded"),
        (0.9, "not the sum of the rows"),
    ],
)
def test_a_total_that_differs_gets_its_likely_cause(shown, cause):
    sheets = blocks_of(Link())
    sheets["Link"]["overall"][2][0][1] = shown
    project = read(sheets)
    assert cause in project.reconciliation.overall.cause
    assert base_case(project) == pytest.approx(Link().availability())


def test_a_workbook_with_no_total_to_check_says_so():
    sheets = blocks_of(Link())
    del sheets["Link"]["overall"]
    assert [question.id for question in read(sheets).questions] == ["total-link"]


def test_a_bad_cell_is_named():
    sheets = blocks_of(Link())
    sheets["Link"]["items"][2][1][1] = "about 700"
    with pytest.raises(lt.InputError, match="sheet 'Link', row 7, column C: 'about 700' is not"):
        read(sheets).checked_design()


def test_the_commands(tmp_path):
    two = CASES / "two-projects.xlsx"
    assert "--project picks another: 'Project 1'" in linktarget("calc", two).stderr
    unknown = linktarget("calc", two, "--project", "Projekt 1")
    assert (unknown.returncode, "Did you mean 'Project 1'" in unknown.stderr) == (2, True)

    done = linktarget(
        "reconcile", CASES / "total-disagrees.xlsx", "-o", tmp_path / "r.xlsx", "--json"
    )
    total = json.loads(done.stdout)["projects"][0]["rows"][-1]
    assert (round(total["workbook_pct"], 2), round(total["calculated_pct"], 2)) == (96.79, 97.59)
    assert openpyxl.load_workbook(tmp_path / "r.xlsx").sheetnames == ["Summary", "Project 1"]


def test_other_files_are_refused(tmp_path):
    (tmp_path / "x.xlsx").write_bytes(
        workbook({"Costs": {"a": ("", ["What", "Cost"], [["Tea", 1]])}})
    )
    with pytest.raises(lt.InputError, match="nor one in the SKM/GHD layout"):
        lt.load(tmp_path / "x.xlsx")
    with pytest.raises(lt.InputError, match="not an Excel workbook"):
        read_original(zipped({"a.txt": "a"}), "x.zip")
    with pytest.raises(lt.InputError, match="Only a workbook has projects"):
        lt.load(lt.example("north-sea-link"), project="NSL")
    with pytest.raises(lt.InputError, match="No question has the id"):
        lt.load(CASES / "one-project.xlsx", answers={"table-cable": "none"})


def test_a_column_with_an_unknown_header_is_proved_by_the_figures():
    sheets = blocks_of(Link())
    sheets["Link"]["items"][1][1] = "Lengde"
    project = read(sheets)
    assert (base_case(project), project.questions) == (pytest.approx(Link().availability()), [])


def test_stated_units_are_converted_and_an_unknown_one_is_asked_about():
    def with_lengths(header, change):
        sheets = blocks_of(Link())
        _, headers, rows = sheets["Link"]["items"]
        headers[1] = header
        for row in rows[1:3]:
            row[1] = change(row[1])
        _, headers, rows = sheets["Cable"]["technologies"]
        for at in (1, 2, 3):
            headers[at] = "External Failures (per 100 km-year)", headers[at][1]
            for row in rows:
                row[at] *= 100
        return read(sheets)

    for project in (
        with_lengths("Circuit Length (miles)", lambda km: km / 1.609344),
        with_lengths("Circuit Length", lambda km: f"{km} km"),
    ):
        assert (base_case(project), project.questions) == (pytest.approx(Link().availability()), [])
    asked = with_lengths("Circuit Length (leagues)", lambda km: km / 4.8).questions
    assert any("'Circuit Length (leagues)'" in each.message for each in asked)
