"""Random circuits on random connected devices stay equivalent and legal at every level."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from state_vectors import evolved, operations_of, program_of, random_state

import qir
from qir.core.device import Device
from qir.core.gates import SYMBOLIC, UNITARY, Gate
from qir.core.program import tables
from qir.core.rules import violations
from qir.core.table import Operation

NAMED = sorted(UNITARY - SYMBOLIC - {Gate.MOVE, Gate.BRIDGE})
REVERSIBLE = [Gate.X, Gate.H, Gate.T, Gate.TDG, Gate.S, Gate.CX, Gate.CX, Gate.CX, Gate.CZ, Gate.CCX, Gate.CCX]
LADDERS = [Gate.H, Gate.SX, Gate.RZ, Gate.CX, Gate.RZZ, Gate.PARITY, Gate.PARITY]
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


def assert_right(source, compiled, qubits):
    device = compiled.device
    for table in tables(compiled.body):
        assert not list(violations(table, device, device.timed, native=True))
    start = random_state(qubits, device.qubits - qubits)
    want = evolved(start, source)
    got = evolved(np.moveaxis(start, range(qubits), compiled.initial_layout[:qubits]), operations_of(compiled))
    got = np.moveaxis(got, compiled.final_layout[:qubits], range(qubits))
    assert abs(np.vdot(want, got)) == pytest.approx(1, abs=1e-9)


def compiled_at_random(data, gates, **options):
    device = data.draw(devices())
    qubits = data.draw(st.integers(3, device.qubits))
    source = [Operation(Gate.ID, (q,)) for q in range(qubits)] + data.draw(circuits(qubits, gates))
    compiled = qir.compile(program_of(qubits, source), device, **options).program
    assert_right(source, compiled, qubits)
    return compiled


@pytest.mark.parametrize("gates", [NAMED, REVERSIBLE, LADDERS], ids=["named", "reversible", "ladders"])
@pytest.mark.parametrize("level", [0, 1, 2])
@given(data=st.data())
def test_output_is_equivalent_and_legal(level, gates, data):
    compiled_at_random(data, gates, level=level, schedule=data.draw(st.sampled_from(["alap", "asap"])))


@pytest.mark.parametrize("level", [0, 1, 2])
@given(data=st.data())
def test_fixed_angles_use_only_the_fixed_pulses(level, data):
    compiled = compiled_at_random(data, REVERSIBLE, level=level, fixed_angles=True)
    for operation in operations_of(compiled):
        if len(operation.qubits) == 1:
            assert operation.gate in (Gate.RX, Gate.RY)
            assert abs(operation.angles[0]) in (math.pi / 4, math.pi / 2, math.pi)


@given(data=st.data())
def test_restored_layout_is_the_initial_one(data):
    compiled = compiled_at_random(data, NAMED, restore_layout=True)
    assert compiled.final_layout == compiled.initial_layout
