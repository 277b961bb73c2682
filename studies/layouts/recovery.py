from linktarget.engine.design import Design
from linktarget.engine.studies.link import LinkFigures, rounded
from linktarget.engine.studies.study import Json
from linktarget.engine.units import HOURS_PER_DAY
from studies.layout import Cards, Input, Items, Layout, Node, Rows, Section

_LIFE = [
    Input("failures_per_year", "Failures a year"),
    Input("probability", "Probability", is_share=True),
    Input("weibull.shape", "Weibull shape"),
    Input("weibull.scale_years", "Weibull scale", unit="years"),
    Input("lognormal.median_years", "Lognormal median", unit="years"),
    Input("lognormal.sigma", "Lognormal sigma"),
    Input("age_years", "Age", unit="years"),
]
_SEQUENCE = [
    Input("name", "Sequence", text=True),
    Input("units", "Units won back"),
    Items("operates", "Operates", text=True),
]
_STATE: list[Node] = [
    Items("failed", "Failed assets", text=True),
    Input("lost_units", "Units lost for good"),
    Rows("sequences", "Switching sequences", _SEQUENCE, noun="sequence"),
]
_SECTION: list[Node] = [
    Input("name", "Name", text=True),
    Input("otherwise_lost_units", "Units lost in any other state"),
    Items("watches", "Watched assets", text=True),
    Rows(
        "generators",
        "Generators",
        [Input("asset", "Asset", text=True), Input("units", "Units")],
        noun="generator type",
    ),
    Cards("states", "States", _STATE, noun="state"),
]

LAYOUT: Layout = [
    Section(
        "Mission",
        [
            Input("mission_days", "Mission", unit="days"),
            Input("unit_mw", "Size of a unit", unit="MW"),
            Input("station_units", "Units in the station"),
            Input("missions", "Missions"),
            Input("seed", "Seed"),
        ],
    ),
    Section(
        "Assets",
        [Rows("assets", "Assets", _LIFE, noun="asset", keyed_by="Asset")],
        help="Give each asset one of: a failure rate, a probability for the mission, a Weibull "
        "life or a lognormal life.",
    ),
    Section("Sections", [Cards("sections", "Sections", _SECTION, noun="section")]),
    Section(
        "Variant to compare",
        [
            Input("variant.name", "Variant's name", text=True),
            Items("variant.without_sections", "Sections left out", text=True),
            Rows("variant.assets", "Changed assets", _LIFE, noun="changed asset", keyed_by="Asset"),
            Cards("variant.sections", "Changed sections", _SECTION, noun="changed section"),
        ],
        help="Optional. Give only what differs. In a changed section, what you leave empty stays "
        "as it is in the station.",
    ),
]

TAKES = (
    "A unit is one of its poles, and the assets fail as often as its faults take a pole or the "
    "whole link for a day or more. Shorter trips are left out, since a mission repairs nothing. "
    "On a bipole, a fault that takes half or less counts as a pole's. Add the switching "
    "sequences that would win a unit back."
)
TAKES_OF_NETWORK = (
    "Nothing, since it is a network, whose loss cannot be counted in one link's poles. The assets "
    "and the sections are for you to give."
)
_WHOLE_LINK = "Whole link"


def for_project(document: Json, design: Design) -> Json:
    """A study that began this way keeps its sections, with the sequences that were added."""
    if design.network:
        return document
    link = LinkFigures.of(design)
    poles = ["Pole 1", "Pole 2"] if link.poles == 2 else []
    rates = dict.fromkeys([_WHOLE_LINK, *poles], 0.0)
    for part in (part for part in link.faults if part.mttr_hours >= HOURS_PER_DAY):
        struck = poles if poles and part.share_lost <= 0.5 else [_WHOLE_LINK]
        for name in struck:
            rates[name] += part.outages.failures_per_year / len(struck)
    assets = {name: {"failures_per_year": rounded(rate)} for name, rate in rates.items()}
    size = {"unit_mw": rounded(link.rating_mw / link.poles), "station_units": link.poles}
    if document.get("station_units") == link.poles and assets.keys() <= document["assets"].keys():
        return document | size | {"assets": document["assets"] | assets}
    section = {
        "name": "Link",
        "watches": list(assets),
        "states": [{"failed": [pole], "lost_units": 1} for pole in poles],
        "otherwise_lost_units": link.poles,
    }
    return document | size | {"assets": assets, "sections": [section], "variant": None}
