"""The modifiers `ctrl`, `negctrl`, `inv` and `pow`. Phases are exact, because a control makes them visible."""

from __future__ import annotations

import cmath
import math
import operator
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from qir.core.diagnostics import QirError
from qir.core.gates import SELF_INVERSE, SYMBOLIC, UNITARY, Gate
from qir.core.gates.definitions import inverse_gate
from qir.core.table import Operation
from qir.frontends.common.arithmetic import calculate
from qir.frontends.common.builder import check_gate_count
from qir.frontends.common.powers import matrix_power, principal_angle


class Unitary(NamedTuple):
    """Operations in order of time, times a global phase."""

    operations: Sequence[Operation] = ()
    phase: float = 0.0
    symbolic_phase: Sequence[tuple[float, int]] = ()  # more phase: factors, each with its expression's number


_NAMED = {
    (1, Gate.X): Gate.CX, (1, Gate.Y): Gate.CY, (1, Gate.Z): Gate.CZ, (1, Gate.H): Gate.CH, (1, Gate.P): Gate.CP,
    (1, Gate.RX): Gate.CRX, (1, Gate.RY): Gate.CRY, (1, Gate.RZ): Gate.CRZ, (1, Gate.SWAP): Gate.CSWAP,
    (2, Gate.X): Gate.CCX, (2, Gate.Z): Gate.CCZ,
}  # fmt: skip
_PARTS = {named: parts for parts, named in _NAMED.items()}
_PHASE_ANGLES = {
    Gate.Z: math.pi, Gate.S: math.pi / 2, Gate.SDG: -math.pi / 2, Gate.T: math.pi / 4, Gate.TDG: -math.pi / 4,
}  # fmt: skip
_ROTATIONS = frozenset({Gate.RX, Gate.RY, Gate.RZ, Gate.RXX, Gate.RYY, Gate.RZZ})


def product(factors: Iterable[Unitary]) -> Unitary:
    """One after another, the first first."""
    operations: list[Operation] = []
    symbolic_phase: list[tuple[float, int]] = []
    phase = 0.0
    for factor in factors:
        check_gate_count(len(operations) + len(factor.operations))
        operations += factor.operations
        symbolic_phase += factor.symbolic_phase
        phase = math.remainder(phase + factor.phase, math.tau)
    return Unitary(operations, phase, symbolic_phase)


def control(unitary: Unitary, qubit: int, active: bool = True) -> Unitary:
    """Acts only where `qubit` holds `active`. The global phase becomes a phase gate on that qubit."""
    operations = [new for old in unitary.operations for new in _control(_require_gate(old), qubit, active)]
    sign = 1 if active else -1
    if unitary.phase:
        operations.append(Operation(Gate.P, (qubit,), (sign * unitary.phase,)))
    operations += [Operation(Gate.RZ_SYM, (qubit,), (sign * factor,), arg) for factor, arg in unitary.symbolic_phase]
    halves = [(factor / 2, arg) for factor, arg in unitary.symbolic_phase]
    return Unitary(operations, 0.0 if active else unitary.phase, halves)


def inverse(unitary: Unitary) -> Unitary:
    operations = [inverse_gate(_require_gate(operation)) for operation in reversed(unitary.operations)]
    return Unitary(operations, -unitary.phase, [(-factor, arg) for factor, arg in unitary.symbolic_phase])


def power(unitary: Unitary, exponent: float) -> Unitary:
    """The principal power: each eigenvalue's angle is taken in (-π, π], and then multiplied."""
    operations = [_require_gate(operation) for operation in unitary.operations]
    if abs(exponent) > 2**53:
        raise QirError("the exponent is too large to give an exact gate; it must be at most 2**53")
    if exponent == int(exponent):
        return _whole_power(inverse(unitary) if exponent < 0 else unitary, abs(int(exponent)))
    if unitary.symbolic_phase or any(operation.gate in SYMBOLIC for operation in operations):
        raise QirError("a fractional power of a gate with an `input` angle is not supported; scale the angle instead")
    if not operations:
        return Unitary((), _principal(unitary.phase) * exponent)
    if len(operations) == 1 and not unitary.phase:
        return _power_of_gate(operations[0], exponent)
    return Unitary(*matrix_power(operations, unitary.phase, exponent))


def with_controls(operation: Operation) -> Operation:
    """The same operation as a gate without controls of its own, under prefixes: CCX is X under two."""
    count, base = _PARTS.get(operation.gate, (0, operation.gate))
    return operation._replace(gate=base, controls=operation.controls + (True,) * count)


def named(operation: Operation) -> Operation:
    """The same operation as one named gate if there is one, and else as `with_controls` gives it."""
    operation = with_controls(operation)
    gate = _NAMED.get((len(operation.controls), operation.gate)) if all(operation.controls) else None
    return operation if gate is None else operation._replace(gate=gate, controls=())


def _require_gate(operation: Operation) -> Operation:
    if operation.gate is Gate.OPAQUE:
        raise QirError("a modifier cannot apply to an opaque gate, since that has no matrix")
    if operation.gate not in UNITARY and operation.gate is not Gate.BARRIER:
        raise QirError(f"a modifier applies only to gates, and `{operation.gate.mnemonic}` is not one")
    return operation


def _control(operation: Operation, qubit: int, active: bool) -> list[Operation]:
    if operation.gate in (Gate.BARRIER, Gate.ID):
        return [operation]
    if operation.gate in SYMBOLIC:
        # Two flips reverse the second half of the rotation, where the control is 1.
        flip = Operation(Gate.CX if operation.gate is Gate.RZ_SYM else Gate.CZ, (qubit, *operation.qubits))
        half = operation.angles[0] / 2
        return [operation._replace(angles=(half,)), flip, operation._replace(angles=(-half if active else half,)), flip]
    return [named(operation._replace(qubits=(qubit, *operation.qubits), controls=(active, *operation.controls)))]


def _whole_power(unitary: Unitary, count: int) -> Unitary:
    operations = list(unitary.operations)
    if count == 0:
        return Unitary()
    if count > 1 and len(operations) == 1 and len(operations[0].angles) < 2:
        operations = _repeat_gate(operations[0], count)
    elif count > 1 and len({qubit for operation in operations for qubit in operation.qubits}) == 1 and _fixed(unitary):
        return Unitary(*matrix_power(operations, unitary.phase, count))
    else:
        check_gate_count(len(operations) * count)
        operations *= count
    phase = math.remainder(unitary.phase, math.tau) * count
    return Unitary(operations, phase, [(factor * count, arg) for factor, arg in unitary.symbolic_phase])


def _fixed(unitary: Unitary) -> bool:
    varying = SYMBOLIC | {Gate.BARRIER}
    return not unitary.symbolic_phase and not any(operation.gate in varying for operation in unitary.operations)


def _repeat_gate(operation: Operation, count: int) -> list[Operation]:
    if operation.angles:
        angle = operation.angles[0]
        angle = angle if operation.gate in SYMBOLIC else math.remainder(angle, 2 * math.tau)
        return [operation._replace(angles=(calculate(operator.mul, angle, count),))]
    return [operation] * (count % (2 if operation.gate in SELF_INVERSE else 8))


def _power_of_gate(operation: Operation, exponent: float) -> Unitary:
    spelled = with_controls(operation)
    gate, qubits, angles, controls = spelled.gate, spelled.qubits, spelled.angles, spelled.controls
    targets = qubits[len(controls) :]
    if gate is Gate.P or gate in _PHASE_ANGLES:
        angle = _principal(angles[0]) if angles else _PHASE_ANGLES[gate]
        result = Unitary([Operation(Gate.P, targets, (angle * exponent,))])
    elif gate in _ROTATIONS and abs(angles[0]) < math.tau:
        result = Unitary([Operation(gate, targets, (angles[0] * exponent,))])
    elif gate is Gate.SWAP:
        parts = [Operation(axis, targets, (math.pi / 2 * exponent,)) for axis in (Gate.RXX, Gate.RYY, Gate.RZZ)]
        result = Unitary(parts, math.pi / 4 * exponent)
    else:
        result = Unitary(*matrix_power([Operation(gate, targets, angles)], 0.0, exponent))
    for qubit, active in reversed(list(zip(qubits, controls))):
        result = control(result, qubit, active)
    return result


def _principal(angle: float) -> float:
    return principal_angle(cmath.exp(1j * angle))
