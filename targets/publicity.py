"""What publishing a design shows. Every public page and file of a design comes from here."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from linktarget.engine.confidential import (
    justifications,
    public_assessment,
    public_design,
    public_query,
    repeated_in_public,
)
from linktarget.engine.design import Design
from linktarget.formats.workbook.filing import Filing
from projects.presenting import result_context
from targets.models import Submission
from targets.presenting import filing_of


def as_published(filing: Filing) -> Filing:
    """Return a filing with summaries for its confidential text, and its answers withheld."""
    queries = tuple(map(public_query, filing.queries or ()))
    return replace(filing, design=public_design(filing.design), queries=queries)


def public_filing_of(submission: Submission) -> Filing:
    return as_published(filing_of(submission))


def public_context(submission: Submission) -> dict[str, Any]:
    """For the report. It holds no submission, so that no template can reach the record."""
    assessment = public_assessment(submission.record["assessment"], submission.design())
    filing = public_filing_of(submission)
    return result_context(filing.design, assessment) | {"filing": filing}


@dataclass(frozen=True)
class PublicText:
    subject: str
    text: str
    is_summary: bool


def public_texts(design: Design) -> list[PublicText]:
    """Every justification, in the words that the public would read."""
    pairs = zip(justifications(design), justifications(public_design(design)), strict=True)
    return [
        PublicText(filed.subject, shown.text, shown.text != filed.text)
        for filed, shown in pairs
        if shown.text
    ]


def publicity_warnings(design: Design, earlier: list[Submission]) -> Iterator[str]:
    """Where text that was meant to be confidential would be public, or already is."""
    said = set()

    def once(secret: Design, published: Design, news: str) -> Iterator[str]:
        for subject, sentence in repeated_in_public(secret, published):
            if sentence not in said:
                said.add(sentence)
                yield f"{subject}: “{sentence}” {news}"

    yield from once(design, design, "is confidential, but is repeated in text that is not.")
    for submission in earlier:
        old, number = submission.design(), submission.number
        yield from once(old, design, f"was confidential in submission {number}, but is not now.")
        if (decision := getattr(submission, "decision", None)) and decision.is_published:
            yield from once(design, old, f"is already public, in submission {number}.")


def publicity_context(design: Design, project_id: int, but_not: int = 0) -> dict[str, Any]:
    """For `targets/_public.html`. `but_not` is the submission whose design this is."""
    others = Submission.objects.filter(project=project_id).exclude(pk=but_not)
    earlier = list(others.select_related("decision"))
    return {
        "public_design": public_design(design),
        "public_texts": public_texts(design),
        "publicity_warnings": list(publicity_warnings(design, earlier)),
    }
