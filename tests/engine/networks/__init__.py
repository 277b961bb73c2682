"""Networks for tests: the four reference cases, and seeded random ones."""

import random
from itertools import combinations
from pathlib import Path

from linktarget.engine.errors import InputError
from linktarget.formats.design_file import design_from_data, read_design_file

CASES = Path(__file__).parent


def network_case(name):
    return read_design_file((CASES / f"{name}.yaml").read_bytes(), name)


def random_network(seed, *, terminals=4, legs=5, transfers=2, items=6, failures_per_year=3):
    """A joined-up network with whole ratings, whose first transfer is rated within its flow."""
    rng = random.Random(seed)
    keys = [f"t{number}" for number in range(terminals)]
    pairs = [(keys[n], rng.choice(keys[:n])) for n in range(1, terminals)]
    pairs += rng.choices(list(combinations(keys, 2)), k=legs - len(pairs))
    network = {
        "terminals": {key: {"capacity_mw": 100 * rng.randint(3, 20)} for key in keys},
        "legs": {
            f"l{n}": {"between": pair, "capacity_mw": 100 * rng.randint(3, 12)}
            for n, pair in enumerate(pairs)
        },
        "transfers": [],
    }
    for number in range(transfers):
        ends = rng.sample(keys, rng.randint(2, min(terminals, 6)))
        cut = rng.randint(1, len(ends) - 1)
        network["transfers"].append({"name": f"T{number}", "from": ends[:cut], "to": ends[cut:]})
    places = [*network["terminals"], *network["legs"]]
    data = {
        "name": f"Network {seed}",
        "dataset": "ghd-2016",
        "arrangement": "bipole-metallic-return",
        "equipment": {
            "unit": {"class": "other", "failures_per_year": failures_per_year, "mttr_days": 3}
        },
        "items": [
            {
                "name": f"Item {number}",
                "equipment": "unit",
                "at": rng.choice(places),
                "units": rng.randint(1, 2),
                "available_capacity_pct": rng.choice([None, 0, 25, 75]),
            }
            for number in range(items)
        ],
        "network": network,
    }
    for capacity_mw in range(100 * rng.randint(3, 25), 0, -100):
        try:
            return design_from_data(data | {"capacity_mw": capacity_mw})
        except InputError:
            continue
    raise AssertionError("No rating fits.")
