"""Access ends when it should, a person can be corrected, and each change is one event."""

import io

import pytest
from allauth.mfa.totp.internal.auth import TOTP, generate_totp_secret
from django.core.management import call_command

from accounts import actions
from accounts.models import AuditEvent, Token, User
from accounts.notifications import notify
from targets.actions import assign
from targets.models import Review
from tests.accounts.test_people import JOINING, invitation_path
from tests.accounts.test_signing_in import is_signed_in, one_time_code, sign_in, works
from tests.forms import form_on
from tests.people import PASSWORD, api_client_of, client_of
from tests.targets.filing import approved, filed


def form_of(people, user):
    client = client_of(people.administrator)
    return client, form_on(client.get(f"/people/{user.pk}/"))


def changed(people, user, **changes):
    given = {"roles": user.roles, "is_active": user.is_active} | changes
    actions.change_user(actor=people.administrator, user=user, **given)


def events_of(act):
    before = AuditEvent.objects.count()
    act()
    return list(AuditEvent.objects.filter(sequence__gt=before).values_list("action", flat=True))


def test_a_lost_device_is_signed_out_with_its_second_factor(people):
    device, script = client_of(people.developer), api_client_of(people.developer)
    TOTP.activate(people.developer, generate_totp_secret())
    client, form = form_of(people, people.developer)
    events = events_of(lambda: form.send(client, remove_second_factor="on"))
    assert events == ["user.second-factor-removed"]
    assert not is_signed_in(device)
    assert not works(script)


def test_reactivating_brings_no_session_or_token_back(people):
    browser, script = client_of(people.developer), api_client_of(people.developer)
    client, stale = form_of(people, people.developer)
    changed(people, people.developer, is_active=False)
    assert "was active, and is now deactivated" in stale.send(client).text
    changed(people, people.developer, is_active=True)
    assert not is_signed_in(browser)
    assert not works(script)


def test_people_see_and_end_their_own_sessions(people):
    phone = client_of(None)
    given = {"login": people.developer.email, "password": PASSWORD}
    phone.post("/accounts/login/", given, headers={"User-Agent": "Android Chrome/1 Safari/1"})
    laptop, tablet, colleague = map(client_of, [people.developer] * 2 + [people.colleague])
    assert "Chrome on Android" in laptop.get("/accounts/me/").text
    sessions = api_client_of(people.developer).get("/api/v1/sessions").json()["items"]
    (lost,) = (each["id"] for each in sessions if "Android" in each["device"])
    colleague.post(f"/accounts/sessions/{lost}/end/")
    assert is_signed_in(phone)
    form_on(laptop.get("/accounts/me/"), f"{lost}/end/").send(laptop)
    assert [is_signed_in(each) for each in (phone, laptop, tablet)] == [False, True, True]
    form_on(laptop.get("/accounts/me/"), "sessions/end/").send(laptop)
    assert [is_signed_in(each) for each in (laptop, tablet, colleague)] == [True, False, True]


def test_a_leaver_is_not_emailed_and_their_submission_is_freed(people, project):
    other = actions.create_user(
        organisation=people.regulator, email="b@example.test", name="B", roles=["reviewer"]
    )
    assign(actor=other, submission=filed(people, project), assignee=people.reviewer)
    changed(people, people.reviewer, is_active=False)
    assert Review.objects.get().assignee is None
    assert "needs a reviewer" in other.notifications.first().text
    notify([people.reviewer], "Later news", "/")
    assert not people.reviewer.notifications.filter(text="Later news")
    call_command("verify", stdout=io.StringIO())


def test_signed_records_keep_a_name_that_is_corrected(people, project):
    approved(people, project)
    browser = client_of(people.developer)
    for user in (people.approver, people.reviewer, people.developer, people.administrator):
        changed(people, user, name="Corrected", email=f"New-{user.email}")
    assert not is_signed_in(browser)
    assert is_signed_in(sign_in("new-developer@example.test")[0])
    assert not is_signed_in(sign_in("developer@example.test")[0])
    assert "changed the address" in people.developer.notifications.first().text
    submission = filed(people, project)
    call_command("verify", stdout=io.StringIO())
    assert submission.record["submitted_by"].startswith("Corrected")
    first = submission.project.submissions.get(number=1)
    page = client_of(people.steward).get(first.get_absolute_url()).text
    assert "Test approver" in page
    assert "Test reviewer" in page


def test_an_address_that_is_taken_is_refused(people):
    client, form = form_of(people, people.developer)
    assert "This address has an account" in form.send(client, email=people.colleague.email).text


@pytest.mark.django_db(transaction=True)
def test_each_change_to_an_account_is_one_event(people):
    user, (client, form) = people.developer, form_of(people, people.developer)
    assert events_of(lambda: form.send(client)) == []
    for changes in ({"name": "New"}, {"roles": []}, {"is_active": False}, {"is_active": True}):
        actions.create_token(actor=user, name="Script")
        assert events_of(lambda given=changes: changed(people, user, **given)) == ["user.changed"]

    own, _ = sign_in()
    own.post("/accounts/reauthenticate/", {"password": PASSWORD})
    factor, new = "/accounts/two-factor", "another long password"
    secret = own.get(f"{factor}/totp/activate/").context["form"].secret
    passwords = {"oldpassword": PASSWORD, "password1": new, "password2": new}
    for path, typed, event in (
        (f"{factor}/totp/activate/", {"code": one_time_code(secret)}, "second-factor-added"),
        (f"{factor}/recovery-codes/generate/", {}, "recovery-codes-replaced"),
        (f"{factor}/totp/deactivate/", {}, "second-factor-removed"),
        ("/accounts/password/change/", passwords, "password-changed"),
    ):
        actions.create_token(actor=user, name="Script")
        assert events_of(lambda p=path, t=typed: own.post(p, t)) == [f"user.{event}"]
    assert is_signed_in(own)


def test_reloading_or_pressing_twice_makes_one(people):
    client = client_of(people.administrator)
    invitation = form_on(client.get(f"/organisations/{people.company.pk}/invite/"))
    token = form_on(client.get("/accounts/me/"), "me/")
    for _ in range(2):
        invitation.send(client)
        token.send(client, name="Script")
    assert (people.company.invitations.count(), Token.objects.count()) == (1, 1)

    joining = form_on(client_of(None).get(invitation_path(people)))
    presses = [client_of(None), client_of(None)]
    assert [joining.send(each, **JOINING).status_code for each in presses] == [302, 302]
    assert is_signed_in(presses[1])
    assert User.objects.filter(name="New starter").count() == 1


def test_only_invitations_that_would_work_are_listed(people):
    invitation_path(people, email="open@example.test")
    invitation_path(people, email="twice@example.test")
    client_of(None).post(invitation_path(people, email="twice@example.test"), JOINING)
    sender = people.company_administrator
    actions.invite(actor=sender, organisation=people.company, email="x@example.test", roles=[])
    changed(people, sender, roles=[])
    page = client_of(people.administrator).get(f"/organisations/{people.company.pk}/").text
    assert (page.count("Invitation for"), "Invitation for open@" in page) == (1, True)


@pytest.mark.parametrize("text", ["ØRSTED (kabel", "élodie"])
def test_the_audit_filter_finds_organisations_and_any_letter_in_any_case(people, text):
    rename = {"actor": people.administrator, "organisation": people.company}
    actions.rename_organisation(**rename, name="Ørsted (Kabel)")
    changed(people, people.developer, name="Élodie")
    script = api_client_of(people.developer)
    events = script.get("/api/v1/audit", {"q": text}).json()["items"]
    assert "token.created" in [event["content"]["action"] for event in events]
    assert not script.get("/api/v1/audit", {"q": ".*"}).json()["items"]


def test_the_trail_is_streamed_whole(people, project, monkeypatch):
    monkeypatch.setattr("accounts.views.trail._EVENTS_AT_ONCE", 2)
    parts = list(client_of(people.reviewer).get("/audit.csv").streaming_content)
    numbers = [line.split(b",")[0] for line in b"".join(parts).splitlines()[1:]]
    assert list(map(int, numbers)) == list(range(1, AuditEvent.objects.count() + 1))
    assert len(parts) > 3


def test_with_no_mail_no_page_offers_a_code_or_a_link(people):
    client = client_of(people.developer)
    assert "sign-in code" not in client.get("/accounts/reauthenticate/").text
    request = client.post("/accounts/reauthenticate/code/", follow=True)
    assert "sent" not in request.text
    assert "cannot send email" in client_of(None).get("/accounts/password/reset/").text


@pytest.mark.parametrize("path", ["login", "two-factor", "password/change", "me"])
def test_help_leads_to_the_page_on_accounts(people, path):
    client = client_of(None if path == "login" else people.developer)
    assert 'href="/help/accounts/#s' in client.get(f"/accounts/{path}/").text
