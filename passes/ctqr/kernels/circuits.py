"""CTQr's two circuits: LC, the gates that have yet to be scheduled, and PC, those that have been.

LC is the unfinished source rows, which are on wires, behind the gates of auxiliary operations, which wait in a queue
on each physical qubit. The layout is the one that holds once those queues are empty.
"""

import cython
import numpy as np
from cython.cimports.libc.stdlib import calloc, free
from cython.cimports.qir.core.kernels.gates import ID, RY, WITH
from cython.cimports.qir.passes.ctqr.kernels.records import Lane, Step
from cython.cimports.qir.passes.qmap.kernels.frontier import Frontier
from cython.cimports.qir.passes.qmap.kernels.machine import Machine
from cython.cimports.qir.passes.qmap.kernels.natives import Native

from qir.core.gates import Gate
from qir.core.table import GateTable


class Circuits:
    """`head` and `head_cz` give a wire's next row and next CZ, and the `following` arrays link them by operand."""

    def __init__(self, machine: Machine, frontier: Frontier) -> None:
        row: cython.int
        column: cython.int
        qubit: cython.int
        self.machine, self.frontier, self.finished_czs = machine, frontier, 0
        self.starts = list[int]()
        self.lanes = cython.cast(cython.pointer[Lane], calloc(machine.wire.shape[0], cython.sizeof(Lane)))
        if not self.lanes:
            raise MemoryError
        for qubit in range(machine.wire.shape[0]):
            self.lanes[qubit].pulse_row = -1
        self.head, self.head_cz = np.full((2, machine.place.shape[0]), -1, np.int32)
        self.following, self.following_cz = np.full((2, machine.source.count, 2), -1, np.int32)
        for row in range(machine.source.count - 1, -1, -1):
            for column in range(2 if machine.source.qubits[row, 1] >= 0 else 1):
                wire: cython.int = machine.source.qubits[row, column]
                self.following[row, column], self.head[wire] = self.head[wire], row
                if machine.source.qubits[row, 1] >= 0:
                    self.following_cz[row, column], self.head_cz[wire] = self.head_cz[wire], row
            if machine.source.gate[row] == WITH:
                frontier.height[row] = frontier.height[row + 1]

    def __dealloc__(self) -> None:
        free(self.lanes)

    def in_front(self, row: cython.int) -> cython.bint:
        """Whether a ready source row is in LC's front layer, with no queued gate before it."""
        part: cython.int
        for part in range(self.machine.first_row(row), row + 1):
            if self.lanes[self.machine.qubit(part, 0)].queued:
                return False
        return self.machine.qubit(row, 1) < 0 or self.lanes[self.machine.qubit(row, 1)].queued == 0

    def leads(self, qubit: cython.int) -> cython.bint:
        """Whether the next queued gate of a qubit is in the front layer. A CZ counts on its first qubit only."""
        if self.lanes[qubit].queued == 0:
            return False
        op: Native = self.lanes[qubit].queue[self.lanes[qubit].queued - 1].op
        if op.b < 0 or op.a != qubit:
            return op.b < 0
        partner: Native = self.lanes[op.b].queue[self.lanes[op.b].queued - 1].op
        return partner.a == op.a and partner.b == op.b

    def height(self, row: cython.int) -> cython.longlong:
        return self.frontier.height[row] if row >= 0 else 0

    def operand(self, row: cython.int, wire: cython.int) -> cython.int:
        return self.machine.source.qubits[row, 0] != wire

    def finish(self, row: cython.int) -> cython.void:
        """Takes a ready source row out of LC."""
        part: cython.int
        column: cython.int
        self.frontier.finish(row)
        for part in range(self.machine.first_row(row), row + 1):
            self.head[self.machine.source.qubits[part, 0]] = self.following[part, 0]
        if self.machine.source.qubits[row, 1] >= 0:
            self.head[self.machine.source.qubits[row, 1]] = self.following[row, 1]
            self.finished_czs += 1
            for column in range(2):
                self.head_cz[self.machine.source.qubits[row, column]] = self.following_cz[row, column]

    def enqueue(self, step: Step) -> cython.void:
        """Puts a gate at the very front of LC."""
        self.lanes[step.op.a].queue[self.lanes[step.op.a].queued] = step
        self.lanes[step.op.a].queued += 1
        if step.op.b >= 0:
            self.lanes[step.op.b].queue[self.lanes[step.op.b].queued] = step
            self.lanes[step.op.b].queued += 1

    def run(self, op: Native, start: cython.longlong) -> cython.void:
        """Adds a gate to PC."""
        row: cython.Py_ssize_t = self.machine.rows.add(op.gate, op.a, op.b, -1, op.radians, op.line)
        self.machine.rows.arg[row], self.machine.rows.tag[row] = op.arg, op.tag
        self.starts.append(start)
        lane: cython.pointer[Lane] = self.lanes + op.a
        lane.pulse_row, lane.pulse, lane.pulse_start = row if op.gate == RY and not op.tag else -1, op, start
        lane.free_before_pulse = self.machine.bookings.free(op.a)
        if op.b >= 0:
            self.lanes[op.b].pulse_row = -1
        self.machine.bookings.book(op, start)

    def copy_angles(self, row: cython.int) -> cython.void:
        """Completes PC's last gate from its source row, since a tagged gate may have more angles than a pulse."""
        column: cython.int
        for column in range(1, self.machine.source.angles.shape[1]):
            self.machine.rows.angles[self.machine.rows.count - 1, column] = self.machine.source.angles[row, column]

    def run_idle(self, row: cython.int) -> cython.void:
        """Moves a barrier or a wait from LC to PC."""
        part: cython.int
        self.starts += [self.machine.hold(row)] * self.machine.write(row)
        for part in range(self.machine.first_row(row), row + 1):
            self.lanes[self.machine.qubit(part, 0)].pulse_row = -1
        self.finish(row)

    def retract_pulse(self, qubit: cython.int) -> cython.void:
        """Takes a qubit's last RY back out of PC, to be merged with the next."""
        lane: cython.pointer[Lane] = self.lanes + qubit
        self.machine.bookings.cancel(lane.pulse, lane.pulse_start)
        self.machine.bookings.hold(qubit, lane.free_before_pulse)
        self.machine.rows.gate[lane.pulse_row] = ID
        lane.pulse_row = -1

    def table(self) -> object:
        """PC, in order of start."""
        written: GateTable = self.machine.rows.table()
        order = np.argsort(np.array(self.starts, np.int64), kind="stable")
        return written.take(order[(written.gate[order] != Gate.ID) | (written.tag[order] > 0)])
