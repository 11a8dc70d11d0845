"""Algorithm 1 of the Qmap paper: in each cycle, start the most critical available gates whose resources are free."""

import cython
import numpy as np
from cython.cimports.qir.core.kernels.arrays import ConstLongs, Longs
from cython.cimports.qir.passes.qmap.kernels.frontier import Frontier
from cython.cimports.qir.passes.qmap.kernels.machine import Machine
from cython.cimports.qir.passes.qmap.kernels.natives import Native
from numpy.typing import NDArray

from qir.core.devices.device import Device
from qir.core.devices.resources import resources_of
from qir.core.table import GateTable
from qir.passes.qmap.graph import operation_graph


@cython.final
@cython.cclass
class _Scheduler:
    machine: Machine
    frontier: Frontier
    cycles: ConstLongs
    start: Longs  # of a row that is not scheduled yet, a cycle before which it cannot start

    @cython.cfunc
    def native(self, row: cython.int) -> Native:
        op: Native = self.machine.native(row)
        op.cycles = self.cycles[row]
        return op

    @cython.cfunc
    def next_row(self, now: cython.longlong) -> cython.int:
        """The row that can start soonest; of those the most critical, and of those the first."""
        best: cython.int = -1
        index: cython.int
        for index in range(self.frontier.count):
            row: cython.int = self.frontier.ready[index]
            if self.machine.is_idle(row):
                return row
            if best < 0 or self.start[row] <= self.start[best]:
                self.start[row] = self.machine.bookings.earliest(self.native(row), max(self.start[row], now))
                lead: cython.longlong = 1 if best < 0 else self.start[best] - self.start[row]
                if lead > 0 or (lead == 0 and self.frontier.is_more_critical(row, best)):
                    best = row
        return best

    @cython.cfunc
    def run(self) -> cython.void:
        now: cython.longlong = 0
        index: cython.int
        while self.frontier.count:
            row: cython.int = self.next_row(now)
            if self.machine.is_idle(row):
                self.start[row] = self.machine.hold(row)
            else:
                now = self.start[row]
                self.machine.bookings.book(self.native(row), now)
            for index in range(self.frontier.offsets[row], self.frontier.offsets[row + 1]):
                successor: cython.int = self.frontier.successors[index]
                self.start[successor] = max(self.start[successor], self.start[row] + self.cycles[row])
            self.frontier.finish(row)


def start_cycles(table: GateTable, device: Device) -> NDArray[np.int64]:
    """The table must hold only operations that the device can run."""
    scheduler: _Scheduler = _Scheduler()
    scheduler.machine = Machine(table, np.arange(device.qubits), device, 1)
    scheduler.frontier = Frontier(table, operation_graph(table), device)
    scheduler.cycles = resources_of(device).durations(table)
    scheduler.start = np.zeros(len(table), np.int64)
    scheduler.run()
    return np.asarray(scheduler.start)[table.heads()]
