"""Invites someone, and emails them the link where that is set up."""

from collections.abc import Sequence

from django.conf import settings
from django.urls import reverse

from accounts.actions import INVITATION_LIFE, invite
from accounts.mail import send_email
from accounts.models import Organisation, User


def send_invitation(
    *, actor: User, organisation: Organisation, email: str, roles: Sequence[str]
) -> tuple[str, bool]:
    """Returns the link, and whether an email took it."""
    secret = invite(actor=actor, organisation=organisation, email=email, roles=roles)
    link = settings.PUBLIC_URL + reverse("accounts:accept", args=[secret])
    body = (
        f"{actor} invites you to join {organisation} on linktarget.\n\n{link}\n\n"
        f"The link works once, for {INVITATION_LIFE.days} days.\n"
    )
    return link, bool(email) and send_email([email], "Your invitation to linktarget", body)
