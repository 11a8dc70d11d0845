"""Random circuits and chips for the default mapper's tests, and what every result must satisfy."""

import math

import numpy as np
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from state_vectors import evolved, operations_of, random_state

from qir.core.devices.device import Device
from qir.core.devices.rules import violations
from qir.core.gates import SYMBOLIC, UNITARY, Gate
from qir.core.program import tables
from qir.core.table import Operation

NAMED = sorted(UNITARY - SYMBOLIC - {Gate.MOVE, Gate.BRIDGE, Gate.PAULI})
REVERSIBLE = [Gate.X, Gate.H, Gate.T, Gate.TDG, Gate.S, Gate.CX, Gate.CX, Gate.CX, Gate.CZ, Gate.CCX, Gate.CCX]
LADDERS = [Gate.H, Gate.SX, Gate.RZ, Gate.CX, Gate.RZZ, Gate.PARITY, Gate.PARITY]
SYMBOLS = [Gate.H, Gate.X, Gate.T, Gate.CX, Gate.CX, Gate.CZ, Gate.RX_SYM, Gate.RZ_SYM, Gate.RZ_SYM]
ANGLES = st.one_of(st.integers(-8, 8).map(lambda eighths: eighths * math.pi / 4), st.floats(-7, 7))


@st.composite
def devices(draw):
    """A random tree with some more edges. A timed one has neighbours in different frequency groups."""
    count = draw(st.integers(3, 7))
    group = [0]
    edges = set()
    for qubit in range(1, count):
        parent = draw(st.integers(0, qubit - 1))
        group.append((group[parent] + draw(st.integers(1, 2))) % 3)
        edges.add((parent, qubit))
    pairs = [(a, b) for b in range(count) for a in range(b) if group[a] != group[b]]
    edges = tuple(sorted(edges | draw(st.sets(st.sampled_from(pairs), max_size=3))))
    if not draw(st.booleans()):
        return Device(
            "random", count, tuple(edge[:: draw(st.sampled_from([1, -1]))] for edge in edges), draw(st.booleans())
        )
    groups = tuple(tuple(q for q in range(count) if group[q] == g) for g in sorted(set(group)))
    cycles = {"rotation": draw(st.integers(1, 2)), "cz": 2, "measure": 15, "reset": 31, "feedback": 15}
    return Device(
        "random", count, edges, frequency_groups=groups, feedlines=(tuple(range(count)),), cycle_ns=20, cycles=cycles
    )


@st.composite
def circuits(draw, qubits, gates):
    operations = []
    for gate in draw(st.lists(st.sampled_from(gates), min_size=1, max_size=25)):
        width = draw(st.integers(2, qubits)) if gate is Gate.PARITY else gate.qubit_count
        operands = draw(st.permutations(range(qubits)))[:width]
        operations.append(Operation(gate, tuple(operands), tuple(draw(ANGLES) for _ in range(gate.angle_count))))
    # Undoing part of the circuit gives the optimisations something to find.
    return operations + draw(st.lists(st.sampled_from(operations), max_size=10))


def share_of_examples(percent):
    """For a costly test: that share of the examples that the Hypothesis profile asks for."""
    return settings(max_examples=settings.default.max_examples * percent // 100)


def assert_legal(program):
    for table in tables(program.body):
        assert list(violations(table, program.device, program.timed, native=True)) == []


def assert_same_state(want, got):
    assert abs(np.vdot(want, got)) == pytest.approx(1, abs=1e-9)


def assert_right(source, compiled):
    """The program is legal, and does what the source does to any state, up to a global phase and its layouts."""
    assert_legal(compiled)
    qubits = source.qubit_count
    start = random_state(qubits, compiled.device.qubits - qubits)
    gates = [operation for operation in operations_of(compiled) if operation.gate is not Gate.WAIT]
    got = evolved(np.moveaxis(start, range(qubits), compiled.initial_layout[:qubits]), gates)
    got = np.moveaxis(got, compiled.final_layout[:qubits], range(qubits))
    assert_same_state(evolved(start, operations_of(source)), got)
