"""Starts the run that works out a draft's effect."""

from django.db.models import Q

from accounts.access import new_scope, require, visible
from accounts.audit import action
from accounts.models import Audience, Role, User
from equipment.actions import draft_facts, publish_draft
from equipment.models import Dataset
from equipment.storage import read_content
from linktarget.engine.dataset import Dataset as DatasetContent
from runs.actions import start_run
from runs.models import Run
from targets.impact.jobs import IMPACT, ImpactInput
from targets.impact.models import Impact
from targets.lookup import latest_submissions, standing_approvals
from targets.models import Submission
from web.errors import ConflictError
from web.writes import require_seen


def impact_input(actor: User, content: DatasetContent) -> ImpactInput:
    """Each project's latest submission, and any older one whose approval still stands."""
    filed = Submission.objects.filter(
        Q(pk__in=latest_submissions().values("pk")) | Q(pk__in=standing_approvals())
    )
    ids = visible(actor, filed).order_by("pk").values_list("pk", flat=True)
    return {"dataset": content.document(), "submissions": list(ids)}


def last_run(draft: Dataset) -> Run | None:
    impact = Impact.objects.filter(draft=draft).select_related("run").first()
    return impact.run if impact else None


def current_run(actor: User, draft: Dataset, content: DatasetContent) -> Run | None:
    """The last run, unless the draft or what is filed has changed since."""
    run = last_run(draft)
    return run if run and run.input == impact_input(actor, content) else None


def publish_reviewed(
    *, actor: User, draft: Dataset, reviewed: str, title: str, note: str, as_default: bool = False
) -> Dataset:
    """Publishes a draft whose effect has been worked out, so that none goes out unseen."""
    require(actor, Role.STEWARD, draft)
    content = read_content(draft)
    require_seen(lambda: draft_facts(content))  # `reviewed` holds it so until it is published.
    run = current_run(actor, draft, content)
    if draft.is_draft and not (run and run.is_finished):
        raise ConflictError("Work out the effect of the draft as it now is, then publish.")
    return publish_draft(
        actor=actor, draft=draft, reviewed=reviewed, title=title, note=note, as_default=as_default
    )


@action
def start_impact(*, actor: User, draft: Dataset) -> Run:
    """A run that is under way or finished for the same input is used again."""
    require(actor, Role.STEWARD, draft)
    if not Dataset.objects.get(pk=draft.pk).is_draft:
        raise ConflictError("This dataset is already published.")
    given, run = impact_input(actor, read_content(draft)), last_run(draft)
    if run is None or run.input != given or not (run.is_open or run.is_finished):
        run = start_run(
            actor=actor,
            kind=IMPACT.name,
            scope=new_scope(None, Audience.STEWARDS),
            label=f"Effect of {draft}",
            input=given,
        )
        Impact.objects.update_or_create(draft=draft, defaults={"run": run})
    return run
