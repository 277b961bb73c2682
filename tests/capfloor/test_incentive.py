import io

import pytest
from django.urls import reverse
from openpyxl import load_workbook

from capfloor.terms.actions import set_terms
from linktarget.engine.operations import Operations
from linktarget.engine.simulation.settings import Settings
from linktarget.engine.simulation.summary import Simulation
from projects.actions import create_project
from projects.options.actions import set_operations
from runs.models import Run
from tests.capfloor.steps import simulated
from tests.designs import design_of, example
from tests.people import api_client_of, client_of, finish_runs
from tests.targets.filing import approved, filed

SETTINGS = {
    "lifetimes": "200",
    "years": "25",
    "repair": "lognormal",
    "sigma": "0,8",
    "seed": "5",
    "weather": "worst",
    "converter": "base",
    "maintenance": "base",
}


def test_each_case_is_priced_in_the_projects_currency(people, project):
    client, url = client_of(people.developer), reverse("capfloor:project", args=[project.pk])
    assert "floor is above the cap" in client.post(url, {"cap": "50", "floor": "90"}).text
    page = client.post(url, {"cap": "90", "floor": "50", "currency": "<b>NOK"}, follow=True)
    cases = {case["label"]: case for case in page.context["named_cases"]}
    assert cases["Worst case cable MTTR"]["adjustment"] == pytest.approx(-1.8)
    assert cases["Best case converter MTBF"]["adjustment_pct"] == pytest.approx(
        0.1537 / 0.9286, abs=1e-4
    )
    assert len(page.context["all_cases"]) == 18
    assert "93.27%" in page.text
    assert "<b>NOK" not in page.text


def test_the_approved_target_replaces_the_base_case(people, project):
    approved(people, project, target_pct=93.5, figure_reason="A stretching target.")
    page = client_of(people.viewer).get(reverse("capfloor:project", args=[project.pk]))
    assert page.context["named_cases"][0]["adjustment_pct"] == pytest.approx(
        -0.6432 / 0.935, abs=1e-4
    )
    assert simulated(people, project).result["target_pct"] == 93.5


def test_many_levels_of_capacity_are_shown_in_bands(people):
    items = [
        {"equipment": "converter", "available_capacity_pct": pct} for pct in (99, 97, 93, 85, 69)
    ]
    project = create_project(actor=people.developer, design=design_of(*items))
    page = client_of(people.viewer).get(reverse("capfloor:project", args=[project.pk]))
    levels = page.context["long_run"]["levels"]
    assert [level["capacity_pct"] for level in levels[:2]] == ["100", "90 to 100"]
    assert sum(level["time_pct"] for level in levels) == pytest.approx(100)


def test_a_run_in_chunks_gives_what_the_command_gives(people, project):
    client = client_of(people.developer)
    response = client.post(reverse("capfloor:simulations", args=[project.pk]), SETTINGS)
    assert "Cancel run" in client.get(response.url).text
    finish_runs()
    settings = Settings(
        seed=5, lifetimes=200, repair="lognormal", sigma=0.8, case={"weather": "worst"}
    )
    assert Run.objects.get(kind="simulation").result == Simulation.of(example(), settings).run()


def test_a_run_past_the_limit_never_starts(people, project):
    url = reverse("capfloor:simulations", args=[project.pk])
    page = client_of(people.developer).post(url, SETTINGS | {"lifetimes": "1e8"})
    assert "limit of 10^9" in page.context["form"].errors["lifetimes"][0]
    assert not Run.objects.filter(kind="simulation").exists()


def test_the_workbook_has_the_adjustment_in_money(people, project):
    set_terms(actor=people.developer, project=project, cap=200.0, currency="=EUR")
    run = simulated(people, project, years=3)
    client = client_of(people.viewer)
    assert " =EUR</dd>" in client.get(run.get_absolute_url()).text
    content = client.get(reverse("capfloor:simulation_download", args=[run.pk])).content
    _, amount, _, unit = list(load_workbook(io.BytesIO(content))["Estimates"].rows)[-1]
    assert amount.value == pytest.approx(2 * run.result["mean_cap_adjustment_pct"])
    assert (unit.value, unit.data_type) == ("=EUR", "s")


def test_the_regulators_own_runs_stay_its_own(people, project):
    url = reverse("capfloor:submission", args=[filed(people, project).pk])
    run_url = client_of(people.reviewer).post(url, SETTINGS).url
    finish_runs()
    assert "Percentiles" in client_of(people.approver).get(run_url).text
    assert client_of(people.developer).get(run_url).status_code == 404
    assert run_url not in client_of(people.developer).get(url).text


@pytest.mark.parametrize("route", ["project", "simulations", "outturn"])
def test_a_project_with_no_design_says_what_to_do(people, route):
    project = create_project(actor=people.developer, name="Empty")
    page = client_of(people.developer).get(reverse(f"capfloor:{route}", args=[project.pk]))
    assert "Enter its design" in page.text


def test_money_agrees_with_the_percentage_beside_it(people, project):
    client, url = api_client_of(people.developer), f"/api/v1/projects/{project.pk}/cap-and-floor"
    assert client.put(url, {"cap": 68_000_000}, "application/json").status_code == 200
    base, *others = client.get(url).json()["named_cases"]
    assert (base["adjustment"], base["adjusted_cap"]) == (0, 68_000_000)
    best = next(case for case in others if case["label"] == "Best case converter MTBF")
    assert best["adjustment"] == pytest.approx(0.0017 * 68_000_000)
    page = client_of(people.developer).get(reverse("capfloor:project", args=[project.pk]))
    assert "Change the cap of 68,000,000.00, or the floor" in page.text


def test_an_approvals_own_terms_price_the_years(people, project):
    approved(people, project, band_pct=1, minimum_pct=90)
    page = client_of(people.viewer).get(reverse("capfloor:project", args=[project.pk]))
    assert min(case["adjustment_pct"] for case in page.context["named_cases"]) == -1
    assert simulated(people, project).result["minimum_pct"] == 90


def test_only_a_plain_run_is_said_to_lie_above_the_long_run(people, project):
    client, claim = client_of(people.developer), "a little above the long-run one"
    assert claim in client.get(simulated(people, project, years=3).get_absolute_url()).text
    operations = Operations(rate_factors_by_year=(3,))
    set_operations(actor=people.developer, project=project, operations=operations, base_number=1)
    assert claim not in client.get(simulated(people, project, years=3).get_absolute_url()).text


@pytest.mark.parametrize("currency", ["", "GBP million"])
def test_a_cap_in_full_beside_a_floor_in_millions_is_refused(people, project, currency):
    typed = {"cap": "90,000,000", "floor": "50m", "currency": currency}
    page = client_of(people.developer).post(reverse("capfloor:project", args=[project.pk]), typed)
    assert "so this would be 90,000,000" in page.context["form"].errors["cap"][0]
