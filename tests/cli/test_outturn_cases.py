"""Small made-up logs, each of a kind that people bring, with values that were worked out apart."""

import json
import shlex
import sys
from pathlib import Path

import pytest

from cli.main import main
from tests.designs import EXAMPLES

FOLDER = Path(__file__).parent / "outturn_cases"
CASES = json.loads((FOLDER / "cases.json").read_text())


@pytest.fixture
def run(monkeypatch, capsys):
    """The command in this process, since starting it for each case would take a minute."""
    monkeypatch.chdir(FOLDER)
    monkeypatch.setattr("gc.disable", lambda: None)

    def run(arguments):
        design = str(EXAMPLES / "north-sea-link.yaml")
        monkeypatch.setattr(sys, "argv", ["linktarget", "outturn", design, *shlex.split(arguments)])
        with pytest.raises(SystemExit) as stopped:
            main()
        return stopped.value.code, *capsys.readouterr()

    return run


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_a_case_gives_its_value(run, case):
    status, output, warnings = run(f"{case['args']} --json")
    assert status == 0, warnings
    result = json.loads(output)
    assert {key: result[key] for key in case["expect"]} == pytest.approx(case["expect"]), case[
        "why"
    ]
    assert [word for word in case["mentions"] if word not in warnings] == []


def test_another_languages_table_is_matched_by_options(run, tmp_path):
    (log := tmp_path / "logg.csv").write_text(
        "Driftslogg\nFra;Til;Hendelse;Tapt effekt;Tilstand\n"
        "01.03.2024 00:00;04.03.2024 15:50:24;Feil;1400;Ferdig\n"
        "01.06.2024 00:00;09.06.2024 00:00;Revisjon;1400;Avlyst\n"
    )
    base = f"{log.as_posix()} --year 2024 --json"
    status, _, message = run(f"{base} --strict")
    assert status == 2
    assert "--answer column-fra=CHOICE" in " ".join(message.split())
    base += " --column start=Fra --column END=til --column type=Hendelse --column status=Tilstand"
    base += ' --column "unavailable_mw=Tapt effekt" --word Feil=forced'
    assert "Row 3, column E (Tilstand): 'Ferdig' is not a known status" in " ".join(
        run(base)[2].split()
    )
    _, output, _ = run(f"{base} --word Ferdig=live --word avlyst=cancelled")
    assert json.loads(output)["forced_unavailability_pct"] == pytest.approx(1)


@pytest.mark.parametrize(
    ("option", "expected"),
    [
        ("--column strat=Fra", "--column: 'strat' is unknown. Did you mean 'start'?"),
        ("--column start=Fra", "No log has a column headed 'Fra'"),
        ("--column start", "as in start=HEADER"),
        ("--word Feil=forsed", "Did you mean 'forced'?"),
        ("--ids all", "Use shared or per-file"),
        ("--limitation grid", "No record's description, id or asset holds 'grid'"),
    ],
)
def test_a_slip_in_an_option_is_refused(run, option, expected):
    status, output, message = run(f"one-fault.csv --year 2024 {option}")
    assert (status, output) == (2, "")
    assert expected in " ".join(message.split())


def test_a_doubt_names_both_records_and_can_be_overruled(run):
    logs = "work-moved-first.csv work-moved-second.csv --year 2024"
    _, table, warnings = run(logs)
    assert "work-moved-first.csv, row 2 and work-moved-second.csv, row 2 (id '12')" in warnings
    assert "--ids per-file" in warnings
    assert "records run from 2024-05-01 to 2024-05-05" in table
    result = json.loads(run(f"{logs} --ids per-file --json")[1])
    assert result["planned_unavailability_pct"] == pytest.approx(14 / 3.66)
