"""The KAK decomposition of many two-qubit unitaries at once: one-qubit gates, RXX · RYY · RZZ, one-qubit gates.

In the magic basis, products of one-qubit gates are the real rotations and the middle factor is diagonal. So for
M = K₁·D·K₂, the symmetric matrix MᵀM = K₂ᵀ·D²·K₂ gives K₂ as its eigenvectors.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qir.core.gates import Gate
from qir.core.gates.matrices import Matrix, matrix

Floats = NDArray[np.float64]

ACCURACY = 1e-11
_MAGIC = np.array([[1, 0, 0, 1j], [0, 1j, 1, 0], [0, 1j, -1, 0], [1, 0, 0, -1j]]) / np.sqrt(2)
_SIGNS = np.array(
    [np.diag(_MAGIC.conj().T @ np.kron(p, p) @ _MAGIC).real for p in map(matrix, (Gate.X, Gate.Y, Gate.Z))]
)
_MIXES = (0.61, 1.93, 2.71, 0.17)
"""The real and imaginary parts of MᵀM commute, and almost any mix of them has their eigenvectors."""


class Kak(NamedTuple):
    before: Matrix  # by unitary and wire
    angles: Floats  # by unitary: XX, YY and ZZ
    after: Matrix
    exact: NDArray[np.bool_]  # whether the factors are right to within `ACCURACY`


def kak(unitaries: Matrix) -> Kak:
    magic = _MAGIC.conj().T @ (unitaries / np.linalg.det(unitaries)[:, None, None] ** 0.25) @ _MAGIC
    square = magic.mT @ magic
    vectors, exact = np.zeros(square.shape), np.zeros(len(square), np.bool_)
    for mix in _MIXES:
        left = np.flatnonzero(~exact)
        vectors[left] = np.linalg.eigh((square[left] * np.exp(1j * mix)).real).eigenvectors
        rest = vectors[left].mT @ square[left] @ vectors[left] * (1 - np.eye(4))
        exact[left] = np.abs(rest).max(axis=(1, 2), initial=0) < ACCURACY
    vectors[:, :, 0] *= np.sign(np.linalg.det(vectors))[:, None]
    phases = np.angle(np.einsum("nji,njk,nki->ni", vectors, square, vectors)) / 2
    phases[:, 0] -= phases.sum(axis=1)
    after = (magic @ vectors * np.exp(-1j * phases)[:, None, :]).real
    return Kak(_factors(vectors.mT), -phases @ _SIGNS.T / 2, _factors(after), exact)


def u_angles(turns: Matrix) -> Floats:
    """θ, φ and λ of one-qubit unitaries, along a last axis."""
    below, diagonal = np.moveaxis(turns[..., 1, :] / np.sqrt(np.linalg.det(turns))[..., None], -1, 0)
    half_sum, half_difference = np.angle(diagonal), np.angle(below)
    theta = 2 * np.arctan2(np.abs(below), np.abs(diagonal))
    return np.stack([theta, half_sum + half_difference, half_sum - half_difference], axis=-1)


def _factors(rotations: Floats) -> Matrix:
    """With its indices regrouped by wire, A ⊗ B is the outer product of A and B."""
    outer = (_MAGIC @ rotations @ _MAGIC.conj().T).reshape(-1, 2, 2, 2, 2).swapaxes(2, 3).reshape(-1, 4, 4)
    each = np.arange(len(outer))
    row, column = np.divmod(np.abs(outer).reshape(-1, 16).argmax(axis=1), 4)
    factors = np.stack([outer[each, :, column], outer[each, row]], axis=1).reshape(-1, 2, 2, 2)
    return np.asarray(factors / np.sqrt(np.linalg.det(factors))[..., None, None], np.complex128)
