"""The Clifford by which the gates written differ from the gates read.

Reading a Clifford gate changes only the frame. Reading any other rotation adds it to those `waiting`, about its axis
as the written circuit sees it. Writing a Clifford gate turns the frame and all those axes.
"""

import cython
import numpy as np
from cython.cimports.libc.math import M_PI, M_PI_2, rint
from cython.cimports.qir.core.kernels.arrays import ConstInts
from cython.cimports.qir.core.kernels.gates import CX, CZ, RX_SYM, RZ_SYM, H, U, is_rotation, rotation_about
from cython.cimports.qir.core.kernels.quaternions import angle_of, is_multiple, tidy
from cython.cimports.qir.core.kernels.rows import Columns, Rows
from cython.cimports.qir.passes.ladders.kernels.paulis import (
    after_cz,
    axis_at,
    is_negative,
    lowest,
    product,
    quarter_turned,
    single,
)
from cython.cimports.qir.passes.ladders.kernels.records import WINDOW, Coupling, Pauli, Rotation

from qir.core.gates.axes import AXES
from qir.core.table import GateTable

X = cython.declare(cython.int, 0)
Y = cython.declare(cython.int, 1)
Z = cython.declare(cython.int, 2)
_axis = cython.declare(ConstInts, AXES[:, 0].copy())


class Frame:
    """`images` has X and Z of each wire in turn. `ready` is the cycle at which each wire would be free."""

    def __init__(self, table: GateTable, wires: int) -> None:
        self.rows = Columns(table)
        self.row = self.count = self.gates = self.line = 0
        self.wires = wires
        self.out = Rows(len(table))
        self.ready = np.zeros(wires, np.int32)
        self.is_turned = np.zeros(wires, np.int32)
        self.memory = bytearray(2 * wires * cython.sizeof(Pauli) + (WINDOW + 3) * cython.sizeof(Rotation))
        self.images = cython.cast(cython.pointer[Pauli], cython.cast(cython.p_char, self.memory))
        self.waiting = cython.cast(cython.pointer[Rotation], self.images + 2 * self.wires)
        for wire in range(wires):
            self.images[2 * wire], self.images[2 * wire + 1] = single(wire, X), single(wire, Z)

    def read(self) -> cython.void:
        """Reads one-qubit gates, CX and CZ until the window of waiting rotations is full."""
        while self.row < self.rows.count and self.count < WINDOW:
            gate: cython.int = self.rows.gate[self.row]
            wire: cython.int = self.rows.qubits[self.row, 0]
            if gate in (CX, CZ):
                self._meet_cz(wire, self.rows.qubits[self.row, 1], X if gate == CX else Z)
            elif gate == H:
                self._meet(wire, Z, M_PI, True)
                self._meet(wire, Y, M_PI_2, True)
            elif gate == U:
                self._meet(wire, Z, self.rows.angles[self.row, 2], True)
                self._meet(wire, Y, self.rows.angles[self.row, 0], True)
                self._meet(wire, Z, self.rows.angles[self.row, 1], True)
            else:
                self._meet(wire, _axis[gate], angle_of(self.rows, self.row), is_rotation(gate))
            self.row += 1

    def image(self, wire: cython.int, axis: cython.int) -> Pauli:
        if axis == Y:
            return product(self.images[2 * wire], self.images[2 * wire + 1], 1)
        return self.images[2 * wire + (axis == Z)]

    def couple(self, coupling: Coupling) -> cython.void:
        """Writes a quarter turn that takes each axis to Z, and then the CZ."""
        a: cython.int = coupling.a
        b: cython.int = coupling.b
        self.ready[a] = self.ready[b] = 2 + max(self.start(a, coupling.axis_a), self.start(b, coupling.axis_b))
        self.turn(a, 1 - coupling.axis_a, coupling.axis_a != Z)
        self.turn(b, 1 - coupling.axis_b, coupling.axis_b != Z)
        self.is_turned[a] = self.is_turned[b] = False
        self.out.add(CZ, a, b, -1, 0, self.line)
        self.gates += 1
        i: cython.int
        for i in range(2 * self.wires):
            self.images[i] = after_cz(self.images[i], a, b)
        for i in range(self.count):
            self.waiting[i].axis = after_cz(self.waiting[i].axis, a, b)

    def rotate(self, index: cython.int) -> cython.void:
        """Writes a waiting rotation whose axis is on one wire."""
        wire: cython.int = lowest(self.waiting[index].axis.x | self.waiting[index].axis.z)
        is_known: cython.bint = is_rotation(self.rows.gate[self.waiting[index].row])
        if not is_known and axis_at(self.waiting[index].axis, wire) == Y:
            self.turn(wire, Z, 1)
        rotation: Rotation = self.waiting[index]
        axis: cython.int = axis_at(rotation.axis, wire)
        row: cython.Py_ssize_t = self.out.copy(self.rows, rotation.row)
        self.out.gate[row] = rotation_about(axis) if is_known else RX_SYM if axis == X else RZ_SYM
        self.out.qubits[row, 0] = wire
        self.out.angles[row, :] = 0
        self.out.angles[row, 0] = -rotation.angle if is_negative(rotation.axis) else rotation.angle
        self.is_turned[wire] |= axis != Z
        self.count -= 1
        i: cython.int
        for i in range(index, self.count):
            self.waiting[i] = self.waiting[i + 1]

    def turn(self, wire: cython.int, axis: cython.int, quarters: cython.int) -> cython.void:
        i: cython.int
        if quarters:
            self.out.add(rotation_about(axis), wire, -1, -1, tidy(quarters * M_PI_2), self.line)
        for _ in range(quarters):
            for i in range(2 * self.wires):
                self.images[i] = quarter_turned(self.images[i], single(wire, axis))
            for i in range(self.count):
                self.waiting[i].axis = quarter_turned(self.waiting[i].axis, single(wire, axis))

    def start(self, wire: cython.int, axis: cython.int) -> cython.int:
        """When a CZ on an axis of a wire could start."""
        return self.ready[wire] + (axis != Z) + self.is_turned[wire]

    def _meet(self, wire: cython.int, axis: cython.int, angle: cython.double, is_known: cython.bint) -> cython.void:
        about: Pauli = self.image(wire, axis)
        if not is_known or not is_multiple(angle, M_PI_2):
            self.waiting[self.count] = Rotation(about, self.row, angle)
            self.count += 1
            return
        # From here on a Pauli P of the source is what R†·P·R was before.
        for _ in range(cython.cast(cython.int, -rint(tidy(angle) / M_PI_2)) & 3):
            self.images[2 * wire] = quarter_turned(self.images[2 * wire], about)
            self.images[2 * wire + 1] = quarter_turned(self.images[2 * wire + 1], about)

    def _meet_cz(self, a: cython.int, b: cython.int, axis: cython.int) -> cython.void:
        """A gate that `a` controls, of X or Z on `b`."""
        other: cython.int = 2 * b + (axis == X)
        self.images[2 * a] = product(self.images[2 * a], self.image(b, axis), 0)
        self.images[other] = product(self.images[other], self.images[2 * a + 1], 0)
