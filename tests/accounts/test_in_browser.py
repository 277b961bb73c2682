from urllib.parse import urlsplit

from playwright.sync_api import expect

from accounts.setup import new_setup_link
from tests.accounts.test_signing_in import one_time_code
from tests.browser import check_page
from tests.people import PASSWORD


def test_an_administrator_invites_a_developer_who_joins_and_makes_a_token(site, people):
    email = people.administrator.email
    page = site.open("/people/")
    check_page(page, "sign-in")
    page.get_by_label("Email").fill(email)
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Sign in").click()
    check_page(page, "people")
    page.get_by_role("link", name="Add a link developer").click()
    page.get_by_label("Name").fill("Cable & <Co>")
    page.get_by_role("button", name="Add").click()
    page.get_by_role("link", name="Invite").click()
    page.get_by_label("Link developer").check()
    check_page(page, "invite")
    page.get_by_role("button", name="Invite").click()
    check_page(page, "invited")
    path = "/accounts/join/" + page.content().partition("/accounts/join/")[2].partition("/")[0]

    guest = site.open(f"{path}/")
    expect(guest.get_by_role("heading", level=1)).to_have_text("Join Cable & <Co>")
    guest.get_by_label("Your name").fill("New starter")
    guest.get_by_label("Password").fill(PASSWORD)
    guest.get_by_role("button", name="Create account").click()
    expect(guest.get_by_label("Your name")).to_have_value("New starter")
    check_page(guest, "join")
    guest.get_by_label("Email address").fill("new@example.test")
    guest.get_by_label("Password").fill(PASSWORD)
    guest.get_by_role("button", name="Create account").click()
    check_page(guest, "projects-empty")
    guest.goto("/accounts/me/")
    guest.get_by_label("What the new token is for").fill("Scripts")
    guest.keyboard.press("Enter")
    expect(guest.get_by_role("main")).to_contain_text("lt_")
    check_page(guest, "profile")

    page.get_by_role("link", name="Cable & <Co>").click()
    expect(page.get_by_role("row", name="New starter")).to_contain_text("Link developer")
    check_page(page, "organisation")
    for name, path in (
        ("password-change", "/accounts/password/change/"),
        ("two-factor", "/accounts/two-factor/"),
        ("password-reset", "/accounts/password/reset/"),
        ("sign-out", "/accounts/logout/"),
        ("reauthenticate", "/accounts/two-factor/totp/activate/"),
    ):
        page.goto(path)
        check_page(page, name)
    page.get_by_label("Password").fill(PASSWORD)
    page.keyboard.press("Enter")
    expect(page.get_by_label("Authenticator code")).to_be_visible()
    check_page(page, "two-factor-setup")


def test_the_first_administrator_is_set_up_in_the_browser(site):
    page = site.open(urlsplit(new_setup_link()).path)
    check_page(page, "set-up")
    page.get_by_label("Your name").fill("First administrator")
    page.get_by_label("Email address").fill("first@example.test")
    page.get_by_label("Password").fill("a long enough password")
    page.get_by_role("button", name="Create account").click()
    expect(page.get_by_role("heading", name="People")).to_be_visible()


def test_the_pages_for_a_second_factor_and_a_lost_password(site, people, settings):
    settings.SENDS_EMAIL = True
    page = site.open("/accounts/two-factor/", people.developer)
    page.get_by_role("link", name="Turn it on").click()
    page.get_by_label("Password").first.fill(PASSWORD)
    page.keyboard.press("Enter")
    key = page.locator("#authenticator_secret").inner_text()
    check_page(page, "second-factor-key")
    page.get_by_label("Authenticator code").fill(one_time_code(key))
    page.get_by_role("button", name="Turn it on").click()
    expect(page.get_by_role("heading", name="Recovery codes").first).to_be_visible()
    check_page(page, "recovery-codes")
    check_page(site.open("/accounts/password/reset/"), "password-reset")
