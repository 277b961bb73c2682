"""A study's figures become the project's own equipment entry."""

import pytest
from django.urls import reverse

from projects.storage import current_design
from studies.actions import NEW_ITEM
from studies.models import Study
from tests.people import client_of
from tests.studies.pages import finished_run

TRANSFORMERS, OFFSHORE_CABLE = 1, 2


def adopt(people, project, run, **fields):
    project.refresh_from_db()
    fields = {"finding": 0, "base_number": project.head_number} | fields
    path = reverse("studies:adopt", args=[run.pk])
    response = client_of(people.developer).post(path, fields, follow=True)
    project.refresh_from_db()
    return response


def test_an_overhead_line_gets_its_rate_from_its_hazards(people, project):
    run = finished_run(people, project, "hazards")
    assert "The target stays at 92.86%" in adopt(people, project, run).text
    *_, entry = current_design(project).equipment.values()
    assert entry.name == "Overhead line: 2 × 400 kV, 2 × 110 kV"
    assert (entry.failures_per_year, entry.mttr_hours) == pytest.approx((4.15e-3, 15), rel=1e-3)
    assert "Hanhikivi off-site power, run 1' of " in entry.justification
    assert str(run.pk) in entry.justification


def test_a_line_joins_the_design_once_and_losing_every_circuit_stops_the_link(people, project):
    run, before_pct = finished_run(people, project, "hazards"), project.head.availability_pct
    for _ in range(2):
        adopt(people, project, run, item=NEW_ITEM)
    line = current_design(project).items[-1]
    assert line.name.startswith("Overhead line")
    assert str(run.pk) in line.justification
    lost_pct = before_pct - project.head.availability_pct
    assert lost_pct == pytest.approx(100 * 4.15e-3 * 15 / 8760, rel=1e-3)


def test_a_spare_transformer_shortens_the_mttr_and_a_newer_run_replaces_it(people, project):
    first = finished_run(people, project)
    adopt(people, project, first, item=TRANSFORMERS)
    design, with_spare_pct = current_design(project), project.head.availability_pct
    entry = design.equipment[design.items[TRANSFORMERS].equipment]
    assert (entry.equipment_class, round(entry.mttr_hours)) == ("transformer", 232)

    blocks = first.input["study"]["blocks"]
    blocks["transformer"]["spare"]["swap_hours"] += 876
    second = finished_run(people, project, study=Study.objects.get(), blocks=blocks)
    adopt(people, project, second)
    assert current_design(project).equipment.keys() == design.equipment.keys()
    # Four units each fail 0.01 times a year for a tenth of a year longer, and take half the link.
    assert with_spare_pct - project.head.availability_pct == pytest.approx(4 * 0.01 * 10 / 2)


def test_a_second_click_adds_no_revision(people, project):
    run = finished_run(people, project)
    adopt(people, project, run, base_number=1)
    assert adopt(people, project, run, base_number=1).status_code == 200
    assert project.head_number == 2


@pytest.mark.parametrize(
    ("fields", "status"),
    [({"finding": 99}, 400), ({"item": OFFSHORE_CABLE}, 400), ({"base_number": 0}, 409)],
)
def test_a_stale_or_wrong_choice_changes_nothing(people, project, fields, status):
    response = adopt(people, project, finished_run(people, project), **fields)
    assert (response.status_code, project.head_number) == (status, 1)
