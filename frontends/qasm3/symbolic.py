"""Rewrites gates with `input` angles as symbolic X and Z rotations between fixed gates, with the exact phase."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

from qir.core.expressions import Expression
from qir.core.gates import Gate
from qir.core.table import Operation
from qir.frontends.common.modifiers import Unitary, control, inverse, product, with_controls
from qir.frontends.qasm3.values import Symbolic

# Each gate is the rotation of one of its qubits, after a change of basis and before its inverse.
_CONJUGATED = {
    Gate.RY: (Gate.RX, 0, Gate.SDG),
    Gate.RXX: (Gate.RX, 0, Gate.CX),
    Gate.RYY: (Gate.RY, 0, Gate.CY),
    Gate.RZZ: (Gate.RZ, 1, Gate.CX),
}


def resolve(unitary: Unitary, number_of: Callable[[Expression], int]) -> Unitary:
    """The same, without a `Symbolic` among any operation's angles."""
    parts = [_resolve(operation, number_of) for operation in unitary.operations]
    return product([*parts, unitary._replace(operations=())])


def _resolve(operation: Operation, number_of: Callable[[Expression], int]) -> Unitary:
    angles: tuple[Any, ...] = operation.angles
    if not any(isinstance(angle, Symbolic) for angle in angles):
        return Unitary([operation])
    gate, qubits, _, _, _, _, controls = with_controls(operation)[:7]
    outer, own = qubits[: len(controls)], qubits[len(controls) :]

    def part(gate: Gate, qubit: int, angle: Any) -> Unitary:
        return _resolve(Operation(gate, (*outer, qubit), (angle,), controls=controls), number_of)

    # A device's own spelling of a symbolic rotation, such as `u(0, 0, a)` or `prx(a, 0)`, has to read back as one row.
    if (gate is Gate.U and angles[1:] == (-math.pi / 2, math.pi / 2)) or (gate is Gate.PRX and angles[1] == 0):
        return part(Gate.RX, own[0], angles[0])
    if gate is Gate.U:
        theta, phi, lam = angles
        factors = ((Gate.P, lam), (Gate.RY, theta), (Gate.P, phi))
        return product([part(kind, own[0], angle) for kind, angle in factors if angle != 0])
    if gate in _CONJUGATED:
        rotation, place, change = _CONJUGATED[gate]
        basis = Unitary([Operation(change, own)])
        return product([basis, part(rotation, own[place], angles[0]), inverse(basis)])
    if gate.record.definition:
        steps = gate.record.definition(*own, *angles)
        return product(_resolve(s._replace(qubits=(*outer, *s.qubits), controls=controls), number_of) for s in steps)
    factor, number = angles[0].factor, number_of(angles[0].expression)
    rotated = Operation(Gate.RX_SYM if gate is Gate.RX else Gate.RZ_SYM, own, (factor,), number)
    result = Unitary([rotated], 0.0, [(factor / 2, number)] if gate is Gate.P else [])
    for qubit, active in zip(outer, controls):
        result = control(result, qubit, active)
    return result
