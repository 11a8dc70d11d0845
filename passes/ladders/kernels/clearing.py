"""Writes the Clifford that is left in a frame, by Gaussian elimination along the chip.

One source wire at a time, its two images are swept from the outside in onto one wire, which no other string then
touches. That takes about n² gates for n wires. Successive sweeps run the same way and overlap, so the depth is linear.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.qir.core.kernels.arrays import ConstIntRows, ConstInts, Ints
from cython.cimports.qir.passes.ladders.kernels.frame import Frame
from cython.cimports.qir.passes.ladders.kernels.letters import LETTER_X, LETTER_Z, Coupling, Word, clash, lowest_bit

from qir.core.interrupts import poll

DETOUR = cython.declare(cython.int, 3)
"""The length of a step onto a wire that is done: it has to be swapped out of the way."""
LATENESS = cython.declare(cython.double, 0.1)


def clear(frame: Frame, neighbours: Any, peeling: Any) -> Any:
    """Returns the wire on which each source wire ends. Any tail of `peeling`, an order of the wires, is connected."""
    sweeper: _Sweeper = _Sweeper(frame, neighbours, peeling)
    for _ in range(frame.wires):
        poll()
        sweeper.clear_one()
    final = np.argsort(sweeper.holder).astype(np.int32)
    source: cython.int
    for source in range(frame.wires):
        _straighten(frame, frame.rotations + 3 * source, final[source])
    return final


@cython.cfunc
def _straighten(frame: Frame, x: cython.int, wire: cython.int) -> cython.void:
    """Turns a pair of images on one wire into +X and +Z."""
    frame.turn(wire, frame.letter(x + 1, wire) ^ LETTER_Z, frame.letter(x + 1, wire) != LETTER_Z)
    frame.turn(wire, LETTER_Z, frame.letter(x, wire) != LETTER_X)
    frame.turn(wire, LETTER_X, 2 * frame.is_negative(x + 1))
    frame.turn(wire, LETTER_Z, 2 * frame.is_negative(x))


@cython.final
@cython.cclass
class _Sweeper:
    frame: Frame
    neighbours: ConstIntRows
    peeling: ConstInts
    holder: Ints  # by wire: the source wire that is done and on it, or -1
    is_done: Ints  # by source wire
    alive: cython.int
    weight: Ints  # by image: the number of its wires
    depth: Ints  # by wire: its distance from the root
    order: Ints  # the wires, by rising depth

    def __init__(self, frame: Frame, neighbours: Any, peeling: Any) -> None:
        self.frame, self.neighbours, self.peeling, self.alive = frame, neighbours, peeling, frame.wires
        self.holder = np.full(frame.wires, -1, np.int32)
        self.is_done, self.depth, self.order = np.zeros((3, frame.wires), np.int32)
        self.weight = np.zeros(64 * frame.x.shape[1], np.int32)

    @cython.cfunc
    def clear_one(self) -> cython.void:
        """Any two of a wire's three images will do, so the lightest two are taken."""
        frame: Frame = self.frame
        first: cython.int = 0
        second: cython.int = 0
        lightest: cython.int = 1 << 30
        source: cython.int
        i: cython.int
        self.weigh()
        for source in range(frame.wires):
            for i in range(0 if self.is_done[source] else 3):
                p: cython.int = frame.rotations + 3 * source + i
                q: cython.int = frame.rotations + 3 * source + (i + 1) % 3
                if self.weight[p] + self.weight[q] < lightest:
                    lightest = self.weight[p] + self.weight[q]
                    first, second = (p, q) if self.weight[p] <= self.weight[q] else (q, p)
        root: cython.int = self.choose_root(first, second, lightest)
        if lightest > 2:
            self.sweep(first, second, root, False)
            self.sweep(second, first, root, True)
        self.holder[root] = (first - frame.rotations) // 3
        self.is_done[self.holder[root]] = True
        self.alive -= 1

    @cython.cfunc
    def weigh(self) -> cython.void:
        wire: cython.int
        i: cython.int
        self.weight[self.frame.rotations :] = 0
        for wire in range(self.frame.wires):
            for i in range(self.frame.rotations >> 6, self.frame.x.shape[1] if self.holder[wire] < 0 else 0):
                word: Word = self.frame.x[wire, i] | self.frame.z[wire, i]
                while word:
                    self.weight[64 * i + lowest_bit(word)] += 1
                    word &= word - 1

    @cython.cfunc
    def choose_root(self, first: cython.int, second: cython.int, weight: cython.int) -> cython.int:
        """Images that are nearly everywhere go to the rim, out of the way. Others stay where they are."""
        is_dense: cython.bint = weight > 4 and 3 * weight > self.alive
        i: cython.int
        for i in range(self.frame.wires):
            wire: cython.int = self.peeling[i]
            if self.holder[wire] < 0 and (
                is_dense or clash(self.frame.letter(first, wire), self.frame.letter(second, wire))
            ):
                return wire
        return -1

    @cython.cfunc
    def find_depths(self, root: cython.int) -> cython.void:
        """Dijkstra's algorithm, with the queue kept sorted by insertion. A step's length depends only on its end."""
        count: cython.int = 1
        head: cython.int
        i: cython.int
        self.depth[:] = -1
        self.order[0], self.depth[root] = root, 0
        for head in range(self.frame.wires):
            wire: cython.int = self.order[head]
            for i in range(self.neighbours.shape[1]):
                other: cython.int = self.neighbours[wire, i]
                if other >= 0 and self.depth[other] < 0:
                    self.depth[other] = self.depth[wire] + (1 if self.holder[other] < 0 else DETOUR)
                    place: cython.int = count
                    while self.depth[self.order[place - 1]] > self.depth[other]:
                        self.order[place] = self.order[place - 1]
                        place -= 1
                    self.order[place] = other
                    count += 1

    @cython.cfunc
    def sweep(self, string: cython.int, other: cython.int, root: cython.int, keep: cython.bint) -> cython.void:
        """Gathers a string on the root. With `keep`, the `other` is there already and has to stay."""
        frame: Frame = self.frame
        i: cython.int
        self.find_depths(root)
        for i in range(frame.wires - 1, 0, -1):
            wire: cython.int = self.order[i]
            if not frame.letter(string, wire):
                continue
            parent: cython.int = self.choose_parent(string, wire)
            if self.holder[parent] >= 0:
                frame.couple(Coupling(wire, parent, LETTER_Z, LETTER_Z))
                frame.couple(Coupling(wire, parent, LETTER_X, LETTER_X))
                frame.couple(Coupling(wire, parent, LETTER_X, LETTER_X))
                self.holder[wire], self.holder[parent] = self.holder[parent], -1
                continue
            if not frame.letter(string, parent):
                self.step(string, other, wire, parent, keep)
            self.step(string, other, wire, parent, keep)

    @cython.cfunc
    def choose_parent(self, string: cython.int, wire: cython.int) -> cython.int:
        best: cython.int = -1
        lowest: cython.double = 1e300
        i: cython.int
        for i in range(self.neighbours.shape[1]):
            other: cython.int = self.neighbours[wire, i]
            if other >= 0 and self.depth[other] < self.depth[wire]:
                gates: cython.int = 0 if self.frame.letter(string, other) else 2 if self.holder[other] < 0 else 6
                score: cython.double = gates + LATENESS * max(self.frame.ready[other], self.frame.ready[wire])
                if score < lowest:
                    best, lowest = other, score
        return best

    @cython.cfunc
    def step(
        self, string: cython.int, other: cython.int, wire: cython.int, parent: cython.int, keep: cython.bint
    ) -> cython.void:
        """Spreads the string to the parent, or else takes it off the wire, as suits the `other` string best."""
        frame: Frame = self.frame
        here: cython.int = frame.letter(string, wire)
        there: cython.int = frame.letter(string, parent)
        other_here: cython.int = frame.letter(other, wire)
        other_there: cython.int = frame.letter(other, parent)
        is_gap: cython.bint = not keep and self.has_child(other, wire)
        best: Coupling = Coupling(wire, parent, 0, 0)
        lowest: cython.int = 1 << 30
        p: cython.int
        q: cython.int
        for p in range(1, 4):
            for q in range(1, 4):
                if not (p == here and q != there if there else p != here) or (keep and clash(other_there, q)):
                    continue
                stays: cython.bint = other_here != (p if clash(other_there, q) else 0)
                score: cython.int = 4 * (stays != is_gap) + (p != LETTER_Z) + (q != LETTER_Z)
                if score < lowest:
                    best.on_a, best.on_b, lowest = p, q, score
        frame.couple(best)

    @cython.cfunc
    def has_child(self, string: cython.int, wire: cython.int) -> cython.bint:
        """Whether a string has to come through a wire on its way to the root."""
        i: cython.int
        j: cython.int
        for i in range(self.neighbours.shape[1]):
            child: cython.int = self.neighbours[wire, i]
            if child < 0 or self.depth[child] <= self.depth[wire] or not self.frame.letter(string, child):
                continue
            ways: cython.int = 0
            for j in range(self.neighbours.shape[1]):
                other: cython.int = self.neighbours[child, j]
                if other >= 0 and other != wire and self.depth[other] < self.depth[child]:
                    ways += self.frame.letter(string, other) != 0
            if not ways:
                return True
        return False
