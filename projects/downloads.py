"""A design's files, for pages and the API alike. The caller checks who may have them."""

from collections.abc import Sequence
from datetime import datetime
from functools import lru_cache

from django.http import Http404, HttpResponse
from django.utils.cache import patch_cache_control

from linktarget.engine.assessment import describe_query
from linktarget.engine.design import Design
from linktarget.formats.designs import OUTPUT_SUFFIXES, write_design
from linktarget.formats.filenames import safe_file_name
from linktarget.formats.workbook.filing import Filing
from projects.assessing import current_queries
from projects.extensions import filing_for
from projects.models import Revision
from projects.storage import design_of
from projects.workbook_cache import workbook_of
from web.responses import download


@lru_cache(maxsize=16)
def _design_of(revision: Revision, created_at: datetime) -> Design:
    """A revision never changes. Its time tells it from one that has its id after a restore."""
    return design_of(revision)


def draft_filing(revision: Revision) -> Filing:
    design = _design_of(revision, revision.created_at)
    return Filing(
        design,
        status="Draft",
        revision=str(revision.number),
        organisation=str(revision.project.organisation),
        queries=tuple(map(describe_query, current_queries(design))),
    )


def filing_of(revision: Revision) -> Filing:
    """Return what a revision's report and workbook say: its design, and where that stands."""
    return filing_for(revision) or draft_filing(revision)


def design_download(filing: Filing, kind: str) -> HttpResponse:
    suffix = f".{kind}"
    if suffix not in OUTPUT_SUFFIXES:
        raise Http404
    file_name = safe_file_name(filing.design.name, suffix)
    if suffix == ".xlsx":
        return workbook_download([filing], file_name)
    return download(write_design(filing, suffix), file_name)


def workbook_download(filings: Sequence[Filing], file_name: str) -> HttpResponse:
    response = download(workbook_of(filings), file_name)
    # A proxy could keep it past a change of status, or hand it to someone else.
    patch_cache_control(response, private=True, no_store=True)
    return response
