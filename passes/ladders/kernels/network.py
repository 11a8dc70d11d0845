"""Writes a run anew as a network of CZs along edges that brings each rotation's axis onto one wire in turn.

No ladder is undone: the next starts from whatever frame the last has left. Each CZ is the one that helps the coming
rotations most, of those that help one that may go next. At the end the frame is cleared one wire at a time.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.qir.core.kernels.arrays import Doubles, Ints
from cython.cimports.qir.core.kernels.noise import mixed
from cython.cimports.qir.passes.ladders.kernels.frame import Frame
from cython.cimports.qir.passes.ladders.kernels.paulis import anticommute, axis_at, is_negative, only
from cython.cimports.qir.passes.ladders.kernels.records import WINDOW, Coupling, Pauli
from cython.cimports.qir.passes.ladders.kernels.trees import Trees

from qir.core.table import GateTable

X = cython.declare(cython.int, 0)
Z = cython.declare(cython.int, 2)
NONE = cython.declare(cython.int, 3)
FRAME_WEIGHT = cython.declare(cython.double, 0.25)


def network(
    table: GateTable, adjacent: Any, decay: float, time_weight: float, seed: int, most_gates: cython.int
) -> tuple[GateTable, Any] | None:
    """The new run and the wire on which each ends; or None, as soon as it is clear that it needs over `most_gates`."""
    builder: _Builder = _Builder(table, adjacent, decay, time_weight, seed)
    frame: Frame = builder.frame
    while builder.rotate_all():
        builder.step()
        if frame.gates > 50 + most_gates * min(1.5 * frame.row / len(table), 1.0):
            return None
    final = np.empty(frame.wires, np.int32)
    for _ in range(frame.wires):
        source, wire = builder.clear_one()
        final[source] = wire
        if frame.gates > most_gates:
            return None
    return frame.out.table(), final


@cython.final
@cython.cclass
class _Builder:
    frame: Frame
    trees: Trees
    decay: cython.double
    time_weight: cython.double
    noise: cython.ulonglong
    is_front: Ints  # by waiting rotation: whether it commutes with all before it
    is_cleared: Ints  # by wire of the source
    scores: Doubles  # for the nine couplings of an edge
    helps: cython.int  # the set of those that help a target

    def __init__(self, table: GateTable, adjacent: Any, decay: float, time_weight: float, seed: int) -> None:
        self.frame = Frame(table, len(adjacent))
        self.trees = Trees(adjacent)
        self.decay, self.time_weight, self.noise = decay, time_weight, seed % (1 << 63)
        self.is_front = np.zeros(WINDOW + 3, np.int32)
        self.is_cleared = np.zeros(len(adjacent), np.int32)
        self.scores = np.zeros(9)

    @cython.cfunc
    def rotate_all(self) -> cython.bint:
        """Writes every rotation that can be written now, and says whether any are left."""
        frame: Frame = self.frame
        index: cython.int = 0
        i: cython.int
        frame.read()
        while index < frame.count:
            axis: Pauli = frame.waiting[index].axis
            self.is_front[index] = True
            for i in range(index):
                self.is_front[index] = self.is_front[index] and not anticommute(axis, frame.waiting[i].axis)
            if self.is_front[index] and self.trees.cost(axis.x | axis.z) == 0:
                frame.rotate(index)
                frame.read()
            else:
                index += 1
        return frame.count > 0

    @cython.cfunc
    def step(self) -> cython.void:
        """The targets are the cheapest rotations at the front, so the lowest cost there falls at each step."""
        frame: Frame = self.frame
        cheapest: cython.int = 1 << 30
        edge: cython.int
        i: cython.int
        for i in range(frame.count):
            if self.is_front[i]:
                cheapest = min(cheapest, self.trees.cost(frame.waiting[i].axis.x | frame.waiting[i].axis.z))
        frame.line = frame.rows.line[frame.waiting[0].row]
        best: Coupling = Coupling(-1, -1, Z, Z)
        lowest_score: cython.double = 1e300
        for edge in range(self.trees.edges.shape[0]):
            self.begin()
            for i in range(frame.count):
                axis: Pauli = frame.waiting[i].axis
                if self.is_front[i] and self.trees.cost(axis.x | axis.z) == cheapest:
                    self.helps |= self.weigh(edge, axis, 0, 0)
            if not self.helps:
                continue
            weight: cython.double = 1
            for i in range(frame.count):
                self.weigh(edge, frame.waiting[i].axis, 0, weight)
                weight *= self.decay
            for i in range(2 * frame.wires if frame.row == frame.rows.count else 0):
                self.weigh(edge, frame.images[i], 0, weight * FRAME_WEIGHT)
            lowest_score = self.choose(edge, cython.address(best), lowest_score)
        frame.couple(best)

    @cython.cfunc
    def clear_one(self) -> tuple[cython.int, cython.int]:
        """Brings X and Z of one wire of the source onto one wire, which then leaves the graph."""
        frame: Frame = self.frame
        source: cython.int = 0
        root: cython.int = 0
        cheapest: cython.int = 1 << 30
        wire: cython.int
        i: cython.int
        for wire in range(frame.wires):
            if self.trees.alive >> wire & 1 and self.trees.can_lose(wire):
                for i in range(frame.wires):
                    cost: cython.int = self.rooted(frame.image(i, X), only(wire)) + self.rooted(
                        frame.image(i, Z), only(wire)
                    )
                    if not self.is_cleared[i] and cost < cheapest:
                        source, root, cheapest = i, wire, cost
        self.is_cleared[source] = True
        self.gather(source, Z, root)
        self.gather(source, X, root)
        if axis_at(frame.image(source, Z), root) != Z:
            frame.turn(root, 1 - axis_at(frame.image(source, Z), root), 1)
        frame.turn(root, Z, axis_at(frame.image(source, X), root) != X)
        frame.turn(root, X, 2 * is_negative(frame.image(source, Z)))
        frame.turn(root, Z, 2 * is_negative(frame.image(source, X)))
        self.trees.keep(self.trees.alive & ~only(root))
        return source, root

    @cython.cfunc
    def gather(self, source: cython.int, axis: cython.int, root: cython.int) -> cython.void:
        """Z goes first. X then goes by couplings that leave Z where it is."""
        frame: Frame = self.frame
        edge: cython.int
        i: cython.int
        while self.rooted(frame.image(source, axis), only(root)):
            best: Coupling = Coupling(-1, -1, Z, Z)
            lowest_score: cython.double = 1e300
            for edge in range(self.trees.edges.shape[0]):
                self.begin()
                self.helps = self.weigh(edge, frame.image(source, axis), only(root), 2)
                if axis == X and root in (self.trees.edges[edge, 0], self.trees.edges[edge, 1]):
                    kept: cython.int = axis_at(frame.image(source, Z), root)
                    self.helps &= 7 << 3 * kept if root == self.trees.edges[edge, 0] else 0o111 << kept
                if not self.helps:
                    continue
                self.weigh(edge, frame.image(source, X), only(root), 2 * (axis == Z))
                for i in range(2 * frame.wires):
                    self.weigh(edge, frame.images[i], 0, FRAME_WEIGHT)
                lowest_score = self.choose(edge, cython.address(best), lowest_score)
            frame.couple(best)

    @cython.cfunc
    def rooted(self, pauli: Pauli, root: cython.ulonglong) -> cython.int:
        return self.cost(pauli.x | pauli.z, root)

    @cython.cfunc
    def cost(self, wires: cython.ulonglong, root: cython.ulonglong) -> cython.int:
        return self.trees.cost(wires | root) + (root & ~wires != 0)

    @cython.cfunc
    def begin(self) -> cython.void:
        self.helps = 0
        self.scores[:] = 0

    @cython.cfunc
    def weigh(self, edge: cython.int, pauli: Pauli, root: cython.ulonglong, weight: cython.double) -> cython.int:
        """Adds to `scores` how each coupling changes the cost of a string, and returns the set that lower it.

        A coupling multiplies each wire by its own axis there, if the other wire anticommutes with the other axis.
        """
        a: cython.int = self.trees.edges[edge, 0]
        b: cython.int = self.trees.edges[edge, 1]
        on_a: cython.int = axis_at(pauli, a)
        on_b: cython.int = axis_at(pauli, b)
        if on_a == NONE and on_b == NONE:
            return 0
        wires: cython.ulonglong = pauli.x | pauli.z
        now: cython.int = self.cost(wires, root)
        toggling_a: cython.int = self.cost(wires ^ only(a), root) - now if on_b != NONE else 0
        toggling_b: cython.int = self.cost(wires ^ only(b), root) - now if on_a != NONE else 0
        lowering: cython.int = 0
        coupling: cython.int
        for coupling in range(9):
            change: cython.int = 0
            if on_b != NONE and on_b != coupling % 3 and on_a in (NONE, coupling // 3):
                change = toggling_a
            elif on_a != NONE and on_a != coupling // 3 and on_b in (NONE, coupling % 3):
                change = toggling_b
            self.scores[coupling] += weight * change
            lowering |= (change < 0) << coupling
        return lowering

    @cython.cfunc
    def choose(self, edge: cython.int, best: cython.pointer[Coupling], lowest_score: cython.double) -> cython.double:
        a: cython.int = self.trees.edges[edge, 0]
        b: cython.int = self.trees.edges[edge, 1]
        coupling: cython.int
        for coupling in range(9):
            if self.helps >> coupling & 1:
                self.noise = mixed(self.noise)
                start: cython.int = max(self.frame.start(a, coupling // 3), self.frame.start(b, coupling % 3))
                score: cython.double = self.scores[coupling] + self.time_weight * start + (self.noise & 255) / 2048.0
                if score < lowest_score:
                    best[0], lowest_score = Coupling(a, b, coupling // 3, coupling % 3), score
        return lowest_score
