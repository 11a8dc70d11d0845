"""Brings the two qubits of a gate together (Algorithm 3 of the Qmap paper).

A movement set is a shortest path `path[0..length]` and a meeting point m: the first qubit goes to `path[m]` and the
second to `path[m + 1]`. No movement of a set changes what another finds at its target, so a trial needs no layout.
"""

import math

import cython
import numpy as np
from cython.cimports.qir.core.kernels.arrays import Ints
from cython.cimports.qir.core.kernels.gates import CX, CZ, MOVE, RY, SWAP
from cython.cimports.qir.passes.qmap.kernels.machine import Machine
from cython.cimports.qir.passes.qmap.kernels.natives import Native

QUARTER = cython.declare(cython.double, math.pi / 2)
# Knuth's linear congruential generator for MMIX.
MULTIPLIER = cython.declare(cython.ulonglong, 6364136223846793005)
INCREMENT = cython.declare(cython.ulonglong, 1442695040888963407)


class Mover:
    def __init__(self, machine: Machine, moves: bool = False, seed: int = 0, path_limit: int = 1) -> None:
        self.machine = machine
        self.moves = moves
        self.path_limit = path_limit
        self.random_state = np.random.SeedSequence(abs(seed)).generate_state(1, np.uint64).item()
        self.latency = self.best_latency = 0
        self.path = np.empty(machine.wire.shape[0], np.int32)
        self.best_path = np.empty(machine.wire.shape[0], np.int32)

    def take_first(self, origin: cython.int, goal: cython.int) -> cython.void:
        """Moves the first qubit all the way, by the lowest-numbered neighbour at each step."""
        while self.machine.distances[origin, goal] > 1:
            target: cython.int = self.machine.step_toward(origin, goal, 0)
            self._step(origin, target, False, True)
            origin = target

    def take_random(self, origin: cython.int, goal: cython.int) -> cython.void:
        index: cython.int
        self.length = self.machine.distances[origin, goal]
        self.path[0] = origin
        for index in range(self.length):
            choice: cython.int = self._random_below(self._choices(self.path[index], goal))
            self.path[index + 1] = self.machine.step_toward(self.path[index], goal, choice)
        self._converge(self.path, self._random_below(self.length), False, True)

    def take_fastest(self, origin: cython.int, goal: cython.int) -> cython.void:
        """Takes the set that extends the schedule least, and a random one of those that tie."""
        self.length = self.machine.distances[origin, goal]
        self.path[0] = origin
        self.paths_tried = self.ties = 0
        self._search(0, goal)
        self._converge(self.best_path, self.best_meeting, True, True)

    def book_row(self, row: cython.int) -> cython.void:
        """Adds a source row that is not blocked to the schedule, as soon as possible."""
        if self.machine.is_idle(row):
            self.machine.hold(row)
            self.latency = max(self.latency, self.machine.bookings.free(self.machine.qubit(row, 0)))
        elif self.machine.source.gate[row] == CX:
            self._book_cx(self.machine.qubit(row, 0), self.machine.qubit(row, 1))
        else:
            op: Native = self.machine.native(row)
            self._book(op.gate, op.a, op.b, op.radians)

    def _search(self, filled: cython.int, goal: cython.int) -> cython.void:
        """Tries the paths that begin with `path[0..filled]`. Their order is random, in case the limit is reached."""
        index: cython.int
        if filled == self.length:
            self.paths_tried += 1
            for index in range(self.length):
                self._try(index)
            return
        choices: cython.int = self._choices(self.path[filled], goal)
        first: cython.int = self._random_below(choices)
        for index in range(choices):
            if self.paths_tried < self.path_limit:
                self.path[filled + 1] = self.machine.step_toward(self.path[filled], goal, (first + index) % choices)
                self._search(filled + 1, goal)

    def _try(self, meeting: cython.int) -> cython.void:
        index: cython.int
        before: cython.longlong = self.latency
        self.machine.bookings.begin_trial()
        self._converge(self.path, meeting, True, False)
        self.machine.bookings.end_trial()
        if self.ties == 0 or self.latency < self.best_latency:
            self.best_latency, self.ties = self.latency, 0
        if self.latency == self.best_latency:
            self.ties += 1
            if self._random_below(self.ties) == 0:
                self.best_meeting = meeting
                for index in range(self.length + 1):
                    self.best_path[index] = self.path[index]
        self.latency = before

    def _converge(self, path: Ints, meeting: cython.int, book: cython.bint, write: cython.bint) -> cython.void:
        """The two qubits move by turns, so that neither takes all the early resources."""
        step: cython.int
        for step in range(self.length):
            if step < meeting:
                self._step(path[step], path[step + 1], book, write)
            if self.length - step > meeting + 1:
                self._step(path[self.length - step], path[self.length - step - 1], book, write)

    def _step(self, origin: cython.int, target: cython.int, book: cython.bint, write: cython.bint) -> cython.void:
        is_move: cython.bint = self.moves and self.machine.wire[target] < 0
        if book:
            self._book_cx(origin, target)
            self._book_cx(target, origin)
            if not is_move:
                self._book_cx(origin, target)
        if write:
            self.machine.rows.add(MOVE if is_move else SWAP, origin, target, -1, 0, 0)
            self.machine.exchange(origin, target)

    def _book_cx(self, control: cython.int, target: cython.int) -> cython.void:
        self._book(RY, target, -1, -QUARTER)
        self._book(CZ, control, target, 0)
        self._book(RY, target, -1, QUARTER)

    def _book(self, gate: cython.int, a: cython.int, b: cython.int, radians: cython.double) -> cython.void:
        op: Native = self.machine.bookings.native(gate, a, b, radians)
        self.latency = max(self.latency, self.machine.bookings.book(op, self.machine.bookings.earliest(op, 0)))

    def _choices(self, origin: cython.int, goal: cython.int) -> cython.int:
        count: cython.int = 0
        while self.machine.step_toward(origin, goal, count) >= 0:
            count += 1
        return count

    def _random_below(self, bound: cython.int) -> cython.int:
        self.random_state = self.random_state * MULTIPLIER + INCREMENT
        return (self.random_state >> 32) * bound >> 32
