"""Sends each email apart, tries again what may yet succeed, and keeps a note of what failed."""

import base64
import logging
from collections.abc import Iterable
from datetime import timedelta
from smtplib import SMTPDataError, SMTPRecipientsRefused

from cryptography.fernet import Fernet, InvalidToken
from django.conf import settings
from django.core.mail import send_mail
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.crypto import salted_hmac

from accounts.access import administered_by
from accounts.models import Email, User

logger = logging.getLogger(__name__)

_FIRST_WAIT, _LONGEST_WAIT = timedelta(seconds=10), timedelta(hours=1)
_TRIED_FOR, _SHOWN_FOR = timedelta(days=3), timedelta(days=30)
# Far longer than one attempt, so that no other process sends the same email meanwhile.
_HELD_FOR = timedelta(minutes=2)
_FIRST_PERMANENT_CODE = 500


def _cipher() -> Fernet:
    """An email can hold a link that signs someone in, so the database alone must not show it."""
    key = salted_hmac("accounts.mail", "", algorithm="sha256").digest()
    return Fernet(base64.urlsafe_b64encode(key))


def queue_email(addresses: Iterable[str], subject: str, body: str) -> list[Email]:
    """Store one plain-text email for each address, if this installation sends any."""
    if not settings.SENDS_EMAIL:
        return []
    content = _cipher().encrypt(f"{' '.join(subject.split())[:200]}\n{body}".encode()).decode()
    return Email.objects.bulk_create(Email(address=each, content=content) for each in addresses)


def send_email(addresses: Iterable[str], subject: str, body: str) -> bool:
    """Send now, and return whether every email went. A failure undoes nothing."""
    emails = queue_email(addresses, subject, body)
    return bool(emails) and deliver(emails) == len(emails)


def send_due() -> None:
    """Try again each email whose time has come. Any number of processes may do so at once."""
    if settings.SENDS_EMAIL:
        now = timezone.now()
        Email.objects.filter(created_at__lt=now - _SHOWN_FOR).delete()
        deliver(Email.objects.filter(next_try_at__lte=now).order_by("pk")[:100])


def deliver(emails: Iterable[Email]) -> int:
    """Try each email once, and return how many went."""
    sent, server_fault = 0, ""
    for email in emails:
        row = Email.objects.filter(pk=email.pk)
        if not row.filter(next_try_at=email.next_try_at).update(
            next_try_at=timezone.now() + _HELD_FOR
        ):
            continue
        # A server that is away would keep each of the rest waiting as long.
        problem, is_final = server_fault, False
        try:
            if not server_fault:
                subject, _, body = _cipher().decrypt(email.content).decode().partition("\n")
                sent += send_mail(subject, body, None, [email.address])
        except (SMTPRecipientsRefused, SMTPDataError) as error:
            code, words = _reply(error)
            problem = f"The mail server refused it: {code} {words}"
            is_final = code >= _FIRST_PERMANENT_CODE
        except OSError as error:  # Which every other error of SMTP is too.
            problem = server_fault = f"The mail server cannot be used: {error}"
        except (InvalidToken, ValueError) as error:
            problem, is_final = f"It could not be written ({type(error).__name__}).", True
        if problem:
            _note_failure(email, problem, is_final=is_final)
        else:
            row.delete()
    return sent


def _reply(error: SMTPRecipientsRefused | SMTPDataError) -> tuple[int, str]:
    if isinstance(error, SMTPDataError):
        code, words = error.smtp_code, error.smtp_error
    else:
        code, words = next(iter(error.recipients.values()))
    return code, words if isinstance(words, str) else words.decode(errors="replace")


def _note_failure(email: Email, problem: str, *, is_final: bool) -> None:
    logger.warning("Email %s could not be sent. The People page says why.", email.pk)
    now = timezone.now()
    wait = min(_FIRST_WAIT * 2 ** min(email.attempts, 20), _LONGEST_WAIT)
    is_final = is_final or now - email.created_at > _TRIED_FOR
    Email.objects.filter(pk=email.pk).update(
        attempts=email.attempts + 1,
        problem=problem.replace("\0", "")[:300],
        next_try_at=None if is_final else now + wait,
        content="" if is_final else email.content,
    )


def failed_emails(actor: User) -> QuerySet[Email]:
    """Return the emails that have not gone, to the people whom `actor` administers."""
    organisations, failed = administered_by(actor), Email.objects.exclude(problem="")
    if not actor.organisation.is_regulator:
        members = Q(address__in=organisations.values("members__email"))
        failed = failed.filter(members | Q(address__in=organisations.values("invitations__email")))
    return failed.defer("content").order_by("-pk")
