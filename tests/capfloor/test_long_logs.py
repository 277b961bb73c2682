"""What takes over a second or two is a run with progress, and gives what a request would."""

import io

import pytest
from django.urls import reverse
from openpyxl import load_workbook

from capfloor.logs.models import OutageLog
from tests.capfloor.steps import LOG, file_days, logged
from tests.capfloor.test_outturn import upload, url, years
from tests.capfloor.test_real_logs import YEAR
from tests.people import client_of, finish_runs


@pytest.fixture
def client(people, monkeypatch):
    monkeypatch.setattr("capfloor.logs.actions._SLOW_TEXT_BYTES", 10)
    monkeypatch.setattr("capfloor.outturn.presenting._MOST_RECORDS_IN_A_QUICK_WORKBOOK", 1)
    return client_of(people.developer)


def test_a_large_log_is_read_and_matched_by_runs(client, project):
    page = upload(client, project, LOG.replace(b"forced", b"Feil"))
    check = page.request["PATH_INFO"]
    client.post(check, {"store": ""})
    assert ("<progress" in page.text, OutageLog.objects.exists()) == (True, False)
    finish_runs()
    assert "<progress" in client.post(check, {"answer": "type-feil=forced"}, follow=True).text
    finish_runs()
    client.post(check, {"store": ""})
    assert years(client, project)["2024"].outturn.energy_availability_pct == pytest.approx(86.5)


def test_a_large_file_that_is_no_log_says_why(client, project):
    check = upload(client, project, b"<html>Not a log at all</html>").request["PATH_INFO"]
    finish_runs()
    assert "is not an ENTSO-E outage document" in client.get(check).text


def test_a_long_logs_workbook_is_made_by_a_run(people, client, project):
    logged(people, project)
    filed = file_days(people, project)
    starts = {
        url("outturn", project): url("start_outturn_workbook", project),
        filed.get_absolute_url(): reverse("capfloor:start_period_workbook", args=[filed.pk]),
    }
    for page, start in starts.items():
        assert start in client.get(page).text
        run_page = client.post(start, YEAR).url
        assert "<progress" in client.get(f"{run_page}?download").text
        finish_runs()
        *_, row = load_workbook(io.BytesIO(client.get(f"{run_page}?download").content))[
            "Outturn"
        ].values
        assert row[1:3] == (8784, 86.5)
