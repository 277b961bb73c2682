"""A project's stored logs, as the library takes them."""

from collections.abc import Sequence

from capfloor.logs.models import OutageLog
from capfloor.terms.models import Terms
from linktarget.engine.outturn.records import LogKind
from linktarget.engine.outturn.versions import Ids
from linktarget.formats.logs import Log
from linktarget.logbooks import Logbook


def logbook_of(terms: Terms, logs: Sequence[OutageLog], rating_mw: float) -> Logbook:
    """Return a project's logs, with all that its developer has said about how to read them."""
    read = [
        Log(log.name, LogKind(log.kind), log.decoded_records, log.time_zone, log.columns, log.notes)
        for log in logs
    ]
    assets = {asset for log in logs for asset in log.assets}
    return Logbook(read, rating_mw, assets, Ids(terms.ids))
