"""Times `qir.compile` on long chains, on all-to-all chips and on many small branches, in one process."""

import json
import random
import tempfile
import time
from itertools import combinations
from pathlib import Path

import qir

HEAD = 'OPENQASM 3.0;\ninclude "stdgates.inc";\n'


def chain(qubits: int) -> str:
    return f"{HEAD}qubit[{qubits}] q;\nh q[0];\n" + "".join(f"cx q[{n}], q[{n + 1}];\n" for n in range(qubits - 1))


def random_gates(qubits: int) -> str:
    choose = random.Random(0)
    pairs = (choose.sample(range(qubits), 2) for _ in range(10 * qubits))
    return f"{HEAD}qubit[{qubits}] q;\n" + "".join(f"h q[{a}];\ncx q[{a}], q[{b}];\nt q[{b}];\n" for a, b in pairs)


def branches(count: int, alike: bool) -> str:
    lines = [f"{HEAD}qubit[8] q;\nbit[{count}] c;"]
    for n in range(count):
        gate = f"cx q[{n % 8}], q[{(n + 3) % 8}]" if alike else f"rx({0.1 + n / count}) q[{(n + 3) % 8}]"
        lines.append(f"h q[{n % 8}];\nc[{n}] = measure q[{n % 8}];\nif (c[{n}]) {{ {gate}; }}")
    return "\n".join(lines)


def report(label: str, source: str, device: str | Path) -> None:
    """The first compilation for a device also prepares it."""
    seconds = []
    for _ in range(2):
        start = time.process_time()
        result = qir.compile(source, device)
        seconds.append(time.process_time() - start)
    print(f"{label:28} {seconds[0]:8.3f} s {seconds[1]:8.3f} s {result.report['two_qubit_gates']:8}", flush=True)


def main() -> None:
    for device in ("grid:6x6", "surface:5"):
        qir.compile(random_gates(30), device)
    print(f"{'':28} {'first':>10} {'again':>10} {'CNOTs':>8}")
    for qubits, side in ((400, 20), (4096, 64)):
        report(f"chain of {qubits}", chain(qubits), f"grid:{side}x{side}")
    with tempfile.TemporaryDirectory() as folder:
        for qubits in (40, 400):
            path = Path(folder, f"full{qubits}.json")
            path.write_text(json.dumps({"name": "full", "qubits": qubits, "edges": [*combinations(range(qubits), 2)]}))
            report(f"all-to-all, {qubits} qubits", random_gates(qubits), path)
    for alike in (True, False):
        report(f"1,000 branches, {'alike' if alike else 'all different'}", branches(1000, alike), "surface17")


if __name__ == "__main__":
    main()
