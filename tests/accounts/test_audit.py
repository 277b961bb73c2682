import csv
import hashlib
import io

import pytest
from django.core.management import CommandError, call_command
from django.db import connection

from accounts.models import AuditEvent
from projects.actions import create_project
from tests.people import client_of
from tests.targets.filing import filed
from web.db import FrozenError


def exported(user, **filters):
    content = client_of(user).get("/audit.csv", filters).getvalue()
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def test_the_regulator_checks_the_whole_chain_without_seeing_a_draft(people, project):
    create_project(actor=people.developer, name="Secret link")
    filed(people, project)
    rows, previous = exported(people.reviewer), "0" * 64
    assert len(rows) == AuditEvent.objects.count()
    for row in rows:
        previous = hashlib.sha256((previous + row["content_hash"]).encode()).hexdigest()
        assert row["hash"] == previous
    assert "submission.filed" in {row["action"] for row in rows}
    assert "Secret" not in str(rows)
    assert "Secret" not in client_of(people.reviewer).get("/audit/").text
    assert exported(people.reviewer, q="Secret") == []
    assert [row["action"] for row in exported(people.developer, q="Secret")] == ["project.created"]
    assert "North Sea" not in str(exported(people.rival))


def test_a_name_stays_text_in_the_export(people):
    create_project(actor=people.developer, name="=1+1")
    assert exported(people.developer, q="project")[0]["subject"] == "'=1+1"


@pytest.mark.parametrize(
    ("statement", "fault"),
    [
        ("UPDATE {} SET actor = 'Another' WHERE sequence = 2", "Event 2 has been changed"),
        ("DELETE FROM {} WHERE sequence = 2", "Event 3 does not follow event 1"),
        ("DELETE FROM {0} WHERE sequence = (SELECT MAX(sequence) FROM {0})", "should end at"),
    ],
)
def test_the_command_finds_tampering(project, statement, fault):
    call_command("verify")
    with connection.cursor() as cursor:
        cursor.execute(statement.format(AuditEvent._meta.db_table))
    with pytest.raises(CommandError, match=fault):
        call_command("verify")


def test_the_app_cannot_change_an_event(project):
    events = AuditEvent.objects.all()
    for attempt in (events[0].save, events[0].delete, events.delete, events.update):
        with pytest.raises(FrozenError):
            attempt()
