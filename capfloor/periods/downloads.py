"""A filed period's record and evidence as files, for the pages and the API."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404

from capfloor.periods.models import FiledPeriod
from linktarget.formats.canonical import canonical_json
from linktarget.formats.filenames import safe_file_name
from web.responses import download


def record_file(filed: FiledPeriod) -> HttpResponse:
    """Return the very bytes whose SHA-256 is the record's hash."""
    return download(canonical_json(filed.record), safe_file_name(f"{filed} record", "json"))


def evidence_file(filed: FiledPeriod, **claim_lookup: object) -> HttpResponse:
    claim = get_object_or_404(filed.claims.exclude(evidence_name=""), **claim_lookup)
    return download(bytes(claim.evidence), claim.evidence_name)
