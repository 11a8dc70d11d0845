"""What it costs to gather a Pauli string onto one wire, with gates along edges only."""

from typing import Any

import cython
import numpy as np
from cython.cimports.qir.core.kernels.noise import mixed
from cython.cimports.qir.passes.ladders.kernels.paulis import only

CACHE = cython.declare(cython.int, 1 << 14)
FAR = 1000


class Trees:
    """The graph is that of `adjacent` on the wires that are still `alive`."""

    def __init__(self, adjacent: Any) -> None:
        self.adjacent = adjacent
        self.members = np.empty(len(adjacent), np.int32)
        self.nearest = np.empty(len(adjacent), np.int32)
        self.keep(2 * only(len(adjacent) - 1) - 1)

    def cost(self, wires: cython.ulonglong) -> cython.int:
        """Along a minimum spanning tree, a gate removes each wire, and one more first fills each gap.

        So some gate always lowers the cost: one that removes a leaf, or one that extends it toward its parent.
        """
        slot: cython.int = mixed(wires) & (CACHE - 1)
        if cython.cast(cython.ulonglong, self.keys[slot]) == wires:
            return self.costs[slot]
        count: cython.int = 0
        total: cython.int = 0
        i: cython.int
        for i in range(self.members.shape[0]):
            if wires >> i & 1:
                self.members[count], self.nearest[count] = i, 1 << 20
                count += 1
        while count > 1:
            count -= 1
            closest: cython.int = 0
            for i in range(count):
                self.nearest[i] = min(self.nearest[i], self.hops[self.members[count], self.members[i]])
                closest = i if self.nearest[i] < self.nearest[closest] else closest
            total += 2 * self.nearest[closest] - 1
            self.members[closest], self.members[count - 1] = self.members[count - 1], self.members[closest]
            self.nearest[closest] = self.nearest[count - 1]
        self.keys[slot], self.costs[slot] = wires, total
        return total

    def can_lose(self, wire: cython.int) -> cython.bint:
        """Whether the other wires stay connected without this one."""
        rest: cython.ulonglong = self.alive & ~only(wire)
        reached: cython.ulonglong = rest & ~(rest - 1)
        before: cython.ulonglong = 0
        i: cython.int
        while reached != before:
            before = reached
            for i in range(self.edges.shape[0]):
                ends: cython.ulonglong = only(self.edges[i, 0]) | only(self.edges[i, 1])
                reached |= ends & rest if ends & reached else 0
        return reached == rest

    def keep(self, alive: cython.ulonglong) -> cython.void:
        self.alive = alive
        is_alive = np.zeros(len(self.adjacent), np.bool_)
        for wire in range(len(is_alive)):
            is_alive[wire] = alive >> cython.cast(cython.int, wire) & 1
        adjacent = self.adjacent & is_alive & is_alive[:, None]
        hops = np.where(adjacent, 1, FAR).astype(np.int32)
        np.fill_diagonal(hops, 0)
        for via in np.flatnonzero(is_alive):
            np.minimum(hops, hops[:, via, None] + hops[via], out=hops)
        self.hops = hops
        self.edges = np.ascontiguousarray(np.argwhere(np.triu(adjacent)), np.int32)
        self.keys = np.zeros(CACHE, np.int64)
        self.costs = np.zeros(CACHE, np.int32)
