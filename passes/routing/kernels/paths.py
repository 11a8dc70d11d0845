"""Finds a simple path or cycle of a given length in a graph, by a random walk among paths.

The head of the path grows toward the free neighbour with the fewest free neighbours (Warnsdorff's rule). A head that
is stuck draws back, or joins an earlier vertex, which turns the rest of the path round (Pósa's rotation).
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.qir.core.kernels.arrays import ConstIntRows, Ints
from cython.cimports.qir.core.kernels.noise import mixed

from qir.core.interrupts import poll

STEPS_BETWEEN_POLLS = cython.declare(cython.int, 1 << 12)


def walk(neighbours: ConstIntRows, start: int, length: int, closed: bool, work: int, seed: int) -> Any:
    """A path of `length` vertices, whose ends are neighbours if `closed`; or else the longest path that was met."""
    path: _Path = _Path(neighbours, start, seed)
    best: Ints = np.full(length, start, np.int32)
    longest: cython.int = 1
    wanted: cython.int = length
    limit: cython.longlong = work
    steps: cython.int = 0
    i: cython.int
    while path.work < limit:
        while path.length < wanted and path.grow():
            pass
        found: cython.bint = path.length == wanted and (not closed or path.is_closed())
        if found or path.length > longest:
            longest = path.length
            for i in range(longest):
                best[i] = path.vertex[i]
        if found:
            break
        path.change()
        steps += 1
        if steps % STEPS_BETWEEN_POLLS == 0:
            poll()
    return np.asarray(best)[:longest]


@cython.final
@cython.cclass
class _Path:
    neighbours: ConstIntRows
    vertex: Ints  # by position
    position: Ints  # by vertex, or -1
    length: cython.int
    noise: cython.ulonglong
    work: cython.longlong
    stirred: cython.bint  # whether the first, purely greedy path is behind it

    def __init__(self, neighbours: ConstIntRows, start: int, seed: int) -> None:
        self.neighbours = neighbours
        self.vertex = np.full(len(neighbours), start, np.int32)
        self.position = np.full(len(neighbours), -1, np.int32)
        self.position[start], self.length = 0, 1
        self.noise, self.work, self.stirred = seed % (1 << 63), 0, seed != 0

    @cython.cfunc
    def random(self, count: cython.int) -> cython.int:
        self.noise = mixed(self.noise)
        return (self.noise >> 33) % count

    @cython.cfunc
    def grow(self) -> cython.bint:
        """Dead ends come last, where the rule alone would take them first."""
        head: cython.int = self.vertex[self.length - 1]
        best: cython.int = -1
        lowest: cython.int = 1 << 30
        i: cython.int = 0
        while self.neighbours[head, i] >= 0:
            other: cython.int = self.neighbours[head, i]
            if self.position[other] < 0:
                room: cython.int = self.room(other)
                rank: cython.int = 4 * (room if room else len(self.position)) + (self.random(7) if self.stirred else 0)
                if rank < lowest:
                    best, lowest = other, rank
            i += 1
        self.work += 8 * i + 1
        if best >= 0:
            self.vertex[self.length], self.position[best] = best, self.length
            self.length += 1
        return best >= 0

    @cython.cfunc
    def room(self, vertex: cython.int) -> cython.int:
        count: cython.int = 0
        i: cython.int = 0
        while self.neighbours[vertex, i] >= 0:
            count += self.position[self.neighbours[vertex, i]] < 0
            i += 1
        return count

    @cython.cfunc
    def is_closed(self) -> cython.bint:
        i: cython.int
        for i in range(self.neighbours.shape[1]):
            if self.neighbours[self.vertex[0], i] == self.vertex[self.length - 1]:
                return True
        return False

    @cython.cfunc
    def change(self) -> cython.void:
        """Draws back by a few vertices, and then rotates, or makes the tail the head."""
        self.stirred = True
        while self.length > 1 and self.random(2):
            self.length -= 1
            self.position[self.vertex[self.length]] = -1
        other: cython.int = self.neighbours[self.vertex[self.length - 1], self.random(self.neighbours.shape[1])]
        if other < 0:
            self.turn_from(0)
        elif self.position[other] >= 0:
            self.turn_from(self.position[other] + 1)
        elif self.length < len(self.vertex):
            # A step that the rule might never take; the tail gives way, so that the length stays.
            self.vertex[self.length], self.position[other] = other, self.length
            self.length += 1
            self.turn_from(0)
            self.length -= 1
            self.position[self.vertex[self.length]] = -1
            self.turn_from(0)

    @cython.cfunc
    def turn_from(self, first: cython.int) -> cython.void:
        last: cython.int = self.length - 1
        self.work += (last - first) // 2 + 1
        while first < last:
            self.vertex[first], self.vertex[last] = self.vertex[last], self.vertex[first]
            self.position[self.vertex[first]], self.position[self.vertex[last]] = first, last
            first, last = first + 1, last - 1
