import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from state_vectors import evolved, operations_of, program_of, random_state

from qir.core.devices.device import Device
from qir.core.diagnostics import QirError
from qir.core.gates import UNITARY, Gate
from qir.core.gates.definitions import on
from qir.core.table import Operation
from qir.passes.decomposition.decompose import Decompose

NAMED = sorted(UNITARY - {Gate.PARITY, Gate.PAULI, Gate.MOVE})
CLIFFORD_T = {Gate.ID, Gate.X, Gate.H, Gate.S, Gate.SDG, Gate.T, Gate.TDG, Gate.CX, Gate.CZ}


def line(qubits):
    return Device("line", qubits, tuple((qubit, qubit + 1) for qubit in range(qubits - 1)))


def controlled(gate, controls, angles=(0.3, -1.1, 2.5, 0.7)):
    qubits = tuple(range(controls + gate.qubit_count))
    return Operation(gate, qubits, angles[: gate.angle_count], line=3, controls=(True,) * controls)


def with_spare(operation, clean=0, dirty=0):
    width = len(operation.qubits)
    idle = [on(Gate.ID, wire) for wire in range(width, width + dirty)]
    return program_of(width + dirty, [*idle, operation], device=line(width + dirty + clean))


def decomposed(program, **options):
    """The decomposed operations, after checking that they do what the program does, phase included."""
    result = Decompose(**options).transform(program)
    state = random_state(program.width, zeros=result.width - program.width)
    got = operations_of(result)
    np.testing.assert_allclose(evolved(state, got), evolved(state, operations_of(program)), atol=1e-9)
    assert set(program.used_qubits()) <= set(result.used_qubits())
    assert not any(operation.controls for operation in got)
    return got


def cnots(operations):
    assert all(len(operation.qubits) == 1 or operation.gate in (Gate.CX, Gate.CZ) for operation in operations)
    return sum(len(operation.qubits) == 2 for operation in operations)


@pytest.mark.parametrize("gate", NAMED, ids=lambda gate: gate.name)
@pytest.mark.parametrize(("controls", "clean", "dirty"), [(1, 0, 0), (2, 1, 0), (3, 0, 0), (3, 0, 1), (4, 2, 0)])
def test_any_gate_takes_controls(gate, controls, clean, dirty):
    got = decomposed(with_spare(controlled(gate, controls), clean, dirty))
    assert cnots(got) or gate is Gate.ID
    assert {operation.line for operation in got} <= {0, 3}


@pytest.mark.parametrize("controls", range(3, 10))
@pytest.mark.parametrize("clean", [1, 2, 3])
def test_a_toffoli_with_scratch_is_linear_and_clifford_t(controls, clean):
    got = decomposed(with_spare(controlled(Gate.X, controls), clean=clean))
    assert cnots(got) == 6 * controls - 6
    assert {operation.gate for operation in got} <= CLIFFORD_T


@pytest.mark.parametrize("controls", range(3, 9))
@pytest.mark.parametrize("dirty", [1, 2, 4])
def test_a_toffoli_with_idle_qubits_is_linear_and_clifford_t(controls, dirty):
    got = decomposed(with_spare(controlled(Gate.X, controls), dirty=dirty))
    assert cnots(got) == 12 * controls - 18 - 4 * min(dirty, controls - 2)
    assert {operation.gate for operation in got} <= CLIFFORD_T


@pytest.mark.parametrize(("controls", "expected"), [(3, 14), (4, 30), (5, 62), (6, 118), (8, 278)])
def test_a_toffoli_on_the_whole_device_is_quadratic(controls, expected):
    assert cnots(decomposed(with_spare(controlled(Gate.X, controls)))) == expected


@pytest.mark.parametrize("gate", [Gate.SX, Gate.S, Gate.T, Gate.H, Gate.Y, Gate.SWAP])
def test_scratch_keeps_other_gates_to_multiples_of_45_degrees(gate):
    got = decomposed(with_spare(controlled(gate, 6), clean=2))
    assert all(abs(math.remainder(angle, math.pi / 4)) < 1e-12 for operation in got for angle in operation.angles)


@st.composite
def operations(draw, width):
    gate = draw(st.sampled_from([Gate.X] * 30 + [Gate.CX, Gate.Z, Gate.PARITY] * 5 + NAMED))
    qubits = tuple(draw(st.permutations(range(width)))[: draw(st.integers(gate.qubit_count, width))])
    angle = st.sampled_from([0.0, math.pi, -math.pi / 2, math.pi / 4]) | st.floats(-7, 7)
    angles = draw(st.tuples(*[angle] * gate.angle_count))
    extra = 0 if gate is Gate.PARITY else len(qubits) - gate.qubit_count
    return Operation(gate, qubits, angles, controls=draw(st.tuples(*[st.booleans()] * extra)))


@given(st.lists(operations(6), max_size=6), st.integers(0, 4), st.booleans())
def test_random_programs_keep_their_meaning(circuit, clean, keep_blocks):
    got = decomposed(program_of(6, circuit, device=line(6 + clean)), keep_blocks=keep_blocks)
    left = {step.gate for step in got if len(step.qubits) > 1}
    assert not left & {Gate.CSWAP, Gate.PARITY} if keep_blocks else left <= {Gate.CX, Gate.CZ}


@st.composite
def reversible_gates(draw):
    """Mostly controls among the first five qubits and targets among the rest, so that products recur."""
    target = draw(st.sampled_from([5, 6] * 6 + [0, 1, 4]))
    controls = draw(st.lists(st.sampled_from([q for q in range(5) if q != target]), unique=True, min_size=2))
    signs = draw(st.tuples(*[st.sampled_from([True, True, False])] * len(controls)))
    between = on(draw(st.sampled_from([Gate.X, Gate.X, Gate.T, Gate.ID, Gate.H])), draw(st.integers(0, 6)))
    return [between, Operation(draw(st.sampled_from([Gate.X, Gate.Z, Gate.SX])), (*controls, target), controls=signs)]


@given(st.lists(reversible_gates(), min_size=4, max_size=20), st.integers(0, 5))
def test_shared_products_keep_the_meaning(pairs, clean):
    circuit = [operation for pair in pairs for operation in pair]
    decomposed(program_of(7, circuit, device=line(7 + clean)), share=True)


def test_gates_with_the_same_controls_share_their_product():
    circuit = [Operation(Gate.X, (0, 1, 2, target), controls=(True,) * 3) for target in (3, 4, 5)]
    assert cnots(decomposed(program_of(6, circuit, device=line(9)), share=True)) == 2 * 6 + 3


def test_a_control_that_changes_sign_costs_one_cnot():
    toffoli = controlled(Gate.X, 3)
    circuit = [toffoli, on(Gate.X, 2), toffoli._replace(qubits=(0, 1, 2, 4))]
    assert cnots(decomposed(program_of(5, circuit, device=line(8)), share=True)) == 2 * 6 + 2 + 1


def test_options_keep_blocks_and_swaps():
    program = program_of(3, [on(Gate.SWAP, 0, 1), on(Gate.CCZ, 0, 1, 2), controlled(Gate.RY, 1)])
    assert [step.gate for step in decomposed(program, keep_blocks=True)] == [Gate.SWAP, Gate.CCZ, Gate.CRY]
    assert decomposed(program, keep_swaps=True)[0].gate is Gate.SWAP


def test_a_qubit_is_not_borrowed_after_its_last_measurement():
    program = program_of(5, [on(Gate.MEASURE, 4), controlled(Gate.X, 3)])
    assert [step.gate for step in operations_of(Decompose().transform(program)) if 4 in step.qubits] == [Gate.MEASURE]


def test_scratch_leaves_room_for_dead_and_pinned_qubits():
    device = Device("line", 9, line(8).edges, dead_qubits=(8,))
    program = program_of(7, [controlled(Gate.X, 5)], device=device, initial_layout=(None,) * 6 + (0,))
    result = Decompose().transform(program)
    assert (result.scratch, result.initial_layout) == (1, (None,) * 6 + (0, None))


@pytest.mark.parametrize(("gate", "qubits"), [(Gate.X, 18), (Gate.Z, 21), (Gate.Z, 30)])
def test_a_wide_gate_gets_eight_scratch_wires(gate, qubits):
    assert Decompose().transform(with_spare(controlled(gate, qubits - 1), clean=20)).scratch == 8


def test_a_huge_gate_without_a_spare_qubit_is_refused_at_its_line():
    with pytest.raises(QirError, match="needs a spare qubit") as caught:
        Decompose().transform(program_of(301, [controlled(Gate.X, 300)]))
    assert caught.value.line == 3


def test_a_routed_program_is_refused():
    with pytest.raises(QirError, match="before `route`"):
        Decompose().transform(program_of(1, [], physical=True))
