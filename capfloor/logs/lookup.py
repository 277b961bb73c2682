"""A project's stored logs as the library takes them, and the facts that writes rest on."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from capfloor.logs.models import Answer, Flows, OutageLog, RowCorrection, Upload
from capfloor.terms.lookup import terms_of
from capfloor.terms.models import Terms
from linktarget.engine.outturn.records import LogKind
from linktarget.engine.outturn.versions import Ids
from linktarget.engine.questions import Grounds
from linktarget.engine.series import PowerSeries
from linktarget.formats.logs import Matching
from linktarget.formats.logs.plan import DATE_ORDER, ZONE
from linktarget.formats.tables.dates import read_zone
from linktarget.logbooks import Logbook
from projects.models import Project
from web.writes import Digest, Facts

# A logbook with this many records is kept, so that its preview and its page settle it once.
_LONG_RECORDS = 20_000


def logbook_of(terms: Terms, logs: Sequence[OutageLog], rating_mw: float) -> Logbook:
    """Return a project's logs, with all that its developer has said about how to read them."""
    own = {"project_id": terms.project_id}
    given = dict(Answer.objects.filter(**own).values_list("question_id", "choice")) if logs else {}
    # What was answered in a preview comes before the rest, until that log is stored.
    answers = {id: choice for log in logs for id, choice in log.answers.items()} | given
    answers |= {id: choice for log in logs if not log.pk for id, choice in log.answers.items()}
    corrections = [each.correction for each in RowCorrection.objects.filter(**own) if logs]
    flows = list(Flows.objects.filter(**own)) if logs else []
    assets = {asset for log in logs for asset in log.assets}
    name = terms.project.name if any(log.kind == LogKind.NORD_POOL for log in logs) else ""
    kept: list[Logbook] = []
    if sum(log.record_count for log in logs) >= _LONG_RECORDS:
        readings = [(log.reading_id, log.sha256, log.name) for log in logs]
        said = answers, corrections, [each.sha256 for each in flows], sorted(assets), name
        kept = _kept(Digest.of([own, readings, said, rating_mw, terms.ids, terms.time_zone]))
    if not kept:
        book = Logbook(
            [log.as_read() for log in logs],
            rating_mw,
            assets,
            Ids(terms.ids),
            corrections=corrections,
            flows=[
                PowerSeries(np.array(f.values_mw, float), f.step_seconds, f.start) for f in flows
            ],
            zone=read_zone(terms.time_zone),
            link_name=name,
            remembered=answers,
        )
        kept.append(book)
    return kept[0]


@lru_cache(maxsize=2)
def _kept(everything_it_rests_on: str) -> list[Logbook]:
    """A place for one logbook. Its key holds its project, and changes with anything it rests on."""
    return []


def last_choices(project: Project) -> dict[str, str]:
    """Return the time zone and the order of dates of the project's last logs that needed them."""
    logs = OutageLog.objects.filter(project=project, is_typed=False).only(
        "plan", "columns", "kind", "time_zone"
    )
    plans = (log.read_plan.choices(Grounds.KNOWN, Grounds.TOLD) for log in logs)
    return {id: plan[id] for plan in plans for id in (ZONE, DATE_ORDER) if id in plan}


def remembered(terms: Terms) -> Matching:
    """Return what earlier logs have settled about the project's columns, words and sheets."""
    return Matching.read(terms.matching)


def log_facts(project: Project) -> Facts:
    """Return what decides which of the project's records count, short of reading them."""
    logs = OutageLog.objects.filter(project=project).values_list("pk", "sha256", "reading_id")
    answers = Answer.objects.filter(project=project).values_list("question_id", "choice")
    corrections = RowCorrection.objects.filter(project=project).values_list("outage_key", "changes")
    return {
        "The list of stored logs, or how one is read": Digest.of(list(logs)),
        "An answer about the logs": Digest.of(list(answers)),
        "A correction": Digest.of(list(corrections)),
    }


def rule_facts(project: Project) -> Facts:
    terms = terms_of(project)
    return {"How ids are read": terms.ids, "What is remembered": Digest.of(terms.matching)}


def upload_facts(upload: Upload) -> Facts:
    reading = Upload.objects.filter(pk=upload.pk).values_list("matching", flat=True).first()
    return {"How this file is read": Digest.of(reading), **log_facts(upload.project)}
