"""CTQr's way to an independent set: solve the λ most urgent vertices exactly, drop their neighbours, and repeat."""

import cython
import numpy as np
from cython.cimports.libc.stdlib import free, realloc
from cython.cimports.qir.passes.ctqr.kernels.records import Vertex
from cython.cimports.qir.passes.qmap.kernels.bookings import Bookings


def outranks(one: Vertex, other: Vertex) -> cython.bint:
    return one.priority > other.priority or (one.priority == other.priority and one.tiebreak > other.tiebreak)


class ConflictGraph:
    """`vertices[:count]` are in order of rank. Two are adjacent if their gates cannot start in the same cycle."""

    def __init__(self, bookings: Bookings, batch_size: int) -> None:
        self.bookings = bookings
        self.batch_size = batch_size
        self.conflicts = np.zeros(batch_size, np.int32)
        self.vertices = cython.NULL
        self.count = self.capacity = 0

    def __dealloc__(self) -> None:
        free(self.vertices)

    def add(self, vertex: Vertex) -> cython.void:
        if self.count == self.capacity:
            grown: cython.p_void = realloc(self.vertices, (2 * self.capacity + 16) * cython.sizeof(Vertex))
            if not grown:
                raise MemoryError
            self.vertices, self.capacity = cython.cast(cython.pointer[Vertex], grown), 2 * self.capacity + 16
        index: cython.int = self.count
        while index > 0 and outranks(vertex, self.vertices[index - 1]):
            self.vertices[index] = self.vertices[index - 1]
            index -= 1
        self.vertices[index] = vertex
        self.count += 1

    def adjacent(self, one: cython.pointer[Vertex], other: cython.pointer[Vertex]) -> cython.bint:
        return (
            self.bookings.clash(one.first, other.first)
            or self.bookings.clash(one.first, other.second)
            or self.bookings.clash(one.second, other.first)
            or self.bookings.clash(one.second, other.second)
        )

    def keep_independent(self) -> cython.void:
        """Leaves a maximal independent set. The first `settled` vertices are in it, and the rest may still join."""
        settled: cython.int = 0
        index: cython.int
        while settled < self.count:
            first: cython.int = settled
            size: cython.int = min(self.batch_size, self.count - first)
            chosen: cython.int = self._heaviest(self.vertices + first, size)
            for index in range(size):
                if chosen >> index & 1:
                    self.vertices[settled] = self.vertices[first + index]
                    settled += 1
            # The rest of the batch is gone, since a heaviest set is maximal.
            kept: cython.int = settled
            for index in range(first + size, self.count):
                rival: cython.int = first
                while rival < settled and not self.adjacent(self.vertices + rival, self.vertices + index):
                    rival += 1
                if rival == settled:
                    self.vertices[kept] = self.vertices[index]
                    kept += 1
            self.count = kept

    def _heaviest(self, batch: cython.pointer[Vertex], size: cython.int) -> cython.int:
        """The independent set of greatest weight, as a bit mask. Weights are positive."""
        one: cython.int
        other: cython.int
        chosen: cython.int = 0
        for one in range(size):
            self.conflicts[one] = 0
            for other in range(one + 1, size):
                self.conflicts[one] |= self.adjacent(batch + one, batch + other) << other
        self._extend(batch, (1 << size) - 1, cython.address(chosen))
        return chosen

    def _extend(self, batch: cython.pointer[Vertex], allowed: cython.int, chosen: cython.p_int) -> cython.longlong:
        """The weight of the best set among `allowed`, which goes to `chosen`. A tie goes to the higher rank."""
        first: cython.int = 0
        chosen[0] = 0
        if allowed == 0:
            return 0
        while not allowed >> first & 1:
            first += 1
        allowed ^= 1 << first
        weight: cython.longlong = batch[first].weight + self._extend(batch, allowed & ~self.conflicts[first], chosen)
        chosen[0] |= 1 << first
        if allowed & self.conflicts[first]:
            without: cython.int = 0
            other_weight: cython.longlong = self._extend(batch, allowed, cython.address(without))
            if other_weight > weight:
                weight, chosen[0] = other_weight, without
        return weight
