import pytest

from linktarget.engine.design import Design
from projects.actions import create_project, save_design
from projects.storage import current_design
from targets.models import Submission
from tests.designs import example
from tests.forms import form_on
from tests.people import api_client_of, client_of

STAGE = {"stage": "final-project-assessment"}


@pytest.fixture
def miscounted(people):
    """North Sea Link, with its poles and its cables counted."""
    document = example().document()
    document["items"][0]["units"], document["items"][2]["units"] = 4, 2
    return create_project(actor=people.developer, design=Design.read(document))


def file_on_the_page(client, project):
    project.refresh_from_db()
    answers = STAGE | {"revision_number": project.head_number}
    return client.post(f"/projects/{project.pk}/filing/submit/", answers, follow=True).text


def test_each_query_is_fixed_or_answered_before_filing(people, miscounted):
    client, tab = client_of(people.developer), f"/projects/{miscounted.pk}/filing/"
    assert "Fix or answer each query" in file_on_the_page(client, miscounted)
    assert not Submission.objects.exists()

    (_, converters), (cables, _) = client.get(tab).context["queries_form"].rows()
    given = {"base_number": 1, converters.name: "Two links side by side.", "fix": cables["key"]}
    client.post(f"{tab}queries/", given)
    assert "Submitted." in file_on_the_page(client, miscounted)
    submission = Submission.objects.get()
    assert submission.target_pct == 92.54  # 92.8568, less 0.3139 for two more converters.
    page = client_of(people.reviewer).get(submission.get_absolute_url()).text
    assert page.index("Two links side by side.") < page.index("Departures from standard data")


def test_an_answer_survives_a_colleagues_save(people, miscounted):
    client, tab = client_of(people.developer), f"/projects/{miscounted.pk}/filing/"
    stale = form_on(client.get(tab), "/queries/")
    renamed = Design.read(example().document() | {"name": "Renamed", "items": items_of(miscounted)})
    save_design(actor=people.colleague, project=miscounted, design=renamed, base_number=1)
    refused = stale.send(client, **{stale.empty[0]: "Two links."})
    assert "The latest revision was 1, and is now 2." in refused.text
    form_on(refused, "/queries/").send(client)
    miscounted.refresh_from_db()
    assert list(current_design(miscounted).answers.values()) == ["Two links."]


def items_of(project):
    return current_design(project).document()["items"]


def test_the_api_files_regardless_and_the_reviewer_is_told(people, miscounted):
    url, body = f"/api/v1/projects/{miscounted.pk}/submissions", STAGE | {"revision": 1}
    filed = api_client_of(people.developer).post(url, body, "application/json").json()
    assert len(filed["record"]["assessment"]["queries"]) == 2
    page = client_of(people.reviewer).get(f"/submissions/{filed['id']}/").text
    assert page.count("Not answered") == page.count("which favours the developer") == 2
