"""The matrix of a small circuit, and a circuit for a small matrix. The first qubit is the most significant bit."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from qir.core.gates import Gate
from qir.core.gates.matrices import Matrix, matrix, rotation, u_angles
from qir.core.gates.operation import Circuit, Operation

_NOISE = 1e-12


def matrix_of(operations: Sequence[Operation], qubits: Sequence[int]) -> Matrix:
    """Raises `KeyError` for an operation that has no matrix."""
    result = np.eye(2 ** len(qubits), dtype=complex)
    for operation in operations:
        if operation.gate is not Gate.BARRIER:
            places = [qubits.index(qubit) for qubit in operation.qubits]
            multiply(result, _own_matrix(operation), places, operation.controls)
    return result


def multiply(product: Matrix, factor: Matrix, places: Sequence[int], controls: Sequence[bool] = ()) -> None:
    """Applies `factor` to `product` in place. `places` are those of the controls, and then its own."""
    size = len(product)
    view = np.moveaxis(product.reshape([2] * (size.bit_length() - 1) + [size]), places, range(len(places)))
    block = view[tuple(map(int, controls))]
    block[...] = (factor @ block.reshape(len(factor), -1)).reshape(block.shape)


def circuit_of(unitary: Matrix, qubits: Sequence[int]) -> Circuit:
    """Controlled one-qubit gates whose product is `unitary`, phase included."""
    factors = list(islice(_two_level_factors(unitary), len(unitary) + 1))
    # A two-level factor costs about 2ⁿ CNOTs, and all of a Shannon decomposition less than 4ⁿ.
    if len(factors) > len(unitary):
        from qir.core.shannon import shannon_step

        return shannon_step(unitary, qubits, circuit_of)
    return [operation for factor in reversed(factors) for operation in _two_level_gate(*factor, qubits)]


def _own_matrix(operation: Operation) -> Matrix:
    if operation.gate in (Gate.PAULI, Gate.PARITY):
        return rotation(operation.paulis or "Z" * len(operation.qubits), operation.angles[0])
    return matrix(operation.gate, operation.angles)


def _two_level_factors(unitary: Matrix) -> Iterator[tuple[int, int, Matrix]]:
    """Givens rotations whose product, from the left, is `unitary`. Each mixes two states that differ in one qubit."""
    gray = [state ^ (state >> 1) for state in range(len(unitary))]
    rest = unitary[np.ix_(gray, gray)]
    for column in range(len(gray) - 2):
        for row in range(len(gray) - 1, column, -1):
            upper, lower = rest[row - 1 : row + 1, column]
            if abs(lower) > _NOISE or (row == column + 1 and abs(upper - 1) > _NOISE):
                factor = np.array([[upper, -lower.conjugate()], [lower, upper.conjugate()]])
                factor /= math.hypot(abs(upper), abs(lower))
                rest[row - 1 : row + 1] = factor.conj().T @ rest[row - 1 : row + 1]
                yield gray[row - 1], gray[row], factor
    yield gray[-2], gray[-1], rest[-2:, -2:]


def _two_level_gate(first: int, second: int, factor: Matrix, qubits: Sequence[int]) -> Iterator[Operation]:
    masks = {qubit: 1 << place for place, qubit in enumerate(reversed(qubits))}
    (target,) = (qubit for qubit in qubits if masks[qubit] == first ^ second)
    others = tuple(qubit for qubit in qubits if qubit != target)
    controls = tuple(bool(first & masks[qubit]) for qubit in others)
    theta, phi, lam, phase = u_angles(factor[::-1, ::-1] if first > second else factor)
    # RZ(-2γ) is exp(iγ) · P(-2γ), and U makes up for the P.
    if abs(phase) > _NOISE:
        yield Operation(Gate.RZ, (*others, target), (-2 * phase,), controls=controls)
    yield Operation(Gate.U, (*others, target), (theta, phi, lam + 2 * phase), controls=controls)
