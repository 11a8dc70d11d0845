"""The state of routing by layers: the layout, the nodes that are ready, and how much each coming distance weighs.

A node's level is the number of nodes before it on the longest chain of those that wait, and its weight falls with its
level. Ready nodes that share a wire commute, and are weighed as if the nearest went first.
"""

import cython
import numpy as np
from cython.cimports.libc.math import expf, logf
from cython.cimports.qir.core.kernels.arrays import ConstInts
from cython.cimports.qir.passes.mapping.kernels.chip import Chip
from cython.cimports.qir.passes.mapping.kernels.front import WIDEST_GAP, Lane, LayerTuning
from cython.cimports.qir.passes.mapping.kernels.nodes import Nodes
from cython.cimports.qir.passes.mapping.kernels.records import (
    CANONICAL,
    FENCE,
    PARTNERS,
    Node,
    Partners,
    gap_between,
)

FAINTEST = cython.declare(cython.double, 0.04)
"""A node that would weigh less is left out."""
STEPS_PER_LEVEL = cython.declare(cython.int, 4)
DEEPEST_LEVEL = 32
MOST_SURVEYED = cython.declare(cython.int, 2048)
SWAP_GATES = cython.declare(cython.double, 3)
"""What an edge more between the wires of the very next node counts for."""
SINGLE_LEVEL = cython.declare(cython.float, 0.01)
"""A measurement holds back what follows it, but hardly makes that matter less."""


class Front:
    """`later` and `sooner` chain the waiting nodes in a ring through `nodes.count`. `free` is a time, by qubit."""

    def __init__(self, nodes: Nodes, chip: Chip, tuning: LayerTuning, places: ConstInts) -> None:
        self.nodes, self.chip, self.tuning = nodes, chip, tuning
        self.place = np.array(places)
        holder = np.full(chip.qubits, -1, np.int32)
        holder[np.asarray(places)] = np.arange(nodes.wires)
        self.holder, self.free = holder, np.zeros(chip.qubits, np.int32)
        ring = np.arange(nodes.count + 1, dtype=np.int32)
        self.later, self.sooner = (ring + 1) % len(ring), (ring - 1) % len(ring)
        self.gaps, self.weights = np.empty(len(ring), np.int32), np.empty(len(ring))
        self.ready, self.sorted, self.coming = np.empty((3, MOST_SURVEYED), np.int32)
        self.starts = np.empty(WIDEST_GAP + 2, np.int32)
        self.met = np.empty(nodes.wires + 1, np.int32)
        self.memory = bytearray((nodes.wires + 1) * cython.sizeof(Lane))
        self.lanes = cython.cast(cython.pointer[Lane], cython.cast(cython.p_char, self.memory))
        self.partner_memory = bytearray((nodes.wires + 1) * cython.sizeof(Partners))
        self.partners = cython.cast(cython.pointer[Partners], cython.cast(cython.p_char, self.partner_memory))
        levels = np.arange(DEEPEST_LEVEL * STEPS_PER_LEVEL) / STEPS_PER_LEVEL
        decays, rank_decays = tuning.decay**levels, tuning.rank_decay**levels
        self.decays = SWAP_GATES * tuning.coming_weight * decays[decays >= FAINTEST]
        self.rank_decays = SWAP_GATES * rank_decays[rank_decays >= FAINTEST**2]
        self.gap_weights = (np.arange(2, WIDEST_GAP + 3) / 3) ** tuning.convexity
        self.stamp = self.met_count = self.work = self.done = 0
        self.stale = True

    def finish(self, index: cython.int) -> cython.void:
        self.later[self.sooner[index]], self.sooner[self.later[index]] = self.later[index], self.sooner[index]
        self.done, self.stale = self.done + 1, True

    def reopen(self, index: cython.int) -> cython.void:
        """Undoes the latest `finish`."""
        self.later[self.sooner[index]] = self.sooner[self.later[index]] = index
        self.done, self.stale = self.done - 1, True

    def weigh(self) -> cython.void:
        """Sorts the ready nodes by their gaps, and sets their weights and each wire's partners."""
        i: cython.int
        operand: cython.int
        for i in range(self.met_count):
            self.partners[self.met[i]].count = self.lanes[self.met[i]].rank = 0
        if self.stale:
            self._survey()
        self._sort_ready()
        for i in range(self.ready_count):
            index: cython.int = self.sorted[i]
            node: cython.pointer[Node] = self.nodes.at + index
            rank: cython.int = 0
            for operand in range(node.width):
                rank += self.lanes[node.wire[operand]].rank
                self.lanes[node.wire[operand]].rank += 1
            self.weights[index] = 0
            if node.width > 1 and rank * STEPS_PER_LEVEL < node.width * self.rank_decays.shape[0]:
                self.weights[index] = self.rank_decays[rank * STEPS_PER_LEVEL // node.width]
                if node.kind == CANONICAL:  # These commute with nothing, so the farthest holds up a whole layer.
                    self.weights[index] *= self.gap_weights[self.gaps[index]]
                self._expect(index)
        for i in range(self.coming_count):
            self._expect(self.coming[i])
        self.work += self.ready_count + self.coming_count

    def distance(self) -> cython.double:
        """The weighted distances of all the nodes in view."""
        total: cython.double = 0
        i: cython.int
        self.weigh()
        for i in range(self.ready_count + self.coming_count):
            index: cython.int = self.sorted[i] if i < self.ready_count else self.coming[i - self.ready_count]
            if self.weights[index]:
                total += self.weights[index] * self.spread(self.nodes.at + index)
        return total

    def soft_end(self) -> cython.double:
        """A soft maximum of the times at which the wires are free, so that those just behind the last count too."""
        end: cython.double = 0
        total: cython.double = 0
        wire: cython.int
        for wire in range(self.nodes.wires):
            end = max(end, self.due(wire))
        for wire in range(self.nodes.wires):
            total += expf((self.due(wire) - end) / self.tuning.softness)
        return end + self.tuning.softness * logf(total)

    def due(self, wire: cython.int) -> cython.double:
        """When a wire would be through with its ready nodes, if they were all connected."""
        return self.free[self.place[wire]] + self.tuning.load_cycles * self.lanes[wire].load

    def _survey(self) -> cython.void:
        """Lists the nodes that are ready, and those that come soon. It reads on until it has long met neither."""
        i: cython.int
        for i in range(self.met_count):
            self.lanes[self.met[i]].load = 0
        self.stamp, self.stale = self.stamp + 1, False
        self.ready_count = self.coming_count = self.met_count = 0
        misses: cython.int = 0
        fenced: cython.float = 0
        single: cython.float = 0
        index: cython.int = self.later[self.nodes.count]
        while index < self.nodes.count and self.ready_count + self.coming_count < MOST_SURVEYED:
            node: cython.pointer[Node] = self.nodes.at + index
            # Measurements keep their order among themselves, and a fence its order with everything.
            level: cython.float = max(fenced, single) if node.width == 1 else fenced
            if node.kind == FENCE:
                level, fenced = SINGLE_LEVEL * (self.sooner[index] < self.nodes.count), SINGLE_LEVEL
            for i in range(node.width):
                lane: cython.pointer[Lane] = self.lanes + node.wire[i]
                if lane.stamp != self.stamp:
                    lane[0] = Lane(self.stamp, node.group[i], 0, 0, 0, 0)
                    self.met[self.met_count] = node.wire[i]
                    self.met_count += 1
                elif lane.group != node.group[i]:
                    lane.group, lane.floor = node.group[i], lane.top
                level = max(level, lane.floor)
            for i in range(node.width):
                lane = self.lanes + node.wire[i]
                lane.load += node.gates * (lane.floor == 0)
                lane.top = max(lane.top, level) + (1 if node.width > 1 else SINGLE_LEVEL)
            if node.width == 1 and level > 0:
                single = SINGLE_LEVEL
            self.work += 1
            misses += 1
            step: cython.int = cython.cast(cython.int, level * STEPS_PER_LEVEL)
            if level == 0:
                self.ready[self.ready_count], misses = index, 0
                self.ready_count += 1
            elif node.width > 1 and step < self.decays.shape[0]:
                self.coming[self.coming_count], self.weights[index], misses = index, self.decays[step], 0
                self.coming_count += 1
            elif misses > self.tuning.patience + self.ready_count:
                break
            index = self.later[index]

    def _sort_ready(self) -> cython.void:
        starts: cython.p_int = cython.address(self.starts[0])
        i: cython.int
        for i in range(WIDEST_GAP + 2):
            starts[i] = 0
        for i in range(self.ready_count):
            node: cython.pointer[Node] = self.nodes.at + self.ready[i]
            self.gaps[self.ready[i]] = min(max(self.gap(node), 0), WIDEST_GAP)
            starts[self.gaps[self.ready[i]] + 1] += 1
        for i in range(WIDEST_GAP):
            starts[i + 1] += starts[i]
        for i in range(self.ready_count):
            self.sorted[starts[self.gaps[self.ready[i]]]] = self.ready[i]
            starts[self.gaps[self.ready[i]]] += 1

    def _expect(self, index: cython.int) -> cython.void:
        node: cython.pointer[Node] = self.nodes.at + index
        operand: cython.int
        for operand in range(0 if node.width == 3 else 2, 3):
            a: cython.int = node.wire[operand == 0]
            b: cython.int = node.wire[2 - (operand == 2)]
            if self.partners[a].count < PARTNERS and self.partners[b].count < PARTNERS:
                _add(self.partners + a, b, node.pull[operand] * self.weights[index])
                _add(self.partners + b, a, node.pull[operand] * self.weights[index])

    def gap(self, node: cython.pointer[Node]) -> cython.int:
        """Positive while a node's wires are not connected."""
        if node.width < 2:
            return 0
        a: cython.int = self.place[node.wire[0]]
        b: cython.int = self.place[node.wire[1]]
        if node.width == 2:
            return self.chip.hops[a, b] - 1
        c: cython.int = self.place[node.wire[2]]
        return gap_between(self.chip.hops[b, c], self.chip.hops[a, c], self.chip.hops[a, b])

    def spread(self, node: cython.pointer[Node]) -> cython.double:
        """The SWAPs that a node needs, by the measure in which its wires are partners."""
        total: cython.double = -node.slack
        operand: cython.int
        for operand in range(0 if node.width == 3 else 2, 3):
            a: cython.int = self.place[node.wire[operand == 0]]
            total += node.pull[operand] * self.chip.far[a, self.place[node.wire[2 - (operand == 2)]]]
        return total


def _add(partners: cython.pointer[Partners], wire: cython.int, weight: cython.double) -> cython.void:
    i: cython.int
    for i in range(partners.count):
        if partners.wire[i] == wire:
            partners.weight[i] += weight
            return
    partners.wire[partners.count], partners.weight[partners.count] = wire, weight
    partners.count += 1
