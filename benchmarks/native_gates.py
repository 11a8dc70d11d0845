"""Compiles the algorithms for each device with native gates, has the referee check them, and compares with Qiskit."""

import argparse
import csv
import json
import statistics
import sys
import tempfile
from collections import defaultdict
from importlib import import_module
from pathlib import Path

import qir

SHARED = Path(__file__).resolve().parents[2] / "shared"
FIGURES = ("two_qubit_gates", "pulses", "latency_cycles")


def refereed_figures(circuit: Path, device: Path, level: int) -> dict[str, int]:
    result = qir.compile(circuit, device, level=level)
    with tempfile.TemporaryDirectory() as folder:
        compiled = Path(folder, "compiled.qasm3")
        compiled.write_text(result.emit("qasm3"))
        return import_module("native").check(circuit, compiled, result.report, json.loads(device.read_text()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("devices", nargs="*", help="the names of some of them (default: all)")
    parser.add_argument("-O", dest="level", type=int, default=2)
    arguments = parser.parse_args()
    sys.path.insert(0, str(SHARED / "referee"))
    ratios = defaultdict(list)
    print(f"{'device':16} {'circuit':24} {'two-qubit':>9} {'pulses':>9} {'latency':>9}")
    for row in csv.DictReader((SHARED / "tables/native.csv").read_text().splitlines()):
        device, circuit = row["device"], row["circuit"]
        if device in (arguments.devices or [device]):
            paths = SHARED / f"circuits/algorithms/{circuit}.qasm", SHARED / f"devices/native/{device}.json"
            found = refereed_figures(*paths, arguments.level)
            ratios[device].append([found[figure] / int(row[figure]) for figure in FIGURES])
            print(f"{device:16} {circuit:24}", *(f"{ratio:9.3f}" for ratio in ratios[device][-1]), flush=True)
    for label, summary in (("geometric mean", statistics.geometric_mean), ("worst", max)):
        for device, rows in ratios.items():
            print(f"{device:16} {label:24}", *(f"{summary(column):9.3f}" for column in zip(*rows)))


if __name__ == "__main__":
    main()
