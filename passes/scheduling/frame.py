"""The frame around a scheduler of one run."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from qir.core.devices.device import Device
from qir.core.devices.resources import Resources, resources_of
from qir.core.devices.rules import violations
from qir.core.diagnostics import QirError
from qir.core.gates import Gate
from qir.core.kernels.sorting import stable_order
from qir.core.program import Program, map_tables
from qir.core.runs import map_runs
from qir.core.table import GateTable, Operation


def schedule_program(program: Program, start_cycles: Callable[[GateTable, Device], ArrayLike], name: str) -> Program:
    """Times every run of a program, inside branches and loops too, for the pass `name`.

    `start_cycles` gets a run of native operations, and returns a cycle for each of its rows or each of its operations.
    A program for a device without durations is left as it is.
    """
    device = program.require_device(name)
    if not program.physical:
        raise QirError(f"`{name}` needs physical qubits; run `place`, `route` and `lower` first")
    if not device.timed:
        return program
    resources = resources_of(device)

    def timed(table: GateTable) -> GateTable:
        _require_native(table, device, name)
        start = np.asarray(start_cycles(table, device))
        if start.shape != (len(table),):
            heads, operation = np.unique(table.heads(), return_inverse=True)
            if start.shape != heads.shape:
                raise QirError(f"`{name}` gave {start.size} start cycles for a run of {len(heads)} operations")
            start = start[operation]
        return in_order_of_start(table, start, resources)

    program = replace(map_runs(program, timed), timed=True)
    if resources.readout_step == 1:
        return program
    followed = len(program.body) - any(isinstance(node, GateTable) for node in program.body[-1:])
    body = map_tables(program.body[:followed], lambda table: _ending_on_grid(table, resources))
    return replace(program, body=(*body, *program.body[followed:]))


def _ending_on_grid(table: GateTable, resources: Resources) -> GateTable:
    """Starts count from their run, so a barrier holds the end of a run back until the next can start on the grid."""
    ends = table.start + resources.durations(table)
    end = int(ends.max(initial=0))
    if not (short := -end % resources.readout_step):
        return table
    barrier = Operation(Gate.BARRIER, (int(table.qubits[ends.argmax(), 0]),), start=end + short)
    return GateTable.concatenate([table, GateTable.of([barrier])])


def in_order_of_start(table: GateTable, start: ArrayLike, resources: Resources) -> GateTable:
    """The rows with these starts. Within a cycle, those that take no time come first, since they end there."""
    start = np.asarray(start, np.int64)
    order = stable_order(2 * start + (resources.durations(table) > 0))
    columns = table.gate, table.qubits, table.angles, table.arg, start, table.line, table.tag
    return GateTable(*(column.take(order, axis=0) for column in columns))


def _require_native(table: GateTable, device: Device, name: str) -> None:
    for row, cause in violations(table, device, timed=False, native=True):
        missing = "`set-device`" if table.gate[table.heads()[row]] == Gate.WAIT_NS else "`lower` or `expand-gates`"
        raise QirError(f"{cause}; run {missing} before `{name}`", line=table.line[row])
