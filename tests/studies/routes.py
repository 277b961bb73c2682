from tests.rules import COMPANY, DEVELOPERS, Rule, of_project
from tests.studies.pages import finished_run


def of_kind(people, project):
    return {"pk": project.pk, "kind": "hazards"}


def of_run(people, project):
    return {"pk": finished_run(people, project).pk}


_ADDS = "Only adds a run"

RULES = {
    "studies:list": Rule(COMPANY, of_project),
    "studies:new": Rule(DEVELOPERS, of_kind, unseen=_ADDS),
    "studies:upload": Rule(DEVELOPERS, of_project, unseen=_ADDS),
    "studies:run": Rule(COMPANY, of_run),
    "studies:inputs": Rule(COMPANY, of_run),
    "studies:picture": Rule(COMPANY, lambda *given: of_run(*given) | {"number": 1}),
    "api:new_study": Rule(DEVELOPERS, of_kind),
    "studies:file": Rule(COMPANY, of_run),
    "studies:workbook": Rule(COMPANY, of_run),
    "studies:json": Rule(COMPANY, of_run),
    "studies:edit": Rule(DEVELOPERS, of_run, unseen=_ADDS),
    "studies:upload-again": Rule(DEVELOPERS, of_run, unseen=_ADDS),
    "studies:adopt": Rule(DEVELOPERS, of_run, "post"),
    "studies:archive": Rule(DEVELOPERS, of_run, "post", unseen="Its button names the state"),
}
