"""Compiles the benchmark circuits at one level, has the referee check each, and prints the ratios to a table."""

import argparse
import csv
import json
import statistics
import sys
import tempfile
from importlib import import_module
from pathlib import Path

import qir

SHARED = Path(__file__).resolve().parents[2] / "shared"
QUEKO_DEVICES = {"16QBT": "aspen4", "20QBT": "tokyo", "54QBT": "sycamore54"}


def refereed_report(circuit: Path, device: str, level: int, fixed_angles: bool = False) -> dict:
    result = qir.compile(circuit, device, level=level, fixed_angles=fixed_angles)
    description = json.loads((SHARED / f"devices/{device}.json").read_text())
    with tempfile.TemporaryDirectory() as folder:
        compiled = Path(folder, "compiled.cq" if result.program.timed else "compiled.qasm")
        compiled.write_text(result.emit())
        import_module("check").check(circuit, compiled, result.report, description, fixed_angles)
    return result.report


def published(table: str, column: str, folder: str) -> dict[str, int]:
    with (SHARED / "tables" / table).open() as file:
        return {row["circuit"]: int(row[column]) for row in csv.DictReader(file) if row.get("folder", folder) == folder}


def against_tables(folder: str, level: int, fixed_angles: bool) -> None:
    if folder == "algorithms":
        latencies, czs = (published("qiskit_surface17.csv", column, folder) for column in ("latency", "cz"))
    else:
        paper = "qmap" if fixed_angles else "ctqr"
        latencies, czs = published(f"{paper}.csv", f"{paper}_latency", folder), published("qmap.csv", "qmap_cz", folder)
    ratios = []
    print(f"{'circuit':24} {'cycles':>7} {'ratio':>6} {'CZs':>6} {'ratio':>6} {'seconds':>8}")
    for name, latency in latencies.items():
        report = refereed_report(SHARED / f"circuits/{folder}/{name}.qasm", "surface17", level, fixed_angles)
        cycles, gates = report["latency_cycles"], report["two_qubit_gates"]
        ratios.append((cycles / latency, gates / czs[name]))
        seconds = sum(report["seconds"].values())
        print(f"{name:24} {cycles:7} {ratios[-1][0]:6.3f} {gates:6} {ratios[-1][1]:6.3f} {seconds:8.2f}", flush=True)
    for label, summary in (("geometric mean", statistics.geometric_mean), ("worst", max)):
        of_cycles, of_gates = map(summary, zip(*ratios))
        print(f"{label:24} {'':7} {of_cycles:6.3f} {'':6} {of_gates:6.3f}")


def queko(level: int) -> None:
    print(f"{'circuit':26} {'CNOTs':>6} {'SWAPs, MOVEs and BRIDGEs':>25}")
    for circuit in sorted((SHARED / "circuits/queko").glob("*.qasm")):
        report = refereed_report(circuit, QUEKO_DEVICES[circuit.name[:5]], level)
        added = sum(report.get(key, 0) for key in ("swaps", "moves", "bridges", "absorbed_swaps"))
        print(f"{circuit.stem:26} {report['two_qubit_gates']:6} {added:25}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", choices=["revlib", "algorithms", "queko"])
    parser.add_argument("-O", dest="level", type=int, choices=range(4), default=2)
    parser.add_argument("--fixed-angles", action="store_true", help="and compare with Qmap's latency, not CTQr's")
    args = parser.parse_args()
    sys.path.insert(0, str(SHARED / "referee"))
    if args.folder == "queko":
        queko(args.level)
    else:
        against_tables(args.folder, args.level, args.fixed_angles)


if __name__ == "__main__":
    main()
