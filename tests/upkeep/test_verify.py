"""Whoever runs the database changes, deletes and inserts rows, and `verify` names the record."""

import io
from contextlib import contextmanager
from datetime import date, timedelta

import pytest
from django.apps import apps
from django.core.management import CommandError, call_command
from django.db import IntegrityError, connection, models, transaction

from accounts import audit
from accounts.models import AuditEvent, Grant
from accounts.verification import all_checks
from capfloor.periods.actions import confirm_period, decide_claim, publish_period, refuse_limitation
from capfloor.periods.models import Claim, FiledPeriod
from equipment.models import Dataset
from linktarget.engine.design import Design
from linktarget.formats.canonical import record_hash
from projects.actions import create_project
from runs.models import Run
from targets import actions
from targets.amendments import amend_terms
from targets.attachments import attach_file
from targets.models import Submission
from tests.capfloor.steps import HELD_BACK, LIMITATION, LOG, file_days, filed_with_claim, logged
from tests.designs import example
from tests.equipment.drafts import published_update
from tests.studies.pages import finished_run
from tests.targets.filing import approved, filed, proposed, recommended, responded, ruled
from web.db import DocumentField, Frozen

PROTECTED = {model: check for check in all_checks() for model in (check.model, *check.covers)}
NOWHERE = 987_654


def test_every_frozen_model_has_a_check():
    frozen = {model for model in apps.get_models() if issubclass(model, Frozen)}
    assert frozen - PROTECTED.keys() == {AuditEvent}  # Which the chain itself protects.


@pytest.fixture
def records(people):
    """A row in every protected table. The first of each belongs to North Sea Link."""
    part = {"name": "Valve", "units": 2, "failures_per_year": 0.5, "mttr_hours": 10}
    own = {"class": "converter", "components": [part], "justification": "The maker's data."}
    document = example().document()
    document["equipment"] = {"own": own} | document["equipment"]
    project = create_project(actor=people.developer, design=Design.read(document))
    attach_file(actor=people.developer, project=project, name="a.txt", content=b"Survey")
    run = finished_run(people, project, "exposure")
    submission = recommended(people, project, studies=[run.pk])
    ruled(people, submission)
    responded(
        people, proposed(people, submission, rests_on_case=True), file=("b.txt", b"The letter")
    )
    given = {"actor": people.approver, "reasons": "Agreed."}
    decision = actions.approve(**given, submission=submission, rests_on_case=True)
    amend_terms(**given, decision=decision, applies_from=date(2090, 1, 1), band_pct=3)
    logged(people, project, LOG + HELD_BACK)
    period = filed_with_claim(people, project)
    refuse_limitation(actor=people.reviewer, filed=period, outage_key=LIMITATION.key, reason="No.")
    decide_claim(actor=people.reviewer, claim=period.claims.get(), is_accepted=True, reason="Yes.")
    confirm_period(actor=people.approver, filed=period)
    publish_period(actor=people.approver, filed=period)
    file_days(people, project, date(2023, 1, 1), date(2023, 12, 31))
    filed(people, project)
    published_update(people)
    assert "All 2 submissions match" in verified()


def verified(*arguments):
    call_command("verify", *arguments, stdout=(output := io.StringIO()))
    return output.getvalue()


def faults(*arguments):
    with pytest.raises(CommandError) as failure:
        verified(*arguments)
    assert failure.value.returncode == 1
    return str(failure.value)


@contextmanager
def undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


def raw(row):
    """The row, without the application's guards."""
    return models.QuerySet(type(row)).filter(pk=row.pk)


def first_row(model):
    rows = model._default_manager.order_by("pk")
    return rows.get(key="update-2030") if model is Dataset else rows.first()


def name_for(model):
    names = {"dataset": "update", "studyrun": "Island"}
    return names.get(model._meta.model_name, "North Sea Link")


def another_value(row, field):
    value = field.value_from_object(row)
    if field.is_relation:
        others = field.related_model._default_manager.exclude(pk=value).order_by("-pk")
        return others.values_list("pk", flat=True).first() or NOWHERE
    if isinstance(field, DocumentField):
        return [*value, *value] if isinstance(value, list) else (value or {}) | {"added": 1}
    if isinstance(field, models.BinaryField):
        return bytes(value)[::-1] or b"x"
    if isinstance(field, models.DateField):
        return value + timedelta(days=1) if value else date(2030, 1, 1)
    if isinstance(field, models.BooleanField):
        return not value
    return f"x{value[1:]}" if isinstance(value, str) else (value or 0) + 1


def insertion(row):
    """A copy of the row, with as few changes as its constraints allow."""
    values = {field.attname: field.value_from_object(row) for field in row._meta.concrete_fields}
    name = row._meta.model_name
    spare = {
        "dataset": lambda: {"key": "update-forged"},
        "revision": lambda: {"number": 9},
        "ownentryrow": lambda: {"key": "forged"},
        "studyrun": lambda: {"number": 9, "run_id": Run.objects.filter(kind="assessment")[0].pk},
        "storedfile": lambda: {"sha256": "f" * 64},
        "submission_files": lambda: {"storedfile_id": "f" * 64},
        "submission": lambda: {"number": 9, "record_hash": "f" * 64, "event_id": 1},
        "review": lambda: {"submission_id": NOWHERE, "status": "rejected"},
        "decision": lambda: {"submission_id": Submission.objects.get(number=2).pk, "event_id": 1},
        "sharedcase": lambda: {"record_hash": "f" * 64, "event_id": 1},
        "position": lambda: {"event_id": 1},
        "amendment": lambda: {"event_id": 1},
        "claim": lambda: {"outage_key": "forged"},
        "limitationrefusal": lambda: {"outage_key": "forged"},
        "claimdecision": lambda: {"claim_id": NOWHERE},
        "publication": lambda: {"period_id": FiledPeriod.objects.get(closure=None).pk},
        "closure": lambda: {"period_id": FiledPeriod.objects.get(closure=None).pk},
    }
    values.pop("id", None)
    return type(row)(**values | spare.get(name, dict)())


def test_a_row_is_changed_deleted_and_inserted_in_each_table(records, subtests):
    # An inserted row that belongs to no record is named by its own key.
    strays = {"storedfile": "f" * 64, "review": "targets_review", "claimdecision": "claimdecision"}
    for model in PROTECTED:
        row, table = first_row(model), model._meta.db_table
        with subtests.test("delete", table=table), undone():
            raw(row)._raw_delete("default")
            assert name_for(model) in faults()
        with subtests.test("insert", table=table), undone():
            models.QuerySet(model).bulk_create([insertion(row)])
            assert strays.get(model._meta.model_name, name_for(model)) in faults()
        for field in row._meta.concrete_fields:
            if field.primary_key or (table, field.name) in NOT_RECORDED:
                continue
            with subtests.test("change", table=table, column=field.name), undone():
                try:
                    with transaction.atomic():
                        raw(row).update(**{field.attname: another_value(row, field)})
                except IntegrityError:
                    continue  # The database refuses this one itself.
                found = "\n".join(map(str, PROTECTED[model]().run()))
                assert name_for(model)[1:] in found


# No design depends on these, and a draft's assessment is worked out again when it is filed.
NOT_RECORDED = {
    ("projects_revision", "assessment"),
    ("projects_revision", "row_ids"),
    ("projects_itemrow", "position"),
    ("projects_ownentryrow", "position"),
    ("projects_componentrow", "position"),
}


def test_nonsense_is_named_and_stops_nothing(records):
    with connection.cursor() as cursor:
        cursor.execute("UPDATE targets_submission SET record = '{' WHERE number = 1")
        cursor.execute("UPDATE capfloor_closure SET result = '[]'")
        cursor.execute("UPDATE accounts_auditevent SET \"after\" = 'x' WHERE sequence = 2")
    found = faults()
    for words in ("North Sea Link, submission 1", "outturn for 2024", "Event 2 has been changed"):
        assert words in found


def test_hiding_a_period_or_changing_an_attached_study(records):
    with undone():
        Grant.objects.filter(scope=Claim.objects.get().period.scope).delete()
        assert "outturn for 2024: Who may see it has been changed" in faults()
    study = Submission.objects.get(number=1).record["studies"][0]
    for change in ({"result": {}}, {"label": "Another"}):
        with undone():
            Run.objects.filter(pk=study["run"]).update(**change)
            assert "submission 1: Study 1 is missing or has been changed" in faults()


def test_a_bundled_dataset_is_held_against_its_hash_and_its_file(db):
    dataset = Dataset.objects.get(key="skm-2013")
    dataset.snapshot["cap_and_floor"]["band_pct"]["value"] = 5.0
    raw(dataset).update(snapshot=dataset.snapshot)
    assert "does not match its hash" in faults()
    raw(dataset).update(snapshot_hash=record_hash(dataset.snapshot))
    assert "skm-2013" in faults()
    assert "not that of the bundled file" in faults()
    raw(dataset)._raw_delete("default")
    assert "bundled dataset is missing" in faults()


def test_every_path_through_review_verifies(people, project):
    reviewer = {"actor": people.reviewer}
    first = filed(people, project)
    actions.assign(**reviewer, submission=first, assignee=people.reviewer)
    note = actions.add_comment(**reviewer, submission=first, text="Why?", is_internal=True)
    actions.add_comment(**reviewer, submission=first, text="Why?", parent=note)
    actions.request_changes(**reviewer, submission=first, text="Why?")
    actions.withdraw(actor=people.developer, submission=filed(people, project))
    actions.reject(actor=people.approver, submission=filed(people, project), reasons="No.")
    approved(people, project, is_published=True)
    approved(people, project, target_pct=93, figure_reason="Rounded.", band_pct=3)
    assert "All 5 submissions match" in verified()


def test_only_a_receipt_shows_that_history_was_rebuilt(people, project):
    submission, approver = recommended(people, project), people.approver
    with undone():
        decision = actions.approve(actor=people.approver, submission=submission, reasons="Yes.")
        receipt = decision.event.hash
        assert f"event {decision.event_id}" in verified("--expect", f" {receipt.upper()}")
    actions.reject(actor=approver, submission=submission, reasons="No.")
    assert not list(audit.chain_faults())
    verified("--expect", submission.event.hash)
    assert f"no event with the hash {receipt}" in faults("--expect", receipt)
    assert "no event" in faults("--expect", "")
