"""A plain simulator for straight-line programs. A state has one axis for each qubit."""

from functools import reduce

import numpy as np

from qir.core.gates import Gate
from qir.core.gates.matrices import matrix, rotation
from qir.core.program import Program, Register, join, tables
from qir.core.table import GateTable

SYMBOL_VALUE = 0.83
_BOUND = {Gate.RX_SYM: Gate.RX, Gate.RZ_SYM: Gate.RZ, Gate.RZZ_SYM: Gate.RZZ, Gate.RXX_SYM: Gate.RXX}


def program_of(qubits, operations, **fields):
    return Program((Register("q", qubits),), (Register("c", qubits),), join([GateTable.of(operations)]), **fields)


def operations_of(program):
    return [operation for table in tables(program.body) for operation in table.operations()]


def random_state(qubits, zeros=0):
    """An entangled state of `qubits` qubits, then `zeros` more in |0⟩."""
    state = np.zeros((2,) * (qubits + zeros), complex)
    state[(..., *[0] * zeros)] = np.random.default_rng(1).normal(size=(2,) * qubits + (2,)) @ [1, 1j]
    return state / np.linalg.norm(state)


def evolved(state, operations):
    state = state.copy()
    for operation in operations:
        index = [slice(None)] * state.ndim
        for qubit, active in zip(operation.qubits, operation.controls):
            index[qubit] = slice(int(active), int(active) + 1)
        own = operation.qubits[len(operation.controls) :]
        view = np.moveaxis(state[tuple(index)], own, range(len(own)))
        view[...] = (_matrix(operation) @ view.reshape(1 << len(own), -1)).reshape(view.shape)
    return state


def _matrix(operation):
    if operation.gate is Gate.PARITY:
        signs = reduce(np.kron, [np.array([1, -1])] * len(operation.qubits))
        return np.diag(np.exp(-0.5j * operation.angles[0] * signs))
    if operation.gate is Gate.PAULI:
        return rotation(operation.paulis, operation.angles[0])
    if operation.gate in _BOUND:
        return matrix(_BOUND[operation.gate], [operation.angles[0] * SYMBOL_VALUE])
    return matrix(operation.gate, operation.angles)


def assert_routed_like(source, routed):
    """The routed program keeps to its device's edges, and does what the source does, phase included."""
    circuit, used = operations_of(routed), source.used_qubits()
    assert all(routed.device.distances[step.qubits] == 1 for step in circuit if len(step.qubits) == 2)
    state = random_state(len(used), zeros=routed.device.qubits - len(used))
    renumbered = [step._replace(qubits=tuple(map(used.index, step.qubits))) for step in operations_of(source)]

    def laid_out(state, layout):
        return np.moveaxis(state, range(len(used)), [layout[wire] for wire in used])

    got = evolved(laid_out(state, routed.initial_layout), circuit)
    np.testing.assert_allclose(got, laid_out(evolved(state, renumbered), routed.final_layout), atol=1e-9)
