"""Each kind of table that holds a log, as the headers of its columns and the meaning of its codes.

To read another publisher's table, declare its `Layout` here and add it to `PUBLISHERS`.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, tzinfo
from functools import cached_property

from linktarget.engine.outturn.records import ANOTHER_ASSET, NOT_AN_OUTAGE, LogKind
from linktarget.engine.questions import IGNORED, Inquiry
from linktarget.formats.logs.matching import COLUMNS, field_of
from linktarget.formats.logs.words import Meaning, Words
from linktarget.formats.tables import Field, HeaderMatcher

BORDER_NOTE = (
    "ENTSO-E gives the capacity left on the whole border. That is this link's capacity only "
    "if it is the border's one link."
)


@dataclass(frozen=True)
class Layout:
    """`headers` are by key, the best first. A table that has the keys in `marks` is of this layout.

    Besides those of `COLUMNS`, a key may be "sent", "published" (when a message was), "message"
    (its kind, for which `left_out` gives any reason to pass it over) or one of a REMIT profile.
    `zone` is that of times which state none, where it is not the user's to say. `other_fields` are
    the publisher's fields that bear on no figure, so that nothing is asked about them.
    """

    kind: LogKind
    headers: Mapping[str, Sequence[str]]
    marks: Sequence[str] = ()
    types: Words = field(default_factory=dict)
    statuses: Words = field(default_factory=dict)
    left_out: Callable[[str], str] = lambda message: ""
    zone: tzinfo | None = UTC
    notes: Sequence[str] = ()
    other_fields: str = ""

    @property
    def is_published(self) -> bool:
        return self.kind is not LogKind.SPREADSHEET

    @cached_property
    def matcher(self) -> HeaderMatcher:
        return HeaderMatcher(
            [
                replace(field_of(key), names=names, is_key_a_name=not self.is_published)
                for key, names in self.headers.items()
            ]
        )

    @cached_property
    def _others(self) -> HeaderMatcher:
        return HeaderMatcher([Field("", self.other_fields.split(), is_key_a_name=False)])

    def has_field(self, header: str) -> bool:
        return bool(self.matcher.fits(header) or self._others.fits(header))

    def fields(self, inquiry: Inquiry) -> list[Field]:
        """Return the fields by which to find a header, with those that answers have named."""
        told = {**inquiry.remembered, **inquiry.answers}
        return [
            *self.matcher.fields,
            *(
                Field(key, given=[id.removeprefix("column-")], is_key_a_name=False)
                for id, key in told.items()
                if id.startswith("column-") and key in COLUMNS and key != IGNORED
            ),
        ]


REMIT = Layout(
    LogKind.REMIT,
    {
        "id": ["mrid", "message id"],
        "revision": ["revisionNumber", "revision"],
        "sent": ["createdTime"],
        "published": ["publishTime"],
        "status": ["eventStatus"],
        "start": ["eventStartTime", "event start"],
        "end": ["eventEndTime", "event end"],
        "type": ["unavailabilityType"],
        "normal_mw": ["normalCapacity"],
        "available_mw": ["availableCapacity"],
        "unavailable_mw": ["unavailableCapacity"],
        "asset": ["assetId"],
        "message": ["messageType"],
        "description": ["cause"],
        "profile": ["outageProfile"],
        "profile_start": ["outageProfile.startTime", "profile start time", "startTime"],
        "profile_end": ["outageProfile.endTime", "profile end time", "endTime"],
        "profile_mw": ["outageProfile.capacity", "profile capacity", "capacity"],
    },
    marks=("id", "start"),
    left_out=lambda message: NOT_AN_OUTAGE if message.startswith("othermarket") else "",
    other_fields="id dataset messageHeading eventType participantId participantName assetType "
    "registrationCode affectedUnit affectedUnitEIC affectedArea biddingZone fuelType url "
    "durationUncertainty relatedInformation",
)

ENTSOE_WEB = Layout(
    LogKind.ENTSOE,
    {
        "id": ["detailId"],
        "period": ["unavailabilityInterval", "unavailability period"],
        "type": ["nature"],
        "status": ["status"],
        "available_mw": ["newNTC"],
        "asset": ["code"],
        "asset_name": ["name"],
        "from_area": ["outArea"],
        "to_area": ["inArea"],
        "description": ["reason"],
    },
    marks=("period", "available_mw"),
    other_fields="comments location type",
    zone=None,
    notes=[BORDER_NOTE],
)

ENTSOE_FILE_LIBRARY = Layout(
    LogKind.ENTSOE,
    {
        "id": ["InstanceCode"],
        "revision": ["Version"],
        "outdated": ["OldVersion"],
        "start": ["StartTimeSeries", "StartOutage"],
        "end": ["EndTimeSeries", "EndOutage"],
        "type": ["Type"],
        "status": ["Status"],
        "available_mw": ["NewNTC"],
        "asset": ["AssetsCodes"],
        "asset_name": ["AssetsNames"],
        "from_area": ["OutAreaMapCode", "OutAreaDisplayName", "OutAreaCode"],
        "to_area": ["InAreaMapCode", "InAreaDisplayName", "InAreaCode"],
        "description": ["Reason"],
    },
    marks=("id", "available_mw"),
    other_fields="OutAreaTypeCode InAreaTypeCode AssetsTypes AssetsLocations Comment UpdateTime "
    "VersionPublicationTimestamp TimeZone ReasonCode ReasonText",
    notes=[BORDER_NOTE],
)

ENTSOE_PY = Layout(
    LogKind.ENTSOE,
    {
        "id": ["mrid"],
        "revision": ["revision"],
        "start": ["start"],
        "end": ["end"],
        "type": ["businesstype"],
        "status": ["docstatus"],
        "available_mw": ["avail_qty"],
        "asset": ["production_resource_id"],
        "from_area": ["out_domain"],
        "to_area": ["in_domain"],
    },
    marks=("type", "available_mw"),
    other_fields="created_doc_time qty_uom curvetype resolution pstn biddingzone_domain "
    "nominal_power plant_type production_resource_name production_resource_location",
    statuses={"a05": Meaning.LIVE, "a09": Meaning.CANCELLED, "a13": Meaning.CANCELLED},
    zone=None,
    notes=[BORDER_NOTE],
)


def _other_than_transmission(message: str) -> str:
    if message in {"", "3"} or message.startswith("transmission"):
        return ""
    if message in {"1", "2", "4", "5"} or message.startswith(
        ("production", "consumption", "other", "market")
    ):
        return ANOTHER_ASSET
    raise ValueError("This type of message is unknown. A transmission message has the type 3.")


NORD_POOL = Layout(
    LogKind.NORD_POOL,
    {
        "id": ["messageId"],
        "revision": ["version"],
        "outdated": ["isOutdated"],
        "message": ["messageType"],
        "start": ["eventStart"],
        "end": ["eventStop"],
        "type": ["unavailabilityType"],
        "status": ["eventStatus"],
        "normal_mw": ["installedCapacity"],
        "available_mw": ["availableCapacity"],
        "unavailable_mw": ["unavailableCapacity"],
        "from_area": ["inAreaName"],
        "to_area": ["outAreaName"],
        "equipment": ["equipment"],
        "description": ["unavailabilityReason"],
    },
    marks=("id", "end"),
    types={"1": Meaning.FORCED, "2": Meaning.PLANNED},
    statuses={"1": Meaning.LIVE, "3": Meaning.CANCELLED},
    left_out=_other_than_transmission,
    other_fields="reasonCode remarks publicationDate publisherId publisherName name inAreaEic "
    "outAreaEic cancellationReason",
)

RTE = Layout(
    LogKind.RTE,
    {
        "id": ["identifier"],
        "revision": ["version"],
        "start": ["start_date"],
        "end": ["end_date"],
        "type": ["type"],
        "status": ["status"],
        "available_mw": ["value"],
        "asset": ["impacted_asset.eic_code"],
        "asset_name": ["impacted_asset.name"],
        "from_area": ["sender_country_name"],
        "to_area": ["receiver_country_name"],
        "description": ["reason"],
    },
    marks=("id", "from_area"),
    notes=[BORDER_NOTE.replace("ENTSO-E", "RTE")],
    other_fields="creation_date updated_date impacted_asset.type",
)

PUBLISHERS = [NORD_POOL, RTE, REMIT, ENTSOE_WEB, ENTSOE_FILE_LIBRARY, ENTSOE_PY]


def _moment(key: str, words: Sequence[str], after_only: Sequence[str] = ()) -> dict[str, list[str]]:
    """A start or an end comes in one column, or as a date and a time in two.

    A word in `after_only` counts only after "date" or "time": "On time" is no end.
    """
    words = [
        *words,
        *(f"{thing} {word}" for thing in ("actual", "outage", "event") for word in words),
        *(f"{thing} {words[0]}" for thing in ("period", "planned", "scheduled")),
    ]
    endings = ("date time", "date and time", "at", "timestamp", "ts", "dt", "of outage")
    return {
        key: [*words, *(f"{word} {ending}" for word in words for ending in endings)],
        f"{key}_date": [form for w in words for form in (f"{w} date", f"date {w}")]
        + [f"date {word}" for word in after_only],
        f"{key}_time": [form for w in words for form in (f"{w} time", f"time {w}")]
        + [f"time {word}" for word in after_only],
    }


_AVAILABLE = ["available", "available capacity", "capacity available", "avail",
              "remaining capacity", "capacity remaining", "remaining", "availability",
              "capacity left", "residual capacity", "available power", "ntc"]  # fmt: skip
_UNAVAILABLE = ["unavailable", "unavailable capacity", "capacity unavailable", "unavail", "lost",
                "capacity lost", "lost capacity", "loss", "capacity loss", "reduction",
                "capacity reduction", "unavailability", "derate", "derating", "capacity out",
                "outage capacity", "outage size", "power lost"]  # fmt: skip

OPERATOR = Layout(
    LogKind.SPREADSHEET,
    {
        **_moment("start", ["start", "from", "begin", "started", "starts", "off",
                            "out of service", "out", "valid from", "unavailable from",
                            "commenced"]),
        **_moment("end", ["end", "to", "until", "finish", "stop", "ended", "ends", "restored",
                          "restoration", "return to service", "back in service", "back on",
                          "back", "in", "valid to", "unavailable to", "ceased",
                          "returned to service"], after_only=["on"]),
        "period": ["outage period"],
        "date": ["outage date", "day"],
        "duration": [
            form
            for word in ("duration", "outage duration", "downtime", "hours", "hrs", "outage hours",
                         "hours out", "dur")
            for form in (word, f"{word} h", f"{word} hrs", f"{word} hours", f"{word} in hours")
        ],
        "duration_minutes": ["duration min", "duration mins", "duration in minutes", "minutes",
                             "downtime minutes", "outage minutes"],
        "duration_days": ["duration d", "duration in days", "days"],
        "time_zone": ["tz"],
        "type": ["outage type", "type of outage", "kind", "category", "unavailability type",
                 "event type", "planned/forced", "forced/planned", "planned/unplanned",
                 "scheduled/unplanned", "nature", "outage category", "classification"],
        "available_mw": [*_AVAILABLE, "mw available", "mw remaining"],
        "unavailable_mw": [*_UNAVAILABLE, "mw unavailable", "mw lost", "mw loss", "mw reduction",
                           "outage mw", "mw out", "mw on outage"],
        **{
            f"{way}_{measure}": [
                form
                for name in names
                for form in (f"{way} {name}", f"{name} {way}", f"{name} mw {way}")
            ]
            for way in ("import", "export")
            for measure, names in (("available_mw", _AVAILABLE), ("unavailable_mw", _UNAVAILABLE))
        },
        "available_pct": [*(f"{name} %" for name in _AVAILABLE), "% available"],
        "unavailable_pct": [*(f"{name} %" for name in _UNAVAILABLE), "% unavailable", "% lost"],
        "normal_mw": ["normal capacity", "installed capacity", "rated capacity", "rating mw",
                      "nominal capacity"],
        "active": ["active/passive", "active or passive", "marking", "planning"],
        "status": ["event status", "outage status", "docstatus", "record status"],
        "cancelled": ["canceled", "is cancelled", "withdrawn", "deleted", "void"],
        "outdated": ["is outdated", "old version", "superseded"],
        "id": ["reference", "ref", "outage id", "event id", "mrid", "outage ref", "outage no",
               "outage number", "event ref", "event no", "event number", "outage reference",
               "ref no", "reference number", "ticket", "ticket no", "ticket number"],
        "revision": ["revision number", "rev", "version", "rev no", "revision no", "version no",
                     "version number", "ver"],
        "asset": ["asset id", "link", "interconnector", "asset name", "facility code", "facility",
                  "link name", "interconnector name", "hvdc link", "affected unit"],
        "part": ["pole", "pole no", "poles", "affected pole", "pole affected", "circuit"],
        "direction": ["flow direction"],
        "description": ["cause", "reason", "comment", "comments", "note", "notes", "remarks",
                        "details"],
    },
    zone=None,
)  # fmt: skip
