"""The longest stretch of gates whose graph is a subgraph of the device's: the paper's SIPF and BacktrackLevel."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from qir.core.devices.device import Device
from qir.passes.sipf.kernels.backtracking import Search

SEARCH_STEPS = 20_000
"""The partial embeddings that one search may visit. A search that runs out counts as failed."""

Pair = tuple[int, int]


class Embedder:
    """Embeds graphs of wires in one device."""

    def __init__(self, device: Device, optimal: bool) -> None:
        self.most_pairs = sum(map(len, device.neighbours)) // 2
        self._optimal = optimal
        self._degrees = np.array([len(neighbours) for neighbours in device.neighbours])
        self._search = Search(device.distances)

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
            if len(found) == len(order):
                return count, dict(zip(order, found))
            count = count - 1 if self._optimal or count == 1 else max(_latest_conflict(edges, len(found)), 1)
        return 0, {}

    def _order(self, pairs: Sequence[Pair], allowed: NDArray[np.bool_]) -> list[int]:
        """The islands from the largest down, each breadth first from its root."""
        partners: dict[int, list[int]] = {}
        for a, b in pairs:
            partners.setdefault(a, []).append(b)
            partners.setdefault(b, []).append(a)
        wires = list(partners)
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


def _latest_conflict(edges: list[list[int]], failed: int) -> int:
    """The failure heuristic: the last of the edges that the deepest failure ran into.

    These tie the vertex to its parents. A root has none, and fails for its children's sake.
    """
    to_parents = [index for index, (_, child) in enumerate(edges) if child == failed]
    return max(to_parents or [index for index, (parent, _) in enumerate(edges) if parent == failed])
