"""Any power of a small circuit, by way of its matrix."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator, Sequence

import numpy as np

from qir.core.diagnostics import QirError
from qir.core.gates import Gate
from qir.core.gates.matrices import Matrix, matrix, u_angles
from qir.core.limits import MAX_FRACTIONAL_POWER_QUBITS
from qir.core.table import Operation

_NOISE = 1e-12


def principal_angle(eigenvalue: complex) -> float:
    """The angle in (-π, π]. Rounding must not take -1 to the far side of the cut."""
    angle = cmath.phase(eigenvalue)
    return math.pi if angle < -math.pi + _NOISE else angle


def matrix_power(operations: Sequence[Operation], phase: float, exponent: float) -> tuple[list[Operation], float]:
    """The operations and the global phase of a circuit's principal power."""
    qubits = sorted({qubit for operation in operations for qubit in operation.qubits})
    if len(qubits) > MAX_FRACTIONAL_POWER_QUBITS:
        raise QirError(
            f"a fractional power of a gate on {len(qubits)} qubits is not supported; "
            f"the limit is {MAX_FRACTIONAL_POWER_QUBITS}, and controls outside the power do not count"
        )
    values, vectors = np.linalg.eig(cmath.exp(1j * phase) * matrix_of(operations, qubits))
    # The eigenvectors of a repeated eigenvalue come out oblique.
    basis = np.linalg.qr(vectors).Q
    powers = np.exp([1j * exponent * principal_angle(value) for value in values])
    result: Matrix = (basis * powers) @ basis.conj().T
    if len(qubits) == 1:
        *angles, phase = u_angles(result)
        return [Operation(Gate.U, tuple(qubits), tuple(angles))], phase
    factors = reversed(list(_two_level_factors(result)))
    return [operation for factor in factors for operation in _two_level_gate(*factor, qubits)], 0.0


def matrix_of(operations: Sequence[Operation], qubits: list[int]) -> Matrix:
    """The matrix of gates with known angles. The first of `qubits` is the most significant bit."""
    size = 2 ** len(qubits)
    result = np.eye(size, dtype=complex).reshape([2] * len(qubits) + [size])
    for gate, operands, angles, *_, controls in operations:
        if gate is not Gate.BARRIER:
            view = np.moveaxis(result, [qubits.index(qubit) for qubit in operands], range(len(operands)))
            block = view[tuple(map(int, controls))]
            block[...] = (matrix(gate, angles) @ block.reshape(2**gate.qubit_count, -1)).reshape(block.shape)
    return result.reshape(size, size)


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


def _two_level_gate(first: int, second: int, factor: Matrix, qubits: list[int]) -> Iterator[Operation]:
    masks = {qubit: 1 << place for place, qubit in enumerate(reversed(qubits))}
    (target,) = (qubit for qubit in qubits if masks[qubit] == first ^ second)
    others = tuple(qubit for qubit in qubits if qubit != target)
    controls = tuple(bool(first & masks[qubit]) for qubit in others)
    theta, phi, lam, phase = u_angles(factor[::-1, ::-1] if first > second else factor)
    # RZ(-2γ) is exp(iγ) · P(-2γ), and U makes up for the P.
    if abs(phase) > _NOISE:
        yield Operation(Gate.RZ, (*others, target), (-2 * phase,), controls=controls)
    yield Operation(Gate.U, (*others, target), (theta, phi, lam + 2 * phase), controls=controls)
