"""A network, from its facts to its result, as a developer enters it."""

import pytest
from playwright.sync_api import expect

from projects.models import Project
from projects.storage import current_design
from tests.browser import check_page
from tests.forms import form_on
from tests.people import client_of, finish_runs
from tests.projects.editing import cell, names, paste, save, shows

HYBRID = {
    "Name": "Hybrid",
    "Capacity, A to B (MW)": "1,800",
    "Station A": "GB",
    "Subsea, A to platform (km)": "200",
    "Wind farm's rating (MW)": "2000",
    "Station B": "NL",
    "Subsea, platform to B (km)": "120",
    "B's rating, if larger (MW)": "2000",
}
CABLE = {"subsea_cable": "hvdc-subsea-xlpe", "subsea_km": "200", "name": "Link"}


def box(page, label):
    return page.get_by_label(label, exact=True)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def test_a_hybrid_from_its_facts_is_edited_and_read(site, people):
    page = site.open("/projects/new/", people.developer)
    page.get_by_role("link", name="Offshore hybrid").click()
    for label, text in HYBRID.items():
        box(page, label).fill(text)
    box(page, "Arrangement").select_option("bipole-metallic-return")
    box(page, "Cable type").select_option("hvdc-subsea-xlpe")
    check_page(page, "new-hybrid")
    press(page, "Create project")
    page.goto(f"/projects/{(project := Project.objects.get()).pk}/design/")
    # Half of 200 km of cable and of GB's station, 4/9 of 120 km and of NL's, and 48 hours.
    shows(page, "97.78%")
    expect(page.locator("#live-transfers li")).to_have_count(2)
    expect(page.locator(".place th")).to_contain_text(["GB", "GB leg", "Platform", "NL leg", "NL"])
    check_page(page, "editor-hybrid")

    before = page.locator("#live-transfers").inner_text()
    press(page, "Add terminal")
    page.keyboard.type("DK")
    box(page, "Rating, terminal 4").fill("1,000")
    press(page, "Add leg")
    box(page, "One end, leg 3").select_option(label="Platform")
    box(page, "Rating, leg 3").fill("1000")
    expect(page.locator("#legs .error").last).to_contain_text("two different terminals")
    box(page, "Other end, leg 3").select_option(label="DK")
    press(page, "Add row at Leg 3")
    paste(page, "Equipment\tLength\nhvdc-subsea-xlpe\t100\n")
    press(page, "Add transfer")
    box(page, "From Platform, transfer 3").check()
    box(page, "To DK, transfer 3").check()
    expect(box(page, "Rating, transfer 3")).to_have_attribute("placeholder", "1000")
    expect(page.locator("#live-transfers li")).to_have_count(3)
    assert page.locator("#live-transfers").inner_text().startswith(before)
    press(page, "Remove, leg 3")
    expect(page.locator(".place th").last).to_contain_text("No place yet")
    page.keyboard.press("Control+Z")
    save(page)
    expect(page.get_by_text("Saved as revision 2")).to_be_visible()
    project.refresh_from_db()
    design = current_design(project)
    assert design.network.name_of(design.items[-1].at) == "Leg 3"

    finish_runs()
    page.goto(project.get_absolute_url())
    page.get_by_role("link", name="GB leg, subsea cable", exact=True).last.click()
    expect(page.get_by_text("900 of 1,800 MW still reaches NL").first).to_be_visible()
    box(page, "Show what each transfer keeps without").select_option("GB leg, subsea cable")
    press(page, "Show")
    expect(page.locator(".diagram")).to_contain_text("900")
    check_page(page, "result-hybrid")
    page.goto(f"/projects/{project.pk}/report/")
    expect(page.get_by_text("Leg between Platform and DK")).to_be_visible()
    check_page(page, "report-hybrid")


def test_a_plain_link_shows_no_network_and_keeps_its_target_as_one(page):
    expect(page.locator("#network, .place")).to_be_hidden()
    listed = names(page)
    page.get_by_text("More than one circuit").click()
    press(page, "Make this link a network")
    expect(page.locator("#live-transfers")).to_have_text("Station A to Station B 92.86%")
    assert names(page) == listed
    press(page, "Make it a plain link again")
    expect(page.locator("#live-state")).to_have_text("Saved.")


def test_maintenance_has_a_frequency_for_each_case(page, nsl):
    box(page, "Outages a year").fill("0.5")
    box(page, "Outages, more frequent").fill("2")
    shows(page, "93.13%")  # 24 hours a year in place of 48.
    save(page)
    expect(page.get_by_text("Saved as revision 2")).to_be_visible()
    nsl.refresh_from_db()
    outages = current_design(nsl).maintenance.outages_per_year
    assert outages.document() == {"least": 0.5, "base": 0.5, "most": 2}
    page.goto(f"/projects/{nsl.pk}/design/")
    expect(box(page, "Outages, more frequent")).to_have_value("2")
    expect(cell(page, "Units", 1)).to_have_value("2")


def test_a_twin_and_an_ac_link_from_their_facts(people):
    client = client_of(people.developer)
    monopole = CABLE | {"arrangement": "symmetrical-monopole", "capacity_mw": "2000"}
    for kind in ("", "twin"):
        form_on(client.get("/projects/new/", {"kind": kind})).send(client, **monopole)
    twin, single = (project.head.availability_pct for project in Project.objects.all())
    assert twin == pytest.approx(single)

    form = form_on(client.get("/projects/new/", {"kind": "ac"}))
    facts = CABLE | {"subsea_cable": "ac-subsea-xlpe", "capacity_mw": "1000", "circuits": "2"}
    assert "800" in str(form.send(client, **facts, circuit_mw="400").context["link"].errors)
    form.send(client, **facts, circuit_mw="700")
    finish_runs()
    # GHD (2016), Figure 3, example 3.
    page = client.get(Project.objects.first().get_absolute_url())
    assert "700 of 1,000 MW still reaches" in page.text
