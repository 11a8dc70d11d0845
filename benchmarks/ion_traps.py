"""Maps the QUFD paper's operations with each mapper, and compares them with its figures.

Every latency is the one that the referee finds by replaying the trace.
"""

import argparse
import csv
import sys
import time
from importlib import import_module
from pathlib import Path

from qir import ion
from qir.ion.options import MAPPERS

SHARED = Path(__file__).resolve().parents[2] / "shared"
TOFFOLI = ion.Cost({"T": 4, "CNOT": 6, "H": 1}, hops=13)
PUBLISHED_TOFFOLI_US = 91_780


def refereed(path: Path, size: int, mapper: str) -> tuple[int, float]:
    """The latency in µs, and the processor's seconds."""
    start = time.process_time()
    trace = ion.map_circuit(path, ion.Options(size, mapper)).trace()
    seconds = time.process_time() - start
    referee = import_module("ions")
    return referee.replay(referee.read_circuit(path.read_text(), size), trace, size), seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shared", type=Path, default=SHARED)
    parser.add_argument("--sizes", type=int, nargs="+", default=[10, 12, 16, 24])
    args = parser.parse_args()
    sys.path.insert(0, str(args.shared / "referee"))
    with open(args.shared / "tables/qufd.csv") as table:
        published = {(row["operation"], int(row["size"])): int(row["qufd_latency_us"]) for row in csv.DictReader(table)}
    published["Toffoli", 10] = PUBLISHED_TOFFOLI_US

    def show(name: str, size: int, latencies_us: list[float], note: str = "") -> None:
        paper = published.get((name, size))
        cells = (f"{latency:,}" + (f" ({latency / paper:.2f})" if paper else "") for latency in latencies_us)
        print(
            f"{name:<9}{size:>4}{f'{paper:,}' if paper else '':>9}",
            *(f"{cell:>15}" for cell in cells),
            note,
            flush=True,
        )

    print(f"{'µs':<9}size{'paper':>9}", *(f"{mapper:>15}" for mapper in MAPPERS))
    for size in args.sizes:
        found: dict[str, dict[str, int]] = {mapper: {} for mapper in MAPPERS}
        for path in sorted(args.shared.glob("circuits/ions/*.qasm")):
            latencies_us, seconds = zip(*(refereed(path, size, mapper) for mapper in MAPPERS))
            show(path.stem, size, list(latencies_us), f"  {' / '.join(f'{each:.1f}' for each in seconds)} s")
            for mapper, latency_us in zip(MAPPERS, latencies_us):
                found[mapper][path.stem] = latency_us
        show("Toffoli", size, [TOFFOLI.total_us(found[mapper], hop_us=100 * size) for mapper in MAPPERS])


if __name__ == "__main__":
    main()
