import pytest

from accounts.access import visible
from equipment.actions import delete_part, discard_draft
from equipment.models import Dataset
from projects.actions import create_project, save_design
from runs.models import Run
from targets.impact.actions import start_impact
from tests.designs import design_of, example
from tests.equipment.drafts import MIND, draft_of, edit, publish
from tests.forms import form_on
from tests.people import client_of, finish_runs
from tests.targets.filing import approved, filed

REVIEW = "/datasets/update-2030/review/"


def effects(people, draft):
    run = start_impact(actor=people.steward, draft=draft)
    finish_runs()
    run.refresh_from_db()
    return run.result


def test_the_effect_covers_the_examples_and_what_is_filed_but_no_private_project(people, project):
    create_project(actor=people.rival, design=design_of(name="Secret"))
    approved(people, project)
    shorter = design_of({"equipment": "hvdc-subsea-mind", "length_km": 100})
    save_design(actor=people.developer, project=project, design=shorter, base_number=1)
    filed(people, project, stage="post-construction-review")
    draft = draft_of(people)
    edit(people, draft, MIND, external_failures_per_km_year=0.0001)

    found = effects(people, draft)
    gain_per_km = 100 * 0.00011 * 65 / 365
    assert [(each["name"], each["change_points"]) for each in found["filed"]] == [
        ("North Sea Link", pytest.approx(714 * gain_per_km)),
        ("Test link", pytest.approx(100 * gain_per_km)),
    ]
    nsl, _, nemo = found["examples"]
    assert nsl["new_pct"] == pytest.approx(92.8568 + 714 * gain_per_km, abs=1e-4)
    assert nemo["change_points"] == 0


def test_a_project_whose_equipment_is_missing_is_named_with_its_item(people):
    draft = draft_of(people)
    delete_part(actor=people.steward, draft=draft, section="equipment", key="hvdc-breaker")
    design = design_of({"name": "Line breaker", "equipment": "hvdc-breaker"})
    filed(people, create_project(actor=people.developer, design=design))
    (effect,) = effects(people, draft)["filed"]
    assert effect["problem"].startswith("Line breaker: Unknown equipment 'hvdc-breaker'")


def test_the_run_stays_with_the_stewards_after_publishing(people):
    draft = draft_of(people)
    run = start_impact(actor=people.steward, draft=draft)
    assert start_impact(actor=people.steward, draft=draft) == run
    publish(people, draft)
    runs = Run.objects.filter(pk=run.pk)
    assert [visible(who, runs).exists() for who in (people.steward, people.rival)] == [True, False]


def test_publishing_waits_for_the_effect_of_the_draft_as_it_stands(people):
    draft, steward = draft_of(people), client_of(people.steward)
    effects(people, draft)
    stale = form_on(steward.get(REVIEW), REVIEW)
    edit(people, draft, MIND, mttr_days=70)
    refused = stale.send(steward, note="My long note.")
    assert "has changed since the effect" in refused.text
    assert "My long note." in refused.text

    effects(people, draft)
    assert "changed after you saw it" in stale.send(steward, note="My long note.").text
    assert "has changed since this review" in steward.post(REVIEW, {"title": "A", "note": "B"}).text
    assert Dataset.objects.get(pk=draft.pk).is_draft
    form_on(refused, REVIEW).send(steward)
    assert Dataset.objects.get(pk=draft.pk).note == "My long note."


def test_a_reviewed_draft_can_be_discarded(people):
    draft = draft_of(people)
    assert effects(people, draft)["examples"][0]["name"] == example().name
    discard_draft(actor=people.steward, draft=draft)
    assert not Dataset.objects.filter(key="update-2030").exists()


def test_each_affected_company_is_told_of_its_own_projects_alone(people, project):
    cable = {"equipment": "hvdc-subsea-mind", "length_km": 100}
    create_project(actor=people.developer, design=design_of(name="No cable"))
    rival = create_project(actor=people.rival, design=design_of(name="Rival link"))
    draft = draft_of(people)
    edit(people, draft, MIND, external_failures_per_km_year=0.0001)
    publish(people, draft)
    # 714 km × 0.00011 a km-year × 65 / 365 is 1.3987 points.
    news = people.developer.notifications.get()
    assert "North Sea Link would go from 92.86% to 94.26% (+1.40 points)" in news.text
    assert "No cable" not in news.text
    assert not people.rival.notifications.exists()

    save_design(
        actor=people.rival, project=rival, design=design_of(cable, name="Hush"), base_number=1
    )
    mine, theirs = (client_of(who).get(news.url).text for who in (people.developer, people.rival))
    assert ("94.26" in mine, "Hush" in mine) == (True, False)
    assert ("North Sea Link" in theirs, "Hush" in theirs) == (False, True)
    assert "North Sea Link" not in client_of(people.steward).get(news.url).text


def test_a_change_of_terms_alone_is_news(people, project):
    draft = draft_of(people)
    edit(people, draft, ("cap_and_floor",), band_pct=3)
    publish(people, draft)
    words = "North Sea Link would stay at 92.86%, with other cap and floor terms"
    assert words in people.developer.notifications.get().text
