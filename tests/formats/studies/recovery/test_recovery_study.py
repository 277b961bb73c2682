from math import exp

import pytest

from linktarget.engine.errors import InputError
from linktarget.formats.studies.study_file import open_study
from tests.studies.running import EXAMPLES, example_data, prepared, run

HALL = {
    "name": "Hall",
    "generators": [{"asset": "unit", "units": 4}],
    "watches": "line",
    "states": [{"failed": "LINE", "sequences": [{"units": 4, "operates": "cb1"}]}],
}
STATION = {
    "mission_days": 365,
    "unit_mw": 50,
    "assets": {
        "Unit": {"probability": 0},
        "Line": {"failures_per_year": 0.5},
        "CB1": {"probability": 0.25},
    },
    "sections": [HALL],
}
TRIPS = 1 - exp(-0.5)


def test_names_match_in_any_case_and_keep_their_own():
    result = run("recovery", **STATION)
    assert result["lost_units_probability"][4] == pytest.approx(TRIPS * 0.25, rel=0.015)
    assert result["without_operator"]["mean_lost_units"] == pytest.approx(4 * TRIPS, rel=0.01)
    assert list(result["asset_failure_probability"]) == ["Unit", "Line", "CB1"]
    assert result["variant"] is None


@pytest.mark.parametrize(
    ("changes", "mean_lost_units"),
    [
        ({"assets": {"cb1": {"probability": 0.5}}}, 4 * TRIPS * 0.5),
        (
            {"sections": [{"name": "hall", "states": [{"failed": "line", "lost_units": 4}]}]},
            4 * TRIPS,
        ),
        ({"sections": [HALL | {"name": "Annex"}]}, 8 * TRIPS * 0.25),
        (
            {
                "sections": [{"name": "Grid", "watches": ["cb1"], "otherwise_lost_units": 1}],
                "without_sections": ["Hall"],
            },
            0.25,
        ),
    ],
)
def test_a_variant_is_the_station_with_its_changes(changes, mean_lost_units):
    result = run("recovery", **STATION, variant={"name": "Other"} | changes)
    assert result["mean_lost_units"] == pytest.approx(4 * TRIPS * 0.25, rel=0.015)
    assert result["variant"]["mean_lost_units"] == pytest.approx(mean_lost_units, rel=0.015)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"sections": [{"name": "New", "watches": "x", "otherwise_lost_units": 1}]},
            "variant > sections #1 > watches #1: Unknown asset 'x'",
        ),
        ({"without_sections": "Hal"}, "Unknown section 'Hal'"),
        ({"without_sections": "Hall"}, "In the variant: sections: The list is too short"),
        ({"sections": [{"name": "Hall"}] * 2}, "Section 'Hall' is listed twice"),
    ],
)
def test_a_fault_in_the_variant_is_placed_in_the_variant(changes, message):
    with pytest.raises(InputError, match=message):
        prepared("recovery", **STATION, variant={"name": "Other"} | changes)


def test_the_report_says_what_the_operator_gains_and_what_is_not_used():
    assets = {"unit": {"probability": 0}, "line": {"probability": 1}, "cb1": {"probability": 0}}
    study = prepared("recovery", **STATION | {"assets": assets | {"Spare": {"probability": 1}}})
    report = study.report(study.run())
    assert (
        report.conclusion
        == "Switching cuts the mean loss in a 365-day mission from 200 MW to 0 MW. "
        "Nothing that fails is repaired within the mission."
    )
    assert report.warnings == ["No section uses these assets, so they change nothing: Spare."]
    risks = next(table for table in report.tables() if table.title == "Loss at each risk level")
    assert risks.rows[0] == ["1 in 10", 0, 4, 200, 0]
    assert risks.rows[-1] == ["1 in 1,000,000", None, None, None, None]


def test_the_example_says_that_it_is_made_up():
    assert example_data("station-recovery.yaml")["notes"].startswith("Made up")
    assert open_study(EXAMPLES / "station-recovery.yaml").study.variant
