"""Makes a write that is sent twice act once.

A form carries a key, and an API request an `Idempotency-Key`. The first request to arrive claims a
row. Any other with the same sender, key and contents waits for the first one's answer.
"""

import base64
import hashlib
import json
import time
import zlib
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta
from http import HTTPStatus
from typing import Self

from cryptography.fernet import Fernet
from django.conf import settings
from django.db import DatabaseError
from django.http import HttpRequest, HttpResponse, HttpResponseBase, HttpResponseRedirect
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.module_loading import import_string

from web.errors import ConflictError
from web.models import SentWrite
from web.writes import KEY_FIELD, is_for_api

KEPT_FOR = timedelta(days=1)
LONGEST_WAIT = timedelta(minutes=2)
_POLL_SECONDS = 0.05
_FORM_TYPES = ("multipart/form-data", "application/x-www-form-urlencoded")


@dataclass(frozen=True)
class Repeatable:
    """One sender's write. Only someone who has all that it was sent with can read its answer."""

    digest: str
    cipher: Fernet

    @classmethod
    def of(cls, request: HttpRequest) -> Self | None:
        """Return None for a request that has no key, or whose token signs nobody in."""
        key = request.headers.get("Idempotency-Key", "")
        if not is_for_api(request):
            key, sender = key or request.POST.get(KEY_FIELD, ""), request.user.pk
        elif key and (user := import_string(settings.API_SENDER)(request)):
            sender = user.pk
        else:
            return None
        if not key:
            return None
        sent = json.dumps(
            [sender, key, request.method, request.get_full_path(), _contents(request)]
        )
        name, secret = (salted_hmac(use, sent, algorithm="sha256") for use in ("name", "secret"))
        return cls(name.hexdigest(), Fernet(base64.urlsafe_b64encode(secret.digest())))

    def claim_or_answer(self, request: HttpRequest) -> HttpResponse | None:
        """Return the first request's answer, or None if this request is the one to act."""
        SentWrite.objects.filter(sent_at__lt=timezone.now() - KEPT_FOR).delete()
        while True:
            row, is_first = SentWrite.objects.get_or_create(pk=self.digest)
            if is_first:
                return None
            if row.answer is not None:
                return self._replay(request, bytes(row.answer))
            if timezone.now() - row.sent_at > LONGEST_WAIT:
                raise ConflictError(
                    "This was sent before, and has had no answer. Look whether it was done, "
                    "and if it was not, send it from a fresh page or with a new key."
                )
            time.sleep(_POLL_SECONDS)

    def settle(
        self, response: HttpResponseBase, *, has_acted: bool, new_session_key: str | None
    ) -> None:
        """Keep the answer of a write that was done. One that was refused may be tried again."""
        is_done = has_acted or HTTPStatus.CREATED <= response.status_code < HTTPStatus.BAD_REQUEST
        row = SentWrite.objects.filter(pk=self.digest)
        with suppress(DatabaseError):  # The sender must still be told what happened.
            if not (is_done and isinstance(response, HttpResponse)):
                row.delete()
                return
            cookies = [cookie.OutputString() for cookie in response.cookies.values()]
            head = json.dumps(
                [response.status_code, dict(response.headers), cookies, new_session_key]
            )
            answer = zlib.compress(head.encode() + b"\n" + response.content, level=1)
            row.update(answer=self.cipher.encrypt(answer))

    def _replay(self, request: HttpRequest, answer: bytes) -> HttpResponse:
        head, _, content = zlib.decompress(self.cipher.decrypt(answer)).partition(b"\n")
        status, headers, cookies, session_key = json.loads(head)
        response = (
            HttpResponseRedirect(headers["Location"], status=status, headers=headers)
            if status == HTTPStatus.FOUND
            else HttpResponse(content, status=status, headers=headers)
        )
        for cookie in cookies:
            response.cookies.load(cookie)
        if (
            session_key
        ):  # The first request signed its sender in, and the browser dropped its answer.
            request.session = type(request.session)(session_key)
            request.session.modified = True
        return response


def _contents(request: HttpRequest) -> object:
    """A form's fields and files, since its bytes differ each time that it is sent."""
    if request.method != "POST" or request.content_type not in _FORM_TYPES:
        return hashlib.sha256(request.body).hexdigest()
    fields = [pair for pair in request.POST.lists() if pair[0] != "csrfmiddlewaretoken"]
    files = []
    for name, uploads in request.FILES.lists():
        for upload in uploads:
            digest = hashlib.sha256()
            for chunk in upload.chunks():
                digest.update(chunk)
            upload.seek(0)
            files.append([name, upload.name, digest.hexdigest()])
    return [fields, files]
