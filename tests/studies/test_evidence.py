"""A run that is filed is frozen with its submission."""

from django.urls import reverse

from studies.models import Study
from tests.people import client_of
from tests.studies.pages import finished_run, sheets_of
from tests.targets.filing import filed


def status_of(user, route, run_id, method="get"):
    path = reverse(f"studies:{route}", args=[run_id])
    return getattr(client_of(user), method)(path).status_code


def test_the_regulator_sees_the_run_as_filed_and_no_other(people, project):
    run = finished_run(people, project, "exposure")
    copy = filed(people, project, studies=[run.pk]).record["studies"][0]["run"]
    later = finished_run(people, project, "exposure", study=Study.objects.get(), supply_mw=2000)

    reviewer = client_of(people.reviewer)
    page = reviewer.get(reverse("studies:run", args=[copy])).text
    assert "637 of 8,760 hours" in page
    assert str(later.pk) not in page
    assert "Edit and run again" not in page
    workbook = reviewer.get(reverse("studies:workbook", args=[copy])).content
    assert ("supply_mw", 1468.5) in sheets_of(workbook)["Inputs"]
    for route in ("run", "inputs", "file", "workbook", "json"):
        assert status_of(people.reviewer, route, copy) == 200
        assert status_of(people.reviewer, route, run.pk) == 404
        assert status_of(people.rival, route, copy) == 404


def test_not_even_its_author_can_work_from_the_filed_copy(people, project):
    run = finished_run(people, project)
    copy = filed(people, project, studies=[run.pk]).record["studies"][0]["run"]
    for route in ("edit", "upload-again", "adopt", "archive"):
        assert status_of(people.developer, route, copy, "post") == 404
