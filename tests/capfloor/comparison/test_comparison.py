import io
import re

import pytest
from django.urls import reverse
from openpyxl import load_workbook

import linktarget as lt
from capfloor.terms.actions import set_terms
from projects.actions import create_project
from runs.models import Run
from tests.browser import check_page
from tests.designs import example
from tests.people import api_client_of, client_of, finish_runs
from tests.projects.editing import paste
from tests.projects.options.steps import added
from tests.targets.filing import approved

FORM = {
    "revenue": "120",
    "discount_pct": "5",
    "lifetimes": "8",
    "years": "25",
    "repair": "fixed",
    "weather": "average",
    "converter": "base",
    "maintenance": "base",
}


def test_a_run_on_the_workers_gives_what_python_gives(people, project):
    added(people, project, yearly_cost=2)
    set_terms(actor=people.developer, project=project, cap=90.0, floor=50.0)
    client = api_client_of(people.developer)
    body = {"revenue": 120, "floor": None, "settings": {"lifetimes": 100, "seed": 4}}
    run = client.post(f"/api/v1/projects/{project.pk}/comparisons", body, "application/json").json()
    finish_runs()
    designs = [
        example().model_copy(update={"name": name, "arrangement": arrangement})
        for name, arrangement in (
            ("Main design", "bipole-no-return"),
            ("Metallic", "bipole-metallic-return"),
        )
    ]
    money = {"revenue": 120, "cap": 90, "costs": [0, 180], "yearly_costs": [0, 2]}
    expected = lt.compare(designs, lifetimes=100, seed=4, **money).to_dict()
    assert client.get(f"/api/v1/runs/{run['id']}").json()["result"] == expected


def test_an_approved_link_is_compared_on_its_own_terms(people, project):
    approved(people, project, band_pct=0, minimum_pct=100)
    added(people, project, cost=0, yearly_cost=50)
    client = client_of(people.developer)
    money = {"revenue": "1000", "cap": "90"}
    started = client.post(reverse("comparison:start", args=[project.pk]), FORM | money)
    finish_runs()
    # Maintenance puts every year below 100%, and with no band the cap never moves.
    for option in Run.objects.get(kind="comparison").result["options"]:
        assert option["years_below_minimum_pct"] == 100
        assert option["mean_revenue"] == pytest.approx(90)
    page = client.get(started.url).text
    assert "band ±0%, minimum 100%" in page
    assert "None at this yearly cost" in page


def test_names_stay_text_and_a_stale_comparison_says_so(people, project):
    option = added(people, project, name="=<b>1")
    client = client_of(people.developer)
    url = client.post(reverse("comparison:start", args=[project.pk]), FORM).url
    assert "Cancel run" in client.get(url).text
    finish_runs()
    page = client.get(url)
    assert "<b>1" not in page.text
    assert "<b>" not in page.context["report"].charts()[0].figure["layout"]["yaxis"]["ticktext"][0]
    assert "have changed since" not in page.text
    sheet = load_workbook(io.BytesIO(client.get(f"{url}download/").content)).active
    heading = next(row[2] for row in sheet.rows if row[0].value == "Figure")
    assert (heading.value, heading.data_type) == ("=<b>1", "s")
    option.cost = 1
    option.save()
    assert "have changed since" in client.get(url).text


def test_a_comparison_that_cannot_run_keeps_what_was_typed(people, project):
    client, url = client_of(people.developer), reverse("comparison:start", args=[project.pk])
    assert "Add an option" in client.post(url, FORM).text
    added(people, project)
    page = client.post(url, FORM | {"cap": "50", "floor": "90"})
    assert "above the cap" in page.context["form"].errors["floor"][0]
    assert not Run.objects.filter(kind="comparison").exists()


@pytest.mark.parametrize("route", ["options:list", "options:operations", "comparison:start"])
def test_a_project_with_no_design_says_what_to_do(people, route):
    project = create_project(actor=people.developer, name="Empty")
    assert (
        "Enter its design"
        in client_of(people.developer).get(reverse(route, args=[project.pk])).text
    )


def test_from_operations_to_a_board_paper(site, people, project):
    from playwright.sync_api import expect

    page = site.open(project.get_absolute_url(), people.developer)
    page.goto(reverse("options:operations", args=[project.pk]))
    page.get_by_label("January").fill("35")
    page.get_by_label("Repair vessels").fill("1")
    page.get_by_role("button", name="Save operations").click()
    check_page(page, "operations-errors")
    page.get_by_label("February").focus()
    paste(page, "70%\t" * 10 + "45%\r\n")
    expect(page.get_by_label("December")).to_have_value("45%")
    page.get_by_role("button", name="Save operations").click()
    expect(page.get_by_text("saved in revision 2")).to_be_visible()
    check_page(page, "operations")

    page.goto(reverse("options:list", args=[project.pk]))
    for usual, fields in {
        "Metallic return": {"Capital cost": "180"},
        "Deeper cables": {"Capital cost": "2"},
        "Repair agreement": {"Yearly cost": "0.1", "Mobilisation (days)": "5"},
        "Spare": {"Capital cost": "8", "Restock time (days)": "540"},
    }.items():
        page.get_by_role("link", name=usual, exact=True).click()
        for label, value in fields.items():
            page.get_by_label(label).first.fill(value)
        if usual == "Spare":
            check_page(page, "option")
        page.get_by_role("button", name="Save option").click()
    check_page(page, "options")
    page.get_by_role("button", name="Give the main design a stock of 0").click()

    page.get_by_role("link", name="Compare options").click()
    for label, value in {"Revenue": "120", "Cap a": "90", "Floor a": "50"}.items():
        page.get_by_label(label).fill(value)
    page.get_by_label("Currency").fill("GBP million")
    page.get_by_label("Lifetimes", exact=True).fill("2000")
    check_page(page, "compare")
    page.get_by_role("button", name="Run the comparison").click()
    expect(page.locator(".answer")).to_contain_text("worth its price")
    check_page(page, "comparison")
    assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(prefer_css_page_size=True))) <= 2

    page.goto(reverse("capfloor:simulations", args=[project.pk]))
    page.get_by_label("Lifetimes", exact=True).fill("2000")
    page.get_by_role("button", name="Run the simulation").click()
    expect(page.get_by_role("heading", name="Availability by month")).to_be_visible()
    check_page(page, "simulation-operations")


def compared(people, project, **body):
    body = {"revenue": 120, "settings": {"lifetimes": 20, "seed": 1}} | body
    url = f"/api/v1/projects/{project.pk}/comparisons"
    run = api_client_of(people.developer).post(url, body, "application/json").json()
    finish_runs()
    return Run.objects.get(pk=run["id"])


def test_the_approved_target_prices_the_approved_design_and_options_that_leave_it(people, project):
    approved(people, project, target_pct=98.5, figure_reason="Agreed.")
    added(people, project, name="Metallic return")
    added(people, project, name="Agreement", changes={"mobilisation_days": 5})
    run = compared(people, project, cap=90)
    options = {each["name"]: each for each in run.result["options"]}
    for name in ("Main design", "Agreement"):
        assert (options[name]["target_pct"], options[name]["target_is_approved"]) == (98.5, True)
    metallic = example().model_copy(update={"arrangement": "bipole-metallic-return"})
    assert options["Metallic return"]["target_pct"] == lt.calc(metallic).target_pct
    report = client_of(people.developer).get(run.get_absolute_url()).context["report"]
    used = {row[0]: row[1] for row in report.tables()[1].rows}
    assert used == dict.fromkeys(options, "Approved") | {"Metallic return": "Calculated"}
    assert report.warnings == []


def test_a_changed_cap_or_approval_outdates_the_page_and_the_workbook(people, project):
    added(people, project)
    set_terms(actor=people.developer, project=project, cap=90.0)
    client, url = client_of(people.developer), compared(people, project, cap=80).get_absolute_url()
    assert client.get(url).context["report"].warnings == []
    set_terms(actor=people.developer, project=project, cap=70.0)
    approved(people, project)
    cap, approval = client.get(url).context["report"].warnings
    assert "cap or floor has changed" in cap
    assert "approved target and terms" in approval
    sheet = load_workbook(io.BytesIO(client.get(f"{url}download/").content)).active
    assert {cap, approval} < {row[0] for row in sheet.values}


def test_nine_options_keep_their_names_and_fit_the_page(site, people, project):
    names = [
        f"Repair agreement with a vessel on standby, at {days} days' notice" for days in range(9)
    ]
    for days, name in enumerate(names):
        added(people, project, name=name, changes={"mobilisation_days": days + 1}, cost=days)
    run = compared(people, project, cap=90, currency="GBP million")
    page = site.open(run.get_absolute_url(), people.developer)
    check_page(page, "comparison-of-nine")
    page.set_viewport_size({"width": 1280, "height": 720})
    labels = page.locator(".chart .ytick").all_text_contents()
    assert [label.replace(" ", "") for label in labels] == [name.replace(" ", "") for name in names]
    table = page.locator(".scroll:has(table)").first
    assert table.evaluate("box => box.scrollWidth <= box.clientWidth")
    assert "Check it and file it" not in page.content()
