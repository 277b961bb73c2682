"""The method with no short cuts: one cold linear programme for each state, period and mode.

It shares no code with the engine, and has another formulation: angles only, on SciPy.
"""

from itertools import combinations
from math import prod

import numpy as np
from scipy.optimize import linprog


def least_shed_mw(grid, out, load_pct, link_mw, weights=None):
    """MW shed at each bus."""
    at = {bus["id"]: index for index, bus in enumerate(grid["buses"])}
    size = len(at)
    load = np.array([bus["load_mw"] for bus in grid["buses"]]) * load_pct / 100
    admittance = np.zeros((size, size))
    limits, ratings = [], []
    for branch in grid["branches"]:
        if branch["id"] not in out:
            ends = np.zeros(size)
            ends[[at[branch["from"]], at[branch["to"]]]] = 1, -1
            admittance += np.outer(ends, ends) / branch["reactance_pu"]
            if branch.get("rating_mw"):
                flow = np.concatenate([np.zeros(2 * size), ends / branch["reactance_pu"], [0]])
                limits += [flow, -flow]
                ratings += [branch["rating_mw"]] * 2
    link = np.zeros((size, 1))
    link[[at[grid["link"]["from"]], at[grid["link"]["to"]]], 0] = -1, 1
    solution = linprog(
        np.concatenate([np.ones(size) if weights is None else weights, np.zeros(2 * size + 1)]),
        A_ub=limits or None,
        b_ub=ratings or None,
        A_eq=np.hstack([np.eye(size), np.eye(size), -admittance, link]),
        b_eq=load,
        bounds=[(0, mw) for mw in load]
        + [(0, bus["generation_mw"]) for bus in grid["buses"]]
        + [(None, None)] * size
        + [(-link_mw, link_mw)],
    )
    assert solution.success
    return solution.x[:size]


def states(grid):
    """Each state's group, branches, probability and hours."""
    branches = {branch["id"]: branch for branch in grid["branches"]}
    down = {name: b["failures_per_year"] * b["mttr_hours"] for name, b in branches.items()}
    for order, group in ((1, "n1"), (2, "n2"), (3, "n34"), (4, "n34")):
        for out in combinations(branches if order == 1 else grid["critical"], order):
            chance = prod((down[n] if n in out else 8760) / (down[n] + 8760) for n in branches)
            yield group, out, chance, 1 / sum(1 / branches[name]["mttr_hours"] for name in out)


def link_mw(grid, mode):
    share = 1 if mode == "normal" else {"monopole": 0.5, "bipole": 0}[grid["outage"]]
    return share * grid["link"]["capacity_mw"]


def risks(grid, load_pct, mode):
    peak_mw = max(grid["load_pct"]) / 100 * sum(bus["load_mw"] for bus in grid["buses"])
    found = {group: {"lolp": 0.0, "si": 0.0} for group in ("n1", "n2", "n34")}
    for group, out, chance, hours in states(grid):
        if (shed_mw := least_shed_mw(grid, out, load_pct, link_mw(grid, mode)).sum()) > 1e-6:
            found[group]["lolp"] += chance
            found[group]["si"] += shed_mw * hours * chance / peak_mw * 60
    return found


def random_grid(seed, *, periods=4):
    """One or two AC islands, with spurs and parallel branches, loaded close to the limit."""
    random = np.random.default_rng(seed)
    size = int(random.integers(6, 10))
    islands = np.array_split(np.arange(size), 1 + seed % 2)
    pairs = []
    for island in islands:
        pairs += [(bus, random.choice(island[:i])) for i, bus in enumerate(island) if i]
        pairs += [random.choice(island, 2, replace=False) for _ in range(len(island) - 1)]
    grid = {
        "buses": [
            {
                "id": str(bus),
                "load_mw": random.uniform(20, 200) * (bus % 4 > 0),
                "generation_mw": random.uniform(200, 600) * (bus % 3 == 0),
            }
            for bus in range(size)
        ],
        "branches": [
            {
                "id": f"L{index}",
                "from": str(start),
                "to": str(end),
                "reactance_pu": random.uniform(0.01, 0.3),
                "rating_mw": random.uniform(60, 250) if index % 7 else None,
                "failures_per_year": random.uniform(0.1, 3),
                "mttr_hours": random.uniform(5, 300),
            }
            for index, (start, end) in enumerate(pairs)
        ],
        "link": {"from": "0", "to": str(size - 1), "capacity_mw": random.uniform(50, 250)},
        "outage": "bipole" if seed % 3 else "monopole",
        "critical": [f"L{index}" for index in sorted(random.choice(len(pairs), 5, replace=False))],
    }
    peak_pct = 300
    while least_shed_mw(grid, (), peak_pct, link_mw(grid, "normal")).sum() > 1e-9:
        peak_pct *= 0.85
    return grid | {"load_pct": (peak_pct * random.uniform(0.3, 1, periods)).tolist()}
