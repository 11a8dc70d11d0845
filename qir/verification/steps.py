"""A run as both methods want it: CZ gates, and between them one product of one-qubit gates on each wire."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from qir.core.gates import Gate
from qir.core.gates.definitions import DEFINED, definition, expand, on, within
from qir.core.gates.matrices import Matrix, matrix
from qir.core.table import GateTable, Operation
from qir.frontends.common.modifiers import with_controls

Turn: TypeAlias = tuple[complex, complex]
"""A one-qubit gate up to its phase: (a, b) stands for the matrix [[a, -b*], [b, a*]]."""

IDENTITY: Turn = (1 + 0j, 0j)
_TO_Z = {"X": Gate.H, "Y": Gate.SX, "Z": Gate.ID}


class Entangle(NamedTuple):
    """A turn on each of two wires, and then a CZ."""

    first: int
    second: int
    first_turn: Turn
    second_turn: Turn


class Local(NamedTuple):
    wire: int
    turn: Turn


class Collapse(NamedTuple):
    """A turn, and then a measurement into `bit` or, for None, a reset."""

    wire: int
    turn: Turn
    bit: int | None


class Controlled(NamedTuple):
    controls: tuple[tuple[int, bool], ...]
    wire: int
    matrix: Matrix


Step: TypeAlias = Entangle | Local | Collapse | Controlled


def then(first: Turn, second: Turn) -> Turn:
    (a, b), (c, d) = first, second
    return c * a - d.conjugate() * b, d * a + c.conjugate() * b


def inverted(turn: Turn) -> Turn:
    return turn if turn is IDENTITY else (turn[0].conjugate(), -turn[1])


def euler_angles(turn: Turn) -> tuple[float, float, float]:
    """Of Z, then X, then Z: the tilt about X, the sum of the other two angles, and the last minus the first."""
    a, b = turn
    return 2 * math.atan2(abs(b), abs(a)), -2 * cmath.phase(a), 2 * cmath.phase(1j * b)


@lru_cache(maxsize=1 << 14)
def turn_of(gate: Gate, angles: tuple[float, ...] = ()) -> Turn:
    (a, c), (b, d) = matrix(gate, angles).tolist()
    phase = cmath.sqrt(a * d - b * c)
    return a / phase, b / phase


def steps(table: GateTable) -> Iterator[Step]:
    """`table` holds no barrier, wait or symbolic angle."""
    pending: dict[int, Turn] = {}
    hadamard = turn_of(Gate.H)
    for gate, qubits, angles, bit, _, _, controls in (operation[:7] for operation in _operations(table)):
        wire = qubits[-1]
        if controls:
            yield from (Local(qubit, pending.pop(qubit)) for qubit in qubits if qubit in pending)
            yield Controlled(tuple(zip(qubits, controls)), wire, matrix(gate, angles))
        elif gate is Gate.CZ:
            yield Entangle(qubits[0], wire, pending.pop(qubits[0], IDENTITY), pending.pop(wire, IDENTITY))
        elif gate is Gate.CX:
            yield Entangle(
                qubits[0], wire, pending.pop(qubits[0], IDENTITY), then(pending.get(wire, IDENTITY), hadamard)
            )
            pending[wire] = hadamard
        elif gate is Gate.MEASURE or gate is Gate.RESET:
            yield Collapse(wire, pending.pop(wire, IDENTITY), bit if gate is Gate.MEASURE else None)
        else:
            pending[wire] = then(pending.get(wire, IDENTITY), turn_of(gate, angles))
    yield from (Local(wire, turn) for wire, turn in pending.items())


def _operations(table: GateTable) -> Iterator[Operation]:
    for operation in expand(table, DEFINED).operations():
        if operation.gate is Gate.PARITY or operation.gate is Gate.PAULI:
            *others, last = operation.qubits
            to_z = [on(_TO_Z[letter], qubit) for qubit, letter in zip(operation.qubits, operation.paulis)]
            gathered = [on(Gate.CX, other, last) for other in others]
            yield from within([*to_z, *gathered], on(Gate.RZ, last, by=operation.angles[0]))
        elif operation.controls:
            yield from _with_one_target(operation)
        else:
            yield operation


def _with_one_target(operation: Operation) -> Iterator[Operation]:
    operation = with_controls(operation)
    if operation.gate.qubit_count == 1:
        yield operation
        return
    count = len(operation.controls)
    for part in definition(Operation(operation.gate, operation.qubits[count:], operation.angles)):
        yield from _with_one_target(
            part._replace(qubits=operation.qubits[:count] + part.qubits, controls=operation.controls)
        )
