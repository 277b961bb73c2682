import hashlib
import json
from datetime import UTC, datetime, timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from capfloor.logs.actions import add_outage
from capfloor.logs.models import OutageLog, Upload
from capfloor.outturn.actions import claim_outage
from capfloor.outturn.ledger import Ledger
from capfloor.outturn.models import Annotation
from linktarget.engine.outturn.records import Basis, Record
from projects.actions import create_project
from tests.capfloor.steps import LOG, MAINTENANCE, claimed, logged
from tests.designs import design_of
from tests.logs import remit_message
from tests.people import client_of
from tests.studies.pages import finished_run


@pytest.fixture
def client(people):
    return client_of(people.developer)


def url(name, project, *more):
    return reverse(f"capfloor:{name}", args=[project.pk, *more])


def upload(client, project, content, zone="UTC"):
    data = {"file": SimpleUploadedFile("log.csv", content), "time_zone": zone}
    return client.post(url("add_log", project), data, follow=True)


def years(client, project, **query):
    return dict(client.get(url("outturn", project), query).context["results"])


def test_a_log_is_shown_as_read_and_then_stored_once(client, project):
    page = upload(client, project, LOG + LOG.splitlines()[1], "europe/london")
    assert "Europe/London" in page.text
    assert "A repeat of another record" in page.text
    assert not OutageLog.objects.exists()
    client.post(page.request["PATH_INFO"], {"store": ""})
    assert (
        "already been stored"
        in client.post(page.request["PATH_INFO"], {"store": ""}, follow=True).text
    )
    assert "Nothing was changed" in upload(client, project, LOG + LOG.splitlines()[1]).text
    assert (OutageLog.objects.count(), Upload.objects.count()) == (1, 0)


def test_a_log_is_stored_in_the_zone_and_with_the_notes_of_its_preview(client, project):
    content = b"start,end,type,available_mw,crew\n2024-07-01 12:00,2024-07-01 13:00,forced,0,North"
    preview = upload(client, project, content, "Europe/Oslo")
    client.post(preview.request["PATH_INFO"], {"store": ""})
    (outage,) = Ledger(project).selection.counted
    assert outage.start == datetime(2024, 7, 1, 10, tzinfo=UTC).timestamp()
    stored = client.get(url("log", project, OutageLog.objects.get().pk))
    for words in ("log.csv was read", "Europe/Oslo", "is not used", "available_mw"):
        assert words in preview.text
        assert words in stored.text
    assert hashlib.sha256(content).hexdigest() in stored.text


def test_each_page_says_that_a_rating_in_mva_was_taken_as_mw(people, client):
    design = design_of(capacity_mw=None, capacity_mva=1400)
    project = create_project(actor=people.developer, design=design)
    preview = upload(client, project, LOG)
    outturn = client.post(preview.request["PATH_INFO"], {"store": ""}, follow=True)
    stored = client.get(url("log", project, OutageLog.objects.get().pk))
    for page in (preview, outturn, stored):
        assert "Its rating was taken as 1,400 MW" in page.text


def test_each_year_has_its_figures(people, client, project):
    claimed(people, project)
    found = years(client, project)
    assert list(found) == ["2023", "2024", "2024, if its claims are accepted"]
    year = found["2024"].outturn
    assert (year.forced_unavailability_pct, year.ppeu_pct) == pytest.approx((12.5, 1))
    assert (year.forced_outages, year.cap_adjustment_pct) == (1, -2)
    assert found[
        "2024, if its claims are accepted"
    ].outturn.energy_availability_pct == pytest.approx(99)
    # Between the 11.5% of years that are below 80% and the 24% that are below the target.
    assert 12 < found["2024"].simulated_below_pct < 24


def test_a_reporting_year_may_start_in_any_month_or_be_partial(people, client, project):
    logged(people, project)
    client.post(url("calendar", project), {"first_month": 4, "time_zone": "Europe/London"})
    assert list(years(client, project)) == [
        "1 Apr 2023 to 31 Mar 2024",
        "1 Apr 2024 to 31 Mar 2025",
    ]
    (february,) = years(client, project, first_day="2024-02-01", last_day="2024-02-29").values()
    assert (february.outturn.energy_availability_pct, february.simulated_below_pct) == (0, None)
    page = client.get(
        url("outturn", project), {"first_day": "2024-02-01", "last_day": "2023-01-01"}
    )
    assert "before the first day" in page.text


def test_a_bad_row_is_named_and_nothing_is_stored(client, project):
    page = upload(client, project, LOG + b"2024-05-02,2024-05-01,forced,0,")
    assert "log.csv: row 5, column B (end)" in page.text
    assert not Upload.objects.exists()


def test_pasted_rows_are_read_as_a_file_is(client, project):
    data = {"pasted": "From\tTo\tType\tAvailable %\n1/5/24\t2/5/24\tforced\t50", "time_zone": "UTC"}
    page = client.post(url("add_log", project), data, follow=True)
    assert page.context["outages"][0].available_mw == "700"
    client.post(page.request["PATH_INFO"], {"discard": ""})
    assert not Upload.objects.exists()


def test_the_assets_of_this_link_are_asked_for(client, project):
    messages = [remit_message(), remit_message(mrid="2", assetId="T_OTHER", availableCapacity=0)]
    check = upload(client, project, json.dumps(messages).encode()).request["PATH_INFO"]
    assert "covers several assets" in client.post(check, {"store": ""}).text
    assert "Another asset" in client.post(check, {"assets": "I_IMPORT"}).text
    client.post(check, {"store": "", "assets": "I_IMPORT"})
    assert years(client, project)["2024"].outturn.forced_unavailability_pct == pytest.approx(
        12 / 87.84
    )
    assert "Another asset" in client.get(url("log", project, OutageLog.objects.get().pk)).text


def test_a_later_revision_replaces_a_record_and_strands_its_claim(people, client, project):
    logged(people, project, json.dumps([remit_message()]).encode())
    (outage,) = Ledger(project).selection.counted
    claim_outage(actor=people.developer, project=project, outage=outage, grounds="Grid fault")
    page = upload(
        client, project, json.dumps([remit_message(revisionNumber=2, availableCapacity=0)]).encode()
    )
    assert page.context["replaced"] == 1
    page = client.post(page.request["PATH_INFO"], {"store": ""}, follow=True)
    assert "has been revised or removed" in page.text
    assert list(dict(page.context["results"])) == ["2024"]
    client.post(url("discard", project, outage.key))
    assert not Annotation.objects.exists()


def test_a_typed_outage_is_checked_added_once_and_removed(client, project):
    typed = {
        "start": "5/3/2024 06:00",
        "end": "2024-03-05 05:00",
        "type": "forced",
        "available_mw": "0",
    }
    assert "not after the start" in client.post(url("add_outage", project), typed).text
    assert "not a date" in client.post(url("add_outage", project), typed | {"end": "soon"}).text
    typed["end"] = "2024-03-05 18:00"
    client.post(url("add_outage", project), typed)
    assert "already typed in" in client.post(url("add_outage", project), typed).text
    assert years(client, project)["2024"].outturn.forced_unavailability_pct == pytest.approx(
        12 / 87.84
    )
    page = client.post(url("remove_log", project, OutageLog.objects.get().pk), follow=True)
    assert "No outage is logged yet" in page.text


def test_demand_gives_the_power_availability(people, client, project):
    logged(people, project)

    def add(hours, **more):
        file = SimpleUploadedFile("demand.csv", b"700\n" * hours)
        return client.post(url("add_demand", project), {"file": file} | more, follow=True)

    assert "Give its first day" in add(10).text
    assert "does not cover the outage at 2024-06-01" in add(3000, first_day="2024-01-01").text
    add(5000, first_day="2024-05-01")
    found = years(client, project)
    assert found["2024"].outturn.power_availability_pct == pytest.approx(87.5)
    assert found["2023"].outturn.power_availability_pct is None


def test_a_planned_outage_may_be_marked_active(people, client, project):
    logged(people, project)
    client.post(url("outage", project, MAINTENANCE.key), {"step": "mark", "mark": "active"})
    year = years(client, project)["2024"].outturn
    assert (year.apeu_pct, year.ppeu_pct) == pytest.approx((1, 0))


def test_an_active_outage_may_cite_the_window_that_it_is_in(people, client, project):
    run = finished_run(people, project, "windows", start="2024-04-01 00:00", outage="monopole")
    window = run.result["dated_windows"][0]
    start, end = (int(datetime.fromisoformat(window[key]).timestamp()) for key in ("start", "end"))

    def cite(end, available_mw):
        outage = Record(((start, end, available_mw),), Basis.AVAILABLE_MW, forced=False)
        add_outage(actor=people.developer, project=project, outage=outage)
        data = {"step": "mark", "mark": "active", "windows_run": run.pk}
        return client.post(url("outage", project, outage.key), data, follow=True).text

    assert "not inside any" in cite(end + 60, 700)
    assert "This outage left less" in cite(end, 0)
    assert not Annotation.objects.exists()
    assert "is marked active" in cite(end, 700)
    assert Annotation.objects.get().windows_run == run


def test_a_long_log_is_binned_for_its_timeline(people, client, project):
    first = datetime(2024, 1, 1, tzinfo=UTC)
    rows = (
        f"{first + timedelta(hours=hour)},{first + timedelta(hours=hour, minutes=1)},forced,"
        f"{0 if hour == 777 else 1000}"
        for hour in range(2000)
    )
    logged(people, project, "\n".join(["start,end,type,available_mw", *rows]).encode())
    page = client.get(url("outturn", project))
    lost = page.context["timeline"]["data"][1]["y"]
    assert (len(lost), lost.count(1400), len(page.context["outages"])) == (1500, 1, 50)
