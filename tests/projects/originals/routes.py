from pathlib import Path

from projects.originals.lookup import UploadedWorkbook, hold
from tests.rules import DEVELOPERS, Rule

CASES = Path(__file__).parents[2] / "formats" / "original" / "cases"


def _held(people, project):
    upload = UploadedWorkbook("model.xlsx", (CASES / "one-project.xlsx").read_bytes())
    return {"token": hold(people.developer, upload).split("/")[-2]}


_ANY_DEVELOPER = DEVELOPERS | {"rival"}
RULES = {
    "originals:check": Rule({"developer"}, _held),
    "originals:file": Rule({"developer"}, _held),
    "originals:answer": Rule({"developer"}, _held, "post", unseen="Changes no record"),
    "api:reconcile_original": Rule(_ANY_DEVELOPER, method="post", unseen="Stores nothing"),
    "api:import_original": Rule(_ANY_DEVELOPER, method="post"),
}
