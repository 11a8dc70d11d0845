"""Reads a run as interactions exp(−iθ/2 · A⊗B), for directions A and B on two wires, and then one-qubit gates.

Each one-qubit gate moves to the end, and turns the directions that it passes. Two interactions in a row on one pair
merge if they share a direction, so a ZZ rotation reads the same in every spelling and every basis. A wire's successive
interactions about one direction form an epoch, and commute there.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.math import M_PI, M_PI_2, atan2, cos, fabs, sin, sqrt
from cython.cimports.qir.core.kernels.arrays import DoubleRows, Doubles, IntRows, Ints
from cython.cimports.qir.core.kernels.gates import CX
from cython.cimports.qir.core.kernels.geometry import Direction, Quaternion
from cython.cimports.qir.core.kernels.quaternions import along, inverse, quaternion_of, times, turned
from cython.cimports.qir.core.kernels.rows import Columns

from qir.core.table import GateTable

NEGLIGIBLE = cython.declare(cython.double, 1e-11)
"""An angle below this is rounding."""
ROUNDING = cython.declare(cython.double, 3e-13)
"""The same for an angle times the error of its direction. It is smaller, lest a weak interaction fit any epoch."""


def read_interactions(table: GateTable, wires: int) -> tuple[Any, ...]:
    """Reads one-qubit gates with known angles, CX and CZ.

    Returns by interaction its wires, its epochs there and its angle; by epoch its direction; by wire its last gate, as
    a quaternion; and by row the interaction that it is part of or leads up to, or -1. An angle of 0 has the epochs -1.
    """
    reader: _Reader = _Reader(table, wires)
    rows: Columns = Columns(table)
    owner: Ints = np.full(rows.count + 1, -1, np.int32)
    row: cython.int
    for row in range(rows.count):
        a: cython.int = rows.qubits[row, 0]
        if rows.qubits[row, 1] < 0:
            reader.gates[a] = times(quaternion_of(rows, row), reader.gates[a])
        else:
            owner[row] = reader.couple(a, rows.qubits[row, 1], 0 if rows.gate[row] == CX else 2)
    coming: Ints = np.full(wires, -1, np.int32)
    for row in range(rows.count - 1, -1, -1):
        if rows.qubits[row, 1] < 0:
            owner[row] = coming[rows.qubits[row, 0]]
        else:
            coming[rows.qubits[row, 0]] = coming[rows.qubits[row, 1]] = owner[row]
    epochs, directions = reader.epochs()
    pairs, angles = np.asarray(reader.pairs)[: reader.count], np.asarray(reader.angle)[: reader.count]
    return pairs, epochs, angles, directions, np.asarray(reader.gate_rows), np.asarray(owner)[: rows.count]


@cython.final
@cython.cclass
class _Reader:
    gate_rows: DoubleRows
    gates: cython.pointer[Quaternion]  # this and the next by wire
    latest: Ints
    pairs: IntRows  # this and the next two by interaction
    angle: Doubles
    direction_rows: DoubleRows
    directions: cython.pointer[Direction]
    count: cython.int

    def __init__(self, table: GateTable, wires: int) -> None:
        capacity = int((table.qubits[:, 1] >= 0).sum()) + 1
        self.gate_rows, self.latest = np.tile([1.0, 0, 0, 0], (wires, 1)), np.full(wires, -1, np.int32)
        self.pairs, self.angle, self.count = np.empty((capacity, 2), np.int32), np.empty(capacity), 0
        self.direction_rows = np.empty((2 * capacity, 3))
        self.gates = cython.cast(cython.pointer[Quaternion], cython.address(self.gate_rows[0, 0]))
        self.directions = cython.cast(cython.pointer[Direction], cython.address(self.direction_rows[0, 0]))

    @cython.cfunc
    def couple(self, a: cython.int, b: cython.int, axis: cython.int) -> cython.int:
        """A controlled Pauli is a quarter turn of each wire, and one of their product the other way."""
        new: cython.int = self.count
        old: cython.int = self.latest[a]
        is_repeat: cython.bint = old >= 0 and old == self.latest[b]
        is_reversed: cython.bint = is_repeat and self.pairs[old, 0] != a
        side: cython.int
        for side in range(2):
            is_control: cython.bint = side == is_reversed
            wire: cython.int = a if is_control else b
            self.pairs[new, side] = wire
            self.directions[2 * new + side] = turned(inverse(self.gates[wire]), along(2 if is_control else axis))
            self.gates[wire] = times(self.gates[wire], _about(self.directions[2 * new + side], M_PI_2))
        self.angle[new] = -M_PI_2
        for side in range(2 if is_repeat else 0):
            if _skew(self.directions[2 * old + side], self.directions[2 * new + side]) < NEGLIGIBLE:
                self.merge(old, new, side)
                return old
        self.latest[a] = self.latest[b] = new
        self.count += 1
        return new

    @cython.cfunc
    def merge(self, old: cython.int, new: cython.int, shared: cython.int) -> cython.void:
        """The other wire gets one of two gates, by the shared direction's sign. They are V·R(θ) and V·R(−θ)."""
        first: Direction = self.directions[2 * old + 1 - shared]
        second: Direction = self.directions[2 * new + 1 - shared]
        angle: cython.double = self.angle[new]
        if _dot(self.directions[2 * old + shared], self.directions[2 * new + shared]) < 0:
            angle = -angle
        plus: Quaternion = times(_about(second, angle), _about(first, self.angle[old]))
        ratio: Quaternion = times(inverse(times(_about(second, -angle), _about(first, -self.angle[old]))), plus)
        sine: cython.double = sqrt(ratio.x * ratio.x + ratio.y * ratio.y + ratio.z * ratio.z)
        axis: Direction = Direction(ratio.x / sine, ratio.y / sine, ratio.z / sine) if sine > 1e-100 else first
        angle = atan2(sine, ratio.w)
        if angle > M_PI_2:
            angle -= M_PI
            wire: cython.int = self.pairs[old, shared]
            self.gates[wire] = times(self.gates[wire], _about(self.directions[2 * old + shared], M_PI))
        wire = self.pairs[old, 1 - shared]
        self.gates[wire] = times(self.gates[wire], times(plus, _about(axis, -angle)))
        self.directions[2 * old + 1 - shared], self.angle[old] = axis, angle

    @cython.cfunc
    def epochs(self) -> tuple:  # type: ignore[type-arg]
        """A small angle leaves its direction uncertain, so an epoch takes that of its largest. Sets the signs."""
        epoch: IntRows = np.full((self.count + 1, 2), -1, np.int32)
        leader: Ints = np.empty(2 * self.count + 1, np.int32)  # by epoch: twice the interaction, plus the side
        current: Ints = np.full(self.latest.shape[0], -1, np.int32)
        count: cython.int = 0
        end: cython.int
        for end in range(2 * self.count):
            size: cython.double = fabs(self.angle[end >> 1])
            if size < NEGLIGIBLE:
                self.angle[end >> 1] = 0
                continue
            wire: cython.int = self.pairs[end >> 1, end & 1]
            lead: cython.int = leader[current[wire]] if current[wire] >= 0 else end
            largest: cython.double = fabs(self.angle[lead >> 1])
            if lead == end or _skew(self.directions[lead], self.directions[end]) * min(size, largest) > ROUNDING:
                current[wire], leader[count] = count, end
                count += 1
            elif size > largest:
                leader[current[wire]] = end
            epoch[end >> 1, end & 1] = current[wire]
        for end in range(2 * self.count):
            if (
                self.angle[end >> 1]
                and _dot(self.directions[leader[epoch[end >> 1, end & 1]]], self.directions[end]) < 0
            ):
                self.angle[end >> 1] = -self.angle[end >> 1]
        return np.asarray(epoch)[: self.count], np.asarray(self.direction_rows)[np.asarray(leader)[:count]]


@cython.cfunc
def _about(axis: Direction, angle: cython.double) -> Quaternion:
    sine: cython.double = sin(angle / 2) / sqrt(_dot(axis, axis))
    return Quaternion(cos(angle / 2), sine * axis.x, sine * axis.y, sine * axis.z)


@cython.cfunc
def _dot(a: Direction, b: Direction) -> cython.double:
    return a.x * b.x + a.y * b.y + a.z * b.z


@cython.cfunc
def _skew(a: Direction, b: Direction) -> cython.double:
    """About the angle between two lines, when that is small."""
    return fabs(a.y * b.z - a.z * b.y) + fabs(a.z * b.x - a.x * b.z) + fabs(a.x * b.y - a.y * b.x)
