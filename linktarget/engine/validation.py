"""Checks a design as a whole: that its names resolve and that its sum makes sense."""

from collections.abc import Iterator

from linktarget.engine.availability import calculate, calculate_maintenance
from linktarget.engine.confidential import confidentiality_problems
from linktarget.engine.dataset import Dataset, entry_problems
from linktarget.engine.design import OWN_COPY_FIELDS, Case, Design, Item, OwnEntry
from linktarget.engine.errors import InputError, Problem, quote, suggest
from linktarget.engine.flows import flow_problems
from linktarget.engine.inputs import component_inputs, entry_inputs
from linktarget.engine.operations import operations_problems
from linktarget.engine.vocabulary import (
    ConverterCase,
    EquipmentClass,
    Layout,
    MaintenanceCase,
    Weather,
)


def validate_design(document: object) -> Design:
    """The one way from plain data, with its dataset written out or attached, to a `Design`."""
    design = Design.read(document)
    if (key := design.dataset.arrangement_key(design.arrangement)) not in (
        None,
        design.arrangement,
    ):
        design = design.model_copy(update={"arrangement": key})
    check_design(design)
    named = (
        item if item.name else item.model_copy(update={"name": design.name_of(item.equipment)})
        for item in design.items
    )
    return design.model_copy(update={"items": tuple(named)})


def on_dataset(design: Design, dataset: Dataset) -> Design:
    """The same design on other standard data. An item that does not fit is named."""
    try:
        update = {"dataset": dataset, **dict.fromkeys(("standard_dataset", *OWN_COPY_FIELDS))}
        return validate_design(dict(design) | update)
    except InputError as error:
        raise InputError(_named(design, problem) for problem in error.problems) from None


def _named(design: Design, problem: Problem) -> Problem:
    match problem.path:
        case ("items", int(index), *_):
            place = f"Item {index + 1}, {quote(design.items[index].name)}"
        case ("equipment", str(key), *_):
            place = f"Project-specific entry {quote(design.name_of(key))}"
        case _:
            place = ""
    return Problem(problem.message, problem.path, place)


def check_design(design: Design) -> None:
    """Raises an `InputError` unless the design can be calculated."""
    problems = list(_link_problems(design))
    broken_entries = set()
    for key, entry in design.equipment.items():
        for problem in _own_entry_problems(design, key, entry):
            problems.append(Problem(problem.message, ("equipment", key, *problem.path)))
            broken_entries.add(key)
    for index, item in enumerate(design.items):
        if item.equipment not in broken_entries:
            for problem in (*_item_problems(design, item), *_place_problems(design, item)):
                problems.append(Problem(problem.message, ("items", index, *problem.path)))
    problems += operations_problems(design.operations, [item.equipment for item in design.items])
    problems += confidentiality_problems(design)
    if problems := problems or list(_sum_problems(design)):
        raise InputError(problems)


def _link_problems(design: Design) -> Iterator[Problem]:
    if design.capacity_mw is None and design.capacity_mva is None:
        yield Problem("The link's capacity is missing. Add it, in MW or MVA.", ("capacity_mw",))
    if design.capacity_mw is not None and design.capacity_mva is not None:
        yield Problem("Give capacity_mw or capacity_mva, not both.", ("capacity_mva",))
    if design.arrangement not in (known := design.dataset.all_arrangements):
        hint = suggest(design.arrangement, known)
        yield Problem(f"Unknown arrangement {quote(design.arrangement)}. {hint}", ("arrangement",))
    if design.network and design.capacity:
        yield from flow_problems(design.network, design.capacity, design.capacity_unit)


def _place_problems(design: Design, item: Item) -> Iterator[Problem]:
    if design.network is None:
        if item.at:
            yield Problem("Only an item in a network has a place. Remove it.", ("at",))
    elif not item.at:
        places = ", ".join(design.network.places)
        yield Problem(f"Say which terminal or leg the item is at. Use one of: {places}.", ("at",))
    elif item.at not in (known := design.network.places):
        hint = suggest(item.at, known)
        yield Problem(f"The network has no terminal or leg {quote(item.at)}. {hint}", ("at",))


def _own_entry_problems(design: Design, key: str, entry: OwnEntry) -> Iterator[Problem]:
    standard = design.dataset.equipment
    if key in standard:
        yield Problem(
            f"The dataset already has an entry {quote(key)}. Give yours another key, "
            f"with 'based_on: {key}' to inherit its values."
        )
    elif entry.based_on is None and entry.equipment_class is None:
        yield Problem("Say which entry this is based on, or give its class.", ("based_on",))
    elif entry.based_on is not None and entry.based_on not in standard:
        message = f"Dataset {design.dataset.key} has no entry {quote(entry.based_on)}."
        yield Problem(f"{message} {suggest(entry.based_on, standard)}", ("based_on",))
    elif entry.based_on in design.equipment:
        yield Problem("An own entry has the same key. Rename that one.", ("based_on",))
    elif entry.equipment_class not in (None, design.class_of(key)):
        message = f"The entry that this is based on has class {design.class_of(key)}."
        yield Problem(f"{message} Remove 'class' or 'based_on'.", ("class",))
    else:
        values = {name: given.value for name, given in entry_inputs(design, key).items()}
        yield from entry_problems(design.class_of(key), values, bool(component_inputs(design, key)))


def _item_problems(design: Design, item: Item) -> Iterator[Problem]:
    if item.equipment not in design.equipment and item.equipment not in design.dataset.equipment:
        hint = suggest(item.equipment, [*design.equipment, *design.dataset.equipment])
        message = f"Unknown equipment {quote(item.equipment)} in dataset {design.dataset.key}."
        yield Problem(f"{message} {hint}", ("equipment",))
        return

    kind = design.class_of(item.equipment)
    arrangement = design.dataset.all_arrangements.get(design.arrangement)
    is_ac_link = arrangement and arrangement.layout is Layout.AC
    if is_ac_link and (kind.is_hvdc_cable or kind is EquipmentClass.CONVERTER):
        message = "An AC link has no converter or HVDC cable. Change this, or the arrangement."
        yield Problem(message, ("equipment",))
    if kind.is_cable and item.length_km is None:
        yield Problem("A cable needs its circuit length. Add it, in km.", ("length_km",))
    for option, applies, kinds in (
        ("length_km", kind.is_cable, "cables"),
        ("failure_rate", kind.is_cable, "cables"),
        ("laying", kind.is_cable, "cables"),
        ("burial", kind.is_subsea, "subsea cables"),
        ("repair_time", kind.is_cable and not kind.is_subsea, "onshore cables"),
    ):
        if not applies and getattr(item, option) != Item.model_fields[option].default:
            yield Problem(f"This applies only to {kinds}. Remove it.", (option,))
    if item.available_capacity_pct is not None and component_inputs(design, item.equipment):
        yield Problem(
            "This converter is built from components, which have their own available capacity. "
            "Set it there and remove it here.",
            ("available_capacity_pct",),
        )


def _sum_problems(design: Design) -> Iterator[Problem]:
    # Factors and MTTRs are known to be in order. A project's maintenance hours need not be.
    cases = (
        Case(weather=Weather.WORST, converter=ConverterCase.WORST, maintenance=maintenance)
        for maintenance in MaintenanceCase
    )
    worst = calculate(
        design, max(cases, key=lambda case: calculate_maintenance(design, case).unavailability_pct)
    )
    transfers = (worst.in_transfer(flow) for flow in design.flows[1:])
    worst = min((worst, *transfers), key=lambda result: result.availability_pct)
    if worst.availability_pct > 1e-9:
        return
    index, largest = max(enumerate(worst.items), key=lambda pair: pair[1].unavailability_pct)
    name = largest.item.name or design.name_of(largest.item.equipment)
    message = (
        f"Unavailability adds up to {100 - worst.availability_pct:.4g}% in the worst sensitivity "
        f"case, and must stay below 100%. The largest item is {quote(name)}, at "
        f"{largest.unavailability_pct:.4g}%."
    )
    if worst.planned_unavailability_pct > largest.unavailability_pct:
        planned = f"Maintenance takes {worst.planned_unavailability_pct:.4g}%: check its hours."
        yield Problem(f"{message} {planned}", ("maintenance",))
    else:
        yield Problem(f"{message} Check its units, length and data.", ("items", index))
