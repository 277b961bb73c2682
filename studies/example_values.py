"""Which of a study's values came from the example that its form opened with, and are still there.

A value is known by its box's name. Only what the form itself filled in counts, so a figure of the
user's own that happens to equal the example's is never taken for it.
"""

from collections.abc import Collection, Iterator

from linktarget.engine.studies.study import Json
from linktarget.formats.studies.examples import Extent, Likeness, likeness_to_examples
from projects.models import Revision
from studies.draft import Box, Draft, field_name
from studies.layout import layout_of, nodes_of
from studies.starts import starting_study, with_figures_of

# These say how a study is run or read, and nothing about a link.
_SETTINGS = ("name", "notes", "seed", "missions", "mission_days", "timezone", "load_columns")


def _boxes(document: Json) -> Draft:
    return Draft.from_document(nodes_of(layout_of(document["kind"])), document)


def _texts(draft: Draft) -> list[str]:
    return [box.text for _, box in draft.named()]


def example_names(kind: str, revision: Revision | None) -> list[str]:
    """Return the boxes that a new study fills from the example, and not from the design."""
    bare = {"kind": kind, "name": kind}
    taken = _boxes(with_figures_of(revision, bare) if revision else bare)
    names = [field_name("", box.node) for box in taken if not (box.text or box.rows)]
    document, _ = starting_study(kind, revision)
    return still_the_examples(document, [name for name in names if name not in _SETTINGS])


def example_boxes(kind: str, draft: Draft, names: Collection[str]) -> Iterator[Box]:
    """Yield the named boxes that hold the example's value, or any of its rows."""
    example, _ = starting_study(kind, None)
    for box, theirs in zip(draft, _boxes(example), strict=True):
        if field_name("", box.node) in names:
            rows = list(map(_texts, theirs.rows))
            if (box.text and box.text == theirs.text) or any(_texts(r) in rows for r in box.rows):
                yield box


def still_the_examples(document: Json, names: Collection[str]) -> list[str]:
    boxes = example_boxes(document["kind"], _boxes(document), names)
    return [field_name("", box.node) for box in boxes]


def likeness_of(document: Json, file_hashes: dict[str, str], names: Collection[str]) -> Likeness:
    """Return how much of a study is an example, given the boxes that still are."""
    likeness = likeness_to_examples(document, file_hashes)
    if likeness.extent is Extent.WHOLE or not names:
        return likeness
    parts = list(likeness.parts)
    for section in layout_of(document["kind"]):
        labels = [node.label for node in section.children if field_name("", node) in names]
        if labels and labels != [section.title]:
            parts.append(f"{section.title.lower()} ({', '.join(labels)})")
        elif labels:
            parts.append(section.title.lower())
    example = likeness.example or starting_study(document["kind"], None)[0]["name"]
    return Likeness(Extent.PART, example, tuple(dict.fromkeys(parts)))
