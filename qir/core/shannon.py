"""The quantum Shannon decomposition of a dense unitary, in its block-ZXZ form, which needs only polar decompositions.

The first qubit is the most significant bit. A multiplexor applies one of two matrices to the other qubits, as the first
is 0 or 1.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from qir.core.gates import Gate
from qir.core.gates.matrices import Matrix
from qir.core.gates.operation import Circuit, Operation


def shannon_step(
    unitary: Matrix, qubits: Sequence[int], smaller: Callable[[Matrix, Sequence[int]], Circuit]
) -> Circuit:
    """Four unitaries on all qubits but the first, which `smaller` builds, around three multiplexed Z rotations."""
    circuit: list[Operation] = []
    pending = np.eye(len(unitary) // 2, dtype=complex)
    for place, (if_zero, if_one) in enumerate(_multiplexors(unitary)):
        # What the last multiplexor left on the other qubits commutes with the H, and joins this one.
        first, angles, pending = _demultiplexed(if_zero @ pending, if_one @ pending)
        circuit += [Operation(Gate.H, (qubits[0],))] * (place > 0)
        circuit += [*smaller(first, qubits[1:]), *_multiplexed_rz(angles, qubits[0], qubits[1:])]
    return [*circuit, *smaller(pending, qubits[1:])]


def _multiplexors(unitary: Matrix) -> list[tuple[Matrix, Matrix]]:
    """Three multiplexors that give `unitary` when they run in this order, with an H on the first qubit between them."""
    (x, y), (below_x, below_y) = (np.hsplit(half, 2) for half in np.vsplit(unitary, 2))
    (stretch_x, turn_x), (stretch_y, turn_y) = _polar(x), _polar(y)
    identity, undone = np.eye(len(x), dtype=complex), 1j * turn_y.conj().T @ turn_x
    upper = (stretch_x + 1j * stretch_y) @ turn_x
    middle = 2 * upper.conj().T @ x - identity
    return [(identity, undone.conj().T), (identity, middle), (upper, below_x + below_y @ undone)]


def _polar(block: Matrix) -> tuple[Matrix, Matrix]:
    """A positive matrix and a unitary one, whose product is `block`."""
    left, values, right = np.linalg.svd(block)
    return (left * values) @ left.conj().T, left @ right


def _demultiplexed(if_zero: Matrix, if_one: Matrix) -> tuple[Matrix, NDArray[np.float64], Matrix]:
    """A unitary, the angle of a Z rotation for each basis state of the other qubits, and another unitary."""
    ratio = if_zero @ if_one.conj().T
    basis = _eigenbasis(ratio)
    phases = np.angle(np.diagonal(basis.conj().T @ ratio @ basis))
    return np.exp(0.5j * phases)[:, np.newaxis] * (basis.conj().T @ if_one), -phases, basis


def _eigenbasis(unitary: Matrix) -> Matrix:
    """That of the Cayley transform about the widest gap in the spectrum, so orthonormal where eigenvalues repeat."""
    phases = np.sort(np.angle(np.linalg.eigvals(unitary)))
    gaps = np.diff(phases, append=phases[0] + math.tau)
    pole = np.exp(1j * (phases + gaps / 2)[gaps.argmax()]) * np.eye(len(unitary))
    hermitian = 1j * np.linalg.solve(pole - unitary, pole + unitary)
    return np.linalg.eigh(hermitian + hermitian.conj().T)[1].astype(complex)


def _multiplexed_rz(angles: NDArray[np.float64], target: int, controls: Sequence[int]) -> Iterator[Operation]:
    """One rotation for each parity of the controls, in Gray code order."""
    gray = [step ^ (step >> 1) for step in range(len(angles))]
    for parity, following in zip(gray, [*gray[1:], 0]):
        signs = [(-1) ** (state & parity).bit_count() for state in range(len(angles))]
        yield Operation(Gate.RZ, (target,), (float(angles @ signs) / len(angles),))
        yield Operation(Gate.CX, (controls[-(parity ^ following).bit_length()], target))
