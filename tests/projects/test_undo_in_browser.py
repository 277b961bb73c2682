"""Undo and redo, and the drafts that the browser keeps."""

import json
import random
import re

import pytest
from playwright.sync_api import expect

from projects.actions import save_design
from projects.storage import current_design
from tests.projects.editing import cell, everything_typed, names, paste, save, shows

LENGTH = "Circuit length (km)"


def random_edit(page, rng, number):
    count = len(names(page))
    row = rng.randint(1, count)
    match rng.choice(["type", "type", "row", "row", "choose", "paste", "link", "entry"]):
        case "type":
            cell(page, rng.choice(["Name", "Units"]), row).fill(str(100 + number))
        case "row":
            actions = ["Duplicate", "Delete", "Move up" if row > 1 else "Duplicate"]
            cell(page, rng.choice(actions), row).click()
        case "choose":
            is_cable = cell(page, "Class", row).input_value() == "Cable"
            cell(page, "Class", row).select_option("Converter" if is_cable else "Cable")
        case "paste":
            cell(page, "Name", row).focus()
            paste(page, "Equipment\tLength\nHVAC subsea XLPE\t3\nA reactor\t\n")
            expect(page.locator("#items tbody")).to_have_count(count + 2)
        case "link":
            label = rng.choice(["Station A", "Voltage (kV)", "Outages a year"])
            page.get_by_label(label, exact=True).fill(str(100 + number))
        case "entry":
            page.get_by_role("button", name="Add project-specific equipment").click()


@pytest.mark.parametrize("seed", [1, 2])
def test_random_edits_and_undos_return_to_the_start(page, seed):
    rng = random.Random(seed)
    states, position = [everything_typed(page)], 0
    for number in range(40):
        move = rng.choice(["edit", "edit", "edit", "edit", "undo", "undo", "redo"])
        if move == "edit":
            random_edit(page, rng, number)
            position += 1
            states[position:] = [everything_typed(page)]
        else:
            page.keyboard.press("Control+Z" if move == "undo" else "Control+Y")
            position = min(max(position + (-1 if move == "undo" else 1), 0), len(states) - 1)
            assert everything_typed(page) == states[position], number
    assert position >= 5
    for state in reversed(states[:position]):
        page.keyboard.press("Control+Z")
        assert everything_typed(page) == state
    expect(page.get_by_role("button", name="Undo")).to_be_disabled()
    expect(page.locator("#live-state")).to_have_text("Saved.")
    shows(page, "92.86%")
    for _ in states[1:]:
        page.keyboard.press("Control+Shift+Z")
    assert everything_typed(page) == states[-1]


def test_undo_after_a_paste_takes_the_paste_and_leaves_the_typing(page):
    cell(page, "Name", 5).click()
    page.keyboard.press("End")
    page.keyboard.type(", north")
    paste(page, "HVDC circuit breaker\t2\n")
    expect(page.locator("#items tbody")).to_have_count(6)
    page.keyboard.press("Control+Z")
    assert names(page)[4:] == ["Onshore cable, north"]
    page.keyboard.press("Control+Z")
    assert names(page)[4:] == ["Onshore cable"]


def colleague_saves(people, project, change):
    project.refresh_from_db()
    design = current_design(project)
    design = design.model_copy(update={"items": tuple(change(list(design.items)))})
    save_design(
        actor=people.colleague, project=project, design=design, base_number=project.head_number
    )


def test_undo_after_a_merge_keeps_the_colleagues_edits(people, page, nsl):
    cell(page, "Name", 5).focus()
    paste(page, "Name\tEquipment\nBreakers\tHVDC circuit breaker\n")
    cell(page, "Units", 6).fill("2")
    cell(page, LENGTH, 3).fill("700")
    cell(page, "Move up", 2).click()

    def change(items):
        longer = items[2].model_copy(update={"length_km": 720})
        return [*items[:2], longer, items[4].model_copy(update={"name": "Land"})]

    colleague_saves(people, nsl, change)
    save(page)
    expect(page.get_by_role("alert")).to_contain_text("ones shown: Offshore cable: Circuit length")
    assert names(page) == ["Transformers", "Converters", "Offshore cable", "Land", "Breakers"]
    expect(cell(page, LENGTH, 3)).to_have_value("700")

    colleague_saves(people, nsl, lambda items: [*items, items[3].model_copy(update={"name": "B"})])
    save(page)
    expect(page.get_by_role("alert")).to_contain_text("saved revision 3")
    for _ in range(6):
        page.keyboard.press("Control+Z")
    assert names(page) == ["Converters", "Transformers", "Offshore cable", "Land", "B"]
    expect(cell(page, LENGTH, 3)).to_have_value("720")
    expect(page.locator("#live-state")).to_have_text("Saved.")


def test_two_tabs_keep_their_own_drafts(page, nsl):
    cell(page, LENGTH, 3).fill("700")
    other = page.context.new_page()
    other.goto(page.url)
    expect(other.get_by_text("Another tab has unsaved edits")).to_be_visible()
    expect(cell(other, LENGTH, 3)).to_have_value("714")
    cell(other, LENGTH, 5).fill("9")
    for tab, lengths in ((page, ["700", "4"]), (other, ["714", "9"])):
        tab.reload()
        assert [cell(tab, LENGTH, row).input_value() for row in (3, 5)] == lengths

    save(other)
    expect(other.get_by_text("Saved as revision 2")).to_be_visible()
    page.close()
    other.wait_for_function("async () => !(await navigator.locks.query()).held.length")
    other.get_by_role("link", name="Edit design").click()
    expect(cell(other, LENGTH, 3)).to_have_value("700")
    expect(other.get_by_role("alert")).to_contain_text("saved revision 2")
    save(other)
    expect(other.get_by_text("Saved as revision 3")).to_be_visible()
    nsl.refresh_from_db()
    assert [item.length_km for item in current_design(nsl).items[2:]] == [700, 4.9, 9]


def test_a_draft_that_the_first_version_kept_opens_and_merges(people, page, nsl):
    draft = {
        "link": {"name": "Old", "capacity": 9, "unit": "capacity_mw", "arrangement": "monopole"},
        "items": [{"name": "Converters", "equipment": "converter", "units": "2", "helper": {}}],
        "entries": [],
        "maintenance": {},
    }
    key = page.locator("#editor").get_attribute("data-draft-key")
    kept = json.dumps({"base": 1, "draft": draft})
    page.evaluate("([key, kept]) => localStorage.setItem(key, kept)", [key, kept])
    colleague_saves(people, nsl, lambda i: [i[0].model_copy(update={"units": 3}), *i[1:]])
    page.reload()
    expect(cell(page, "Units", 1)).to_have_value("3")
    assert names(page) == ["Converters"]


def test_without_https_a_closed_tabs_draft_is_offered(page):
    page.context.add_init_script("delete Navigator.prototype.locks")
    page.reload()
    cell(page, LENGTH, 3).fill("357")
    other = page.context.new_page()
    other.goto(page.url)
    page.close()
    shows(other, "92.86%")
    other.get_by_role("button", name="Open those edits").click()
    shows(other, "95.91%")
    other.get_by_role("button", name="Discard them").click()
    shows(other, "92.86%")
    other.keyboard.press("Control+Z")
    shows(other, "95.91%")


def save_and_return(page, revision):
    save(page)
    expect(page.get_by_text(f"Saved as revision {revision}")).to_be_visible()
    page.get_by_role("link", name="Edit design").click()
    expect(page.locator("#live-state")).to_have_text("Saved.")


def test_undo_goes_on_past_saves_and_a_reload(page, nsl):
    start = everything_typed(page)
    cell(page, LENGTH, 3).fill("=600+25")
    cell(page, "Move up", 2).click()
    cell(page, "Class", 5).select_option("Converter")
    cell(page, "Equipment", 5).select_option(label="HVDC converter")
    save_and_return(page, 2)
    cell(page, "Delete", 4).click()
    save_and_return(page, 3)
    cell(page, "Units", 1).fill("6")
    page.reload()
    expect(cell(page, "Units", 1)).to_have_value("6")

    undo = page.get_by_role("button", name="Undo")
    undo.click()
    expect(page.locator("#live-state")).to_have_text("Saved.")
    while undo.is_enabled():
        undo.click()
    assert everything_typed(page) == start
    shows(page, "92.86%")
    save_and_return(page, 4)
    page.get_by_role("button", name="Redo").click()
    expect(cell(page, LENGTH, 3)).to_have_value(re.compile(r"^(=600\+25|625)$"))


def test_undo_past_a_save_keeps_what_a_colleague_saved_since(people, page, nsl):
    cell(page, LENGTH, 3).fill("=600+25")
    cell(page, LENGTH, 5).fill("9")
    save(page)
    expect(page.get_by_text("Saved as revision 2")).to_be_visible()

    def change(items):
        longer = items[2].model_copy(update={"length_km": 720})
        return [items[4].model_copy(update={"name": "Land"}), *items[:2], longer, items[3]]

    colleague_saves(people, nsl, change)
    page.get_by_role("link", name="Edit design").click()
    expect(page.locator("#live-state")).to_have_text("Saved.")
    page.keyboard.press("Control+Z")
    assert names(page)[:2] == ["Land", "Converters"]
    assert [cell(page, LENGTH, row).input_value() for row in (1, 4)] == ["4", "720"]
    save_and_return(page, 4)


def test_undo_past_a_save_takes_back_new_equipment(page):
    start = everything_typed(page)
    cell(page, "Options", 3).click()
    page.get_by_role("button", name=re.compile("Make .*specific")).first.click()
    page.locator("#entries [data-field=mttr_days]").last.fill("70")
    save_and_return(page, 2)
    count = page.locator("#entries [data-field=mttr_days]").count()
    page.keyboard.press("Control+Z")
    expect(page.locator("#entries [data-field=mttr_days]")).to_have_count(count)
    shows(page, "92.86%")
    page.keyboard.press("Control+Z")
    assert everything_typed(page) == start
