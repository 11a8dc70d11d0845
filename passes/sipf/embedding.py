"""The longest stretch of gates whose graph is a subgraph of the device's: the paper's SIPF and BacktrackLevel."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from qir.core.devices.device import Device
from qir.passes.routing.embedding import embed
from qir.passes.sipf.kernels.backtracking import Search
from qir.passes.sipf.kernels.conflicts import ConflictSearch

SEARCH_STEPS = 20_000
"""The partial embeddings that one search may visit. If it runs out, the placer's search gets as many."""

Pair = tuple[int, int]


class Embedder:
    """Embeds graphs of wires in one device."""

    def __init__(self, device: Device, optimal: bool) -> None:
        self.most_pairs = sum(map(len, device.neighbours)) // 2
        self._device, self._optimal = device, optimal
        self._degrees = np.array([len(neighbours) for neighbours in device.neighbours])
        self._search = Search(device.distances)
        self._conflicts = ConflictSearch(device.distances, device.neighbours)

    def longest_prefix(
        self, pairs: Sequence[Pair], allowed: NDArray[np.bool_], cost: NDArray[np.int32] | None = None
    ) -> tuple[int, dict[int, int]]:
        """How many of `pairs` are embedded, and the places of their wires.

        `pairs` are distinct and in order of their first gates. For each wire, `allowed` is a mask of qubits, and
        `cost` prices each qubit, to decide among the embeddings of one graph. Without it the first one wins.
        """
        count = len(pairs)
        cost = np.zeros(allowed.shape, np.int32) if cost is None else cost
        while count:
            order = self._order(pairs[:count], allowed)
            number = {wire: index for index, wire in enumerate(order)}
            edges = [sorted((number[a], number[b])) for a, b in pairs[:count]]
            candidates = allowed[order] & (self._degrees >= np.bincount(np.ravel(edges))[:, None])
            found = self._search.run(sorted(edges, key=max), candidates, cost[order], SEARCH_STEPS)
            if not found and self._search.steps_left <= 0:
                found = self._any_embedding(edges, allowed[order])
            if found:
                return count, dict(zip(order, found))
            count = count - 1 if self._optimal else self._latest_conflict(edges, allowed[order])
        return 0, {}

    def _any_embedding(self, edges: list[list[int]], allowed: NDArray[np.bool_]) -> list[int]:
        """By the placer's search, which prunes harder. The paper's has no bound, and so never misses an embedding."""
        pins = np.where(allowed.sum(axis=1) == 1, allowed.argmax(axis=1), -1).astype(np.int32)
        for places in embed(np.array(edges, np.int32), pins, self._device, 1, 0, SEARCH_STEPS):
            if allowed[np.arange(len(places)), places].all():
                return [int(place) for place in places]
        return []

    def _latest_conflict(self, edges: list[list[int]], allowed: NDArray[np.bool_]) -> int:
        """The last of the edges that tie a conflicted vertex to its parents. If there is none, the last of all."""
        conflicted = self._conflicts.run(sorted(edges, key=max), allowed, SEARCH_STEPS)
        latest = max((index for index, (_, child) in enumerate(edges) if conflicted[child]), default=len(edges) - 1)
        # The first pair stays until it fails alone, so that a partition is empty only where pins leave no choice.
        return max(latest, min(len(edges) - 1, 1))

    def _order(self, pairs: Sequence[Pair], allowed: NDArray[np.bool_]) -> list[int]:
        """The islands from the largest down, each breadth first from its root. Ties go to the lowest wire."""
        partners: dict[int, list[int]] = {}
        for a, b in sorted(pairs):
            partners.setdefault(a, []).append(b)
            partners.setdefault(b, []).append(a)
        wires = sorted(partners)
        degrees = np.array([len(partners[wire]) for wire in wires])
        candidates_per_edge = (allowed[wires] & (self._degrees >= degrees[:, None])).sum(axis=1) / degrees
        islands = []
        for index in np.argsort(candidates_per_edge, kind="stable").tolist():
            island = {wires[index]: None} if wires[index] in partners else {}
            queue = list(island)
            for wire in queue:
                queue += [partner for partner in partners[wire] if partner not in island]
                island |= dict.fromkeys(partners.pop(wire))
            islands.append(queue)
        return [wire for island in sorted(islands, key=len, reverse=True) for wire in island]
