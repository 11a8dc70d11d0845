"""Simulated annealing of a placement, with the cost of each move known in constant time.

Each ion and each well serves its tasks in the order of `order`. A sweep first finds every task's tail: the longest
path from its start to the end. It then visits the tasks in order. Whatever it has changed so far lies before the
task at hand, so the tails still hold, and the longest path through that task is exact for any well it tries.
"""

import cython
import numpy as np
from cython.cimports.libc.math import exp
from cython.cimports.qir.core.kernels.arrays import IntRows, Ints, Longs
from cython.cimports.qir.passes.ion.kernels.geometry import PITCH, steps_between
from numpy.typing import NDArray

from qir.passes.ion.netlist import Netlist

_TRIES = cython.declare(cython.int, 2)  # wells tried in a visit
_TRAVEL_COST = cython.declare(cython.double, 0.01)  # of a step, which keeps uncritical ions out of the way


@cython.final
@cython.cclass
class Annealer:
    size: cython.int
    ticks: Longs
    before: IntRows
    after: IntRows
    ancillas: Ints

    place: IntRows
    order: Ints
    creator: Ints  # by creation well, the origin node that has it, or -1

    finish: Longs  # by node
    tail: Longs  # by node
    tail_behind: Longs  # by task, the tail of the next task in its well
    well_finish: Longs  # by well, the finish of the last task that the sweep has put there
    well_tail: Longs  # by well, the tail of its first task that the sweep has yet to visit
    latency = cython.declare(cython.longlong, visibility="readonly")

    # The longest paths into and out of the node last measured, by way of its ions, and their steps.
    inward: cython.longlong
    outward: cython.longlong
    travel: cython.int

    softness: cython.double
    temperature: cython.double
    state: cython.ulonglong

    def __init__(self, netlist: Netlist, size: int, seed: int) -> None:
        self.size, self.state = size, seed
        self.ticks, self.before, self.after = netlist.ticks, netlist.before, netlist.after
        self.ancillas, self.place = netlist.ancillas, netlist.place.copy()
        self.order = np.arange(len(netlist.ticks), dtype=np.int32)
        self.finish, self.tail, self.tail_behind = np.zeros((3, len(netlist.place)), np.int64)
        self.well_finish, self.well_tail = np.zeros((2, size * (size + 1)), np.int64)
        self.creator = np.full(size * (size + 1), -1, np.int32)
        node: cython.int
        for node in netlist.ancillas:
            self.creator[self._number(self.place[node, 1], self.place[node, 0])] = node
        self._find_tails()

    def places(self) -> NDArray[np.int32]:
        return np.array(self.place)

    def latest_starts(self) -> NDArray[np.int64]:
        """By task. They rise along every ion and well."""
        return self.latency - np.asarray(self.tail)[: len(self.ticks)]

    def sweep(self, sweeps: cython.int, softness: cython.double, temperature: cython.double) -> None:
        """A path that is `softness` ticks shorter than the longest counts 1/e as much."""
        i: cython.int
        self.softness, self.temperature = softness, temperature
        for _ in range(sweeps):
            for i in range(self.ancillas.shape[0]):
                self._try_creation_well(self.ancillas[i])
            self.well_finish[:] = 0
            for i in range(self.order.shape[0]):
                self._visit(self.order[i])
            self._find_tails()

    def reorder(self, lateness: float) -> None:
        """Sorts by a blend of earliest and latest start. No well's order changes, but where a task would join it."""
        earliest = np.asarray(self.finish)[: len(self.ticks)] - np.asarray(self.ticks)
        blend = earliest + lateness * (self.latest_starts() - earliest)
        self.order = np.argsort(blend, kind="stable").astype(np.int32)

    # State

    @cython.cfunc
    @cython.exceptval(check=False)
    def _find_tails(self) -> cython.void:
        i: cython.int
        self.well_tail[:] = 0
        for i in range(self.order.shape[0] - 1, -1, -1):
            task: cython.int = self.order[i]
            well: cython.int = self._number(self.place[task, 0], self.place[task, 1])
            self._measure_outward(task, self.place[task, 0], self.place[task, 1])
            self.tail_behind[task] = self.well_tail[well]
            self.tail[task] = self.ticks[task] + max(self.well_tail[well], self.outward)
            self.well_tail[well] = self.tail[task]
        self.latency = 0
        for i in range(self.order.shape[0], self.tail.shape[0]):
            self._measure_outward(i, self.place[i, 0], self.place[i, 1])
            self.latency = max(self.latency, self.outward)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _measure_outward(self, node: cython.int, x: cython.int, y: cython.int) -> cython.void:
        operand: cython.int
        self.outward = self.travel = 0
        for operand in range(2):
            other: cython.int = self.after[node, operand]
            if other >= 0:
                steps: cython.int = steps_between(x, y, self.place[other, 0], self.place[other, 1])
                self.outward = max(self.outward, steps + self.tail[other])
                self.travel += steps

    @cython.cfunc
    @cython.exceptval(check=False)
    def _measure(self, node: cython.int, x: cython.int, y: cython.int) -> cython.void:
        operand: cython.int
        self._measure_outward(node, x, y)
        self.inward = 0
        for operand in range(2):
            other: cython.int = self.before[node, operand]
            if other >= 0:
                steps: cython.int = steps_between(x, y, self.place[other, 0], self.place[other, 1])
                self.inward = max(self.inward, self.finish[other] + steps)
                self.travel += steps

    @cython.cfunc
    @cython.exceptval(check=False)
    def _number(self, x: cython.int, y: cython.int) -> cython.int:
        """An interaction well's number. With x and y exchanged, a creation well's."""
        return x // PITCH * self.size + y // PITCH

    # Moves

    @cython.cfunc
    @cython.exceptval(check=False)
    def _visit(self, task: cython.int) -> cython.void:
        x: cython.int = self.place[task, 0]
        y: cython.int = self.place[task, 1]
        self.well_tail[self._number(x, y)] = self.tail_behind[task]
        cost: cython.double = self._task_cost(task, x, y)
        arrival: cython.longlong = self.inward
        for _ in range(_TRIES):
            near: cython.int = self._any_neighbour(task)
            new_x: cython.int = self._any_cell(self.place[near, 0] + PITCH // 2, self.size) * PITCH
            new_y: cython.int = self._any_cell(self.place[near, 1], self.size - 1) * PITCH + PITCH // 2
            if new_x != x or new_y != y:
                new_cost: cython.double = self._task_cost(task, new_x, new_y)
                if self._accepts(new_cost - cost):
                    x, y, cost, arrival = new_x, new_y, new_cost, self.inward
        well: cython.int = self._number(x, y)
        self.place[task, 0], self.place[task, 1] = x, y
        self.finish[task] = max(self.well_finish[well], arrival) + self.ticks[task]
        self.well_finish[well] = self.finish[task]

    @cython.cfunc
    @cython.exceptval(check=False)
    def _try_creation_well(self, node: cython.int) -> cython.void:
        """Moves an ancilla to another creation well, in exchange with its owner if it has one."""
        near: cython.int = self._any_neighbour(node)
        x: cython.int = self.place[node, 0]
        y: cython.int = self.place[node, 1]
        new_x: cython.int = self._any_cell(self.place[near, 0], self.size - 1) * PITCH + PITCH // 2
        new_y: cython.int = self._any_cell(self.place[near, 1] + PITCH // 2, self.size) * PITCH
        other: cython.int = self.creator[self._number(new_y, new_x)]
        change: cython.double = self._origin_cost(node, new_x, new_y) - self._origin_cost(node, x, y)
        if other >= 0:
            change += self._origin_cost(other, x, y) - self._origin_cost(other, new_x, new_y)
        if self._accepts(change):
            if other >= 0:
                self.place[other, 0], self.place[other, 1] = x, y
            self.place[node, 0], self.place[node, 1] = new_x, new_y
            self.creator[self._number(y, x)] = other
            self.creator[self._number(new_y, new_x)] = node

    @cython.cfunc
    @cython.exceptval(check=False)
    def _any_neighbour(self, node: cython.int) -> cython.int:
        """A node next to this one on one of its ions, or itself."""
        choice: cython.int = self._random() & 3
        found: cython.int = self.before[node, choice] if choice < 2 else self.after[node, choice - 2]
        return node if found < 0 else found

    @cython.cfunc
    @cython.exceptval(check=False)
    def _any_cell(self, coordinate: cython.int, last: cython.int) -> cython.int:
        """The cell of a coordinate, or one beside it."""
        bits: cython.int = self._random()
        return min(max(coordinate // PITCH + (bits & 1) - (bits >> 1 & 1), 0), last)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _random(self) -> cython.int:
        """Thirty bits from a linear congruential generator with Knuth's multiplier."""
        self.state = self.state * cython.cast(cython.ulonglong, 6364136223846793005) + 1
        return self.state >> 34

    # Cost

    @cython.cfunc
    @cython.exceptval(check=False)
    def _task_cost(self, task: cython.int, x: cython.int, y: cython.int) -> cython.double:
        """The path through the task, less the path through the well that it would replace."""
        head: cython.longlong = self.well_finish[self._number(x, y)]
        tail: cython.longlong = self.well_tail[self._number(x, y)]
        self._measure(task, x, y)
        path: cython.longlong = max(head, self.inward) + self.ticks[task] + max(tail, self.outward)
        return self._path_cost(path) - self._path_cost(head + tail) + _TRAVEL_COST * self.travel

    @cython.cfunc
    @cython.exceptval(check=False)
    def _origin_cost(self, node: cython.int, x: cython.int, y: cython.int) -> cython.double:
        self._measure_outward(node, x, y)
        return self._path_cost(self.outward) + _TRAVEL_COST * self.travel

    @cython.cfunc
    @cython.exceptval(check=False)
    def _path_cost(self, path: cython.longlong) -> cython.double:
        """Convex, with a slope of 1 for the longest path."""
        excess: cython.double = (path - self.latency) / self.softness
        if excess < -20:
            return 0
        return self.softness * (exp(excess) if excess < 0 else 1 + excess + excess * excess / 2)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _accepts(self, change: cython.double) -> cython.bint:
        if change <= 0:
            return True
        return change < 20 * self.temperature and self._random() < exp(-change / self.temperature) * (1 << 30)
