"""Costs as people type them, from an option's form to the comparison's unit."""

import pytest
from django.urls import reverse

from capfloor.comparison.jobs import ComparisonInput
from capfloor.terms.actions import set_terms
from runs.models import Run
from tests.capfloor.comparison.test_comparison import FORM
from tests.people import api_client_of, client_of, finish_runs
from tests.projects.options.steps import added


def post_option(people, project, **fields):
    fields = {"name": "Metallic", "arrangement": "bipole-metallic-return"} | fields
    return client_of(people.developer).post(reverse("options:new", args=[project.pk]), fields)


def post_comparison(people, project, **fields):
    url = reverse("comparison:start", args=[project.pk])
    return client_of(people.developer).post(url, FORM | fields)


def compared():
    return ComparisonInput.read(Run.objects.get(kind="comparison").input)


@pytest.mark.parametrize(
    ("cost", "yearly_cost", "market", "expected"),
    [
        ("£180m", "£500k", {"currency": "GBP million"}, (180, 0.5, "GBP million")),
        ("£180m", "2", {}, (180, 2, "GBP million")),
        ("£180m", "", {"revenue": "£120,000,000"}, (180e6, 0, "GBP")),
        ("£180,000,000", "", {"revenue": "£120m"}, (180, 0, "GBP million")),
        ("", "£500k", {"currency": "£m"}, (0, 0.5, "£m")),
        ("1.2bn", "", {"currency": "NOK million"}, (1200, 0, "NOK million")),
        ("=150+30", "2", {"currency": "EUR million"}, (180, 2, "EUR million")),
    ],
)
def test_costs_are_put_in_the_comparisons_unit(
    people, project, cost, yearly_cost, market, expected
):
    assert post_option(people, project, cost=cost, yearly_cost=yearly_cost).status_code == 302
    url = post_comparison(people, project, **market).url
    costs = compared().entries[1].costs
    assert (costs.cost, costs.yearly_cost, compared().currency) == expected
    finish_runs()
    assert "have changed since" not in client_of(people.developer).get(url).text


@pytest.mark.parametrize(
    ("cost", "yearly_cost", "field"),
    [("180", "£50k", "cost"), ("£180m", "500000", "yearly_cost"), ("£180m", "€2m", "yearly_cost")],
)
def test_a_cost_in_a_doubtful_unit_is_refused(people, project, cost, yearly_cost, field):
    page = post_option(people, project, cost=cost, yearly_cost=yearly_cost)
    assert list(page.context["form"].errors) == [field]


@pytest.mark.parametrize("currency", ["EUR million", "NOK million"])
def test_two_currencies_are_never_compared(people, project, currency):
    added(people, project, currency=currency)
    errors = post_comparison(people, project, revenue="£120m").context["form"].errors
    assert f"priced in {currency}" in errors["currency"][0]


def test_the_last_revenue_follows_the_projects_new_unit(people, project):
    added(people, project)
    post_comparison(people, project, revenue="£120m")
    set_terms(actor=people.developer, project=project, cap=90e3, currency="GBP thousand")
    page = client_of(people.developer).get(reverse("comparison:start", args=[project.pk]))
    assert page.context["form"].initial["revenue"] == 120e3


def test_the_api_puts_costs_and_the_projects_cap_in_its_unit(people, project):
    added(people, project, currency="GBP million")
    set_terms(actor=people.developer, project=project, cap=90.0, currency="GBP million")
    url, client = f"/api/v1/projects/{project.pk}/comparisons", api_client_of(people.developer)
    body = {"revenue": 120e6, "currency": "GBP", "settings": {"lifetimes": 2}}
    assert "cap is in GBP" in client.post(url, body | {"currency": "EUR"}, "application/json").text
    assert client.post(url, body, "application/json").status_code == 202
    assert (compared().market.cap, compared().entries[1].costs.cost) == (90e6, 180e6)
