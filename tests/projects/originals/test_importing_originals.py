import io

import openpyxl
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from playwright.sync_api import expect

from projects.actions import save_design
from projects.models import Project
from tests.browser import check_page
from tests.designs import example
from tests.forms import form_on
from tests.people import api_client_of, client_of, finish_runs
from tests.projects.originals.routes import CASES
from tests.targets.filing import filed


def file(name):
    return {"file": SimpleUploadedFile(name, (CASES / name).read_bytes())}


def summary_of(content):
    rows = openpyxl.load_workbook(io.BytesIO(content))["Summary"].values
    return " ".join(str(cell) for row in rows for cell in row)


def test_several_projects_are_made_in_one_go_with_their_evidence(people):
    client = client_of(people.developer)
    page = client.post(reverse("projects:new"), file("two-projects.xlsx"), follow=True)
    assert "92.86" in page.text
    assert not Project.objects.exists()

    form = form_on(page, page.wsgi_request.path)
    for _ in range(2):
        form.send(client)
    projects = Project.objects.order_by("pk")
    assert [(p.name, p.head.target_pct) for p in projects] == [("NSL", 92.86), ("Project 1", 97.59)]
    evidence = projects[1].attachments.get()
    assert "The target is 97.59%" in summary_of(evidence.file.content)


def test_an_answer_in_another_tab_stops_the_first_from_saving_what_it_did_not_show(people):
    client = client_of(people.developer)
    page = client.post(reverse("projects:new"), file("saved-in-worst-weather.xlsx"), follow=True)
    answered = form_on(page, "answer/").send(client, True, answer="cable-highmttrsection=onshore")
    assert "The target is 92.84%" in answered.text
    assert "92.84%" in form_on(page, page.wsgi_request.path).send(client).text
    assert not Project.objects.exists()

    wrong = form_on(answered, "answer/").send(client, True, answer="cable-highmttrsection=moon")
    assert "is no answer" in wrong.text


def test_a_project_takes_a_workbook_as_a_revision_unless_it_has_moved_on(people, project):
    client, url = client_of(people.developer), reverse("projects:upload", args=[project.pk])
    page = client.post(url, file("edited-data.xlsx"), follow=True)
    save_design(actor=people.colleague, project=project, design=example("ifa2"), base_number=1)
    refused = form_on(page, page.wsgi_request.path).send(client)
    assert "The latest revision was 1, and is now 2" in refused.text
    saved = form_on(refused, page.wsgi_request.path).send(client, True)
    assert "Saved as revision 3" in saved.text
    project.refresh_from_db()
    assert project.head.target_pct == 97.3


def test_the_api(people):
    client = api_client_of(people.developer)
    found = client.post("/api/v1/originals/reconcile", file("total-disagrees.xlsx")).json()
    (question,) = found["projects"][0]["questions"]
    assert "96.79%" in question["message"]
    sheet = client.post("/api/v1/originals/reconcile?format=xlsx", file("total-disagrees.xlsx"))
    assert "Open question" in summary_of(sheet.content)

    wrong = client.post("/api/v1/originals/import?project=Nemo", file("two-projects.xlsx"))
    assert (wrong.status_code, Project.objects.count()) == (400, 0)
    made = client.post("/api/v1/originals/import?project=project 1", file("two-projects.xlsx"))
    assert [each["revision"]["target_pct"] for each in made.json()] == [97.59]


def test_from_a_workbook_to_a_project_in_the_browser(site, people):
    page = site.open(reverse("projects:new"), people.developer)
    page.locator("input[type=file]").set_input_files(CASES / "total-disagrees.xlsx")
    page.get_by_role("button", name="Create project").click()
    expect(page.get_by_text("1 question is open")).to_be_in_viewport()
    check_page(page, "original-workbook")
    page.get_by_role("button", name="Calculate it from the inputs").click()
    expect(page.get_by_text("question is open")).to_have_count(0)
    page.get_by_role("button", name="Create the ticked project").click()
    expect(page.get_by_text("Created Project 1.")).to_be_visible()


def test_an_imported_project_is_filed_with_its_reconciliation_as_it_stands(people):
    client = client_of(people.developer)
    page = client.post(reverse("projects:new"), file("one-project.xlsx"), follow=True)
    form_on(page, page.wsgi_request.path).send(client)
    finish_runs()
    submission = filed(people, Project.objects.get())
    (evidence,) = submission.record["attachments"]
    assert (submission.target_pct, evidence["name"]) == (
        92.86,
        "reconciliation-of-one-project.xlsx",
    )
