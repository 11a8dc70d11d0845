"""Any unitary gate under controls, as gates without prefixes."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence

from qir.core.gates import Gate
from qir.core.gates.definitions import Circuit, definition, on, within
from qir.core.gates.matrices import matrix
from qir.core.table import Operation
from qir.passes.decomposition.diagonal import Ancillas, phase, rotation

# Named gates that are another gate under controls.
UNDER_CONTROLS = {
    Gate.CX: Gate.X, Gate.CY: Gate.Y, Gate.CZ: Gate.Z, Gate.CH: Gate.H, Gate.CP: Gate.P, Gate.CRX: Gate.RX,
    Gate.CRY: Gate.RY, Gate.CRZ: Gate.RZ, Gate.CCX: Gate.X, Gate.CCZ: Gate.Z, Gate.CSWAP: Gate.SWAP,
}  # fmt: skip
_NAMED = {(base, gate.qubit_count): gate for gate, base in UNDER_CONTROLS.items()}

_PHASES = {
    Gate.ID: 0.0, Gate.Z: math.pi, Gate.S: math.pi / 2, Gate.SDG: -math.pi / 2, Gate.T: math.pi / 4,
    Gate.TDG: -math.pi / 4,
}  # fmt: skip

# Gates that are another in the frame that these gates set up on each of their qubits.
_FRAMES = {
    Gate.X: (Gate.Z, Gate.H), Gate.Y: (Gate.Z, Gate.SX), Gate.SX: (Gate.S, Gate.H), Gate.SXDG: (Gate.SDG, Gate.H),
    Gate.RX: (Gate.RZ, Gate.H), Gate.RY: (Gate.RZ, Gate.SX), Gate.RX_SYM: (Gate.RZ_SYM, Gate.H),
    Gate.RXX: (Gate.RZZ, Gate.H), Gate.RYY: (Gate.RZZ, Gate.SX), Gate.RXX_SYM: (Gate.RZZ_SYM, Gate.H),
}  # fmt: skip


def normalised(operation: Operation) -> Operation:
    """The same operation with the controls of a gate such as CX counted among its prefixes."""
    base = UNDER_CONTROLS.get(operation.gate, operation.gate)
    own = (True,) * (operation.gate.qubit_count - base.qubit_count)
    return operation._replace(gate=base, controls=operation.controls + own)


def without_prefixes(operation: Operation, ancillas: Ancillas) -> Circuit:
    """A circuit of named gates for a controlled operation."""
    operation = normalised(operation)
    controls, own = operation.qubits[: len(operation.controls)], operation.qubits[len(operation.controls) :]
    negations = [on(Gate.X, wire) for wire, active in zip(controls, operation.controls) if not active]
    return within(negations, *_controlled(controls, operation._replace(qubits=own, controls=()), ancillas))


def _controlled(controls: Sequence[int], base: Operation, ancillas: Ancillas) -> Circuit:
    gate, target = base.gate, base.qubits[-1]

    def framed(frame: Circuit, inner: Operation, *more_controls: int) -> Circuit:
        return within(frame, *_controlled([*controls, *more_controls], inner, ancillas))

    if named := _NAMED.get((gate, len(controls) + gate.qubit_count)):
        return [Operation(named, (*controls, *base.qubits), base.angles)]
    if gate in _PHASES or gate is Gate.P:
        return phase([*controls, target], base.angles[0] if gate is Gate.P else _PHASES[gate], ancillas)
    if gate in (Gate.RZ, Gate.RZ_SYM):
        return rotation(controls, base, ancillas)
    if gate in _FRAMES:
        inner, change = _FRAMES[gate]
        return framed([on(change, wire) for wire in base.qubits], base._replace(gate=inner))
    if gate is Gate.H:
        return framed([on(Gate.RY, target, by=-math.pi / 4)], on(Gate.Z, target))
    if gate in (Gate.RZZ, Gate.RZZ_SYM):
        turn = base._replace(gate=Gate.RZ if gate is Gate.RZZ else Gate.RZ_SYM, qubits=(target,))
        return framed([on(Gate.CX, *base.qubits)], turn)
    if gate is Gate.SWAP:
        return framed([on(Gate.CX, target, base.qubits[0])], on(Gate.X, target), base.qubits[0])
    if gate is Gate.U:
        return _controlled_u(controls, base, ancillas)
    active = (True,) * len(controls)
    steps = (step._replace(qubits=(*controls, *step.qubits), controls=active) for step in definition(base))
    return [gate for step in steps for gate in without_prefixes(step, ancillas)]


def _controlled_u(controls: Sequence[int], base: Operation, ancillas: Ancillas) -> Circuit:
    """U(θ, φ, λ) is the phase (φ + λ)/2 times a rotation about some axis, which a frame turns to Z."""
    common = (base.angles[1] + base.angles[2]) / 2
    below, diagonal = matrix(Gate.U, base.angles)[1] * cmath.exp(-1j * common)
    x, y, z = -below.imag, below.real, diagonal.imag
    angle = 2 * math.atan2(math.hypot(x, y, z), diagonal.real)
    target = base.qubits[0]
    frame = [on(Gate.RZ, target, by=-math.atan2(y, x)), on(Gate.RY, target, by=-math.atan2(math.hypot(x, y), z))]
    rest = phase(controls, common - angle / 2, ancillas._replace(dirty=[*ancillas.dirty, target]))
    if len(controls) == 1 or not rest:
        return within(frame, *phase([*controls, target], angle, ancillas)) + rest
    return within(frame, *rotation(controls, on(Gate.RZ, target, by=angle), ancillas)) + phase(
        controls, common, ancillas
    )
