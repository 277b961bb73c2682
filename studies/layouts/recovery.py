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
