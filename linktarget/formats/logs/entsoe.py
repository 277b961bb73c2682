"""ENTSO-E's documents on outages in the transmission grid (IEC 62325-451-6, type A78)."""

import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime
from itertools import pairwise
from xml.etree.ElementTree import Element, ParseError, fromstring

from linktarget.engine.errors import InputError, Problem, quote
from linktarget.engine.numbers import read_number
from linktarget.engine.outturn.records import Basis, LogKind, Record, Step
from linktarget.formats.logs.layouts import BORDER_NOTE
from linktarget.formats.logs.log import Log, tidy_text
from linktarget.formats.tables.archive import refusing_damage
from linktarget.formats.tables.dates import FIRST_YEAR, LAST_YEAR
from linktarget.formats.tables.sheet import MOST_ROWS, TABLE_LIMIT_BYTES, too_many_rows
from linktarget.formats.text import check_size, decode, detect_encoding

__all__ = ["BORDER_NOTE", "decode_xml", "read_entsoe", "read_entsoe_zip"]

_NOTE = (
    f"{BORDER_NOTE} It sends a withdrawn outage only to those who ask for status A13, so ask for "
    "those too if an earlier download may hold one."
)
_ACKNOWLEDGEMENT = "Acknowledgement_MarketDocument"

_COLUMNS = {
    "start and end": "Available_Period",
    "type": "businessType",
    "available_mw": "quantity",
    "status": "docStatus",
    "asset": "Asset_RegisteredResource",
}
_FORCED = {"A53": False, "A54": True}
_WITHDRAWN = {"A09": "cancelled", "A13": "withdrawn"}
_RESOLUTION = re.compile(r"P(?:([0-9]{1,4})D)?(?:T(?:([0-9]{1,4})H)?(?:([0-9]{1,6})M)?)?")
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding=["']([-\w]{1,30})["']""")


def decode_xml(content: bytes, source: str) -> str:
    """A file that is not Unicode is read in the code page that it declares, if any."""
    if (declared := _DECLARED_ENCODING.match(content)) and detect_encoding(content) == "cp1252":
        with suppress(LookupError, UnicodeError):
            content = content.decode(declared[1].decode()).encode()
    return decode(content, source).lstrip()


def read_entsoe(text: str, source: str) -> Log:
    """The log in one ENTSO-E XML document, with its times in UTC."""
    records = _records(text, source, "")
    note = _NOTE if records else "It is ENTSO-E's reply that it has no data, and was skipped."
    return Log(source, LogKind.ENTSOE, records, "UTC", _COLUMNS, [note])


def read_entsoe_zip(archive: zipfile.ZipFile, source: str) -> Log:
    """One log from all the ENTSO-E documents in a zip, with notes on what was skipped."""
    records: list[Record] = []
    skipped, empty, documents = [], [], 0
    for member in archive.infolist():
        name = tidy_text(member.filename)
        if member.is_dir() or name.startswith("__MACOSX/") or name.endswith(".DS_Store"):
            continue
        if not member.filename.casefold().endswith(".xml"):
            skipped.append(name)
            continue
        check_size(member.file_size, TABLE_LIMIT_BYTES, f"{source}: {name}")
        with refusing_damage(source):
            content = archive.read(member)
        found = _records(decode_xml(content, f"{source}: {name}"), source, name)
        records += found
        empty += [] if found else [name]
        documents += 1
        if len(records) > MOST_ROWS:
            raise too_many_rows(source)
    if not documents:
        raise InputError(
            "The zip file holds no XML documents. Unpack it, and use its files.", source
        )
    notes = [_NOTE]
    if skipped:
        notes.append(f"Files that are not XML were skipped: {', '.join(map(quote, skipped[:10]))}.")
    if empty:
        names = ", ".join(map(quote, empty[:30]))
        notes.append(f"ENTSO-E's replies that it has no data were skipped: {names}.")
    return Log(source, LogKind.ENTSOE, records, "UTC", _COLUMNS, notes)


def _records(text: str, source: str, member: str) -> list[Record]:
    """One for each time series. A reply that there is no data has none."""
    try:
        document = _parse(text)
        if document.tag == _ACKNOWLEDGEMENT:
            return []
        status = _text(document, "docStatus/value") or _text(document, "docStatus")
        shared = Record(
            ((0, 0, 0.0),),
            Basis.AVAILABLE_MW,
            forced=False,
            kind=LogKind.ENTSOE,
            reference=tidy_text(_text(document, "mRID")),
            revision=_whole(_text(document, "revisionNumber") or "0", "revisionNumber"),
            withdrawn=_WITHDRAWN.get(status.upper(), ""),
            source=source,
            place=member,
        )
        records = []
        for number, series in enumerate(document.findall("TimeSeries"), start=1):
            place = ", ".join(filter(None, (member, f"TimeSeries {number}")))
            own = _of_series(series, shared._replace(place=place))
            try:
                records.append(own if own.withdrawn else _with_outage(own, series, document))
            except ValueError as error:
                records.append(own._replace(faults=((place, str(error)),)))
        if not (records or shared.withdrawn):
            raise ValueError("The document has no TimeSeries. Download it again.")
    except ValueError as error:
        raise InputError(Problem(str(error), place=member), source) from None
    return records or [shared]


def _parse(text: str) -> Element:
    # Without a document type there are no entities, and the fast parser is safe.
    if "<!DOCTYPE" in text:
        raise ValueError("An outage document has no DOCTYPE. Use the XML as ENTSO-E gives it.")
    try:
        document = fromstring(text)
    except ParseError as error:
        raise ValueError(f"This is not valid XML ({error}). Download it again.") from None
    for element in document.iter():
        element.tag = element.tag.rpartition("}")[2]
    if document.tag == _ACKNOWLEDGEMENT:
        # The same document also refuses a request, and then the outages are not known.
        if "no matching data" in (reason := _text(document, "Reason/text")).casefold():
            return document
        raise ValueError(f"ENTSO-E refused the request: {quote(reason)}. Download it again.")
    if document.tag != "Unavailability_MarketDocument":
        raise ValueError(f"{quote(document.tag)} is not an ENTSO-E outage document. Use type A78.")
    if (kind := _text(document, "type")).upper() != "A78":
        raise ValueError(f"The type is {quote(kind)}. Use A78, outages in the transmission grid.")
    return document


def _of_series(series: Element, shared: Record) -> Record:
    areas = [tidy_text(_text(series, f"{side}_Domain.mRID")) for side in ("out", "in")]
    assets = tuple(map(_asset, series.findall("Asset_RegisteredResource")))
    return shared._replace(
        assets=assets or (("/".join(sorted(areas)),) if any(areas) else ()),
        directions=(" → ".join(areas),) if all(areas) else (),
    )


def _with_outage(record: Record, series: Element, document: Element) -> Record:
    if (business := _text(series, "businessType").upper()) not in _FORCED:
        raise ValueError(
            f"businessType {quote(business)} is unknown. Use A53 (planned) or A54 (forced)."
        )
    if (unit := _text(series, "quantity_Measure_Unit.name").upper()) not in {"", "MAW"}:
        raise ValueError(f"The unit is {quote(unit)}. Use MAW, which is megawatts.")
    holds = _text(series, "curveType").upper() == "A03"
    steps = sorted(
        s for period in series.findall("Available_Period") for s in _steps(period, holds)
    )
    if not steps:
        raise ValueError("No Available_Period has a Point. Download the document again.")
    reason = _text(series, "Reason/text") or _text(document, "Reason/text")
    return record._replace(
        steps=tuple(steps), forced=_FORCED[business], description=tidy_text(reason)
    )


def _asset(resource: Element) -> str:
    code, name = _text(resource, "mRID"), _text(resource, "name")
    return tidy_text(f"{code} ({name})" if code and name else code or name)


def _steps(period: Element, holds_until_next: bool) -> Iterator[Step]:
    start, end = _instant(period, "timeInterval/start"), _instant(period, "timeInterval/end")
    if end < start:
        raise ValueError("An Available_Period's end is before its start. Mend one of them.")
    resolution = _text(period, "resolution")
    match = _RESOLUTION.fullmatch(resolution)
    days, hours, minutes = map(int, match.groups("0")) if match else (0, 0, 0)
    if not (step_seconds := ((days * 24 + hours) * 60 + minutes) * 60):
        raise ValueError(f"The resolution {quote(resolution)} is unknown. Use one such as PT60M.")

    points: dict[int, float] = {}
    for point in period.findall("Point"):
        position = _whole(_text(point, "position"), "position")
        begins = start + (position - 1) * step_seconds
        if begins in points or not start <= begins < max(end, start + 1):
            raise ValueError(f"Position {position} is repeated, or outside its period. Mend it.")
        points[begins] = read_number(_text(point, "quantity"), decimal_mark=".")
    edges = [*sorted(points), end]
    for begins, following in pairwise(edges):
        stop = following if holds_until_next else min(following, begins + step_seconds)
        yield begins, stop, points[begins]


def _text(parent: Element, path: str) -> str:
    """ElementTree's own search is slow for a path, or for a tag with a dot in it."""
    tag, _, rest = path.partition("/")
    for child in parent:
        if child.tag == tag:
            return _text(child, rest) if rest else (child.text or "").strip()
    return ""


def _whole(text: str, name: str) -> int:
    if not re.fullmatch("[0-9]{1,9}", text):
        raise ValueError(f"The {name} {quote(text)} is not a whole number. Write a whole one.")
    return int(text)


def _instant(parent: Element, path: str) -> int:
    text = _text(parent, path)
    try:
        moment = datetime.fromisoformat(text)
        if FIRST_YEAR <= moment.year <= LAST_YEAR:
            return int(moment.replace(tzinfo=moment.tzinfo or UTC).timestamp())
    except ValueError:
        pass
    raise ValueError(f"{path} {quote(text)} is not a time. Write it as 2024-03-31T14:30Z.")
