"""Gives each operation in turn the first cycle at which it fits among those before it."""

import cython
import numpy as np
from cython.cimports.qir.core.kernels.arrays import ConstInts, ConstLongs, Longs
from cython.cimports.qir.passes.qmap.kernels.machine import Machine
from cython.cimports.qir.passes.qmap.kernels.natives import Native
from numpy.typing import NDArray

from qir.core.dependencies import dependencies
from qir.core.devices.device import Device
from qir.core.devices.resources import resources_of
from qir.core.gates import Gate
from qir.core.table import GateTable

REMEMBERED_BOOKINGS = 32


@cython.final
@cython.cclass
class _Schedule:
    machine: Machine
    offsets: ConstInts
    predecessors: ConstInts
    cycles: ConstLongs
    start: Longs

    @cython.cfunc
    def ready_cycle(self, row: cython.int) -> cython.longlong:
        ready: cython.longlong = 0
        index: cython.int
        for index in range(self.offsets[row], self.offsets[row + 1]):
            ready = max(ready, self.start[self.predecessors[index]] + self.cycles[self.predecessors[index]])
        return ready

    @cython.cfunc
    def place(self, rows: ConstLongs) -> cython.void:
        index: cython.int
        for index in range(rows.shape[0]):
            row: cython.int = rows[index]
            if self.machine.is_idle(row):
                self.start[row] = self.machine.hold(row)
            else:
                op: Native = self.machine.native(row)
                op.cycles = self.cycles[row]
                self.start[row] = self.machine.bookings.earliest(op, self.ready_cycle(row))
                self.machine.bookings.book(op, self.start[row])


def start_cycles(table: GateTable, device: Device) -> NDArray[np.int64]:
    """The table must hold only operations that the device can run."""
    graph = dependencies(table)
    schedule: _Schedule = _Schedule()
    schedule.machine = Machine(table, np.arange(device.qubits), device, REMEMBERED_BOOKINGS)
    schedule.offsets, schedule.predecessors = graph.predecessors.offsets, graph.predecessors.nodes
    schedule.cycles = resources_of(device).durations(table)
    schedule.start = np.zeros(len(table), np.int64)

    readout = (table.gate == Gate.MEASURE) & (np.diff(graph.successors.offsets) == 0)
    schedule.place(np.flatnonzero(~readout & (table.gate != Gate.WITH)))
    # Taken latest first, a measurement either fits before those on its feedline or joins them, and delays none.
    last = np.flatnonzero(readout)
    schedule.place(last[np.argsort([-schedule.ready_cycle(row) for row in last.tolist()], kind="stable")])
    return np.asarray(schedule.start)[table.heads()]
