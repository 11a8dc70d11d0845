"""Programs as one-qubit matrices and CZs, phase included."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from functools import lru_cache
from typing import TypeAlias

from qir.core.gates import DEFINED, SYMBOLIC, UNITARY, Gate
from qir.core.gates.definitions import expand, ladder
from qir.core.gates.matrices import matrix
from qir.core.program import Body, For
from qir.core.table import GateTable

Matrix: TypeAlias = tuple[complex, complex, complex, complex]
"""Row by row. Python's own numbers multiply faster than NumPy's at this size."""
Step: TypeAlias = tuple[int, int | Matrix]
"""A qubit, and its matrix or its partner in a CZ."""

IDENTITY: Matrix = (1, 0, 0, 1)
_MOST_UNROLLED = 100_000


class TooHard(Exception):
    """The amplitude is out of a simulator's reach."""


def steps(body: Body) -> list[Step]:
    """Leaves out opaque gates, measurements and rotations by a parameter, on which the lost phase cannot depend."""
    found: list[Step] = []
    for node in body:
        if isinstance(node, GateTable):
            found += _run(elementary(node))
        elif isinstance(node, For) and node.count * len(inner := steps(node.body)) <= _MOST_UNROLLED:
            found += inner * node.count if inner else []
        else:
            raise TooHard
    return found


def elementary(table: GateTable, kept: Collection[Gate] = ()) -> GateTable:
    """Without the gates that have a definition, but those `kept`."""
    if table.is_any([Gate.PAULI]).any():
        table = GateTable.of(part for each in table.operations() for part in (ladder(each) if each.paulis else [each]))
    return expand(table, DEFINED.difference(SYMBOLIC, kept))


def _run(table: GateTable) -> Iterator[Step]:
    for operation in table.take(table.is_any(UNITARY - SYMBOLIC)[table.heads()]).operations():
        gate, qubits = operation.gate, operation.qubits
        if operation.controls or gate.record.matrix is None:
            raise TooHard
        if gate is Gate.CX:
            yield from ((qubits[1], matrix_of(Gate.H)), (qubits[0], qubits[1]), (qubits[1], matrix_of(Gate.H)))
        else:
            yield qubits[0], qubits[1] if gate is Gate.CZ else matrix_of(gate, operation.angles)


@lru_cache(maxsize=1024)
def matrix_of(gate: Gate, angles: tuple[float, ...] = ()) -> Matrix:
    a, b, c, d = matrix(gate, angles).ravel().tolist()
    return a, b, c, d


def times(later: Matrix, earlier: Matrix) -> Matrix:
    (a, b, c, d), (e, f, g, h) = later, earlier
    return a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h


def adjoint(gate: Matrix) -> Matrix:
    a, b, c, d = gate
    return a.conjugate(), c.conjugate(), b.conjugate(), d.conjugate()


def undoing(done: Iterable[Step], place: dict[int, int]) -> list[Step]:
    """The inverse, with each qubit at its `place`."""
    return [(place[qubit], place[other] if isinstance(other, int) else adjoint(other)) for qubit, other in done][::-1]
