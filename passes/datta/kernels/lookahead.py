"""Chooses the SWAPs before each gate whose qubits are apart, by what they leave the next gates to do.

A choice is a shortest path between the two qubits, and the edge on it where they meet. Whoever they pass moves one
step the other way.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.qir.core.kernels.arrays import ConstIntRows, IntRows, Ints

MAX_PATHS = cython.declare(cython.int, 256)  # for one gate; their number is exponential in the distance on a grid


@cython.final
@cython.cclass
class Lookahead:
    distances: ConstIntRows
    neighbours: IntRows  # padded with -1
    gates: IntRows  # the two wires of each
    window: cython.Py_ssize_t
    place: Ints  # by wire; the last entry stands for no wire
    wire: Ints  # by qubit
    path: Ints
    paths_left: cython.int
    best_path: Ints
    best_meeting: cython.int
    best_cost: cython.long

    def __init__(self, distances: Any, neighbours: Any, gates: Any, places: Any, window: int) -> None:
        self.distances = distances
        self.neighbours = np.array(neighbours, np.int32)
        self.gates = np.array(gates, np.int32)
        self.window = min(window, len(gates))
        self.place = np.append(places, 0).astype(np.int32)
        wire = np.full(len(distances), len(places), np.int32)
        wire[places[places >= 0]] = np.flatnonzero(places >= 0)
        self.wire = wire
        self.path = np.empty(len(distances), np.int32)
        self.best_path = np.empty(len(distances), np.int32)

    def swaps(self) -> list[tuple[int, int, int]]:
        """Each swap as the gate that it precedes and two qubits."""
        found = []
        gate: cython.Py_ssize_t
        i: cython.int
        for gate in range(self.gates.shape[0]):
            self.path[0] = self.place[self.gates[gate, 0]]
            goal: cython.int = self.place[self.gates[gate, 1]]
            length: cython.int = self.distances[self.path[0], goal]
            if length == 1:
                continue
            self.paths_left, self.best_cost = MAX_PATHS, -1
            self._extend(gate, 0, goal)
            for i in range(length - 1):
                edge: cython.int = i if i < self.best_meeting else length - 1 - (i - self.best_meeting)
                self._swap(self.best_path[edge], self.best_path[edge + 1])
                found.append((gate, self.best_path[edge], self.best_path[edge + 1]))
        return found

    @cython.cfunc
    def _extend(self, gate: cython.Py_ssize_t, last: cython.int, goal: cython.int) -> cython.void:
        here: cython.int = self.path[last]
        i: cython.Py_ssize_t
        if here == goal:
            self._try_meetings(gate, last)
            self.paths_left -= 1
        for i in range(self.neighbours.shape[1]):
            there: cython.int = self.neighbours[here, i]
            if there >= 0 and self.paths_left and self.distances[there, goal] < self.distances[here, goal]:
                self.path[last + 1] = there
                self._extend(gate, last + 1, goal)

    @cython.cfunc
    def _try_meetings(self, gate: cython.Py_ssize_t, length: cython.int) -> cython.void:
        """Brings the second qubit all the way, then moves the pair along the path, and leaves all as it was."""
        meeting: cython.int
        i: cython.int
        for i in range(length - 1, 0, -1):
            self._swap(self.path[i], self.path[i + 1])
        for meeting in range(length):
            if meeting:
                self._swap(self.path[meeting], self.path[meeting + 1])
                self._swap(self.path[meeting - 1], self.path[meeting])
            cost: cython.long = self._cost(gate + 1)
            if self.best_cost < 0 or cost < self.best_cost:
                self.best_cost, self.best_meeting = cost, meeting
                for i in range(length + 1):
                    self.best_path[i] = self.path[i]
        for i in range(length - 2, -1, -1):
            self._swap(self.path[i], self.path[i + 1])

    @cython.cfunc
    def _cost(self, first: cython.Py_ssize_t) -> cython.long:
        cost: cython.long = 0
        gate: cython.Py_ssize_t
        for gate in range(first, min(first + self.window, self.gates.shape[0])):
            cost += self.distances[self.place[self.gates[gate, 0]], self.place[self.gates[gate, 1]]] - 1
        return cost

    @cython.cfunc
    def _swap(self, a: cython.int, b: cython.int) -> cython.void:
        self.wire[a], self.wire[b] = self.wire[b], self.wire[a]
        self.place[self.wire[a]] = a
        self.place[self.wire[b]] = b
