"""Compiles circuits for Qblox, gives every sequence to Qblox's assembler and to q1simulator, and prints a table.

usage: python benchmarks/qblox.py [CIRCUIT...]

It needs the development dependencies and ../shared. The simulator's samples are turned back into gates, whose times
must be the schedule's. `fidelity` is their overlap with the source on a random state, in magnitudes if it measures.
"""

import json
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

import stim
from qiskit import qasm2

import qir

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
DEVICE = SHARED / "devices/native/square20_prx.json"
sys.path.insert(0, str(ROOT / "tests/support"))

from qblox_bench import gates, play, scheduled_times, source_fidelity  # noqa: E402

EXPERIMENTS = {
    "T1": ("input duration p; x q; delay[p] q;", 100, 20_000),
    "Ramsey": ("input float p; sx q; delay[1us] q; rz(p) q; sx q;", 0, 6.28),
    "Rabi": ("input float p; rx(p) q;", 0, 6.28),
}


def refereed(text):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "program.json").write_text(text)
        command = [sys.executable, SHARED / "referee/q1_play.py", "program.json"]
        run = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    return "accepted" if run.returncode == 0 else f"REJECTED: {run.stderr.strip()}"


def row(name, source, decode=None):
    try:
        result = qir.compile(source, DEVICE, emit="qblox")
    except qir.QirError as error:
        return f"{name:24} refused: {error.cause}"
    text, used = result.emit(), result.report["sequencers"].values()
    figures = f"{name:24} {len(used):3} sequencers, at most {max(each['instructions'] for each in used):6} instructions"
    if decode:
        decoded = gates(play(text))
        scheduled = scheduled_times(result)
        # A pulse that is weaker than the last bit of a gain leaves no samples.
        lost = len(set(scheduled) - {gate[:2] for gate in decoded})
        stray = len({gate[:2] for gate in decoded} - set(scheduled))
        figures += (
            f", {stray} off schedule, {lost} too weak, fidelity {source_fidelity(decode, result, decoded, 1):.6f}"
        )
    return f"{figures}, {refereed(text)}"


def main(names):
    warnings.simplefilter("ignore", qir.QirWarning)
    for path in sorted((SHARED / "circuits/algorithms").glob("*.qasm")):
        if not names or path.stem in names:
            circuit = qasm2.load(path, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)
            print(row(path.stem, path, circuit.remove_final_measurements(inplace=False)), flush=True)
    if not names or "memory" in names:
        memory = stim.Circuit.generated("surface_code:rotated_memory_z", distance=3, rounds=1000)
        with tempfile.TemporaryDirectory() as folder:
            memory.to_file(path := Path(folder, "memory.stim"))
            print(row("memory", path), flush=True)
    for name, (body, first, last) in EXPERIMENTS.items():
        if not names or name in names:
            text = f'OPENQASM 3.0; include "stdgates.inc"; qubit q; bit c; {body} c = measure q;'
            few, many = (
                qir.compile(text, DEVICE, emit="qblox", sweep={"p": (first, last, n)}).emit() for n in (10, 200)
            )
            sequencers = len(json.loads(many)["sequencers"])
            print(
                f"{name:24} {sequencers:3} sequencers, 200 points are {len(many) / len(few):.3f}× 10, {refereed(many)}"
            )


if __name__ == "__main__":
    main(sys.argv[1:])
