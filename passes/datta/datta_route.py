"""The `datta-route` pass."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from qir.core.devices.device import Device
from qir.core.devices.resources import padded
from qir.core.diagnostics import QirError
from qir.core.program import Program
from qir.core.table import GateTable
from qir.passes.datta.kernels.lookahead import Lookahead
from qir.passes.routing.kernels.swapped import with_swaps
from qir.passes.routing.regions import Places, Routed, route_program
from qir.passes.table_pass import TablePass


@dataclass(frozen=True)
class DattaRoute(TablePass):
    """Takes the gates in order, and puts SWAPs along a shortest path before each whose qubits are apart.

    Among the paths and meeting points, it takes the one after which the next gates are the fewest SWAPs from running.
    """

    name = "datta-route"

    lookahead: int = 5
    """The paper's k: how many two-qubit gates ahead count."""
    restore: bool = False
    """Bring every qubit back to where it began."""

    def transform(self, program: Program) -> Program:
        if self.lookahead < 0:
            raise QirError(f"`lookahead` is {self.lookahead}, but it counts gates; give 0 or more")
        return route_program(program, self._route_run, self.name, restore=self.restore)

    def _route_run(self, table: GateTable, places: Places, device: Device) -> Routed:
        rows = np.flatnonzero(table.qubits[:, 1] >= 0)
        neighbours = padded(device.neighbours)
        search = Lookahead(device.distances, neighbours, table.qubits[rows, :2], places, self.lookahead)
        swaps = np.array(search.swaps(), np.int32).reshape(-1, 3)
        swaps[:, 0] = rows[swaps[:, 0]]
        return Routed(*with_swaps(table, places, device.qubits, swaps))
