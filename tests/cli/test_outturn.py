import json

import pytest

from tests.designs import EXAMPLES, linktarget
from tests.logs import remit_message

DESIGN, LOG = EXAMPLES / "north-sea-link.yaml", EXAMPLES / "outage-log.csv"


def outturn(*arguments):
    done = linktarget("outturn", DESIGN, *arguments, "--json")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def test_a_year_and_its_workbook_which_reads_back_as_a_log(tmp_path):
    result = outturn(LOG, LOG, "--year", 2024, "-o", tmp_path / "out.xlsx")
    forced_hours, planned_hours = 12 / 2 + (41 * 24 + 12.75) + 12.6 / 4, 50 + 8 / 2
    assert result["forced_unavailability_pct"] == pytest.approx(forced_hours / 87.84)
    assert result["planned_unavailability_pct"] == pytest.approx(planned_hours / 87.84)
    assert (result["forced_outages"], result["target_pct"]) == (3, 92.86)
    assert (result["cap_adjustment_pct"], result["floor_condition_met"]) == (-2, True)
    assert "power_availability_pct" not in result
    assert "10 records left out (a repeat of another record)" in result["warnings"][0]
    assert outturn(tmp_path / "out.xlsx", "--year", 2024)["years"] == result["years"]


def test_a_rating_in_mva_is_taken_as_mw_with_a_warning(tmp_path):
    (design := tmp_path / "a.yaml").write_text(DESIGN.read_text().replace("_mw:", "_mva:"))
    done = linktarget("outturn", design, LOG, "--year", 2024)
    assert "rated in MVA. Its rating was taken as 1,400 MW" in done.stderr
    assert "MVA" not in str(outturn(LOG, "--year", 2024))


def test_another_period_with_demand_and_an_open_outage(tmp_path):
    (log := tmp_path / "log.csv").write_text(
        "from,to,type,available_pct\n2024-06-01 02:00,,forced,50\n"
        "2024-06-01 01:00,2024-06-01 01:00,forced,0"
    )
    (demand := tmp_path / "demand.csv").write_text("1400\n1400\n1000\n500\n")
    period = "--from", "2024-06-01", "--to", "01/06/2024 04:00", "--timezone", "europe/london"
    result = outturn(log, *period, "--demand", demand)
    assert result["from"] == "2024-06-01T00:00:00+01:00"
    assert (result["energy_availability_pct"], result["floor_condition_met"]) == (75, False)
    assert result["power_availability_pct"] == pytest.approx(100 - 30 / 4)
    assert "1 record with no end" in result["warnings"][0]
    assert "1 record with the same start and end" in result["warnings"][1]


def test_several_assets_must_be_chosen(tmp_path):
    messages = [remit_message(), remit_message(mrid="2", assetId="T_OTHER", availableCapacity=0)]
    (log := tmp_path / "remit.json").write_text(json.dumps(messages))
    done = linktarget("outturn", DESIGN, log, "--year", 2024)
    assert done.returncode == 2
    assert "several assets: I_IMPORT, T_OTHER" in done.stderr
    done = linktarget("outturn", DESIGN, log, "--year", 2024, "--asset", "I_IMPORT")
    assert f"{100 - 12 / 87.84:.2f}" in done.stdout
    assert "1 record left out (another asset)" in done.stderr


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ([], "either as --year"),
        (["--from", "2024-02-01", "--to", "2024-01-01"], "--to: The period must end after"),
        (["--from", "04/03/2024", "--to", "04/13/2024"], "--to: '04/13/2024' has its month first"),
        (["--year", "2024", "--timezone", "Mars"], "--timezone: 'Mars' is not a time zone"),
        (["--year", "2024", "--timezone", "oslo"], "Did you mean 'Europe/Oslo'?"),
    ],
)
def test_bad_options_exit_2(options, expected):
    done = linktarget("outturn", DESIGN, LOG, *options)
    assert (done.returncode, done.stdout) == (2, "")
    assert expected in done.stderr


def test_the_ratio_is_the_default_and_the_difference_is_asked_for(tmp_path):
    (log := tmp_path / "log.csv").write_text(
        "start,end,type,available_mw\n2024-09-01 00:00,2024-09-23 00:00,forced,0"
    )
    ratio = outturn(log, "--year", 2024)
    assert ratio["cap_adjustment_pct"] == pytest.approx((100 - 528 / 87.66) / 0.9286 - 100)
    assert ratio["hours_to_spare"]["target"] == pytest.approx(0.0714 * 8766 - 528)
    difference = outturn(log, "--year", 2024, "--rule", "Difference")
    assert difference["cap_adjustment_pct"] == pytest.approx(7.14 - 528 / 87.84)
    assert "Hours to spare" in linktarget("outturn", DESIGN, log, "--year", 2024).stdout
    done = linktarget("outturn", DESIGN, log, "--year", 2024, "--rule", "points")
    assert (done.returncode, "Use ratio or difference" in done.stderr) == (2, True)
