import re

import openpyxl
from playwright.sync_api import expect

from projects.storage import current_design
from tests.browser import check_page
from tests.projects.editing import cell, names, paste, save, shows


def test_north_sea_link_typed_into_an_empty_project(site, people):
    page = site.open("/projects/", people.developer)
    check_page(page, "projects-empty")
    page.get_by_role("link", name="New project").click()
    page.get_by_label("Name", exact=True).fill("North Sea Link")
    check_page(page, "new-project")
    page.get_by_role("button", name="Create project").click()
    check_page(page, "editor-empty")

    page.get_by_label("Arrangement").select_option(label="Bipole with no return")
    page.get_by_label("Capacity", exact=True).fill("1400 MW")
    rows = [
        ("Converters", "HVDC converter", "Units", "2"),
        ("Transformers", "VSC converter transformer", "Units", "4"),
        ("Offshore cable", "HVDC subsea MIND cable", "Circuit length (km)", "714 km"),
        ("Tunnel and lake", "HVDC subsea MIND cable", "Circuit length (km)", "4,9"),
        ("Onshore cable", "HVDC onshore MIND cable", "Circuit length (km)", "4"),
    ]
    for row, (name, equipment, column, amount) in enumerate(rows, 1):
        cell(page, "Name", row).fill(name)
        cell(page, "Equipment", row).select_option(label=equipment)
        cell(page, column, row).fill(amount)
        page.keyboard.press("Enter")
    cell(page, "Options", 4).click()
    page.get_by_role("button", name="Make project-specific").click()
    entry = page.get_by_role("group", name="Project-specific entry")
    entry.get_by_label("External failures per km-year").fill("1.575e-4")
    entry.get_by_label("MTTR (days)", exact=True).fill("120")
    expect(entry).to_contain_text("bad weather never shortens a repair")
    entry.get_by_label("High MTTR (days)").fill("150")
    entry.get_by_label("Justification").fill("Hard to reach.")
    shows(page, "92.86%")
    expect(entry).to_contain_text("Departure: −0.0270 points")
    check_page(page, "editor")

    save(page)
    expect(page.get_by_role("link", name="90.49")).to_be_visible()
    shows(page, "92.86%")
    page.get_by_role("link", name="6.1032").click()
    expect(page.get_by_text("= (0.00027 + 0.00021 × 1) × 1 × 714 = 0.34272")).to_be_visible()
    check_page(page, "result")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download workbook").click()
    with download.value.path().open("rb") as file:
        sheet = openpyxl.load_workbook(file, data_only=True)["North Sea Link"]
    (row,) = [row for row in sheet.values if "Overall availability" in row]
    figure = next(value for value in row if isinstance(value, float))
    assert round(figure * 100 if figure <= 1 else figure, 2) == 92.86

    page.get_by_label("Weather").select_option("worst")
    expect(page.get_by_text("In the case on show, availability is 90.49%")).to_be_visible()
    shows(page, "92.86%")
    page.get_by_role("link", name="Report to print").click()
    check_page(page, "report")


def test_quick_estimate_needs_no_sign_in_and_becomes_a_project(site, people):
    page = site.open("/")
    page.get_by_label("Arrangement").select_option(label="Symmetrical monopole")
    page.get_by_label("Cable type").select_option(label="HVDC subsea XLPE cable")
    page.get_by_label("Onshore length (km)").fill("11,5")
    page.get_by_label("Subsea length (km)").fill("-130")
    expect(page.get_by_role("alert")).to_contain_text("Subsea length (km): This is too small")
    page.get_by_label("Subsea length (km)").fill("130 km")
    shows(page, "97.59%")  # The Nemo-like link's 97.587.
    expect(page.get_by_text("2 × HVDC converter and 2 × VSC converter transformer")).to_be_visible()
    check_page(page, "estimate")

    page.get_by_role("button", name="Save as a project").click()
    check_page(page, "sign-in")
    page.get_by_label("Email").fill(people.developer.email)
    page.get_by_label("Password").fill("a long enough password")
    page.get_by_role("button", name="Sign in").click()
    page.get_by_label("Name", exact=True).fill("From an estimate")
    page.get_by_role("button", name="Create project").click()
    shows(page, "97.59%")


def test_rows_by_keyboard_and_by_mouse(page):
    original = names(page)
    cell(page, "Units", 1).focus()
    page.keyboard.press("Control+D")
    shows(page, "92.54%")  # Two more converters: 92.8568 - 0.3139.
    page.keyboard.press("Alt+Shift+ArrowDown")
    assert names(page)[:3] == ["Converters", "Transformers", "Converters"]
    expect(cell(page, "Units", 3)).to_be_focused()
    page.keyboard.press("Alt+Delete")
    shows(page, "92.86%")
    cell(page, "Move up", 2).click()
    cell(page, "Delete", 3).click()
    shows(page, "98.96%")  # No offshore cable: 92.8568 + 6.1032.
    page.get_by_role("button", name="Undo delete").click()
    cell(page, "Move down", 1).click()
    assert names(page) == original
    expect(page.locator("#live-state")).to_have_text("Saved.")
    page.locator('#diagram a[href="#row-3"]').first.press("Enter")
    expect(cell(page, "Name", 3)).to_be_focused()


def test_a_refused_paste_stays_on_show_when_a_result_arrives(page):
    cell(page, "Name", 5).focus()
    paste(page, "Equipment\tLength (m)\nAC onshore XLPE cable\t900\n")
    expect(page.get_by_role("alert")).to_contain_text("Nothing was pasted")
    cell(page, "Units", 1).fill("4")
    shows(page, "92.54%")  # 92.8568 less two more converters' 0.3139.
    expect(page.get_by_role("alert")).to_contain_text("Nothing was pasted")


def test_a_block_pasted_from_excel(page):
    cell(page, "Name", 5).focus()
    paste(page, "2\t\tOther\tHVDC circuit breaker\r\n1\t2,5\tCable\tAC onshore XLPE cable\r\n")
    expect(cell(page, "Circuit length (km)", 7)).to_have_value("2.5")
    # Breakers 2 × 0.045 × 8 / 365 × 50% = 0.0986; cable 2.5 × 0.00088 × 20 / 365 = 0.0121.
    shows(page, "92.75%")
    page.get_by_role("button", name="Undo paste").click()
    shows(page, "92.86%")
    cell(page, "Circuit length (km)", 3).focus()
    paste(page, "700\r\n5\r\n")
    expect(cell(page, "Circuit length (km)", 4)).to_have_value("5")
    assert len(names(page)) == 5


def test_options_apply_to_their_kind_and_capacity_is_worked_out(page):
    for row, offered in ((1, []), (3, ["Laying", "Burial"]), (5, ["Laying", "Repair time"])):
        cell(page, "Options", row).click()
        body = page.locator("#items tbody").nth(row - 1)
        shown = [n for n in ("Laying", "Burial", "Repair time") if body.get_by_label(n).count()]
        assert shown == offered
    expect(body).to_contain_text("the default available capacity is 0%. With no return path")
    body.get_by_label("Parallel circuits").fill("2")
    body.get_by_label("Rating of each").fill("980")
    body.get_by_role("button", name="Work out available capacity").click()
    expect(cell(page, "Available capacity (%)", 5)).to_have_value("70")
    expect(cell(page, "Units", 5)).to_have_value("2")
    expect(body.get_by_label("Justification")).to_have_value(re.compile("Figure 3"))
    expect(body).to_contain_text("Departure: +0.0540 points")  # 2 × 0.03858 × 70%.
    check_page(page, "editor-options")


def test_a_converter_built_from_components_and_own_maintenance(page, nsl):
    page.get_by_role("button", name="Add project-specific equipment").click()
    entry = page.get_by_role("group", name="Project-specific entry").last
    entry.get_by_label("Entry name").fill("Built converter")
    entry.get_by_label("Based on").select_option(label="New: Converter")
    entry.get_by_role("button", name="Add component").click()
    for label, value in (("Name", "Valve"), ("Failures a year", "1"), ("MTTR (hours)", "87.6")):
        entry.get_by_label(f"{label}, component 1").fill(value)
    cell(page, "Equipment", 1).select_option(label="Built converter (project-specific)")
    shows(page, "92.17%")  # 92.8568 + 0.3139 - 2 × 1% × 50%.
    page.get_by_label("Outages a year").fill("0.5")
    shows(page, "92.44%")
    expect(page.locator("#maintenance")).to_contain_text("Departure: +0.2740 points")
    check_page(page, "editor-components")
    save(page)
    expect(page.get_by_text("Saved as revision 2")).to_be_visible()
    nsl.refresh_from_db()
    assert current_design(nsl).equipment["built-converter"].components[0].mttr_hours == 87.6


def test_an_invalid_cell_keeps_its_text_and_marks_the_result_out_of_date(page, nsl):
    length = cell(page, "Circuit length (km)", 3)
    length.fill("714 miles")
    expect(length).to_have_accessible_description(re.compile("is not a number in km"))
    expect(page.get_by_text("Out of date")).to_be_visible()
    shows(page, "92.86%")
    save(page)
    expect(page.get_by_text("The design is not saved")).to_be_visible()
    check_page(page, "editor-error")
    page.get_by_role("alert").get_by_role("link").click()
    expect(length).to_be_focused()
    expect(length).to_have_value("714 miles")
    assert nsl.revisions.count() == 1
    length.fill("4900")
    expect(page.locator("#advice")).to_contain_text("If that is in metres, write 4.9")
    expect(page.get_by_text("Out of date")).to_be_hidden()


def test_two_people_saving_keep_both_sets_of_edits(site, people, page, nsl):
    other = site.open(page.url, people.colleague)
    cell(other, "Circuit length (km)", 3).fill("720")
    save(other)
    expect(other.get_by_text("Saved as revision 2")).to_be_visible()

    cell(page, "Circuit length (km)", 5).fill("9")
    save(page)
    expect(page.get_by_role("alert")).to_contain_text("Test colleague saved revision 2")
    expect(page.get_by_role("alert")).to_contain_text("Offshore cable: Circuit length")
    check_page(page, "editor-conflict")
    assert nsl.revisions.count() == 2
    save(page)
    expect(page.get_by_text("Saved as revision 3")).to_be_visible()
    nsl.refresh_from_db()
    assert [item.length_km for item in current_design(nsl).items[2:]] == [720, 4.9, 9]

    page.get_by_role("link", name="Revisions").click()
    check_page(page, "revisions")
    page.get_by_role("link", name="Compare with latest").last.click()
    check_page(page, "compare")
    page.go_back()
    page.get_by_role("button", name="Restore revision 1").click()
    shows(page, "92.86%")
    page.get_by_role("link", name="Change dataset").click()
    page.get_by_label("Move to").select_option("skm-2013")
    page.get_by_role("button", name="Show the effect").click()
    check_page(page, "move")
    page.get_by_role("link", name="Links").first.click()
    check_page(page, "projects")


def test_no_typing_is_lost_to_a_dropped_connection_or_an_ended_sign_in(site, page):
    page.context.set_offline(True)
    cell(page, "Circuit length (km)", 3).fill("357")
    expect(page.locator("#live-state")).to_contain_text("cannot be reached")
    page.context.set_offline(False)
    shows(page, "95.91%")  # Half the offshore cable: 92.8568 + 3.0516.
    site.console_errors[:] = [e for e in site.console_errors if "DISCONNECTED" not in e]

    page.context.clear_cookies(name="sessionid")
    cell(page, "Name", 3).fill("Typed while signed out")
    expect(page.locator("#live-state")).to_contain_text("You are signed out")
    page.reload()
    page.get_by_label("Email").fill("developer@example.test")
    page.get_by_label("Password").fill("a long enough password")
    page.get_by_role("button", name="Sign in").click()
    expect(cell(page, "Name", 3)).to_have_value("Typed while signed out")
    shows(page, "95.91%")
    page.get_by_role("button", name="Discard them").click()
    shows(page, "92.86%")


def test_a_workbook_is_shown_as_changes_before_it_is_saved(site, people, nsl, tmp_path):
    page = site.open(f"/projects/{nsl.pk}/", people.developer)
    with page.expect_download() as download:
        page.get_by_role("link", name="Download workbook").click()
    download.value.save_as(path := tmp_path / "edited.xlsx")
    book = openpyxl.load_workbook(path)
    (length,) = [c for row in book["North Sea Link"].rows for c in row if c.value == 714]
    length.value = 357
    book.save(path)
    page.get_by_role("link", name="Import a workbook").click()
    check_page(page, "import")
    page.get_by_label("Workbook or design file").set_input_files(path)
    page.get_by_role("button", name="Show changes").click()
    expect(page.get_by_role("row", name="Offshore cable: Circuit length")).to_contain_text(
        "+3.0516"
    )
    check_page(page, "import-changes")
    assert nsl.revisions.count() == 1
    page.get_by_role("button", name="Save as a new revision").click()
    shows(page, "95.91%")
