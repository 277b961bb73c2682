from playwright.sync_api import expect

from equipment.databases import DATABASES
from equipment.storage import read_content
from projects.storage import current_design
from tests.browser import check_page
from tests.designs import example
from tests.equipment.drafts import draft_of
from tests.targets.filing import approved

RATE = "External failure rate (per km-year)"


def test_a_steward_changes_a_rate_sees_its_effect_and_publishes(site, people, project):
    submission = approved(people, project)
    page = site.open("/datasets/", people.steward)
    page.get_by_role("link", name="GHD 2016 update").click()
    page.get_by_role("link", name="Copy to a draft").click()
    page.get_by_label("Key").fill("update-2030")
    page.get_by_label("Title").fill("2030 update")
    page.get_by_role("button", name="Create draft").click()
    check_page(page, "dataset-draft")

    page.get_by_role("link", name="Cables").click()
    page.get_by_role("link", name="Edit HVDC subsea MIND cable").click()
    page.get_by_label(RATE, exact=True).fill("0.001 5")
    page.get_by_label(f"{RATE}, source").fill("A survey of 2030, Table 1")
    page.get_by_role("button", name="Save").click()
    page.get_by_label(RATE, exact=True).fill("0,0015")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("from 0.00021 to 0.0015")).to_be_visible()
    check_page(page, "dataset-edit")
    page.get_by_label(RATE, exact=True).fill("0.00015")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("was 0.00021")).to_be_visible()
    check_page(page, "dataset-cables")

    page.get_by_role("button", name="Review and publish").click()
    # 92.8568 + 100 x 714 km x 0.00006 a km-year x 65 / 365 = 93.6197.
    row = page.get_by_role("row").filter(has_text="submission 1")
    expect(row.get_by_role("cell")).to_have_text(["92.86", "92.86", "93.62", "+0.7629"])
    check_page(page, "dataset-review")
    page.get_by_label("Note").fill("Fewer anchor strikes since 2016.")
    page.get_by_label("Make it the default").check()
    page.get_by_role("button", name="Publish").click()
    expect(page.get_by_text("The dataset is published")).to_be_visible()

    stranger = site.open("/datasets/update-2030/differences/")
    expect(stranger.get_by_text("A survey of 2030")).to_be_visible()
    check_page(stranger, "dataset-differences")
    stranger.goto("/datasets/")
    check_page(stranger, "datasets")

    project.refresh_from_db()
    submission.refresh_from_db()
    assert current_design(project) == submission.design() == example()
    assert (project.head_number, project.head.target_pct) == (1, 92.86)
    assert project.head.assessment.result["target_pct"] == submission.decision.target_pct == 92.86
    expect(
        site.open(project.get_absolute_url(), people.developer).locator(".target")
    ).to_contain_text("92.86")


def test_the_calculator_fills_in_a_rate_and_its_citation(site, people):
    draft = draft_of(people)
    page = site.open("/datasets/update-2030/data/transformers/", people.steward)
    page.get_by_role("link", name="Calculate Failure rate of VSC").click()
    page.get_by_label("Failures seen").fill("12")
    page.get_by_label("Exposure", exact=True).fill("400")
    page.get_by_label("Where the record comes from").fill("Fleet records")
    page.get_by_role("button", name="Calculate").click()
    check_page(page, "rate-calculator")
    page.get_by_role("link", name="Fill in this rate").click()
    page.get_by_role("button", name="Save").click()
    page.get_by_role("checkbox", name="I have checked these values").check()
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("was 0.004")).to_be_visible()
    figure = read_content(draft).equipment["transformer-vsc"].failures_per_year
    assert figure.value == 0.03
    assert figure.source.startswith("Fleet records: 12 failures in 400 unit-years; exact 95%")


def test_import_and_the_other_pages(site, people, tmp_path):
    page = site.open("/datasets/skm-2013/", people.steward)
    with page.expect_download() as download:
        page.get_by_role("link", name="Download Excel").click()
    download.value.save_as(tmp_path / "skm.xlsx")
    page.goto("/dataset-import/")
    check_page(page, "dataset-upload")
    page.get_by_label("Dataset file").set_input_files(tmp_path / "skm.xlsx")
    page.get_by_label("The dataset that it updates").select_option("ghd-2016")
    page.get_by_role("button", name="Preview").click()
    check_page(page, "dataset-preview")
    page.get_by_role("checkbox").check()
    page.get_by_label("Key").fill("from-file")
    page.get_by_label("Title").fill("From a file")
    page.get_by_role("button", name="Create draft").click()
    for slug, database in DATABASES.items():
        if slug != "cables":
            page.get_by_role("link", name=database.title, exact=True).click()
            check_page(page, f"dataset-{slug}")
    page.goto("/datasets/from-file/edit/equipment/?class=converter")
    page.get_by_role("button", name="Add a component").click()
    expect(page.get_by_role("group", name="Component 1")).to_be_visible()
    check_page(page, "dataset-components")
