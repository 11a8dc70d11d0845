"""Finds an embedding of a small graph in the device's by backtracking on a candidate space.

The graph's vertices are numbered in the order in which they are mapped, so a vertex's parents in the DAG are its
neighbours with lower numbers. One order is enough: where it finds no embedding, no other order of the frontier does.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.qir.core.kernels.arrays import Bytes, ConstIntRows, IntRows, Ints

_NO_EMBEDDING = cython.declare(cython.int, 1 << 30)  # a cost above any other


@cython.final
@cython.cclass
class Search:
    distances: ConstIntRows
    edges: IntRows  # the device's, in both directions
    pairs: IntRows  # the graph's edges as parent and child, in order of child
    first_pair: Ints  # by vertex, where its parents begin
    candidates: IntRows  # by vertex and qubit, whether it may go there
    cost: IntRows  # by vertex and qubit
    preference: IntRows  # by vertex, the qubits from the cheapest
    place: Ints
    taken: Bytes
    best_place: Ints
    best_cost: cython.int
    steps_left = cython.declare(cython.long, visibility="readonly")

    def __init__(self, distances: Any) -> None:
        self.distances = distances
        self.edges = np.ascontiguousarray(np.argwhere(distances == 1), np.int32)

    def run(self, pairs: Any, candidates: Any, cost: Any, steps: int) -> list[int]:
        """The cheapest places found for all vertices, or none."""
        self.pairs = np.array(pairs, np.int32)
        self.first_pair = np.searchsorted(self.pairs[:, 1], np.arange(len(candidates) + 1)).astype(np.int32)
        self.candidates = np.array(candidates, np.int32)
        self.cost = np.array(cost, np.int32)
        self.preference = np.argsort(cost, kind="stable").astype(np.int32)
        self.best_place = np.zeros(len(candidates), np.int32)
        self.best_cost = _NO_EMBEDDING
        self.place = np.zeros(len(candidates), np.int32)
        self.taken = np.zeros(len(self.distances), np.uint8)
        self.steps_left = steps
        self._refine()
        self._extend(0, 0)
        return list(self.best_place) if self.best_cost < _NO_EMBEDDING else []

    @cython.cfunc
    def _refine(self) -> cython.void:
        """Drops a candidate that is next to no candidate of some child, from the leaves up."""
        supported: Ints = np.empty(self.taken.shape[0], np.int32)
        pair: cython.Py_ssize_t
        i: cython.Py_ssize_t
        for pair in range(self.pairs.shape[0] - 1, -1, -1):
            supported[:] = 0
            for i in range(self.edges.shape[0]):
                supported[self.edges[i, 0]] |= self.candidates[self.pairs[pair, 1], self.edges[i, 1]]
            for i in range(supported.shape[0]):
                self.candidates[self.pairs[pair, 0], i] &= supported[i]

    @cython.cfunc
    def _extend(self, vertex: cython.int, cost: cython.int) -> cython.void:
        rank: cython.Py_ssize_t
        if vertex == self.place.shape[0]:
            self.best_place[:], self.best_cost = self.place, cost
            return
        self.steps_left -= 1
        for rank in range(self.preference.shape[1]):
            qubit: cython.int = self.preference[vertex, rank]
            if self.steps_left <= 0 or cost + self.cost[vertex, qubit] >= self.best_cost:
                return
            if self._fits(vertex, qubit):
                self.place[vertex] = qubit
                self.taken[qubit] = True
                self._extend(vertex + 1, cost + self.cost[vertex, qubit])
                self.taken[qubit] = False

    @cython.cfunc
    def _fits(self, vertex: cython.int, qubit: cython.int) -> cython.bint:
        pair: cython.int
        if self.taken[qubit] or not self.candidates[vertex, qubit]:
            return False
        for pair in range(self.first_pair[vertex], self.first_pair[vertex + 1]):
            if self.distances[self.place[self.pairs[pair, 0]], qubit] != 1:
                return False
        return True
