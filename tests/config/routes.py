from targets.models import Stage
from tests.rules import ANYONE, COMPANY, DEVELOPERS, REGULATOR, SIGNED_IN, Rule, of_project
from tests.runs.routes import RUN_NEVER_CHANGES, long_run
from tests.targets.routes import entry, submission

_BOTH_SIDES = COMPANY | REGULATOR

RULES = {
    "health": Rule(ANYONE),
    "api:api-root": Rule(set()),
    "api:openapi-json": Rule(ANYONE),
    "api:openapi-view": Rule(ANYONE),
    "api:calculate": Rule(ANYONE, method="post"),
    "api:list_datasets": Rule(ANYONE),
    "api:get_dataset": Rule(ANYONE, lambda people, project: {"key": project.dataset.key}),
    "api:list_projects": Rule(SIGNED_IN),
    "api:create_project": Rule(DEVELOPERS | {"rival"}, method="post", body={"design": {}}),
    "api:read_project": Rule(COMPANY, of_project),
    "api:update_project": Rule(DEVELOPERS, of_project, "put", {"design": {}, "base_revision": 1}),
    "api:list_revisions": Rule(COMPANY, of_project),
    "api:read_revision": Rule(COMPANY, lambda people, project: {"pk": project.pk, "number": 1}),
    "api:project_workbook": Rule(COMPANY, of_project),
    "api:simulate": Rule(DEVELOPERS, of_project, "post", unseen="Only adds a run"),
    "api:start_study": Rule(DEVELOPERS, of_project, "post", {"study": {}}),
    "api:list_runs": Rule(SIGNED_IN),
    "api:get_run": Rule(COMPANY, long_run),
    "api:cancel_run": Rule(COMPANY, long_run, "post", unseen=RUN_NEVER_CHANGES),
    "api:submit": Rule(DEVELOPERS, of_project, "post", {"revision": 1, "stage": Stage.FINAL}),
    "api:list_submissions": Rule(SIGNED_IN),
    "api:read_submission": Rule(_BOTH_SIDES, submission()),
    "api:withdraw": Rule(DEVELOPERS, submission(), "post"),
    "api:submission_workbook": Rule(_BOTH_SIDES, submission()),
    "api:register": Rule(ANYONE),
    "api:published_workbook": [Rule(ANYONE, entry(True)), Rule(_BOTH_SIDES, entry(False))],
}
