"""A design's queries as this installation asks them: it alone knows the regulator's default."""

from django.db.models import QuerySet

from equipment.catalogue import content_of, published
from equipment.models import Dataset as DatasetRow
from linktarget.engine.assessment import assess, describe_query
from linktarget.engine.assessment_types import Assessment
from linktarget.engine.availability import calculate
from linktarget.engine.dataset import Dataset
from linktarget.engine.design import Design
from linktarget.engine.queries import Query, find_queries
from linktarget.formats.bundled import DATASET_KEYS
from projects.models import Revision
from web.prepared import prepared


@prepared
def _published() -> QuerySet[DatasetRow]:
    return published().only("key", "is_default", "snapshot_hash")


def newer_default(design: Design) -> Dataset | None:
    """The default dataset, if it is newer than the one that the design uses."""
    # The bundled datasets are older than any that was published here, whenever they were loaded.
    rows = sorted(
        _published(),
        key=lambda row: DATASET_KEYS.index(row.key) if row.key in DATASET_KEYS else -1,
    )
    keys = [row.key for row in rows]
    for position, row in enumerate(rows):
        if row.is_default and design.published_dataset.key in keys[position + 1 :]:
            return content_of(row)
    return None


def current_queries(design: Design) -> list[Query]:
    return find_queries(design, calculate(design), newer_default(design))


def current_assessment(design: Design) -> Assessment:
    return assess(design, newer_default(design))


def assessment_of(revision: Revision, design: Design) -> Assessment:
    """The stored figures with today's queries. A failed run must not hide a saved design."""
    stored: Assessment | None = revision.assessment.result
    if not stored:
        return current_assessment(design)
    return {**stored, "queries": [describe_query(query) for query in current_queries(design)]}
