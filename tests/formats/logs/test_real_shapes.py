"""Logs as people keep them: each is read rightly, or gets a question."""

import io
import json
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import openpyxl
import pandas as pd
import pytest

import linktarget as lt
from linktarget.formats.logs import Reader, read_with
from linktarget.formats.logs.words import Meaning, known_type
from linktarget.formats.series import read_series_file
from tests import operators
from tests.formats.logs.test_logs import HEADER, read, steps
from tests.logs import entsoe_document, remit_message

DESIGN = lt.example("north-sea-link")
ROW = "2024-05-01 06:00,2024-05-01 18:00,forced,0"


def outturn(tmp_path, content, name="log.csv", **options):
    (path := tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return lt.outturn(DESIGN, path, year=2024, **options)


@pytest.mark.parametrize(
    ("log", "options"),
    [
        (operators.CONTROL_ROOM, {}),
        (operators.WORK_ORDERS, {}),
        (operators.TRADING_DESK, {"words": {"": "forced"}}),
        (operators.HISTORIAN, {"words": {"": "forced"}}),
        (
            operators.GERMAN,
            {
                "columns": {
                    "start": "Beginn (MEZ/MESZ)",
                    "end": "Ende (MEZ/MESZ)",
                    "type": "Art",
                    "available_mw": "Verfügbar (MW)",
                },
                "words": {"Störung": "forced", "Wartung": "planned", "Netzengpass": "limitation"},
            },
        ),
    ],
    ids=range(5),
)
def test_five_operators_logs(tmp_path, log, options):
    name, content, lost_hours, forced_hours = log
    result = outturn(tmp_path, content, name, **options)
    assert 100 - result.energy_availability_pct == pytest.approx(lost_hours / 87.84)
    assert result.forced_unavailability_pct == pytest.approx(forced_hours / 87.84)


@pytest.mark.parametrize(
    ("meaning", "phrases"),
    [
        (
            Meaning.FORCED,
            "Unplanned maintenance|Non-planned|NotPlanned|Cable fault|U|Emergency outage",
        ),
        (Meaning.PLANNED, "Foreseen Maintenance|PlannedOutage|Inspection|Outage (scheduled)|P"),
        (None, "Planned maintenance (agreed with TSO)|Forced restriction|Cable restriction"),
        (None, "Planned, TSO informed|Unplanned (TSO told)"),
        (Meaning.LIMITATION, "TSO|Unplanned curtailment"),
        (Meaning.LIMITATION, "Planned limitation|TSO curtailment|NTC|Grid constraints"),
        (
            None,
            "Planned fault repair|Corrective maintenance|Restriction after fault|No fault|Other",
        ),
    ],
)
def test_a_phrase_gives_its_type_or_a_question(meaning, phrases):
    for phrase in phrases.split("|"):
        assert known_type(phrase) is meaning, phrase


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("Outcome", ["Completed", "Cancelled"], [(6, 18, 0)]),
        ("Lifecycle state", ["Done", "Withdrawn"], [(6, 18, 0)]),
        ("Cancelled?", ["No", "Yes"], [(6, 18, 0)]),
        ("Clock", ["CET", "CEST"], [(4, 16, 0), (28, 40, 0)]),
        ("Offset", ["+01:00", "+02:00"], [(5, 17, 0), (28, 40, 0)]),
    ],
)
def test_a_column_that_would_change_the_result_is_read(header, cells, expected):
    second = ROW.replace("05-01", "05-02")
    log = read(f"{header},{HEADER}{cells[0]},{ROW}\n{cells[1]},{second}")
    assert steps(log.records) == expected


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        (
            "Crew note",
            ["North", "Cancelled, storm"],
            "'Crew note' is not used. It holds 'Cancelled, storm'",
        ),
        ("Doc issue", ["1", "2"], "'Doc issue' is not used"),
        ("Comments", ["", "Cancelled on the day"], "may not have happened"),
    ],
)
def test_or_else_it_is_a_question(tmp_path, header, cells, expected):
    rows = f'"{cells[0]}",{ROW}\n"{cells[1]}",{ROW.replace("05-01", "05-02")}'
    assert expected in " ".join(outturn(tmp_path, f"{header},{HEADER}{rows}").warnings)


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Duration", "36"),
        ("Duration (min)", "2160"),
        ("Days", "1.5"),
        ("Duration", "1d 12h"),
        ("Downtime", "1 days 12:00:00"),
    ],
)
def test_a_duration_is_time_that_passed_whatever_the_clocks_did(header, cell):
    log = read(
        f"Start,{header},Type,MW lost\n2024-03-30 12:00,{cell},Forced,1400",
        ZoneInfo("Europe/London"),
    )
    assert steps(log.records, datetime(2024, 3, 30, tzinfo=UTC)) == [(12, 48, 0)]


def test_the_rating_settles_thousands_both_ways():
    def amounts(cell, rating_mw):
        content = f'{HEADER}{ROW[:-1]}"{cell}"'.encode()
        return (
            read_with(content, "log", Reader(rating_mw=rating_mw)).checked().records[0].steps[0][2]
        )

    assert (amounts("1,050", 1400), amounts("1,050", 5), amounts("12,500", 1400)) == (
        1050,
        1.05,
        12.5,
    )
    with pytest.raises(lt.InputError, match=r"could mean 1050 or 1\.050"):
        amounts("1,050", None)


def test_a_row_with_the_wrong_separator_is_no_remark():
    with pytest.raises(lt.InputError, match="row 3"):
        read(f"{HEADER}{ROW}\nMay 2 2024;May 3 2024;forced;0")


def test_an_unreadable_revision_is_never_taken_for_an_early_one():
    with pytest.raises(lt.InputError, match=r"row 3, column B \(revision\)"):
        read(f"id,revision,{HEADER}7,1,{ROW}\n7,final,{ROW}")


def test_faults_in_several_files_each_name_their_file(tmp_path):
    for name in "ab":
        (tmp_path / name).write_text(HEADER + ROW[:-1] + name * 3)
    with pytest.raises(lt.InputError) as caught:
        lt.outturn(DESIGN, [tmp_path / "a", tmp_path / "b"], year=2024)
    assert [line.split(": ")[0][-1] for line in caught.value.lines()] == ["a", "b"]


def test_a_refused_request_is_not_a_reply_of_no_data():
    reply = "<{0}><Reason><text>Too many documents</text></Reason></{0}>"
    with pytest.raises(lt.InputError, match="refused the request: 'Too many documents'"):
        read(reply.format("Acknowledgement_MarketDocument"))


def test_a_fault_in_a_replaced_entsoe_document_refuses_nothing(tmp_path):
    (tmp_path / "1.xml").write_bytes(entsoe_document(business="A01"))
    (tmp_path / "2.xml").write_bytes(entsoe_document(revision=2))
    result = lt.outturn(DESIGN, sorted(tmp_path.iterdir()), year=2024)
    assert result.forced_unavailability_pct == pytest.approx(1 / 3.66)


def test_a_nord_pool_message_on_two_borders_asks_which_is_the_link(tmp_path):
    def unit(first, second, mw):
        period = {
            "availableCapacity": mw,
            "eventStart": "2024-05-01T00:00Z",
            "eventStop": "2024-05-02T00:00Z",
        }
        return {"inAreaName": first, "outAreaName": second, "timePeriods": [period]}

    message = {
        "messageId": "m",
        "version": 1,
        "messageType": 3,
        "eventStatus": 1,
        "unavailabilityType": 1,
        "transmissionUnits": [
            unit("NO2", "GB", 700),
            unit("GB", "NO2", 1050),
            unit("NO2", "DK1", 0),
        ],
    }
    page = json.dumps({"items": [message], "total": 40})
    with pytest.raises(lt.InputError, match="several assets: DK1/NO2, GB/NO2"):
        outturn(tmp_path, page)
    result = outturn(tmp_path, page, assets="NO2->GB")
    assert result.directions_pct == pytest.approx(
        {"NO2 → GB": 100 - 0.5 / 3.66, "GB → NO2": 100 - 0.25 / 3.66}
    )
    assert "1 of 40 messages" in " ".join(result.warnings)


def test_frames_are_read_as_files_are():
    start = pd.Timestamp("2024-05-01 02:00", tz="Europe/Oslo")
    profile = [{"start_time": start, "end_time": start + pd.Timedelta(hours=6), "capacity": 0}]
    frame = pd.DataFrame(
        [
            remit_message(outageProfile=profile),
            remit_message(mrid="2", eventEndTime=None, eventStatus="Dismissed"),
        ]
    )
    hours = pd.date_range("2024-05-01", periods=24, freq="h", tz="UTC")
    result = lt.outturn(
        DESIGN,
        frame,
        start="2024-05-01",
        end="2024-05-02",
        demand=pd.Series(700.0, hours, name="MW"),
    )
    assert (result.energy_availability_pct, result.power_availability_pct) == (37.5, 75)
    assert list(result.account_frame()["fate"]) == ["counted", "dismissed"]


@pytest.mark.parametrize(
    "labels",
    [
        ["2024-10-27 01:00", "2024-10-27 02:00", "2024-10-27 02:00*", "2024-10-27 03:00"],
        ["2024-10-27 01:00", "2024-10-27 01:00", "2024-10-27 02:00", "2024-10-27 03:00"],
        ["2024-10-27 01:00+01:00", "2024-10-27 01:00Z", "2024-10-27 02:00Z", "2024-10-27 03:00Z"],
    ],
)
def test_hour_ending_labels_over_a_clock_change(labels):
    text = "Hour ending,MW\n" + "".join(f"{label},{mw}\n" for mw, label in enumerate(labels))
    series = read_series_file(text.encode(), "load", ZoneInfo("Europe/London")).series()
    assert series.start == datetime(2024, 10, 26, 23, tzinfo=UTC).timestamp()
    assert (series.step_seconds, series.values_mw.tolist()) == (3600, [0, 1, 2, 3])


@pytest.mark.parametrize(
    "flaw", ["", "2024-05-01 02:00,\n", "2024-05-01 02:00,5\n2024-05-01 02:00,6\n"]
)
def test_a_flaw_in_a_demand_series_matters_only_in_the_period(tmp_path, flaw):
    rows = [flaw if hour == 2 else f"2024-05-01 {hour:02}:00,700\n" for hour in range(24)]
    (demand := tmp_path / "demand.csv").write_text("Time,MW\n" + "".join(rows))
    (log := tmp_path / "log.csv").write_text(HEADER + ROW)
    options = {"end": "2024-05-02", "demand": demand}
    assert lt.outturn(DESIGN, log, start="2024-05-01 04:00", **options).power_availability_pct == 40
    with pytest.raises(lt.InputError, match=r"demand\.csv: row [45]"):
        lt.outturn(DESIGN, log, start="2024-05-01", **options)


def test_a_demand_series_with_thousands_and_a_total():
    def values(cells):
        rows = "".join(f'2024-05-01 0{hour}:00,"{cell}"\n' for hour, cell in enumerate(cells))
        file = read_series_file(f"Time,MW\n{rows}Total,9".encode(), "demand")
        series, flaws = file.demand(rating_mw=1400)
        return [flaw.problem.message for flaw in flaws] or series.values_mw.tolist()

    assert values(["930", "-1,071"]) == [930, 1071]
    assert "could mean 21771 or 21.771" in values(["930", "21,771"])[0]


def test_a_row_of_units_exponents_and_a_total_in_any_column():
    rows = "-,-,h,-,-\n2.0E+00,2024-05-01 06:00,1.2E+01,forced,0\n,,12,Total,0"
    first, total = read(f"Rev,Start,Duration,Type,Available MW\n{rows}").records
    assert (steps([first]), first.revision, total.withdrawn) == (
        [(6, 18, 0)],
        2,
        "a total, not an outage",
    )


DAY, LONG = "2024-03-01 00:00,2024-03-02 00:00", "2024-03-01 00:00,2024-03-21 00:00"
WORDINGS = {
    "an actual end": "Start,End,Actual end,Type,MW lost\n" + f"{LONG},2024-03-02 00:00,P,1400",
    "a column a direction": f"From,To,Type,Avail MW (import),Avail MW (export)\n{DAY},F,700,0",
    "gigawatts": f"From,To,Type,Import GW,Export GW\n{DAY},F,0,0.7",
    "a foreign duration": "Inizio;Durata;Tipo;Perdita (%)\n2024-03-01 00:00;24;Guasto;100",
    "a quarter": f"Period,{HEADER}Q1,{DAY},F,0",
    "hours so far": f"Hours,{HEADER}0,{DAY[:16]},{DAY[:16]},F,0\n2,2024-12-31 00:00,,F,0",
    "a stage": f"{HEADER[:-1]},Stage\n{DAY},F,0,Executed\n{LONG},P,0,Cancelled",
    "an id by its revisions": f"No.,Rev,{HEADER}1,1,{LONG},F,0\n1,2,{DAY},F,0",
    "a revision by its ids": f"Ref,Amendment,{HEADER}1,1,{LONG},F,0\n1,2,{DAY},F,0",
    "a zone in the title": f"All times are CET\n{HEADER}2023-12-31 12:00,2024-01-02 01:00,F,0",
    "a total with no label": f"{HEADER[:-1]},Hours\n{DAY},F,0,24\n,,,0,24",
    "the year 9999": f"{HEADER}2024-12-31 00:00,9999-12-31 00:00,F,0",
    "one cell for both ends": "Period,Type,MW lost\n01/03/2024 00:00 - 02/03/2024 00:00,F,1400",
    "a publisher's header or two": f"mrid,event start,event end,type,MW lost\n1,{DAY},F,1400",
}


@pytest.mark.parametrize("content", WORDINGS.values(), ids=WORDINGS)
def test_each_wording_loses_one_day(tmp_path, content):
    assert outturn(tmp_path, content).energy_availability_pct == pytest.approx(100 - 1 / 3.66)


def test_a_named_asset_shows_which_column_has_the_assets(tmp_path):
    content = f"Plant,{HEADER}Ours,{DAY},F,0\nTheirs,{LONG},F,0"
    assert outturn(tmp_path, content, assets="ours").records == 1
    assert "No record names an asset" in str(outturn(tmp_path, content, assets="Link").warnings)


def test_an_outage_with_no_start_is_no_total():
    with pytest.raises(lt.InputError, match="has no start"):
        read(f"{HEADER[:-1]},Notes\n,,forced,0,Total loss of a pole")


def hours_out(tmp_path, content, name="log.csv"):
    return (100 - outturn(tmp_path, content, name).energy_availability_pct) * 87.84


@pytest.mark.parametrize(
    ("headers", "cells", "hours"),
    [
        ("Start;Duration (dd:hh:mm)", "2024-09-01 00:00;02:03:30", 51.5),
        ("Start;Duration (mm:ss)", "2024-09-01 00:00;90:00", 1.5),
        ("Start;Duration (h.mm)", "2024-09-01 00:00;1.30", 1.5),
        ("Start;Duration (h.mm)", "2024-09-01 00:00;1.3", 1.5),
        ("Start;Duration (hh:mm)", "2024-09-01 00:00;90:30", 90.5),
        ("Start date;Time off;End date;Time on", "01/09/2024;08:00;02/09/2024;14:00", 30),
        ("Date off;Time off;Date on;Time on", "01/09/2024;08:00;02/09/2024;14:00", 30),
        ("Start (mm/dd/yyyy);End", "9/1/2024 8:00;9/2/2024 8:00", 24),
        ("Start (dd/mm/yyyy);End", "9/1/2024 8:00;9/2/2024 8:00", 744),
        ("Start date;End date (inclusive)", "2024-09-02;2024-09-04", 72),
        ("Start;End;Returned to service", "2024-09-01 06:00;2024-09-02 06:00;2024-09-04 06:00", 72),
    ],
)
def test_a_header_that_says_how_to_read_its_times_is_followed(tmp_path, headers, cells, hours):
    content = f"{headers};Type;MW lost\n{cells};forced;1400"
    assert hours_out(tmp_path, content) == pytest.approx(hours)


@pytest.mark.parametrize(
    ("header", "cell", "words"),
    [
        ("Duration (dd:hh:mm)", "03:30", "does not fit the header's dd:hh:mm"),
        ("Duration (h.mm)", "1.75", "does not fit the header's h.mm"),
        ("End;Status", ";Closed", "'Closed', but has no end"),
    ],
)
def test_a_row_at_odds_with_its_header_or_itself_is_refused(tmp_path, header, cell, words):
    with pytest.raises(lt.InputError, match=words):
        outturn(tmp_path, f"Start;{header};Type;MW lost\n2024-09-01 00:00;{cell};forced;1400")


def test_a_cell_that_is_merged_down_holds_for_both_poles(tmp_path):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Start", "End", "Type", "MW lost", "Pole"])
    book.active.append(["2024-09-01 06:00", "2024-09-02 06:00", "forced", 700, "Pole 1"])
    book.active.append([None, None, None, 700, "Pole 2"])
    for column in "ABC":
        book.active.merge_cells(f"{column}2:{column}3")
    book.save(saved)
    assert hours_out(tmp_path, saved.getvalue(), "log.xlsx") == pytest.approx(24)


def test_a_guess_at_day_first_beside_a_file_that_is_month_first_is_asked_about(tmp_path):
    paths = [tmp_path / "august.csv", tmp_path / "september.csv"]
    for path, days in zip(paths, (("8/20", "8/21"), ("9/1", "9/2")), strict=True):
        path.write_text("Start,End,Type,MW lost\n{}/2024 8:00,{}/2024 8:00,forced,9".format(*days))
    (question,) = lt.outturn(DESIGN, paths, year=2024).questions
    assert "september.csv: Nothing shows whether the day or the month" in question["message"]
