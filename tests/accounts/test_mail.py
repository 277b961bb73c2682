"""Email, through a real SMTP server."""

import pytest
from django.utils import timezone

from accounts.invitations import send_invitation
from accounts.mail import send_due, send_email
from accounts.models import Email
from tests.deployment.services import MailServer
from tests.people import api_client_of, client_of


@pytest.fixture
def server(settings):
    server = MailServer()
    server.start()
    settings.SENDS_EMAIL, settings.EMAIL_HOST, settings.EMAIL_PORT = True, "127.0.0.1", server.port
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    yield server
    server.stop()


def time_passes():
    Email.objects.exclude(next_try_at=None).update(next_try_at=timezone.now())
    send_due()


def test_one_refused_address_stops_no_other(people, server):
    server.busy = {"busy@example.test"}
    addresses = [f"{name}@example.test" for name in ("a", "gone", "busy", "z")]
    assert not send_email(addresses, "News", "Words")
    assert [mail["To"] for mail in server.received] == addresses[::3]
    page = client_of(people.administrator).get("/people/").text
    assert "550 No such mailbox" in page
    assert "450 Mailbox busy" in page
    assert not api_client_of(people.rival).get("/api/v1/failed-emails").json()["items"]

    server.busy = set()
    send_due()
    assert len(server.received) == 2  # Its time has not come.
    time_passes()
    time_passes()
    assert [mail["To"] for mail in server.received[2:]] == ["busy@example.test"]
    assert (Email.objects.get().attempts, Email.objects.get().next_try_at) == (1, None)


def test_an_invitation_waits_for_a_server_that_goes_down_and_comes_back(people, server):
    server.stop()
    actor, address = people.company_administrator, "new@example.test"
    link, is_sent = send_invitation(
        actor=actor, organisation=people.company, email=address, roles=[]
    )
    assert not is_sent
    assert link.split("/")[-2] not in str(Email.objects.values())
    assert "mail server cannot be used" in client_of(actor).get("/people/", follow=True).text
    time_passes()
    server.start()
    time_passes()
    (text,) = server.texts_to(address)
    assert link in text
    assert not Email.objects.exists()
