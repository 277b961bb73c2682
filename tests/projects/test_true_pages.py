"""A page says what was done, and acts on what it showed."""

import pytest

from projects.actions import save_design
from projects.models import Project
from tests.designs import example
from tests.equipment.drafts import published_update
from tests.forms import form_on
from tests.people import api_client_of, client_of, finish_runs
from tests.studies.pages import sheets_of
from tests.targets.filing import approved


@pytest.fixture
def client(people):
    return client_of(people.developer)


def saved(people, project, **changes):
    design = example().model_copy(update=changes)
    base_number = project.head_number
    save_design(actor=people.developer, project=project, design=design, base_number=base_number)


def test_restoring_the_design_as_it_stands_says_that_nothing_was_saved(people, project, client):
    saved(people, project, name="Other")
    saved(people, project)
    form = form_on(client.get(f"/projects/{project.pk}/revisions/"), "/1/restore/")
    assert "the design is the same as revision 3" in form.send(client, follow=True).text


def test_restoring_stops_at_a_revision_that_was_not_seen(people, project, client):
    saved(people, project, name="Other")
    form = form_on(client.get(f"/projects/{project.pk}/revisions/"), "/1/restore/")
    api, url = api_client_of(people.developer), f"/api/v1/projects/{project.pk}"
    headers = {"If-Match": api.get(url)["ETag"]}
    saved(people, project, name="Third")
    assert "was 2, and is now 3" in form.send(client).text
    request = (f"{url}/revisions/1/restore", {"base_revision": 3}, "application/json")
    assert api.post(*request, headers=headers).status_code == 412
    assert api.post(*request).json()["number"] == 4


def test_an_old_revisions_page_has_its_own_header(people, project, client):
    saved(people, project, name="Renamed")
    finish_runs()
    page = client.get(project.get_absolute_url(), {"revision": 1}).text
    assert "<h1>North Sea Link</h1>" in page
    assert "Revision 2" not in page


def test_an_approved_designs_report_and_workbook_do_not_say_draft(people, project, client):
    approved(people, project, target_pct=98.5, figure_reason="Agreed.")
    report = client.get(f"/projects/{project.pk}/report/").text
    assert '<dt>Approved target</dt><dd class="target">98.50%' in report
    cells = str(sheets_of(client.get(f"/projects/{project.pk}/download.xlsx").content))
    assert "Draft" not in report + cells
    saved(people, project, capacity_mw=900.0)
    assert "Draft, revision 2" in client.get(f"/projects/{project.pk}/report/").text


def test_a_new_project_is_made_once_and_typed_facts_are_not_passed_over(client):
    form = form_on(client.get("/projects/new/"))
    refused = form.send(client, start="viking-link", subsea_km="620")
    assert "which this would not use" in refused.text
    assert 'value="620"' in refused.text
    assert [form.send(client, start="viking-link").status_code for _ in range(2)] == [302, 302]
    assert Project.objects.count() == 1


def test_datasets_are_told_apart_by_their_keys(people, project, client):
    dataset = published_update(people)
    assert f"{dataset.title} (update-2030)" in client.get(f"/projects/{project.pk}/dataset/").text
