"""The order in which the three routers of the Qmap paper take gates."""

import cython
import numpy as np
from cython.cimports.qir.core.kernels.gates import WITH
from cython.cimports.qir.passes.qmap.kernels.frontier import Frontier
from cython.cimports.qir.passes.qmap.kernels.machine import Machine
from cython.cimports.qir.passes.qmap.kernels.movements import Mover

from qir.core.devices.device import Device
from qir.core.table import GateTable
from qir.passes.qmap.graph import operation_graph
from qir.passes.routing.regions import Places, Routed

REMEMBERED_BOOKINGS = 1
"""The paper's machine state holds one period of occupation for each resource."""


def route_in_order(table: GateTable, places: Places, device: Device) -> Routed:
    machine: Machine = Machine(table, places, device, REMEMBERED_BOOKINGS)
    mover: Mover = Mover(machine)
    row: cython.int
    for row in range(machine.source.count):
        if machine.is_blocked(row):
            mover.take_first(machine.qubit(row, 0), machine.qubit(row, 1))
        if machine.source.gate[row] != WITH:
            machine.write(row)
    return Routed(machine.rows.table(), np.asarray(machine.place))


def route_by_criticality(
    table: GateTable, places: Places, device: Device, moves: bool, seed: int, path_limit: cython.int = 0
) -> Routed:
    """Algorithm 2. It tries up to `path_limit` paths against the schedule, or with 0 takes a random one."""
    machine: Machine = Machine(table, places, device, REMEMBERED_BOOKINGS)
    mover: Mover = Mover(machine, moves, seed, path_limit)
    frontier: Frontier = Frontier(table, operation_graph(table), device)
    while frontier.count:
        row: cython.int = _most_urgent(frontier, machine)
        if machine.is_blocked(row) and path_limit:
            mover.take_fastest(machine.qubit(row, 0), machine.qubit(row, 1))
        elif machine.is_blocked(row):
            mover.take_random(machine.qubit(row, 0), machine.qubit(row, 1))
        if path_limit:
            mover.book_row(row)
        machine.write(row)
        frontier.finish(row)
    return Routed(machine.rows.table(), np.asarray(machine.place))


@cython.cfunc
def _most_urgent(frontier: Frontier, machine: Machine) -> cython.int:
    """Gates that need no movement come first, then the most critical, then the first in the circuit."""
    best: cython.int = frontier.ready[0]
    index: cython.int
    for index in range(1, frontier.count):
        row: cython.int = frontier.ready[index]
        lead: cython.int = machine.is_blocked(best) - machine.is_blocked(row)
        if lead > 0 or (lead == 0 and frontier.is_more_critical(row, best)):
            best = row
    return best
