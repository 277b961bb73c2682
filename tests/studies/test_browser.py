"""Each study from its form to its download, in Chromium."""

import pytest
from playwright.sync_api import expect

from tests.browser import check_page
from tests.studies.pages import change_shape, download_excel, finished_run, open_form, run_and_wait
from tests.targets.filing import filed

PASTE = """(cell, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    cell.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true}));
}"""


def row_of(rows, first_cell):
    return next(row for row in rows if row[0] == first_cell)


def test_redundancy_from_its_form_to_the_design(site, people, project):
    page = open_form(site, people, project, "Redundancy and spares")
    check_page(page, "redundancy-form")
    change_shape(page, "Add combination")
    expect(page.get_by_label("Combination 9, Name")).to_be_focused()
    page.keyboard.type("two-of-three")
    page.get_by_label("Combination 9, Or needs").fill("2")
    page.get_by_label("Combination 9, Of").fill("pole, pole, poll")
    page.get_by_label("Combination 9, Or needs").press("Enter")

    page.get_by_role("link", name="Unknown block 'poll'. Did you mean 'pole'?").click()
    expect(page.get_by_label("Combination 9, Of")).to_be_focused()
    check_page(page, "redundancy-error")
    page.get_by_label("Combination 9, Of").fill("pole, pole, pole")
    assert "0.108% of the time" in run_and_wait(page)
    check_page(page, "redundancy-result")

    blocks = download_excel(page)["Blocks"]
    assert row_of(blocks, "two-of-three")[4] == pytest.approx(3 * 12.873**2 / 8760, rel=1e-4)

    page.get_by_label("Item that takes transformer").select_option(label="Transformers")
    page.get_by_role("button", name="Make entry from transformer").click()
    expect(page.get_by_role("status")).to_contain_text("The target moves from 92.86% to")

    page.get_by_role("link", name="See the inputs").click()
    expect(page.get_by_role("cell", name="pole, pole, pole")).to_be_visible()
    check_page(page, "redundancy-inputs")
    page.get_by_role("link", name="Studies").click()
    check_page(page, "studies-list")
    page.get_by_role("link", name="Upload a study file").click()
    check_page(page, "studies-upload")


def test_exposure_with_its_example_and_then_an_uploaded_load(site, people, project):
    page = open_form(site, people, project, "Supply exposure")
    check_page(page, "exposure-form")
    assert "637 of 8,760 hours" in run_and_wait(page)
    check_page(page, "exposure-result")
    page.get_by_label("Year", exact=True).select_option("2032")
    expect(page.locator("section:has(select)").get_by_role("cell", name="2,691")).to_be_visible()

    page.get_by_role("link", name="Edit and run again").click()
    load = "North;South\n100,5;1\n200;2\n300;3\n50;4\n".encode("utf-16")
    file = {"name": "regions.csv", "mimeType": "text/csv", "buffer": load}
    page.get_by_label("Load file").set_input_files(file)
    change_shape(page, "Remove year 1")
    page.get_by_label("Peak (MW)", exact=True).fill("")
    page.get_by_label("Supply (MW)", exact=True).fill("150 MW")
    page.get_by_role("button", name="Run study").click()
    expect(page.get_by_role("alert")).to_contain_text("'North', 'South'. Choose which to use.")
    page.get_by_label("Columns").fill("North")
    assert "2 of 4 hours" in run_and_wait(page)
    assert row_of(download_excel(page)["Exposure"], 0)[1:5] == (150, 2, 50, 99)


def test_hazards_with_rows_pasted_from_a_spreadsheet(site, people, project):
    page = open_form(site, people, project, "Weather hazards")
    check_page(page, "hazards-form")
    label = "<b>Flood</b> %{y}"
    page.get_by_label("Hazard 2, Name").evaluate(PASTE, f"Ice\t4,31E-07\t15\n{label}\t0,01\t15\n")
    expect(page.get_by_label("Hazard 3, Events a year")).to_have_value("0.01")
    assert f"'{label}'" in run_and_wait(page)
    check_page(page, "hazards-result")
    expect(page.locator(".chart").get_by_text(label)).to_be_visible()
    total = row_of(download_excel(page)["Loss of every circuit"], 15)
    assert total[1] == pytest.approx(4.15e-3 + 0.01, rel=1e-3)


def test_a_reviewer_opens_a_filed_study(site, people, project):
    run = finished_run(people, project, "hazards")
    submission = filed(people, project, studies=[run.pk])
    page = site.open(submission.get_absolute_url(), people.reviewer)
    page.get_by_role("link", name=run.label).click()
    expect(page.get_by_text("Filed as evidence")).to_be_visible()
    check_page(page, "study-as-evidence")
    assert row_of(download_excel(page)["Loss of every circuit"], 0.75)[1] == 0.0333


def test_the_form_outlives_its_session(site, people, project):
    page = open_form(site, people, project, "Supply exposure")
    page.once("dialog", lambda dialog: dialog.accept())
    change_shape(page, "Remove every generator")
    expect(page.get_by_label("Generator 1, Name")).to_have_count(0)

    page.get_by_label("Repair time (days)").fill("21")
    page.context.clear_cookies(name="sessionid")
    messages = []
    page.once("dialog", lambda dialog: (messages.append(dialog.message), dialog.accept()))
    change_shape(page, "Add season")
    assert "signed out" in messages[0]
    expect(page.get_by_label("Repair time (days)")).to_have_value("21")
    site.console_errors.clear()  # The refusal.
