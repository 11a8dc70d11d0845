"""Merges each gate into the latest equal one that it can reach by commutation.

The rows kept so far are chained along each wire. A row that vanishes leaves its chains, so whatever it stood between
can meet the next gate.
"""

import cython
import numpy as np
from cython.cimports.libc.math import M_PI, M_PI_4, rint
from cython.cimports.qir.core.kernels.arrays import Bytes, ConstIntRows, IntRows, Ints
from cython.cimports.qir.core.kernels.gates import is_rotation, rotation_about
from cython.cimports.qir.core.kernels.geometry import Quaternion
from cython.cimports.qir.core.kernels.quaternions import angle_of, is_multiple, quaternion_of, tidy, times
from cython.cimports.qir.core.kernels.rows import Columns, Rows

from qir.core.gates import SELF_INVERSE, SYMBOLIC, Gate
from qir.core.gates.axes import AXES, FIXED_ANGLES
from qir.core.table import GateTable

REACH = cython.declare(cython.int, 32)
NO_AXIS = cython.declare(cython.int, 3)

# By gate: whether two equal ones vanish, the period of its angles if they add, and how many leading operands commute.
# The period is in half turns, and -1 stands for angles that add without one.
_HALF_TURNS = {gate: -1 if gate in SYMBOLIC else round((gate.record.period or 0) / M_PI) for gate in Gate}
RULES = np.array([(gate in SELF_INVERSE, _HALF_TURNS[gate], gate.record.symmetric) for gate in Gate], np.int32)

NAMES = np.full((3, 8), -1, np.int32)
"""By axis and eighths of a turn, the gate that is named for it."""
for _gate, _angle in FIXED_ANGLES.items():
    NAMES[AXES[_gate, 0], round(_angle / M_PI_4) % 8] = _gate


def cancelled(table: GateTable) -> GateTable:
    kept: _Kept = _Kept(table)
    rows: Columns = Columns(table)
    row: cython.Py_ssize_t
    for row in range(rows.count):
        gate: cython.int = rows.gate[row]
        if not rows.is_plain(row):
            kept.append(rows, row, True)
        elif not (kept.absorb_turn(rows, row) if is_rotation(gate) else kept.absorb(rows, row)):
            kept.append(rows, row, False)
    result = kept.out.table()
    return result.take(np.asarray(kept.alive)[: len(result)] != 0)


@cython.final
@cython.cclass
class _Kept:
    out: Rows
    view: Columns  # of `out`, which never outgrows its first arrays
    axes: ConstIntRows
    rules: ConstIntRows
    names: ConstIntRows
    alive: Bytes
    opaque: Bytes  # part of a wide operation
    last: Ints  # by wire
    before: IntRows  # by row and operand, the row before on that wire; -1 for none
    after: IntRows

    def __init__(self, table: GateTable) -> None:
        self.out = Rows(len(table))
        self.view = Columns(table)
        self.view.gate, self.view.angles = self.out.gate, self.out.angles
        self.axes, self.rules, self.names = AXES, RULES, NAMES
        self.alive = np.ones(len(table) + 1, np.uint8)
        self.opaque = np.zeros(len(table) + 1, np.uint8)
        self.last = np.full(int(table.qubits.max(initial=0)) + 1, -1, np.int32)
        self.before = np.full((len(table) + 1, 3), -1, np.int32)
        self.after = np.full((len(table) + 1, 3), -1, np.int32)

    @cython.cfunc
    def absorb_turn(self, rows: Columns, row: cython.Py_ssize_t) -> cython.bint:
        wire: cython.int = rows.qubits[row, 0]
        axis: cython.int = self.axes[rows.gate[row], 0]
        earlier: cython.int = self.last[wire]
        if axis == NO_AXIS:
            if _is_identity(quaternion_of(rows, row)):
                return True
            if earlier < 0 or self.opaque[earlier] or not is_rotation(self.out.gate[earlier]):
                return False
            if _is_identity(times(quaternion_of(rows, row), quaternion_of(self.view, earlier))):
                self.remove(earlier)
            return not self.alive[earlier]
        if tidy(angle_of(rows, row)) == 0:
            return True
        for _ in range(REACH):
            if not self.commutes(earlier, wire, axis):
                break
            if is_rotation(self.out.gate[earlier]):
                self.rename(earlier, axis, tidy(angle_of(self.view, earlier) + angle_of(rows, row)))
                return True
            earlier = self.before[earlier, self.operand(earlier, wire)]
        return False

    @cython.cfunc
    def rename(self, row: cython.int, axis: cython.int, angle: cython.double) -> cython.void:
        named: cython.int = self.names[axis, cython.cast(cython.int, rint(angle / M_PI_4)) & 7]
        if angle == 0:
            self.remove(row)
        elif named >= 0 and is_multiple(angle, M_PI_4):
            self.out.gate[row], self.out.angles[row, 0] = named, 0
        else:
            self.out.gate[row], self.out.angles[row, 0] = rotation_about(axis), angle

    @cython.cfunc
    def absorb(self, rows: Columns, row: cython.Py_ssize_t) -> cython.bint:
        gate: cython.int = rows.gate[row]
        if not self.rules[gate, 0] and not self.rules[gate, 1]:
            return False
        if self.rules[gate, 1] and self.vanishes(rows, row):
            return True
        wire: cython.int = rows.qubits[row, 0]
        earlier: cython.int = self.last[wire]
        for _ in range(REACH):
            if earlier >= 0 and self.is_twin(earlier, rows, row):
                return self.merge(earlier, rows, row)
            if not self.commutes(earlier, wire, self.axes[gate, 0]):
                break
            earlier = self.before[earlier, self.operand(earlier, wire)]
        return False

    @cython.cfunc
    def merge(self, twin: cython.int, rows: Columns, row: cython.Py_ssize_t) -> cython.bint:
        """Merges a row into its twin, if it can reach that on its other wires too."""
        gate: cython.int = rows.gate[row]
        i: cython.int
        for i in range(1, 3):
            wire: cython.int = rows.qubits[row, i]
            earlier: cython.int = self.last[wire] if wire >= 0 else twin
            steps: cython.int = 0
            while earlier != twin:
                if steps == REACH or not self.commutes(earlier, wire, self.axes[gate, i]):
                    return False
                earlier, steps = self.before[earlier, self.operand(earlier, wire)], steps + 1
        for i in range(rows.angles.shape[1]):
            self.out.angles[twin, i] += rows.angles[row, i]
        if self.rules[gate, 0] or self.vanishes(self.view, twin):
            self.remove(twin)
        return True

    @cython.cfunc
    def is_twin(self, earlier: cython.int, rows: Columns, row: cython.Py_ssize_t) -> cython.bint:
        gate: cython.int = rows.gate[row]
        if self.out.gate[earlier] != gate or self.opaque[earlier] or self.out.arg[earlier] != rows.arg[row]:
            return False
        i: cython.int
        for i in range(3):
            if self.out.qubits[earlier, i] != rows.qubits[row, i] and not (
                i < self.rules[gate, 2] and self.operand(earlier, rows.qubits[row, i]) < self.rules[gate, 2]
            ):
                return False
        return True

    @cython.cfunc
    def vanishes(self, rows: Columns, row: cython.Py_ssize_t) -> cython.bint:
        half_turns: cython.int = self.rules[rows.gate[row], 1]
        i: cython.int
        for i in range(rows.angles.shape[1]):
            if rows.angles[row, i] != 0 and (half_turns < 0 or not is_multiple(rows.angles[row, i], half_turns * M_PI)):
                return False
        return True

    @cython.cfunc
    def commutes(self, row: cython.int, wire: cython.int, axis: cython.int) -> cython.bint:
        if row < 0 or axis == NO_AXIS or self.opaque[row]:
            return False
        return self.axes[self.out.gate[row], self.operand(row, wire)] == axis

    @cython.cfunc
    def operand(self, row: cython.int, wire: cython.int) -> cython.int:
        """Where a row has a wire, or 3."""
        i: cython.int = 0
        while i < 3 and self.out.qubits[row, i] != wire:
            i += 1
        return i

    @cython.cfunc
    def append(self, rows: Columns, row: cython.Py_ssize_t, opaque: cython.bint) -> cython.void:
        new: cython.int = self.out.copy(rows, row)
        self.opaque[new] = opaque
        i: cython.int
        for i in range(3):
            wire: cython.int = rows.qubits[row, i]
            if wire >= 0:
                if self.last[wire] >= 0:
                    self.after[self.last[wire], self.operand(self.last[wire], wire)] = new
                self.before[new, i], self.last[wire] = self.last[wire], new

    @cython.cfunc
    def remove(self, row: cython.int) -> cython.void:
        self.alive[row] = False
        i: cython.int
        for i in range(3):
            wire: cython.int = self.out.qubits[row, i]
            before: cython.int = self.before[row, i]
            after: cython.int = self.after[row, i]
            if before >= 0:
                self.after[before, self.operand(before, wire)] = after
            if after >= 0:
                self.before[after, self.operand(after, wire)] = before
            elif wire >= 0:
                self.last[wire] = before


@cython.cfunc
def _is_identity(turn: Quaternion) -> cython.bint:
    return abs(turn.x) + abs(turn.y) + abs(turn.z) < 1e-11
