"""Reads the Toffoli gates out of a run whose blocks have been raised to RZZ and PHASES.

A rotation of ±45° of the parity of three qubits is a CCZ, but for rotations of single qubits and of pairs. Those of a
real Toffoli cancel against the rest of its gates, wherever these stand.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from qir.core.gates import Gate
from qir.core.gates.definitions import Circuit
from qir.core.table import GateTable, Operation

_T = math.pi / 4
_Z_TURNS = {Gate.T: _T, Gate.TDG: -_T, Gate.S: 2 * _T, Gate.SDG: -2 * _T, Gate.Z: math.pi}
_TOLERANCE = 1e-12


def holds_ccz(table: GateTable) -> NDArray[np.bool_]:
    is_block = (table.gate == Gate.PHASES) & (abs(abs(table.angles[:, 3]) - _T) < _TOLERANCE)
    return np.asarray((is_block | (table.gate == Gate.CCZ)) & (table.tag == 0))


def with_toffolis(table: GateTable) -> Circuit:
    """The same run, up to a global phase, with a CCX for each CCZ that has an H before it."""
    wires = _Wires()
    for operation, is_ccz in zip(table.operations(), holds_ccz(table)[table.gate != Gate.WITH].tolist()):
        gate, qubits = operation.gate, operation.qubits
        if operation.tag:
            wires.settle(qubits)
            wires.emit(operation, after_hadamards_on=qubits)
        elif gate in _Z_TURNS or gate in (Gate.RZ, Gate.P, Gate.RZZ):
            wires.turn(qubits[0], qubits[-1], _Z_TURNS.get(gate) or operation.angles[0], operation.line)
        elif gate is Gate.H:
            wires.hadamard(operation)
        elif is_ccz:
            wires.ccz(operation)
        else:
            wires.settle(qubits[-1:] if gate in (Gate.CX, Gate.CCX) else qubits)
            wires.emit(operation, after_hadamards_on=qubits)
    return wires.finish()


class _Wires:
    """The circuit so far, and what is still owed: an H on some wires, and after those, Z rotations."""

    def __init__(self) -> None:
        self._circuit: Circuit = []
        self._hadamards: dict[int, Operation] = {}
        # By two wires in either order, or by one wire twice: an angle and a source line.
        self._turns: defaultdict[int, dict[int, tuple[float, int]]] = defaultdict(dict)

    def turn(self, a: int, b: int, angle: float, line: int) -> None:
        angle = math.remainder(angle + self._turns[a].pop(b, (0.0,))[0], math.tau)
        self._turns[b].pop(a, None)
        if abs(angle) > _TOLERANCE:
            self._turns[a][b] = self._turns[b][a] = angle, line

    def hadamard(self, operation: Operation) -> None:
        wire = operation.qubits[0]
        if self._turns[wire]:
            self.settle(operation.qubits)
        if self._hadamards.pop(wire, None) is None:
            self._hadamards[wire] = operation

    def ccz(self, operation: Operation) -> None:
        """H then CCZ is CCX then H. Of several wires that are owed an H, the latest is taken for the target."""
        qubits, line = operation.qubits, operation.line
        if operation.gate is Gate.PHASES:
            *of_pairs, of_all = operation.angles
            for wire in qubits:
                self.turn(wire, wire, -of_all, line)
            for (a, b), angle in zip(combinations(qubits, 2), of_pairs):
                self.turn(a, b, angle + of_all, line)
        owed = [wire for wire in qubits if wire in self._hadamards]
        target = max(owed, key=lambda wire: self._hadamards[wire].line, default=qubits[-1])
        controls = [wire for wire in qubits if wire != target]
        self.emit(Operation(Gate.CCX if owed else Gate.CCZ, (*controls, target), line=line), controls)

    def emit(self, operation: Operation, after_hadamards_on: Sequence[int]) -> None:
        self._circuit += [self._hadamards.pop(wire) for wire in after_hadamards_on if wire in self._hadamards]
        self._circuit.append(operation)

    def settle(self, wires: Sequence[int]) -> None:
        """Pays all that is owed to `wires`."""
        for wire in wires:
            if wire in self._hadamards:
                self._circuit.append(self._hadamards.pop(wire))
            for other, (angle, line) in self._turns.pop(wire, {}).items():
                self._turns[other].pop(wire, None)
                gate, qubits = (Gate.RZ, (wire,)) if other == wire else (Gate.RZZ, (wire, other))
                self.emit(Operation(gate, qubits, (angle,), line=line), qubits)

    def finish(self) -> Circuit:
        self.settle(sorted({*self._hadamards, *self._turns}))
        return self._circuit
