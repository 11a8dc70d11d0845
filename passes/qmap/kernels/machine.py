"""A chip part of the way through a run: where each wire is, what is booked, and the rows written so far."""

import cython
import numpy as np
from cython.cimports.qir.core.kernels.gates import BARRIER, OPAQUE, WAIT, WITH, is_wait
from cython.cimports.qir.core.kernels.rows import Columns, Rows
from cython.cimports.qir.passes.qmap.kernels.bookings import Bookings
from cython.cimports.qir.passes.qmap.kernels.natives import Native
from numpy.typing import ArrayLike

from qir.core.devices.device import Device
from qir.core.devices.resources import padded, resources_of
from qir.core.table import GateTable


class Machine:
    """`place` is by wire and `wire` by physical qubit. Both use -1 for none, and a qubit without a wire holds |0⟩."""

    def __init__(self, table: GateTable, places: ArrayLike, device: Device, remembered_bookings: int) -> None:
        wire: cython.int
        self.source = Columns(table)
        self.rows = Rows(len(table))
        self.bookings = Bookings(resources_of(device), remembered_bookings)
        self.distances = device.distances
        self.neighbours = padded(device.neighbours)
        self.place = np.array(places, np.int32)
        self.wire = np.full(device.qubits, -1, np.int32)
        for wire in range(self.place.shape[0]):
            if self.place[wire] >= 0:
                self.wire[self.place[wire]] = wire

    def qubit(self, row: cython.int, operand: cython.int) -> cython.int:
        """Where an operand of a source row is now, or -1 if the row has no such operand."""
        return self.place[self.source.qubits[row, operand]] if self.source.qubits[row, operand] >= 0 else -1

    def first_row(self, row: cython.int) -> cython.int:
        """The first prefix row of a wide barrier or wait, or else the row itself."""
        while row > 0 and self.source.gate[row - 1] == WITH:
            row -= 1
        return row

    def is_idle(self, row: cython.int) -> cython.bint:
        """Whether a row only holds its qubits."""
        return self.source.gate[row] in (BARRIER, OPAQUE) or is_wait(self.source.gate[row])

    def is_blocked(self, row: cython.int) -> cython.bint:
        return self.qubit(row, 1) >= 0 and self.distances[self.qubit(row, 0), self.qubit(row, 1)] > 1

    def step_toward(self, origin: cython.int, goal: cython.int, choice: cython.int) -> cython.int:
        """Number `choice` of the neighbours of `origin` that are nearer to `goal`, or -1 past the last."""
        index: cython.int = 0
        while self.neighbours[origin, index] >= 0:
            if self.distances[goal, self.neighbours[origin, index]] < self.distances[goal, origin]:
                if choice == 0:
                    break
                choice -= 1
            index += 1
        return self.neighbours[origin, index]

    def exchange(self, a: cython.int, b: cython.int) -> cython.void:
        self.wire[a], self.wire[b] = self.wire[b], self.wire[a]
        if self.wire[a] >= 0:
            self.place[self.wire[a]] = a
        if self.wire[b] >= 0:
            self.place[self.wire[b]] = b

    def native(self, row: cython.int) -> Native:
        """A source row that is neither idle nor blocked, on its present qubits."""
        op: Native = self.bookings.native(
            self.source.gate[row], self.qubit(row, 0), self.qubit(row, 1), self.source.angles[row, 0]
        )
        op.arg, op.line, op.tag = self.source.arg[row], self.source.line[row], self.source.tag[row]
        return op

    def hold(self, row: cython.int) -> cython.longlong:
        """Books a barrier or a wait as soon as all its qubits are free, and returns that cycle."""
        start: cython.longlong = 0
        part: cython.int
        for part in range(self.first_row(row), row + 1):
            start = max(start, self.bookings.free(self.qubit(part, 0)))
        end: cython.longlong = start + (self.source.arg[row] if self.source.gate[row] in (WAIT, OPAQUE) else 0)
        for part in range(self.first_row(row), row + 1):
            self.bookings.hold(self.qubit(part, 0), end)
        return start

    def write(self, row: cython.int) -> cython.int:
        """Copies a source operation onto its present qubits, and returns the number of rows that it took."""
        part: cython.int
        for part in range(self.first_row(row), row + 1):
            new: cython.Py_ssize_t = self.rows.copy(self.source, part)
            self.rows.qubits[new, 0], self.rows.qubits[new, 1] = self.qubit(part, 0), self.qubit(part, 1)
        return row + 1 - self.first_row(row)
