"""The operations of a run that are available, and how critical each is."""

import cython
import numpy as np
from numpy.typing import NDArray

from qir.core.dependencies import Dependencies
from qir.core.devices.device import Device
from qir.core.gates import Gate
from qir.core.table import GateTable


class Frontier:
    """`ready[:count]` are the rows whose predecessors are all finished, in no order.

    A row's `height` is the longest path from its start to the end of the run, in cycles.
    """

    def __init__(self, table: GateTable, graph: Dependencies, device: Device) -> None:
        row: cython.int
        index: cython.int
        self.offsets, self.successors = graph.successors.offsets, graph.successors.nodes
        self.waiting = np.diff(graph.predecessors.offsets)
        self.ready = np.empty(len(table), np.int32)
        self.position = np.empty(len(table), np.int32)
        self.count = 0
        for row in np.flatnonzero((np.asarray(self.waiting) == 0) & (table.gate != Gate.WITH)).tolist():
            self._release(row)
        self.height = _nominal_cycles(table, device)
        for row in range(self.height.shape[0] - 1, -1, -1):
            below: cython.longlong = 0
            for index in range(self.offsets[row], self.offsets[row + 1]):
                below = max(below, self.height[self.successors[index]])
            self.height[row] += below

    def is_more_critical(self, row: cython.int, other: cython.int) -> cython.bint:
        """A tie goes to the row that is first in the circuit."""
        return self.height[row] > self.height[other] or (self.height[row] == self.height[other] and row < other)

    def finish(self, row: cython.int) -> cython.void:
        """Takes a ready row out. The last ready row takes its position, and those that it frees come at the end."""
        index: cython.int
        self.count -= 1
        self.ready[self.position[row]] = self.ready[self.count]
        self.position[self.ready[self.count]] = self.position[row]
        for index in range(self.offsets[row], self.offsets[row + 1]):
            self.waiting[self.successors[index]] -= 1
            if self.waiting[self.successors[index]] == 0:
                self._release(self.successors[index])

    def _release(self, row: cython.int) -> cython.void:
        self.ready[self.count] = row
        self.position[row] = self.count
        self.count += 1


def _nominal_cycles(table: GateTable, device: Device) -> NDArray[np.int64]:
    """Until a gate is routed, nobody knows which qubits' calibration will apply to it."""
    rotation, cz, measure, reset = [device.cycles.get(kind, 1) for kind in ("rotation", "cz", "measure", "reset")]
    by_gate = np.full(len(Gate), rotation, np.int64)
    by_gate[[Gate.CZ, Gate.CX, Gate.MEASURE, Gate.RESET, Gate.BARRIER]] = cz, cz + 2 * rotation, measure, reset, 0
    return np.where(table.gate == Gate.WAIT, table.arg, by_gate[table.gate])
