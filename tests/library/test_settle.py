"""The values in settlement_cases are those of Ofgem's CFFM2, recalculated on made-up inputs."""

import io
import json
from functools import reduce
from pathlib import Path
from random import Random

import pytest
import yaml
from openpyxl import load_workbook

import linktarget as lt
from linktarget.engine.incentive import Incentive
from linktarget.engine.vocabulary import CapRule
from linktarget.formats.settlement.working import LINES
from tests.designs import linktarget
from tests.formats.workbook.conftest import libreoffice  # noqa: F401

FOLDER = Path(__file__).with_name("settlement_cases")
CASES = json.loads((FOLDER / "cases.json").read_text())


def regime_of(name):
    return yaml.safe_load((FOLDER / f"{name}.yaml").read_text())


def assert_as_in_cffm2(case, found):
    for path, expected in case["expect"].items():
        steps = (int(step) if step.isdigit() else step for step in path.split("."))
        value = reduce(lambda node, step: node[step], steps, found)
        assert value == pytest.approx(expected, abs=1e-6), path


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_each_regime_settles_as_in_cffm2(case):
    assert_as_in_cffm2(case, lt.settle(FOLDER / case["args"][1]).to_dict())


def test_the_command_leads_with_who_owes_whom(tmp_path):
    path = FOLDER / "five-years.yaml"
    done = linktarget("settle", path, "-o", tmp_path / "out.xlsx")
    assert "Consumers owe the developer 12.7 for period 1, " in done.stdout
    assert load_workbook(tmp_path / "out.xlsx").sheetnames == ["Years", "Terms", "Notes"]
    assert_as_in_cffm2(CASES[0], json.loads(linktarget("settle", path, "--json").stdout))


def test_the_answer_stops_at_the_last_year_that_is_no_forecast():
    result = lt.settle(lt.example("regime"))
    assert "for period 2 so far, 2024-04-01 to 2025-03-31." in result.conclusion
    assert result.warnings == []
    revenue, forecast, cap, _ = result.plot().data
    assert (len(revenue.x), list(forecast.x), cap.x[-2]) == (6, [7], 25)


@pytest.mark.parametrize(
    ("top", "year", "message"),
    [
        ({}, {"outage_mwh": 5, "allowed_mwh": 3, "exceptional_mwh": 3}, "years #2 > exceptional_"),
        ({}, {"index": None}, "years #2 > index: This is missing. Add it."),
        ({"floor": 900}, {}, "floor: The floor of 900 is above the cap"),
        ({"years": [{"index": 100, "revenue": 1}] * 26}, {}, "years #26: A regime has 25 years"),
        ({"floor_start": "01/04/2022"}, {}, "floor_start: '01/04/2022' is not one clear date"),
        ({"assessment_years": 3}, {}, "assessment_years: An assessment period is 5 years, or 1"),
    ],
)
def test_bad_input_names_the_year_the_key_and_the_fix(top, year, message):
    regime = regime_of("five-years") | top
    regime["years"][1] |= year
    with pytest.raises(lt.InputError, match=message):
        lt.settle(regime)


@pytest.mark.parametrize("day", ["31/07/2023", "7/31/2023", "31 Jul 2023", "2023-07-31 00:00:00"])
def test_a_date_with_one_reading_is_taken_in_any_spelling(day):
    found, plain = (
        lt.settle(regime_of("five-years") | {"floor_start": d}) for d in (day, "2023-07-31")
    )
    assert found == plain


def random_regime(random, **terms):
    years = [
        {
            "index": 100 * 1.03**at,
            "revenue": random.uniform(-10, 120),
            "outage_mwh": (outage := random.choice([1e5, 5e5, 3e6]) * random.random()),
            "allowed_mwh": outage * random.random() / 2,
        }
        for at in range(random.randint(1, 24))
    ]
    calendar = {"regime_start": "2021-01-01", "first_year_end": "2021-12-31"}
    levels = {"cap": 70, "floor": 40, "base_index": 100, "discount_pct": random.uniform(1, 8)}
    link = {"capacity_mw": 1000, "target_pct": random.uniform(90, 99), "years": years}
    return calendar | levels | link | terms


@pytest.mark.parametrize("seed", range(25))
def test_more_outage_never_raises_a_cap_and_an_exceptional_event_never_moves_one(seed):
    regime = random_regime(random := Random(seed))

    def caps(change):
        years = [year | change(year["outage_mwh"]) for year in regime["years"]]
        return [year["cap_level"] for year in lt.settle(regime | {"years": years}).years]

    usual = caps(lambda mwh: {})
    worse = caps(lambda mwh: {"outage_mwh": mwh + random.uniform(0, 2e5)})
    assert all(after <= before for before, after in zip(usual, worse, strict=True))
    assert caps(lambda mwh: {"exceptional_mwh": mwh * random.random() / 2}) == usual


@pytest.mark.parametrize("seed", range(25))
def test_a_period_of_one_year_is_the_yearly_rule(seed):
    regime = random_regime(Random(seed), assessment_years=1)
    incentive = Incentive(regime["target_pct"], CapRule.RATIO, 2, 80)
    for year, period in list(zip(regime["years"], lt.settle(regime).periods, strict=True))[1:]:
        availability = 100 - (year["outage_mwh"] - year["allowed_mwh"]) / 87_660
        prices, revenue = year["index"] / 100, max(year["revenue"], 0)
        kept = min(revenue, 70 * prices * (1 + incentive.cap_adjustment_pct(availability) / 100))
        kept = max(kept, 40 * prices * (availability >= 80))
        assert period["adjustment"] == pytest.approx(kept - revenue)


def _workbook(regime, tmp_path):
    return lt.settle(regime).to_excel(tmp_path / "settlement.xlsx").read_bytes()


def _without_values(content, edit=lambda book: None):
    edit(book := load_workbook(io.BytesIO(content)))
    book.save(output := io.BytesIO())
    return output.getvalue()


def _values(content):
    rows = load_workbook(io.BytesIO(content), data_only=True)["Years"].iter_rows(values_only=True)
    return {row[0]: list(row[2:]) for row in rows if row[2] is not None}


def _row(sheet, key):
    return next(row for row in sheet.iter_rows() if row[0].value == LINES[key].label)


def test_libreoffice_works_out_every_stored_value_also_after_edits(libreoffice, tmp_path):  # noqa: F811
    regimes = [regime_of(case["name"]) for case in CASES]
    stored = [_workbook(regime, tmp_path) for regime in regimes]

    def edit(book):
        _row(book["Terms"], "assessment_years")[1].value = 1
        _row(book["Terms"], "floor_from")[1].value = regimes[0]["first_year_end"]
        _row(book["Years"], "outage_mwh")[3].value = None
        _row(book["Years"], "revenue")[4].value = 300
        changes = next(row for row in book["Terms"].iter_rows() if row[1].value == "Cap")[0]
        for column, value in enumerate((day, 5, 2)):
            changes.offset(1, column).value = value

    day = regimes[0]["regime_start"].replace(year=regimes[0]["regime_start"].year + 2, month=6)
    edited = regime_of("five-years") | {
        "assessment_years": 1,
        "floor_start": regimes[0]["first_year_end"],
        "level_changes": [{"from": day, "cap": 5, "floor": 2}],
    }
    edited["years"][1] = {key: edited["years"][1][key] for key in ("index", "revenue")}
    edited["years"][2]["revenue"] = 300
    worked = libreoffice.resave([*map(_without_values, stored), _without_values(stored[0], edit)])
    for content, saved in zip([*stored, _workbook(edited, tmp_path)], worked, strict=True):
        found = _values(saved)
        for label, values in _values(content).items():
            if label != LINES["allowed_mwh"].label:
                is_day = label.endswith(" day")
                assert found[label] == (values if is_day else pytest.approx(values, abs=1e-7)), (
                    label
                )
