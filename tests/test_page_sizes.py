"""No page sends over 300 kB of HTML, and what it leaves out is within reach."""

import html
import re

from playwright.sync_api import expect

from equipment.databases import DATABASES
from equipment.storage import read_content, store_draft
from projects.actions import create_project
from tests.equipment.drafts import draft_of
from tests.large import filed_twice, largest_design, largest_equipment
from tests.people import client_of, finish_runs
from tests.studies.pages import change_shape, finished_run

LIMIT_BYTES = 300_000


def light(client, url, **options):
    response = client.get(url, **options)
    assert response.status_code == 200, url
    assert len(response.content) < LIMIT_BYTES, url
    return response.content.decode()


def with_every_row(client, path, of):
    """The pages of one list, end to end, as its Next links lead."""
    following = rf'aria-label="Pages of {of}">(?:(?!</nav>).)*href="([^"]*)">Next'
    pages = [light(client, path)]
    while link := re.search(following, pages[-1], re.DOTALL):
        pages.append(light(client, path + html.unescape(link[1])))
    return "".join(pages)


def test_the_pages_of_the_largest_design(people):
    project, submission = filed_twice(people)
    developer, reviewer = client_of(people.developer), client_of(people.reviewer)
    for page in ("design", "report", "compare", "revisions", "filing", "studies/new/redundancy"):
        light(developer, f"/projects/{project.pk}/{page}/")
    for path in (submission.get_absolute_url(), "/audit/"):
        light(reviewer, path)

    result = with_every_row(developer, project.get_absolute_url(), "items")
    workings = re.findall(r'id="working-(\d+)"', result)
    assert sorted(map(int, workings)) == list(range(501))  # Maintenance is number 0.
    assert len(re.findall(r'<th scope="row"><a href="#working-', result)) == 501

    link = re.search(r'href="(\?items=\d+)#(working-\d+)"', result)  # One in the diagram.
    assert f'id="{link[2]}"' in light(developer, project.get_absolute_url() + link[1])


def test_a_page_that_fits_is_whole(people, project):
    assert "Pages of" not in light(client_of(people.developer), f"/projects/{project.pk}/report/")


def test_the_pages_of_the_largest_dataset(people):
    draft = draft_of(people)
    content = read_content(draft)
    equipment = largest_equipment(content)
    store_draft(draft, content.model_copy(update={"equipment": equipment}))
    steward = client_of(people.steward)
    for page in ("differences", "review", "grid/cables", "grid/converters"):
        light(steward, f"/datasets/{draft.key}/{page}/")
    path = f"/datasets/{draft.key}/data/cables/"
    cables = "".join(with_every_row(steward, path, t.title) for t in DATABASES["cables"].topics)
    for key, entry in equipment.items():
        assert (f"<code>{key}</code>" in cables) == entry.equipment_class.is_cable


def test_a_large_design_is_edited_followed_and_printed(site, people):
    project = create_project(actor=people.developer, design=largest_design(count=170))
    finish_runs()
    page = site.open(f"/projects/{project.pk}/report/", people.developer)
    page.get_by_role("link", name="Show it whole, to print").click()
    expect(page.locator("[data-print]")).to_be_enabled()
    expect(page.locator("h2:text-is('Inputs') ~ .scroll").first.locator("tr")).to_have_count(171)

    page.goto(f"/projects/{project.pk}/design/")
    expect(page.locator("#live-target")).to_have_text(f"{project.head.target_pct:.2f}%")
    expect(page.locator("#items tbody")).to_have_count(170)
    expect(page.locator("#starting-state")).to_have_count(0)


def long_study(people, project, count):
    blocks = {f"Part {n}": {"failures_per_year": n / 1e7, "mttr_hours": n} for n in range(1, count)}
    blocks["link"] = {"series": list(blocks)}
    changes = {"blocks": blocks, "system": "link", "sweeps": [], "repair_limits": []}
    return finished_run(people, project, **changes)


def test_the_pages_of_a_long_study(people):
    project = create_project(actor=people.developer, design=largest_design())
    run, client = long_study(people, project, 1000), client_of(people.developer)
    for page in ("", "edit/"):
        light(client, f"{run.get_absolute_url()}{page}")
    inputs = with_every_row(client, f"{run.get_absolute_url()}inputs/", "Components")
    assert re.findall(r"<td>Part (\d+)</td>", inputs) == [str(n) for n in range(1, 1000)]


def test_a_long_form_keeps_what_is_typed_in_rows_that_it_does_not_show(site, people, project):
    run = long_study(people, project, 300)
    page = site.open(f"{run.get_absolute_url()}edit/", people.developer)
    page.get_by_label("Component 2, MTTR (hours)").fill("soon")
    change_shape(page, "Next rows of Components")
    expect(page.get_by_label("Component 2, MTTR (hours)")).to_have_count(0)
    change_shape(page, "Add component")
    page.get_by_label("Component 299, MTTR (hours)").fill("1234")
    change_shape(page, "Remove component 300")
    page.get_by_role("button", name="Run study").click()
    page.get_by_role("link", name="Component 2, MTTR (hours)").click()
    expect(page.get_by_label("Component 2, MTTR (hours)")).to_have_value("soon")
    page.get_by_label("Component 2, MTTR (hours)").fill("77")
    page.get_by_role("button", name="Run study").click()
    page.wait_for_url(re.compile(r"/study-runs/[^/]+/(#.*)?$"))
    finish_runs()
    blocks = project.studies.get().latest.run.input["study"]["blocks"]
    hours = [blocks[f"Part {n}"]["mttr_hours"] for n in range(1, 300)]
    assert hours == [1, 77, *range(3, 299), 1234]
