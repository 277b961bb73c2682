"""Files that a developer attaches as evidence."""

import hashlib
from collections.abc import Iterable, Iterator
from itertools import count
from pathlib import PurePosixPath

from django.db.models import QuerySet

from accounts.access import require
from accounts.audit import action, record
from accounts.models import Role, User
from linktarget.engine.errors import InputError
from linktarget.formats.filenames import safe_file_name
from linktarget.formats.text import MEGABYTE, check_size
from projects.models import Project
from targets.models import Attachment, StoredFile

ATTACHMENT_LIMIT_BYTES = 25 * MEGABYTE
MOST_ATTACHMENTS = 20

# How each type starts. None can hold macros, and text has no signature.
SIGNATURES = {
    ".pdf": b"%PDF-",
    ".docx": b"PK\x03\x04",
    ".xlsx": b"PK\x03\x04",
    ".png": b"\x89PNG",
    ".jpg": b"\xff\xd8\xff",
    ".jpeg": b"\xff\xd8\xff",
    ".csv": b"",
    ".txt": b"",
}


def checked_name(name: str, content: bytes) -> str:
    path = PurePosixPath(name)
    suffix = path.suffix.casefold()
    check_size(len(content), ATTACHMENT_LIMIT_BYTES, name)
    if suffix not in SIGNATURES:
        raise InputError(f"This type cannot be attached. Use: {', '.join(SIGNATURES)}.", name)
    if SIGNATURES[suffix] not in content[:1024]:  # A PDF may have a little before its signature.
        message = f"This is not a real {suffix} file, or it is encrypted. Save it again."
        raise InputError(message, name)
    return safe_file_name(path.stem, suffix)


def store_file(content: bytes) -> str:
    """Keep a file, once however often it is given, and return its SHA-256."""
    sha256 = hashlib.sha256(content).hexdigest()
    if not StoredFile.objects.filter(pk=sha256).exists():
        StoredFile.objects.create(sha256=sha256, content=content)
    return sha256


def unused_files() -> QuerySet[StoredFile]:
    return StoredFile.objects.filter(attachments=None, submissions=None, responses=None)


def _names_like(name: str) -> Iterator[str]:
    path = PurePosixPath(name)
    yield name
    yield from (f"{path.stem} ({number}){path.suffix}" for number in count(2))


def told_apart(names: Iterable[str]) -> list[str]:
    """Return the names, with a number in each that repeats an earlier one."""
    distinct: list[str] = []
    for name in names:
        distinct.append(next(each for each in _names_like(name) if each not in distinct))
    return distinct


@action
def attach_file(*, actor: User, project: Project, name: str, content: bytes) -> Attachment:
    """Another file under a name that is taken gets a number. The same file is attached once."""
    require(actor, Role.DEVELOPER, project)
    wanted, sha256 = checked_name(name, content), store_file(content)
    attached = {each.name: each for each in project.attachments.all()}
    for name in _names_like(wanted):
        if name not in attached:
            break
        if attached[name].file_id == sha256:
            return attached[name]
    if project.attachments.count() >= MOST_ATTACHMENTS:
        raise InputError(f"A filing takes {MOST_ATTACHMENTS} files at most. Remove one first.")
    record(actor, "attachment.added", f"{project}: {name}", project.scope, after={"sha256": sha256})
    return Attachment.objects.create(
        scope=project.scope, project=project, name=name, size_bytes=len(content), file_id=sha256
    )


@action
def remove_attachment(*, actor: User, attachment: Attachment) -> None:
    """A file that has been submitted stays with its submission."""
    require(actor, Role.DEVELOPER, attachment)
    sha256, subject = attachment.file_id, f"{attachment.project}: {attachment.name}"
    if not Attachment.objects.filter(pk=attachment.pk).delete()[0]:
        return
    unused_files().filter(pk=sha256).delete()
    record(actor, "attachment.removed", subject, attachment.scope, before={"sha256": sha256})
