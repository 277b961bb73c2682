"""Networks, against the reference cases, SciPy's maximum flow and a count of every state."""

import json
from itertools import combinations, product
from math import comb, prod
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_flow

import linktarget as lt
from linktarget.engine import joint_outages
from linktarget.engine.availability import calculate
from linktarget.engine.changes import Changes
from linktarget.engine.comparison import compare
from linktarget.engine.design import Case
from linktarget.engine.joint_outages import network_cautions, transfer_long_run
from linktarget.engine.network_outlines import Route, ac_design, hybrid_design, twin_design
from linktarget.engine.queries import apply_fix, find_queries
from linktarget.engine.simulation.link import Link
from linktarget.engine.simulation.long_run import long_run_losses
from linktarget.engine.studies.link import LinkFigures
from linktarget.engine.studies.redundancy.from_design import block_diagram
from linktarget.engine.studies.redundancy.network import Network as Blocks
from linktarget.formats.bundled import bundled_dataset
from linktarget.formats.design_file import design_from_data, design_to_data
from linktarget.formats.diagram import draw_diagram
from linktarget.formats.workbook.reader import read_workbook
from tests.designs import example, random_design
from tests.engine.networks import CASES, network_case, random_network
from tests.formats.workbook.editing import export

GHD = bundled_dataset("ghd-2016")


def edited(name, edit):
    data = design_to_data(network_case(name))
    edit(data)
    return design_from_data(data)


def scipy_flow(design, transfer, kept):
    """`kept` has each place's share. Capacities are in quarters of a MW, to be whole."""
    network = design.network
    node = {key: number for number, key in enumerate(network.terminals, start=2)}
    graph = np.zeros((len(node) + 2,) * 2, dtype=np.int32)
    size = {k: round(4 * p.capacity_mw * kept.get(k, 1)) for k, p in network.places.items()}
    for key in transfer.sources:
        graph[0, node[key]] = size[key]
    for key in transfer.sinks:
        graph[node[key], 1] = size[key]
    for key, leg in network.legs.items():
        first, second = map(node.get, leg.between)
        graph[first, second] += size[key]
        graph[second, first] += size[key]
    return maximum_flow(csr_array(graph), 0, 1).flow_value / 4


def weakest_cut(design, transfer, kept):
    network = design.network
    size = {key: place.capacity_mw * kept.get(key, 1) for key, place in network.places.items()}
    sides = (
        set(side)
        for n in range(len(network.terminals) + 1)
        for side in combinations(network.terminals, n)
    )
    return min(
        sum(size[key] for key in transfer.sources if key not in side)
        + sum(size[key] for key in transfer.sinks if key in side)
        + sum(size[key] for key, leg in network.legs.items() if len(side & {*leg.between}) == 1)
        for side in sides
    )


def kept_share(item):
    return (50 if item.available_capacity_pct is None else item.available_capacity_pct) / 100


@pytest.mark.parametrize(
    "case", json.loads((CASES / "cases.json").read_text()), ids=lambda c: c["name"]
)
def test_the_reference_cases(case):
    result = lt.calc(network_case(case["name"])).to_dict()
    for path, expected in case["expect"].items():
        found = result
        for step in path.split("."):
            found = found[int(step) if step.isdigit() else step]
        assert found == pytest.approx(expected), path


def test_the_bridges_long_run_is_the_published_one():
    # Nothing with chance 0.02152, half with 0.32238, and all with 0.6561.
    (transfer,) = lt.simulate(network_case("bridge"), lifetimes=10, seed=1).transfers
    assert transfer["long_run_pct"] == pytest.approx(100 * (0.32238 / 2 + 0.6561))


@pytest.mark.parametrize("seed", range(25))
def test_each_capacity_is_the_greatest_flow_and_the_weakest_cut(seed):
    design = random_network(seed, terminals=5, legs=7, transfers=3)
    for number, (transfer, flow) in enumerate(
        zip(design.network.transfers, design.flows, strict=True)
    ):
        rating = scipy_flow(design, transfer, {}) if number else design.capacity
        for found in calculate(design).in_transfer(flow).items:
            kept = {found.item.at: kept_share(found.item)}
            assert scipy_flow(design, transfer, kept) == weakest_cut(design, transfer, kept)
            expected = min(100, 100 * scipy_flow(design, transfer, kept) / rating)
            assert found.available_capacity_pct == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(12))
def test_the_long_run_is_the_mean_over_every_state(seed):
    design, odds = random_network(seed, items=5, failures_per_year=9), 9 * 3 / 365
    out, planned = odds / (1 + odds), 48 / 8760
    for number, (transfer, flow) in enumerate(
        zip(design.network.transfers, design.flows, strict=True)
    ):
        mean = 0
        for counts in product(*(range(item.units + 1) for item in design.items)):
            kept = dict.fromkeys(design.network.places, 1)
            for item, count in zip(design.items, counts, strict=True):
                kept[item.at] = max(0, kept[item.at] - count * (1 - kept_share(item)))
            chance = prod(
                comb(item.units, n) * out**n * (1 - out) ** (item.units - n)
                for item, n in zip(design.items, counts, strict=True)
            )
            mean += chance * min(1, weakest_cut(design, transfer, kept) / flow.capacity_mw)
        found = transfer_long_run(design, Case(), number)
        assert found.availability_pct == pytest.approx(100 * mean * (1 - planned), abs=1e-7)


def test_sampling_the_rarest_states_stays_within_its_stated_error():
    design = random_network(3, terminals=7, legs=11, items=80, failures_per_year=1)
    whole, thinned = (joint_outages._flows(design, calculate(design), 0, n) for n in (10**6, 300))
    assert whole.variance < 1e-20 < thinned.variance
    error = whole.cuts @ whole.probability - thinned.cuts @ thinned.probability
    assert abs(error) < 3 * thinned.variance**0.5


@pytest.mark.parametrize("seed", range(10))
def test_a_network_of_one_leg_is_the_plain_link(seed):
    plain = random_design(seed)
    data, rating = design_to_data(plain), {"capacity_mw": plain.capacity}
    data["items"] = [item | {"at": "leg"} for item in data["items"]]
    data["network"] = {
        "terminals": {"a": rating, "b": rating},
        "legs": {"leg": {"between": ["a", "b"], **rating}},
        "transfers": [{"name": "Across", "from": "a", "to": "b"}],
    }
    network = design_from_data(data)
    assert lt.calc(network).sensitivities_pct == pytest.approx(lt.calc(plain).sensitivities_pct)
    exact_pct = transfer_long_run(network, Case(), 0).availability_pct
    assert exact_pct == pytest.approx(long_run_losses(Link.of(plain)).availability_pct, abs=1e-3)
    assert network_cautions(network, Case()) == []


def test_simulated_years_say_where_adding_losses_misleads():
    (caution,) = lt.simulate(network_case("bridge"), lifetimes=10, seed=1).warnings
    assert "it is 81.73%" in caution


@pytest.mark.parametrize(
    ("circuits", "circuit_mw", "kept_pct"),
    [(1, 1000, 0), (2, 500, 50), (2, 700, 70), (5, 250, 100)],
)
def test_ghds_figure_3(circuits, circuit_mw, kept_pct):
    route = Route("ac-subsea-xlpe", 100)
    design = ac_design(GHD, capacity_mw=1000, circuits=circuits, circuit_mw=circuit_mw, route=route)
    assert [item["available_capacity_pct"] for item in lt.calc(design).items] == [
        kept_pct
    ] * circuits


def test_the_starting_points_are_the_reference_cases():
    twin = twin_design(
        GHD,
        arrangement="symmetrical-monopole",
        capacity_mw=2000,
        route=Route("hvdc-subsea-xlpe", 130),
    )
    hybrid = hybrid_design(
        GHD,
        arrangement="bipole-metallic-return",
        capacity_mw=1800,
        b_capacity_mw=2000,
        platform_mw=2000,
        route_a=Route("hvdc-subsea-xlpe", 200),
        route_b=Route("hvdc-subsea-xlpe", 120),
    )
    assert calculate(twin).availability_pct == pytest.approx(97.64228311)
    assert calculate(hybrid).availability_pct == pytest.approx(97.77812532)


def test_a_capacity_opens_to_its_reason():
    cable = lt.calc(network_case("hybrid")).items[2]
    reason = "With one pole of West cable out, 900 of 1,800 MW still reaches NL."
    assert cable["capacity_reason"] == reason
    assert "900 ÷ 1800" in [step["numbers"] for step in cable["working"][0]["steps"]]


def _network(**sections):
    def edit(data):
        for section, part in sections.items():
            old = data["network"][section]
            data["network"][section] = old | part if isinstance(part, dict) else part

    return edit


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda data: data["items"][2].pop("at"), "items #3 > at: Say which terminal or leg"),
        (
            lambda data: data["items"][2].update(at="wets"),
            "no terminal or leg 'wets'. Did you mean 'west'",
        ),
        (lambda data: data.pop("network"), "Only an item in a network has a place"),
        (
            lambda data: data.update(capacity_mw=1900),
            "capacity_mw: The rating of 1900 MW is above the 1800",
        ),
        (lambda data: data.update(arrangement="ac"), "An AC link has no converter"),
        (
            _network(legs={"east": {"between": ["hub", "de"], "capacity_mw": 1}}),
            "legs > east > between: There is no terminal 'de'",
        ),
        (
            _network(legs={"east": {"between": ["hub", "gb"], "capacity_mw": 1}}),
            "transfers #1: No path leads from GB to NL",
        ),
        (
            _network(transfers=[{"name": "Loop", "from": ["gb"], "to": ["gb"]}]),
            "transfers #1 > to: 'gb' is at both ends",
        ),
        (_network(terminals={f"t{n}": {"capacity_mw": 1} for n in range(8)}), "limit of 10"),
    ],
)
def test_bad_input_names_the_place(edit, message):
    with pytest.raises(lt.InputError, match=message):
        edited("hybrid", edit)


def test_queries_count_by_place():
    def miscount(data):
        data["items"][0]["units"] = 2
        data["items"].append(data["items"][2])

    design = edited("hybrid", miscount)
    queries = find_queries(design, calculate(design))
    assert [query.key for query in queries] == [
        "converters at gb: 2, not 1",
        "transformers at hub: 4, not 2",
        "offshore: hub",
        "rows: 2 of west cable",
    ]
    assert queries[0].effect_points == pytest.approx(-100 * 27.5 / 8760 * 0.5)
    assert apply_fix(design, queries[0].fix).items[0].units == 1
    assert lt.calc(example("offshore-hybrid")).queries == []


@pytest.mark.parametrize("seed", range(8))
def test_the_differences_between_revisions_add_up(seed):
    designs = [random_network(seed), random_network(seed + 50, terminals=3), random_design(seed)]
    for old, new in product(designs, repeat=2):
        found = compare(old, new)
        assert sum(c.effect_points for c in found.changes) == pytest.approx(found.effect_points)


def test_options_may_enlarge_a_leg_or_add_a_circuit():
    hybrid, cable_pct = network_case("hybrid"), 100 * 200 * 0.00048 * 65 / 365
    larger = Changes.read({"ratings": [{"place": "west", "capacity_mw": 2700}]}).applied_to(hybrid)
    (change,) = compare(hybrid, larger).changes
    assert (change.label, change.effect_points) == ("Leg west", pytest.approx(cable_pct / 4))

    doubled = Changes(second_circuit="west").applied_to(hybrid)
    assert doubled.items[-1].at == "west-2"
    assert compare(hybrid, doubled).effect_points == pytest.approx(cable_pct / 2)

    with pytest.raises(lt.InputError, match="ratings: The rating of 1800 MW is above"):
        Changes.read({"ratings": [{"place": "west", "capacity_mw": 900}]}).applied_to(hybrid)
    with pytest.raises(lt.InputError, match="Only a network"):
        Changes(second_circuit="west").applied_to(example())


def test_a_redundancy_study_loses_two_circuits_only_together():
    link, one_out = LinkFigures.of(network_case("ac-two-circuits")), 100 * 0.00048 * 65 / 365
    blocks = Blocks(block_diagram(link, "Study")).outages
    assert blocks["Whole link"].unavailability == pytest.approx(one_out**2)
    assert blocks["Full power"].unavailability == pytest.approx(2 * one_out + 48 / 8760)
    assert link.lasting_loss().unavailability == pytest.approx(one_out**2)
    for name in ("hybrid", "twin", "bridge"):
        assert (
            "Whole link" in Blocks(block_diagram(LinkFigures.of(network_case(name)), name)).outages
        )


def test_the_diagram_shows_what_each_transfer_keeps():
    design = network_case("hybrid")
    words = " ".join(
        ElementTree.fromstring(draw_diagram(design, calculate(design), out=2)).itertext()
    )
    assert "GB to NL: With one pole of West cable out, 900 of 1,800 MW still reaches NL." in words
    assert (
        "Wind to shore: With one pole of West cable out, all 2,000 MW still reaches GB and NL."
        in words
    )


def test_a_workbook_holds_a_network_whole():
    at_the_limits = random_network(1, terminals=10, legs=15, transfers=10, items=30)
    for design in (example("offshore-hybrid"), network_case("ac-two-circuits"), at_the_limits):
        assert read_workbook(export(design), "network.xlsx") == (design, [])


def test_a_networks_tornado_and_sweep_follow_the_flow():
    hybrid = network_case("hybrid")
    swings = lt.tornado(hybrid).to_frame().set_index("label")
    assert swings.high_points["East cable: Circuit length"] == pytest.approx(
        -100 * 24 * 0.00048 * 65 / 365 * (1 - 1000 / 1800)
    )
    swept = lt.sweep(hybrid, {"network.legs.east.capacity_mw": [2000, 3600]})
    assert swept.availability_pct.diff()[1] == pytest.approx(
        100 * 120 * 0.00048 * 65 / 365 * 8 / 18
    )
    assert lt.calc(hybrid).plot().data[0].name == "Input lower"
