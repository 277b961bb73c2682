import io
import re
from datetime import timedelta
from zipfile import ZipFile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from accounts.models import AuditEvent
from linktarget.formats.studies.study_file import open_study
from projects.actions import create_project
from runs.models import Run
from studies.actions import hold_file
from studies.forms import StudyForm
from studies.models import HeldFile, Study
from tests.people import client_of, finish_runs
from tests.studies.pages import finished_run, posted, sheets_of
from tests.studies.running import EXAMPLES, example_result

STUDY = (
    b"kind: exposure\nname: Mine\nload: %s\nsupply_mw: 5\nreturn_period_years: 10\nrepair_days: 1"
)


@pytest.fixture
def client(people):
    return client_of(people.developer)


def url(name, *arguments):
    return reverse(f"studies:{name}", args=arguments)


def example_fields(client, project, kind):
    return posted(
        client.get(url("new", project.pk, kind), {"start": "example"}).context["form"].draft
    )


def upload(client, path, files):
    uploads = [SimpleUploadedFile(name, content) for name, content in files.items()]
    return client.post(path, {"uploads": uploads}, follow=True)


def latest_result():
    finish_runs()
    return Study.objects.first().latest.run.result


def test_the_web_gives_the_commands_result_and_its_file_runs_there(
    client, people, project, tmp_path
):
    client.post(url("new", project.pk, "exposure"), example_fields(client, project, "exposure"))
    finish_runs()
    run = Study.objects.get().latest.run
    expected = example_result("island-exposure.yaml")
    assert client.get(url("json", run.pk)).json() == expected
    ZipFile(io.BytesIO(client.get(url("file", run.pk)).content)).extractall(tmp_path)
    assert open_study(next(tmp_path.glob("*.yaml"))).run() == expected
    assert AuditEvent.objects.filter(action="study.saved", scope=project.scope).count() == 1


def test_a_downloaded_zip_uploads_as_the_next_run(client, people, project):
    first = finished_run(people, project, "exposure")
    bundle = client.get(url("file", first.pk)).content
    response = upload(client, url("upload-again", first.pk), {"study.zip": bundle})
    assert response.context["number"] == 2
    assert latest_result() == first.result
    assert "This is an earlier run" in client.get(url("run", first.pk)).text


def test_a_study_keeps_its_kind(client, people, project):
    run = finished_run(people, project, "hazards")
    response = upload(client, url("upload-again", run.pk), {"a.yaml": STUDY % b"a", "a": b"6"})
    assert "kind is hazards" in response.text


def test_a_path_is_only_ever_the_name_of_an_upload(client, project):
    on_server = STUDY % str(EXAMPLES / "island-load.csv").encode()
    response = upload(client, url("upload", project.pk), {"mine.yaml": on_server})
    assert "line 3, load: The file &#x27;island-load.csv&#x27; is not uploaded" in response.text
    assert not Study.objects.exists()

    files = {"mine.yaml": on_server, "Island-Load.csv": b"6\n4\n"}
    run = upload(client, url("upload", project.pk), files).context["run"]
    assert latest_result()["cases"][0]["exposure_hours"] == 1
    archive = ZipFile(io.BytesIO(client.get(url("file", run.pk)).content))
    assert archive.namelist() == ["mine.yaml", "island-load.csv"]
    assert b"load: island-load.csv\n" in archive.read("mine.yaml")


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({}, "Choose a study file"),
        ({"load.csv": b"1"}, "There are 0 study files"),
        ({"a.yaml": b"a: 1", "b.yaml": b"a: 1"}, "There are 2 study files"),
        ({"a.zip": b"PK\x03\x04broken"}, "a.zip"),
        ({"a.yaml": b"kind: redundant"}, "Did you mean &#x27;redundancy&#x27;?"),
        ({"a.yaml": STUDY % b"l.csv", "l.csv": b"1\nx\n2"}, "l.csv: row 2"),
    ],
)
def test_bad_uploads_say_why(client, project, files, message):
    assert message in upload(client, url("upload", project.pk), files).text


def test_a_bad_load_file_is_reported_at_its_field_and_what_was_typed_stays(client, project):
    fields = example_fields(client, project, "exposure") | {"supply_mw": "1 400 MW"}
    fields["load.file.upload"] = SimpleUploadedFile("mine.csv", b"1\nx\n2")
    response = client.post(url("new", project.pk, "exposure"), fields)
    ((name, message),) = response.context["form"].errors
    assert name == "load.file"
    assert "mine.csv: row 2" in message
    assert 'value="1 400 MW"' in response.text


def test_a_new_upload_replaces_a_file_of_the_same_name(client, people, project):
    run = finished_run(people, project, "exposure")
    fields = posted(client.get(url("edit", run.pk)).context["form"].draft)
    fields["load.file.upload"] = SimpleUploadedFile("island-load.csv", b"1\n2\n")
    client.post(url("edit", run.pk), fields)
    assert latest_result()["series_hours"] == 2


def test_another_projects_held_file_cannot_be_named(client, people, project):
    theirs = create_project(actor=people.rival, name="Theirs")
    held = hold_file(actor=people.rival, project=theirs, name="theirs.csv", content=b"1")
    fields = example_fields(client, project, "exposure")
    fields |= {"load.file": "theirs.csv", "held": held.pk}
    assert "is not uploaded yet" in client.post(url("new", project.pk, "exposure"), fields).text


def test_held_files_are_dropped_after_a_week(people, project):
    hold_file(actor=people.developer, project=project, name="old", content=b"1")
    HeldFile.objects.update(created_at=timezone.now() - timedelta(days=8))
    hold_file(actor=people.developer, project=project, name="new", content=b"1")
    assert [file.name for file in HeldFile.objects.all()] == ["new"]


def test_an_open_run_shows_progress_and_can_be_cancelled(client, project):
    path, fields = url("new", project.pk, "hazards"), example_fields(client, project, "hazards")
    response = client.post(path, fields, follow=True)
    run = response.context["run"]
    assert "Cancel run" in response.text
    assert client.get(url("workbook", run.pk)).status_code == 404
    response = client.post(reverse("runs:cancel", args=[run.pk]), follow=True)
    assert "The run was cancelled" in response.text
    assert "Edit and run again" in response.text


def test_a_full_queue_keeps_the_form(client, project, settings):
    settings.MOST_OPEN_RUNS = 0
    path, fields = url("new", project.pk, "hazards"), example_fields(client, project, "hazards")
    response = client.post(path, fields | {"name": "Typed"})
    assert "at its limit" in response.text
    assert 'value="Typed"' in response.text
    assert not Study.objects.exists()


def test_a_study_too_large_for_one_request_is_not_offered_as_a_form(client, people, project):
    blocks = {f"b{index}": {"failures_per_year": 1, "mttr_hours": 1} for index in range(3000)}
    run = finished_run(people, project, blocks=blocks, system="b1", sweeps=[], repair_limits=[])
    assert StudyForm.from_document(run.input["study"]).is_too_large
    assert "too many values for a form" in client.get(url("edit", run.pk)).text
    page = client.get(url("run", run.pk)).text
    counts = re.search(r"Rows 1 to ([\d,]+)\. The Excel download has ([\d,]+) more rows", page)
    assert sum(int(count.replace(",", "")) for count in counts.groups()) == 3000


def test_picking_a_year_sends_only_its_rows(people, project):
    path = finished_run(people, project, "exposure").get_absolute_url()
    client = client_of(people.developer)
    rows = client.get(path, {"part-5": "2032"}, headers={"HX-Target": "part-5-rows"}).text
    assert rows.startswith('<div id="part-5-rows">')
    # The hours of exposure of 2032 and of 2022 in Nalcor's Table 5.
    assert "2,691" in rows
    assert "1,431" not in rows


def test_users_text_stays_text(client, people, project):
    name = '=HYPERLINK("x")<script>alert(1)</script>'
    blocks = {name: {"failures_per_year": 1, "mttr_hours": 1}, "all": {"series": [name]}}
    changes = {"name": name, "blocks": blocks, "system": "all", "sweeps": [], "repair_limits": []}
    run = finished_run(people, project, **changes)
    for page in (url("list", project.pk), *(url(n, run.pk) for n in ("run", "inputs", "edit"))):
        text = client.get(page).text
        assert "&lt;script&gt;" in text
        assert "<script>alert" not in text
    assert name in [
        row[0] for row in sheets_of(client.get(url("workbook", run.pk)).content)["Blocks"]
    ]


def test_archiving_folds_a_study_away_and_keeps_its_runs(client, people, project):
    run = finished_run(people, project)
    listed = client.post(url("archive", run.pk), follow=True).context
    assert (len(listed["studies"]), len(listed["archived"])) == (0, 1)
    listed = client.post(url("archive", run.pk), {"restore": ""}, follow=True).context
    assert (len(listed["studies"]), len(listed["archived"])) == (1, 0)


def test_other_kinds_of_run_are_not_studies(client, project):
    assert client.get(url("run", Run.objects.get().pk)).status_code == 404
    assert client.get(url("new", project.pk, "unknown")).status_code == 404


def test_the_list_takes_the_same_queries_however_long(client, people, project):
    counts = []
    for _ in range(3):
        finished_run(people, project, "hazards")
        with CaptureQueriesContext(connection) as queries:
            client.get(url("list", project.pk))
        counts.append(len(queries))
    assert len(set(counts)) == 1
