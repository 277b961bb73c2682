from tests.equipment.drafts import draft_of
from tests.rules import ANYONE, Rule

STEWARD = {"steward"}


def of_published(**more):
    return lambda people, project: {"key": "ghd-2016"} | more


def of_draft(**more):
    return lambda people, project: {"key": draft_of(people).key} | more


def readable(**more):
    return [Rule(ANYONE, of_published(**more)), Rule(STEWARD, of_draft(**more))]


_ENTRY = of_draft(section="equipment", entry="hvdc-breaker")
_ADDS = "Only adds a draft"
_COPY = {"source": "ghd-2016", "key": "copy", "title": "A copy"}

RULES = {
    "api:list_drafts": Rule(STEWARD, body=_COPY),
    "api:create_draft": Rule(STEWARD, method="post", body=_COPY, unseen=_ADDS),
    "api:import_draft": Rule(STEWARD, method="post", unseen=_ADDS),
    "api:read_section": Rule(STEWARD, of_draft(section="maintenance"), body={"content": {}}),
    "api:read_entry": Rule(STEWARD, _ENTRY, body={"content": {}}),
    "api:read_draft": Rule(STEWARD, of_draft()),
    "api:discard_draft": Rule(STEWARD, of_draft(), "delete"),
    "api:change_values": Rule(STEWARD, of_draft(), "post", {"values": []}),
    "api:save_section": Rule(STEWARD, of_draft(section="maintenance"), "put", {"content": {}}),
    "api:save_entry": Rule(STEWARD, _ENTRY, "put", {"content": {}}),
    "api:delete_entry": Rule(STEWARD, _ENTRY, "delete"),
    "api:make_default": Rule(STEWARD, of_published(), "post"),
    "api:differences": readable(),
    "api:dataset_workbook": readable(),
    "api:field_rate": Rule(ANYONE),
    "api:pooled_field_rate": Rule(ANYONE, method="post", unseen="Saves nothing"),
    "equipment:list": Rule(ANYONE),
    "equipment:rate": Rule(ANYONE),
    "equipment:detail": readable(),
    "equipment:differences": readable(),
    "equipment:database": readable(slug="cables"),
    "equipment:export": readable(suffix="xlsx"),
    "equipment:copy": [Rule(STEWARD, of, unseen=_ADDS) for of in (of_published(), of_draft())],
    "equipment:edit": Rule(STEWARD, of_draft(section="maintenance")),
    "equipment:grid": Rule(STEWARD, of_draft(slug="cables"), unseen="Each cell sends what it was"),
    "equipment:delete": Rule(STEWARD, of_draft(section="equipment"), "post"),
    "equipment:discard": Rule(STEWARD, of_draft(), "post"),
    "equipment:make-default": Rule(STEWARD, of_published(), "post"),
    "equipment:upload": Rule(STEWARD, unseen="Saves nothing"),
    "equipment:import": Rule(STEWARD, method="post", unseen=_ADDS),
}
