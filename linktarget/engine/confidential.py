"""A justification may be confidential. The public then gets its summary in its place."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import TypeVar, cast

from linktarget.engine.assessment_types import Assessment, QueryData
from linktarget.engine.design import Design, Item, OwnEntry, OwnMaintenance
from linktarget.engine.errors import KeyPath, Problem

SUMMARY_HEADING = "Summary of confidential text: "
# An answer is written to the reviewer, as a comment is, and may well quote what is confidential.
WITHHELD_ANSWER = "Answered to the regulator."

# Fewer words than this recur by chance.
_TELLING_WORDS = 4

_Part = TypeVar("_Part", Item, OwnEntry, OwnMaintenance)


@dataclass(frozen=True)
class Justification:
    subject: str
    text: str
    is_confidential: bool
    public_summary: str
    summary_path: KeyPath


def justifications(design: Design) -> Iterator[Justification]:
    """One for each place that can hold one, even if it is empty or no departure needs it."""
    yield Justification(
        "Own copy of the dataset",
        design.dataset_justification,
        design.dataset_confidential,
        design.dataset_public_summary,
        ("dataset_public_summary",),
    )
    parts: list[tuple[str, KeyPath, Item | OwnEntry | OwnMaintenance]] = [
        *((own.name or key, ("equipment", key), own) for key, own in design.equipment.items()),
        *((item.name, ("items", index), item) for index, item in enumerate(design.items)),
        ("Maintenance", ("maintenance",), design.maintenance),
    ]
    for subject, path, part in parts:
        path = (*path, "public_summary")
        yield Justification(
            subject, part.justification, part.confidential, part.public_summary, path
        )


def confidentiality_problems(design: Design) -> Iterator[Problem]:
    """A problem for each justification that is marked confidential by halves.

    Half a marking is refused, since either guess at what was meant could do harm.
    """
    for found in justifications(design):
        if found.is_confidential and not found.public_summary:
            message = "A confidential justification needs a summary for the public. Add one."
            yield Problem(message, found.summary_path)
        elif found.public_summary and not found.is_confidential:
            message = "The justification is not marked confidential. Mark it, or remove this."
            yield Problem(message, found.summary_path)


def _summaries(design: Design) -> dict[str, str]:
    """By text, so that an unmarked copy of a confidential justification is withheld too."""
    return {
        found.text: SUMMARY_HEADING + found.public_summary
        for found in justifications(design)
        if found.is_confidential and found.text
    }


def public_design(design: Design) -> Design:
    """The design as it is published: the same figures, with summaries for confidential text."""
    summaries = _summaries(design)

    def words(text: str, summary: str) -> str:
        return SUMMARY_HEADING + summary if summary else summaries.get(text, text)

    def public(part: _Part) -> _Part:
        text = words(part.justification, part.public_summary)
        update = {"justification": text, "confidential": False, "public_summary": ""}
        return part.model_copy(update=update)

    own_copy = words(design.dataset_justification, design.dataset_public_summary)
    return design.model_copy(
        update={
            "dataset_justification": own_copy,
            "dataset_confidential": False,
            "dataset_public_summary": "",
            "equipment": {key: public(entry) for key, entry in design.equipment.items()},
            "items": tuple(map(public, design.items)),
            "maintenance": public(design.maintenance),
            "answers": {key: WITHHELD_ANSWER for key, text in design.answers.items() if text},
        }
    )


def public_query(query: QueryData) -> QueryData:
    """The query as it is published, which says only whether it was answered."""
    return {**query, "answer": query["answer"] and WITHHELD_ANSWER}


def public_assessment(assessment: Assessment, design: Design) -> Assessment:
    """The stored assessment of `design` with the words of `public_design`. No figure changes."""
    summaries = _summaries(design)

    def public(node: object, key: str = "") -> object:
        if isinstance(node, Mapping):
            kept = {name: public(v, name) for name, v in node.items() if name != "public_summary"}
            if summary := node.get("public_summary"):
                kept["justification"] = SUMMARY_HEADING + summary
            return kept
        if isinstance(node, list):
            return [public(each) for each in node]
        if key == "answer" and node:
            return WITHHELD_ANSWER
        # A project's own value cites its justification as its source.
        return summaries.get(str(node), node) if key in ("justification", "source") else node

    return cast(Assessment, public(assessment))


def _words(text: str) -> str:
    return " ".join(re.findall(r"\w+", text.casefold()))


def _texts(node: object) -> Iterator[str]:
    if isinstance(node, str):
        yield node
    elif isinstance(node, Mapping | list):
        for each in node.values() if isinstance(node, Mapping) else node:
            yield from _texts(each)


def repeated_in_public(secret: Design, published: Design) -> Iterator[tuple[str, str]]:
    """Each confidential sentence of `secret` that publishing `published` shows, after its subject.

    It finds the same words in any case and punctuation. It cannot find a paraphrase.
    """
    marked = [found for found in justifications(secret) if found.is_confidential]
    shown = list(_texts(public_design(published).document())) if marked else []
    for found in marked:
        for sentence in repeated_sentences(found.text, shown):
            yield found.subject, sentence


def repeated_sentences(secret: str, texts: Iterable[str]) -> Iterator[str]:
    """Yield each sentence of `secret` whose words stand together in one of the texts."""
    shown = f" {' | '.join(map(_words, texts))} "
    for sentence in re.split(r"(?<=[.!?;])\s+|\n", secret):
        words = _words(sentence)
        if len(words.split()) >= _TELLING_WORDS and f" {words} " in shown:
            yield sentence
