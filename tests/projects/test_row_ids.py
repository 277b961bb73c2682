"""A row keeps one id for life."""

from importlib import import_module

from django.apps import apps
from django.db.models import QuerySet

from projects.actions import restore_revision, save_design
from projects.models import Revision
from projects.options.lookup import applied_options
from projects.storage import current_design, row_ids_of
from tests.people import api_client_of
from tests.projects.options.steps import added


def saved(people, project, change):
    design = current_design(project)
    design = design.model_copy(update={"items": tuple(change(list(design.items)))})
    base_number = project.head_number
    revision = save_design(
        actor=people.developer, project=project, design=design, base_number=base_number
    )
    return row_ids_of(revision).items


def changed(item, **fields):
    return item.model_copy(update=fields)


def three_saves(people, project):
    """The cable moves up and is renamed, then the land cable gives way to an unrelated one."""
    return [
        row_ids_of(project.head).items,
        saved(people, project, lambda i: [changed(i[2], name="Sea"), *i[:2], *i[3:]]),
        saved(people, project, lambda i: [*i[:4], changed(i[4], name="Spur", length_km=1.0)]),
    ]


def assert_rows_are_followed(first, second, third):
    assert second == (first[2], *first[:2], *first[3:])
    assert third[:4] == second[:4]
    assert third[4] not in first


def test_a_design_with_no_ids_is_matched_once_and_a_restored_one_has_its_own(people, project):
    oldest = project.head
    first, *later = three_saves(people, project)
    assert_rows_are_followed(first, *later)
    restored = restore_revision(actor=people.developer, revision=oldest, base_number=3)
    assert row_ids_of(restored).items == first


def test_old_revisions_and_options_get_their_ids_by_migration(people, project):
    option = added(people, project, changes={"items": [{"name": "Offshore cable", "units": 2}]})
    three_saves(people, project)
    QuerySet(Revision).update(row_ids={})
    project.options.update(item_ids=[])

    class OldApps:
        """As in a migration, whose models have no guard against change."""

        def get_model(self, *label):
            return type("Model", (), {"objects": QuerySet(apps.get_model(*label))})

    import_module("projects.migrations.0004_row_ids").give_row_ids(OldApps(), None)
    import_module("projects.options.migrations.0003_row_ids").give_item_ids(OldApps(), None)
    revisions = project.revisions.order_by("number")
    assert_rows_are_followed(*(row_ids_of(revision).items for revision in revisions))
    project.refresh_from_db()
    (today,) = applied_options(project)
    assert (today.option, today.changes.items[0].name) == (option, "Sea")


def test_the_api_gives_and_takes_ids_and_an_options_changes_under_todays_names(people, project):
    option = added(people, project, changes={"items": [{"name": "Offshore cable", "units": 2}]})
    client, url = api_client_of(people.developer), f"/api/v1/projects/{project.pk}"
    read = client.get(url).json()["revision"]
    read["design"]["items"][2] |= {"name": "Sea", "length_km": 9}
    body = {"design": read["design"], "base_revision": 1}
    refused = client.put(url, body | {"row_ids": {"items": ["a"] * 5}}, "application/json")
    assert "one id" in refused.text
    answer = client.put(url, body | {"row_ids": read["row_ids"]}, "application/json")
    assert answer.json()["revision"]["row_ids"] == read["row_ids"]

    changes = client.get(url := f"{url}/options/{option.pk}").json()["changes"]
    assert changes == {"items": [{"name": "Sea", "units": 2}]}
    assert client.put(url, {"name": "A", "changes": changes}, "application/json").status_code == 200
