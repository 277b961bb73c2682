"""Small made-up logs, each of which needs its right figure or a question, and some no question."""

import json
import sys
from pathlib import Path

import pytest

from cli.main import main
from tests.needs import reference_data

FOLDER = Path(__file__).parent / "reading_cases"
CASES = json.loads((FOLDER / "cases.json").read_text(encoding="utf-8"))


@pytest.fixture
def run(monkeypatch, capsys):
    monkeypatch.chdir(FOLDER)
    monkeypatch.setattr("gc.disable", lambda: None)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["linktarget", *map(str, arguments), "--json"])
        with pytest.raises(SystemExit) as stopped:
            main()
        output, said = capsys.readouterr()
        return stopped.value.code, output and json.loads(output), " ".join(said.split())

    return run


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_a_case_is_right_or_asked_about(run, case):
    status, result, said = run(*case["args"])
    assert status == 0, said
    questions = result.get("questions", [])
    asked = " ".join(
        each["message"].partition(".csv: ")[2] or each["message"] for each in questions
    )
    if any(text.casefold() in asked.casefold() for text in case.get("or_asks", [])):
        return
    assert case["expect"] or not case.get("or_asks"), case["why"]
    assert {key: result[key] for key in case["expect"]} == pytest.approx(case["expect"]), case[
        "why"
    ]
    assert not (case.get("asks_nothing") and questions)
    assert all(word in said for word in case.get("mentions", []))


ANSWERS = {
    "umm-onshore-work": "",
    "foreign-cancelled": "column-état=except:Annulé",
    "several-links": "column-scheme=only:Example Link",
    "losses-add": "column-equipment=part",
    "true-end": "column-restoredat=actual_end",
    "cancelled-in-words": "line-didnottakeplace=leave-out",
    "times-unused": "column-startperiod=start_period;column-endperiod=end_period",
    "pole-own-figure": "poles=own",
    "not-a-status": "column-insuranceclaim=ignore",
    "before-and-after": "column-availableafter=available_mw",
    "share-as-mw": "unit-availability=share",
    **dict.fromkeys(("sheet-skipped", "side-by-side", "own-restriction", "umm-shared-border"), ""),
    **dict.fromkeys(("closed-with-another-start", "carried-into-next-month"), ""),
    **dict.fromkeys(("umm-own-two-borders", "struck-out", "cancelled-comment"), ""),
}


@pytest.mark.parametrize(
    "case", [c for c in CASES if c["name"] in ANSWERS], ids=lambda c: c["name"]
)
def test_the_right_answer_gives_the_right_figure(run, case):
    answers = list(filter(None, ANSWERS[case["name"]].split(";")))
    for question in run(*case["args"])[1]["questions"]:
        if question["id"].startswith(("struck-", "remark-")):
            answers.append(f"{question['id']}=leave-out")
    _, result, _ = run(*case["args"], *(f"--answer={each}" for each in answers))
    assert {key: result[key] for key in case["expect"]} == pytest.approx(case["expect"])


def test_strict_refuses_an_open_question_and_an_answer_settles_it(run):
    log = ("outturn", "link.yaml", "guess-that-matters.csv", "--year", "2024")
    (question,) = run(*log)[1]["questions"]
    # Month first, the outage runs from 10 August to 10 October: 61 days where it had 2.
    assert (question["id"], question["taken"]) == ("dates", "day-first")
    assert question["effect_points"] == pytest.approx(59 / 3.66)
    status, output, said = run(*log, "--strict")
    assert (status, output, "--answer dates=CHOICE" in said) == (2, "", True)
    status, result, _ = run(*log, "--strict", "--answer", "dates=Month-First")
    assert (status, result["planned_unavailability_pct"]) == (0, pytest.approx(61 / 3.66))


@pytest.mark.parametrize(
    ("answer", "expected"),
    [("date=day-first", "Did you mean 'dates'?"), ("dates=mnth", "is no answer"), ("dates", "ID=")],
)
def test_a_slip_in_an_answer_is_refused(run, answer, expected):
    log = ("outturn", "link.yaml", "guess-that-matters.csv", "--year", "2024")
    status, _, said = run(*log, "--answer", answer)
    assert (status, expected in said) == (2, True)


def test_ifa2s_offered_capacity_is_checked_against_its_flows(run):
    folder = reference_data("ifa2")
    logs = folder / "offered-fr-to-gb.csv", folder / "offered-gb-to-fr.csv"
    flows = "--flows", folder / "flows-2023.csv"
    _, result, _ = run("outturn", "link.yaml", *logs, "--year", "2023", *flows)
    assert result["energy_availability_pct"] == pytest.approx(85.764840183)
    asked = " ".join(each["message"] for each in result["questions"])
    assert "more than the logs leave it from 2023-03-29" in asked
    assert "carried nothing from 2023-06-06" in asked


def test_a_redundancy_study_gives_the_exact_figure_beside_the_first_order_one(run):
    _, result, said = run("study", "first-order.yaml")
    out = 800 / 8760
    exact = 10 * out**3 * (1 - out) ** 2 + 5 * out**4 * (1 - out) + out**5
    assert result["blocks"]["cooling"]["exact_unavailability_pct"] == pytest.approx(100 * exact)
    assert "0.762% of the time to first order, and 0.661%" in said
