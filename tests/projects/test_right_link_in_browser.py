"""What keeps a newcomer from entering the wrong link."""

import pytest
from playwright.sync_api import expect

from projects import extensions
from projects.actions import create_project
from projects.storage import current_design
from tests.browser import LAPTOP, PHONE, check_page
from tests.designs import design_of, example
from tests.projects.editing import cell, names, paste, save, shows
from tests.targets.filing import approved, filed

LENGTH = "Circuit length (km)"


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def test_viking_link_from_its_facts_and_a_query_for_counting_cables(site, people):
    page = site.open("/projects/new/", people.developer)
    page.get_by_label("Name", exact=True).fill("Viking Link")
    for label, text in (
        ("Capacity (MW)", "1,400"),
        ("Voltage (kV)", "525 kV"),
        ("Subsea length (km)", "620"),
        ("Onshore length (km)", "65 + 75"),
        ("Station A", "Bicker Fen"),
        ("Country A", "GB"),
        ("Station B", "Revsing"),
    ):
        page.get_by_label(label).fill(text)
    press(page, "Create project")
    expect(page.get_by_role("alert")).to_contain_text("Arrangement")
    expect(page.get_by_text("Read as 1400 MW")).to_be_visible()
    page.get_by_label("Arrangement").select_option(label="Bipole with no return")
    page.get_by_label("Cable type").select_option(label="HVDC subsea MIND cable")
    page.get_by_label("Laying").select_option(label="Bundled")
    check_page(page, "new-link")
    press(page, "Create project")
    shows(page, "92.42%")
    expect(page.locator(".diagram")).to_contain_text("Bicker Fen, GB")

    page.get_by_role("link", name="Edit design").click()
    cell(page, "Units", 4).fill("2")
    cell(page, "Units", 1).fill("4")
    shows(page, "86.80%")  # 92.4175 less 620 km × 0.00048 × 65 days, and two converters' 0.3139.
    expect(page.locator("#row-4")).to_contain_text("Query: −5.30 points")
    expect(page.locator("#row-1")).to_contain_text("Query: −0.31 points")
    expect(page.locator("#diagram")).to_contain_text("2 circuits × 620 km")
    check_page(page, "editor-queries")
    diagram_top = page.locator("#diagram").bounding_box()["y"]
    for part in (".target", "#items", "#diagram"):
        expect(page.locator(part)).to_be_in_viewport(ratio=0.99)
    table = page.locator("#items").bounding_box()
    assert table["y"] + table["height"] <= diagram_top
    assert not page.evaluate(
        "[...document.querySelectorAll('.scroll')].some(box => box.scrollWidth > box.clientWidth)"
    )

    press(page, "Use 2 converters")
    shows(page, "87.12%")
    press(page, "Use 1 circuit")
    shows(page, "92.42%")
    expect(page.locator(".query")).to_have_count(0)
    page.keyboard.press("Control+Z")
    shows(page, "87.12%")
    save(page)
    expect(page.get_by_role("heading", name="1 query on this design")).to_be_visible()
    check_page(page, "result-queries")
    page.get_by_role("link", name="Fix or answer").click()
    expect(page.get_by_role("button", name="Use 1 circuit")).to_be_focused()


def test_an_answer_survives_a_new_name_and_reaches_the_report(page, nsl):
    cell(page, "Units", 3).fill("2")
    press(page, "Answer")
    page.keyboard.type("Two links share the route.", delay=15)
    expect(page.locator("#row-3")).to_contain_text("Answered: −6.10 points")
    cell(page, "Name", 3).fill("Sea")
    expect(page.locator("#row-3")).to_contain_text("'Sea' has 2 circuits")
    page.get_by_label("Voltage (kV)").fill("515")
    page.get_by_label("Station B", exact=True).fill("Kvilldal")
    save(page)
    page.get_by_role("link", name="Report to print").click()
    for words in ("Two links share the route.", "Station A to Kvilldal", "±515 kV"):
        expect(page.locator("main")).to_contain_text(words)
    check_page(page, "report-queries")


def test_queries_with_no_row_or_no_usual_design(site, people):
    circuits = {"equipment": "ac-onshore-xlpe", "length_km": 4, "units": 2}
    design = design_of({"equipment": "converter", "units": 2}, circuits, dataset="skm-2013")
    project = create_project(actor=people.developer, design=design)
    page = site.open(f"/projects/{project.pk}/design/", people.developer)
    expect(page.locator("#open-queries")).to_have_text("3 queries to fix or answer")
    check_page(page, "editor-other-queries")
    press(page, "Give one circuit's rating")
    page.keyboard.type("700")
    press(page, "Work out available capacity")
    expect(cell(page, "Available capacity (%)", 2)).to_have_value("70")
    press(page, "Add 2 transformers")
    expect(page.locator("#open-queries")).to_have_text("1 query to fix or answer")
    page.get_by_role("link", name="Move to").click()
    press(page, "Move the project")
    page.get_by_role("link", name="Edit design").click()
    expect(page.get_by_role("alert")).to_contain_text("saved revision 2")
    expect(page.locator(".query")).to_have_count(0)
    assert names(page)[0] == "Transformers"


def test_a_paste_with_unknown_names(page, nsl):
    cell(page, "Name", 5).focus()
    rows = ["Link\tHVAC subsea XLPE\t=2+3", "A\tHVAC onshore XPLE\t2", "B\tHVAC onshore XPLE\t2"]
    paste(page, "\n".join(["Item\tType\tLength", *rows, "Total\t\t9"]))
    shows(page, "92.81%")  # 92.8568 less 5 km × 0.00048 × 65 days.
    expect(page.locator("#live-state")).to_contain_text("leaves out 3 pasted rows")
    expect(page.get_by_role("button", name="Use HVDC")).to_have_count(0)
    save(page)
    expect(page.get_by_role("alert")).to_contain_text("Equipment, row 7: Choose")
    check_page(page, "editor-paste")
    page.get_by_role("button", name="Use AC onshore XLPE cable").first.click()
    cell(page, "Delete", 9).click()
    shows(page, "92.79%")  # Less 4 km × 0.00088 × 20 days.
    save(page)
    expect(page.get_by_text("Saved as revision 2")).to_be_visible()
    nsl.refresh_from_db()
    assert [item.length_km for item in current_design(nsl).items[5:]] == [5, 2, 2]


def test_cells_take_what_an_excel_user_types(page):
    cell(page, LENGTH, 3).fill("=300+57")
    page.get_by_label("Capacity", exact=True).fill("1,400")
    shows(page, "95.91%")
    expect(page.locator("#row-3")).to_contain_text("Read as 357 km")
    expect(page.locator("#link")).to_contain_text("Read as 1400 MW")
    check_page(page, "editor-readings")
    cell(page, LENGTH, 3).fill("1,400")
    expect(page.locator("#row-3")).to_contain_text("could mean 1400 or 1.400")


def test_justify_goes_to_its_box(site, people):
    cable = {"name": "Sea", "equipment": "hvdc-subsea-mind", "length_km": 9, "burial": "deep"}
    own = {"my-lake": {"name": "Lake", "based_on": "hvdc-subsea-mind", "mttr_days": 80}}
    lake = {"equipment": "my-lake", "length_km": 2}
    design = design_of(lake, cable, equipment=own, maintenance={"outages_per_year": 2})
    project = create_project(actor=people.developer, design=design)
    page = site.open("/", people.developer)
    for subject, part in (("Sea", "#row-2"), ("Lake", ".entry"), ("Maintenance", "#maintenance")):
        page.goto(f"/projects/{project.pk}/filing/")
        page.get_by_role("link", name=f"Justify {subject}").click()
        expect(page.locator(part).get_by_label("Justification")).to_be_focused()
        expect(page.locator(part).get_by_label("Justification")).to_be_in_viewport()


def test_the_estimate_is_kept_after_signing_in(site, people):
    page = site.open("/")
    page.get_by_label("Arrangement").select_option(label="Bipole with no return")
    page.get_by_label("Subsea length (km)").fill("620")
    page.get_by_label("Onshore length (km)").fill("=65+75")
    shows(page, "92.42%")
    page.get_by_role("link", name="Sign in").click()
    page.get_by_label("Email").fill(people.developer.email)
    page.get_by_label("Password").fill("a long enough password")
    press(page, "Sign in")
    expect(page.get_by_text("Your quick estimate gave 92.42%")).to_be_visible()
    page.get_by_role("link", name="quick estimate", exact=True).click()
    shows(page, "92.42%")
    page.set_viewport_size(PHONE)
    assert page.locator(".masthead").bounding_box()["height"] < 60
    page.set_viewport_size(LAPTOP)
    assert page.locator(".masthead").bounding_box()["height"] < 60


def test_notes_from_another_app_follow_their_rows(page, monkeypatch):
    notes = [
        extensions.RowNote(2, "Comment", "<b>Why?</b>", "/"),
        extensions.RowNote(None, "", "Hi"),
    ]
    monkeypatch.setattr(extensions, "NOTE_SOURCES", [lambda user, project, design: notes])
    page.reload()
    cell(page, "Move up", 3).click()
    expect(page.locator("#row-2")).to_contain_text("<b>Why?</b>")
    expect(page.locator("#notes")).to_have_text("Hi")


def test_editing_keeps_the_operations_and_a_spare_does_not_hold_its_row(site, people):
    spare = {"equipment": "transformer-vsc", "stock": 1, "restock_days": 540}
    operations = design_of(
        {"equipment": "transformer-vsc"}, operations={"repair_vessels": 1, "spares": [spare]}
    ).operations
    design = example().model_copy(update={"operations": operations})
    project = create_project(actor=people.developer, design=design)
    page = site.open(f"/projects/{project.pk}/design/", people.developer)
    cell(page, "Equipment", 2).select_option(label="LCC converter transformer")
    expect(page.locator("#link")).to_contain_text("becomes a spare LCC converter transformer")
    save(page)
    expect(page.get_by_text("Saved as revision 2")).to_be_visible()
    project.refresh_from_db()
    assert current_design(project).operations.spares[0].equipment == "transformer-lcc"
    page.goto(f"/projects/{project.pk}/design/")
    cell(page, "Delete", 2).click()
    press(page, "Remove the spare")
    save(page)
    expect(page.get_by_text("Saved as revision 3")).to_be_visible()
    project.refresh_from_db()
    assert current_design(project).operations.document() == {"repair_vessels": 1}


@pytest.mark.parametrize("has_clipboard", [True, False])
def test_a_hash_has_a_copy_button(site, people, nsl, has_clipboard):
    submission = filed(people, nsl)
    page = site.open(f"{submission.get_absolute_url()}report/", people.developer)
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.evaluate("navigator.clipboard.writeText('')")
    if not has_clipboard:
        page.evaluate("navigator.clipboard.writeText = undefined")
    press(page, "Copy record hash")
    expect(page.get_by_role("button", name="Copied")).to_be_visible()
    assert page.evaluate("navigator.clipboard.readText()") == submission.record_hash


def test_the_list_and_the_header_show_the_standing(site, people, nsl):
    approved(people, nsl)
    filed(people, create_project(actor=people.developer, design=example("ifa2")))
    create_project(actor=people.developer, name="An idea")
    page = site.open(f"/projects/{nsl.pk}/design/", people.developer)
    expect(page.locator(".standing")).to_contain_text("Today's design is the approved one")
    cell(page, LENGTH, 3).fill("357")
    save(page)
    expect(page.locator(".standing")).to_contain_text("Approved target 92.86%")
    expect(page.locator(".standing")).to_contain_text("Today's design differs")
    expect(page.locator("#breakdown")).to_be_visible()  # The page reloads when its run ends.
    check_page(page, "result-approved")
    page.get_by_role("link", name="Links").click()
    expect(page.get_by_role("row", name="IFA2")).to_contain_text("Waiting for review")
    check_page(page, "projects-standing")
