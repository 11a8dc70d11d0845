"""Reads a run as a phase polynomial: which parities get which rotations, and where each is at hand.

Each wire holds a parity of variables, and any gate but X, CX and the diagonal ones gives its wires new variables.
A parity is named by the XOR of a random 64-bit number for each variable. X gates are held back as flips, which
change the signs of the rotations that they pass.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.math import M_PI
from cython.cimports.qir.core.kernels.arrays import Bytes, Doubles, Ints, Longs
from cython.cimports.qir.core.kernels.gates import CX, RZ, RZ_SYM, H, X, Y, is_diagonal, is_prefix
from cython.cimports.qir.core.kernels.noise import mixed
from cython.cimports.qir.core.kernels.rows import Columns, Rows
from cython.cimports.qir.passes.optimize.kernels.diagonals import read_phases
from cython.cimports.qir.passes.optimize.kernels.records import Phases

from qir.core.table import GateTable


def read_terms(table: GateTable) -> tuple[GateTable, Any, Any, Any]:
    """The skeleton, and for each site its parity, its angle and its row in the skeleton.

    The skeleton is the run with a blank `rz` wherever a wire takes a new value, and no other phase gates of one wire.
    Such a row has one site, and a diagonal gate on two or three wires has one for each of their 3 or 7 parities.
    """
    reader: _Reader = _Reader(table)
    rows: Columns = reader.rows
    first: cython.int = 0
    row: cython.int
    for row in range(rows.count):
        if not is_prefix(rows.gate[row]):
            reader.operation(first, row)
            first = row + 1
    for row in range(reader.flipped.shape[0]):
        reader.unflip(row)
    sites = slice(reader.count)
    return (
        reader.out.table(),
        np.asarray(reader.key)[sites],
        np.asarray(reader.angle)[sites],
        np.asarray(reader.row)[sites],
    )


@cython.final
@cython.cclass
class _Reader:
    rows: Columns
    out: Rows
    value: Longs  # this and the next three by wire
    site: Ints  # the latest that holds its value, or -1 before its first gate
    flipped: Bytes
    flip_line: Ints
    key: Longs  # this and the next two by site
    angle: Doubles
    row: Ints
    count: cython.int

    def __init__(self, table: GateTable) -> None:
        wires = int(table.qubits.max(initial=0)) + 1
        capacity = wires + int((table.qubits >= 0).sum()) + 4 * int((table.qubits[:, 2] >= 0).sum())
        capacity += int((table.qubits[:, 1] >= 0).sum())
        self.rows = Columns(table)
        self.out = Rows(len(table) + len(table) // 2)
        self.value = np.zeros(wires, np.int64)
        self.site = np.full(wires, -1, np.int32)
        self.flipped = np.zeros(wires, np.uint8)
        self.flip_line = np.zeros(wires, np.int32)
        self.key = np.empty(capacity, np.int64)
        self.angle = np.zeros(capacity)
        self.row = np.empty(capacity, np.int32)
        self.count = 0

    @cython.cfunc
    def operation(self, first: cython.int, head: cython.int) -> cython.void:
        gate: cython.int = self.rows.gate[head] if self.rows.is_plain(head) else -1
        a: cython.int = self.rows.qubits[head, 0]
        line: cython.int = self.rows.line[head]
        i: cython.int
        for i in range(3):
            if self.rows.qubits[head, i] >= 0 and self.site[self.rows.qubits[head, i]] < 0 and gate >= 0:
                self.renew(self.rows.qubits[head, i], line)
        if gate in (X, Y):
            self.angle[self.site[a]] += M_PI * (gate == Y)
            self.flipped[a] ^= 1
            self.flip_line[a] = line
        elif gate == H:
            self.out.copy(self.rows, head)
            self.renew(a, line)
            self.angle[self.site[a]], self.flipped[a] = M_PI * self.flipped[a], False
        elif gate == CX:
            self.cnot(head)
        elif gate == RZ_SYM:
            new: cython.Py_ssize_t = self.out.copy(self.rows, head)
            self.out.angles[new, 0] *= 1 - 2 * self.flipped[a]
        elif gate >= 0 and is_diagonal(gate):
            self.diagonal(head)
        else:
            self.opaque(first, head)

    @cython.cfunc
    def cnot(self, row: cython.int) -> cython.void:
        control: cython.int = self.rows.qubits[row, 0]
        target: cython.int = self.rows.qubits[row, 1]
        self.out.copy(self.rows, row)
        if self.flipped[control]:
            self.flipped[target] ^= 1
            self.flip_line[target] = self.flip_line[control]
        self.hold(target, self.value[target] ^ self.value[control], self.rows.line[row])

    @cython.cfunc
    def diagonal(self, row: cython.int) -> cython.void:
        phases: Phases = read_phases(self.rows, row)
        if self.rows.qubits[row, 1] < 0:
            site: cython.int = self.site[self.rows.qubits[row, 0]]
            self.angle[site] += phases.angle[1] * (1 - 2 * self.flipped[self.rows.qubits[row, 0]])
            self.out.line[self.row[site]] = self.rows.line[row]
            return
        new: cython.int = self.out.copy(self.rows, row)
        parity: cython.int
        i: cython.int
        for parity in range(1, 8 if self.rows.qubits[row, 2] >= 0 else 4):
            key: cython.longlong = 0
            for i in range(3):
                if parity >> i & 1:
                    key ^= self.value[self.rows.qubits[row, i]]
                    phases.angle[parity] *= 1 - 2 * self.flipped[self.rows.qubits[row, i]]
            self.key[self.count], self.angle[self.count], self.row[self.count] = key, phases.angle[parity], new
            self.count += 1

    @cython.cfunc
    def opaque(self, first: cython.int, head: cython.int) -> cython.void:
        row: cython.int
        i: cython.int
        for row in range(first, head + 1):
            for i in range(3):
                if self.rows.qubits[row, i] >= 0:
                    self.unflip(self.rows.qubits[row, i])
                    self.site[self.rows.qubits[row, i]] = -1
        for row in range(first, head + 1):
            self.out.copy(self.rows, row)

    @cython.cfunc
    def unflip(self, wire: cython.int) -> cython.void:
        if self.flipped[wire]:
            self.out.add(X, wire, -1, -1, 0, self.flip_line[wire])
        self.flipped[wire] = False

    @cython.cfunc
    def renew(self, wire: cython.int, line: cython.int) -> cython.void:
        self.hold(wire, mixed(self.count), line)

    @cython.cfunc
    def hold(self, wire: cython.int, value: cython.longlong, line: cython.int) -> cython.void:
        self.value[wire] = self.key[self.count] = value
        self.site[wire] = self.count
        self.row[self.count] = self.out.add(RZ, wire, -1, -1, 0, line)
        self.count += 1
