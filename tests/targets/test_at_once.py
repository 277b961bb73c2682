"""Real requests on real connections. CI runs these on SQLite and on PostgreSQL."""

from functools import partial

import pytest
from django.core.management import call_command

from accounts.models import AuditEvent
from projects.models import Project
from targets.models import Decision, Submission
from tests.designs import design_data
from tests.people import api_client_of, client_of
from tests.targets.filing import recommended
from tests.together import together

pytestmark = pytest.mark.usefixtures("committing_db")


def test_approving_rejecting_and_withdrawing_at_once_give_one_outcome(people, project):
    url = recommended(people, project).get_absolute_url()
    answers = {"reasons": "Why.", "text": "Why.", "target_pct": "92.86", "confirmed": "1"}
    steps = [(people.approver, "approve/"), (people.approver, "reject/")] * 3
    steps.append((people.developer, "withdraw/"))
    responses = together(*(partial(client_of(who).post, url + to, answers) for who, to in steps))
    assert sorted(response.status_code for response in responses) == [200] * 6 + [302]
    outcomes = [f"submission.{name}" for name in ("approved", "rejected", "withdrawn")]
    event = AuditEvent.objects.get(action__in=outcomes)
    assert event.action == f"submission.{Submission.objects.get().review.status}"
    assert Decision.objects.count() == (event.action != "submission.withdrawn")
    call_command("verify")


def _send(client, method, path, **body):
    return getattr(client, method)(f"/api/v1/{path}", body, content_type="application/json")


def test_a_double_click_files_once(people, project):
    path, body = f"projects/{project.pk}/submissions", {"stage": "final-project-assessment"}
    clients = [api_client_of(people.developer) for _ in range(4)]
    responses = together(*(partial(_send, c, "post", path, revision=1, **body) for c in clients))
    assert sorted(response.status_code for response in responses) == [201, 409, 409, 409]


def test_of_several_saves_on_one_revision_one_is_kept(people, project):
    send = partial(_send, method="put", path=f"projects/{project.pk}", base_revision=1)
    responses = together(
        *(
            partial(send, api_client_of(people.developer), design=design_data(capacity_mw=mw))
            for mw in (1, 2, 3, 4)
        )
    )
    assert sorted(response.status_code for response in responses) == [200, 409, 409, 409]
    assert project.revisions.count() == 2


def test_ten_people_writing_at_once_all_succeed(people):
    def work(client):
        pk = _send(client, "post", "projects", design=design_data()).json()["id"]
        for base in range(1, 5):
            design = design_data(capacity_mw=base)
            _send(client, "put", f"projects/{pk}", design=design, base_revision=base)

    together(*(partial(work, api_client_of(people.developer)) for _ in range(10)))
    assert [project.head_number for project in Project.objects.all()] == [5] * 10
    call_command("verify")
