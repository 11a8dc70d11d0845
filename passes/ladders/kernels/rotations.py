"""Reads a run as rotations about Pauli strings, and then one Clifford.

A Clifford gate changes only the images: what X and Z of each wire are, pulled back to the start of the run. Any other
gate is a rotation about a product of images. A string is stored as i^phase · X^x · Z^z, for sets of wires x and z.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.math import M_PI, M_PI_2, rint
from cython.cimports.qir.core.kernels.arrays import ConstIntRows, Doubles, Ints
from cython.cimports.qir.core.kernels.gates import CX, CZ, PARITY, PAULI, H, U, is_prefix, is_rotation
from cython.cimports.qir.core.kernels.quaternions import angle_of, is_multiple, tidy
from cython.cimports.qir.core.kernels.rows import Columns
from cython.cimports.qir.passes.ladders.kernels.letters import (
    LETTER_X,
    LETTER_Y,
    LETTER_Z,
    Word,
    WordRows,
    bit,
    bit_count,
    letter_of_axis,
)

from qir.core.gates.axes import AXES
from qir.core.table import GateTable


def read_rotations(table: GateTable, wires: int, most: cython.int) -> tuple[Any, Any, Any, Any, int]:
    """Reads one-qubit gates, CX, CZ, PARITY and PAULI, and stops once it has `most` rotations.

    Returns the letters and signs of the strings (the rotations' axes, then the images of X and Z for each wire), the
    rotations' angles and rows, and the number of rows read.
    """
    reader: _Reader = _Reader(table, wires, min(most, 3 * len(table)) + 3)
    first: cython.int = 0
    row: cython.int
    for row in range(reader.rows.count):
        if reader.count >= most:
            break
        if not is_prefix(reader.rows.gate[row]):
            reader.operation(first, row)
            first = row + 1
    chosen = np.r_[reader.axes_start : reader.axes_start + reader.count, : 2 * wires]
    x, z = (
        np.unpackbits(bits[chosen].astype("<u8").view(np.uint8), axis=1, count=wires, bitorder="little")
        for bits in (np.asarray(reader.x), np.asarray(reader.z))
    )
    negative = (np.asarray(reader.phase)[chosen] - (x & z).sum(axis=1, dtype=np.int32)) % 4 == 2
    return x + 2 * z, negative, np.asarray(reader.angle)[: reader.count], np.asarray(reader.row)[: reader.count], first


@cython.final
@cython.cclass
class _Reader:
    rows: Columns
    axes: ConstIntRows
    x: WordRows  # this and the next two by string: the images, then the axes
    z: WordRows
    phase: Ints
    axes_start: cython.int
    count: cython.int
    angle: Doubles  # this and the next by rotation
    row: Ints

    def __init__(self, table: GateTable, wires: cython.int, capacity: int) -> None:
        self.rows, self.axes = Columns(table), AXES
        self.axes_start, self.count = 2 * wires, 0
        self.x, self.z = np.zeros((2, 2 * wires + capacity, wires // 64 + 1), np.uint64)
        self.phase = np.zeros(2 * wires + capacity, np.int32)
        self.angle, self.row = np.zeros(capacity), np.zeros(capacity, np.int32)
        wire: cython.int
        for wire in range(wires):
            self.x[2 * wire, wire >> 6] = self.z[2 * wire + 1, wire >> 6] = bit(wire)

    @cython.cfunc
    def operation(self, first: cython.int, head: cython.int) -> cython.void:
        gate: cython.int = self.rows.gate[head]
        a: cython.int = self.rows.qubits[head, 0]
        b: cython.int = self.rows.qubits[head, 1]
        row: cython.int
        if gate in (CX, CZ):
            self.multiply(2 * a, 2 * b + (gate == CZ), 0)
            self.multiply(2 * b + (gate == CX), 2 * a + 1, 0)
        elif gate == H:
            self.turn(head, LETTER_Z, M_PI)
            self.turn(head, LETTER_Y, M_PI_2)
        elif gate == U:
            self.turn(head, LETTER_Z, self.rows.angles[head, 2])
            self.turn(head, LETTER_Y, self.rows.angles[head, 0])
            self.turn(head, LETTER_Z, self.rows.angles[head, 1])
        elif gate in (PAULI, PARITY):
            axis: cython.int = self.blank()
            for row in range(first, head + 1):
                letter: cython.int = letter_of_axis(self.rows.arg[row]) if gate == PAULI else LETTER_Z
                self.multiply_by_image(axis, self.rows.qubits[row, 0], letter)
            if tidy(self.rows.angles[head, 0]) != 0:
                self.keep(head, self.rows.angles[head, 0])
        else:
            self.turn(head, letter_of_axis(self.axes[gate, 0]), angle_of(self.rows, head))

    @cython.cfunc
    def turn(self, row: cython.int, letter: cython.int, angle: cython.double) -> cython.void:
        """After a quarter turn R about A, a Pauli P that anticommutes with A stands for R†·P·R = −i·P·A."""
        wire: cython.int = self.rows.qubits[row, 0]
        axis: cython.int = self.blank()
        self.multiply_by_image(axis, wire, letter)
        if not is_rotation(self.rows.gate[row]) or not is_multiple(angle, M_PI_2):
            self.keep(row, angle)
            return
        for _ in range(cython.cast(cython.int, rint(tidy(angle) / M_PI_2)) & 3):
            if letter != LETTER_X:
                self.multiply(2 * wire, axis, 3)
            if letter != LETTER_Z:
                self.multiply(2 * wire + 1, axis, 3)

    @cython.cfunc
    def blank(self) -> cython.int:
        """The next rotation's axis, set to the identity."""
        axis: cython.int = self.axes_start + self.count
        i: cython.int
        for i in range(self.x.shape[1]):
            self.x[axis, i] = self.z[axis, i] = 0
        self.phase[axis] = 0
        return axis

    @cython.cfunc
    def keep(self, row: cython.int, angle: cython.double) -> cython.void:
        self.row[self.count], self.angle[self.count] = row, angle
        self.count += 1

    @cython.cfunc
    def multiply_by_image(self, string: cython.int, wire: cython.int, letter: cython.int) -> cython.void:
        """Y = i·X·Z."""
        if letter & LETTER_X:
            self.multiply(string, 2 * wire, letter == LETTER_Y)
        if letter & LETTER_Z:
            self.multiply(string, 2 * wire + 1, 0)

    @cython.cfunc
    def multiply(self, string: cython.int, factor: cython.int, phase: cython.int) -> cython.void:
        """Multiplies a string by i^phase, and on the right by another."""
        crossings: Word = 0
        i: cython.int
        for i in range(self.x.shape[1]):
            crossings ^= self.z[string, i] & self.x[factor, i]
            self.x[string, i] ^= self.x[factor, i]
            self.z[string, i] ^= self.z[factor, i]
        self.phase[string] = (self.phase[string] + self.phase[factor] + phase + 2 * bit_count(crossings)) & 3
