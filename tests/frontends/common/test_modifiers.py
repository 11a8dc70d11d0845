import cmath
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from qiskit import QuantumCircuit
from qiskit.circuit.library import UnitaryGate
from qiskit.quantum_info import Operator

from qir.core.diagnostics import QirError
from qir.core.gates import SYMBOLIC, UNITARY, Gate
from qir.core.gates.matrices import matrix
from qir.core.table import Operation
from qir.frontends.common.modifiers import Unitary, control, inverse, power

NAMED = sorted(UNITARY - SYMBOLIC - {Gate.CAN, Gate.PHASES, Gate.PARITY, Gate.PAULI, Gate.MOVE, Gate.BRIDGE})
PARAMETER = 0.73
ANGLES = st.integers(-900, 900).map(lambda hundredths: hundredths / 100)


def matrix_of(unitary, width=3):
    """Qubit 0 is the least significant."""
    phase = unitary.phase + sum(factor * PARAMETER for factor, _ in unitary.symbolic_phase)
    circuit = QuantumCircuit(width)
    for gate, qubits, angles, *_, controls in unitary.operations:
        if gate in SYMBOLIC:
            gate, angles = Gate[gate.name[:2]], (angles[0] * PARAMETER,)
        own = matrix(gate, angles)
        whole = np.eye(2 ** len(qubits), dtype=complex)
        first = sum(active << place for place, active in enumerate(reversed(controls))) * len(own)
        whole[first : first + len(own), first : first + len(own)] = own
        circuit.append(UnitaryGate(whole), qubits[::-1])
    return cmath.exp(1j * phase) * Operator(circuit).data


@st.composite
def unitaries(draw, gates=NAMED):
    operations = []
    for gate in draw(st.lists(st.sampled_from(gates), max_size=3)):
        controls = tuple(draw(st.lists(st.booleans(), max_size=0 if gate in SYMBOLIC else 3 - gate.qubit_count)))
        qubits = tuple(draw(st.permutations(range(3))))[: gate.qubit_count + len(controls)]
        angles = tuple(draw(ANGLES) for _ in range(gate.angle_count))
        operations.append(Operation(gate, qubits, angles, controls=controls))
    symbolic_phase = [(draw(ANGLES), 0)] if gates != NAMED else []
    return Unitary(operations, draw(st.just(0.0) | ANGLES), symbolic_phase)


ANY = unitaries() | unitaries([Gate.RX_SYM, Gate.RZ_SYM, Gate.H])


@given(ANY, st.booleans())
def test_control_keeps_the_phase(unitary, active):
    on = np.diag([not active, active])
    expected = np.kron(on, matrix_of(unitary)) + np.kron(np.eye(2) - on, np.eye(8))
    assert np.allclose(matrix_of(control(unitary, 3, active), 4), expected)


@given(ANY)
def test_inverse(unitary):
    assert np.allclose(matrix_of(inverse(unitary)), matrix_of(unitary).conj().T)


@given(ANY, st.integers(-9, 9))
def test_whole_power(unitary, exponent):
    assert np.allclose(matrix_of(power(unitary, exponent)), np.linalg.matrix_power(matrix_of(unitary), exponent))


@given(unitaries(), st.sampled_from([0.5, -0.25, 1.7]))
def test_fractional_power_is_the_principal_one(unitary, exponent):
    values, vectors = np.linalg.eig(matrix_of(unitary))
    angles = np.where(np.angle(values) < 1e-9 - math.pi, math.pi, np.angle(values))
    expected = vectors * np.exp(1j * exponent * angles) @ np.linalg.inv(vectors)
    assert np.allclose(matrix_of(power(unitary, exponent)), expected, atol=1e-7)


def test_controls_choose_named_gates():
    flip = Unitary([Operation(Gate.X, (0,))])
    assert control(control(flip, 1), 2).operations == [Operation(Gate.CCX, (2, 1, 0))]
    wide = control(control(control(flip, 1), 2), 3)
    assert wide.operations == [Operation(Gate.X, (3, 2, 1, 0), controls=(True, True, True))]


def test_a_huge_power_is_refused_before_it_is_built():
    pair = Unitary([Operation(Gate.H, (0,)), Operation(Gate.CX, (0, 1))])
    with pytest.raises(QirError, match="limit of"):
        power(pair, 10**12)
