"""SWAP, MOVE and BRIDGE: what each costs and gains (section IV-A), and its insertion with merging (Procedure 2).

An operation is a `Vertex` with its kind, its qubits, and the blocked row that it serves.
"""

import cython
import numpy as np
from cython.cimports.qir.core.kernels.gates import CZ, RY
from cython.cimports.qir.core.kernels.quaternions import tidy
from cython.cimports.qir.passes.ctqr.kernels.circuits import Circuits
from cython.cimports.qir.passes.ctqr.kernels.records import BRIDGE, MOST_STEPS, Draft, Lane, Step, Vertex
from cython.cimports.qir.passes.qmap.kernels.natives import Native

from qir.core.devices.resources import padded
from qir.core.gates import Gate
from qir.passes.qmap import rules


class Auxiliaries:
    def __init__(self, circuits: Circuits, lookahead: int) -> None:
        self.circuits, self.machine, self.lookahead = circuits, circuits.machine, lookahead
        by_kind = [rules.ALL[Gate.SWAP], rules.ALL[Gate.MOVE], rules.CZ_BRIDGE]
        self.first_operand = padded([[step.a for step in rule] for rule in by_kind])
        self.second_operand = padded([[step.b for step in rule] for rule in by_kind])
        self.radians = np.array([np.resize([step.radians for step in rule], MOST_STEPS) for rule in by_kind])
        self.inserted = np.zeros(len(by_kind), np.int32)

    def rate(
        self, kind: cython.int, row: cython.int, a: cython.int, b: cython.int, c: cython.int, longest: cython.longlong
    ) -> Vertex:
        """Ranks by least latency overhead (equation 1) over LC's `longest` path, and then by gain per delay."""
        operation = cython.declare(Vertex)
        operation.kind, operation.row, operation.weight = kind, row, 1
        operation.qubits[0], operation.qubits[1], operation.qubits[2] = a, b, c
        operation.first = self.machine.bookings.native(CZ, a, b, 0)
        operation.second = self.machine.bookings.native(CZ, b, c, 0) if kind == BRIDGE else operation.first
        draft: Draft = self._draft(operation)
        gain: cython.double = 1 if kind == BRIDGE else self._gain(a, b) + self._gain(b, a)
        operation.tiebreak = gain / self._heights(operation, cython.address(draft), True)
        operation.priority = min(longest - self._heights(operation, cython.address(draft), False), 0)
        return operation

    def insert(self, operation: Vertex, now: cython.longlong) -> cython.void:
        """Schedules as many of its gates as fit before `now`, and puts the rest at the front of LC."""
        index: cython.int
        draft: Draft = self._draft(operation)
        self._heights(operation, cython.address(draft), False)
        if draft.merges_front:
            self.circuits.retract_pulse(draft.steps[0].op.a)
        if draft.merged_row >= 0:
            self.circuits.finish(draft.merged_row)
        if operation.kind == BRIDGE:
            draft.steps[draft.length - 1].op.line = self.machine.source.line[operation.row]
            self.circuits.finish(operation.row)
        else:
            self.machine.exchange(operation.qubits[0], operation.qubits[1])
        self.inserted[operation.kind] += 1

        done: cython.int = 0
        while done < draft.length:
            if not _vanishes(draft.steps[done].op):
                start: cython.longlong = self.machine.bookings.earliest(draft.steps[done].op, 0)
                if start >= now:
                    break
                self.circuits.run(draft.steps[done].op, start)
            done += 1
        for index in range(draft.length - 1, done - 1, -1):
            if not _vanishes(draft.steps[index].op):
                self.circuits.enqueue(draft.steps[index])

    def _draft(self, operation: Vertex) -> Draft:
        """Lists the gates, with the first merged into PC's last layer and the last into LC's front layer."""
        kind: cython.int = operation.kind
        draft = cython.declare(Draft)
        draft.length = 0
        while self.first_operand[kind, draft.length] >= 0:
            a: cython.int = operation.qubits[self.first_operand[kind, draft.length]]
            second: cython.int = self.second_operand[kind, draft.length]
            if second < 0:
                draft.steps[draft.length].op = self.machine.bookings.native(RY, a, -1, self.radians[kind, draft.length])
            else:
                draft.steps[draft.length].op = self.machine.bookings.native(CZ, a, operation.qubits[second], 0)
            draft.length += 1

        lane: cython.pointer[Lane] = self.circuits.lanes + draft.steps[0].op.a
        draft.merges_front = lane.pulse_row >= 0
        if draft.merges_front:
            draft.steps[0].op = self._merged(draft.steps[0].op, lane.pulse.radians, lane.pulse.line)
        draft.merged_row = -1
        last: cython.pointer[Step] = draft.steps + draft.length - 1
        row: cython.int = self._row_after(operation, self.first_operand[kind, draft.length - 1])
        if last.op.gate == RY and row >= 0 and self.machine.source.gate[row] == RY and not self.machine.source.tag[row]:
            last.op = self._merged(last.op, self.machine.source.angles[row, 0], self.machine.source.line[row])
            draft.merged_row = row
        return draft

    def _merged(self, pulse: Native, radians: cython.double, line: cython.int) -> Native:
        merged: Native = self.machine.bookings.native(RY, pulse.a, -1, tidy(pulse.radians + radians))
        merged.line = line
        return merged

    def _heights(self, operation: Vertex, draft: cython.pointer[Draft], alone: cython.bint) -> cython.longlong:
        """Sets each step's height in LC and returns the greatest, or with `alone` the operation's own delay."""
        below = cython.declare(cython.longlong[3])  # type: ignore[misc, valid-type]
        index: cython.int
        for index in range(3):
            below[index] = 0 if alone else self.circuits.height(self._row_after(operation, index))
        for index in range(draft.length - 1, -1, -1):
            a: cython.int = self.first_operand[operation.kind, index]
            b: cython.int = self.second_operand[operation.kind, index]
            if b >= 0:
                below[a] = below[b] = max(below[a], below[b]) + draft.steps[index].op.cycles
            elif not (draft.merges_front if index == 0 else index == draft.length - 1 and draft.merged_row >= 0):
                below[a] += draft.steps[index].op.cycles
            draft.steps[index].height = max(below[a], 1)
        return max(below[0], below[1], below[2])

    def _row_after(self, operation: Vertex, operand: cython.int) -> cython.int:
        """The source row that comes next on one of the operation's qubits once it is over, or -1."""
        if operation.kind != BRIDGE and operand == 2:
            return -1
        wire: cython.int = self.machine.wire[operation.qubits[operand if operation.kind == BRIDGE else 1 - operand]]
        if wire < 0:
            return -1
        if operation.kind == BRIDGE and operand != 1:
            return self.circuits.following[operation.row, self.circuits.operand(operation.row, wire)]
        return self.circuits.head[wire]

    def _gain(self, origin: cython.int, target: cython.int) -> cython.double:
        """Equation 2, for the wire that goes from `origin` to `target`: the n-th CZ ahead counts 1/n."""
        wire: cython.int = self.machine.wire[origin]
        row: cython.int = self.circuits.head_cz[wire] if wire >= 0 else -1
        gain: cython.double = 0
        n: cython.int = 0
        while row >= 0 and n < self.lookahead:
            n += 1
            operand: cython.int = self.circuits.operand(row, wire)
            partner: cython.int = self.machine.qubit(row, 1 - operand)
            if partner != target:
                nearer: cython.double = (
                    self.machine.distances[origin, partner] - self.machine.distances[target, partner]
                )
                gain += nearer / n
            row = self.circuits.following_cz[row, operand]
        return gain


@cython.cfunc
@cython.exceptval(check=False)
def _vanishes(op: Native) -> cython.bint:
    return op.gate == RY and op.radians == 0
