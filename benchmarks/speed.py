"""Times whole `qir-compile` processes against processes that run Qiskit's level 3, each on one core, in turn."""

import argparse
import json
import os
import random
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
from importlib import import_module
from pathlib import Path

SHARED = Path(__file__).resolve().parents[2] / "shared"
SYM10 = SHARED / "circuits/revlib/sym10_262.qasm"

QISKIT = """
import json, sys
from qiskit import QuantumCircuit, qasm2, transpile
loaded = qasm2.load(sys.argv[1])
used = {qubit for instruction in loaded.data for qubit in instruction.qubits}
circuit = QuantumCircuit([qubit for qubit in loaded.qubits if qubit in used])
for instruction in loaded.data:
    circuit._append(instruction)
edges = [pair for a, b in json.load(open(sys.argv[2]))["edges"] for pair in ([a, b], [b, a])]
transpile(circuit, coupling_map=edges, basis_gates=["u", "cz"], optimization_level=3, seed_transpiler=1,
          qubits_initially_zero=False)
"""


def repeated(times: int) -> str:
    lines = SYM10.read_text().splitlines()
    return "\n".join(lines[:4] + lines[4:] * times)


def random_circuit(qubits: int, gates: int) -> str:
    """45% CNOTs between any two qubits, and the rest one-qubit Clifford+T gates."""
    choose = random.Random(1)
    lines = ["OPENQASM 2.0;", 'include "qelib1.inc";', f"qreg q[{qubits}];"]
    for _ in range(gates):
        a, b = choose.sample(range(qubits), 2)
        one_qubit = f"{choose.choice(['h', 't', 'tdg', 's', 'x'])} q[{a}];"
        lines.append(f"cx q[{a}],q[{b}];" if choose.random() < 0.45 else one_qubit)
    return "\n".join(lines)


CASES = {
    "sym10": ("surface17", lambda: repeated(1)),
    "sym10x16": ("surface17", lambda: repeated(16)),
    "random100k": ("surface17", lambda: random_circuit(16, 100_000)),
    "random1m": ("surface17", lambda: random_circuit(16, 1_000_000)),
    "wide100k": ("eagle127", lambda: random_circuit(120, 100_000)),
}


def cost(command: list, limit: int) -> tuple[float, float]:
    """The CPU seconds and the peak megabytes of a process on one core, which is stopped after `limit` seconds."""

    def confine() -> None:
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
        resource.setrlimit(resource.RLIMIT_CPU, (limit, limit))

    _, status, usage = os.wait4(subprocess.Popen(command, preexec_fn=confine).pid, 0)
    seconds = usage.ru_utime + usage.ru_stime
    if status and seconds < 0.9 * limit:
        sys.exit(f"{command[0]} failed with status {status} after {seconds:.0f} s")
    if status:
        print(f"{Path(command[0]).name} was stopped at the limit, so its figures are lower bounds")
    return seconds, usage.ru_maxrss / 1024


def measure(name: str, args: argparse.Namespace, folder: Path) -> None:
    device, text = CASES[name]
    source, report, description = folder / "in.qasm", folder / "report.json", SHARED / f"devices/{device}.json"
    compiled = folder / ("out.cq" if device == "surface17" else "out.qasm")
    source.write_text(text())
    ours = [shutil.which("qir-compile"), source, "--device", device, f"-O{args.level}", "-o", compiled]
    commands = [[*ours, "--report", report], [sys.executable, "-c", QISKIT, source, description]]
    runs = [[cost(command, args.limit) for command in commands[: 1 if args.alone else 2]] for _ in range(args.runs)]
    medians = [[statistics.median(figures) for figures in zip(*side)] for side in zip(*runs)]
    line = "  ".join(f"{seconds:8.2f} s {megabytes:6.0f} MB" for seconds, megabytes in medians)
    print(f"{name:11} {line}" + ("" if args.alone else f"  {medians[0][0] / medians[1][0]:.3f}"), flush=True)
    if not args.no_referee:
        read = [json.loads(path.read_text()) for path in (report, description)]
        import_module("check").check(source, compiled, *read, simulate=name.startswith("sym10"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="+", choices=CASES)
    parser.add_argument("-O", dest="level", type=int, choices=range(4), default=2)
    parser.add_argument("--runs", type=int, default=1, help="print the median of this many")
    parser.add_argument("--limit", type=int, default=180, help="stop a process after this many CPU seconds")
    parser.add_argument("--alone", action="store_true", help="leave Qiskit out")
    parser.add_argument("--no-referee", action="store_true")
    args = parser.parse_args()
    sys.path.insert(0, str(SHARED / "referee"))
    print(f"{'case':11} {'qir':>20}  {'Qiskit':>20}  ratio")
    for name in args.cases:
        with tempfile.TemporaryDirectory() as folder:
            measure(name, args, Path(folder))


if __name__ == "__main__":
    main()
