"""The standard gate set of cQASM 3, with exact phases, because `ctrl` makes them visible."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from qir.core.diagnostics import QirError
from qir.core.gates import Gate, spelled
from qir.core.gates.definitions import Circuit, on
from qir.core.gates.matrices import matrix, u_angles
from qir.core.table import Operation
from qir.frontends.common.cqasm.bases import crk_angle
from qir.frontends.common.cqasm.values import Value, as_integer, as_real
from qir.frontends.common.modifiers import Unitary

_QUARTER = math.pi / 2


class Definition(NamedTuple):
    qubit_count: int
    parameters: tuple[Callable[[Value], Any], ...]  # how each is read
    build: Callable[..., Unitary]  # on qubits 0, 1 and 2


def unit_axis(x: float, y: float, z: float) -> tuple[float, float, float]:
    scale = max(abs(x), abs(y), abs(z))
    if not scale:
        raise QirError("the axis (0, 0, 0) has no direction")
    length = math.hypot(x / scale, y / scale, z / scale)
    return x / scale / length, y / scale / length, z / scale / length


def _plain(gate: Gate) -> Definition:
    qubits = tuple(range(gate.qubit_count))
    return Definition(len(qubits), (as_real,) * gate.angle_count, lambda *a: Unitary([Operation(gate, qubits, a)]))


def _fixed(*circuit: Operation, phase: float = 0.0) -> Definition:
    return Definition(max(max(step.qubits) for step in circuit) + 1, (), lambda: Unitary(circuit, phase))


def _exchange(xx_and_yy: float, zz: float = 0.0) -> Circuit:
    turns = ((Gate.RXX, xx_and_yy), (Gate.RYY, xx_and_yy), (Gate.RZZ, zz))
    return [on(axis, 0, 1, by=angle) for axis, angle in turns if angle]


def _about_axis(x: float, y: float, z: float, angle: float, phase: float) -> Unitary:
    axis = sum(part * matrix(pauli) for part, pauli in zip(unit_axis(x, y, z), (Gate.X, Gate.Y, Gate.Z)))
    turn = math.cos(angle / 2) * np.eye(2) - 1j * math.sin(angle / 2) * axis
    *angles, total_phase = u_angles(cmath.exp(1j * phase) * turn)
    return Unitary([Operation(Gate.U, (0,), tuple(angles))], total_phase)


_OURS = {name: gate for gate, name in spelled("cqasm3").items()} | {"Z90": Gate.S, "mZ90": Gate.SDG, "CCNOT": Gate.CCX}

GATES = {name: _plain(gate) for name, gate in _OURS.items()} | {
    "Y90": _fixed(on(Gate.RY, 0, by=_QUARTER), phase=_QUARTER / 2),
    "mY90": _fixed(on(Gate.RY, 0, by=-_QUARTER), phase=-_QUARTER / 2),
    "Rn": Definition(1, (as_real,) * 5, _about_axis),
    "CRk": Definition(2, (as_integer,), lambda k: Unitary([on(Gate.CP, 0, 1, by=crk_angle(k))])),
    "CV": _fixed(on(Gate.T, 0), on(Gate.CRX, 0, 1, by=_QUARTER)),
    "DCNOT": _fixed(on(Gate.CX, 0, 1), on(Gate.CX, 1, 0)),
    "SqrtISWAP": _fixed(*_exchange(-_QUARTER / 2)),
    "SqrtSWAP": _fixed(*_exchange(_QUARTER / 2, _QUARTER / 2), phase=_QUARTER / 4),
    "InvSqrtSWAP": _fixed(*_exchange(-_QUARTER / 2, -_QUARTER / 2), phase=-_QUARTER / 4),
    "M": _fixed(on(Gate.S, 0), on(Gate.S, 1), on(Gate.H, 1), on(Gate.CX, 1, 0)),
    "MS": _fixed(on(Gate.RXX, 0, 1, by=-_QUARTER)),
}
