from tests.rules import ANYONE, COMPANY, DEVELOPERS, SIGNED_IN, Rule, of_project

_READ = Rule(COMPANY, of_project)
_EDIT = Rule(DEVELOPERS, of_project)
_POST = Rule(DEVELOPERS, of_project, "post")
_ASK = Rule(DEVELOPERS, of_project, "post", unseen="Saves nothing")

RULES = {
    "projects:estimate": Rule(ANYONE),
    "projects:reading": Rule(ANYONE),
    "api:project_standing": _READ,
    "api:list_queries": _READ,
    "api:fix_query": Rule(DEVELOPERS, of_project, "post", {"key": "a", "base_revision": 1}),
    "api:answer_queries": Rule(DEVELOPERS, of_project, "post", {"answers": {}, "base_revision": 1}),
    "projects:list": Rule(SIGNED_IN),
    "projects:new": Rule(DEVELOPERS | {"rival"}, unseen="Only adds a project"),
    "projects:result": _READ,
    "projects:report": _READ,
    "projects:revisions": _READ,
    "projects:compare": _READ,
    "projects:download": Rule(COMPANY, lambda _, project: {"pk": project.pk, "kind": "yaml"}),
    "projects:editor": _EDIT,
    "projects:upload": Rule(DEVELOPERS, of_project, unseen="Saves nothing"),
    "projects:move": _EDIT,
    "projects:live": _ASK,
    "projects:save": Rule(DEVELOPERS, of_project, "post", unseen="Names its base, and merges"),
    "projects:paste": _ASK,
    "projects:capacity": _ASK,
    "projects:accept": _POST,
    "projects:archive": Rule(DEVELOPERS, of_project, "post", unseen="Its button names the state"),
    "api:restore_revision": Rule(
        DEVELOPERS, lambda _, p: {"pk": p.pk, "number": 1}, "post", {"base_revision": 1}
    ),
    "projects:restore": Rule(DEVELOPERS, lambda _, p: {"pk": p.pk, "number": 1}, "post"),
}
