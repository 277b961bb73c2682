import io
from html import unescape

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from openpyxl import load_workbook

from equipment.databases import DATABASES
from equipment.models import Dataset
from equipment.storage import read_content
from linktarget.formats.bundled import bundled_dataset
from linktarget.formats.designs import read_dataset
from tests.equipment.drafts import MIND, draft_of, edit
from tests.formats.workbook.samples import stewards_dataset
from tests.forms import form_on
from tests.people import client_of

EDIT = "/datasets/update-2030/edit"
EDIT_MIND = f"{EDIT}/equipment/?key=hvdc-subsea-mind"


@pytest.fixture
def steward(people):
    return client_of(people.steward)


@pytest.fixture
def draft(people):
    return draft_of(people)


def text(response):
    return " ".join(unescape(response.text).split())


def as_shown(response):
    """What the browser would post from the page's form, untouched."""
    values = {field.name: field.value() for field in response.context["form"]}
    return {name: value for name, value in values.items() if value not in (None, False)}


def cited(name, value, source="A survey"):
    return {f"{name}-value": value, f"{name}-status": "assumed", f"{name}-source": source}


def submit(client, url, typed):
    return client.post(url, as_shown(client.get(url)) | typed)


def test_a_stranger_sees_every_value_with_its_source(db, client):
    pages = " ".join(text(client.get(f"/datasets/ghd-2016/data/{slug}/")) for slug in DATABASES)
    figures = bundled_dataset("ghd-2016").figures().values()
    assert pages.count('<td><span class="tag') == len(figures)
    assert all(figure.source in pages for figure in figures)
    assert "70% × 7.5 + 30% × 90 = 32.25 days" in pages  # GHD (2016), Table 4.
    assert "0.411%, 0.548%, 0.822%" in pages  # Table 11.
    assert "Edit" not in pages


def test_the_differences_are_those_of_appendix_a(db, client):
    found = client.get("/datasets/ghd-2016/differences/?from=skm-2013").context["differences"]
    changed = {each.label: (each.before, each.after) for each in found if each.changes_value}
    subsea = ("HVDC subsea MIND", "HVDC subsea XLPE", "AC subsea XLPE")
    assert changed == {
        "HVDC converter: MTTR": ("14.25", "13.75"),
        "HVDC circuit breaker: Failure rate": ("0.0091", "0.045"),
        "HVDC circuit breaker: MTTR": ("25", "8"),
        "VSC converter transformer: Failure rate": ("0.03267", "0.004"),
        "LCC converter transformer: Failure rate": ("0.03267", "0.015"),
        **{f"{name} cable: External failure rate": ("0.00025", "0.00021") for name in subsea},
        "Maintenance: Least duration": ("24", "36"),
    }


def test_a_draft_does_not_show_through_other_pages(draft, people):
    approver = client_of(people.approver)
    for url in ("/datasets/", "/datasets/ghd-2016/differences/"):
        assert "2030" not in approver.get(url).text
    for url in ("/datasets/ghd-2016/differences/?from=", "/rate-calculator/?draft="):
        assert approver.get(url + draft.key).status_code == 404


def test_saving_each_form_untouched_changes_nothing(people, steward):
    draft = draft_of(people, content=stewards_dataset())
    before = read_content(draft)
    for path in {path[: 2 if len(path) > 2 else 1] for path in before.figures()}:
        url = f"{EDIT}/{path[0]}/" + (f"?key={path[1]}" if len(path) == 2 else "")
        assert submit(steward, url, {}).status_code == 302, path
    assert read_content(draft) == before


@pytest.mark.parametrize(
    ("typed", "field", "message"),
    [
        ({"mttr_days-value": "soon"}, "mttr_days-value", "not a number"),
        ({"mttr_days-value": "3 weeks"}, "mttr_days-value", "not a number in days"),
        ({"mttr_days-value": ""}, "mttr_days-value", "missing"),
        ({"mttr_days-value": "95"}, "mttr_high_days-value", "never shortens"),
        ({"mttr_days-source": ""}, "mttr_days-source", "missing"),
        ({"mttr_days-status": ""}, "mttr_days-status", "missing"),
        ({"name": "a\x07"}, "name", "control character"),
        ({"external_failures_per_km_year-value": "0,0021"}, "confirmed", "5 times away"),
    ],
)
def test_an_error_is_shown_at_its_field_and_keeps_what_was_typed(
    draft, steward, typed, field, message
):
    before = read_content(draft)
    response = submit(steward, EDIT_MIND, typed)
    assert message in response.context["form"].errors[field][0]
    assert typed.items() <= as_shown(response).items()
    assert read_content(draft) == before


def test_a_second_steward_is_told_before_overwriting_the_first(draft, people, steward):
    opened = form_on(steward.get(EDIT_MIND))
    edit(people, draft, MIND, mttr_days=70)
    refused = opened.send(steward, **{"mttr_days-value": "60 days"})
    assert "was 65, and is now 70" in text(refused)
    assert "Saved: 70" in text(refused)
    assert form_on(refused).send(steward).status_code == 302
    assert read_content(draft).equipment["hvdc-subsea-mind"].mttr_days.value == 60


def test_adding_an_entry_and_an_arrangement(draft, steward):
    url = f"{EDIT}/equipment/?class=breaker"
    reactor = {"name": "<b>Reactor</b>", "class": "other", "key": "Converter"}
    reactor |= cited("failures_per_year", "0,05") | cited("mttr_hours", "30")
    assert "An entry has this key" in text(submit(steward, url, reactor))
    saved = submit(steward, url, reactor | {"key": "reactor"})
    assert "&lt;b&gt;Reactor" in steward.get(saved.url).text

    tripole = {"name": "Tripole", "key": "tripole", "layout": "bipole-metallic-return"}
    for name in ("station", "hvdc_spaced", "hvdc_bundled", "ac_cable", "maintenance"):
        tripole |= cited(f"{name}_pct", "66.7%")
    submit(steward, f"{EDIT}/arrangements/", tripole)
    content = read_content(draft)
    assert content.equipment["reactor"].failures_per_year.value == 0.05
    assert content.arrangements["tripole"].station_pct.value == 66.7


def test_building_a_converter_from_components(draft, steward):
    url = f"{EDIT}/equipment/?key=converter"
    once = submit(steward, url, {"add_component": "", "name": "Modular"})
    typed = as_shown(steward.post(url, as_shown(once) | {"add_component": ""}))
    typed |= {"components-1-name": "Valve", "components-1-units": "6"}
    typed |= cited("components-1-failures_per_year", "0.1")
    assert "components-1-mttr_hours-value" in steward.post(url, typed).context["form"].errors
    typed |= cited("components-1-mttr_hours", "20")
    assert "not both" in text(steward.post(url, typed))
    saved = steward.post(url, typed | {"failures_per_year-value": "", "mttr_hours-value": ""})
    assert "out for 12 hours a year" in text(steward.get(saved.url))
    assert read_content(draft).equipment["converter"].name == "Modular"


@pytest.mark.parametrize("suffix", ["xlsx", "yaml"])
def test_a_download_reads_back(db, client, suffix):
    content = client.get(f"/datasets/skm-2013.{suffix}").content
    assert read_dataset(content, f"skm.{suffix}") == bundled_dataset("skm-2013")


def upload(client, changes):
    book = load_workbook(io.BytesIO(client.get("/datasets/ghd-2016.xlsx").content))
    for row in book.active.iter_rows(min_row=6):
        row[4].value = changes.get((row[1].value, row[3].value), row[4].value)
    book.save(file := io.BytesIO())
    return client.post("/dataset-import/", {"file": SimpleUploadedFile("d.xlsx", file.getvalue())})


def test_an_import_is_previewed_then_confirmed(steward):
    preview = upload(steward, {("hvdc-subsea-mind", "External failure rate"): 0.0021})
    assert [(each.before, each.after) for each in preview.context["differences"]] == [
        ("0.00021", "0.0021")
    ]
    typed = as_shown(preview) | {"key": "imported", "title": "Imported"}
    assert "tick the box" in text(steward.post("/dataset-import/create/", typed))
    assert Dataset.objects.count() == 2

    token = preview.context["form"].fields["confirmed"].widget.attrs["value"]
    steward.post("/dataset-import/create/", typed | {"confirmed": token})
    entry = read_content(Dataset.objects.get(key="imported")).equipment["hvdc-subsea-mind"]
    assert entry.external_failures_per_km_year.value == 0.0021


def test_a_faulty_import_names_every_cell_and_stores_nothing(steward):
    page = text(upload(steward, {("converter", "MTTR"): "long", ("hvdc-breaker", "MTTR"): -8}))
    assert "sheet 'Dataset', row 14, column E (Value): 'long' is not a number" in page
    assert "column E (Value): -8 is negative" in page
    assert Dataset.objects.count() == 2


def test_the_calculator_gives_pacific_interties_rate(db, client):
    query = {"failures": "51", "exposure": "6776", "unit": "km-years", "poles": "2"}
    page = text(client.get("/rate-calculator/", query))
    assert "<strong>0.376</strong> per 100 km a year for each pole" in page
    assert "51 failures in 6776 km-years on 2 poles; exact 95% Poisson interval 0.0028" in page
    for wrong in ({"exposure": "0"}, {"failures": "1.5"}, {"failures": "-1"}, {"poles": "0"}):
        assert client.get("/rate-calculator/", query | wrong).context["form"].errors


def test_queries_do_not_grow_with_the_dataset(people, steward):
    counts = []
    for draft in (draft_of(people), draft_of(people, "larger", content=stewards_dataset())):
        steward.get(url := f"/datasets/{draft.key}/data/converters/")
        with CaptureQueriesContext(connection) as queries:
            steward.get(url)
            steward.get("/datasets/")
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_the_calculator_pools_surveys_as_ghd_does(db, client):
    rates = [0.77, 0.34, 0.65, 0.49, 0.89]  # GHD (2016), Table 1, whose mean is 0.63.
    query = {"pool": 1, "unit": "unit-years"}
    for row, rate in enumerate(rates):
        query |= {f"surveys-{row}-record": "CIGRE", f"surveys-{row}-rate": rate}
    page = text(client.get("/rate-calculator/", query))
    assert "<dd>0.628</dd>" in page
    assert "range of the surveys 0.34 to 0.89 per unit-year: CIGRE" in page
    refused = client.get("/rate-calculator/", query | {"surveys-2-failures": 3})
    assert list(refused.context["form"].errors) == ["surveys-2-failures"]

    surveys = [{"failures": 1, "exposure": 10}, {"failures": 9, "exposure": 30}]
    for is_by_exposure, rate in ((False, 0.2), (True, 0.25)):
        body = {"surveys": surveys, "is_by_exposure": is_by_exposure}
        answer = client.post("/api/v1/rate-calculator/pooled", body, "application/json")
        assert answer.json()["rate"] == pytest.approx(rate)


def test_a_draft_takes_a_maintenance_frequency_for_each_case(draft, steward):
    submit(steward, f"{EDIT}/maintenance/", cited("most_outages_per_year", "2"))
    assert read_content(draft).maintenance.most_outages_per_year.value == 2
    for page in ("data", "grid"):
        assert "more frequent case" in text(
            steward.get(f"/datasets/update-2030/{page}/maintenance/")
        )
