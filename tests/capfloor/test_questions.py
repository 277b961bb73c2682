"""Questions and corrections on the pages and in the API, from the preview to the regulator."""

import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from openpyxl import load_workbook

from accounts.models import Notification
from capfloor.logs import actions
from capfloor.logs.models import Flows, OutageLog, Upload
from capfloor.outturn.ledger import Ledger
from capfloor.outturn.rule_changes import tell_owners
from capfloor.periods.models import FiledPeriod
from linktarget.formats.logs import Matching
from tests import operators
from tests.capfloor import steps
from tests.capfloor.outturn_api.test_outturn_api import Caller
from tests.capfloor.test_outturn import url, years
from tests.forms import form_on, forms_in
from tests.people import client_of
from web.errors import ConflictError

YEAR = {"first_day": "2024-01-01", "last_day": "2024-12-31"}
HEADER = "Start,End,Type,MW lost"
WHOLE_YEAR = (
    f"{HEADER},Stand\n2024-02-01 00:00,2024-02-02 00:00,Trip,1400,Klar\n"
    "2024-10-01 00:00,2024-10-11 00:00,Planned,1400,Strøket\n"
)


@pytest.fixture
def client(people):
    return client_of(people.developer)


def upload(client, project, content, name="export.csv", **typed):
    file = SimpleUploadedFile(name, content.encode() if isinstance(content, str) else content)
    return form_on(client.get(url("add_log", project))).send(client, True, file=file, **typed)


def press(client, page, ending="", **button):
    return form_on(page, ending).send(client, True, **button)


def asked(page):
    return [each.id for each in page.context["questions"]]


def hours(client, project):
    return pytest.approx(years(client, project, **YEAR)["2024"].outturn.lost_hours)


def test_an_ordinary_log_takes_three_presses_and_next_months_asks_nothing(client, project):
    def month(number, remark):
        row = f"{number}.{number}.2024 06:00,{number}.{number}.2024 18:00,Trip,700"
        return f"{HEADER},Crew,Cost\n{row},{remark},5"

    page = upload(client, project, month(1, "North"), "january.csv", time_zone="Europe/Oslo")
    assert asked(page) == ["column-crew", "column-cost"]
    press(client, press(client, page, accept="unused"), store="")
    page = upload(client, project, month(2, "South"), "february.csv")
    assert (asked(page), page.context["log"].time_zone) == ([], "Europe/Oslo")
    assert asked(upload(client, project, month(2, "South"), time_zone="UTC")) == ["timezone"]
    # What was said of a column does not hide a cell in it that cancels its row.
    assert asked(upload(client, project, month(2, "Avlyst")))[0].startswith("remark-")


def test_logs_of_one_name_for_different_months_are_asked_about_once(client, project):
    for month, questions in ((1, 0), (2, 1), (3, 0)):
        page = upload(
            client, project, f"{HEADER}\n2024-0{month}-01 00:00,2024-0{month}-02 00:00,Trip,1400"
        )
        assert len(asked(page)) == questions
        for id in asked(page):
            page = press(client, page, answer=f"{id}=adds")
        press(client, page, store="")
    assert hours(client, project) == 72


def test_a_corrected_file_replaces_the_one_that_it_is_said_to(client, project):
    first = f"{HEADER}\n2024-02-01 00:00,2024-02-11 00:00,Trip,1400"
    press(client, upload(client, project, first), store="")
    (id,) = asked(page := upload(client, project, first.replace("02-11", "02-02")))
    press(client, press(client, page, answer=f"{id}=replaces"), store="")
    assert hours(client, project) == 24


def test_a_foreign_log_is_stored_only_once_its_columns_are_confirmed(client, project):
    content = operators.GERMAN[1]
    page = press(client, upload(client, project, content), store="")
    assert not OutageLog.objects.exists()
    page = press(client, page, accept="all", picked="type-netzengpass=limitation")
    press(client, page, store="")
    assert hours(client, project) == 35
    next_year = content.replace(b".2024", b".2023")
    assert asked(upload(client, project, next_year, "2023.csv")) == []
    form_on(client.get(url("reading_rules", project))).send(client, forget="")
    assert upload(client, project, next_year, "2023.csv").context["problems"]


def test_a_new_value_in_a_column_that_filters_is_asked_about(client, project):
    page = press(client, upload(client, project, WHOLE_YEAR), answer="column-stand=except:Strøket")
    press(client, page, store="")
    earlier = WHOLE_YEAR.replace("2024", "2023")
    assert asked(upload(client, project, earlier, "2023.csv")) == []
    assert asked(upload(client, project, earlier.replace("Strøket", "Zog"), "2023.csv")) == [
        "value-stand-zog"
    ]


def test_an_open_question_stays_on_its_year_and_stops_the_page_from_filing(people, client, project):
    page = press(client, upload(client, project, WHOLE_YEAR), store="")
    assert (asked(page), "Provisional" in page.text) == (["column-stand"], True)
    filing = client.get(url("file_period", project), YEAR)
    assert not [form for form in forms_in(filing) if "checked_hash" in form.values]
    sent = YEAR | {"checked_hash": filing.context["checked_hash"], "is_complete": "on"}
    assert "cannot be filed" in client.post(url("file_period", project), sent).text
    assert "answers/" not in client_of(people.viewer).get(url("outturn", project)).text

    second_tab = client.get(url("outturn", project))
    page = press(client, page, "answers/", answer="column-stand=except:Strøket")
    assert "has changed" in press(client, second_tab, "answers/", answer="column-stand=ignore").text
    assert hours(client, project) == 24
    filed = form_on(client.get(url("file_period", project), YEAR), "2024-12-31")
    filed.send(client, is_complete="on")
    page = client_of(people.reviewer).get(FiledPeriod.objects.get().get_absolute_url())
    assert ("Leave out the rows with" in page.text, asked(page)) == (True, [])


def test_a_script_may_file_and_the_regulator_sees_the_open_questions_first(people, project):
    own = Caller(people.developer, f"/projects/{project.pk}")
    preview = own.send("/uploads", WHOLE_YEAR.encode())
    assert preview["questions"][0]["effect_points"] == pytest.approx(10 / 3.66)
    own("post", f"/uploads/{preview['id']}/match", {"answers": {"column-stan": "ignore"}}, 400)
    own("post", f"/uploads/{preview['id']}/store", status=201)
    assert own("get", "/outturn", {"year": 2024})["questions"][0]["id"] == "column-stand"
    filed = steps.file_days(people, project, is_complete=True)
    text = client_of(people.reviewer).get(filed.get_absolute_url()).text
    assert text.index("The column &#x27;Stand&#x27; is not used") < text.index(
        "Licence availability"
    )

    own("post", "/answers", {"answers": {"column-stand": "perhaps"}}, 400)
    own("post", "/answers", {"answers": {"unasked": "ignore"}}, 400)
    assert own("post", "/answers", {"answers": {"column-stand": "ignore"}})["questions"] == []
    assert FiledPeriod.objects.get().record["questions"][0]["taken"] == "ignore"


def test_a_correction_keeps_the_original_and_the_claim_and_is_shown_to_the_regulator(
    people, client, project
):
    steps.claimed(people, project)
    address = url("correct_row", project, steps.CABLE_FAULT.key)
    assert "already says" in press(client, client.get(address), reason="None.").text
    page = press(client, client.get(address), end="2024-01-01 00:00", reason="A slip.")
    assert "not after the start" in page.text
    press(client, page, end="2024-02-11 00:00", reason="=The wrong month.")
    assert (hours(client, project), Ledger(project).stranded) == (240 + 87.84, [])

    filed, reviewer = steps.file_days(people, project, is_complete=True), client_of(people.reviewer)
    row = [
        "log.csv, row 2",
        "2024-02-01 00:00 to 2024-03-17 18:00, forced, 0 MW available",
        "2024-02-01 00:00 to 2024-02-11 00:00, forced, 0 MW available",
        "=The wrong month.",
    ]
    assert all(text in reviewer.get(filed.get_absolute_url()).text for text in row)
    content = reviewer.get(reverse("capfloor:period_download", args=[filed.pk])).content
    assert list(list(load_workbook(io.BytesIO(content))["Corrections"].values)[-1]) == row

    press(client, client.get(address), undo="")
    assert (hours(client, project), Ledger(project).stranded) == (1098 + 87.84, [])


def test_a_row_with_an_error_cell_counts_once_it_is_corrected(people, client, project):
    steps.logged(people, project, WHOLE_YEAR.replace("2024-10-11 00:00", "#N/A").encode())
    own = Caller(people.developer, f"/projects/{project.pk}")
    (row,) = own("get", "/questions")["unreadable"]
    assert hours(client, project) == 24
    path = f"/outages/{row['key']}/correction"
    after = own("put", path, {"end": "2024-10-03", "reason": "From the shift book."})
    assert (hours(client, project), after["unreadable"]) == (72, [])
    assert not [each for each in after["questions"] if each["id"].startswith("error")]
    own("delete", path, status=204)
    own("delete", path, status=409)


def test_an_end_that_is_typed_in_closes_an_open_outage(people, client, project):
    steps.logged(people, project, f"{HEADER}\n2024-06-20 00:00,,Trip,1400".encode())
    typed = {
        "start": "2024-06-20 00:10",
        "end": "2024-06-21 00:10",
        "type": "forced",
        "available_mw": 0,
    }
    page = client.post(url("add_outage", project), typed, follow=True)
    assert (hours(client, project), asked(page)[0][:5]) == (24, "open-")


def test_metered_flows_are_drawn_and_asked_about(people, client, project):
    steps.logged(people, project)
    rows = (
        f"2024-12-{day:02} {hour:02}:00,{900 * (day != 3)}"
        for day in range(1, 6)
        for hour in range(24)
    )
    file = SimpleUploadedFile("meter.csv", "\n".join(["Time,Flow (MW)", *rows]).encode())
    page = client.post(url("add_flows", project), {"file": file}, follow=True)
    assert len(page.context["flows"]["data"]) == 2
    press(client, page, "answers/", answer=f"{asked(page)[0]}=forced")
    assert hours(client, project) == 1098 + 87.84 + 24
    client.post(url("remove_flows", project, Flows.objects.get().pk))
    assert hours(client, project) == 1098 + 87.84


def test_answering_an_upload_that_another_tab_has_stored_brings_nothing_back(
    people, project, monkeypatch
):
    first = steps.uploaded(people, project, WHOLE_YEAR.encode())
    read_upload = actions.read_upload

    def read_slowly(upload):
        actions.store_log(actor=people.developer, upload=Upload.objects.get(), assets=())
        read_upload(upload)

    monkeypatch.setattr(actions, "read_upload", read_slowly)
    answers = Matching(answers={"column-stand": "ignore"})
    for _ in range(2):
        with pytest.raises(ConflictError, match="already been stored"):
            actions.match_upload(actor=people.developer, upload=first, matching=answers)
    assert (Upload.objects.count(), OutageLog.objects.count()) == (0, 1)


def test_logs_from_an_earlier_version_keep_their_figures_and_their_owner_is_told_once(
    people, client, project
):
    steps.logged(people, project, f"{HEADER}\n2024-12-20 00:00,,Trip,1400".encode())
    steps.logged(people, project, f"{HEADER}\n2024-12-20 00:05,2024-12-21 00:05,Trip,1400".encode())
    OutageLog.objects.update(plan=None, content=b"", reading_id="", rivals={})
    for _ in range(2):
        tell_owners()
    assert "raise a question on 2024" in Notification.objects.get(user=people.developer).text
    assert hours(client, project) == 12 * 24
    page = client.get(url("log", project, OutageLog.objects.first().pk))
    assert [each.choice for each in page.context["decisions"]][:2] == ["start", "end"]
