"""The gates of Braket, and those of Quantinuum's `hqslib1.inc` as pytket writes them."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

from qir.core.diagnostics import QirError
from qir.core.gates import Gate, spelled
from qir.core.gates.operation import Circuit, on, within
from qir.core.table import Operation
from qir.frontends.common.modifiers import Unitary
from qir.frontends.common.qasm.gates import Definition
from qir.frontends.common.qasm.library import GATES, named_gate

_WIDEST_GROUP = 20


def _made_of(angle_count: int, qubit_count: int, circuit: Callable[..., Circuit], phase: float = 0.0) -> Definition:
    """An angle may be symbolic, so `circuit` may only scale it."""
    size = len(circuit(*[1.0] * angle_count))
    return Definition(angle_count, qubit_count, lambda angles: Unitary(circuit(*angles), phase), size=size)


def _phase_where_zero(control: int, target: int, angle: Any) -> Operation:
    return Operation(Gate.P, (control, target), (angle,), controls=(False,))


def _molmer_sorensen(first: Any, second: Any, angle: Any) -> Circuit:
    return within([on(Gate.RZ, 0, by=-first), on(Gate.RZ, 1, by=-second)], on(Gate.RXX, 0, 1, by=angle))


def _sleep(seconds: float) -> Circuit:
    if not isinstance(seconds, float) or not 0 <= seconds < 1e6:
        raise QirError("`sleep` takes a known number of seconds, from 0 to a million")
    return [on(Gate.WAIT_NS, 0, by=round(seconds * 1e9, 6))]


def _fence(count: int) -> Definition:
    return _made_of(0, count, lambda: [Operation(Gate.BARRIER, tuple(range(count)))])


BRAKET = {name: named_gate(gate) for gate, name in spelled("braket").items()} | {
    "cv": GATES["csx"],
    "cphaseshift00": _made_of(1, 2, lambda angle: within([on(Gate.X, 1)], _phase_where_zero(0, 1, angle))),
    "cphaseshift01": _made_of(1, 2, lambda angle: [_phase_where_zero(0, 1, angle)]),
    "cphaseshift10": _made_of(1, 2, lambda angle: [_phase_where_zero(1, 0, angle)]),
    "pswap": _made_of(1, 2, lambda angle: [*within([on(Gate.CX, 0, 1)], on(Gate.P, 1, by=angle)), on(Gate.SWAP, 0, 1)]),
    "xy": _made_of(1, 2, lambda angle: [on(Gate.RXX, 0, 1, by=-angle / 2), on(Gate.RYY, 0, 1, by=-angle / 2)]),
    "gpi": _made_of(1, 1, lambda axis: [Operation(Gate.PRX, (0,), (math.pi, axis))], math.pi / 2),
    "gpi2": _made_of(1, 1, lambda axis: [Operation(Gate.PRX, (0,), (math.pi / 2, axis))]),
    "ms": _made_of(3, 2, _molmer_sorensen),
}

QUANTINUUM = {
    "Rz": named_gate(Gate.RZ),
    "U1q": named_gate(Gate.PRX),
    "RZZ": named_gate(Gate.RZZ),
    "Rxxyyzz": named_gate(Gate.CAN),
    "ZZ": _made_of(0, 2, lambda: [on(Gate.RZZ, 0, 1, by=math.pi / 2)]),
}

HEADERS = {
    "qelib1.inc": GATES,
    "stdgates.inc": GATES,
    "braket_gates.inc": BRAKET,
    "hqslib1.inc": GATES | QUANTINUUM,
    "hqslib1_dev.inc": GATES
    | QUANTINUUM
    | {"sleep": _made_of(1, 1, _sleep)}
    | {f"{word}{count}": _fence(count) for word in ("order", "group") for count in range(2, _WIDEST_GROUP + 1)},
}
"""The include files that are built in."""
