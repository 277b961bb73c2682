"""One link from a first filing to two confirmed years and a missing one."""

import calendar
import json
import subprocess
import sys
from datetime import UTC, datetime

import openpyxl
import pytest
from playwright.sync_api import expect

from accounts.actions import create_token
from projects.actions import create_project
from tests.browser import check_page
from tests.capfloor.test_in_browser import follow
from tests.designs import EXAMPLES, example
from tests.targets.test_review_in_browser import file_it

FIRST, SECOND, MISSING = (datetime.now(UTC).year - back for back in (3, 2, 1))
LOG = f"""start,end,type,available_mw
{FIRST}-03-01 00:00,{FIRST}-03-04 00:00,forced,0
{SECOND}-03-01 00:00,{SECOND}-05-30 00:00,forced,0
"""


def available_pct(year, days_out):
    return 100 - 100 * days_out / (365 + calendar.isleap(year))


def licence_pct(days_out):
    return 100 - 100 * days_out / 365.25


def to_portfolio(page):
    follow(page.get_by_role("navigation", name="Main"), "Links")
    if page.url.endswith("/projects/"):
        follow(page, "Portfolio")


def test_by_the_api_alone(live_server, committing_db, people):
    users = people.developer, people.reviewer, people.approver
    tokens = [create_token(actor=user, name="Script") for user in users]
    command = [sys.executable, "-I", EXAMPLES / "two_years_by_api.py", live_server.url, *tokens]
    done = subprocess.run(command, capture_output=True, text=True, check=False, timeout=120)
    assert done.returncode == 0, done.stderr
    years = json.loads(done.stdout)["years"]
    assert [(year["from"], year["status"], year["availability_pct"]) for year in years] == [
        (f"{FIRST}-01-01", "confirmed", pytest.approx(available_pct(FIRST, 3))),
        (f"{SECOND}-01-01", "confirmed", pytest.approx(available_pct(SECOND, 30))),
        (f"{MISSING}-01-01", "missing", None),
    ]
    # GHD (2016), section 5.2, gives 97.6% for such a link.
    assert {round(year["target_pct"], 1) for year in years} == {97.6}
    assert years[1]["cap_adjustment"] == pytest.approx(-1.6)


def test_in_the_browser(site, people):
    project = create_project(actor=people.developer, design=example())
    reviewer, approver = (site.open("/start/", user) for user in (people.reviewer, people.approver))
    approver.on("dialog", lambda dialog: dialog.accept())
    expect(reviewer.get_by_text("Nothing has been filed yet")).to_be_visible()

    developer = site.open(f"/projects/{project.pk}/filing/", people.developer)
    developer.get_by_label("Final Project Assessment").check()
    file_it(developer)
    reviewer.reload()
    follow(reviewer, "North Sea Link, submission 1")
    follow(reviewer, "Ask for changes")
    reviewer.get_by_label("Changes needed").fill("File it for the Post-Construction Review.")
    follow(reviewer, "Ask for changes", "button")

    to_portfolio(developer)
    expect(developer.get_by_text("Changes requested")).to_be_visible()
    developer.goto(f"/projects/{project.pk}/filing/")
    developer.get_by_label("Post-Construction Review").check()
    file_it(developer)
    to_portfolio(reviewer)
    follow(reviewer, "North Sea Link, submission 2")
    follow(reviewer, "Recommend")
    reviewer.get_by_label("Advice to the approver").fill("It is sound.")
    follow(reviewer, "Recommend", "button")
    approver.reload()
    follow(approver, "North Sea Link, submission 2")
    follow(approver, "Approve")
    approver.get_by_label("Reasons").fill("The departure is justified.")
    follow(approver, "Check the decision", "button")
    follow(approver, "Confirm approval", "button")

    to_portfolio(approver)
    follow(approver, "North Sea Link")
    approver.get_by_label("In-service date").fill(f"{FIRST}-01-01")
    follow(approver, "Save the in-service date", "button")
    expect(approver.get_by_text("Missing", exact=True)).to_have_count(3)

    developer.goto(f"/projects/{project.pk}/outturn/")
    follow(developer, "Add a log")
    developer.get_by_label("Or paste rows").fill(LOG)
    follow(developer, "Read the log", "button")
    follow(developer, "Store the log", "button")
    for year in (FIRST, SECOND):
        to_portfolio(developer)
        follow(developer, f"North Sea Link, {year}")
        follow(developer, f"File {year}")
        developer.get_by_label("I declare that the logs are complete").check()
        follow(developer, f"File {year}", "button")
        to_portfolio(approver)
        follow(approver.get_by_role("region", name="Periods to confirm"), f"North Sea Link, {year}")
        approver.get_by_label("Publish it on the public register").set_checked(year == FIRST)
        follow(approver, "Confirm the period", "button")

    to_portfolio(approver)
    cells = approver.get_by_role("row", name="North Sea Link").get_by_role("cell")
    expect(cells).to_have_text(
        [
            "Not shared",
            f"{licence_pct(3):.2f}% against 92.86 Cap +2.00% Confirmed",
            f"{licence_pct(90):.2f}% against 92.86 Cap −2.00% Confirmed Floor not met",
            "Target 92.86 Missing",
        ]
    )
    for heading, year in (("Missing returns", MISSING), ("Floor conditions not met", SECOND)):
        links = approver.get_by_role("region", name=heading).get_by_role("link")
        expect(links).to_have_text([f"North Sea Link, {year}"])
    check_page(approver, "portfolio")
    with approver.expect_download() as download:
        follow(approver, "Export to Excel")
    with download.value.path().open("rb") as file:
        states = [row[5] for row in openpyxl.load_workbook(file)["Years"].values]
    assert states == ["State", "Confirmed", "Confirmed", "Missing"]
    follow(approver, "North Sea Link")
    check_page(approver, "portfolio-link")

    stranger = site.open("/register/years/")
    expect(stranger.get_by_role("row", name="North Sea Link")).to_have_count(1)
    check_page(stranger, "register-years")
