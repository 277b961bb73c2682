import csv
import io
import json
from datetime import UTC, datetime, time
from zoneinfo import ZoneInfo

import pytest

from linktarget.engine.errors import InputError
from linktarget.engine.outturn.records import covers_several_assets, find_assets
from linktarget.engine.outturn.selection import select_records
from linktarget.formats.logs import read_log
from tests.logs import entsoe_document, remit_message
from tests.needs import reference_data
from tests.spreadsheets import xlsx, zipped

MAY_DAY = datetime(2024, 5, 1, tzinfo=UTC)
NAIVE = MAY_DAY.replace(tzinfo=None)
HEADER = "start,end,type,available_mw\n"


def read(content, zone=UTC):
    return read_log(content.encode() if isinstance(content, str) else content, "log", zone)


def steps(records, since=MAY_DAY):
    """Each step that counts, in hours from `since`, with the MW left of 1,400."""
    origin = since.timestamp()
    return [
        ((start - origin) / 3600, end and (end - origin) / 3600, record.available_mw(amount, 1400))
        for record in select_records(records).counted
        for start, end, amount in record.steps
    ]


def as_csv(messages):
    output = io.StringIO()
    writer = csv.DictWriter(output, list({key: 0 for message in messages for key in message}))
    writer.writeheader()
    for message in messages:
        writer.writerow(
            {k: json.dumps(v) if isinstance(v, list) else v for k, v in message.items()}
        )
    return output.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        HEADER + "2024-05-01 06:00,2024-05-01 18:00,forced,350",
        "Outages\n\nType;From;To;Unavailable (MW)\n"
        "UNPLANNED;01.05.2024 06:00;01.05.2024 18:00;1050,0",
        "Start time (CET)\tEnd time (CET)\tOutage type\tAvailable %\n"
        "1/5/24 8:00\t1/5/24 20:00\tForced outage\t25",
        "Start date,Start time,End date,End time,Kind,Available\n"
        "1 May 2024,6:00,1 May 2024,6 pm,F,25%",
        "From,From time,To,To time,Type,MW lost\n2024-05-01,06:00,2024-05-01,18:00,trip,1050 MW",
        "start,end,type,available_mw,available_pct\n45413.25,45413.75,forced,,25",
        "Date,From,To,Type,Available MW\n01/05/2024,06:00,18:00,Forced,350",
        "Date,Start time,End time,Type,Available MW\n01/05/2024,0600,1 May 2024 18:00,Forced,350",
        "Date,Start,End,Type,Available MW\n09/05/2024,2024-05-01 06:00,2024-05-01 18:00,Forced,350",
        "Planned start,Actual start,Actual end,Type,Available MW\n"
        "2024-04-01,2024-05-01 06:00,2024-05-01 18:00,Forced,350",
        "Start (CET),End,Type,Available (MW)\n2024-05-01 08:00,2024-05-01 20:00,Forced,350",
        HEADER + "CET,CET,-,MW\n2024-05-01 08:00,2024-05-01 20:00,forced,350",
        HEADER + ",,,-\n2024-05-01 06:00,2024-05-01 18:00,forced,350",
        "Time zone," + HEADER + "Europe/Oslo,2024-05-01 08:00,2024-05-01 20:00,forced,350",
        xlsx(
            {"Log": [["Date", "Start", "End", "Type", "Available MW"],
                     [NAIVE, time(6), time(18), "Forced", 350]]},
        ),
        xlsx(
            {"Log": [["Start date", "Start time", "End", "Type", "Available"],
                     [NAIVE, time(6), NAIVE.replace(hour=18), "Forced", 0.25]]},
            {"E2": "0%"},
        ),
    ],
    ids=range(16),
)  # fmt: skip
def test_an_operators_log_in_any_layout(content):
    log = read(content)
    assert steps(log.records) == [(6, 18, 350)]
    assert log.records[0].forced


@pytest.mark.parametrize("end", ["", "Ongoing", "TBC", "-"])
def test_an_outage_that_goes_on_has_no_end(end):
    for content in (
        f"{HEADER}2024-05-01 06:00,{end},forced,0",
        f"date,{HEADER}2024-05-01,05:00,05:00,forced,0\n2024-05-01,06:00,{end},forced,0",
    ):
        assert steps(read(content).records)[-1] == (6, None, 0)


def test_gmt_and_bst_in_a_column_are_londons_clocks():
    rows = "GMT,2024-01-01 00:00,,forced,0\nBST,2024-05-01 07:00,,forced,0"
    assert steps(read(f"tz,{HEADER}{rows}").records) == [(-121 * 24, None, 0), (6, None, 0)]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (
            "Start (Norway time),End,type,available_mw\n2024-05-01 06:00,,forced,0",
            "'Norway time' names no known time zone, so times were read in UTC",
        ),
        (
            HEADER + "2024-05-01 06:00,,forced,700\n2024-05-02 06:00,,forced,1.050",
            "the point in '1.050' was read as a decimal point",
        ),
        (f"note,{HEADER}Pôle,2024-05-01 06:00,,forced,0".encode("cp1252"), "Windows-1252"),
        (as_csv([remit_message(mrid="", normalCapacity="")]), "a revision but no id"),
    ],
    ids=range(4),
)
def test_a_guess_is_stated(content, expected):
    assert expected in read(content).notes[0]


def test_xml_is_read_in_the_code_page_that_it_declares():
    text = entsoe_document(asset="Łódź").decode().replace("UTF-8", "windows-1250")
    for content in (text.encode("cp1250"), zipped({"a.xml": text.encode("cp1250")}), text.encode()):
        assert read(content).records[0].assets == ("Łódź (Cable Łódź)",)


def test_an_outage_across_the_repeated_hour_runs_forwards():
    log = read(HEADER + "2024-10-27 01:45,2024-10-27 01:15,forced,0", ZoneInfo("Europe/London"))
    assert steps(log.records, datetime(2024, 10, 27, tzinfo=UTC)) == [(0.75, 1.25, 0)]
    assert log.time_zone == "Europe/London"


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (HEADER + "2024-05-02,2024-05-01,forced,0", "row 2, column B (end): The end"),
        (HEADER + "2024-05-01,2024-05-02,odd,0", "row 2, column C (type): 'odd' is not a type"),
        (HEADER + "soon,2024-05-02,forced,0", "row 2, column A (start): 'soon' is not a date"),
        (HEADER + ",2024-05-02,forced,0", "has no start"),
        (HEADER + "2024-05-01,2024-05-02,forced,", "has no capacity"),
        (HEADER + "2024-05-01,2024-05-02,forced,-1", "negative"),
        (HEADER + "2024-05-01,#N/A,forced,0", "holds the error #N/A"),
        (f"tz,{HEADER}CET,2024-05-01,,forced,0\nUTC,2024-05-02,,forced,0", "row 3, column A (tz)"),
        ("start,end,type,capacity\n", "No column says how much capacity was left"),
        ("start,type,available_mw\n", "No column is headed 'end'"),
        (json.dumps([remit_message(eventStatus="Odd")]), "record 1, key 'eventStatus'"),
        (json.dumps([remit_message(availableCapacity=None)]), "no available capacity"),
        (json.dumps([remit_message(availableCapacity=float("nan"))]), "not a number"),
        (json.dumps([remit_message(outageProfile=[1])]), "JSON list of startTime"),
        ('{"data": [{"mrid": 1}', "line 1, column 22"),
        ('{"name": "A design"}', "No record has 'mrid'"),
        (entsoe_document(business="A01"), "TimeSeries 1: businessType 'A01' is unknown"),
        (entsoe_document([(49, 0)]), "Position 49"),
        (entsoe_document([(1, "NaN")]), "not a number"),
        (entsoe_document().replace(b"A78", b"A80"), "The type is 'A80'"),
        (b'<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "DOCTYPE"),
        (zipped({"a.xml": entsoe_document()[:-9]}), "log: a.xml: This is not valid XML"),
        (zipped({"a.txt": "x"}), "holds no XML"),
    ],
    ids=range(23),
)
def test_a_fault_is_named(content, expected):
    with pytest.raises(InputError) as caught:
        read(content)
    assert expected in str(caught.value)


def test_one_refusal_names_the_faults_of_every_column():
    with pytest.raises(InputError) as caught:
        read(HEADER + "2024-05-02,2024-05-01,forced,0\n2024-05-01,,odd,0\n2024-05-01,,forced,x")
    assert [problem.place for problem in caught.value.problems] == [
        "row 2, column B (end)",
        "row 3, column C (type)",
        "row 4, column D (available_mw)",
    ]


@pytest.mark.parametrize("write", [json.dumps, lambda data: json.dumps({"data": data}), as_csv])
def test_remit_counts_the_latest_revision_once(write):
    profile = [
        {"startTime": "2024-05-01T00:00:00Z", "endTime": "2024-05-01T06:00:00Z", "capacity": 0},
        {"startTime": "2024-05-01T12:00:00Z", "endTime": "2024-05-03T00:00:00Z", "capacity": 1050},
    ]
    messages = [
        remit_message(revisionNumber=10, outageProfile=profile),
        remit_message(revisionNumber=9, availableCapacity=0),
        remit_message(mrid="twin", assetId="I_EXPORT", outageProfile=profile),
        remit_message(mrid="gone", availableCapacity=0),
        remit_message(
            mrid="gone", revisionNumber=2, eventStatus="Dismissed", availableCapacity=None
        ),
    ]
    records = read(write(messages), ZoneInfo("Europe/Oslo")).records
    assert steps(records) == [(0, 6, 0), (6, 12, 700), (12, 24, 1050)]
    assert {why: len(some) for why, some in select_records(records).dropped.items()} == {
        "replaced by a later revision": 2,
        "a repeat of another record": 1,
        "dismissed": 1,
    }
    assert covers_several_assets(records)
    (only,) = select_records(records, find_assets(records, ["i_export"])).counted
    assert only.reference == "twin"


def test_a_remit_profile_may_be_spread_over_rows():
    parts = [
        ("2024-05-01T00:00Z", "2024-05-01T06:00Z", 0),
        ("2024-05-01T06:00Z", "2024-05-02T00:00Z", 900),
    ]
    keys = [f"outageProfile.{key}" for key in ("startTime", "endTime", "capacity")]
    messages = [remit_message() | dict(zip(keys, part, strict=True)) for part in parts]
    assert steps(read(as_csv(messages)).records) == [(0, 6, 0), (6, 24, 900)]


def test_an_entsoe_point_holds_until_the_next_only_on_curve_a03():
    points = [(5, 700), (1, 0)]
    assert steps(read(entsoe_document(points)).records) == [(0, 2, 0), (2, 24, 700)]
    assert steps(read(entsoe_document(points, curve="A01")).records) == [(0, 0.5, 0), (2, 2.5, 700)]


def test_a_zip_of_entsoe_documents():
    members = {
        "1.xml": entsoe_document(),
        "2.xml": entsoe_document(revision=2, status="A09"),
        "3.xml": entsoe_document(mrid="two", status="A13"),
        "folder/4.XML": entsoe_document([(1, 300)], mrid="three", business="A53", status="A05"),
        "readme.txt": "x",
    }
    log = read(zipped(members))
    assert steps(log.records) == [(0, 24, 300)]
    assert not log.records[-1].forced
    assert "whole border" in log.notes[0]
    assert "readme.txt" in log.notes[1]
    assert find_assets(log.records, ["10t-1"]) == find_assets(log.records, ["Cable 10T-1"]) != set()


def test_real_entsoe_documents():
    folder = reference_data("entsoe")
    (forced,), (planned,) = (
        read((folder / f"{n}.xml").read_bytes()).records for n in ("forced", "planned")
    )
    assert steps([forced], datetime(2020, 4, 10, tzinfo=UTC)) == [(3, 5, 0)]
    assert steps([planned], datetime(2019, 7, 7, 22, tzinfo=UTC)) == [(0, 288, 0)]
    assert (forced.forced, planned.forced, planned.revision) == (True, False, 4)
