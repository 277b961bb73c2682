"""A result says when it rests on a value that the user never gave."""

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from projects.actions import create_project
from projects.storage import current_design
from studies.models import Study
from tests.designs import example
from tests.forms import form_on
from tests.people import client_of, finish_runs
from tests.studies.pages import finished_run


def run_form(client, url, **typed):
    form = form_on(client.get(url))
    typed = {name: "" for name in form.values if name.startswith(("years", "gen", "seas"))} | typed
    sent = form.send(client, **typed)
    finish_runs()
    return client.get(sent.url).text, Study.objects.get().latest


def test_the_examples_peak_is_marked_and_labelled_until_it_is_changed(people, project):
    client, url = client_of(people.developer), reverse("studies:new", args=[project.pk, "exposure"])
    assert 'peak_mw-hint"><span class="tag warn example">' in client.get(url).text
    load = SimpleUploadedFile("ours.csv", b"MW\n" + b"4000\n5000\n" * 4380)
    page, latest = run_form(client, url, **{"load.file.upload": load, "supply_mw": "4500"})
    assert (latest.example, latest.run.input["example_values"]) == ("part", ["peak_mw"])
    assert "still has the load (Peak) of the example" in page

    again = reverse("studies:edit", args=[latest.run_id])
    assert run_form(client, again, supply_mw="4400")[1].example == "part"
    assert run_form(client, again, peak_mw="")[1].example == ""
    assert run_form(client, again, are_own_values="on")[1].example == ""


def test_a_hazards_study_names_the_examples_grid_collapse(people, project):
    url = reverse("studies:new", args=[project.pk, "hazards"])
    page, _ = run_form(client_of(people.developer), url, **{"wildfire.width_km": "2"})
    assert "grid collapse (Collapses a year, Time to restore)" in page


def test_an_entry_from_the_whole_link_leaves_nothing_and_the_spare_follows(people):
    project = create_project(actor=people.developer, design=example("north-sea-link-operations"))
    client = client_of(people.developer)
    run = finished_run(people, project)
    findings = run.result["report"]["findings"]
    whole = [found["name"] for found in findings].index(run.input["study"]["system"])
    form = form_on(client.get(run.get_absolute_url()), "equipment/")
    assert form.send(client, finding=whole, item=1).status_code == 302
    project.refresh_from_db()
    design = current_design(project)
    assert design.items[1].available_capacity_pct == 0
    assert design.operations.spares[0].equipment == design.items[1].equipment
