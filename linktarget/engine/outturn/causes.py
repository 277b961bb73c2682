"""Step 4: each loss's cause, and the outage that it belongs to."""

from collections.abc import Sequence
from enum import IntEnum
from operator import attrgetter

import numpy as np

from linktarget.engine.outturn.capacity import Capacity, Floats, Indices, Steps, link_capacity
from linktarget.engine.outturn.records import Record
from linktarget.engine.series import SECONDS_PER_HOUR

_FLAGS = attrgetter("limitation", "forced", "active")


class Cause(IntEnum):
    """In the order in which they explain a loss."""

    FORCED = 0
    ACTIVE = 1
    PASSIVE = 2
    LIMITATION = 3


def cause_of(record: Record) -> Cause:
    """Whether the record is a limitation, a forced outage, or an active or passive planned one."""
    if record.limitation:
        return Cause.LIMITATION
    return Cause.FORCED if record.forced else Cause.ACTIVE if record.active else Cause.PASSIVE


def capacity_by_cause(steps: Steps) -> list[Capacity]:
    """What the forced records alone leave, and then what is left as each later cause joins them."""
    causes = _causes(steps.records)
    layers: list[Capacity] = []
    for cause in Cause:
        adds_nothing = layers and not (causes == cause).any()
        layers.append(layers[-1] if adds_nothing else link_capacity(steps, causes <= cause))
    return layers


def hours_lost(steps: Steps) -> Floats:
    """Each record's share of the equivalent hours lost, so that the shares add up to the total.

    A cause's further loss goes to its deepest record, or to the earliest of equals. Parts share
    it in proportion to their losses.
    """
    causes = np.append(_causes(steps.records), -1)
    hours_per_mw = np.diff(steps.edges) / SECONDS_PER_HOUR / steps.rating_mw
    hours = np.zeros(len(causes))
    before_mw = np.full(len(hours_per_mw), float(steps.rating_mw))
    for cause, layer in zip(Cause, capacity_by_cause(steps), strict=True):
        further = (before_mw - layer.available_mw) * hours_per_mw
        for spans, decides in layer.deciding:
            owners = steps.owners[spans.steps]
            lost_mw = (steps.rating_mw - steps.available_mw[spans.steps]) * (
                causes[owners] == cause
            )
            total_mw = spans.total(lost_mw, len(further))
            each_mw = np.divide(
                further, total_mw, out=np.zeros_like(further), where=decides & (total_mw > 0)
            )
            so_far = np.append(0, np.cumsum(each_mw))
            hours += np.bincount(
                owners, lost_mw * (so_far[spans.stop] - so_far[spans.first]), len(hours)
            )
        before_mw = layer.available_mw
    return hours[:-1]


def _causes(records: Sequence[Record]) -> Indices:
    flags = np.array(list(map(_FLAGS, records)), dtype=bool).reshape(-1, 3).T
    return np.select(list(flags), [Cause.LIMITATION, Cause.FORCED, Cause.ACTIVE], Cause.PASSIVE)


def says(record: Record, text: str) -> bool:
    """Whether the record's description, id or asset holds this text, in any letter case."""
    own = " ".join((record.description, record.reference, *record.assets))
    return " ".join(text.casefold().split()) in own.casefold()


def refuse_limitation(record: Record) -> Record:
    """A limitation that the regulator refuses counts as forced."""
    return record._replace(limitation=False, forced=True, active=False)
