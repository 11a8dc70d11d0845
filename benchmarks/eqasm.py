"""Compiles the RevLib circuits to eQASM with fixed angles, has the referee check each, and prints the issue figures."""

import argparse
import json
import sys
import tempfile
import time
from importlib import import_module
from pathlib import Path

import qir
from qir.assembler import assemble

SHARED = Path(__file__).resolve().parents[2] / "shared"


def measure(circuit: Path) -> dict:
    started = time.process_time()
    result = qir.compile(circuit, "surface17", fixed_angles=True, emit="eqasm")
    text, report = result.emit(), result.report
    seconds = time.process_time() - started
    device = json.loads((SHARED / "devices/surface17.json").read_text())
    with tempfile.TemporaryDirectory() as folder:
        compiled = Path(folder, "compiled.qisa")
        compiled.write_text(text)
        import_module("check").check(circuit, compiled, report, device, fixed_angles=True)
    timed = import_module("timed")
    cqasm = qir.compile(circuit, "surface17", fixed_angles=True, emit="cqasm").emit()
    if timed.Chip(device).latency(timed.read(cqasm)) != report["latency_cycles"]:
        sys.exit(f"{circuit.stem}: the cQASM has another latency")
    if len(assemble(text, "surface17", result.side_files()[".qmap"])) != report["words"]:
        sys.exit(f"{circuit.stem}: the assembler makes another number of words")
    return {**report, "seconds": seconds}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="default: all 51")
    names = parser.parse_args().names
    sys.path.insert(0, str(SHARED / "referee"))
    print(f"{'circuit':20} {'cycles':>7} {'words':>7} {'per cycle':>9} {'peak':>5} {'behind':>7} {'CPU s':>6}")
    for circuit in sorted((SHARED / "circuits/revlib").glob("*.qasm")):
        if circuit.stem in names or not names:
            found = measure(circuit)
            cycles, words = found["latency_cycles"], found["words"]
            issue = (
                f"{words / cycles:9.2f} {found['peak_words_per_cycle']:5.1f} {found['worst_run']['words_behind']:7.0f}"
            )
            print(f"{circuit.stem:20} {cycles:7} {words:7} {issue} {found['seconds']:6.2f}", flush=True)


if __name__ == "__main__":
    main()
