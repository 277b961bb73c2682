import re

from django.urls import reverse
from playwright.sync_api import expect

from tests import operators
from tests.browser import check_page
from tests.designs import EXAMPLES
from tests.targets.filing import filed


def follow(page, name, role="link"):
    page.get_by_role(role, name=name, exact=True).click()


def test_from_the_incentive_to_a_simulation(site, people, project):
    page = site.open(reverse("capfloor:project", args=[project.pk]), people.developer)
    page.get_by_text("State the cap and floor").click()
    for label, text in (("Cap a year", "90"), ("Floor a year", "50"), ("Currency", "GBP million")):
        page.get_by_label(label).fill(text)
    follow(page, "Save", "button")
    expect(page.get_by_role("row", name="Worst case cable MTTR")).to_contain_text("−1.80")
    check_page(page, "capfloor-incentive")

    follow(page, "Simulated years")
    page.get_by_label("Lifetimes", exact=True).fill("9000000")
    follow(page, "Run the simulation", "button")
    follow(page, "Cancel run", "button")
    expect(page.get_by_text("The run was cancelled")).to_be_visible()
    follow(page, "Simulated years")
    check_page(page, "capfloor-simulations")
    page.get_by_label("Lifetimes", exact=True).fill("20000")
    page.get_by_label("Seed").fill("1")
    follow(page, "Run the simulation", "button")
    # About 1.0% of a cap of 90.
    page.get_by_text("Estimates", exact=True).click()
    in_money = page.get_by_role("row", name="Expected cap adjustment a year")
    expect(in_money.get_by_role("cell").first).to_have_text(re.compile(r"0\.9[0-9]{2}"))
    check_page(page, "capfloor-simulation")

    submission = filed(people, project)
    check_page(
        site.open(reverse("capfloor:submission", args=[submission.pk]), people.reviewer),
        "capfloor-submission",
    )


def test_from_a_log_to_a_confirmed_period(site, people, project):
    approver = people.approver
    page = site.open(reverse("capfloor:outturn", args=[project.pk]), people.developer)
    check_page(page, "outturn-empty")
    follow(page, "Add a log")
    check_page(page, "outturn-add-log")
    page.get_by_label("File").set_input_files(EXAMPLES / "outage-log.csv")
    follow(page, "Read the log", "button")
    expect(page.get_by_text("10, of which 10 count")).to_be_visible()
    check_page(page, "outturn-check-log")
    follow(page, "Store the log", "button")

    follow(page, "Type an outage")
    follow(page, "Add the outage", "button")
    check_page(page, "outturn-type")
    page.get_by_label("Start").fill("1/10/2025 08:00")
    page.get_by_label("End").fill("1/10/2025 20:00")
    page.get_by_label("Planned").check()
    page.get_by_label("Capacity still available").fill("700 MW")
    follow(page, "Add the outage", "button")
    follow(page, "2025-10-01 08:00")
    check_page(page, "outturn-outage")
    page.get_by_label("Active:").check()
    follow(page, "Save the mark", "button")

    follow(page, "2024-02-27 03:15")
    page.get_by_label("Why it should be excused").fill("A third party's anchor.")
    survey = {"name": "survey.txt", "mimeType": "text/plain", "buffer": b"Survey"}
    page.get_by_label("Evidence").set_input_files(survey)
    follow(page, "Save the claim", "button")
    expect(page.get_by_role("row", name=re.compile("^2024 ")).first).to_contain_text("87.91")
    check_page(page, "outturn")

    follow(page, "2024")
    follow(page, "File a period")
    check_page(page, "outturn-file")
    follow(page, "File 2024", "button")
    expect(page.get_by_role("alert")).to_contain_text("Declare the logs complete")
    page.get_by_label("I declare that the logs are complete").check()
    follow(page, "File 2024", "button")
    expect(page.get_by_text("Waiting for the regulator")).to_be_visible()

    page = site.open(reverse("capfloor:periods"), approver)
    page.on("dialog", lambda dialog: dialog.accept())
    check_page(page, "outturn-periods")
    follow(page, "North Sea Link, 2024")
    check_page(page, "outturn-waiting")
    page.get_by_label("Reason").first.fill("The survey shows the anchor's track.")
    follow(page, "Accept the claim", "button")
    follow(page, "Confirm the period", "button")
    # Without the cable fault, the maintenance that overlapped it counts in full: 97.15 hours.
    expect(page.locator(".target")).to_have_text("98.89%")
    check_page(page, "outturn-confirmed")


def add_log(site, people, project, log):
    page = site.open(reverse("capfloor:add_log", args=[project.pk]), people.developer)
    file = {"name": log[0], "mimeType": "application/octet-stream", "buffer": log[1]}
    page.get_by_label("File").set_input_files(file)
    follow(page, "Read the log", "button")
    return page


def test_five_operators_logs_from_the_upload_to_a_refused_limitation(site, people, project):
    def accept(page, button):
        follow(page, button, "button")
        expect(page.locator(".question")).to_have_count(0)

    page = add_log(site, people, project, operators.GERMAN)
    check_page(page, "outturn-questions")
    page.locator("#question-type-netzengpass").get_by_role("button", name="Limitation").click()
    expect(page.locator("#question-type-netzengpass")).to_have_count(0)
    page.get_by_label("Another answer: Column 'Bemerkung'").select_option(label="Description")
    accept(page, "Every reading marked “as now” is right")
    follow(page, "Store the log", "button")

    for log in (
        operators.CONTROL_ROOM,
        operators.WORK_ORDERS,
        operators.HISTORIAN,
        operators.TRADING_DESK,
    ):
        page = add_log(site, people, project, log)
        if log is operators.HISTORIAN:
            accept(page, "Forced (as now)")
        elif log is operators.WORK_ORDERS:
            accept(page, "Status (as now)")
        elif log is operators.CONTROL_ROOM:
            check_page(page, "outturn-changes")
            accept(page, "Every reading marked “as now” is right")
        follow(page, "Store the log", "button")
    # No two of the logs overlap, so their 207 hours add up.
    expect(page.get_by_role("row", name=re.compile("^2024 ")).first).to_contain_text("97.64")
    page.get_by_label("Text, id or asset holds").fill("filter")
    follow(page, "Filter", "button")
    follow(page, "Mark this record as a limitation", "button")
    expect(page.get_by_role("row", name=re.compile("^2024 ")).first).to_contain_text("97.78")
    check_page(
        site.open(reverse("capfloor:outturn", args=[project.pk]), people.developer),
        "outturn-account",
    )

    follow(page, "File a period")
    page.get_by_label("I declare").check()
    follow(page, "File 2024", "button")
    page = site.open(page.url, people.approver)
    page.on("dialog", lambda dialog: dialog.accept())
    row = page.get_by_role("row").filter(has_text="Filter").first
    row.get_by_label("Reason").fill("The filter is the link's own.")
    row.get_by_role("button", name="Refuse the limitation").click()
    check_page(page, "outturn-limitations")
    follow(page, "Confirm the period", "button")
    expect(page.locator(".target")).to_have_text("97.64%")
    follow(page, "Verify")
    check_page(page, "outturn-verify")
