"""An uploaded original workbook, and where it waits while its reconciliation is read."""

from dataclasses import dataclass, field
from hashlib import sha256
from typing import Any

from django.core.cache import cache
from django.core.files.uploadedfile import UploadedFile
from django.http import Http404
from django.urls import reverse

from accounts.models import User
from equipment.catalogue import content_of, default_dataset, published
from linktarget.formats.designs import is_original
from linktarget.formats.filenames import safe_file_name
from linktarget.formats.original.reader import Original, OriginalProject, read_original
from linktarget.formats.original.report import write_reconciliation
from web.forms import read_upload

_KEPT_SECONDS = 8 * 3600


@dataclass(frozen=True)
class UploadedWorkbook:
    """`project_id` is that of the project to import into, or None to make new ones.

    `link_name` is what the user typed for the link, if anything.
    """

    name: str
    content: bytes
    project_id: int | None = None
    link_name: str = ""
    answers: dict[str, str] = field(default_factory=dict)

    def read(self) -> Original:
        """Read it against this installation's datasets, the default first."""
        rows = dict.fromkeys([default_dataset(), *published()])
        return read_original(self.content, self.name, self.answers, list(map(content_of, rows)))

    def reconciliation(self, projects: list[OriginalProject]) -> tuple[bytes, str]:
        """Return the workbook of these projects' reconciliation, and a name for its file."""
        file_name = safe_file_name(f"Reconciliation of {self.name.rpartition('.')[0]}", ".xlsx")
        return write_reconciliation(projects, self.name, self.content), file_name


def hold(user: User, upload: UploadedWorkbook) -> str:
    """Keep an upload for its sender alone, for a working day. Return the address of its page."""
    token = sha256(f"{upload.project_id} {upload.name} ".encode() + upload.content).hexdigest()[:32]
    cache.set(f"original:{user.pk}:{token}", upload, _KEPT_SECONDS)
    return reverse("originals:check", args=[token])


def held(user: User, token: str) -> UploadedWorkbook:
    upload = cache.get(f"original:{user.pk}:{token[:32]}")
    if not isinstance(upload, UploadedWorkbook):
        raise Http404("An upload is kept for eight hours. Upload the workbook again.")
    return upload


def page_for_original(
    user: User, file: "UploadedFile[Any]", project_id: int | None = None, link_name: str = ""
) -> str | None:
    """Return the address at which an upload is reconciled, or None if it is no original."""
    content, name = read_upload(file), file.name or ""
    if not is_original(content, name):
        return None
    upload = UploadedWorkbook(name, content, project_id, link_name)
    upload.read()  # Whatever is refused is refused on the form that sent it.
    return hold(user, upload)
