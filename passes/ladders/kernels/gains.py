"""What each coupling on each edge would gain for a set of Pauli strings, kept up to date string by string.

A string's cost is the number of gates that gather it onto one wire along a minimum spanning tree of its wires: one to
remove each wire, and one more first to fill each gap. So some coupling always lowers it, by removing a leaf or by
extending a wire toward a neighbour in the tree. Each string in a slot enters its gain or loss in one cell for each end
of an edge that it lies on.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.qir.passes.ladders.kernels.cells import EDGE_CELLS, END_CELLS
from cython.cimports.qir.passes.ladders.kernels.frame import Frame
from cython.cimports.qir.passes.ladders.kernels.letters import Word, bit

MOST_NEIGHBOURS = 64
"""Directions from a wire are bits of a word."""


class Gains:
    def __init__(self, frame: Frame, neighbours: Any, distance: Any, slots: int) -> None:
        """`neighbours` is padded with -1."""
        wires, self.work = len(neighbours), 0
        self.frame, self.neighbours, self.distance = frame, neighbours, distance
        edges = np.argwhere(np.triu(distance == 1)).astype(np.int32)
        end = np.zeros((wires, wires), np.int32)
        end[edges[:, 0], edges[:, 1]] = EDGE_CELLS * np.arange(len(edges))
        end[edges[:, 1], edges[:, 0]] = EDGE_CELLS * np.arange(len(edges)) + END_CELLS
        self.edges, self.end = np.ascontiguousarray(edges), np.take_along_axis(end, neighbours, 1)
        toward = np.zeros((wires, wires), np.uint64)
        for direction, neighbour in enumerate(neighbours.T):
            toward[(distance[neighbour] < distance) & (neighbour >= 0)[:, None]] |= np.uint64(1 << direction)
        self.toward = toward
        self.cells, self.is_stale = np.zeros(EDGE_CELLS * len(edges), np.int32), np.ones(len(edges), np.int32)
        self.members, self.entries = np.empty((slots, wires), np.int32), np.empty((slots, 2 * len(edges)), np.int32)
        self.amounts = np.zeros((slots, 2), np.int32)
        self.size, self.cost, self.entry_count = np.zeros((3, slots), np.int32)
        self.letters, self.nearest, self.parent, self.links = np.zeros((4, wires), np.int32)
        self.some, self.every = np.zeros((2, wires), np.uint64)

    def find_members(self, slot: cython.int, string: cython.int) -> cython.void:
        wire: cython.int
        self.size[slot] = 0
        for wire in range(self.frame.wires):
            if (self.frame.x[wire, string >> 6] | self.frame.z[wire, string >> 6]) & bit(string):
                self.members[slot, self.size[slot]] = wire
                self.size[slot] += 1

    def update_member(self, slot: cython.int, string: cython.int, wire: cython.int) -> cython.void:
        """For a wire that has just joined the string, or left it."""
        members: cython.p_int = cython.address(self.members[slot, 0])
        i: cython.int = 0
        if (self.frame.x[wire, string >> 6] | self.frame.z[wire, string >> 6]) & bit(string):
            members[self.size[slot]] = wire
            self.size[slot] += 1
            return
        while members[i] != wire:
            i += 1
        self.size[slot] -= 1
        members[i] = members[self.size[slot]]

    def measure(self, slot: cython.int, string: cython.int) -> cython.void:
        """Finds a string's cost, and its entries: twice the cell, plus one if the cost would rise."""
        members: cython.p_int = cython.address(self.members[slot, 0])
        entries: cython.p_int = cython.address(self.entries[slot, 0])
        count: cython.int = 0
        i: cython.int
        direction: cython.int
        wire: cython.int
        self._span(slot)
        self.work += self.size[slot] * (self.size[slot] + 16)
        for i in range(self.size[slot]):
            wire = members[i]
            self.letters[wire] = (self.frame.x[wire, string >> 6] >> (string & 63) & 1) | (
                self.frame.z[wire, string >> 6] >> (string & 63) & 1
            ) << 1
        for i in range(self.size[slot]):
            wire = members[i]
            may_leave: Word = ~cython.cast(Word, 0) if self.links[wire] == 1 else self.every[wire]
            for direction in range(self.neighbours.shape[1]):
                other: cython.int = self.neighbours[wire, direction]
                if other < 0:
                    break
                helps: Word = may_leave if self.letters[other] else self.some[wire]
                cell: cython.int = self.end[wire, direction] + 4 * self.letters[wire] + self.letters[other]
                entries[count] = 2 * cell + (~helps >> direction & 1)
                count += 1
        for i in range(self.size[slot]):
            self.letters[members[i]] = 0
        self.entry_count[slot] = count

    def enter(self, slot: cython.int, falling: cython.int, rising: cython.int) -> cython.void:
        """Adds a measured string to the cells, with what it is worth that its cost falls or rises."""
        amounts: cython.p_int = cython.address(self.amounts[slot, 0])
        entries: cython.p_int = cython.address(self.entries[slot, 0])
        i: cython.int
        amounts[0], amounts[1] = falling, -rising
        for i in range(self.entry_count[slot]):
            self.cells[entries[i] >> 1] += amounts[entries[i] & 1]
            self.is_stale[cython.cast(cython.uint, entries[i]) // (2 * EDGE_CELLS)] = True

    def withdraw(self, slot: cython.int) -> cython.void:
        self.enter(slot, -self.amounts[slot, 0], self.amounts[slot, 1])

    def _span(self, slot: cython.int) -> cython.void:
        """Prim's algorithm. `some` and `every` get the directions toward some, and all, of a wire's links."""
        members: cython.p_int = cython.address(self.members[slot, 0])
        count: cython.int = self.size[slot]
        total: cython.int = 0
        i: cython.int
        wire: cython.int
        for i in range(count):
            wire = members[i]
            self.nearest[wire], self.links[wire] = self.frame.wires, 0
            self.some[wire], self.every[wire] = 0, ~cython.cast(Word, 0)
        while count > 1:
            count -= 1
            latest: cython.int = members[count]
            closest: cython.int = 0
            shortest: cython.int = self.frame.wires
            for i in range(count):
                wire = members[i]
                if self.distance[latest, wire] < self.nearest[wire]:
                    self.nearest[wire], self.parent[wire] = self.distance[latest, wire], latest
                if self.nearest[wire] < shortest:
                    closest, shortest = i, self.nearest[wire]
            wire = members[closest]
            members[closest], members[count - 1] = members[count - 1], wire
            total += 2 * shortest - 1
            self._link(wire, self.parent[wire])
            self._link(self.parent[wire], wire)
        self.cost[slot] = total

    def _link(self, a: cython.int, b: cython.int) -> cython.void:
        self.links[a] += 1
        self.some[a] |= self.toward[a, b]
        self.every[a] &= self.toward[a, b]
