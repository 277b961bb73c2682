"""What else takes a network, in the pages and the API."""

import pytest
from django.urls import reverse

from linktarget.formats.studies.kinds import all_kinds
from projects.actions import create_project
from projects.storage import current_design, row_ids_of
from tests.designs import example
from tests.forms import form_on
from tests.people import api_client_of, client_of, finish_runs
from tests.targets.filing import filed


@pytest.fixture
def hybrid(people):
    return create_project(actor=people.developer, design=example("offshore-hybrid"))


def test_a_second_circuit_and_a_larger_leg_are_options(people, hybrid):
    client, url = client_of(people.developer), reverse("options:new", args=[hybrid.pk])
    form_on(client.get(url, {"usual": "second-circuit"})).send(client)
    larger = form_on(client.get(url, {"usual": "larger-leg"}))
    assert list(larger.send(client).context["form"].errors) == ["ratings-0-capacity_mw"]
    larger.send(client, **{"ratings-0-capacity_mw": "3,600"})
    page = client.get(reverse("options:list", args=[hybrid.pk]))
    second, large = page.context["options"]
    # Either way, one pole of the first leg can be lost with no loss to the transfer.
    assert second.target_pct == large.target_pct > hybrid.head.target_pct

    before = row_ids_of(hybrid.head).items
    form_on(page, "adopt/").send(client)
    hybrid.refresh_from_db()
    assert len(current_design(hybrid).network.legs) == 3
    assert row_ids_of(hybrid.head).items[: len(before)] == before


def test_the_api_stores_a_network_and_its_reviewer_sees_each_transfer(people, hybrid):
    api = api_client_of(people.developer)
    design = api.get(f"/api/v1/projects/{hybrid.pk}").json()["revision"]["design"]
    again = api.post("/api/v1/projects", {"design": design}, "application/json").json()
    assert again["revision"]["design"] == design
    transfers = api.post("/api/v1/calculate", design, "application/json").json()["transfers"]
    page = client_of(people.reviewer).get(filed(people, hybrid).get_absolute_url()).text
    assert f"<strong>{transfers[1]['availability_pct']:.2f}</strong>" in page


@pytest.mark.parametrize("kind", all_kinds())
def test_each_study_says_what_it_takes_of_a_network(people, hybrid, kind):
    client = client_of(people.developer)
    page = client.get(reverse("studies:new", args=[hybrid.pk, kind]))
    assert "is a network" in page.text
    if kind in ("redundancy", "exposure"):
        assert form_on(page).send(client).status_code == 302
        finish_runs()
        assert hybrid.studies.get().latest.run.is_finished
