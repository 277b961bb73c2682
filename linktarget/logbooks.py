"""A link's logs taken together, once they are read: which records count, and what they cover."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

from linktarget.engine.outturn.coverage import Coverage
from linktarget.engine.outturn.records import Selection
from linktarget.engine.outturn.selection import select
from linktarget.engine.outturn.versions import Ids
from linktarget.formats.logs import Log


@dataclass(frozen=True, eq=False)
class Logbook:
    """The `logs` are in the order given or stored. `assets` are the link's, or none for all."""

    logs: Sequence[Log]
    rating_mw: float
    assets: Collection[str] = ()
    ids: Ids = Ids.AUTO

    @cached_property
    def selection(self) -> Selection:
        """Every record of every log, as counted or as left out for a reason."""
        records = [log.records for log in self.logs]
        return select(records, rating_mw=self.rating_mw, assets=self.assets, ids=self.ids)

    @cached_property
    def coverage(self) -> Coverage:
        return Coverage.of(self.selection.counted)
