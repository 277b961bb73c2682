"""A network at the limits, and a hybrid's live update: python -m benchmarks.networks

The network is a ring of 10 terminals with 5 chords, 10 transfers and 500 items of GHD's equipment.
`calc` is a whole process, and the live update a whole request. Times are processor times.
"""

import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import Any

from benchmarks.scratch import installation, person, signed_in
from linktarget.engine.design import Case
from linktarget.engine.joint_outages import long_run_of_transfers
from linktarget.engine.merging import editable_document
from linktarget.formats.design_file import design_from_data, example_design

TARGET_CALC_SECONDS, TARGET_EXACT_SECONDS, TARGET_LIVE_MS = 2, 30, 30
_PLANT = ["converter", *["transformer-vsc"] * 6, *["hvdc-breaker"] * 13]


def at_the_limits() -> dict[str, Any]:
    pairs = [(n, (n + 1) % 10) for n in range(10)] + [(n, n + 5) for n in range(5)]
    legs = {
        f"l{n}": {"between": [f"t{a}", f"t{b}"], "capacity_mw": 700 + 37 * n}
        for n, (a, b) in enumerate(pairs)
    }
    transfers = [
        {"name": f"From {n}", "from": [f"t{n}"], "to": [f"t{(n + 3) % 10}", f"t{(n + 6) % 10}"]}
        for n in range(10)
    ]
    plant = [{"equipment": key, "at": f"t{n}"} for n in range(10) for key in _PLANT]
    cables = [
        {"equipment": "hvdc-subsea-xlpe", "length_km": 1 + n, "at": key}
        | {"laying": "spaced" if n % 4 else "bundled"}
        for key in legs
        for n in range(20)
    ]
    terminals = {f"t{n}": {"capacity_mw": 2000 + 110 * n} for n in range(10)}
    return {
        "name": "At the limits",
        "dataset": "ghd-2016",
        "capacity_mw": 2000,
        "arrangement": "bipole-metallic-return",
        "network": {"terminals": terminals, "legs": legs, "transfers": transfers},
        "items": plant + cables,
    }


def calc_seconds(data: dict[str, Any]) -> float:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "network.json").write_text(json.dumps(data))
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        command = [sys.executable, "-m", "cli", "calc", str(path), "--json"]
        subprocess.run(command, check=True, capture_output=True)
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def live_update_ms() -> float:
    from projects.actions import create_project

    user, design = person("hybrid", "developer"), example_design("offshore-hybrid")
    url = create_project(actor=user, design=design).get_absolute_url()
    client, document, times_ms = signed_in(user), editable_document(design), []
    for step in range(41):
        document["network"]["legs"]["west"]["capacity_mw"] = str(1800 + step)
        start = time.thread_time()
        body = {"base": 1, "design": document}
        response = client.post(f"{url}design/live/", body, "application/json")
        times_ms.append(1000 * (time.thread_time() - start))
        if b"<svg" not in response.content:
            raise SystemExit(f"The update failed: {response.text[:200]}")
    return median(times_ms)


if __name__ == "__main__":
    limits = at_the_limits()
    print(f"calc: {calc_seconds(limits):.2f} s (target: {TARGET_CALC_SECONDS})")
    started = time.process_time()
    exact = long_run_of_transfers(design_from_data(limits), Case())
    print(
        f"Exact figures: {time.process_time() - started:.1f} s (target: {TARGET_EXACT_SECONDS}), "
        f"to within {max(each['error_points'] for each in exact):.4f} points"
    )
    with installation():
        print(f"A hybrid's live update: {live_update_ms():.1f} ms (target: {TARGET_LIVE_MS})")
