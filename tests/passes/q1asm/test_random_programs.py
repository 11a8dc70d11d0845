"""Random programs with loops, branches, virtual Z and sweeps play on the simulator as their timed circuits say."""

import random
from collections import Counter, defaultdict

import numpy as np
import pytest
from qblox_bench import chip, play, rotations

import qir
from qir.core.conditions import holds
from qir.core.expressions import evaluate
from qir.core.gates import Gate
from qir.core.program import For, If
from qir.core.table import GateTable
from qir.core.timing import feedback_cycles, latency_cycles

SHOTS, POINTS, RESET_NS = 2, 3, 400
SWEEP = {"a": (-2.0, 2.5, POINTS), "t": (0, 90, 2)}


def random_source(rng):
    def gate():
        q = rng.randrange(3)
        fixed = [f"sx q[{q}];", f"rz({rng.uniform(-3, 3)}) q[{q}];", f"rx({rng.uniform(1, 3)}) q[{q}];"]
        return rng.choice([*fixed, f"rz(a) q[{q}];", f"rx(a) q[{q}];", f"cz q[1], q[{q & 2}];"])

    def gates():
        return " ".join(gate() for _ in range(rng.randint(1, 3)))

    def statement(depth):
        one, other = rng.sample(range(3), 2)
        match rng.randrange(7 if depth else 6):
            case 0:
                return f"c[{one}] = measure q[{one}]; if (c[{one}] == {rng.randrange(2)}) {{ {gates()} }}"
            case 1:
                both = f"c[{one}] = measure q[{one}]; c[{other}] = measure q[{other}];"
                return f"{both} if (c[{one}]) {{ {gates()} }} else {{ {gates()} }} if (c[{other}]) {{ {gates()} }}"
            case 2:
                return f"c[{one}] = measure q[{one}];"
            case 3:
                return f"barrier q; delay[t + 100ns] q[{one}];"
            case 6:
                return f"for int i{depth} in [1:{rng.randint(2, 3)}] {{ {block(depth - 1)} }}"
        return gates()

    def block(depth):
        return " ".join(statement(depth) for _ in range(rng.randint(1, 3)))

    head = 'OPENQASM 3.0; include "stdgates.inc"; input float a; input duration t; qubit[3] q; bit[3] c;'
    return f"{head} rx(a) q; delay[t] q; {block(2)} {block(2)} barrier q; sx q;"


class Reference:
    """Runs a timed circuit, drawing each result at random. `pulses` holds each start and its angle × exp(i·phase)."""

    def __init__(self, program, rng):
        self.program, self.rng, self.now = program, rng, 0
        self.pulses, self.measured, self.outcomes = defaultdict(list), defaultdict(list), defaultdict(list)

    def shot(self, **values):
        self.now += RESET_NS
        self.values = [evaluate(expression, values) for expression in self.program.expressions]
        self.bits, self.frames = [0] * 3, Counter()
        self.body(self.program.body)

    def body(self, body):
        device = self.program.device
        for node in body:
            if isinstance(node, GateTable):
                self.run(node)
                self.now += 4 * latency_cycles(node, device)
            elif isinstance(node, For):
                for _ in range(node.count):
                    self.body(node.body)
            elif isinstance(node, If):
                end = self.now + 4 * latency_cycles(node, device)
                self.now += 4 * feedback_cycles(device)
                self.body(node.then if holds(node.condition, self.bits) else node.otherwise)
                self.now = end

    def run(self, table):
        delays = [
            (op.start, op.angles[0] * self.values[op.arg]) for op in table.operations() if op.gate is Gate.WAIT_SYM
        ]
        for op in table.operations():
            qubit, start = op.qubits[0], self.now + 4 * op.start + sum(ns for cycle, ns in delays if cycle <= op.start)
            angle = op.angles[0] if op.angles else op.gate.record.fixed_angle
            if op.gate in (Gate.RX_SYM, Gate.RZ_SYM):
                angle *= self.values[op.arg]
            if op.gate in (Gate.RZ, Gate.RZ_SYM):
                self.frames[qubit] += angle
            elif op.gate in (Gate.SX, Gate.X, Gate.RX, Gate.RX_SYM):
                self.pulses[f"drive{qubit}"].append((start, angle * np.exp(-1j * self.frames[qubit])))
            elif op.gate is Gate.MEASURE:
                self.bits[op.arg] = self.rng.randrange(2)
                self.outcomes[f"readout{qubit}"].append(self.bits[op.arg])
                self.measured[f"readout{qubit}"].append(start)
        self.now += sum(ns for _, ns in delays)


@pytest.mark.filterwarnings("ignore::qir.QirWarning")
@pytest.mark.parametrize("seed", [0, 4, 39])
def test_the_simulator_plays_what_the_timed_circuit_says(tmp_path, seed):
    rng = random.Random(seed)
    cycles = {"rotation": 5, "cz": 10, "measure": rng.choice([75, 250]), "reset": RESET_NS // 4}
    shared = {"feedlines": [[0, 1, 2], [3, 4, 5]]} if seed % 2 else {}
    device = chip(tmp_path, gates=["rz", "sx", "x", "rx", "cz"], cycles=cycles, **shared)
    options = {"keep_placement": True, "shots": SHOTS, "sweep": SWEEP, "level": seed % 3}
    result = qir.compile(random_source(rng), device, emit="qblox", **options)
    reference = Reference(result.program, rng)
    for _ in range(SHOTS):
        for a in np.linspace(*SWEEP["a"]):
            for t in np.linspace(*SWEEP["t"]):
                reference.shot(a=a, t=t)
    played = play(result.emit(), reference.outcomes)
    (end_ns,) = set(played.end_ns.values())
    lead_ns = end_ns - reference.now
    assert lead_ns in (0, 8)
    for line, pulses in reference.pulses.items():
        found = rotations(played.samples[line])
        assert [start - lead_ns for start, *_ in found] == [start for start, _ in pulses]
        assert [size * np.exp(1j * phase) for _, size, phase in found] == pytest.approx(
            [p for _, p in pulses], abs=3e-3
        )
    assert {
        line: [time - lead_ns for time, _ in times] for line, times in played.acquired.items()
    } == reference.measured
