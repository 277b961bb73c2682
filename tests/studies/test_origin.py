"""A study is about its project, and says so when it is not."""

import pytest
from django.urls import reverse
from playwright.sync_api import expect

import linktarget as lt
from linktarget.formats.design_file import design_to_data
from linktarget.formats.studies.examples import Extent, likeness_to_examples
from linktarget.formats.studies.kinds import all_kinds
from linktarget.formats.studies.study_file import example_of, open_study
from projects.actions import create_project, save_design
from studies.layout import fit_to_project
from studies.models import Study
from tests.browser import check_page
from tests.people import api_client_of, client_of, finish_runs
from tests.studies.pages import finished_run, open_form, posted, run_and_wait, sheets_of
from tests.targets.filing import filed

# North Sea Link's cables and stations, from the data in GHD (2016), Table 12.
CABLES_PCT, STATIONS_PCT = 6.5953 - 0.3139 - 0.0707, 0.3139 + 0.0707


def design(**changes):
    return lt.load(design_to_data(lt.load(lt.example("north-sea-link"))) | changes)


def fitted(kind, **changes):
    return fit_to_project(example_of(kind)[0], design(**changes))


def start(client, path, **query):
    """Opens a form, and runs it as it stands."""
    page = client.get(path, query)
    client.post(
        path, posted(page.context["form"].draft) | {"revision": page.context["revision_number"]}
    )
    finish_runs()
    return Study.objects.first().latest


def change(people, project, **changes):
    project.refresh_from_db()
    save_design(
        actor=people.developer,
        project=project,
        design=design(**changes),
        base_number=project.head_number,
    )


def test_a_bipole_is_lost_by_its_cables_or_by_both_poles_at_once():
    blocks = lt.study(fitted("redundancy")).blocks
    pole = STATIONS_PCT / 100  # Faults that take half the link: each pole is out for all of it.
    assert blocks["Pole"]["unavailability_pct"] == pytest.approx(100 * pole, rel=1e-3)
    whole_pct = CABLES_PCT + 100 * pole**2
    assert blocks["Whole link"]["unavailability_pct"] == pytest.approx(whole_pct, abs=2e-4)


@pytest.mark.parametrize("arrangement", ["bipole-metallic-return", "symmetrical-monopole"])
def test_the_blocks_give_back_the_designs_unavailability(arrangement):
    items = [
        {"name": "Pole", "equipment": "converter", "units": 2},
        {"name": "pole", "equipment": "transformer-vsc", "units": 12},
        {"name": "Sea, deep", "equipment": "hvdc-subsea-mind", "length_km": 100},
        {"name": "None", "equipment": "transformer-vsc", "units": 0},
    ]
    changes = {"arrangement": arrangement, "items": items, "equipment": {}}
    blocks = lt.study(fitted("redundancy", **changes)).blocks
    block = "Pole" if "bipole" in arrangement else "Whole link"
    expected = lt.calc(design(**changes)).unplanned_unavailability_pct
    assert blocks[block]["unavailability_pct"] == pytest.approx(expected, rel=1e-5)


def test_the_other_kinds_take_the_rating_and_the_outage_figures():
    exposure = fitted("exposure")
    lost_pct = 100 * exposure["repair_days"] / 365 / exposure["return_period_years"]
    assert lost_pct == pytest.approx(CABLES_PCT, abs=2e-3)
    assert exposure["additions"]["unit_mw"] * exposure["additions"]["up_to"] == 1400
    assert fitted("windows")["link"]["capacity_mw"] == 1400
    assert "all 1,400 MW" in fitted("hazards")["notes"]
    recovery = fitted("recovery")
    transformer = lt.calc(design()).items[1]["failures_per_year"]
    assert recovery["unit_mw"] == 700
    # A converter's trip lasts 14 hours, so it cannot be taken for a pole lost for the mission.
    assert recovery["assets"]["Pole 1"] == {"failures_per_year": pytest.approx(2 * transformer)}
    assert "Nothing that fails is repaired" in str(lt.study(recovery))


@pytest.mark.parametrize("kind", all_kinds())
@pytest.mark.parametrize("example", ["north-sea-link", "nemo-like"])
def test_every_kind_runs_as_it_opens(people, kind, example):
    project = create_project(actor=people.developer, design=lt.load(lt.example(example)))
    latest = start(client_of(people.developer), reverse("studies:new", args=[project.pk, kind]))
    assert latest.run.is_finished
    assert latest.study.name.startswith(project.head.name)
    assert latest.revision == project.head
    assert latest.example == {"exposure": "part", "windows": "part", "hazards": "whole"}.get(
        kind, ""
    )


@pytest.mark.parametrize("name", ["avalon-exposure", "maintenance-windows", "labrador-island-link"])
def test_an_example_is_known_under_any_name(name):
    study = open_study(lt.example(name))
    renamed = study.study.document() | {"name": "Ours", "notes": ""}
    likeness = likeness_to_examples(renamed, study.file_hashes)
    assert (likeness.extent, likeness.example) == (Extent.WHOLE, study.study.name)


def test_changing_one_figure_does_not_make_an_example_ones_own():
    document, _ = example_of("redundancy")
    document["blocks"]["line-1"]["length_km"] = 400
    assert likeness_to_examples(document, {}).extent is Extent.PART


def test_an_example_is_labelled_when_filed_and_to_the_reviewer(people, project):
    run = finished_run(people, project, "hazards", name="Our weather")
    developer, reviewer = client_of(people.developer), client_of(people.reviewer)
    label = "[Example] Weather hazards (revision 1): Our weather"
    assert label in developer.get(reverse("targets:filing", args=[project.pk])).text
    change(people, project, capacity_mw=1000)
    project.refresh_from_db()
    submission = filed(people, project, studies=[run.pk])
    assert label in reviewer.get(submission.get_absolute_url()).text
    change(people, project, capacity_mw=900)

    copy = submission.record["studies"][0]["run"]
    page = reviewer.get(reverse("studies:run", args=[copy])).text
    assert "It says nothing about this link" in page
    assert "came from revision 1, and the one filed is revision 2" in page
    workbook = reviewer.get(reverse("studies:workbook", args=[copy])).content
    assert "This is the example 'Hanhikivi" in str(sheets_of(workbook)["Summary"])


def test_a_study_says_when_the_design_moves_on_until_it_takes_the_new_figures(people, project):
    client = client_of(people.developer)
    run = start(client, reverse("studies:new", args=[project.pk, "windows"])).run
    assert "moved on" not in client.get(run.get_absolute_url()).text
    change(people, project, name="Renamed")
    assert "outage figures are the same" in client.get(run.get_absolute_url()).text
    change(people, project, capacity_mw=1000)
    assert "outage figures have changed" in client.get(run.get_absolute_url()).text
    assert "Design has moved on" in client.get(reverse("studies:list", args=[project.pk])).text

    edit = reverse("studies:edit", args=[run.pk])
    assert start(client, edit).revision.number == 1
    latest = start(client, edit, start="design")
    assert (latest.revision.number, latest.run.input["study"]["link"]["capacity_mw"]) == (3, 1000)
    assert "moved on" not in client.get(latest.run.get_absolute_url()).text


def test_the_api_starts_from_the_design(people, project):
    client, path = api_client_of(people.developer), f"/api/v1/projects/{project.pk}/studies"
    body = client.get(f"{path}/new/exposure").json()
    assert client.post(path, body | {"revision": 2}, "application/json").status_code == 400
    assert client.post(path, body, "application/json").status_code == 202
    assert Study.objects.get().latest.run.input["study"]["additions"]["unit_mw"] == 280


def test_a_redundancy_study_opens_with_its_question_and_answer(site, people, project):
    page = open_form(site, people, project, "Redundancy and spares", example=False)
    expect(page.get_by_label("Component 3, Name")).to_have_value("Offshore cable")
    check_page(page, "own-redundancy-form")
    assert "6.21% of the time" in run_and_wait(page)
    expect(page.locator(".question")).to_have_text("How often, and for how long, is the link lost?")
    expect(page.locator(".terms").first).to_contain_text("Mean time to repair")
    check_page(page, "own-redundancy-result")


def test_an_hourly_year_is_a_light_page_that_reaches_every_hour(site, people, project):
    load_pct = [50 + hour * 37 % 500 / 10 for hour in range(8760)]
    changes = {"load_pct": load_pct, "period_hours": 1, "critical_count": 4, "maintenance_hours": 2}
    run = finished_run(people, project, "windows", start="2027-01-01 00:00", **changes)
    client = client_of(people.developer)
    for route in ("run", "inputs", "edit"):
        assert len(client.get(reverse(f"studies:{route}", args=[run.pk])).content) < 300_000

    page = site.open(run.get_absolute_url(), people.developer)
    check_page(page, "windows-year")
    assert page.locator(".chart").first.evaluate("chart => chart.data[0].y.length") == 8761
    multiple = page.locator("section", has_text="Risk from multiple outages")
    expect(multiple.locator(".terms")).to_contain_text("CIN2 How much the link's outage adds")
    for typed, shown in (("2027-12-31 23", "Showing 2027-12-31 23:00"), ("2030", "no such period")):
        page.get_by_label("Period", exact=True).fill(typed)
        page.get_by_role("button", name="Show", exact=True).click()
        expect(page.get_by_text(shown)).to_be_visible()
    periods = page.locator("section", has=page.get_by_role("heading", name="Periods", exact=True))
    periods.locator("summary").click()
    periods.get_by_role("link", name="Next rows").click()
    expect(periods.get_by_role("cell").first).to_have_text("2027-01-09 08:00 UTC")
    periods.get_by_role("link", name="Previous rows").click()
    expect(periods.get_by_role("cell").first).to_have_text("2027-01-01 00:00 UTC")
