"""What a project's own pages and files say of its standing with the regulator."""

from collections.abc import Sequence

from django.urls import reverse

from linktarget.formats.workbook.filing import Filing
from projects.extensions import EVIDENCE_KEEPERS, FILING_SOURCES, STANDING_SOURCES, Standing
from projects.models import Project, Revision
from projects.storage import differing_revisions
from targets.attachments import attach_file
from targets.models import WITH_REGULATOR, ReviewStatus, Submission
from targets.presenting import filing_of
from targets.standing import LinkStanding, standing_of, standings_of


def _filed_revisions(link: LinkStanding) -> list[int]:
    """Those of the latest approval, or else that of the submission which waits."""
    if link.latest:
        return link.latest.revision_ids
    return [link.waiting.revision_id] if link.waiting else []


def _headers(projects: Sequence[Project]) -> dict[int, Standing]:
    links = standings_of(projects)
    pairs = {
        project.pk: {(project.head_id, pk) for pk in _filed_revisions(links[project.pk])}
        for project in projects
        if project.head_id
    }
    differing = differing_revisions([pair for each in pairs.values() for pair in each])
    differs = {pk: own <= differing for pk, own in pairs.items() if own}
    return {each.pk: _header(each, links[each.pk], differs.get(each.pk)) for each in projects}


def _header(project: Project, link: LinkStanding, differs: bool | None) -> Standing:
    standing = [found for found in link.filings if found.status != ReviewStatus.WITHDRAWN]
    status = standing[-1].status if standing else ""
    submission = reverse("targets:submission", args=[standing[-1].submission_id]) if status else ""
    filing, latest = reverse("targets:filing", args=[project.pk]), link.latest
    if project.head_id is None:
        said = "draft", "Draft", "Enter the design", reverse("projects:editor", args=[project.pk])
    elif status in WITH_REGULATOR:
        said = "waiting", "Waiting for review", "Follow the review", submission
    elif status == ReviewStatus.CHANGES_REQUESTED:
        said = status, "Changes requested", "Read the request, then file again", submission
    elif status == ReviewStatus.REJECTED:
        said = status, "Rejected", "Read the reasons, then file again", submission
    elif latest and differs:
        said = "approved", "Approved", "File again if the change is to count", filing
    elif latest:
        outturn = reverse("capfloor:outturn", args=[project.pk])
        said = "approved", "Approved", "Report each year in service", outturn
    else:
        said = "draft", "Draft", "Check it and file it", filing
    if latest is None:
        return Standing(*said, differs=differs)
    in_force = link.in_force
    return Standing(
        *said,
        approved_target_pct=latest.target_pct,
        applies_from=latest.applies_from,
        differs=differs,
        target_in_force_pct=in_force.target_pct if in_force else None,
        is_still_to_begin=latest.start > link.day,
    )


def _filing(revision: Revision) -> Filing | None:
    """Return the approved or waiting submission that has this revision's design."""
    link = standing_of(revision.project_id)
    filed = [*([link.waiting] if link.waiting else []), *(each.filed for each in link.approvals)]
    differing = differing_revisions([(revision.pk, each.revision_id) for each in filed])
    same = [each for each in filed if (revision.pk, each.revision_id) not in differing]
    if not same:
        return None
    rows = Submission.objects.select_related("review", "decision")
    return filing_of(rows.get(pk=same[-1].submission_id), link)


STANDING_SOURCES.append(_headers)
FILING_SOURCES.append(_filing)
EVIDENCE_KEEPERS.append(attach_file)
