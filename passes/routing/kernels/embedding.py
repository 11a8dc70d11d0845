"""Searches for placements in which every pair of wires that meet lies on an edge.

This is backtracking with restarts. Wires are placed most connected first, each on the free qubit with the fewest free
neighbours, so that a chip can be filled to the last qubit.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.qir.core.kernels.arrays import ConstIntRows, ConstInts, Ints
from cython.cimports.qir.core.kernels.noise import mixed

from qir.core.interrupts import poll

FIRST_RESTART = 64
"""The steps allowed to the first attempt, for each wire. Every failure adds a tenth."""
QUBIT_BITS = cython.declare(cython.int, 24)
"""A candidate is its rank above this many bits for its qubit."""
QUBIT_MASK = cython.declare(cython.int, (1 << QUBIT_BITS) - 1)
ROOM_RANK = cython.declare(cython.int, 1024)
ROOM_NOISE = cython.declare(cython.int, 1536)
"""Candidates rank by their free neighbours, with noise that is worth one and a half."""
DEGREE_BITS = cython.declare(cython.int, 6)
DEGREE_NOISE = cython.declare(cython.int, 96)
"""Wires rank by their partners in the same way."""


def embeddings(
    partners: ConstIntRows, neighbours: ConstIntRows, pinned: ConstInts, count: int, work: int, seed: int
) -> list[Any]:
    """Up to `count` arrays of places, not all different. A wire with no partner and no pin is left at -1.

    Lists end in -1, and `pinned` has -1 for a wire that is free.
    """
    search: _Search = _Search(partners, neighbours, pinned, seed)
    found: list[Any] = []
    allowance = float(FIRST_RESTART * len(pinned))
    while len(found) < count and work > 0:
        poll()
        search.restart(min(int(allowance), work))
        work -= search.steps_left + len(pinned) + len(pinned) ** 2 // 64
        if search.extend(0):
            found.append(np.array(search.place))
        elif search.steps_left > 0:
            break
        else:
            allowance *= 1.1
        work += max(search.steps_left, 0)
    return found


@cython.final
@cython.cclass
class _Search:
    partners: ConstIntRows
    neighbours: ConstIntRows
    pinned: ConstInts
    order: Ints
    count: cython.int  # of the wires in `order`
    place: Ints  # by wire
    waiting: Ints  # by wire: its partners that have no place yet
    wire: Ints  # by qubit
    room: Ints  # by qubit: its free neighbours
    noise: cython.ulonglong
    steps_left: cython.longlong

    def __init__(self, partners: ConstIntRows, neighbours: ConstIntRows, pinned: ConstInts, seed: int) -> None:
        self.partners, self.neighbours, self.pinned = partners, neighbours, pinned
        self.order = np.empty(len(pinned), np.int32)
        self.noise = seed % (1 << 63)

    @cython.cfunc
    def restart(self, steps: cython.longlong) -> cython.void:
        self.steps_left = steps
        self.noise = mixed(self.noise + 1)
        self.place = np.full(len(self.pinned), -1, np.int32)
        self.wire = np.full(len(self.neighbours), -1, np.int32)
        self.waiting = (np.asarray(self.partners) >= 0).sum(axis=1, dtype=np.int32)
        self.room = (np.asarray(self.neighbours) >= 0).sum(axis=1, dtype=np.int32)
        self.choose_order()

    @cython.cfunc
    def choose_order(self) -> cython.void:
        """Pins first; then always the wire with the most partners before it, and of those the one with most in all."""
        rank: Ints = np.zeros(len(self.pinned), np.int32)
        wire: cython.int
        i: cython.int
        for wire in range(rank.shape[0]):
            if self.waiting[wire] or self.pinned[wire] >= 0:
                rank[wire] = (self.pinned[wire] >= 0) << 30 | min(self.waiting[wire], 255) << DEGREE_BITS
                rank[wire] += 1 + mixed(self.noise + wire) % DEGREE_NOISE
        self.count = 0
        while True:
            best: cython.int = 0
            for wire in range(rank.shape[0]):
                best = wire if rank[wire] > rank[best] else best
            if rank[best] <= 0:
                return
            self.order[self.count], rank[best] = best, 0
            self.count += 1
            for i in range(self.waiting[best]):
                rank[self.partners[best, i]] += (rank[self.partners[best, i]] > 0) << 16

    @cython.cfunc
    def extend(self, depth: cython.int) -> cython.bint:
        if depth == self.count:
            return True
        wire: cython.int = self.order[depth]
        anchor: cython.int = -1
        i: cython.int
        for i in range(self.partners.shape[1]):
            if self.partners[wire, i] >= 0:
                anchor = max(anchor, self.place[self.partners[wire, i]])
        tried: cython.longlong = -1
        while self.steps_left > 0:
            self.steps_left -= 1
            tried = self.next_qubit(wire, anchor, tried, depth == 0)
            if tried < 0:
                break
            if self.occupy(wire, tried & QUBIT_MASK, 1) and self.extend(depth + 1):
                return True
            self.occupy(wire, tried & QUBIT_MASK, -1)
        return False

    @cython.cfunc
    def next_qubit(
        self, wire: cython.int, anchor: cython.int, tried: cython.longlong, anywhere: cython.bint
    ) -> cython.longlong:
        """The candidate that ranks next after `tried`, with the qubit in its low bits; or -1."""
        best: cython.longlong = -1
        i: cython.int
        for i in range(self.neighbours.shape[1] - 1 if anchor >= 0 else self.neighbours.shape[0]):
            qubit: cython.int = self.neighbours[anchor, i] if anchor >= 0 else i
            if qubit < 0 or self.wire[qubit] >= 0 or self.room[qubit] < self.waiting[wire]:
                continue
            if self.pinned[wire] >= 0 and self.pinned[wire] != qubit:
                continue
            rank: cython.longlong = mixed(self.noise + 65536 * wire + qubit) % ROOM_NOISE
            rank = (rank + (0 if anywhere else ROOM_RANK * self.room[qubit])) << QUBIT_BITS | qubit
            if rank > tried and (best < 0 or rank < best):
                best = rank
        return best

    @cython.cfunc
    def occupy(self, wire: cython.int, qubit: cython.int, change: cython.int) -> cython.bint:
        """Places a wire, or with -1 takes it away. Says whether it touches its partners and leaves all enough room."""
        self.place[wire] = qubit if change > 0 else -1
        self.wire[qubit] = wire if change > 0 else -1
        missing: cython.int = 0
        i: cython.int = 0
        j: cython.int
        while self.partners[wire, i] >= 0:
            self.waiting[self.partners[wire, i]] -= change
            if self.place[self.partners[wire, i]] >= 0:
                missing += 1
                for j in range(self.neighbours.shape[1]):
                    missing -= self.neighbours[qubit, j] == self.place[self.partners[wire, i]]
            i += 1
        i = 0
        while self.neighbours[qubit, i] >= 0:
            other: cython.int = self.neighbours[qubit, i]
            self.room[other] -= change
            missing += self.wire[other] >= 0 and self.room[other] < self.waiting[self.wire[other]]
            i += 1
        return missing == 0
