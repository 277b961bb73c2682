"""What an approval sets beside its target: the date from which it applies, and the terms."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

from django.utils import timezone

from linktarget.engine.errors import InputError, Problem
from linktarget.engine.numbers import show_number
from linktarget.engine.vocabulary import CapRule
from projects.models import Project
from targets.models import Submission
from targets.standing import Approval, LinkStanding, standing_of

# Wide enough for any licence, and narrow enough to catch a slip in the year.
_EARLIEST, _LATEST = date(1990, 1, 1), date(2100, 12, 31)


def _next_calendar_year(project: Project) -> date:
    return date(timezone.localdate().year + 1, 1, 1)


_next_period_start: Callable[[Project], date] = _next_calendar_year


def next_period_start(project: Project) -> date:
    return _next_period_start(project)


def use_calendar(next_period_start: Callable[[Project], date]) -> None:
    """The app that keeps reporting calendars says when a project's next period begins."""
    global _next_period_start
    _next_period_start = next_period_start


@dataclass(frozen=True)
class ApprovalTerms:
    # None is always.
    applies_from: date | None
    rule: CapRule
    band_pct: float
    minimum_pct: float

    def __str__(self) -> str:
        return describe_terms(self.rule, self.band_pct, self.minimum_pct)

    @property
    def start(self) -> str:
        return describe_start(self.applies_from)


def describe_start(applies_from: date | None) -> str:
    return f"From {applies_from.day} {applies_from:%B %Y}" if applies_from else "Always"


def describe_terms(rule: str, band_pct: float, minimum_pct: float) -> str:
    band, minimum = show_number(band_pct), show_number(minimum_pct)
    return f"{rule.capitalize()} rule, band ±{band}%, minimum {minimum}%"


def describe_span(link: LinkStanding, approval: Approval) -> str:
    """Return when an approval applies, such as "From 1 April 2027 until 31 March 2030"."""
    if link.never_applies(approval):
        return "Never: a later approval replaced it"
    if (end := link.applies_until(approval)) is None:
        return describe_start(approval.applies_from)
    start = f"{describe_start(approval.applies_from)} until" if approval.applies_from else "Until"
    return f"{start} {end.day} {end:%B %Y}"


def describe_amended_terms(approval: Approval) -> str:
    """Return an approval's terms as they were given, and then each amendment with its date."""
    amended = (
        f"{describe_start(each.applies_from)}: "
        + describe_terms(each.rule, each.band_pct, each.minimum_pct).lower()
        for each in approval.amendments
    )
    return ". ".join(
        [describe_terms(approval.rule, approval.band_pct, approval.minimum_pct), *amended]
    )


def check_terms(
    applies_from: date | None, rule: str | None, band_pct: float | None, minimum_pct: float | None
) -> None:
    if applies_from and not _EARLIEST <= applies_from <= _LATEST:
        message = f"Give a date from {_EARLIEST.year} to {_LATEST.year}."
        raise InputError(Problem(message, ("applies_from",)))
    if rule and rule not in list(CapRule):
        raise InputError(Problem(f"Choose {' or '.join(CapRule)}.", ("rule",)))
    for name, value in (("band_pct", band_pct), ("minimum_pct", minimum_pct)):
        if value is not None and not 0 <= value <= 100:
            raise InputError(Problem("Give a percentage from 0 to 100.", (name,)))


def terms_for(
    submission: Submission,
    applies_from: date | None = None,
    rule: str | None = None,
    band_pct: float | None = None,
    minimum_pct: float | None = None,
) -> ApprovalTerms:
    """The terms of approving this submission now. Whatever is not given takes its default."""
    check_terms(applies_from, rule, band_pct, minimum_pct)
    if applies_from is None and standing_of(submission.project_id).approvals:
        applies_from = _next_period_start(submission.project)
    standard = submission.standard_terms
    return ApprovalTerms(
        applies_from,
        CapRule(rule or CapRule.RATIO),
        float(standard.band_pct.value if band_pct is None else band_pct),
        float(standard.minimum_pct.value if minimum_pct is None else minimum_pct),
    )
