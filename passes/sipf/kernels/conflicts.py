"""The failure heuristic: which edges of a graph that has no embedding stop its largest partial embeddings.

Vertices are numbered as in `backtracking`: parents before children, and island by island. The paper tries every
vertex of the frontier next, and so reaches one partial embedding in many orders. Here each is reached once, by
mapping its vertices in rising order and passing over the others, which pools the same conflicts.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.qir.core.kernels.arrays import Bytes, ConstIntRows, IntRows, Ints


@cython.final
@cython.cclass
class ConflictSearch:
    distances: ConstIntRows
    neighbours: IntRows  # by qubit, padded with -1

    pairs: IntRows  # the graph's edges as parent and child, in order of child
    first_pair: Ints  # by vertex, where its parents begin
    degree: Ints  # by vertex
    allowed: IntRows  # by vertex and qubit

    place: Ints  # by vertex, or -1
    holder: Ints  # by qubit, its vertex or -1
    largest: cython.int  # the size of the largest partial embedding so far
    conflicted: Bytes  # by vertex, whether it was on the frontier of an embedding of that size
    steps_left: cython.long

    def __init__(self, distances: Any, neighbours: Any) -> None:
        self.distances = distances
        padded = np.full((len(neighbours), max(map(len, neighbours)) + 1), -1, np.int32)
        for qubit, others in enumerate(neighbours):
            padded[qubit, : len(others)] = others
        self.neighbours = padded

    def run(self, pairs: Any, allowed: Any, steps: int) -> Any:
        """A mask of the vertices that found no place beside their parents, in any largest partial embedding."""
        self.pairs = np.array(pairs, np.int32)
        self.first_pair = np.searchsorted(self.pairs[:, 1], np.arange(len(allowed) + 1)).astype(np.int32)
        self.degree = np.bincount(np.ravel(self.pairs)).astype(np.int32)
        self.allowed = np.array(allowed, np.int32)
        self.place = np.full(len(allowed), -1, np.int32)
        self.holder = np.full(len(self.distances), -1, np.int32)
        self.conflicted = np.zeros(len(allowed), np.uint8)
        self.largest, self.steps_left = 0, steps
        self._start_island(0)
        return np.asarray(self.conflicted) > 0

    @cython.cfunc
    def _start_island(self, root: cython.int) -> cython.void:
        """All the vertices below `root` have their places."""
        qubit: cython.int
        end: cython.int = root + 1
        self._record(root, root, root)
        if root == self.place.shape[0]:
            return
        while end < self.place.shape[0] and self.first_pair[end] < self.first_pair[end + 1]:
            end += 1
        for qubit in range(self.holder.shape[0]):
            self._try(root, qubit, root, end, root)

    @cython.cfunc
    def _try(
        self, vertex: cython.int, qubit: cython.int, root: cython.int, end: cython.int, size: cython.int
    ) -> cython.void:
        """Adds `vertex` to an embedding of `size` vertices, and goes on in its island, from `root` up to `end`."""
        if self.steps_left <= 0 or not self._fits(vertex, qubit, root):
            return
        self.steps_left -= 1
        self.place[vertex], self.holder[qubit] = qubit, vertex
        if size + 1 < end:
            self._extend(vertex + 1, root, end, size + 1)
        else:
            self._start_island(end)
        self.place[vertex], self.holder[qubit] = -1, -1

    @cython.cfunc
    def _extend(self, first: cython.int, root: cython.int, end: cython.int, size: cython.int) -> cython.void:
        vertex: cython.int
        i: cython.int
        self._record(root, end, size)
        for vertex in range(first, end):
            if size + end - vertex < self.largest:
                return
            if self._on_frontier(vertex):
                parents_place: cython.int = self.place[self.pairs[self.first_pair[vertex], 0]]
                i = 0
                while self.neighbours[parents_place, i] >= 0:
                    self._try(vertex, self.neighbours[parents_place, i], root, end, size)
                    i += 1

    @cython.cfunc
    def _record(self, root: cython.int, end: cython.int, size: cython.int) -> cython.void:
        """Takes the whole frontier to fail. If any of it does not, a larger embedding follows and clears the pool."""
        vertex: cython.int
        if size > self.largest:
            self.largest = size
            self.conflicted[:] = False
        if size == self.largest:
            for vertex in range(root, end):
                self.conflicted[vertex] |= self._on_frontier(vertex)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _on_frontier(self, vertex: cython.int) -> cython.bint:
        pair: cython.int
        for pair in range(self.first_pair[vertex], self.first_pair[vertex + 1]):
            if self.place[self.pairs[pair, 0]] < 0:
                return False
        return self.place[vertex] < 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def _fits(self, vertex: cython.int, qubit: cython.int, root: cython.int) -> cython.bint:
        """A qubit's degree is counted without the qubits that earlier islands hold."""
        pair: cython.int
        if self.holder[qubit] >= 0 or not self.allowed[vertex, qubit]:
            return False
        for pair in range(self.first_pair[vertex], self.first_pair[vertex + 1]):
            if self.distances[self.place[self.pairs[pair, 0]], qubit] != 1:
                return False
        degree: cython.int = 0
        i: cython.int = 0
        while self.neighbours[qubit, i] >= 0:
            degree += not 0 <= self.holder[self.neighbours[qubit, i]] < root
            i += 1
        return degree >= self.degree[vertex]
