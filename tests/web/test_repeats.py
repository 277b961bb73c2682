"""A write that is sent twice acts once, and one that cannot be taken gives its text back."""

from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from accounts.models import Token
from targets.models import Comment
from tests.forms import form_on
from tests.people import api_client_of, client_of
from tests.targets.filing import filed
from tests.together import together
from web.models import SentWrite


@pytest.fixture
def submission(people, project):
    return filed(people, project)


def _comment_form(client, submission):
    return form_on(client.get(submission.get_absolute_url()), "/comment/")


def _comment_by_api(client, submission, key, text="Why?"):
    url = reverse("api:add_comment", args=[submission.pk])
    headers = {"Idempotency-Key": key} if key else {}
    return client.post(url, {"text": text}, content_type="application/json", headers=headers)


def test_the_same_form_gets_the_first_answer(people, submission):
    client = client_of(people.reviewer)
    form = _comment_form(client, submission)
    first, second = (form.send(client, text="Why?") for _ in range(2))
    assert (second.status_code, second["Location"]) == (302, first["Location"])
    assert Comment.objects.count() == 1


def test_other_contents_or_another_page_or_no_key_is_a_new_write(people, submission):
    client = client_of(people.reviewer)
    form = _comment_form(client, submission)
    form.send(client, text="Why?")
    form.send(client, text="And how?")
    _comment_form(client, submission).send(client, text="Why?")
    for _ in range(2):
        client.post(form.url, {"text": "Why?"})
    assert Comment.objects.count() == 5


def test_another_person_never_gets_the_answer(people, submission):
    form = _comment_form(client_of(people.reviewer), submission)
    form.send(client_of(people.reviewer), text="Why?")
    assert form.send(client_of(people.rival), text="Why?").status_code == 404


def test_a_repeat_shows_the_first_message_and_no_refusal(people, submission):
    client = client_of(people.developer)
    form = form_on(client.get(reverse("targets:withdraw", args=[submission.pk])))
    form.send(client)
    del client.cookies["messages"]  # A browser drops the answer to the first of two presses.
    page = form.send(client, follow=True).text
    assert page.count("notice good") == 1
    assert "There is a problem" not in page


def test_a_file_is_part_of_the_contents(people, project):
    client = client_of(people.developer)
    form = form_on(client.get(reverse("targets:filing", args=[project.pk])), "/attach/")
    for content in (b"One", b"One", b"Two"):
        form.send(client, file=SimpleUploadedFile("a.txt", content))
    assert [bytes(each.file.content) for each in project.attachments.all()] == [b"One", b"Two"]


def test_a_refused_write_may_be_tried_again(people, submission):
    client = api_client_of(people.reviewer)
    assert _comment_by_api(client, submission, "k", text=" ").status_code == 400
    assert not SentWrite.objects.exists()


def test_the_api_repeats_by_its_header_alone(people, submission):
    client = api_client_of(people.reviewer)
    first, second, *_ = (
        _comment_by_api(client, submission, key) for key in ("a", "a", "b", "", "")
    )
    assert (second.status_code, second.json()) == (201, first.json())
    assert Comment.objects.count() == 4


def test_a_revoked_token_gets_no_stored_answer(people, submission):
    client = api_client_of(people.reviewer)
    _comment_by_api(client, submission, "a")
    Token.objects.all().delete()
    assert _comment_by_api(client, submission, "a").status_code == 401


def test_a_write_whose_process_died_is_not_done_again(people, submission):
    client = api_client_of(people.reviewer)
    _comment_by_api(client, submission, "a")
    SentWrite.objects.update(answer=None, sent_at=timezone.now() - timedelta(minutes=5))
    response = _comment_by_api(client, submission, "a")
    assert response.status_code == 409
    assert "Look whether it was done" in response.json()["error"]["message"]
    assert Comment.objects.count() == 1


def test_an_answer_is_forgotten_after_a_day(people, submission):
    client = api_client_of(people.reviewer)
    _comment_by_api(client, submission, "a")
    SentWrite.objects.update(sent_at=timezone.now() - timedelta(hours=25))
    _comment_by_api(client, submission, "b")
    assert SentWrite.objects.count() == 1


def test_two_connections_at_once_act_once(committing_db, people, submission):
    clients = [client_of(people.reviewer) for _ in range(2)]
    form = _comment_form(clients[0], submission)
    answers = together(
        *(lambda client=client: form.send(client, text="Why?") for client in clients)
    )
    assert answers[0]["Location"] == answers[1]["Location"]
    assert Comment.objects.count() == 1


@pytest.mark.parametrize("checks_csrf", [False, True])
def test_a_lapsed_session_gives_the_text_back(people, submission, checks_csrf):
    form = _comment_form(client_of(people.reviewer), submission)
    headers = {"Referer": f"http://testserver{submission.get_absolute_url()}"}
    stranger = Client(enforce_csrf_checks=checks_csrf, headers=headers)
    response = form.send(stranger, text="A long <thought>")
    assert response.status_code == 403
    assert "A long &lt;thought&gt;" in response.text
    assert f"?next=%2Fsubmissions%2F{submission.pk}%2F" in response.text


def test_another_site_cannot_put_words_on_the_page(people, submission):
    form = _comment_form(client_of(people.reviewer), submission)
    stranger = Client(enforce_csrf_checks=True, headers={"Referer": "https://other.test/"})
    assert "Ring this number" not in form.send(stranger, text="Ring this number").text
