"""Times pandapower's DC optimal power flow. It runs in the peer's own environment.

Reads a grid and a sample of its states as JSON from standard input. Prints the processor seconds
that the sample took, and the least load shed in each state, or null where it found no answer.
"""

import json
import sys
import time
from typing import Any

import pandapower as pp

_KV = 100
_OHMS_PER_PU = _KV**2 / 100
_UNLIMITED_MW = 1e5


def build(grid: dict[str, Any]) -> Any:
    """Shedding is a generator beside each load, and the only thing that costs anything."""
    net = pp.create_empty_network(sn_mva=100)
    at = {bus["id"]: pp.create_bus(net, _KV) for bus in grid["buses"]}
    largest = max(grid["buses"], key=lambda bus: bus["generation_mw"])
    for bus in grid["buses"]:
        index = at[bus["id"]]
        if most_mw := bus["generation_mw"]:
            limits = {"min_p_mw": 0, "max_p_mw": most_mw}
            pp.create_gen(net, index, 0, controllable=True, slack=bus is largest, **limits)
        if load_mw := bus["load_mw"]:
            pp.create_load(net, index, load_mw, controllable=False)
            shed = pp.create_sgen(net, index, 0, controllable=True, min_p_mw=0, max_p_mw=load_mw)
            pp.create_poly_cost(net, shed, "sgen", cp1_eur_per_mw=1)
    for branch in grid["branches"]:
        pp.create_line_from_parameters(
            net,
            at[branch["from"]],
            at[branch["to"]],
            length_km=1,
            r_ohm_per_km=0,
            x_ohm_per_km=branch["reactance_pu"] * _OHMS_PER_PU,
            c_nf_per_km=0,
            max_i_ka=(branch["rating_mw"] or _UNLIMITED_MW) / (_KV * 3**0.5),
            max_loading_percent=100,
        )
    ends = [at[grid["link"]["from"]], at[grid["link"]["to"]]]
    for start, end in (ends, ends[::-1]):  # pandapower's DC line runs one way.
        pp.create_dcline(net, start, end, 0, 0, 0, 1, 1, max_p_mw=grid["link"]["capacity_mw"])
    return net


def least_shed_mw(net: Any, load_mw: Any, state: dict[str, Any]) -> float | None:
    net.load["p_mw"] = net.sgen["max_p_mw"] = load_mw * state["load_pct"] / 100
    net.dcline["max_p_mw"] = state["link_mw"]
    net.line["in_service"] = ~net.line.index.isin(state["out"])
    try:
        pp.rundcopp(net)
    except pp.OPFNotConverged:
        return None
    return float(net.res_sgen["p_mw"].sum())


def main() -> None:
    job = json.load(sys.stdin)
    net = build(job["grid"])
    load_mw = net.load["p_mw"].copy()
    least_shed_mw(net, load_mw, job["states"][0])  # Its first call loads more code.
    started = time.process_time()
    shed_mw = [least_shed_mw(net, load_mw, state) for state in job["states"]]
    print(json.dumps({"seconds": time.process_time() - started, "shed_mw": shed_mw}))


if __name__ == "__main__":
    main()
