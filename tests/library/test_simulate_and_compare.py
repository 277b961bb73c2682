import json

import numpy as np
import pytest
from openpyxl import load_workbook

import linktarget as lt
from linktarget.engine.incentive import Incentive
from linktarget.engine.simulation.worth import Market
from linktarget.engine.vocabulary import CapRule
from linktarget.formats.design_file import design_to_data
from linktarget.formats.report import show_money
from tests.designs import EXAMPLES, design_data, example, linktarget

MAIN = design_to_data(example())
METALLIC = MAIN | {"name": "Metallic return", "arrangement": "bipole-metallic-return"}
DEEP = MAIN | {
    "name": "Deeper",
    "items": [i | {"burial": "deep"} if i.get("length_km") == 714 else i for i in MAIN["items"]],
}
OPERATED = design_to_data(example("north-sea-link-operations"))
MONEY = {"revenue": 120, "cap": 90, "floor": 50}
SMALL = {"lifetimes": 640, "seed": 1}


def test_a_seed_gives_the_same_result_on_any_number_of_workers():
    assert lt.simulate(OPERATED, workers=1, **SMALL) == lt.simulate(OPERATED, workers=3, **SMALL)
    one, three = (lt.compare([MAIN, OPERATED], workers=n, **MONEY, **SMALL) for n in (1, 3))
    assert one == three


def test_a_simulation_shows_its_tables(tmp_path):
    result = lt.simulate(OPERATED, lifetimes=np.int64(100), seed=1, cap=90)
    assert result.to_frame()["estimate_pct"][0] == result.mean_pct
    assert "A vessel" in repr(result)
    sheet = load_workbook(result.to_excel(tmp_path / "years.xlsx"))["Availability by month"]
    assert [row[1] for row in sheet.values][1:] == pytest.approx(result.mean_by_month_pct)


def test_each_year_is_settled_against_the_cap_and_the_floor():
    incentive = Incentive.of(example())
    years = np.array([100, 93.86, 85, 80, 79.99])
    kept = Market(revenue=100, cap=90, floor=84).kept(years, incentive)
    assert kept == pytest.approx([91.8, 90 * 93.86 / 92.86, 85, 84, 79.99])
    assert Market(revenue=100).kept(years, incentive) == pytest.approx(years)


def test_a_link_that_never_fails_is_worth_an_annuity():
    sure = design_data({"equipment": "converter", "available_capacity_pct": 100})
    better = sure | {"name": "Better", "maintenance": {"outages_per_year": 0}}
    result = lt.compare(
        [sure, better], revenue=365, costs=[10, 30], yearly_costs=[1, 1.5], discount=4, **SMALL
    )
    annuity = (1 - 1.04**-25) / 0.04
    first, second = result.options
    assert first["npv"] == pytest.approx((363 - 1) * annuity - 10)
    assert first["lost_energy_gwh"] == pytest.approx(48)
    assert second["npv_difference"] == pytest.approx(1.5 * annuity - 20)
    assert second["break_even_cost"] == pytest.approx(10 + 1.5 * annuity)
    assert result.conclusion.startswith("Better is worth its price: the developer gains 3.43 ")


@pytest.mark.parametrize("uncertain_rates", [False, True])
def test_each_option_is_as_it_would_be_alone(uncertain_rates):
    designs = [MAIN, METALLIC, DEEP, OPERATED]
    settings = {"lifetimes": 6000, "uncertain_rates": uncertain_rates}
    options = lt.compare(designs, seed=1, **MONEY, **settings).options
    for design, option in zip(designs, options, strict=True):
        alone = lt.simulate(design, seed=2, **settings)
        error = np.hypot(alone.mean_standard_error_pct, option["mean_standard_error_pct"])
        assert option["mean_pct"] == pytest.approx(alone.mean_pct, abs=4 * error)
        assert option["target_pct"] == alone.target_pct
        shared_out = option["mean_revenue"] + option["mean_consumer_receipt"]
        assert shared_out == pytest.approx(1.2 * option["mean_pct"])
    assert [len(option["assumed_values"]) for option in options] == [0, 1, 1, 0]
    assert options[0]["range_pct"] == pytest.approx([90.4922, 93.0137], abs=1e-4)


def test_the_same_equipment_in_another_order_differs_by_nothing():
    items = [item | {"name": f"Row {n}"} for n, item in enumerate(reversed(MAIN["items"]))]
    result = lt.compare([MAIN, MAIN | {"items": items}], **MONEY, **SMALL)
    twin = result.options[1]
    assert (twin["npv_difference"], twin["npv_difference_standard_error"]) == (0, 0)
    assert "North Sea Link (2) cannot be told from the main design" in result.conclusion
    assert "within the noise" in repr(result)


def test_shared_faults_cut_the_error_and_it_is_the_spread_between_seeds():
    runs = [
        lt.compare([MAIN, DEEP], revenue=120, lifetimes=64, seed=seed, workers=1).options
        for seed in range(30)
    ]
    spread = np.std([deep["npv_difference"] for _, deep in runs], ddof=1)
    error = np.mean([deep["npv_difference_standard_error"] for _, deep in runs])
    assert spread / error == pytest.approx(1, abs=0.35)
    assert error < 0.4 * np.mean([main["npv_standard_error"] for main, _ in runs])


def test_a_spare_that_the_main_design_never_waits_for_is_queried():
    result = lt.compare([MAIN, OPERATED], costs=[0, 5], **SMALL)
    assert "a stock of 0" in result.warnings[0]
    assert "No revenue is given" in result.warnings[1]
    assert "npv" not in result.options[0]
    assert "flatters it" in lt.compare([OPERATED, MAIN], lifetimes=2).warnings[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"costs": [180]}, "--cost: There are 2 designs, but the number of costs is 1"),
        ({"costs": 180}, "--cost: There are 2 designs"),
        ({"yearly_costs": [0, -1]}, "--yearly-cost, for design 2: -1 is negative"),
        ({"revenue": float("nan")}, "--revenue: This is not a usable number"),
        ({"cap": 50, "floor": 90}, "--floor: The floor is above the cap"),
        ({"discount": -1}, "--discount: -1 is negative"),
        ({"workers": 0}, "--workers: 0 is too small"),
        ({"lifetimes": 6_000_000}, "--lifetimes: The run would have about"),
    ],
)
def test_bad_input_names_its_place(options, message):
    with pytest.raises(lt.InputError, match=message):
        lt.compare([MAIN, METALLIC], **options)


def test_the_command_gives_what_python_gives(tmp_path):
    files = EXAMPLES / "north-sea-link.yaml", EXAMPLES / "north-sea-link-operations.yaml"
    flags = "--revenue 120 --cap 90 --floor 50 --cost 0 --cost 18 --lifetimes 640 --seed 1 --json"
    done = linktarget("compare", *files, *flags.split(), "-o", tmp_path / "options.xlsx")
    expected = lt.compare(files, costs=[0, 18], **MONEY, **SMALL)
    assert json.loads(done.stdout) == expected.to_dict()
    rows = {row[0]: row[1:] for row in load_workbook(tmp_path / "options.xlsx").active.values}
    assert rows["NPV"] == pytest.approx(list(expected.to_frame()["npv"]))


@pytest.mark.parametrize(
    ("amount", "text"), [(1234.5, "1,230"), (9.996, "10.0"), (-0.04321, "-0.0432"), (1e-13, "0")]
)
def test_money_has_three_figures(amount, text):
    assert show_money(amount) == text


def test_costs_in_millions_beside_a_revenue_in_pounds_are_queried():
    result = lt.compare([MAIN, METALLIC], revenue=120e6, costs=[0, 180], lifetimes=2)
    assert "Check that both have one unit" in result.warnings[0]


def test_one_design_may_have_a_bare_cost():
    assert lt.compare([example()], costs=180, lifetimes=2).options[0]["cost"] == 180


@pytest.mark.parametrize(
    ("market", "caution"),
    [
        ({"discount": 0.05}, "If you mean 5%, write 5."),
        ({"cap": 90e6}, "The cap is far from the revenue"),
        ({"floor": 0.05}, "The floor is far from the revenue"),
        ({"cap": 0}, "For no cap, leave it out"),
    ],
)
def test_a_likely_slip_in_the_market_is_queried(market, caution):
    [found] = lt.compare([MAIN, METALLIC], revenue=120, lifetimes=2, **market).to_dict()["cautions"]
    assert caution in found


def test_an_option_with_no_price_is_not_called_worth_it():
    result = lt.compare([MAIN, METALLIC], revenue=120, lifetimes=50, seed=1)
    assert result.conclusion.startswith("Metallic return has no price yet: before any cost")


def test_the_npvs_on_show_differ_by_their_difference():
    result = lt.compare([MAIN, METALLIC], revenue=120, costs=[0, 45], lifetimes=50, seed=1)
    money = result.report().tables()[0]
    at = [column.header for column in money.columns].index("NPV")
    first, second = (float(row[at].replace(",", "")) for row in money.rows)
    assert second - first == pytest.approx(result.options[1]["npv_difference"], abs=0.1)


def test_costs_after_one_option_are_not_taken_for_files():
    design = EXAMPLES / "north-sea-link.yaml"
    done = linktarget("compare", design, design, "--cost", "0", "180")
    assert "--cost 0 --cost 180" in done.stderr


def test_five_years_are_netted_and_a_short_last_period_is_settled_at_the_end():
    incentive = Incentive(90, CapRule.RATIO, 0, 80)
    years = np.array([100.0, 100, 100, 100, 60, 100, 100])
    market = Market(revenue=100, cap=90, floor=85, discount_pct=10, assessment_years=5)
    first = 10 * (1.1**4 + 1.1**3 + 1.1**2 + 1.1) - 30
    assert market.kept(years, incentive) == pytest.approx([*[100] * 4, 60 - first, 100, 100 - 21])
    alone, netted = (lt.compare([MAIN], assessment_years=n, **MONEY, **SMALL) for n in (1, 5))
    assert netted.options[0]["mean_revenue"] != alone.options[0]["mean_revenue"]
    assert "Five years are settled together" in repr(netted)


def test_the_rule_is_the_ratio_unless_the_difference_is_asked_for():
    sure = design_data({"equipment": "converter", "available_capacity_pct": 100})
    sure |= {"maintenance": {"hours": {"least": 800, "base": 876, "most": 900}}}
    sure |= {"sensitivity": {"maintenance": "least"}}
    points = 76 / 87.6
    ratio, difference = (
        lt.simulate(sure, lifetimes=2, **rule) for rule in ({}, {"rule": "Difference"})
    )
    assert ratio.mean_cap_adjustment_pct == pytest.approx(points / 0.9, abs=1e-4)
    assert difference.mean_cap_adjustment_pct == pytest.approx(points, abs=1e-4)
    options = [
        lt.compare([sure], revenue=500, cap=100, lifetimes=2, rule=rule).options[0]["mean_revenue"]
        for rule in ("ratio", "difference")
    ]
    assert options == pytest.approx([100 + points / 0.9, 100 + points], abs=1e-4)


def test_a_run_with_seasons_is_not_called_worst_weather():
    result = lt.simulate(OPERATED | {"sensitivity": {"weather": "worst"}}, lifetimes=2)
    assert result.to_dict()["case"]["weather"] == "average"
    assert [warning[:35] for warning in result.warnings] == ["The worst weather case was not used"]


def test_each_result_plots_its_page_s_chart():
    simulated = lt.simulate(MAIN, lifetimes=50, seed=1)
    assert sum(simulated.plot().data[0].y) == pytest.approx(100)
    assert list(simulated.plot("availability by month").data[0].y) == simulated.mean_by_month_pct
    compared = lt.compare([MAIN, METALLIC], **MONEY, lifetimes=50, seed=1)
    assert list(compared.plot().data[0].x) == [compared.options[1]["npv_difference"]]
