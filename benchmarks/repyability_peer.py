"""Times RePyability's compiled engine. It runs in the peer's own environment.

Reads a link as JSON from its argument. Then, for each number of lifetimes on standard input,
prints the processor seconds that they took.
"""

import json
import sys
import time
from itertools import pairwise

import surpyval
from repyability import RepairableRBD


def main() -> None:
    link = json.loads(sys.argv[1])
    components = {
        f"unit {number}": {
            "reliability": surpyval.Exponential.from_params([failures_per_year]),
            "repairability": surpyval.Exponential.from_params([1 / mttr_years]),
        }
        for number, (failures_per_year, mttr_years) in enumerate(link["units"])
    }
    diagram = RepairableRBD(list(pairwise(["in", *components, "out"])), components)
    for line in sys.stdin:
        started = time.process_time()
        diagram.availability(
            t_simulation=link["years"],
            mc_samples=int(line),
            seed=1,
            engine="numba",
            n_jobs=1,
            curve_points=link["years"],
        )
        print(time.process_time() - started, flush=True)


if __name__ == "__main__":
    main()
