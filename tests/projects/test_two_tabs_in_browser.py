"""What one tab saves, another must not hide or undo."""

from playwright.sync_api import expect

from projects.actions import create_project
from projects.storage import current_design, row_ids_of
from tests.designs import design_of
from tests.projects.editing import cell, names, paste, save, shows
from tests.projects.test_undo_in_browser import LENGTH, colleague_saves


def second_tab(page):
    other = page.context.new_page()
    other.goto(page.url)
    expect(other.locator("#live-state")).to_have_text("Saved.")
    return other


def save_both(first, second):
    save(first)
    expect(first.get_by_text("Saved as revision 2")).to_be_visible()
    save(second)
    expect(second.get_by_role("alert")).to_contain_text("saved revision 2")
    expect(second.get_by_role("alert")).not_to_contain_text("You both changed")
    save(second)
    expect(second.get_by_text("Saved as revision 3")).to_be_visible()


def test_two_tabs_edit_different_components_of_one_converter(site, people):
    parts = [{"name": name, "failures_per_year": 1, "mttr_hours": 10} for name in "AB"]
    own = {"own": {"class": "converter", "components": parts}}
    design = design_of({"equipment": "own", "units": 2}, equipment=own)
    project = create_project(actor=people.developer, design=design)
    page = site.open(f"/projects/{project.pk}/design/", people.developer)
    other = second_tab(page)
    page.get_by_label("MTTR (hours), component 1").fill("50")
    other.get_by_label("MTTR (hours), component 2").fill("70")
    save_both(page, other)
    project.refresh_from_db()
    assert [c.mttr_hours for c in current_design(project).equipment["own"].components] == [50, 70]


def test_a_row_added_in_one_tab_is_not_the_one_deleted_in_the_other(page, nsl):
    before, other = row_ids_of(nsl.head).items, second_tab(page)
    cell(page, "Duplicate", 5).click()
    cell(page, "Name", 6).fill("Spur")
    cell(page, "Delete", 5).click()
    cell(other, "Delete", 5).click()
    cell(other, "Name", 3).fill("Sea")
    cell(other, LENGTH, 3).fill("700")
    save_both(page, other)
    nsl.refresh_from_db()
    assert [item.name for item in current_design(nsl).items[2:]] == [
        "Sea",
        "Tunnel and lake",
        "Spur",
    ]
    after = row_ids_of(nsl.head).items
    assert after[:4] == before[:4]
    assert after[4] not in before


def test_an_unsaved_draft_does_not_hide_a_newer_revision(people, page, nsl):
    cell(page, LENGTH, 5).fill("9")
    colleague_saves(people, nsl, lambda i: [i[0].model_copy(update={"name": "Imported"}), *i[1:]])
    page.reload()
    expect(page.get_by_role("alert")).to_contain_text("saved revision 2")
    expect(cell(page, "Name", 1)).to_have_value("Imported")
    expect(cell(page, LENGTH, 5)).to_have_value("9")
    page.get_by_role("button", name="Discard them").click()
    expect(page.locator("#live-state")).to_have_text("Saved.")
    assert names(page)[0] == "Imported"


def test_saving_no_change_says_so_and_keeps_the_note(page):
    page.get_by_label("Note for this revision").fill("Checked")
    save(page)
    expect(page.get_by_role("alert")).to_contain_text("Nothing new was saved")
    expect(page.get_by_label("Note for this revision")).to_have_value("Checked")


def test_pasted_cells_land_where_they_were_and_the_buttons_are_on_the_screen(page):
    page.set_viewport_size({"width": 1280, "height": 720})
    expect(cell(page, "Delete", 1)).to_be_in_viewport(ratio=1)
    cell(page, "Available capacity (%)", 1).focus()
    paste(page, "\r\n\r\n50\r\n50\r\n")
    # Half of the 714 km and 4.9 km cables' 6.103 and 0.069 points comes back, from 92.857.
    shows(page, "95.94%")
    cell(page, "Name", 1).focus()
    paste(page, "Item\tLength\nOnshore cable\t7\nSpur\t2\n")
    expect(cell(page, LENGTH, 5)).to_have_value("7")
    assert names(page)[::5] == ["Converters", "Spur"]
    cell(page, LENGTH, 3).click()
    paste(page, "700\r\n")
    expect(cell(page, LENGTH, 3)).to_have_value("700")


def test_the_estimate_drops_its_figure_when_its_request_fails(site):
    page = site.open("/")
    page.route("**/?*", lambda route: route.abort())
    page.get_by_label("Subsea length (km)").fill("900")
    expect(page.get_by_role("alert")).to_contain_text("no figure for these facts")
    expect(page.locator(".target")).to_be_hidden()
    page.unroute("**/?*")
    page.get_by_label("Subsea length (km)").fill("901")
    expect(page.locator(".target")).to_be_visible()
    site.console_errors.clear()  # The failed request.
