from accounts.actions import create_token, invite
from accounts.setup import new_setup_link
from tests.rules import ANYONE, SIGNED_IN, Rule

_ADMINISTRATORS = {"administrator", "company_administrator"}
_NOBODY = set()
_ADDS = "Only adds a row"
_ENDS = "Ends what never changes"


def _company(people, _):
    return {"pk": people.company.pk}


def _invite(people):
    return invite(actor=people.administrator, organisation=people.company, email="", roles=[])


def _invitation(people, _):
    _invite(people)
    return {"pk": people.company.invitations.get().pk}


def _token(people, _):
    create_token(actor=people.developer, name="Script")
    return {"pk": people.developer.tokens.latest("pk").pk}


def _provider(*_):
    return {"provider_id": "sso"}


def _developer(people, _):
    return {"pk": people.developer.pk}


def _viewer(people, _):
    return {"pk": people.viewer.pk}


def _session(*_):
    return {"session_id": "none"}


RULES = {
    "api:me": Rule(SIGNED_IN),
    "api:list_sessions": Rule(SIGNED_IN),
    "api:end_session": Rule(SIGNED_IN, _session, "delete", unseen=_ENDS),
    "api:end_access": Rule(_ADMINISTRATORS | {"viewer"}, _viewer, "delete", unseen=_ENDS),
    "api:list_failed_emails": Rule(_ADMINISTRATORS | {"rival"}),
    "api:read_user": Rule(_ADMINISTRATORS, _developer, body={"roles": [], "is_active": True}),
    "api:read_organisation": Rule(_ADMINISTRATORS, _company, body={"name": "New"}),
    "accounts:end-session": Rule(SIGNED_IN, _session, "post", unseen=_ENDS),
    "accounts:end-access": Rule(SIGNED_IN, method="post", unseen=_ENDS),
    "api:list_notifications": Rule(SIGNED_IN),
    "api:list_tokens": Rule(SIGNED_IN),
    "api:revoke_token": Rule({"developer"}, _token, "delete", unseen=_ENDS),
    "api:list_events": Rule(SIGNED_IN),
    "api:list_organisations": Rule(_ADMINISTRATORS | {"rival"}, body={"name": "New"}),
    "api:create_organisation": Rule(
        {"administrator"}, method="post", body={"name": "New"}, unseen=_ADDS
    ),
    "api:rename_organisation": Rule({"administrator"}, _company, "put", {"name": "New"}),
    "api:list_people": Rule(_ADMINISTRATORS, _company),
    "api:list_invitations": Rule(_ADMINISTRATORS, _company),
    "api:invite": Rule(_ADMINISTRATORS, _company, "post", unseen=_ADDS),
    "api:cancel_invitation": Rule(_ADMINISTRATORS, _invitation, "delete", unseen=_ENDS),
    "api:change_user": Rule(_ADMINISTRATORS, _developer, "put", {"roles": [], "is_active": True}),
    "api:remove_second_factor": Rule(_ADMINISTRATORS, _developer, "delete"),
    "start": Rule(SIGNED_IN),
    "accounts:profile": Rule(SIGNED_IN, unseen=_ADDS),
    "accounts:notifications": Rule(SIGNED_IN),
    "accounts:audit": Rule(SIGNED_IN),
    "accounts:audit-export": Rule(SIGNED_IN),
    "accounts:revoke-token": Rule({"developer"}, _token, "post", unseen=_ENDS),
    "accounts:demo": Rule(_NOBODY, method="post"),
    "accounts:accept": Rule(ANYONE, lambda people, _: {"secret": _invite(people)}, unseen=_ADDS),
    "accounts:setup": Rule(_NOBODY, lambda *_: {"secret": new_setup_link().split("/")[-2]}),
    "accounts:people": Rule(_ADMINISTRATORS | {"rival"}),
    "accounts:user": Rule(_ADMINISTRATORS, lambda people, _: {"pk": people.developer.pk}),
    "accounts:organisation": Rule(_ADMINISTRATORS, _company),
    "accounts:invite": Rule(_ADMINISTRATORS, _company, unseen=_ADDS),
    "accounts:cancel-invitation": Rule(_ADMINISTRATORS, _invitation, "post", unseen=_ENDS),
    "accounts:new-organisation": Rule({"administrator"}, unseen=_ADDS),
    "accounts:rename": Rule({"administrator"}, _company),
    # django-allauth's pages.
    "account_login": Rule(ANYONE),
    "account_logout": Rule(ANYONE),
    "account_inactive": Rule(ANYONE),
    "account_signup": Rule(ANYONE),
    "account_reset_password": Rule(ANYONE),
    "account_reset_password_done": Rule(ANYONE),
    "account_reset_password_from_key": Rule(ANYONE, lambda *_: {"uidb36": "1", "key": "wrong"}),
    "account_reset_password_from_key_done": Rule(ANYONE),
    "account_reauthenticate": Rule(SIGNED_IN),
    # These two need email, and the tests have none.
    "account_request_reauthentication_code": Rule(_NOBODY),
    "account_confirm_reauthentication_code": Rule(_NOBODY),
    "account_change_password": Rule(SIGNED_IN),
    "account_set_password": Rule(SIGNED_IN),
    "mfa_index": Rule(SIGNED_IN),
    "mfa_authenticate": Rule(ANYONE),
    "mfa_reauthenticate": Rule(SIGNED_IN),
    "mfa_activate_totp": Rule(SIGNED_IN),
    "mfa_generate_recovery_codes": Rule(SIGNED_IN),
    # These act on a second factor or a provider, and nobody in these tests has either.
    "mfa_deactivate_totp": Rule(_NOBODY),
    "mfa_view_recovery_codes": Rule(_NOBODY),
    "mfa_download_recovery_codes": Rule(_NOBODY),
    "openid_connect_logout": Rule(_NOBODY, _provider, "post"),
    "openid_connect_login": Rule(_NOBODY, _provider),
    "openid_connect_callback": Rule(_NOBODY, _provider),
    "openid_connect_logout_callback": Rule(ANYONE, _provider),
    "openid_connect_backchannel_logout": Rule(ANYONE, _provider, "post"),
    "socialaccount_login_cancelled": Rule(ANYONE),
    "socialaccount_login_error": Rule(_NOBODY),  # Its own status is 401.
    "socialaccount_signup": Rule(ANYONE),
    "socialaccount_connections": Rule(SIGNED_IN),
}
