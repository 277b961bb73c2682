import hashlib
import re

import openpyxl
from playwright.sync_api import expect

from linktarget.engine.design import Design
from projects.actions import create_project, save_design
from targets.actions import recommend
from tests.browser import check_page
from tests.designs import example
from tests.targets.filing import approved


def file_it(page, screenshots=False):
    page.get_by_role("button", name="Check your answers").click()
    if screenshots:
        check_page(page, "check-answers")
    page.get_by_role("button", name="Submit to the regulator").click()
    expect(page.get_by_text("Waiting for review").first).to_be_visible()


def test_file_ask_for_changes_refile_recommend_approve_download(site, people, tmp_path):
    approved(people, create_project(actor=people.developer, design=example("nemo-like")))
    project = create_project(actor=people.developer, design=example())
    developer = site.open(f"/projects/{project.pk}/design/", people.developer)
    developer.get_by_label("Laying").first.wait_for(state="attached")
    developer.get_by_label("Available in maintenance (%)").fill("50")
    expect(developer.locator(".target")).to_have_text("93.13%")
    developer.get_by_role("button", name="Save", exact=True).click()
    expect(developer.get_by_text("Needed before filing")).to_be_visible()
    developer.get_by_role("link", name="Filing", exact=True).click()
    expect(developer.get_by_text("Cannot start yet")).to_be_visible()
    developer.get_by_role("link", name="Justify Maintenance").click()
    developer.locator("#maintenance").get_by_label("Justification").fill("One pole at a time.")
    developer.get_by_role("button", name="Save", exact=True).click()
    expect(developer.get_by_text("One pole at a time.").first).to_be_visible()
    developer.get_by_role("link", name="Filing", exact=True).click()
    (survey := tmp_path / "route survey.pdf").write_bytes(b"%PDF-1.7 A survey")
    developer.get_by_label("File to attach").set_input_files(survey)
    developer.get_by_role("button", name="Attach file").click()
    developer.get_by_label("Final Project Assessment").check()
    check_page(developer, "filing")
    file_it(developer, screenshots=True)

    reviewer = site.open("/start/", people.reviewer)
    check_page(reviewer, "queue")
    reviewer.get_by_role("link", name="North Sea Link, submission 1").click()
    expect(reviewer.get_by_role("row", name="Tunnel and lake cable MTTR")).to_contain_text(
        "Favours"
    )
    reviewer.get_by_label("About").select_option(label="Tunnel and lake")
    reviewer.get_by_label("Comment", exact=True).fill("<b>Check</b> this with the surveyors.")
    reviewer.get_by_label("Only the regulator sees this note").check()
    reviewer.get_by_role("button", name="Add comment").click()
    expect(reviewer.get_by_text("<b>Check</b> this")).to_be_visible()
    reviewer.get_by_role("link", name="Ask for changes").click()
    reviewer.get_by_label("Changes needed").fill("With no return path, both poles stop.")
    check_page(reviewer, "ask-for-changes")
    reviewer.get_by_role("button", name="Ask for changes").click()
    expect(reviewer.get_by_text("Changes requested")).to_be_visible()

    developer.locator(".menu summary").click()
    developer.get_by_role("link", name="Notifications").click()
    check_page(developer, "notifications")
    developer.get_by_role("link", name="The regulator asks for changes").click()
    expect(developer.get_by_text("path, both poles stop").first).to_be_visible()
    expect(developer.get_by_text("surveyors")).to_have_count(0)
    developer.get_by_role("link", name="Edit design").click()
    developer.get_by_label("Available in maintenance (%)").fill("")
    developer.get_by_role("button", name="Save", exact=True).click()
    expect(developer.get_by_role("link", name="90.49")).to_be_visible()
    developer.get_by_role("link", name="Filing", exact=True).click()
    file_it(developer)

    reviewer.goto(developer.url)
    change = reviewer.get_by_role("row", name="Maintenance: Available capacity −")
    expect(change).to_contain_text("−0.2740")
    expect(reviewer.get_by_text("path, both poles stop").first).to_be_visible()
    check_page(reviewer, "review")
    reviewer.get_by_role("link", name="Recommend").click()
    reviewer.get_by_label("Advice to the approver").fill("It now follows the standard data.")
    reviewer.get_by_role("button", name="Recommend").click()
    expect(reviewer.get_by_text("Recommended by")).to_be_visible()

    approver = site.open(developer.url, people.approver)
    approver.get_by_role("link", name="Approve", exact=True).click()
    approver.get_by_label("Reasons").fill("The departure is justified.")
    approver.get_by_label("Publish the design and its workbook").check()
    check_page(approver, "approve")
    approver.get_by_role("button", name="Check the decision").click()
    check_page(approver, "confirm")
    approver.get_by_role("button", name="Confirm approval").click()
    expect(approver.locator(".target")).to_have_text("92.86%")
    check_page(approver, "approved")
    approver.get_by_text("Hash and engine version").click()
    with approver.expect_download() as record:
        approver.get_by_role("link", name="Download the record").click()
    record_hash = hashlib.sha256(record.value.path().read_bytes()).hexdigest()
    approver.locator(".menu summary").click()
    approver.get_by_role("link", name="Audit trail").click()
    check_page(approver, "audit")

    stranger = site.open("/register/")
    entry = stranger.locator(".registered", has_text="North Sea Link")
    entry.get_by_text("History, reasons and files").click()
    expect(entry).to_contain_text(record_hash)
    check_page(stranger, "register")
    with stranger.expect_download() as download:
        entry.get_by_role("link", name="Workbook").click()
    with download.value.path().open("rb") as file:
        cover = openpyxl.load_workbook(file, data_only=True).worksheets[0]
    text = " ".join(str(value) for row in cover.values for value in row)
    assert record_hash in text
    assert "Test approver" in text
    entry.get_by_role("link", name="Verify").click()
    expect(stranger.locator(".notice.good")).to_have_count(2)
    check_page(stranger, "verify")


def test_queries_then_a_dated_approval_and_its_receipt(site, people, project):
    approved(people, project)
    document = example().document()
    document["items"][0]["units"], document["items"][2]["units"] = 4, 2
    save_design(
        actor=people.developer, project=project, design=Design.read(document), base_number=1
    )
    developer = site.open(f"/projects/{project.pk}/filing/", people.developer)
    expect(developer.get_by_text("Cannot start yet")).to_be_visible()
    check_page(developer, "filing-queries")
    developer.get_by_label("Answer on Converters").fill("Each end has two stations.")
    developer.get_by_role("button", name="Use 1 circuit").click()
    file_it(developer)

    recommend(actor=people.reviewer, submission=project.submissions.first(), text="Sound.")
    approver = site.open(developer.url, people.approver)
    expect(approver.get_by_text("Each end has two stations.").first).to_be_visible()
    approver.get_by_role("link", name="Approve", exact=True).click()
    expect(approver.get_by_label("Applies from")).to_have_value(re.compile("-01-01$"))
    approver.get_by_label("Applies from").fill("2090-04-01")
    approver.get_by_label("Band (%)").fill("3")
    approver.get_by_label("Reasons").fill("The licence has changed.")
    check_page(approver, "approve-terms")
    approver.get_by_role("button", name="Check the decision").click()
    approver.get_by_role("button", name="Change answers").click()
    expect(approver.get_by_label("Applies from")).to_have_value("2090-04-01")
    approver.get_by_role("button", name="Check the decision").click()
    approver.get_by_role("button", name="Confirm approval").click()
    check_page(approver, "approved-terms")

    developer.reload()
    developer.get_by_role("link", name="Receipt: approval").click()
    expect(developer.get_by_text("Ratio rule, band ±3%, minimum 80%")).to_be_visible()
    check_page(developer, "receipt")
    stranger = site.open("/register/")
    expect(stranger.locator(".card", has_text="92.54")).to_contain_text("Not yet in force")
    expect(stranger.locator(".card", has_text="92.86")).to_contain_text("Until 31 March 2090")
    check_page(stranger, "register-terms")
