"""The matrix of each unitary gate, phase included. A gate's first qubit is the most significant bit."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from qir.core.gates import Gate

Matrix = NDArray[np.complex128]

_I: Matrix = np.eye(2, dtype=complex)
_X: Matrix = np.array([[0, 1], [1, 0]], complex)
_Y: Matrix = np.array([[0, -1j], [1j, 0]], complex)
_Z: Matrix = np.array([[1, 0], [0, -1]], complex)
_H: Matrix = (_X + _Z) / math.sqrt(2)
_SX: Matrix = ((1 + 1j) * _I + (1 - 1j) * _X) / 2
_SWAP: Matrix = np.eye(4, dtype=complex)[[0, 2, 1, 3]]


def matrix(gate: Gate, angles: Sequence[float] = ()) -> Matrix:
    """The matrix of a gate of fixed width. A symbolic rotation has none."""
    return np.array(_MATRICES[gate](*angles[: gate.angle_count]), complex)


def controlled(target: Matrix) -> Matrix:
    result = np.eye(2 * len(target), dtype=complex)
    result[len(target) :, len(target) :] = target
    return result


def u_angles(unitary: Matrix) -> tuple[float, float, float, float]:
    """θ, φ, λ and γ such that the one-qubit `unitary` is exp(iγ) · U(θ, φ, λ)."""
    half_determinant = cmath.phase(unitary[0, 0] * unitary[1, 1] - unitary[0, 1] * unitary[1, 0]) / 2
    below, diagonal = unitary[1] * cmath.exp(-1j * half_determinant)
    half_sum, half_difference = cmath.phase(diagonal), cmath.phase(below)
    theta = 2 * math.atan2(abs(below), abs(diagonal))
    return theta, half_sum + half_difference, half_sum - half_difference, half_determinant - half_sum


def _rotation(angle: float, *paulis: Matrix) -> Matrix:
    axis = paulis[0]
    for pauli in paulis[1:]:
        axis = np.asarray(np.kron(axis, pauli), np.complex128)
    return np.asarray(math.cos(angle / 2) * np.eye(len(axis)) - 1j * math.sin(angle / 2) * axis, complex)


def _phase(angle: float) -> Matrix:
    return np.diag([1, cmath.exp(1j * angle)])


def _phases(ab: float, ac: float, bc: float, abc: float) -> Matrix:
    pairs = _rotation(ab, _Z, _Z, _I) @ _rotation(ac, _Z, _I, _Z) @ _rotation(bc, _I, _Z, _Z)
    return pairs @ _rotation(abc, _Z, _Z, _Z)


_MATRICES: dict[Gate, Callable[..., Matrix]] = {
    Gate.ID: lambda: _I,
    Gate.X: lambda: _X,
    Gate.Y: lambda: _Y,
    Gate.Z: lambda: _Z,
    Gate.H: lambda: _H,
    Gate.S: lambda: _phase(math.pi / 2),
    Gate.SDG: lambda: _phase(-math.pi / 2),
    Gate.T: lambda: _phase(math.pi / 4),
    Gate.TDG: lambda: _phase(-math.pi / 4),
    Gate.SX: lambda: _SX,
    Gate.SXDG: lambda: _SX.conj(),
    Gate.RX: lambda angle: _rotation(angle, _X),
    Gate.RY: lambda angle: _rotation(angle, _Y),
    Gate.RZ: lambda angle: _rotation(angle, _Z),
    Gate.P: _phase,
    Gate.U: lambda theta, phi, lam: _phase(phi) @ _rotation(theta, _Y) @ _phase(lam),
    Gate.CX: lambda: controlled(_X),
    Gate.CY: lambda: controlled(_Y),
    Gate.CZ: lambda: controlled(_Z),
    Gate.CH: lambda: controlled(_H),
    Gate.SWAP: lambda: _SWAP,
    Gate.CP: lambda angle: controlled(_phase(angle)),
    Gate.CRX: lambda angle: controlled(_rotation(angle, _X)),
    Gate.CRY: lambda angle: controlled(_rotation(angle, _Y)),
    Gate.CRZ: lambda angle: controlled(_rotation(angle, _Z)),
    Gate.RXX: lambda angle: _rotation(angle, _X, _X),
    Gate.RYY: lambda angle: _rotation(angle, _Y, _Y),
    Gate.RZZ: lambda angle: _rotation(angle, _Z, _Z),
    Gate.CCX: lambda: controlled(controlled(_X)),
    Gate.CCZ: lambda: controlled(controlled(_Z)),
    Gate.CSWAP: lambda: controlled(_SWAP),
    Gate.CAN: lambda xx, yy, zz: _rotation(xx, _X, _X) @ _rotation(yy, _Y, _Y) @ _rotation(zz, _Z, _Z),
    Gate.PHASES: _phases,
    Gate.MOVE: lambda: _SWAP,
    Gate.BRIDGE: lambda: controlled(np.asarray(np.kron(_I, _X), complex)),
}
