"""Finds the phase between a source and what was made of it."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from qir.core.gates import ROTATIONS, Gate
from qir.core.gates.operation import Circuit, on
from qir.core.program import Body, For, Node, Program
from qir.core.table import GateTable, Operation
from qir.qiskit.phase import clusters, stabilizer
from qir.qiskit.phase.steps import TooHard, elementary, steps, undoing

_MODULUS_TOLERANCE = 1e-6
_QUARTER = math.pi / 2
_AXES = {"X": Gate.RX, "Y": Gate.RY, "Z": Gate.RZ}


def lost_phase(source: Program, compiled: Program, budget: int) -> float | None:
    """The φ for which the source is exp(iφ) times the routed program, unless finding it takes more than `budget`."""
    place = {qubit: end for qubit, end in enumerate(compiled.final_layout or ()) if end is not None}
    with suppress(TooHard):
        circuit = [*steps(compiled.body), *undoing(steps(source.body), place)]
        for amplitude in (stabilizer.amplitude, partial(clusters.amplitude, budget=budget)):
            with suppress(TooHard):
                value = amplitude(circuit)
                return -cmath.phase(value) if abs(abs(value) - 1) < _MODULUS_TOLERANCE else None
    return None


def with_hidden_angles(source: Program) -> tuple[Program, float]:
    """The program as Clifford gates and rotations by multiples of an expression whose value is 1, and a phase.

    No pass looks into such a rotation, so the phase that they lose is that of a Clifford circuit at any width.
    """
    phases: list[float] = []

    def hidden(body: Body, rounds: int) -> Iterator[Node]:
        for node in body:
            if isinstance(node, GateTable):
                operations = list(elementary(node, [Gate.SWAP]).operations())
                phases.extend(rounds * _rotations(each)[1] for each in operations if _is_hidden(each))
                yield GateTable.of(part for each in operations for part in _parts(each, len(source.expressions)))
            else:
                assert isinstance(node, For)
                yield replace(node, body=tuple(hidden(node.body, rounds * node.count)))

    body = tuple(hidden(source.body, 1))
    return replace(source, body=body, expressions=(*source.expressions, 1.0)), math.fsum(phases)


def _is_hidden(operation: Operation) -> bool:
    if operation.gate not in ROTATIONS or operation.controls:
        return False
    angles = operation.angles or (operation.gate.record.fixed_angle or 0.0,)
    return any(abs(math.remainder(angle, _QUARTER)) > 1e-12 for angle in angles)


def _rotations(operation: Operation) -> tuple[list[tuple[str, float]], float]:
    """The axes and angles in order of time, and the phase that is left over."""
    gate, angles = operation.gate, operation.angles or (operation.gate.record.fixed_angle or 0.0,)
    if gate is Gate.U:
        return [("Z", angles[2]), ("Y", angles[0]), ("Z", angles[1])], (angles[1] + angles[2]) / 2
    return [(gate.record.axes, angles[0])], 0.0 if gate in _AXES.values() else angles[0] / 2


def _parts(operation: Operation, one: int) -> Circuit:
    if not _is_hidden(operation):
        return [operation]
    (qubit,), parts = operation.qubits, []
    for axis, angle in _rotations(operation)[0]:
        if abs(math.remainder(angle, _QUARTER)) <= 1e-12:
            parts.append(on(_AXES[axis], qubit, by=angle))
            continue
        rotation = Operation(Gate.RZ_SYM if axis == "Z" else Gate.RX_SYM, (qubit,), (angle,), one)
        parts += [on(Gate.SDG, qubit), rotation, on(Gate.S, qubit)] if axis == "Y" else [rotation]
    return [part._replace(line=operation.line, tag=operation.tag) for part in parts]
