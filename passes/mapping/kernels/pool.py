"""The beam: the best few moves, no two with the same key."""

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY
from cython.cimports.qir.passes.mapping.kernels.records import Move


class Pool:
    """A move can get in only with a score below `bar`."""

    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self.memory = bytearray(capacity * cython.sizeof(Move))
        self.moves = cython.cast(cython.pointer[Move], cython.cast(cython.p_char, self.memory))
        self.scores = np.empty(capacity)
        self.keys = np.empty(capacity, np.int64)
        self.clear()

    def clear(self) -> cython.void:
        self.count = self.worst = 0
        self.bar = INFINITY

    def offer(self, move: cython.pointer[Move]) -> cython.void:
        if move.score >= self.bar:
            return
        key: cython.longlong = move.key
        slot: cython.int = 0
        while slot < self.count and self.keys[slot] != key:
            slot += 1
        if slot < self.count and self.scores[slot] <= move.score:
            return
        if slot == self.capacity:
            slot = self.worst
        self.moves[slot], self.scores[slot], self.keys[slot] = move[0], move.score, key
        self.count = max(self.count, slot + 1)
        if self.count == self.capacity:
            self.bar = -INFINITY
            for slot in range(self.count):
                if self.scores[slot] > self.bar:
                    self.worst, self.bar = slot, self.scores[slot]

    def best(self) -> cython.int:
        best: cython.int = 0
        slot: cython.int
        for slot in range(self.count):
            best = slot if self.scores[slot] < self.scores[best] else best
        return best
