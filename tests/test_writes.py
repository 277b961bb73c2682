"""Holds every write, on a page or in the API, to the rules in `web/writes.py` and `web/repeats.py`.

Each write is found from the routes' rules: a page's forms are filled in and sent, and so is the
body of an API rule. One that acts must act once when sent twice, and never on a stale version.
"""

from contextlib import contextmanager
from copy import deepcopy
from dataclasses import replace
from urllib.parse import urlsplit

import pytest
from django.db import transaction
from django.test import Client
from django.urls import resolve, reverse

from accounts import audit
from tests.forms import forms_in
from tests.test_routes import RULES, TESTS, cast  # noqa: F401
from web.writes import KEY_FIELD, SEEN_FIELD, sign

REASONS = {name: rule.unseen for name, rule in RULES if rule.unseen}
# One of each role is enough to be shown every form.
ROLES = ("developer", "reviewer", "approver", "steward", "administrator")
PAGES = [(name, rule) for name, rule in RULES if rule.method == "get" and "api:" not in name]
CALLS = [(name, rule) for name, rule in RULES if rule.method != "get" and "api:" in name]
STALE = sign({"Something that the page showed": "as it no longer is"})


@pytest.fixture
def acts(monkeypatch):
    """Has an item for each action that has run to its end."""
    ended, note = [], audit.note_action
    monkeypatch.setattr(audit, "note_action", lambda: (ended.append(1), note()))
    return ended


@contextmanager
def undone(acts):
    with transaction.atomic():
        acts.clear()
        yield
        transaction.set_rollback(True)


def test_no_template_has_a_form_without_a_key():
    for path in (TESTS.parent / "templates").rglob("*.html"):
        text = path.read_text(encoding="utf-8")
        assert text.count('method="post"') <= text.count("{% write_fields"), path


def _ways_to_send(form):
    """With each button, as it stands and then with its empty boxes filled."""
    for typed in ({}, dict.fromkeys(form.empty, "Some words")):
        for button in (form.buttons or [{}])[:4]:
            yield replace(form, values=form.values | typed | button)


def _check_form(client, form, acts, *, follows=True):
    route = resolve(urlsplit(form.url).path).view_name
    if KEY_FIELD not in form.values:
        assert not resolve(urlsplit(form.url).path).namespace, f"{route} has no key"
        return  # The pages for signing in are django-allauth's own.
    is_excused = SEEN_FIELD in form.values or route in REASONS
    assert is_excused, f"{route} carries no version, and its rule gives no reason"
    for filled in _ways_to_send(form):
        with undone(acts):
            first = filled.send(client)
            count = len(acts)
            second = filled.send(client) if count else None
            assert len(acts) == count, f"{route} acted twice"
        if second is None:
            is_page = first.status_code == 200 and "html" in first["Content-Type"]
            for check in forms_in(first) if follows and is_page else ():
                if check.url == form.url and check.buttons != form.buttons:
                    _check_form(client, check, acts, follows=False)
            continue
        assert (second.status_code, second.content) == (first.status_code, first.content)
        assert second.get("Location") == first.get("Location")
        if SEEN_FIELD in form.values:
            with undone(acts):
                page = filled.send(client, follow=True, **{SEEN_FIELD: STALE}).text
                assert not acts, f"{route} acted on what was not seen"
            assert "Something that the page showed" in page, f"{route} does not show the change"
        return


@pytest.mark.django_db
@pytest.mark.parametrize(("name", "rule"), PAGES, ids=[name for name, _ in PAGES])
def test_each_form_of_a_page(name, rule, cast, acts):  # noqa: F811
    people, project, cookies = deepcopy(cast[:3])
    url, tried = reverse(name, kwargs=rule.arguments(people, project)), set()
    for who in (who for who in ROLES if who in rule.allowed):
        client = Client()
        client.cookies = cookies[who]
        page = client.get(url)
        assert page.status_code < 500
        if "html" not in page.get("Content-Type", ""):
            break
        for form in forms_in(page):
            if (route := resolve(urlsplit(form.url).path).view_name) not in tried:
                tried.add(route)
                _check_form(client, form, acts)


@pytest.mark.django_db
@pytest.mark.parametrize(("name", "rule"), CALLS, ids=[name for name, _ in CALLS])
def test_each_write_of_the_api(name, rule, cast, acts):  # noqa: F811
    people, project = deepcopy(cast[:2])
    url = reverse(name, kwargs=rule.arguments(people, project))
    client = cast[3][min(rule.allowed)]

    def send(**headers):
        body = {"data": rule.body, "content_type": "application/json"}
        return getattr(client, rule.method)(url, **body, headers=headers)

    with undone(acts):
        first = send(idempotency_key="once")
        count = len(acts)
        second = send(idempotency_key="once")
        assert (len(acts), second.content) == (count, first.content)
    if count and name not in REASONS:
        with undone(acts):
            assert (send(if_match='"stale"').status_code, acts) == (412, []), name
