"""Tells people what happened: in the app, and by email where that is set up."""

from collections.abc import Iterable

from django.conf import settings
from django.db import transaction

from accounts.access import has_role
from accounts.mail import deliver, queue_email
from accounts.mail import send_email as send_email
from accounts.models import AuditEvent, Notification, Organisation, Role, User


def people_with(role: Role, organisation: Organisation | None = None) -> list[User]:
    """By default, among the regulator's staff."""
    if organisation is None:
        people = User.objects.filter(organisation__kind=Organisation.Kind.REGULATOR)
    else:
        people = User.objects.filter(organisation=organisation)
    return [person for person in people if has_role(person, role)]


def notify(
    people: Iterable[User],
    text: str,
    url: str,
    *,
    but_not: User | None = None,
    receipt: AuditEvent | None = None,
) -> None:
    """The email quotes the `receipt`, which so reaches a place that the operator cannot change."""
    recipients = [
        person for person in dict.fromkeys(people) if person.is_active and person != but_not
    ]
    Notification.objects.bulk_create(
        Notification(user=person, text=text, url=url) for person in recipients
    )
    addresses = [person.email for person in recipients if not person.is_demo]
    body = f"{text}\n\n{settings.PUBLIC_URL}{url}\n"
    if receipt is not None:
        body += f"\nKeep this as your receipt for audit event {receipt.sequence}.\n"
        if record_hash := receipt.after.get("record_hash"):
            body += f"Record's hash: {record_hash}\n"
        body += f"Chain's hash: {receipt.hash}\n"
    if emails := queue_email(addresses, text, body):
        transaction.on_commit(lambda: deliver(emails), robust=True)
