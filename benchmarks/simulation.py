"""Times the simulation of North Sea Link beside RePyability's compiled engine, one core each.

    python -m benchmarks.simulation [PEER_PYTHON]

PEER_PYTHON is the interpreter of an environment with `repyability` and `numba`. The peer has
the easier task: every unit in series, no maintenance, and no yearly figures.

Then it times the made-up operations beside the plain model, and a comparison.
"""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median

import linktarget
from linktarget.engine.changes import Changes
from linktarget.engine.simulation.link import Link
from linktarget.engine.simulation.settings import Settings
from linktarget.engine.simulation.summary import Simulation
from linktarget.formats.design_file import read_design_file

DESIGN = Path(__file__).parent.parent / "examples" / "north-sea-link.yaml"
YEARS = 25
OPERATED = DESIGN.with_name("north-sea-link-operations.yaml")
ROUNDS = 7
LIFETIMES, PEER_LIFETIMES = 400_000, 60_000
TARGET_RATIO, TARGET_MEGABYTES = 12, 300

# Prints the command's own peak memory. A child's `ru_maxrss` can start from its parent's.
_MEASURED_COMMAND = """
import re, sys, pathlib, cli.main
try:
    cli.main.main()
finally:
    status = pathlib.Path("/proc/self/status").read_text()
    print(re.search("VmHWM:[^0-9]*([0-9]+)", status)[1], file=sys.stderr)
"""


def seconds_for(lifetimes: int, path: Path = DESIGN) -> float:
    design = read_design_file(path.read_bytes(), path.name)
    started = time.process_time()
    Simulation.of(design, Settings(seed=1, lifetimes=lifetimes, years=YEARS)).run()
    return time.process_time() - started


@contextmanager
def peer(python: str) -> Iterator[Callable[[int], float]]:
    link = Link.of(read_design_file(DESIGN.read_bytes(), DESIGN.name))
    kinds = zip(link.units, link.failures_per_year, link.mttr_years, strict=True)
    units = [(rate, mttr) for count, rate, mttr in kinds for _ in range(count)]
    script = Path(__file__).with_name("repyability_peer.py")
    with subprocess.Popen(
        [python, "-P", str(script), json.dumps({"units": units, "years": YEARS})],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        env=os.environ | {"NUMBA_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"},
    ) as process:

        def peer_seconds_for(lifetimes: int) -> float:
            assert process.stdout
            print(lifetimes, file=process.stdin, flush=True)
            return float(process.stdout.readline())

        yield peer_seconds_for


def compare(python: str) -> None:
    with peer(python) as peer_seconds_for:
        peer_seconds_for(PEER_LIFETIMES)
        rounds = [
            (LIFETIMES / seconds_for(LIFETIMES), PEER_LIFETIMES / peer_seconds_for(PEER_LIFETIMES))
            for _ in range(ROUNDS)
        ]
    ours, theirs = (median(speeds) * YEARS / 1e6 for speeds in zip(*rounds, strict=True))
    ratios = [own / other for own, other in rounds]
    print(f"Million link-years a second: linktarget {ours:.2f}, RePyability {theirs:.2f}")
    print(
        f"Ratio: median {median(ratios):.1f}, from {min(ratios):.1f} to {max(ratios):.1f} "
        f"in {ROUNDS} rounds (target at least {TARGET_RATIO})"
    )


def peak_megabytes(lifetimes: int, path: Path = DESIGN) -> float:
    command = [sys.executable, "-c", _MEASURED_COMMAND, "simulate", str(path), "--lifetimes"]
    done = subprocess.run([*command, str(lifetimes)], capture_output=True, text=True, check=True)
    return int(done.stderr) / 1024


def time_operations() -> None:
    ratios = [seconds_for(LIFETIMES) / seconds_for(LIFETIMES, OPERATED) for _ in range(ROUNDS)]
    print(
        f"With every part of operations: median {median(ratios):.2f} of the plain rate, from "
        f"{min(ratios):.2f} to {max(ratios):.2f} (target at least 0.7), "
        f"{peak_megabytes(LIFETIMES, OPERATED):.0f} MB (target under {TARGET_MEGABYTES})"
    )


def time_options() -> None:
    main_design = linktarget.load(OPERATED)
    spare = {"equipment": "transformer-vsc", "stock": 2, "restock_days": 540}
    changes = (
        {"arrangement": "bipole-metallic-return"},
        {"burial": "deep"},
        {"spares": [spare]},
        {"mobilisation_days": 3},
    )
    designs = [main_design, *(Changes.read(each).applied_to(main_design) for each in changes)]
    started = time.process_time()
    linktarget.compare(designs, revenue=120, cap=90, floor=50, seed=1, workers=1)
    seconds = time.process_time() - started
    print(f"That design and four options: {seconds:.1f} s of processor (target under 10)")


def main() -> None:
    seconds_for(1000)
    if len(sys.argv) > 1:
        compare(sys.argv[1])
    time_operations()
    time_options()
    for lifetimes in (100_000, 1_000_000, 4_000_000):
        seconds = seconds_for(lifetimes)
        print(
            f"{lifetimes:>9,} lifetimes: {seconds:5.2f} s of processor, "
            f"{lifetimes * YEARS / seconds / 1e6:.2f} million link-years a second (target: level), "
            f"{peak_megabytes(lifetimes):.0f} MB (target under {TARGET_MEGABYTES})"
        )


if __name__ == "__main__":
    main()
