"""The rule itself: a cell is used or asked about, and the logs are checked against each other."""

import io
import json
import random
import tracemalloc
from datetime import UTC, datetime, time, timedelta

import openpyxl
import pandas as pd
import pytest
from openpyxl.comments import Comment
from openpyxl.styles import Font
from openpyxl.utils.datetime import CALENDAR_MAC_1904

import linktarget as lt
from linktarget.formats.logs import Plan, apply, propose
from tests import operators
from tests.formats.logs.kept_logs import LOGS
from tests.formats.logs.test_logs import as_csv
from tests.logs import entsoe_document, remit_message
from tests.spreadsheets import xlsx, zipped

DESIGN = lt.example("north-sea-link")
HEADERS = ["Start", "End", "Type", "MW lost"]
HEADER = ",".join(HEADERS) + "\n"
DAY = "2024-03-01 00:00,2024-03-02 00:00"


@pytest.fixture
def outturn(tmp_path):
    def outturn(*contents, **options):
        paths = [tmp_path / f"log{number}" for number in range(len(contents))]
        for path, content in zip(paths, contents, strict=True):
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return lt.outturn(DESIGN, paths, **{"year": 2024, "complete": True} | options)

    return outturn


def hours(result):
    return pytest.approx((100 - result.energy_availability_pct) * 87.84, abs=1e-6)


def topics(result):
    return [each["id"].partition("-")[0] for each in result.questions]


def made_up(rng):
    syllables = (rng.choice("bdfgkqvxz") + rng.choice("aeiouy") for _ in range(rng.randint(3, 4)))
    return "".join(syllables).capitalize()


def rows_of(rng, count):
    days = sorted(rng.sample(range(0, 350, 7), count))
    starts = (datetime(2024, 1, 1, 6, tzinfo=UTC) + timedelta(day) for day in days)
    return [
        [
            f"{start:%Y-%m-%d %H:%M}",
            f"{start + timedelta(hours=rng.randint(3, 99)):%Y-%m-%d %H:%M}",
            rng.choice(["Forced", "Planned"]),
            rng.choice([700, 1400]),
        ]
        for start in starts
    ]


def with_a_hidden_cell(rng, rows):
    """A plain log's sheets, with something added under made-up words that may bear on it."""
    word, other, at = made_up(rng), made_up(rng), rng.randrange(len(rows))
    more, theirs = rows_of(rng, 1), rng.choice([HEADERS, [made_up(rng) for _ in HEADERS]])
    table = [HEADERS, *rows]
    match rng.randrange(8):
        case 0:  # A column that cancels a row, or has its true end or capacity.
            cell, usual = rng.choice(
                [(other, made_up(rng)), (other, ""), (more[0][1], ""), (350, "")]
            )
            cells = [
                rng.choice([word, ""]),
                *(cell if i == at else usual for i in range(len(rows))),
            ]
            place = rng.randrange(5)
            pairs = zip(table, cells, strict=True)
            return {"Log": [[*row[:place], own, *row[place:]] for row, own in pairs]}
        case 1:  # A sheet.
            sheets = [("Log", table), (word, rng.choice([[theirs, *more], more, [[other]]]))]
            return dict(rng.sample(sheets, 2))
        case 2:  # A block below.
            return {"Log": [*table, [], [word], theirs, *more]}
        case 3:  # A block beside.
            block = [theirs, *more, *[[]] * len(rows)]
            return {"Log": [[*row, "", *own] for row, own in zip(table, block, strict=False)]}
        case 4:  # A block above.
            return {"Log": [[word], theirs, *more, [], *table]}
        case 5:  # A line of text among the rows.
            return {"Log": [*table[: at + 1], [word, *rng.choice([[], [other]])], *table[at + 1 :]]}
        case 6:  # A type that holds a known word for a limitation, or none.
            changed = [*rows[at][:2], rng.choice([word, f"{word} restriction"]), rows[at][3]]
            return {"Log": [*table[: at + 1], changed, *table[at + 2 :]]}
    return {"Log": [[*HEADERS[:3], f"MW lost ({word})"], *rows]}


def as_text(rows):
    width = max(map(len, rows))
    return "\n".join(";".join(map(str, [*row, *[""] * width][:width])) for row in rows)


@pytest.mark.parametrize("seed", range(4))
def test_a_cell_under_a_made_up_word_always_raises_a_question(outturn, seed):
    rng = random.Random(seed)
    for _ in range(40):
        rows = rows_of(rng, rng.randint(1, 6))
        assert outturn(as_text([HEADERS, *rows])).questions == []
        sheets = with_a_hidden_cell(rng, rows)
        is_text = len(sheets) == 1 and rng.random() < 0.7
        assert outturn(as_text(sheets["Log"]) if is_text else xlsx(sheets)).questions, sheets


@pytest.mark.parametrize(
    "content",
    [
        f"Outages of 2024\n\nId,{HEADER[:-1]},Cause,Comments\n"
        f"1,{DAY},Trip,700,Fan,Reset\nTotal,,,,700,,",
        xlsx(
            {
                month: [
                    HEADERS,
                    [
                        datetime(2024, n, 1, tzinfo=UTC).replace(tzinfo=None),
                        f"2024-0{n}-02 00:00",
                        "Trip",
                        9,
                    ],
                ]
                for n, month in enumerate(["Jan", "Feb 2024", "März"], start=1)
            }
        ),
        as_csv([remit_message(dataset="REMIT", fuelType="")]),
        json.dumps([remit_message(somethingNew=1)]),
        entsoe_document(),
    ],
    ids=range(5),
)
def test_a_plain_log_and_a_publishers_file_get_no_question(outturn, content):
    assert outturn(content).questions == []


def test_a_column_that_someone_added_to_a_publishers_table_is_asked_about(outturn):
    assert topics(outturn(as_csv([remit_message(ours="No")]))) == ["column"]


ANSWERS = {
    "danish": {"column-bemærkning": "except:Aflyst pga. vejr"},
    "work system": {
        "column-actstart": "actual_start",
        "column-actfinish": "actual_end",
        "status-can": "cancelled",
    },
    "dutch": {"column-pool2mw": "more_capacity"},
    "french": {"day-dernierjour": "ends"},
    "group": {"column-businessunit": "only:North Sea Link"},
}


@pytest.mark.parametrize("name", LOGS)
def test_ten_operators_logs_are_right_or_ask_what_makes_them_so(outturn, name):
    _, content, lost_hours = LOGS[name]
    answers = ANSWERS.get(name, {})
    assert set(answers) <= {each["id"] for each in outturn(content).questions}
    assert hours(outturn(content, answers=answers)) == lost_hours


def test_a_plan_is_plain_data_and_applying_it_never_guesses():
    _, content, *_ = operators.GERMAN
    plan = propose(content, "log", rating_mw=1400)
    stored = Plan.read(json.loads(json.dumps(plan.data())))
    assert stored.choices() == plan.choices()
    assert [r.forced for r in apply(content, "log", stored, rating_mw=1400).records] == [1, 0, 1]
    with pytest.raises(lt.InputError, match=r"does not settle this.*'Brand'"):
        apply(content.replace(b"Wartung", b"Brand"), "log", stored, rating_mw=1400)


def test_a_guess_is_a_question_from_half_a_hundredth_of_a_point(outturn):
    def asked(minutes):
        return topics(outturn(f"{HEADER}2024-03-01 00:00,2024-03-01 00:{minutes},Zog,1400"))

    assert (asked(26), asked(27)) == ([], ["type"])  # 0.005% of 8,784 hours is 26.35 minutes.


def test_overlapping_losses_add_up_once_they_are_said_to(outturn):
    log = f"{HEADER[:-1]},Cause\n{DAY},Trip,700,Pol Nord\n{DAY},Trip,700,Pol Syd"
    assert (topics(outturn(log)), hours(outturn(log))) == (["overlaps"], 12)
    assert hours(outturn(log, answers={"overlaps": "add"})) == 24


def test_a_corrected_file_is_asked_whether_it_replaces_the_first(outturn):
    first = f"{HEADER}{DAY},Trip,1400\n2024-09-01 00:00,2024-09-11 00:00,Trip,1400"
    logs = first, first.replace("09-11", "09-02")
    (question,) = outturn(*logs).questions
    assert question["effect_points"] == pytest.approx(9 / 3.66)
    assert hours(outturn(*logs, answers={question["id"]: "replaces"})) == 48


@pytest.mark.parametrize("ids", ["", "7"])
@pytest.mark.parametrize(
    "later",
    [
        "2024-06-30 04:05,2024-07-02 04:05,Trip",
        "2024-06-30 04:00,2024-07-02 04:00,Planned",
        "2024-07-01 00:00,2024-07-02 04:00,Trip",
    ],
)
def test_a_later_export_closes_an_open_outage(outturn, ids, later):
    logs = f"Id,{HEADER}{ids},2024-06-30 04:00,,Trip,1400", f"Id,{HEADER}{ids},{later},1400"
    assert hours(outturn(*logs)) == 48
    assert hours(outturn(*logs[::-1])) == 48


def test_an_open_outage_that_no_row_plainly_ends_stays_open_and_is_asked_about(outturn):
    logs = (
        f"{HEADER}2024-12-01 00:00,,Trip,700",
        f"{HEADER}2024-12-11 00:00,2024-12-12 00:00,Trip,350",
    )
    (question,) = (result := outturn(*logs)).questions
    assert (question["taken"], hours(result)) == ("open", 31 * 12)
    assert hours(outturn(*logs, answers={question["id"]: question["choices"][1]})) == 10 * 12 + 6


def test_records_in_one_half_of_the_year_are_asked_about_unless_declared_complete(outturn):
    def asked(end):
        return topics(outturn(f"{HEADER}2024-01-10 00:00,{end} 00:00,Trip,9", complete=False))

    assert (asked("2024-07-01"), asked("2024-07-03")) == (["cover"], [])


def test_a_full_page_of_entsoe_documents_may_not_be_all(outturn):
    def page(count):
        return zipped({f"{n}.xml": entsoe_document(mrid=str(n)) for n in range(count)})

    assert (topics(outturn(page(199))), topics(outturn(page(200)))) == ([], ["page"])


def test_the_logs_are_checked_against_the_meter(outturn):
    flows = pd.Series(
        900.0, pd.date_range("2024-02-20", "2024-03-20", freq="h", tz="UTC"), name="MW"
    )
    flows["2024-03-10 00:00":"2024-03-11 05:00"] = 0
    flows["2024-03-15 00:00":"2024-03-15 22:00"] = 0
    log = f"{HEADER}{DAY},Trip,700"
    idle, over = (result := outturn(log, flows=flows)).questions
    assert (idle["effect_points"], over["effect_points"]) == pytest.approx(
        (30 / 87.84, 24 / 7 / 87.84)
    )
    assert hours(outturn(log, flows=flows, answers={idle["id"]: "forced"})) == 12 + 30
    assert [trace.name for trace in result.plot("Flows and logged capacity").data] == [
        "Metered flow",
        "Capacity that the logs leave",
    ]
    # Within 5% of the rating, and in the direction that is not limited, a flow is no fault.
    assert topics(outturn(log.replace("700", "560"), flows=flows)) == ["idle"]
    assert topics(outturn(f"{HEADER[:-1]},Direction\n{DAY},Trip,700,Import", flows=flows)) == [
        "idle"
    ]


def test_a_series_by_half_hours_with_a_step_missing(outturn):
    rows = (f"01/03/2024,{n},{0 if 10 < n <= 20 else 1400}" for n in range(1, 49) if n != 15)
    log = "Date,Period,Available (MW)\n" + "\n".join(rows)
    result = outturn(log)
    assert hours(result) == 4.5
    (missing,) = (each for each in result.questions if each["id"].startswith("missing"))
    assert hours(outturn(log, answers={missing["id"]: "as-before"})) == 5


def saved(book):
    book.save(content := io.BytesIO())
    return content.getvalue()


def test_excels_cells_are_read_as_they_are(outturn):
    book = openpyxl.Workbook()
    book.epoch = CALENDAR_MAC_1904
    book.active.append(["Start", "Duration", "Type", "MW lost"])
    # 44,194 days after 1 January 1904 is 30 December 2024.
    for row in ([44_194.5, 1.25, "Trip", 1400], [44_000, 0.25 + 0.4 / 86_400, "Trip", 1400]):
        book.active.append(row)
        book.active.cell(book.active.max_row, 2).number_format = "h:mm:ss.0"
    frame = outturn(saved(book)).account_frame()
    assert str(frame["start"].max()) == "2024-12-30 12:00:00+00:00"
    assert list(frame["hours_lost"]) == pytest.approx([6, 30])


def test_a_sheet_for_each_pole_adds_up_and_a_struck_row_is_asked_about(outturn):
    row = ["2024-03-01", time(22), time(6), "Trip", 700]
    sheets = {
        pole: [["Date", "From", "To", "Type", "MW lost"], row] for pole in ("Pole 1", "Pole 2")
    }
    result = outturn(xlsx(sheets))
    assert (hours(result), result.questions) == (8, [])
    book = openpyxl.load_workbook(io.BytesIO(xlsx(sheets)))
    book["Pole 2"]["D2"].font = Font(strike=True)
    assert topics(outturn(saved(book))) == ["struck"]


def test_a_hidden_row_and_a_note_on_a_cell_are_asked_about(outturn):
    book = openpyxl.load_workbook(
        io.BytesIO(xlsx({"Log": [HEADERS, *rows_of(random.Random(1), 3)]}))
    )
    book.active.row_dimensions[2].hidden = True
    book.active["C4"].comment = Comment("Zog", "A planner")
    asked = {
        each["id"].partition("-")[0]: each["message"] for each in outturn(saved(book)).questions
    }
    assert "row 2: it is hidden" in asked["hidden"]
    assert "row 4: a cell has the note 'Zog'" in asked["note"]


def test_memory_is_linear_in_the_number_of_parts(outturn):
    start = datetime(2024, 1, 1, tzinfo=UTC)
    rows = (
        f"Cable {n}x,{start + timedelta(hours=n):%F %R},"
        f"{start + timedelta(hours=n + 2):%F %R},Trip,7"
        for n in range(3000)
    )
    log = f"Pole,{HEADER}" + "\n".join(rows)
    tracemalloc.start()
    result = outturn(log)
    lost_hours = result.account_frame()["hours_lost"]
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (hours(result), lost_hours.max(), lost_hours.min()) == (30, *[pytest.approx(0.01)] * 2)
    assert peak_bytes < 40e6  # One number for each part and edge would take 72 MB.
