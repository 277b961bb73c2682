from tests.projects.options.steps import METALLIC, added
from tests.rules import COMPANY, DEVELOPERS, Rule, of_project


def _option(people, project):
    return {"pk": project.pk, "option_pk": added(people, project).pk}


RULES = {
    "options:operations": [Rule(COMPANY, of_project), Rule(DEVELOPERS, of_project, "post")],
    "options:list": Rule(COMPANY, of_project),
    "api:read_operations": Rule(COMPANY, of_project, body={"base_revision": 1, "operations": {}}),
    "options:new": Rule(DEVELOPERS, of_project, unseen="Only adds an option"),
    "options:edit": Rule(DEVELOPERS, _option),
    "options:remove": Rule(DEVELOPERS, _option, "post"),
    "options:adopt": Rule(DEVELOPERS, _option, "post"),
    "options:no_stock": Rule(DEVELOPERS, _option, "post"),
    "api:set_operations": Rule(
        DEVELOPERS, of_project, "put", {"base_revision": 1, "operations": {}}
    ),
    "api:list_options": Rule(COMPANY, of_project, body=METALLIC),
    "api:add_option": Rule(DEVELOPERS, of_project, "post", METALLIC, unseen="Only adds an option"),
    "api:read_option": Rule(COMPANY, _option),
    "api:replace_option": Rule(DEVELOPERS, _option, "put", METALLIC),
    "api:remove_option": Rule(DEVELOPERS, _option, "delete"),
    "api:adopt_option": Rule(DEVELOPERS, _option, "post", {"base_revision": 1}),
}
