"""Any power of a small circuit, by way of its matrix."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence

import numpy as np

from qir.core.diagnostics import QirError
from qir.core.gates import Gate
from qir.core.gates.matrices import Matrix, u_angles
from qir.core.limits import MAX_FRACTIONAL_POWER_QUBITS
from qir.core.table import Operation
from qir.core.unitaries import circuit_of, matrix_of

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
    return circuit_of(result, qubits), 0.0
