"""The dependency graph of a straight-line run."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from qir.core.kernels.edges import dependency_edges
from qir.core.kernels.sorting import grouped
from qir.core.table import GateTable

COMMUTING_RUN = 24
"""The most gates on one qubit that are left free among themselves, which keeps the graph's size linear."""


@dataclass(frozen=True, eq=False)
class Adjacency:
    """A list of nodes for each node. Node n's list is `nodes[offsets[n]:offsets[n + 1]]`."""

    offsets: NDArray[np.int32]
    nodes: NDArray[np.int32]

    @staticmethod
    def of(keys: NDArray[np.int32], values: NDArray[np.int32], count: int) -> Adjacency:
        """Lists each value under its key, in the order given."""
        return Adjacency(*grouped(np.ascontiguousarray(keys, np.int32), np.ascontiguousarray(values, np.int32), count))

    def __getitem__(self, node: int) -> list[int]:
        found: list[int] = self.nodes[self.offsets[node] : self.offsets[node + 1]].tolist()
        return found


@dataclass(frozen=True, eq=False)
class Dependencies:
    """Edges between a table's rows, always from an earlier row to a later one.

    The head row stands for a wide operation, and its prefix rows have no edges.
    """

    predecessors: Adjacency
    successors: Adjacency


def dependencies(table: GateTable, commute: bool = False) -> Dependencies:
    """Orders operations that share a qubit or write the same bit. With `commute`, gates that commute are free."""
    before, after = dependency_edges(table, COMMUTING_RUN if commute else 1)
    return Dependencies(Adjacency.of(after, before, len(table)), Adjacency.of(before, after, len(table)))
