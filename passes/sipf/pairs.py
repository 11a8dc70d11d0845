"""The pairs of wires that the rest of a run couples, in order of their next gates."""

from __future__ import annotations

import numpy as np

from qir.core.table import GateTable
from qir.passes.sipf.embedding import Pair


class ComingPairs:
    """Only the first gate on a pair changes the graph, so a partition can only end just before such a gate."""

    def __init__(self, table: GateTable) -> None:
        rows = np.flatnonzero(table.qubits[:, 1] >= 0)
        self._pairs, pair = np.unique(np.sort(table.qubits[rows, :2]), axis=0, return_inverse=True)
        self._rows = len(table)
        self._base = np.arange(len(self._pairs)) * self._rows
        self._keys = np.append(np.sort(self._base[pair.ravel()] + rows), len(self._pairs) * self._rows)

    def since(self, row: int, limit: int) -> tuple[list[Pair], list[int]]:
        """Up to `limit` pairs with a gate at or after `row`. Also the rows of these gates, then of the next pair's."""
        next_row = self._keys[np.searchsorted(self._keys, self._base + row)] - self._base
        coming = np.flatnonzero(next_row < self._rows)
        coming = coming[np.argsort(next_row[coming])]
        pairs = [(a, b) for a, b in self._pairs[coming[:limit]].tolist()]
        return pairs, [*next_row[coming[: limit + 1]].tolist(), self._rows]
