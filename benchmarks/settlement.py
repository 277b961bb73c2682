"""A settlement of 25 years in the engine: python -m benchmarks.settlement"""

import time
from statistics import median

from linktarget.engine.settlement.regime import REGIME_YEARS, Regime
from linktarget.engine.settlement.settling import settle_regime
from linktarget.formats.bundled import bundled_folder
from linktarget.formats.document import read_document

ROUNDS, TARGET_MS = 200, 5


def measure() -> None:
    path = bundled_folder("examples") / "regime.yaml"
    years = [
        {"index": 100 * 1.03**at, "revenue": 40 + 3 * at, "outage_mwh": 50_000 * at}
        for at in range(REGIME_YEARS)
    ]
    regime = Regime.read(read_document(path.read_bytes(), path.name).data | {"years": years})
    times_ms = []
    for _ in range(ROUNDS):
        start = time.process_time()
        settle_regime(regime)
        times_ms.append(1000 * (time.process_time() - start))
    print(f"25 years: {median(times_ms):.2f} ms of processor time (target: under {TARGET_MS} ms)")


if __name__ == "__main__":
    measure()
