"""Finds Stim's name for a gate, by its matrix."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache

import numpy as np

from qir.core.gates import Gate
from qir.core.gates.matrices import Matrix, matrix
from qir.core.gates.operation import Operation
from qir.core.stim_gates import UNITARIES, WIDTHS

_DECIMALS = 7


def name_of(unitary: Matrix) -> str | None:
    """None unless it is one of Stim's gates, up to a global phase."""
    return _names().get(_key(unitary))


@cache
def name_of_gate(gate: Gate, angles: tuple[float, ...]) -> str | None:
    return name_of(matrix(gate, angles)) if gate.record.matrix else None


def product(circuit: Iterable[Operation], width: int) -> Matrix:
    """The matrix of gates on qubit 0, or on qubits 0 and 1."""
    total = np.eye(2**width, dtype=complex)
    for gate, qubits, angles, *_ in circuit:
        step = np.kron(matrix(gate, angles), np.eye(2 ** (width - len(qubits))))
        total = (matrix(Gate.SWAP) @ step @ matrix(Gate.SWAP) if qubits[0] else step) @ total
    return total


@cache
def _names() -> dict[bytes, str]:
    return {_key(product(circuit, WIDTHS[name])): name for name, circuit in UNITARIES.items()}


def _key(unitary: Matrix) -> bytes:
    # Each entry of a Clifford on two qubits is 0, or at least 1/2 in size.
    first = unitary.flat[np.argmax(np.abs(unitary) > 0.25)]
    return bytes((np.round(unitary * abs(first) / first, _DECIMALS) + 0j).tobytes())
