"""Simulations, comparisons and studies on one core and on two, beside an earlier version.

    python -m benchmarks.cores [EARLIER_CHECKOUT]

Each run is a new interpreter, timed by the clock from after its imports. The versions take turns,
and each figure is a median of three. The machine must be otherwise idle.
"""

import os
import subprocess
import sys
from pathlib import Path
from statistics import median

ROOT = Path(__file__).parent.parent
ROUNDS, TARGET_SPEEDUP = 3, 1.6

_SETUP = """
import time, yaml, linktarget as lt
plain, operated = (lt.load(lt.example(f"north-sea-link{end}")) for end in ("", "-operations"))
recovery = yaml.safe_load(lt.example("station-recovery").read_text())
lt.simulate, lt.compare, lt.study
"""
WORKLOADS = {
    "Simulation, short": "lt.simulate(plain, seed=1)",
    "Simulation": "lt.simulate(plain, lifetimes=2_000_000, seed=1)",
    "With operations": "lt.simulate(operated, lifetimes=1_000_000, seed=1)",
    "Comparison": "lt.compare([plain, operated], revenue=120, cap=90, lifetimes=500_000, seed=1)",
    "Recovery study": "lt.study(recovery | {'missions': 3 * recovery['missions']})",
}


def seconds_for(call: str, checkout: Path, cores: list[int]) -> float:
    script = f"{_SETUP}start = time.perf_counter()\n{call}\nprint(time.perf_counter() - start)"
    done = subprocess.run(
        [sys.executable, "-c", script],
        cwd=checkout,
        env=os.environ | {"PYTHONPATH": str(checkout)},
        preexec_fn=lambda: os.sched_setaffinity(0, cores),
        capture_output=True,
        check=True,
    )
    return float(done.stdout)


def main() -> None:
    checkouts = {"now": ROOT} | ({"earlier": Path(sys.argv[1])} if sys.argv[1:] else {})
    cores = sorted(os.sched_getaffinity(0))
    print(f"Seconds on one core and on two (target for a long run: {TARGET_SPEEDUP} times as fast)")
    for name, call in WORKLOADS.items():
        times: dict[tuple[str, int], list[float]] = {(v, n): [] for v in checkouts for n in (1, 2)}
        for _ in range(ROUNDS):
            for (version, count), found in times.items():
                found.append(seconds_for(call, checkouts[version], cores[:count]))
        for version in checkouts:
            one, two = (median(times[version, count]) for count in (1, 2))
            print(f"{name:18} {version:8} {one:6.2f} {two:6.2f}  {one / two:.2f} times", flush=True)


if __name__ == "__main__":
    main()
