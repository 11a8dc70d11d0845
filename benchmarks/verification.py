"""Measures qir-verify: on the yardstick's mutants, on wide circuits and their mutants, and on the wide benchmark.

usage: python benchmarks/verification.py mutants|wide|table
"""

import json
import math
import random
import sys
import tempfile
import time
from collections import Counter
from itertools import combinations, pairwise
from pathlib import Path

import qir
from qir.verification import verify_text

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
QUBITS = 60
MUTANTS = 12
LARGEST_MUTATED_BYTES = 12_000


def mutants():
    from conftest import Referee
    from mutants import judge

    revlib = [path for path in (SHARED / "circuits" / "revlib").glob("*.qasm") if path.stat().st_size < 4000]
    totals = Counter()
    with tempfile.TemporaryDirectory() as folder:
        for path in sorted([*(SHARED / "circuits" / "algorithms").glob("*.qasm"), *revlib]):
            count = MUTANTS if path.stat().st_size < LARGEST_MUTATED_BYTES else 0
            right, judged = judge(Referee(), path, SHARED / "devices" / "surface17.json", Path(folder, "o.cq"), count)
            found = Counter(f"referee {'rejects' if no else 'accepts'}, ours {ours.status}" for no, ours in judged)
            print(f"{path.stem:24} {right.status:10} {dict(found)}", flush=True)
            totals += found + Counter([f"right output {right.status}"])
    print(dict(totals))


def families(draw):
    def angles(count):
        return ", ".join(f"{draw.uniform(-3, 3):.6f}" for _ in range(count))

    def near(gate, count):
        first = draw.randrange(QUBITS - 5)
        return f"{gate} " + ", ".join(f"q[{qubit}]" for qubit in draw.sample(range(first, first + 6), count))

    line = [(f"q[{a}]", f"q[{b}]") for a, b in pairwise(range(QUBITS))]
    bricks = line[::2] + line[1::2]
    triples = [(f"q[{n}]", f"q[{n + 1}]", f"q[{n + 2}]") for n in range(0, QUBITS - 2, 2)]
    yield "GHZ", ["h q[0]", *(f"cx {a}, {b}" for a, b in line)]
    carry = [f"cx {c}, {b}; cx {c}, {a}; ccx {a}, {b}, {c}" for a, b, c in triples]
    yield "adder", [*carry, *(f"ccx {a}, {b}, {c}; cx {c}, {a}; cx {a}, {b}" for a, b, c in reversed(triples))]
    yield "QFT", [
        f"{f'h q[{a}]; ' * (b == a + 1)}cp({math.pi / 2 ** (b - a)!r}) q[{b}], q[{a}]"
        for a, b in combinations(range(QUBITS), 2)
    ]  # fmt: skip
    step = [*(f"rzz({angles(1)}) {a}, {b}" for a, b in bricks), "rx(0.7) q"]
    yield "Ising, 5 steps", ["h q", *step * 5]
    blocks = (f"u3({angles(3)}) {a}; u3({angles(3)}) {b}; cx {a}, {b}" for a, b in bricks * 2 for _ in range(4))
    yield "two-qubit blocks", list(blocks)
    clifford_t = [("h", 1), ("t", 1), ("s", 1), ("x", 1), ("cx", 2), ("cx", 2), ("cz", 2), ("ccx", 3)]
    yield "random Clifford+T", [near(*draw.choice(clifford_t)) for _ in range(1500)]
    yield "random angles", [near(*draw.choice([(f"u3({angles(3)})", 1), ("cx", 2)])) for _ in range(1500)]


def cases():
    for name, gates in families(random.Random(1)):
        header = f'OPENQASM 2.0; include "qelib1.inc"; qreg q[{QUBITS}]; creg c[{QUBITS}]'
        yield f"{name}, {QUBITS} qubits", ";\n".join([header, *gates, "measure q -> c;"])
    for path in ("arithmetic/adder_8", "dense/qft_40", "dense/qft_100"):
        yield f"`{Path(path).name}`", SHARED / "circuits" / "wide" / f"{path}.qasm"
    operands = ", ".join(f"q[{qubit}]" for qubit in range(51))
    yield "X with 50 controls", f'OPENQASM 3; include "stdgates.inc"; qubit[51] q; ctrl(50) @ x {operands};'
    import qec

    yield "distance 5, 100 rounds written out", qec.as_openqasm(qec.memory(5, 100))


def timed(check, *arguments):
    start = time.process_time()
    return check(*arguments).status, time.process_time() - start


def wide():
    draw, device = random.Random(1), qir.load_device("eagle127")
    for name, circuit in cases():
        result = qir.compile(circuit, device)
        lines = result.emit().splitlines()
        dropped = draw.choice([number for number, line in enumerate(lines) if line.startswith("cx")])
        layouts = {key: result.report[key] for key in ("initial_layout", "final_layout")}
        texts = ("\n".join(kept) for kept in (lines, lines[:dropped] + lines[dropped + 1 :]))
        cells = ["{}, {:.1f} s".format(*timed(verify_text, result.original, text, device, layouts)) for text in texts]
        print(f"| {name} | {result.report['gates']} | {' | '.join(cells)} |", flush=True)


def table():
    import wide as referee

    targets = {
        name: referee.target(json.loads((SHARED / f"devices/{name}.json").read_text())) for name in referee.DEVICES
    }
    rows = []
    for name, circuit in referee.circuits():
        for device, target in targets.items():
            rows.append(timed(qir.compile(circuit, target).verify))
            print(f"{name:32} {device:10} {rows[-1][0]}, {rows[-1][1]:.1f} s", flush=True)
    statuses, seconds = zip(*rows)
    print(dict(Counter(statuses)), f"{sum(seconds):.0f} s in all, and at most {max(seconds):.1f} s")


if __name__ == "__main__":
    sys.path[:0] = [str(ROOT / "tests"), str(SHARED / "referee")]
    {"mutants": mutants, "wide": wide, "table": table}.get(" ".join(sys.argv[1:]), lambda: sys.exit(__doc__))()
