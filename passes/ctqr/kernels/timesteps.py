"""Algorithm 1 of CTQr: in each timestep, insert auxiliary operations, and then choose the gates that start."""

import cython
import numpy as np
from cython.cimports.qir.passes.ctqr.kernels.auxiliary import Auxiliaries
from cython.cimports.qir.passes.ctqr.kernels.circuits import Circuits
from cython.cimports.qir.passes.ctqr.kernels.independent import ConflictGraph, outranks
from cython.cimports.qir.passes.ctqr.kernels.records import BRIDGE, MOVE, SWAP, Step, Vertex
from cython.cimports.qir.passes.qmap.kernels.frontier import Frontier
from cython.cimports.qir.passes.qmap.kernels.machine import Machine
from cython.cimports.qir.passes.qmap.kernels.natives import Native

from qir.core.dependencies import dependencies
from qir.core.devices.device import Device
from qir.core.table import GateTable
from qir.passes.routing.regions import Places, Routed

REMEMBERED_BOOKINGS = 32
NEVER = cython.declare(cython.longlong, 2**62)


@cython.final
@cython.cclass
class _Router:
    machine: Machine
    frontier: Frontier
    circuits: Circuits
    auxiliaries: Auxiliaries
    front: ConflictGraph  # the gates of the front layer that are not blocked; `row` is -1 for a queued one
    helpful: ConflictGraph
    moves: cython.bint
    bridges: cython.bint
    longest: cython.longlong  # LC's greatest height
    blocked: cython.bint  # whether the front layer has a gate whose qubits are apart
    fruitless: cython.int  # the operations inserted since a CZ of the source last ran
    czs_seen: cython.int

    def __init__(self, circuits: Circuits, lookahead: int, batch_size: int, moves: bool, bridges: bool) -> None:
        self.circuits, self.machine, self.frontier = circuits, circuits.machine, circuits.frontier
        self.auxiliaries = Auxiliaries(circuits, lookahead)
        self.front = ConflictGraph(self.machine.bookings, batch_size)
        self.helpful = ConflictGraph(self.machine.bookings, batch_size)
        self.moves, self.bridges = moves, bridges

    @cython.cfunc
    def run(self) -> cython.void:
        now: cython.longlong = 0
        while self.survey():
            inserted: cython.bint = self.blocked and self.insert_auxiliaries(now)
            if inserted:
                self.survey()
            later: cython.longlong = self.start_gates(now)
            now = now + 1 if inserted else later

    @cython.cfunc
    def survey(self) -> cython.bint:
        """Collects the front layer, and returns whether there is one. Barriers and waits just pass through."""
        index: cython.int = 0
        qubit: cython.int
        self.front.count = self.longest = self.blocked = 0
        while index < self.frontier.count:
            row: cython.int = self.frontier.ready[index]
            if self.circuits.in_front(row):
                if self.machine.is_idle(row):
                    self.circuits.run_idle(row)
                    continue
                self.longest = max(self.longest, self.frontier.height[row])
                if self.machine.is_blocked(row):
                    self.blocked = True
                else:
                    self.add_gate(self.machine.native(row), self.frontier.height[row], row)
            index += 1
        for qubit in range(self.machine.wire.shape[0]):
            if self.circuits.leads(qubit):
                step: Step = self.circuits.lanes[qubit].queue[self.circuits.lanes[qubit].queued - 1]
                self.longest = max(self.longest, step.height)
                self.add_gate(step.op, step.height, -1)
        return self.blocked or self.front.count > 0

    @cython.cfunc
    def add_gate(self, op: Native, height: cython.longlong, row: cython.int) -> cython.void:
        gate = cython.declare(Vertex)
        gate.first = gate.second = op
        gate.priority = gate.weight = height
        gate.tiebreak, gate.row = -op.a, row
        self.front.add(gate)

    @cython.cfunc
    def insert_auxiliaries(self, now: cython.longlong) -> cython.bint:
        """Procedures 1 and 2. Operations for different gates can undo each other for ever, which the paper does not
        provide for; after too many without progress, only the oldest CZ is served."""
        index: cython.int
        if self.czs_seen != self.circuits.finished_czs:
            self.czs_seen, self.fruitless = self.circuits.finished_czs, 0
        only: cython.int = self.oldest_cz() if self.fruitless > self.machine.wire.shape[0] else -1
        self.helpful.count = 0
        for index in range(self.frontier.count):
            row: cython.int = self.frontier.ready[index]
            if (only < 0 or row == only) and self.machine.is_blocked(row) and self.circuits.in_front(row):
                self.offer_steps(row, 0)
                self.offer_steps(row, 1)
        self.helpful.keep_independent()
        for index in range(self.helpful.count):
            if self.still_helps(self.helpful.vertices[index]):
                self.auxiliaries.insert(self.helpful.vertices[index], now)
                self.fruitless += 1
        return self.helpful.count > 0

    @cython.cfunc
    def oldest_cz(self) -> cython.int:
        oldest: cython.int = self.machine.source.count
        index: cython.int
        for index in range(self.frontier.count):
            if self.machine.qubit(self.frontier.ready[index], 1) >= 0:
                oldest = min(oldest, self.frontier.ready[index])
        return oldest

    @cython.cfunc
    def offer_steps(self, row: cython.int, operand: cython.int) -> cython.void:
        """Offers the operations that take one qubit of a blocked gate toward the other, or bridge the gap."""
        origin: cython.int = self.machine.qubit(row, operand)
        goal: cython.int = self.machine.qubit(row, 1 - operand)
        may_bridge: cython.bint = self.bridges and operand == 0 and not self.machine.source.tag[row]
        choice: cython.int = 0
        target: cython.int = self.machine.step_toward(origin, goal, 0)
        while target >= 0:
            if self.circuits.lanes[target].queued == 0:
                if self.moves and self.machine.wire[target] < 0:
                    self.offer(self.auxiliaries.rate(MOVE, row, origin, target, -1, self.longest))
                else:
                    self.offer_either_way(SWAP, row, origin, target, -1)
                if may_bridge and self.machine.distances[origin, goal] == 2:
                    self.offer_either_way(BRIDGE, row, origin, target, goal)
            choice += 1
            target = self.machine.step_toward(origin, goal, choice)

    @cython.cfunc
    def offer_either_way(
        self, kind: cython.int, row: cython.int, a: cython.int, b: cython.int, c: cython.int
    ) -> cython.void:
        """SWAP and BRIDGE are symmetric but their pulses are not, so one way round may merge or end better."""
        forward: Vertex = self.auxiliaries.rate(kind, row, a, b, c, self.longest)
        backward: Vertex
        if kind == SWAP:
            backward = self.auxiliaries.rate(kind, row, b, a, c, self.longest)
        else:
            backward = self.auxiliaries.rate(kind, row, c, b, a, self.longest)
        self.offer(backward if outranks(backward, forward) else forward)

    @cython.cfunc
    def offer(self, operation: Vertex) -> cython.void:
        """No operation may get in the way of a CZ that is about to run."""
        index: cython.int
        for index in range(self.front.count):
            gate: cython.pointer[Vertex] = self.front.vertices + index
            if gate.first.b >= 0 and self.front.adjacent(gate, cython.address(operation)):
                return
        self.helpful.add(operation)

    @cython.cfunc
    def still_helps(self, operation: Vertex) -> cython.bint:
        """Two operations of one timestep can take a gate's qubits past each other, so the second is checked again."""
        if operation.kind == BRIDGE:
            return True
        a: cython.int = self.machine.qubit(operation.row, 0)
        b: cython.int = self.machine.qubit(operation.row, 1)
        return self.machine.distances[_moved(a, operation), _moved(b, operation)] < self.machine.distances[a, b]

    @cython.cfunc
    def start_gates(self, now: cython.longlong) -> cython.longlong:
        """Procedure 3. Returns the next timestep in which anything can happen."""
        later: cython.longlong = NEVER
        kept: cython.int = 0
        index: cython.int
        for index in range(self.front.count):
            start: cython.longlong = self.machine.bookings.earliest(self.front.vertices[index].first, now)
            later = min(later, max(start, now + 1))
            if start == now:
                self.front.vertices[kept] = self.front.vertices[index]
                kept += 1
        self.front.count = kept
        self.front.keep_independent()
        for index in range(self.front.count):
            op: Native = self.front.vertices[index].first
            self.circuits.run(op, now)
            if self.front.vertices[index].row >= 0:
                self.circuits.copy_angles(self.front.vertices[index].row)
                self.circuits.finish(self.front.vertices[index].row)
            else:
                self.circuits.lanes[op.a].queued -= 1
                if op.b >= 0:
                    self.circuits.lanes[op.b].queued -= 1
        return later


@cython.cfunc
def _moved(qubit: cython.int, operation: Vertex) -> cython.int:
    if qubit == operation.qubits[0] or qubit == operation.qubits[1]:
        return operation.qubits[0] + operation.qubits[1] - qubit
    return qubit


def route(
    table: GateTable, places: Places, device: Device, lookahead: int, batch_size: int, moves: bool, bridges: bool
) -> Routed:
    """Routes a run of pulses and CZs. The rows come in the order of their timesteps."""
    machine: Machine = Machine(table, places, device, REMEMBERED_BOOKINGS)
    circuits: Circuits = Circuits(machine, Frontier(table, dependencies(table), device))
    router: _Router = _Router(circuits, lookahead, batch_size, moves, bridges)
    router.run()
    counts = np.asarray(router.auxiliaries.inserted).tolist()
    statistics = {"swaps": counts[SWAP], "moves": counts[MOVE], "bridges": counts[BRIDGE]}
    return Routed(circuits.table(), np.asarray(machine.place), statistics)
