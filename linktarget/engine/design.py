"""A link's design. It carries every number that its target needs."""

from collections.abc import Mapping
from itertools import product
from typing import Annotated

from pydantic import Discriminator, Field, Tag

from linktarget.engine.dataset import MOST_COMPONENTS, MOST_ENTRIES, Arrangement, Dataset
from linktarget.engine.flows import TransferFlow, transfer_flows
from linktarget.engine.network import Network
from linktarget.engine.numbers import show_number
from linktarget.engine.operations import Operations
from linktarget.engine.schema import (
    BY_CASE,
    FORMAT_VERSION,
    ONE_NUMBER,
    ByKey,
    Days,
    FormatVersion,
    Hours,
    Key,
    Kilometres,
    Line,
    Name,
    Percent,
    PerKmYear,
    PerYear,
    Schema,
    Text,
    Units,
    in_unit,
)
from linktarget.engine.vocabulary import (
    Burial,
    ConverterCase,
    EquipmentClass,
    FailureRate,
    Laying,
    Layout,
    MaintenanceCase,
    RepairTime,
    Site,
    Weather,
)

MOST_ITEMS = 500
# What a design says of its own copy of the dataset.
OWN_COPY_FIELDS = ("dataset_justification", "dataset_confidential", "dataset_public_summary")


def _is_empty(value: object) -> bool:
    """Optional blocks are written only where they are used, so no other design's hash has them."""
    return value == type(value)() if isinstance(value, Schema) else not value


Confidential = Annotated[
    bool, Field(exclude_if=_is_empty, description="Keeps the justification from the public.")
]
PublicSummary = Annotated[
    Text,
    Field(
        max_length=2000,
        exclude_if=_is_empty,
        description="Required if confidential: what is published in the justification's place.",
    ),
]


class Item(Schema):
    """One row of the unplanned outage table (GHD 2016, B.2.1)."""

    name: Line = Field("", description="Any item. By default, the equipment's name.")
    equipment: Key = Field(description="The key of a dataset entry or of an own entry.")
    units: Units = Field(
        1, description="Any item. How many: converter stations, cable circuits or other units."
    )
    length_km: Kilometres | None = Field(None, description="Required for a cable: circuit length.")
    available_capacity_pct: Percent | None = Field(
        None, description="What the link carries with one unit out. By default, the arrangement's."
    )
    failure_rate: FailureRate = Field(FailureRate.AVERAGE, description="Cables only.")
    laying: Laying = Field(Laying.SPACED, description="Cables only.")
    burial: Burial = Field(Burial.STANDARD, description="Subsea cables only.")
    repair_time: RepairTime = Field(
        RepairTime.AVERAGE, description="Onshore cables only. High for ducts, troughs or tunnels."
    )
    site: Site | None = Field(
        None, description="Where the diagram draws it. By default, as suits the equipment."
    )
    at: Key = Field(
        "", exclude_if=_is_empty, description="Required in a network: its terminal or its leg."
    )
    justification: Text = Field("", description="Why the item departs from the standard data.")
    confidential: Confidential = False
    public_summary: PublicSummary = ""


class OwnComponent(Schema):
    name: Name = Field(description="The component's name.")
    units: Units = Field(1, description="How many each converter has.")
    failures_per_year: PerYear = Field(description="For one unit.")
    mttr_hours: Hours = Field(description="Mean time to repair.")
    available_capacity_pct: Percent | None = Field(
        None, description="A share of the whole link. By default, the converter's."
    )


class OwnEntry(Schema):
    """Equipment that one project defines for itself (GHD 2016, 3.5.3 and B.3.4)."""

    name: Line = Field("", description="The name on show. By default, the key.")
    based_on: Key | None = Field(
        None, description="The dataset entry that gives what is not given."
    )
    equipment_class: EquipmentClass | None = Field(
        None, alias="class", description="Required where there is no `based_on`."
    )
    failures_per_year: PerYear | None = Field(None, description="Not for cables.")
    mttr_hours: Hours | None = Field(None, description="Not for cables. This or `mttr_days`.")
    external_failures_per_km_year: PerKmYear | None = Field(None, description="Cables only.")
    internal_failures_per_km_year: PerKmYear | None = Field(None, description="Cables only.")
    mttr_days: Days | None = Field(None, description="Mean time to repair.")
    mttr_high_days: Days | None = Field(
        None, description="Cables only. With no `based_on`, it is `mttr_days` by default."
    )
    components: Annotated[tuple[OwnComponent, ...], Field(max_length=MOST_COMPONENTS)] = Field(
        (), description="Converters only, in place of overall figures."
    )
    justification: Text = Field("", description="Why the standard data does not fit.")
    confidential: Confidential = False
    public_summary: PublicSummary = ""


class MaintenanceHours(Schema):
    least: Hours | None = Field(None, description="Hours an outage, least frequent case.")
    base: Hours | None = Field(None, description="Hours an outage, base case.")
    most: Hours | None = Field(None, description="Hours an outage, most frequent case.")


class MaintenanceOutages(Schema):
    least: PerYear | None = Field(None, description="Outages a year, less frequent case.")
    base: PerYear | None = Field(None, description="Outages a year, average case.")
    most: PerYear | None = Field(None, description="Outages a year, more frequent case.")


OutagesPerYear = Annotated[
    Annotated[PerYear, Tag(ONE_NUMBER)] | Annotated[MaintenanceOutages, Tag(BY_CASE)],
    Discriminator(lambda given: BY_CASE if isinstance(given, Mapping | Schema) else ONE_NUMBER),
]


class OwnMaintenance(Schema):
    """A project's maintenance plan. What it leaves out comes from the dataset."""

    outages_per_year: OutagesPerYear | None = Field(
        None, description="0.5 is every second year. One number, or one for each case."
    )
    hours: MaintenanceHours = Field(
        default_factory=MaintenanceHours, description="The length of each outage."
    )
    available_capacity_pct: Percent | None = Field(
        None, description="What the link carries during maintenance."
    )
    justification: Text = Field("", description="Why the standard plan does not fit.")
    confidential: Confidential = False
    public_summary: PublicSummary = ""

    def outages_in(self, case: MaintenanceCase) -> float | None:
        """Return the plan's outages a year in this case, or None if the dataset's apply."""
        given = self.outages_per_year
        return getattr(given, case) if isinstance(given, MaintenanceOutages) else given


class Case(Schema):
    """One setting of the three sensitivities (GHD 2016, B.2.3). The default is the base case."""

    weather: Weather = Field(Weather.AVERAGE, description="Worst lengthens subsea cable repairs.")
    converter: ConverterCase = Field(ConverterCase.BASE, description="Scales converter faults.")
    maintenance: MaintenanceCase = Field(MaintenanceCase.BASE, description="Picks the plan's case.")


def all_cases() -> list[Case]:
    """The 18 combinations, the base case first."""
    return [
        Case(weather=weather, converter=converter, maintenance=maintenance)
        for weather, converter, maintenance in product(Weather, ConverterCase, MaintenanceCase)
    ]


class Station(Schema):
    name: Line = Field("", description="The converter station's name.")
    country: Line = Field("", description="Its country, as a name or a code such as GB.")

    def __str__(self) -> str:
        return ", ".join(filter(None, (self.name, self.country)))


class Stations(Schema):
    a: Station = Field(default_factory=Station, description="Where the list of items starts.")
    b: Station = Field(default_factory=Station, description="Where it ends.")


class Design(Schema):
    """Build one with `validation.validate_design`, which also checks it as a whole."""

    format: FormatVersion = Field(FORMAT_VERSION, description="The version of the file format.")
    name: Name = Field(description="The link's name.")
    dataset: Dataset = Field(
        repr=False, description="A published key, or the dataset written out in full."
    )
    standard_dataset: Dataset | None = Field(
        None,
        repr=False,
        description="Where `dataset` is the project's own copy: the one it departs from.",
    )
    dataset_justification: Text = Field("", description="Why the project has its own copy.")
    dataset_confidential: Confidential = False
    dataset_public_summary: PublicSummary = ""
    capacity_mw: Annotated[float, Field(gt=0), in_unit("MW")] | None = Field(
        None, description="The rating. This or `capacity_mva` is required."
    )
    capacity_mva: Annotated[float, Field(gt=0), in_unit("MVA")] | None = Field(
        None, description="The rating, for a link that is rated in MVA."
    )
    arrangement: Key = Field(description="One of the dataset's arrangements, or `ac`.")
    equipment: Annotated[ByKey[OwnEntry], Field(max_length=MOST_ENTRIES)] = Field(
        {}, description="The project's own entries, by key."
    )
    items: Annotated[tuple[Item, ...], Field(min_length=1, max_length=MOST_ITEMS)] = Field(
        description="The equipment, with the route's sections in order from station A to B."
    )
    maintenance: OwnMaintenance = Field(
        default_factory=OwnMaintenance, description="The project's own maintenance plan."
    )
    sensitivity: Case = Field(
        default_factory=Case, description="The case on show. The target is always the base case."
    )
    voltage_kv: Annotated[float, Field(gt=0, le=2000), in_unit("kV")] | None = Field(
        None, exclude_if=_is_empty, description="The DC voltage, from pole to earth."
    )
    stations: Stations = Field(
        default_factory=Stations, exclude_if=_is_empty, description="The link's two ends."
    )
    operations: Operations = Field(
        default_factory=Operations,
        exclude_if=_is_empty,
        description="How the link is run and repaired. It changes simulated years alone.",
    )
    network: Network | None = Field(
        None,
        exclude_if=lambda network: network is None,
        description="For parallel circuits or more than two ends. It gives available capacities.",
    )
    answers: Annotated[ByKey[Text], Field(max_length=2 * MOST_ITEMS)] = Field(
        {}, exclude_if=_is_empty, description="The developer's answer to each query, by its `key`."
    )

    @property
    def capacity(self) -> float:
        """The rating, in `capacity_unit`."""
        return self.capacity_mw or self.capacity_mva or 0.0

    @property
    def capacity_unit(self) -> str:
        return "MVA" if self.capacity_mw is None else "MW"

    @property
    def voltage(self) -> str:
        """The voltage as it is written, such as "±525 kV", or "" if it is not given."""
        if self.voltage_kv is None:
            return ""
        is_dc = any(self.class_of(item.equipment).is_hvdc_cable for item in self.items)
        sign = "±" if is_dc and self.layout is not Layout.MONOPOLE else ""
        return f"{sign}{show_number(self.voltage_kv)} kV"

    @property
    def chosen_arrangement(self) -> Arrangement:
        own = self.dataset.arrangements.get(self.arrangement)
        return own or self.dataset.all_arrangements[self.arrangement]

    @property
    def layout(self) -> Layout:
        return self.chosen_arrangement.layout

    @property
    def flows(self) -> tuple[TransferFlow, ...]:
        """What limits each of the network's transfers. A plain link has none."""
        return transfer_flows(self.network, self.capacity) if self.network else ()

    @property
    def published_dataset(self) -> Dataset:
        """The standard data: `dataset`, unless that is the project's own copy."""
        return self.standard_dataset or self.dataset

    def class_of(self, equipment_key: str) -> EquipmentClass:
        if own := self.equipment.get(equipment_key):
            if own.based_on is None:
                assert own.equipment_class is not None
                return own.equipment_class
            equipment_key = own.based_on
        return self.dataset.equipment[equipment_key].equipment_class

    def name_of(self, equipment_key: str) -> str:
        if own := self.equipment.get(equipment_key):
            return own.name or equipment_key
        return self.dataset.equipment[equipment_key].name

    def site_of(self, item: Item) -> Site:
        return item.site or (Site.ROUTE if self.class_of(item.equipment).is_cable else Site.BOTH)
