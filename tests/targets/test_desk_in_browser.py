from playwright.sync_api import expect

from projects.actions import create_project
from projects.storage import current_design
from targets import actions
from tests.browser import check_page
from tests.designs import example
from tests.people import finish_runs
from tests.projects.editing import save
from tests.targets.filing import approved, filed

SECRET = "Sheltered from third parties"


def test_a_comment_is_answered_and_a_justification_is_kept_from_the_public(site, people, project):
    other = example().model_copy(update={"name": "Earlier link"})
    approved(people, create_project(actor=people.developer, design=other))
    first = filed(people, project)
    actions.add_comment(actor=people.reviewer, submission=first, text="Why so long?", item_index=2)
    actions.request_changes(actor=people.reviewer, submission=first, text="See the comment.")

    page = site.open(f"/projects/{project.pk}/design/", people.developer)
    expect(page.locator("#items tbody", has_text="Why so long?")).to_contain_text("Open comment")
    page.locator("#items tbody", has_text="Why so long?").get_by_role("link", name="Reply").click()
    page.wait_for_url(f"**{first.get_absolute_url()}#comment-*")
    page.go_back()
    box = page.locator(".justifying:visible")
    box.get_by_label("Confidential").check()
    page.keyboard.press("Control+Z")
    expect(box.get_by_label("Public summary")).to_be_hidden()
    page.keyboard.press("Control+Y")
    save(page)
    expect(page.get_by_role("alert")).to_contain_text("needs a summary for the public")
    box.get_by_label("Public summary").fill("It is hard to reach.")
    expect(page.locator("[aria-invalid]")).to_have_count(0)
    check_page(page, "editor-confidential")
    save(page)
    page.wait_for_url(f"**/projects/{project.pk}/")
    project.refresh_from_db()
    assert current_design(project).equipment["tunnel-and-lake"].confidential
    page.goto(f"/projects/{project.pk}/design/")
    expect(box.get_by_label("Confidential")).to_be_checked()

    page.goto(f"/projects/{project.pk}/filing/")
    page.get_by_role("button", name="Check your answers").click()
    check_page(page, "check-confidential")
    page.get_by_role("button", name="Submit to the regulator").click()
    thread = page.locator(".card", has_text="Why so long?")
    thread.get_by_text("Reply", exact=True).click()
    thread.get_by_label("Your reply").fill("It follows the survey.")
    thread.get_by_role("button", name="Send reply").click()
    expect(thread.locator(".tag").first).to_have_text("Answered")
    thread.get_by_role("button", name="Reopen").click()
    expect(thread.locator(".tag").first).to_have_text("Open")

    second = project.submissions.first()
    actions.recommend(actor=people.reviewer, submission=second, text="Sound.")
    page = site.open(second.get_absolute_url(), people.approver)
    expect(page.locator("#precedents")).to_contain_text("Earlier link")
    page.get_by_text("Benchmarks:").click()
    check_page(page, "review-benchmarks")
    page.get_by_role("link", name="Approve", exact=True).click()
    page.get_by_label("Reasons").fill("Agreed.")
    page.get_by_label("Publish the design").check()
    page.get_by_role("button", name="Check the decision").click()
    expect(page.locator("main")).to_contain_text("2 comments are still open")
    expect(page.locator("#public-texts")).to_contain_text("It is hard to reach.")
    expect(page.locator("main")).not_to_contain_text(SECRET)
    check_page(page, "confirm-public")
    finish_runs()


def test_attaching_a_file_keeps_what_is_typed_beside_it(site, people, project):
    page = site.open(f"/projects/{project.pk}/filing/", people.developer)
    note = page.locator("textarea[name=note]")
    note.fill("See the survey.")
    file = {"name": "survey.pdf", "mimeType": "application/pdf", "buffer": b"%PDF-1.4"}
    page.locator("input[type=file]").set_input_files(file)
    page.get_by_role("button", name="Attach file").click()
    expect(page.get_by_role("link", name="survey.pdf")).to_be_visible()
    expect(note).to_have_value("See the survey.")
    page.once("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Remove").click()
    expect(page.get_by_text("No file is attached")).to_be_visible()
    expect(note).to_have_value("See the survey.")
