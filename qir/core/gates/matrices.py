"""Matrices of gates, phase included. A gate's first qubit is the most significant bit."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from qir.core.gates.catalog import Gate

Matrix = NDArray[np.complex128]

PAULIS: dict[str, Matrix] = {
    "I": np.eye(2, dtype=complex),
    "X": np.array([[0, 1], [1, 0]], complex),
    "Y": np.array([[0, -1j], [1j, 0]], complex),
    "Z": np.array([[1, 0], [0, -1]], complex),
}


def matrix(gate: Gate, angles: Sequence[float] = ()) -> Matrix:
    """The matrix of a gate of fixed width. A symbolic rotation has none."""
    if gate.record.matrix is None:
        raise KeyError(gate)
    return np.array(gate.record.matrix(*angles[: gate.angle_count]), complex)


def controlled(target: Matrix) -> Matrix:
    result = np.eye(2 * len(target), dtype=complex)
    result[len(target) :, len(target) :] = target
    return result


def pauli(letters: str) -> Matrix:
    """The tensor product that a string such as `ZIX` names."""
    product = PAULIS[letters[0]]
    for letter in letters[1:]:
        product = np.asarray(np.kron(product, PAULIS[letter]), np.complex128)
    return product


def rotation(letters: str, angle: float) -> Matrix:
    """exp(−i · angle/2 · P), for a string of Paulis P."""
    axis = pauli(letters)
    return np.asarray(math.cos(angle / 2) * np.eye(len(axis)) - 1j * math.sin(angle / 2) * axis, complex)


def phase(angle: float) -> Matrix:
    return np.diag([1, cmath.exp(1j * angle)])


def u_angles(unitary: Matrix) -> tuple[float, float, float, float]:
    """θ, φ, λ and γ such that the one-qubit `unitary` is exp(iγ) · U(θ, φ, λ)."""
    half_determinant = cmath.phase(unitary[0, 0] * unitary[1, 1] - unitary[0, 1] * unitary[1, 0]) / 2
    below, diagonal = unitary[1] * cmath.exp(-1j * half_determinant)
    half_sum, half_difference = cmath.phase(diagonal), cmath.phase(below)
    theta = 2 * math.atan2(abs(below), abs(diagonal))
    return theta, half_sum + half_difference, half_sum - half_difference, half_determinant - half_sum
