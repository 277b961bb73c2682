"""A served installation, with a mail server and an OpenID provider that are not ours."""

import re
import warnings

import pytest

from tests.deployment.installation import wait_until
from tests.deployment.services import MailServer
from tests.people import PASSWORD


@pytest.fixture
def mail(installation):
    server = MailServer()
    installation.environment["EMAIL_URL"] = server.url
    yield server
    server.stop()


@pytest.fixture
def provider(installation, monkeypatch):
    monkeypatch.setenv("AUTHLIB_INSECURE_TRANSPORT", "1")  # It is on loopback.
    with warnings.catch_warnings(record=True):  # Its own dependencies' notices.
        import oidc_provider_mock

        claims = {"email": "new@example.test", "email_verified": True}
        people = [oidc_provider_mock.User(sub="new", claims=claims)]
        with oidc_provider_mock.run_server_in_thread(user_claims=people) as server:
            installation.environment |= {
                "OIDC_ISSUER": f"http://localhost:{server.server_port}",
                "OIDC_CLIENT_ID": "linktarget",
                "OIDC_CLIENT_SECRET": "a secret",
            }
            yield


def send(installation, path, page=None, **typed):
    installation.get(page or path)
    typed["csrfmiddlewaretoken"] = installation.session.cookies["csrftoken"]
    return installation.session.post(installation.url + path, typed)


@pytest.mark.filterwarnings("ignore:::authlib", "ignore:::oidc_provider_mock")
def test_an_invitation_outlasts_an_outage_and_leads_to_single_sign_on(installation, mail, provider):
    installation.environment["PYTHONUNBUFFERED"] = "1"
    installation.serve()
    (setup,) = re.findall(r"/accounts/setup/\S+", installation.log())
    send(installation, setup, name="First", email="first@example.test", password=PASSWORD)
    invited = send(installation, "/organisations/1/invite/", email="new@example.test")
    assert "No email has gone yet" in invited.text

    mail.start()
    (text,) = wait_until(lambda: mail.texts_to("new@example.test"))
    installation.session.cookies.clear()
    send(installation, re.search(r"/accounts/join/\S+", text)[0], name="New", password=PASSWORD)

    installation.session.cookies.clear()
    send(installation, "/accounts/password/reset/", email="new@example.test")
    assert f"{installation.url}/accounts/password/reset/key/" in mail.received[-1].get_content()
    asked = send(installation, "/accounts/oidc/sso/login/", "/accounts/login/")
    assert installation.url not in asked.url.partition("?")[0]
    answer = installation.session.post(asked.url, {"sub": "new"})
    assert answer.ok, installation.log()
    assert "new@example.test" in installation.get("/accounts/me/").text
