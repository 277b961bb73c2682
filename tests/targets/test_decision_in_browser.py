"""From a filed design with three departures to a published decision, pressing things twice."""

import io

import docx
from django.utils.timezone import localdate
from playwright.sync_api import expect

from targets.actions import add_comment
from targets.models import Comment, Decision, Position
from tests.browser import check_page
from tests.people import PASSWORD
from tests.targets.filing import filed, with_three_departures


def test_a_decision_is_made_without_a_spreadsheet(site, people):
    project = with_three_departures(people)
    submission = filed(people, project)
    page = site.open("/start/", people.reviewer)
    page.on("dialog", lambda dialog: dialog.accept())
    page.get_by_role("link", name="Filings 1 waiting for you").click()
    check_page(page, "decision-filings")
    page.get_by_role("link", name=str(submission)).first.click()
    check_page(page, "decision-review")
    page.get_by_role("button", name="Make the regulator's case").dblclick()

    tunnel, _, maintenance = (page.locator(".ruling").nth(index) for index in range(3))
    maintenance.get_by_label("Set back to the standard").check()
    expect(page.locator("#case-target")).to_have_text("92.83%")
    tunnel.get_by_label("Give another value").check()
    tunnel.get_by_label("MTTR (days)", exact=True).fill("90 days")
    page.get_by_label("Cap a year").fill("£100m")
    expect(page.locator("#bridge-steps tfoot")).to_contain_text("−0.162")
    tunnel.get_by_label("Reason").fill("Access is good.")
    maintenance.get_by_label("Reason").fill("No evidence was given.")
    page.get_by_role("button", name="Change any other input").click()
    expect(page.locator("#live-target")).to_have_text("92.85%")
    check_page(page, "decision-case-editor")
    page.get_by_role("link", name="Back to its departures").click()
    check_page(page, "decision-case")
    page.get_by_role("link", name=str(submission)).click()
    page.get_by_role("link", name="Recommend").click()
    page.get_by_label("Advice").fill("Take the case.")
    page.get_by_role("button", name="Recommend").dblclick()
    expect(page.locator(".notice.good")).to_contain_text("It is recommended")

    desk = site.open(submission.get_absolute_url(), people.approver)
    desk.get_by_role("link", name="Publish a minded-to position").click()
    desk.get_by_label("Reasons").fill("Our own case fits the evidence.")
    desk.get_by_label("Closing date").fill(localdate().isoformat())
    check_page(desk, "decision-position")
    desk.get_by_role("button", name="Check the position").click()
    desk.get_by_role("button", name="Publish the position").dblclick()
    desk.get_by_role("link", name="Record a response").click()
    desk.get_by_label("From").fill("A consumers' body")
    desk.get_by_label("What they said").fill("It is still too low.")
    desk.get_by_label("answer").fill("The data supports no more.")
    check_page(desk, "decision-response")
    desk.get_by_role("button", name="Record it").dblclick()
    desk.get_by_role("link", name="Approve", exact=True).click()
    desk.get_by_label("Reasons", exact=True).fill("As we proposed.")
    desk.get_by_label("Publish the design").check()
    desk.get_by_label("Publish the reasoning").check()
    desk.get_by_role("button", name="Check the decision").click()
    check_page(desk, "decision-check")
    desk.get_by_role("button", name="Confirm approval").dblclick()
    expect(desk.locator("h1")).to_contain_text("Approved, in force")
    check_page(desk, "decision-decided")
    assert (Decision.objects.get().target_pct, Position.objects.get().responses.count()) == (
        92.85,
        1,
    )

    public = site.open("/register/")
    check_page(public, "decision-register")
    with public.expect_download() as download:
        public.get_by_role("link", name="Decision (Word)").click()
    document = docx.Document(io.BytesIO(download.value.path().read_bytes()))
    assert "As we proposed." in [each.text for each in document.paragraphs]

    own = site.open("/start/", people.developer)
    own.get_by_role("link", name="North Sea Link").click()
    expect(own.locator(".target")).to_have_text("92.85%")
    check_page(own, "decision-overview")
    own.goto(Decision.objects.get().case.get_absolute_url())
    check_page(own, "decision-shared-case")
    own.get_by_label("Find anything").fill("north")
    own.keyboard.press("Enter")
    expect(own.get_by_role("heading", name="Your links")).to_be_visible()
    own.locator(".menu summary").click()
    check_page(own, "decision-search")


def test_typing_outlasts_another_form_and_a_lapsed_session(site, people, project):
    submission = filed(people, project)
    threads = [
        add_comment(actor=people.reviewer, submission=submission, text=text) for text in "AB"
    ]
    page = site.open(submission.get_absolute_url(), people.developer)
    first, second = (page.locator(f"#reply-{each.pk}") for each in threads)
    for summary in page.locator("summary", has_text="Reply").all():
        summary.click()
    first.fill("First reply")
    second.fill("Second reply")
    page.get_by_label("Comment", exact=True).fill("A comment")
    page.get_by_role("button", name="Send reply").first.click()
    expect(page.locator(".reply")).to_contain_text("First reply")
    expect(first).to_have_value("")
    expect(second).to_have_value("Second reply")
    expect(page.get_by_label("Comment", exact=True)).to_have_value("A comment")

    page.context.clear_cookies()
    page.get_by_role("button", name="Add comment").click()
    expect(page.get_by_label("Text")).to_have_value("A comment")
    check_page(page, "form-expired")
    page.get_by_role("link", name="Sign in and go back").click()
    page.get_by_label("Email").fill(people.developer.email)
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Sign in").click()
    expect(second).to_have_value("Second reply")
    page.get_by_role("button", name="Add comment").click()
    expect(page.get_by_label("Comment", exact=True)).to_have_value("")
    assert Comment.objects.last().text == "A comment"
