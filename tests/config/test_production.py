import logging
import os
import re
import secrets
from unittest.mock import patch

import pytest
from django.core.cache import caches
from django.test import Client

from config.logs import Formatter
from tests.deployment.installation import spare_port
from tests.designs import ROOT, linktarget
from tests.environment import settings_with
from tests.people import api_client_of, client_of

PRODUCTION = {"LINKTARGET_URL": "https://targets.example.test", "LINKTARGET_PROXIES": "1"}


def test_check_deploy_is_clean():
    variables = os.environ | PRODUCTION | {"SECRET_KEY": secrets.token_urlsafe(50)}
    variables.pop("DJANGO_ALLOW_ASYNC_UNSAFE", None)  # The browser's tests set it.
    done = linktarget("manage", "check", "--deploy", "--fail-level", "WARNING", env=variables)
    assert done.returncode == 0, done.stderr


@pytest.fixture
def behind_proxy(db, settings):
    for name, value in settings_with(**PRODUCTION).items():
        if re.match("SECURE_|CSRF_|SESSION_|ALLOWED_HOSTS|ALLAUTH_", name):
            setattr(settings, name, value)
    headers = {"Host": "targets.example.test", "X-Forwarded-Proto": "https"}
    return Client(headers=headers | {"X-Forwarded-For": "192.0.2.1"}, enforce_csrf_checks=True)


def test_behind_a_tls_proxy(behind_proxy):
    response = behind_proxy.get("/accounts/login/")
    assert "max-age=31536000" in response["Strict-Transport-Security"]
    assert response.cookies["csrftoken"]["secure"]
    form = {"csrfmiddlewaretoken": response.cookies["csrftoken"].value}
    for origin, status in ((PRODUCTION["LINKTARGET_URL"], 200), ("https://other.test", 403)):
        response = behind_proxy.post("/accounts/login/", form, headers={"Origin": origin})
        assert response.status_code == status
    plain = behind_proxy.get("/register/", headers={"X-Forwarded-Proto": "http"})
    assert plain.url == "https://targets.example.test/register/"
    assert behind_proxy.get("/", headers={"Host": "other.test"}).status_code == 400


def test_a_request_that_went_round_the_proxy_is_no_crash(behind_proxy):
    direct = Client(headers={"Host": "127.0.0.1:8000"})
    assert direct.get("/health/").status_code == 200
    assert direct.get("/", headers={"X-Forwarded-Proto": "https"}).status_code == 200


@pytest.fixture
def three_a_minute(settings):
    caches["rates"].clear()
    settings.REQUESTS_A_MINUTE_PUBLIC = settings.REQUESTS_A_MINUTE_SIGNED_IN = 3
    with patch("accounts.limits.time") as clock:
        clock.time.return_value = 6020
        yield clock


def test_the_public_estimate_has_a_rate_limit_for_each_visitor(behind_proxy, three_a_minute):
    def visit(address):
        return behind_proxy.get("/", headers={"X-Forwarded-For": address})

    claims = (f"198.51.100.{number}, 192.0.2.1" for number in range(4))
    assert [visit(claim).status_code for claim in claims] == [200, 200, 200, 429]
    assert visit("192.0.2.1")["Retry-After"] == "40"
    assert visit("192.0.2.2").status_code == 200
    three_a_minute.time.return_value += 40
    assert visit("192.0.2.1").status_code == 200


def test_the_api_has_a_rate_limit_for_each_person(people, three_a_minute):
    client = api_client_of(people.developer)
    responses = [client.get("/api/v1/projects") for _ in range(4)]
    assert "3 requests a minute" in responses[-1].json()["error"]["message"]
    assert api_client_of(people.colleague).get("/api/v1/projects").status_code == 200


def test_a_rate_limit_still_holds_while_redis_is_away(db, three_a_minute, settings):
    settings.REDIS_URL = f"redis://127.0.0.1:{spare_port()}"
    statuses = [client_of(None).get("/register/").status_code for _ in range(4)]
    assert statuses == [200, 200, 200, 429]


def test_the_policy_allows_no_inline_script_and_no_template_has_one(db):
    policy = client_of(None).get("/")["Content-Security-Policy"]
    assert "default-src 'self'" in policy.split("; ")
    assert "script-src" not in policy
    inline = re.compile(r"<script(?![^>]*\b(src=|type=\"application/json))|\son[a-z]+=\"")
    assert not [p for p in (ROOT / "templates").rglob("*.html") if inline.search(p.read_text())]


def test_a_log_line_has_its_request_id_and_no_secret(db, caplog):
    caplog.handler.setFormatter(Formatter())
    with caplog.at_level(logging.INFO, "config.logs"):
        response = client_of(None).get("/accounts/join/s3cret/?code=s3cret")
        logging.getLogger("any").error("No redis://:s3cret@host, with lt_s3cret")
    assert f"{response['X-Request-ID']} config.logs GET '/accounts/join/" in caplog.text
    assert "s3cret" not in caplog.text
