"""The files of a project's outturn, for the pages and the API."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404

from capfloor.outturn.ledger import Ledger
from capfloor.outturn.models import Annotation
from projects.models import Project
from web.responses import download


def evidence_download(project: Project, outage_key: str) -> HttpResponse:
    claims = Annotation.objects.exclude(evidence_name="")
    found = claims.filter(project=project, outage_key=outage_key).first()
    if found is None:  # The claim may have been made while its outage had no end.
        followed = Ledger(project).annotations.get(outage_key) if project.head_id else None
        found = get_object_or_404(claims, pk=followed and followed.pk)
    return download(bytes(found.evidence), found.evidence_name)
