"""The API for administrators, for a person's own account, and for the audit trail.

Passwords, second factors and new tokens are left to the pages, so that a token cannot renew itself.
"""

from datetime import date, datetime
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from ninja import Field, Router, Schema, Status
from ninja.pagination import paginate

from accounts import actions
from accounts.access import SignedInRequest, administered_by
from accounts.audit import content_of
from accounts.forms import AuditFilter
from accounts.invitations import send_invitation
from accounts.lookup import events_for
from accounts.mail import failed_emails
from accounts.models import Email, Invitation, Notification, Organisation, Role, Token, User
from accounts.receipts import Receipt, get_receipt
from accounts.sessions import SignIn, sign_ins_of
from linktarget.engine.errors import InputError, Problem
from linktarget.engine.schema import Line, Name
from web.api import Pages, Request, answers
from web.writes import offer_etag

router = Router(tags=["People and the audit trail"])


class NameIn(Request):
    name: Name


class InvitationIn(Request):
    email: Line = Field("", description="With none, the link's holder gives their own address.")
    roles: list[Role] = []


class UserIn(Request):
    roles: list[Role]
    is_active: bool
    name: Line = Field("", description="With none, it stays as it is.")
    email: Line = Field("", description="With none, it stays. A new one ends sessions and tokens.")


class SessionOut(Schema):
    id: str
    device: str
    signed_in_at: datetime | None


class EmailOut(Schema):
    address: str
    created_at: datetime
    attempts: int
    problem: str
    next_try_at: datetime | None = Field(description="Null once it is given up.")


class OrganisationOut(Schema):
    id: int
    name: str
    kind: str


class UserOut(Schema):
    id: int
    name: str
    email: str
    roles: list[Role]
    is_active: bool
    organisation: OrganisationOut


class InvitationOut(Schema):
    id: int
    email: str
    roles: list[Role]
    expires_at: datetime


class InvitedOut(Schema):
    link: str = Field(description="It works once, and is not shown again.")
    is_sent: bool


class TokenOut(Schema):
    id: int
    name: str
    created_at: datetime


class NotificationOut(Schema):
    id: int
    text: str
    url: str
    created_at: datetime
    is_read: bool


class EventOut(Schema):
    sequence: int
    content: dict[str, Any] | None = Field(description="Null where you may see only its hashes.")
    content_hash: str
    previous_hash: str
    hash: str

    @staticmethod
    def resolve_content(event: Any) -> dict[str, Any] | None:
        return dict(content_of(event)) if event.is_seen else None


@router.get("/me", response=answers(UserOut))
def me(request: SignedInRequest) -> User:
    return request.user


@router.get("/notifications", response=answers(list[NotificationOut]))
@paginate(Pages)
def list_notifications(request: SignedInRequest) -> QuerySet[Notification]:
    """The newest first. Reading them here leaves them unread on the pages."""
    return request.user.notifications.all()


@router.get("/tokens", response=answers(list[TokenOut]))
@paginate(Pages)
def list_tokens(request: SignedInRequest) -> QuerySet[Token]:
    return request.user.tokens.order_by("pk")


@router.delete("/tokens/{pk}", response=answers(None, 204))
def revoke_token(request: SignedInRequest, pk: int) -> Status[None]:
    actions.revoke_token(actor=request.user, token=get_object_or_404(request.user.tokens, pk=pk))
    return Status(204, None)


@router.get("/sessions", response=answers(list[SessionOut]))
@paginate(Pages)
def list_sessions(request: SignedInRequest) -> list[SignIn]:
    return sign_ins_of(request.user)


@router.delete("/sessions/{session_id}", response=answers(None, 204))
def end_session(request: SignedInRequest, session_id: str) -> Status[None]:
    """One that has already ended is no error."""
    actions.end_session(actor=request.user, session_id=session_id)
    return Status(204, None)


@router.get("/failed-emails", response=answers(list[EmailOut]))
@paginate(Pages)
def list_failed_emails(request: SignedInRequest) -> QuerySet[Email]:
    """Those to the people whom you administer."""
    return failed_emails(request.user)


@router.get("/audit", response=answers(list[EventOut]))
@paginate(Pages)
def list_events(
    request: SignedInRequest, q: Line = "", since: date | None = None, until: date | None = None
) -> QuerySet[Any]:
    """The events that you may see. Unfiltered, the regulator also gets the others' hashes."""
    return events_for(request.user, AuditFilter({"q": q, "since": since, "until": until}))


@router.get("/receipts/{number}", response=answers(Receipt))
def read_receipt(request: SignedInRequest, number: int) -> Receipt:
    return get_receipt(request.user, number)


def _organisation(request: SignedInRequest, pk: int) -> Organisation:
    return get_object_or_404(administered_by(request.user), pk=pk)


def _check_address(email: str) -> None:
    try:
        if email:
            validate_email(email)
    except ValidationError:
        raise InputError(Problem("This is not an email address.", ("email",))) from None


def _member(request: SignedInRequest, pk: int) -> User:
    return get_object_or_404(User, organisation__in=administered_by(request.user), pk=pk)


@router.get("/organisations", response=answers(list[OrganisationOut]))
@paginate(Pages)
def list_organisations(request: SignedInRequest) -> QuerySet[Organisation]:
    """Those that you administer."""
    return administered_by(request.user).order_by("name")


@router.post("/organisations", response=answers(OrganisationOut, 201))
def create_organisation(request: SignedInRequest, body: NameIn) -> Status[Organisation]:
    """Adds a link developer."""
    kind = Organisation.Kind.DEVELOPER
    return Status(201, actions.create_organisation(actor=request.user, name=body.name, kind=kind))


@router.get("/organisations/{pk}", response=answers(OrganisationOut))
def read_organisation(request: SignedInRequest, pk: int) -> Organisation:
    offer_etag(request, {"The name": (found := _organisation(request, pk)).name})
    return found


@router.put("/organisations/{pk}", response=answers(OrganisationOut))
def rename_organisation(request: SignedInRequest, pk: int, body: NameIn) -> Organisation:
    found = _organisation(request, pk)
    actions.rename_organisation(actor=request.user, organisation=found, name=body.name)
    return _organisation(request, pk)


@router.get("/organisations/{pk}/people", response=answers(list[UserOut]))
@paginate(Pages)
def list_people(request: SignedInRequest, pk: int) -> QuerySet[User]:
    return _organisation(request, pk).members.all()


@router.get("/organisations/{pk}/invitations", response=answers(list[InvitationOut]))
@paginate(Pages)
def list_invitations(request: SignedInRequest, pk: int) -> list[Invitation]:
    return actions.still_open(_organisation(request, pk).invitations.all())


@router.post("/organisations/{pk}/invitations", response=answers(InvitedOut, 201))
def invite(request: SignedInRequest, pk: int, body: InvitationIn) -> Status[InvitedOut]:
    found = _organisation(request, pk)
    _check_address(body.email)
    link, is_sent = send_invitation(actor=request.user, organisation=found, **dict(body))
    return Status(201, InvitedOut(link=link, is_sent=is_sent))


@router.delete("/invitations/{pk}", response=answers(None, 204))
def cancel_invitation(request: SignedInRequest, pk: int) -> Status[None]:
    found = get_object_or_404(Invitation, organisation__in=administered_by(request.user), pk=pk)
    actions.cancel_invitation(actor=request.user, invitation=found)
    return Status(204, None)


@router.get("/people/{pk}", response=answers(UserOut))
def read_user(request: SignedInRequest, pk: int) -> User:
    offer_etag(request, actions.user_facts(user := _member(request, pk)))
    return user


@router.put("/people/{pk}", response=answers(UserOut))
def change_user(request: SignedInRequest, pk: int, body: UserIn) -> User:
    user = _member(request, pk)
    _check_address(body.email)
    actions.change_user(actor=request.user, user=user, **dict(body))
    return user


@router.delete("/people/{pk}/access", response=answers(None, 204))
def end_access(request: SignedInRequest, pk: int) -> Status[None]:
    """Ends all of a person's sessions and tokens: your own, or those of one whom you administer."""
    user = request.user if pk == request.user.pk else _member(request, pk)
    actions.end_access(actor=request.user, user=user)
    return Status(204, None)


@router.delete("/people/{pk}/second-factor", response=answers(None, 204))
def remove_second_factor(request: SignedInRequest, pk: int) -> Status[None]:
    """For someone who has lost it. It ends their sessions and tokens."""
    actions.remove_second_factor(actor=request.user, user=_member(request, pk))
    return Status(204, None)
