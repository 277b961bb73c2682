"""Opens zip files and workbooks within the limits, and says why one cannot be opened."""

import io
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING
from xml.parsers.expat import ExpatError

from linktarget.engine.errors import InputError
from linktarget.formats.tables.sheet import TABLE_LIMIT_BYTES, UNPACKED_LIMIT_BYTES
from linktarget.formats.text import MEGABYTE, check_size

if TYPE_CHECKING:
    from openpyxl import Workbook

_ZIP = b"PK\x03\x04", b"PK\x05\x06"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_ENCRYPTED_PART = "EncryptedPackage".encode("utf-16-le")
_ENCRYPTED_FLAG = 0x1
_DAMAGED = "The file is damaged or incomplete. Save or download it again."
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    ExpatError,
    SyntaxError,  # What both ElementTree and lxml raise.
    EOFError,
    OSError,
    LookupError,
    ValueError,
    TypeError,
    OverflowError,
    NotImplementedError,
)


def is_archive(content: bytes) -> bool:
    """Whether the bytes are a zip file or any kind of Excel workbook, whatever their name."""
    return content.startswith((*_ZIP, _COMPOUND_FILE))


def is_xls(content: bytes) -> bool:
    """Whether the bytes are an old Excel file. An encrypted .xlsx has the same container."""
    return content.startswith(_COMPOUND_FILE) and _ENCRYPTED_PART not in content


@contextmanager
def refusing_damage(source: str) -> Iterator[None]:
    """A context in which the many failures of a broken zip or XML part become one clear error."""
    try:
        yield
    except InputError:
        raise
    except _DAMAGE:
        raise InputError(_DAMAGED, source) from None


def open_zip(content: bytes, source: str) -> zipfile.ZipFile:
    """The archive, once its sizes are known to be within the limits.

    `zipfile` never unpacks more of a member than its declared size.
    """
    check_size(len(content), TABLE_LIMIT_BYTES, source)
    if content.startswith(_COMPOUND_FILE):
        if _ENCRYPTED_PART in content:
            raise InputError("The workbook is encrypted. Save a copy without a password.", source)
        raise InputError("This is an old Excel file (.xls). Save it as .xlsx.", source)
    if not content.startswith(_ZIP):
        raise InputError("This is not an Excel workbook or a zip file. Save it as .xlsx.", source)
    with refusing_damage(source):
        archive = zipfile.ZipFile(io.BytesIO(content))
    members = archive.infolist()
    if any(member.flag_bits & _ENCRYPTED_FLAG for member in members):
        raise InputError("The zip file is encrypted. Pack it again without a password.", source)
    if any(m.compress_type not in {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED} for m in members):
        raise InputError("The zip file's compression is unusual. Pack it with Deflate.", source)
    if sum(member.file_size for member in members) > UNPACKED_LIMIT_BYTES:
        limit = f"{UNPACKED_LIMIT_BYTES // MEGABYTE} MB"
        raise InputError(f"Unpacked, the file is past the limit of {limit}. Split it.", source)
    return archive


def is_workbook(archive: zipfile.ZipFile) -> bool:
    """Whether a zip file is an office document of some kind, and not a folder of files."""
    return not {"[Content_Types].xml", "mimetype"}.isdisjoint(archive.namelist())


def open_xlsx(content: bytes, source: str) -> zipfile.ZipFile:
    """The workbook's zip, once it is known to be an XLSX file within the limits."""
    archive = open_zip(content, source)
    names = archive.namelist()
    if "xl/workbook.bin" in names:
        raise InputError("This is a binary workbook (.xlsb). Save it as .xlsx.", source)
    if "mimetype" in names:
        raise InputError("This is an OpenDocument file. Save it as .xlsx.", source)
    if "xl/workbook.xml" not in names:
        raise InputError("This is not an Excel workbook. Use an .xlsx or .csv file.", source)
    return archive


def open_workbook(
    content: bytes, source: str, *, formulas: bool = False, read_only: bool = False
) -> "Workbook":
    """The workbook in openpyxl, for a reader that needs its defined names or its formulas."""
    from openpyxl import load_workbook

    open_xlsx(content, source)
    with refusing_damage(source), warnings.catch_warnings(action="ignore"):
        return load_workbook(
            io.BytesIO(content), data_only=not formulas, read_only=read_only, keep_links=False
        )
