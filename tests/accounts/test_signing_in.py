import base64
import hmac
import json
import re
import threading
import time
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qs, urlsplit

import jwt
import pytest

from tests.environment import settings_with
from tests.people import PASSWORD, client_of


def sign_in(email="developer@example.test", password=PASSWORD):
    client = client_of(None)
    return client, client.post("/accounts/login/", {"login": email, "password": password})


def is_signed_in(client):
    return client.get("/projects/").status_code == 200


def test_wrong_passwords_are_throttled(people):
    assert is_signed_in(sign_in(people.developer.email.upper())[0])
    for _ in range(5):
        assert not is_signed_in(sign_in(password="wrong")[0])
    client, response = sign_in()
    assert b"Too many failed" in response.content
    assert not is_signed_in(client)


def test_a_password_is_reset_by_email(people, settings, mailoutbox):
    settings.SENDS_EMAIL, client = True, client_of(None)
    for email in (people.developer.email, "nobody@example.test"):
        assert client.post("/accounts/password/reset/", {"email": email}).status_code == 302
    (message,) = mailoutbox
    form_path = client.get(re.search(r"/accounts/password/reset/key/\S+", message.body)[0]).url
    client.post(form_path, dict.fromkeys(("password1", "password2"), "another long password"))
    assert not is_signed_in(sign_in()[0])
    assert is_signed_in(sign_in(password="another long password")[0])


def one_time_code(secret):
    """RFC 6238."""
    digest = hmac.digest(base64.b32decode(secret), int(time.time() // 30).to_bytes(8), "sha1")
    start = digest[-1] & 15
    return f"{(int.from_bytes(digest[start : start + 4]) & 0x7FFFFFFF) % 10**6:06}"


def test_a_second_factor_is_then_required(people):
    client, _ = sign_in(people.developer.email)
    client.post("/accounts/reauthenticate/", {"password": PASSWORD})
    secret = client.get("/accounts/two-factor/totp/activate/").context["form"].secret
    client.post("/accounts/two-factor/totp/activate/", {"code": one_time_code(secret)})

    client, response = sign_in()
    client.post(response.url, {"code": "12345"})
    assert not is_signed_in(client)
    client.post(response.url, {"code": one_time_code(secret)})
    assert is_signed_in(client)

    lost = {"roles": "developer", "is_active": "on", "remove_second_factor": "on"}
    client_of(people.company_administrator).post(f"/people/{people.developer.pk}/", lost)
    assert is_signed_in(sign_in()[0])
    assert "removed your second factor" in people.developer.notifications.get().text


def test_nobody_can_sign_themselves_up(db, django_user_model):
    client_of(None).post("/accounts/signup/", {"email": "a@example.test", "password1": PASSWORD})
    assert not django_user_model.objects.exists()


@pytest.fixture
def claims(settings):
    """What an identity provider on loopback says of whoever signs in."""
    said = {"sub": "1", "aud": "linktarget", "exp": int(time.time()) + 600}

    class Provider(BaseHTTPRequestHandler):
        def do_GET(self):
            self.rfile.read(int(self.headers.get("Content-Length", 0)))
            endpoints = ("authorization", "token", "userinfo")
            answer = {
                "/token": {"access_token": "a", "id_token": jwt.encode(said, "k" * 32)},
                "/userinfo": said,
            }.get(self.path, {f"{name}_endpoint": f"{url}/{name}" for name in endpoints})
            self.send_response(200)
            self.send_header("Content-Type", "application/json")
            self.end_headers()
            self.wfile.write(json.dumps(answer | {"issuer": url, "jwks_uri": url}).encode())

        do_POST = do_GET  # noqa: N815

    with HTTPServer(("127.0.0.1", 0), Provider) as server:
        said["iss"] = url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, daemon=True).start()
        given = {"OIDC_ISSUER": url, "OIDC_CLIENT_ID": "linktarget", "OIDC_CLIENT_SECRET": "s"}
        settings.SOCIALACCOUNT_PROVIDERS = settings_with(**given)["SOCIALACCOUNT_PROVIDERS"]
        yield said
        server.shutdown()


@pytest.mark.parametrize(
    ("email", "is_verified", "is_let_in"),
    [
        ("Developer@example.test", True, True),
        ("developer@example.test", False, False),
        ("nobody@example.test", True, False),
    ],
)
def test_openid_connect(people, claims, email, is_verified, is_let_in):
    claims |= {"email": email, "email_verified": is_verified}
    client, developer = client_of(None), people.developer
    assert b"Sign in with single sign-on" in client.get("/accounts/login/").content
    query = parse_qs(urlsplit(client.post("/accounts/oidc/sso/login/").url).query)
    client.get(query["redirect_uri"][0], {"code": "c", "state": query["state"][0]})
    assert is_signed_in(client) == is_let_in
    assert list(type(developer).objects.all()) == [developer]
