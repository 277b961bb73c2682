import pytest
from django.urls import reverse

from accounts.models import AuditEvent
from linktarget.engine.operations import MONTHS
from projects.actions import create_project, save_design
from projects.options.lookup import applied_options
from projects.storage import current_design
from tests.designs import design_of, example
from tests.forms import form_on
from tests.people import api_client_of, client_of
from tests.projects.options.steps import METALLIC, added
from tests.targets.filing import filed

OPERATIONS = example("north-sea-link-operations").operations
FORM = {
    "base": "1",
    **{m.lower(): f"{p}%" for m, p in zip(MONTHS, OPERATIONS.workable_pct_by_month, strict=True)},
    "mobilisation_days": "7 days",
    "repair_vessels": "1",
    "rate_factors_by_year": "3, 2, 1",
    "spares-0-equipment": "",
    "spares-1-equipment": "transformer-vsc",
    "spares-1-stock": "1",
    "spares-1-restock_days": "540",
    "common_causes-0-name": "Station fire",
    "common_causes-0-failures_per_year": "0,005",
    "common_causes-0-mttr_days": "180",
}


def edited(people, project, index, **values):
    """Saves the design with one item changed."""
    project.refresh_from_db()
    design = current_design(project)
    items = list(design.items)
    items[index] = items[index].model_copy(update=values)
    design = design.model_copy(update={"items": tuple(items)})
    save_design(
        actor=people.colleague, project=project, design=design, base_number=project.head_number
    )


def post_operations(people, project, **fields):
    url = reverse("options:operations", args=[project.pk])
    response = client_of(people.developer).post(url, FORM | fields)
    project.refresh_from_db()
    return response


def test_operations_are_saved_without_moving_the_target_and_are_frozen_with_a_filing(
    people, project
):
    assert post_operations(people, project).status_code == 302
    assert (current_design(project).operations, project.head.target_pct) == (OPERATIONS, 92.86)
    submission = filed(people, project)
    post_operations(people, project, base="2", mobilisation_days="9")
    assert current_design(project).operations.mobilisation_days == 9
    assert submission.design().operations == OPERATIONS


@pytest.mark.parametrize(
    ("fields", "field", "message"),
    [
        ({month.lower(): "0" for month in MONTHS}, "january", "at least one month"),
        ({month.lower(): "0.7" for month in MONTHS}, "january", "Write 70 for 70%"),
        ({"march": ""}, "march", "Give every month"),
        ({"spares-1-stock": ""}, "spares-1-stock", "This is missing"),
        ({"spares-1-equipment": ""}, "spares-1-equipment", "This is missing"),
        ({"repair_vessels": "0"}, "repair_vessels", "1 or more"),
        ({"rate_factors_by_year": "1,5, 1"}, "rate_factors_by_year", "decimal mark"),
        ({"rate_factors_by_year": "2,1"}, "rate_factors_by_year", "decimal mark"),
        ({"rate_factors_by_year": "2 -1"}, "rate_factors_by_year", "negative"),
    ],
)
def test_a_mistake_in_the_operations_is_shown_on_its_field(people, project, fields, field, message):
    page = post_operations(people, project, **fields)
    assert message in page.context["form"].errors[field][0]
    assert "Station fire" in page.text
    assert project.head_number == 1


@pytest.mark.parametrize("text", ["3,1.5,1", "3 1.5 1", "3; 1,5; 1", "3\t1,5\t1", "3, 1.5, 1,"])
def test_factors_are_read_as_people_list_them(people, project, text):
    post_operations(people, project, rate_factors_by_year=text)
    assert current_design(project).operations.rate_factors_by_year == (3, 1.5, 1)


def test_operations_keep_a_colleagues_edits_and_stop_at_their_operations(people, project):
    edited(people, project, 2, length_km=600.0)
    post_operations(people, project)
    assert current_design(project).items[2].length_km == 600
    page = post_operations(people, project, base="2", repair_vessels="2")
    assert "saved revision 3 while you were working" in page.text
    form_on(page).send(client_of(people.developer))
    project.refresh_from_db()
    assert current_design(project).operations.repair_vessels == 2


def test_an_option_follows_the_main_design(people, project):
    added(people, project)
    edited(people, project, 2, length_km=357.0)
    project.refresh_from_db()
    # With a metallic return each cable fault loses half. The converters, transformers and
    # maintenance lose what they did.
    cables = 357 * 0.00048 * 65 + 4.9 * 0.0004275 * 120 + 4 * 0.00088 * 40
    expected = 100 - (cables / 2 + 2 * 13.75 / 24 + 2 * 0.004 * 32.25 + 2) / 3.65
    assert applied_options(project)[0].target_pct == pytest.approx(expected, abs=0.005)


def test_an_option_says_when_it_no_longer_fits(people, project):
    option = added(people, project, changes={"items": [{"name": "Offshore cable", "units": 2}]})
    edited(people, project, 2, name="Subsea cable", length_km=9.0)
    client = client_of(people.developer)
    assert "no longer has the item" in client.get(reverse("options:list", args=[project.pk])).text
    form = client.get(reverse("options:edit", args=[project.pk, option.pk])).text
    assert '<option value="Offshore cable" selected>' in form
    url = reverse("options:adopt", args=[project.pk, option.pk])
    assert client.post(url, {"base": 2}).status_code == 409


def test_an_option_follows_its_item_through_new_names(people, project):
    option = added(people, project, changes={"items": [{"name": "Offshore cable", "units": 2}]})
    for change in ({"name": "Subsea cable"}, {"length_km": 600.0}, {"name": "Sea"}):
        edited(people, project, 2, **change)
    project.refresh_from_db()
    item = applied_options(project)[0].design.items[2]
    assert (item.name, item.units, item.length_km) == ("Sea", 2, 600)
    form = client_of(people.developer).get(reverse("options:edit", args=[project.pk, option.pk]))
    assert '<option value="Sea" selected>' in form.text


def test_a_stale_tab_is_told_what_it_would_replace(people, project):
    option, client = added(people, project), client_of(people.developer)
    form = form_on(client.get(reverse("options:edit", args=[project.pk, option.pk])))
    assert form.send(client, cost="9").status_code == 302
    refused = form.send(client, cost="200")
    assert "Its capital cost was 180, and is now 9" in refused.text
    assert project.options.get().cost == 9
    form_on(refused).send(client)
    assert project.options.get().cost == 200

    form = form_on(client.get(reverse("options:operations", args=[project.pk])))
    form.send(client, repair_vessels="3")
    assert "and is now 3" in form.send(client, mobilisation_days="9").text


@pytest.mark.parametrize("act", ["adopt/", "remove/"])
def test_an_option_that_was_changed_in_another_tab_is_not_adopted_or_removed(people, project, act):
    option, client = added(people, project), client_of(people.developer)
    page = client.get(reverse("options:list", args=[project.pk]))
    assert "Remove the option Metallic, with its price?" in page.text
    url = reverse("options:edit", args=[project.pk, option.pk])
    form_on(client.get(url)).send(client, burial="deep")
    assert "buried deep" in form_on(page, act).send(client).text
    assert (project.options.count(), project.revisions.count()) == (1, 1)


def test_twice_is_once(people, project):
    client = client_of(people.developer)
    form = form_on(
        client.get(reverse("options:new", args=[project.pk]), {"usual": "deeper-cables"})
    )
    assert [form.send(client).status_code for _ in range(2)] == [302, 302]
    form = form_on(client.get(reverse("options:list", args=[project.pk])), "adopt/")
    assert [form.send(client).status_code for _ in range(2)] == [302, 302]
    assert project.revisions.count() == 2


@pytest.mark.parametrize(
    ("equipment", "spares", "words"),
    [
        ("transformer-lcc", ["transformer-lcc"], "becomes a spare LCC"),
        ("hvdc-breaker", [], "goes, since no item then uses it"),
    ],
)
def test_a_spare_follows_its_item_or_the_option_says_that_it_goes(
    people, project, equipment, spares, words
):
    post_operations(people, project)
    added(people, project, changes={"items": [{"name": "Transformers", "equipment": equipment}]})
    (today,) = applied_options(project)
    assert [spare.equipment for spare in today.design.operations.spares] == spares
    assert words in today.description


def test_the_usual_metallic_return_spaces_bundled_cables(people):
    project = create_project(actor=people.developer, design=example("viking-link"))
    url = reverse("options:new", args=[project.pk])
    form = client_of(people.developer).get(url, {"usual": "metallic-return"}).context["form"]
    assert form["laying"].value() == "spaced"


def test_cable_changes_reach_only_the_cables_that_they_suit(people):
    design = design_of(
        {"equipment": "converter"},
        {"equipment": "ac-subsea-xlpe", "length_km": 5, "laying": "bundled"},
        {"equipment": "hvdc-onshore-xlpe", "length_km": 5, "laying": "bundled"},
    )
    project = create_project(actor=people.developer, design=design)
    added(people, project, changes={"laying": "spaced", "burial": "deep"})
    _, ac, land = applied_options(project)[0].design.items
    assert (ac.laying, ac.burial) == ("bundled", "deep")
    assert (land.laying, land.burial) == ("spaced", "standard")


def test_adopting_makes_a_revision_and_the_other_options_follow(people, project):
    option = added(people, project)
    added(people, project, name="Deep", changes={"burial": "deep"})
    client, url = (
        client_of(people.developer),
        reverse("options:adopt", args=[project.pk, option.pk]),
    )
    edited(people, project, 0, name="Stations")
    assert client.post(url, {"base": 1}).status_code == 409
    client.post(url, {"base": 2})
    project.refresh_from_db()
    (deep,) = applied_options(project)
    assert (
        current_design(project).arrangement == deep.design.arrangement == "bipole-metallic-return"
    )
    assert AuditEvent.objects.get(action="option.adopted").before["cost"] == 180


def test_the_regulator_sees_no_option_of_a_filed_project(people, project):
    added(people, project)
    submission = filed(people, project)
    client = client_of(people.reviewer)
    assert client.get(reverse("options:list", args=[project.pk])).status_code == 404
    for url in (submission.get_absolute_url(), "/audit/"):
        assert "Metallic" not in client.get(url).text


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ({"name": "metallic"}, "is taken"),
        ({"name": "Main design"}, "is taken"),
        ({"changes": {}}, "changes nothing"),
        ({"cost": -1}, "negative"),
        ({"changes": {"arrangement": "tripole"}}, "Unknown arrangement"),
        ({"changes": {"items": [{"name": "Converters", "length_km": 3}]}}, "only to cables"),
        ({"changes": {"items": [{"name": "Converters", "equipment": "x"}]}}, "Unknown equipment"),
        (
            {"changes": {"spares": [{"equipment": "hvdc-breaker", "stock": 1, "restock_days": 9}]}},
            "changes > spares #1 > equipment: There is a spare for 'hvdc-breaker'",
        ),
    ],
)
def test_the_api_refuses_a_bad_option(people, project, option, message):
    added(people, project)
    response = api_client_of(people.developer).post(
        f"/api/v1/projects/{project.pk}/options",
        METALLIC | {"name": "Other"} | option,
        "application/json",
    )
    assert response.status_code == 400
    assert message in response.json()["error"]["message"]


def test_the_api_keeps_options_and_operations(people, project):
    client, url = api_client_of(people.developer), f"/api/v1/projects/{project.pk}"
    body = {"base_revision": 1, "operations": OPERATIONS.document()}
    assert client.put(f"{url}/operations", body, "application/json").json()["number"] == 2
    made = client.post(f"{url}/options", METALLIC, "application/json").json()
    assert made["description"] == "Bipole with metallic return"
    spare = {"equipment": "transformer-vsc", "stock": 3, "restock_days": 100}
    body = METALLIC | {"changes": {"spares": [spare]}}
    client.put(f"{url}/options/{made['id']}", body, "application/json")
    assert client.get(f"{url}/options").json()["items"][0]["target_pct"] == 92.86
    client.post(f"{url}/options/{made['id']}/adopt", {"base_revision": 2}, "application/json")
    operations = client.get(url).json()["revision"]["design"]["operations"]
    assert operations == OPERATIONS.document() | {"spares": [spare]}
    other = added(people, project)
    assert client.delete(f"{url}/options/{other.pk}").status_code == 204
    assert not project.options.exists()


def test_years_of_waiting_are_never_read_as_a_day(people, project):
    page = post_operations(people, project, **{"common_causes-0-mttr_days": "1,095"})
    assert list(page.context["form"].errors) == ["common_causes-0-mttr_days"]
    post_operations(people, project, **{"spares-1-restock_days": "1,095"})
    assert current_design(project).operations.spares[0].restock_days == 1095
