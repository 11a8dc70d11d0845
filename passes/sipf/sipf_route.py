"""The `sipf-route` pass."""

from __future__ import annotations

from dataclasses import dataclass

from qir.core.devices.device import UNREACHABLE, Device
from qir.core.program import Program
from qir.core.table import GateTable
from qir.passes.routing.kernels.swapped import with_swaps
from qir.passes.routing.regions import Places, Routed, route_program
from qir.passes.sipf.embedding import Embedder
from qir.passes.sipf.moves import move
from qir.passes.sipf.pairs import ComingPairs
from qir.passes.table_pass import TablePass


@dataclass(frozen=True)
class SipfRoute(TablePass):
    """Cuts the gates, in their order, into partitions that each need no SWAP, and joins these by token swapping."""

    name = "sipf-route"

    optimal: bool = False
    """Make each partition as long as it can be, instead of cutting back to the gate that conflicted."""
    nearest: bool = False
    """Give each partition the embedding nearest to the layout before it. The paper takes the first that it finds."""
    restore: bool = False
    """Bring every qubit back to where it began."""

    def transform(self, program: Program) -> Program:
        return route_program(program, self._route_run, self.name, restore=self.restore)

    def _route_run(self, table: GateTable, places: Places, device: Device) -> Routed:
        embedder, coming = Embedder(device, self.optimal), ComingPairs(table)
        reachable = device.distances[places] < UNREACHABLE
        current, swaps = places.copy(), []
        row = partitions = 0
        while row < len(table):
            pairs, rows = coming.since(row, embedder.most_pairs)
            count, goals = embedder.longest_prefix(
                pairs, reachable, device.distances[current] if self.nearest else None
            )
            if any(device.distances[current[a], current[b]] > 1 for a, b in pairs[:count]):
                swaps += [(rows[0], a, b) for a, b in move(device, current, goals)]
            row, partitions = rows[count], partitions + 1
        return Routed(*with_swaps(table, places, device.qubits, swaps), {"partitions": partitions})
