"""The gates of `qelib1.inc` and `stdgates.inc`, and those that Qiskit adds. Each has Qiskit's matrix and phase."""

from __future__ import annotations

import math
from collections.abc import Collection
from difflib import get_close_matches

from qir.core.gates import Gate
from qir.core.table import Operation
from qir.frontends.common.modifiers import Unitary
from qir.frontends.common.qasm.gates import Definition

_ALIASES = {
    "U": Gate.U, "u3": Gate.U, "u1": Gate.P, "phase": Gate.P, "CX": Gate.CX, "cu1": Gate.CP, "cphase": Gate.CP,
}  # fmt: skip
_OWN_NAMES = "id x y z h s sdg t tdg sx sxdg rx ry rz p u cx cy cz ch swap cp crx cry crz rxx ryy rzz ccx ccz cswap"


def _named(gate: Gate) -> Definition:
    qubits = tuple(range(gate.qubit_count))
    return Definition(gate.angle_count, len(qubits), lambda angles: Unitary([Operation(gate, qubits, angles)]), gate)


def _controlled(gate: Gate, count: int) -> Definition:
    head = Operation(gate, tuple(range(count + 1)), controls=(True,) * count)
    return Definition(gate.angle_count, count + 1, lambda angles: Unitary([head._replace(angles=angles)]))


def _on_target(target: int, word: str) -> Definition:
    """Gates on the last qubit, where a digit stands for a CX from that qubit."""
    operations = [
        Operation(Gate.CX, (int(step), target)) if step.isdigit() else Operation(Gate[step], (target,))
        for step in word.split()
    ]
    return Definition(0, target + 1, lambda _: Unitary(operations), size=len(operations))


def _cu(angles: tuple[float, ...]) -> Unitary:
    return Unitary([Operation(Gate.P, (0,), angles[3:]), Operation(Gate.U, (0, 1), angles[:3], controls=(True,))])


GATES: dict[str, Definition] = {
    **{name: _named(Gate[name.upper()]) for name in _OWN_NAMES.split()},
    **{name: _named(gate) for name, gate in _ALIASES.items()},
    "u0": Definition(1, 1, lambda _: Unitary([Operation(Gate.ID, (0,))])),
    "u2": Definition(2, 1, lambda angles: Unitary([Operation(Gate.U, (0,), (math.pi / 2, *angles))])),
    "cu": Definition(4, 2, _cu),
    "cu3": _controlled(Gate.U, 1),
    "csx": _controlled(Gate.SX, 1),
    "c3x": _controlled(Gate.X, 3),
    "c4x": _controlled(Gate.X, 4),
    "c3sqrtx": _controlled(Gate.SX, 3),
    "rccx": _on_target(2, "H T 1 TDG 0 T 1 TDG H"),
    "rc3x": _on_target(3, "H T 2 TDG H 0 T 1 TDG 0 T 1 TDG H T 2 TDG H"),
}


def multi_controlled_x(qubit_count: int) -> Definition:
    """`mcx`, which takes its number of controls from its operands."""
    small = [GATES["x"], GATES["cx"], GATES["ccx"]]
    return small[max(qubit_count - 1, 0)] if qubit_count <= len(small) else _controlled(Gate.X, qubit_count - 1)


def unknown_gate(name: str, known: Collection[str], header: str) -> str:
    """The cause of the error, with a remedy."""
    if name in GATES:
        return f'unknown gate `{name}`; add `include "{header}";` before it'
    close = [name.lower()] if name.lower() in known else get_close_matches(name[:40], list(known)[:1000], 1)
    return f"unknown gate `{name}`; " + (f"did you mean `{close[0]}`?" if close else "define it first, with `gate`")
