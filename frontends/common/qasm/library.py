"""The gates of `qelib1.inc` and `stdgates.inc`, and those that Qiskit adds. Each has Qiskit's matrix and phase."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable, Collection
from difflib import get_close_matches

import numpy as np

from qir.core.diagnostics import QirError
from qir.core.gates import Gate
from qir.core.gates.matrices import matrix
from qir.core.table import Operation
from qir.core.tags import Tag
from qir.core.unitaries import matrix_of
from qir.frontends.common.modifiers import Unitary
from qir.frontends.common.qasm.gates import Definition

_ALIASES = {"phase": Gate.P, "CX": Gate.CX, "cphase": Gate.CP} | {
    gate.spelling(language): gate for gate in Gate if gate.record.spellings for language in ("qasm2", "qasm3", "qiskit")
}
# Gates that chips run, and that a file has to define because a header lacks them.
_NATIVE = frozenset({Gate.SX, Gate.U, Gate.PRX, Gate.RXX, Gate.RZZ, Gate.ECR, Gate.ISWAP})
_SAMPLE_ANGLES = ((0.7, -1.9, 2.3), (-4.1, 8.3, -0.4))
_LARGEST_RECOGNISED = 100
_NOISE = 1e-12


def named_gate(gate: Gate) -> Definition:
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
    **{gate.mnemonic: named_gate(gate) for gate in Gate if gate.record.spellings},
    **{name: named_gate(gate) for name, gate in _ALIASES.items()},
    "u0": Definition(1, 1, lambda _: Unitary([Operation(Gate.ID, (0,))])),
    "u2": Definition(2, 1, lambda angles: Unitary([Operation(Gate.U, (0,), (math.pi / 2, *angles))])),
    "cu": Definition(4, 2, _cu),
    "cu3": _controlled(Gate.U, 1),
    "csx": _controlled(Gate.SX, 1),
    "cs": _controlled(Gate.S, 1),
    "csdg": _controlled(Gate.SDG, 1),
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


def recognised(name: str, own: Definition, phase_shows: bool) -> Definition:
    """A file's definition of a native gate stands for that gate if the matrices agree, so that it stays one pulse."""
    known = GATES.get(name)
    if not known or known.gate not in _NATIVE or known[:2] != own[:2] or own.size > _LARGEST_RECOGNISED:
        return own
    ratios = []
    for angles in (sample[: own.angle_count] for sample in _SAMPLE_ANGLES):
        try:
            unitary = own.expand(angles)
        except QirError:
            return own
        if not all(operation.gate.record.matrix for operation in unitary.operations) or unitary.symbolic_phase:
            return own
        found = cmath.exp(1j * unitary.phase) * matrix_of(unitary.operations, list(range(own.qubit_count)))
        wanted = matrix(known.gate, angles)
        ratios.append(np.vdot(wanted, found) / len(found))
        if np.abs(found - ratios[-1] * wanted).max() > _NOISE:
            return own
    if phase_shows and abs(ratios[0] - ratios[1]) > _NOISE:
        return own
    phase = cmath.phase(ratios[0]) if phase_shows and abs(ratios[0] - 1) > _NOISE else 0.0
    if phase and own.angle_count:
        return own
    return known._replace(expand=lambda a: known.expand(a)._replace(phase=phase), disputed_phase=own.disputed_phase)


def opaque(name: str, angle_count: int, qubit_count: int, tag_number: Callable[[Tag], int]) -> Definition:
    """A gate that is known only by its name."""

    def expand(angles: tuple[float, ...]) -> Unitary:
        if not all(isinstance(angle, int | float) for angle in angles):
            raise QirError(f"the opaque gate `{name}` needs angles that are known; it cannot take an `input`")
        return Unitary([Operation(Gate.OPAQUE, tuple(range(qubit_count)), tag=tag_number(Tag(name, angles)))])

    return Definition(angle_count, qubit_count, expand)


def unknown_gate(name: str, known: Collection[str], header: str) -> str:
    """The cause of the error, with a remedy."""
    if name in GATES:
        return f'unknown gate `{name}`; add `include "{header}";` before it'
    close = [name.lower()] if name.lower() in known else get_close_matches(name[:40], list(known)[:1000], 1)
    return f"unknown gate `{name}`; " + (f"did you mean `{close[0]}`?" if close else "define it first, with `gate`")
