"""Force-directed scheduling (Paulin and Knight), with a cap on the instructions in one level.

An instruction that is not yet fixed is equally likely to be in any level of its frame, from its ASAP to its ALAP
level. `load` sums those chances. The force of a choice is the load that it takes on, less the mean load of the
frames that it narrows, so the least force evens the load out.
"""

import cython
import numpy as np
from cython.cimports.qir.core.kernels.arrays import Bytes, Doubles, IntRows, Ints
from numpy.typing import NDArray

_MOST_CHOICES = cython.declare(cython.int, 64)  # levels weighed in one frame


@cython.final
@cython.cclass
class ForceScheduler:
    """`before` and `after` hold each node's neighbours, or -1, and every edge goes to a higher number."""

    count: cython.int
    before: IntRows
    after: IntRows
    floor: Ints  # the lowest level allowed
    cap: cython.int

    levels: cython.int
    fixed: Bytes
    asap: Ints
    alap: Ints
    taken: Ints  # by level
    load: Doubles  # the total of all the levels below each

    def __init__(self, before: IntRows, after: IntRows, floor: Ints, cap: int) -> None:
        self.count, self.before, self.after, self.floor, self.cap = len(floor), before, after, floor, cap
        self.fixed = np.zeros(self.count, np.uint8)
        self.asap, self.alap = np.zeros((2, self.count), np.int32)
        self.levels = (self.count + cap - 1) // cap
        self.taken, self.load = np.zeros(0, np.int32), np.zeros(0, np.float64)
        self._make_room(max(self.levels, np.max(floor, initial=0)))
        self._find_frames()

    def frames(self) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
        """The ASAP and ALAP levels, which are equal after `run`."""
        return np.array(self.asap), np.array(self.alap)

    def run(self) -> NDArray[np.int32]:
        for _ in range(self.count):
            self._find_load()
            self._fix_one()
            self._find_frames()
        return np.array(self.asap)

    @cython.cfunc
    def _find_frames(self) -> cython.void:
        """Frames start at a level that has room. The schedule grows until none is empty."""
        node: cython.int
        side: cython.int
        level: cython.int
        for node in range(self.count):
            if not self.fixed[node]:
                level = max(self.floor[node], self.asap[node])
                for side in range(2):
                    if self.before[node, side] >= 0:
                        level = max(level, self.asap[self.before[node, side]] + 1)
                while self.taken[level] == self.cap:
                    level += 1
                self.asap[node] = level
                self.levels = max(self.levels, level + 1)
                if self.levels + 2 > self.taken.shape[0]:
                    self._make_room(2 * self.levels)
        for node in range(self.count - 1, -1, -1):
            if not self.fixed[node]:
                level = self.levels - 1
                for side in range(2):
                    if self.after[node, side] >= 0:
                        level = min(level, self.alap[self.after[node, side]] - 1)
                self.alap[node] = level

    @cython.cfunc
    def _make_room(self, levels: cython.int) -> cython.void:
        self.taken = np.pad(self.taken, (0, levels + 2 - self.taken.shape[0]))
        self.load = np.zeros(levels + 2, np.float64)

    @cython.cfunc
    def _find_load(self) -> cython.void:
        node: cython.int
        level: cython.int
        self.load[: self.levels + 1] = 0
        for node in range(self.count):
            chance: cython.double = 1.0 / (self.alap[node] - self.asap[node] + 1)
            self.load[self.asap[node]] += chance
            self.load[self.alap[node] + 1] -= chance
        here: cython.double = 0
        below: cython.double = 0
        for level in range(self.levels + 1):
            here += self.load[level]
            self.load[level] = below
            below += here

    @cython.cfunc
    def _fix_one(self) -> cython.void:
        """Makes the choice of least force among the nodes whose parents are fixed."""
        node: cython.int
        level: cython.int
        best_node: cython.int = -1
        best_level: cython.int = 0
        least: cython.double = 0
        for node in range(self.count):
            if self.fixed[node] or not self._is_fixed(self.before[node, 0]) or not self._is_fixed(self.before[node, 1]):
                continue
            for level in range(self.asap[node], min(self.alap[node] + 1, self.asap[node] + _MOST_CHOICES)):
                if self.taken[level] < self.cap:
                    force: cython.double = self._force(node, level)
                    if best_node < 0 or force < least - 1e-9:
                        best_node, best_level, least = node, level, force
        self.fixed[best_node] = True
        self.asap[best_node] = self.alap[best_node] = best_level
        self.taken[best_level] += 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def _is_fixed(self, node: cython.int) -> cython.bint:
        return node < 0 or self.fixed[node]

    @cython.cfunc
    @cython.exceptval(check=False)
    def _force(self, node: cython.int, level: cython.int) -> cython.double:
        side: cython.int
        force: cython.double = self._mean(level, level) - self._mean(self.asap[node], self.alap[node])
        for side in range(2):
            child: cython.int = self.after[node, side]
            if child >= 0 and self.asap[child] <= level:
                force += self._mean(level + 1, self.alap[child]) - self._mean(self.asap[child], self.alap[child])
        return force

    @cython.cfunc
    @cython.exceptval(check=False)
    def _mean(self, first: cython.int, last: cython.int) -> cython.double:
        return (self.load[last + 1] - self.load[first]) / (last + 1 - first)
