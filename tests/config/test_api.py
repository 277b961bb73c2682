import base64
import io

import openpyxl
import pytest
import yaml
from django.urls import resolve
from ninja.openapi.schema import OpenAPISchema

from accounts.models import Token
from projects.actions import create_project
from projects.models import Project
from tests.designs import EXAMPLES, design_data
from tests.people import api_client_of, client_of, finish_runs
from tests.targets.filing import approved

NSL = yaml.safe_load((EXAMPLES / "north-sea-link.yaml").read_text())


class Api:
    def __init__(self, user):
        self.client = api_client_of(user)

    def __call__(self, method, path, body=None, *, status=200):
        options = {} if body is None else {"data": body, "content_type": "application/json"}
        response = getattr(self.client, method)(f"/api/v1/{path}", **options)
        assert response.status_code == status, response.content
        return response.json() if "json" in response["Content-Type"] else response.content


@pytest.fixture
def api(people):
    return Api(people.developer)


def test_the_public_calculates_and_reads_datasets(db):
    api = Api(None)
    assert api("post", "calculate", NSL)["target_pct"] == 92.86
    assert {row["key"] for row in api("get", "datasets")["items"]} == {"ghd-2016", "skm-2013"}
    written_out = NSL | {"dataset": api("get", "datasets/ghd-2016")}
    assert api("post", "calculate", written_out)["target_pct"] == 92.86


def test_create_update_follow_submit_and_download(api):
    project = api("post", "projects", {"design": design_data()}, status=201)
    path = f"projects/{project['id']}"
    revision = api("put", path, {"design": NSL, "base_revision": 1})["revision"]
    assert (revision["number"], revision["target_pct"]) == (2, 92.86)
    stale = api("put", path, {"design": design_data(), "base_revision": 1}, status=409)
    assert stale["error"]["code"] == "conflict"
    assert api("post", "calculate", api("get", path)["revision"]["design"])["target_pct"] == 92.86
    assert api("get", f"{path}/revisions/1")["design"]["name"] == "Test link"

    assert api("get", f"runs/{revision['assessment_run']}")["status"] == "waiting"
    finish_runs()
    assert len(api("get", f"runs/{revision['assessment_run']}")["result"]["cases"]) == 18

    filing = {"revision": 2, "stage": "final-project-assessment"}
    submission = api("post", f"{path}/submissions", filing, status=201)
    assert (submission["status"], submission["decision"]) == ("submitted", None)
    for owner in (path, f"submissions/{submission['id']}"):
        workbook = openpyxl.load_workbook(io.BytesIO(api("get", f"{owner}/workbook")))
        assert "North Sea Link" in workbook.sheetnames
    assert api("post", f"submissions/{submission['id']}/withdraw")["status"] == "withdrawn"


def test_a_simulation_and_a_study(api, project):
    body = {"settings": {"lifetimes": 2000, "seed": 1}}
    simulation = api("post", f"projects/{project.pk}/simulations", body, status=202)
    cancelled = api("post", f"projects/{project.pk}/simulations", {}, status=202)
    assert api("post", f"runs/{cancelled['id']}/cancel")["status"] == "cancelled"
    body = {
        "study": yaml.safe_load((EXAMPLES / "island-exposure.yaml").read_text()),
        "files": {
            "island-load.csv": base64.b64encode(
                (EXAMPLES / "island-load.csv").read_bytes()
            ).decode()
        },
    }
    study = api("post", f"projects/{project.pk}/studies", body, status=202)
    finish_runs()
    result = api("get", f"runs/{simulation['id']}")["result"]
    assert (result["seed"], round(result["long_run_pct"], 2)) == (1, 93.27)
    assert api("get", f"runs/{study['id']}")["status"] == "finished"


def test_a_studys_file_must_be_base64_but_may_be_wrapped(api, project):
    study = yaml.safe_load((EXAMPLES / "island-exposure.yaml").read_text())
    path, name = f"projects/{project.pk}/studies", "island-load.csv"
    refused = api("post", path, {"study": study, "files": {name: "load\n1,2\n3,4\n"}}, status=400)
    assert "This is not Base64" in str(refused)
    assert name in str(refused)
    wrapped = base64.encodebytes((EXAMPLES / name).read_bytes()).decode()
    api("post", path, {"study": study, "files": {name: wrapped}}, status=202)
    documented = api("get", "openapi.json")["components"]["schemas"]["StudyIn"]["properties"]
    assert documented["files"]["additionalProperties"]["format"] == "base64"


def test_no_two_schemas_share_a_name(db, monkeypatch):
    """The OpenAPI document would keep only the last of them."""
    offered, add = [], OpenAPISchema.add_schema_definitions

    def record(self, definitions):
        offered.extend(definitions.items())
        add(self, definitions)

    monkeypatch.setattr(OpenAPISchema, "add_schema_definitions", record)
    # An earlier test may have had the document made and kept.
    monkeypatch.setattr(resolve("/api/v1/openapi.json").func.keywords["api"], "_schema", None)
    kept = Api(None)("get", "openapi.json")["components"]["schemas"]
    assert offered
    assert {name for name, schema in offered if schema != kept[name]} == set()
    status = kept["SubmissionOut"]["properties"]["status"]["$ref"].rpartition("/")[2]
    assert "withdrawn" in kept[status]["enum"]


def test_the_register_gives_no_more_than_the_page(people, project):
    record_hash = approved(people, project).record_hash
    (entry,) = Api(None)("get", "register")["items"]
    assert (entry["target_pct"], entry["record_hash"]) == (92.86, record_hash)
    assert entry["organisation"] == "Link company"
    assert "Agreed." not in str(entry)
    assert people.approver.name not in str(entry)


def test_lists_come_in_pages_and_hold_only_what_is_ours(api, people, project):
    for name in "ABC":
        create_project(actor=people.developer, name=name)
    page = api("get", "projects?limit=2&offset=1")
    assert (page["count"], [row["name"] for row in page["items"]]) == (4, ["B", "A"])
    for user in (people.rival, people.reviewer):
        assert [Api(user)("get", path)["count"] for path in ("projects", "runs")] == [0, 0]


@pytest.mark.parametrize(
    ("method", "path", "body", "status", "place"),
    [
        ("post", "projects", {"design": design_data(capacity_mw=-1)}, 400, "capacity_mw"),
        ("post", "projects", {}, 400, "design"),
        ("post", "projects", '{"design": 1, "design": 2}', 400, "design"),
        ("post", "projects", "{", 400, "line 1, column 2"),
        ("post", "projects", {"design": design_data(), "notes": "Misspelt"}, 400, "notes"),
        ("get", "projects?limit=0", None, 400, "limit"),
        ("get", "projects/99999999999999999999999", None, 404, None),
        ("get", "nothing", None, 404, None),
        ("delete", "projects", None, 405, None),
        ("post", "projects", " " * 6_000_000, 413, None),
    ],
    ids=lambda value: str(value)[:20],
)
def test_every_error_has_one_shape(api, method, path, body, status, place):
    error = api(method, path, body, status=status)["error"]
    assert error.keys() == {"code", "message", "problems"}
    assert [problem["place"] for problem in error["problems"]] == ([place] if place else [])
    assert not Project.objects.exists()


def test_a_token_is_stored_hashed_and_can_be_revoked(people):
    browser = client_of(people.developer)
    secret = browser.post("/accounts/me/", {"name": "Scripts"}).context["secret"]
    assert secret not in str(Token.objects.values()) + browser.get("/audit.csv").getvalue().decode()

    def status(**headers):
        return browser.get("/api/v1/projects", headers=headers).status_code

    assert (status(), status(Authorization=f"Bearer {secret}")) == (401, 200)
    browser.post(f"/accounts/tokens/{Token.objects.get().pk}/revoke/")
    assert status(Authorization=f"Bearer {secret}") == 401


def test_the_docs_work_in_a_browser_with_no_other_host(site):
    page = site.open("/api/v1/docs")
    page.get_by_text("/api/v1/calculate").click()
    page.get_by_role("button", name="Try it out").click()
    with page.expect_response("**/calculate") as response:
        page.get_by_role("button", name="Execute").click()
    assert response.value.json()["target_pct"] == 92.86
