from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from qir.core.conditions import bits_read, negate
from qir.core.devices.device import Device
from qir.core.devices.resources import resources_of
from qir.core.diagnostics import warn
from qir.core.feedback import feeding_bits, feeding_rows
from qir.core.gates import WAITS, Gate
from qir.core.program import Body, If, Node, Program, map_regions, tables, walk
from qir.core.q1asm.instructions import MIN_NS
from qir.core.table import GateTable, Operation
from qir.core.timing import end_cycles, feedback_cycles, latency_cycles
from qir.passes.pulse.stage import require_schedule
from qir.passes.q1asm.triggers import ARRIVAL_NS, SPACING_NS, skew_ns, trigger_ns
from qir.passes.table_pass import TablePass


@dataclass(frozen=True)
class AwaitTriggers(TablePass):
    """Makes time in a schedule for tested results to cross Qblox's trigger network.

    The network carries one result at a time, so measurements that would send theirs together are moved apart. A run is
    extended until its results have arrived. A sequencer cannot jump on a result, so a branch with two arms becomes two
    branches with one.
    """

    name = "await-triggers"

    def transform(self, program: Program) -> Program:
        if program.timed and not any(isinstance(node, If) for node in walk(program.body)):
            return program
        device = require_schedule(program, self.name)
        body = _one_armed(program.body)
        return replace(program, body=_Spacer(body, device).body(body))


def _one_armed(body: Body) -> Body:
    nodes: list[Node] = []
    for node in body:
        if not isinstance(node, GateTable):
            node = map_regions(node, _one_armed)
        if isinstance(node, If) and node.then and node.otherwise:
            written = {bit for table in tables(node.then) for bit in table.arg[table.gate == Gate.MEASURE].tolist()}
            if not written & bits_read(node.condition):
                nodes.append(replace(node, otherwise=()))
                node = replace(node, condition=negate(node.condition), then=node.otherwise, otherwise=())
        nodes.append(node)
    return tuple(nodes)


class _Spacer:
    def __init__(self, body: Body, device: Device) -> None:
        self.device = device
        self.cycle_ns = device.cycle_ns or 1.0
        self.resources = resources_of(device)
        feeding = [(table, feeding_rows(table, bits)) for table, bits in zip(tables(body), feeding_bits(body))]
        self.senders = sorted({int(table.qubits[row, 0]) for table, rows in feeding for row in rows})
        self.feeding = (rows for _, rows in feeding)
        self.arrival_ns, self.spacing_ns = (ns + skew_ns(device) for ns in (ARRIVAL_NS, SPACING_NS))
        self.soonest_ns = min(map(self._trigger_ns, self.senders), default=0)

    def body(self, body: Body, in_arm: bool = False) -> Body:
        nodes: list[Node] = []
        for node, after in zip(body, (*body[1:], None)):
            if isinstance(node, GateTable):
                nodes.append(self._run(node, isinstance(after, If), in_arm))
            else:
                nodes.append(map_regions(node, partial(self.body, in_arm=in_arm or isinstance(node, If))))
        return tuple(nodes)

    def _trigger_ns(self, qubit: int) -> int:
        return trigger_ns(self.device.control.of_qubit(qubit), self.resources.measure_cycles[qubit] * self.cycle_ns)

    def _cycles(self, ns: float) -> int:
        step = self.device.alignment.readout_step
        return max(math.ceil(round(ns / self.cycle_ns / step, 6)), 0) * step

    def _run(self, table: GateTable, test_follows: bool, in_arm: bool) -> GateTable:
        feeding = set(next(self.feeding))
        rows = np.flatnonzero((table.gate == Gate.MEASURE) & np.isin(table.qubits[:, 0], self.senders)).tolist()
        start, length = table.start.copy(), end_cycles(table, self.device) - table.start
        last_ns = last_feeding_ns = -math.inf
        for row in rows:
            sent_ns = self._trigger_ns(int(table.qubits[row, 0]))
            earliest_ns = (last_ns if row in feeding else last_feeding_ns) + self.spacing_ns - sent_ns
            if earliest_ns > start[row] * self.cycle_ns:
                self._put_off(table, start, length, row, self._cycles(earliest_ns) - int(start[row]))
            last_ns = max(last_ns, start[row] * self.cycle_ns + sent_ns)
            last_feeding_ns = last_ns if row in feeding else last_feeding_ns
        table = replace(table, start=start).take(np.argsort(start, kind="stable"))
        # A branch waits by itself, and even an arm of virtual gates needs an instruction.
        free_ns = max(last_feeding_ns + self.arrival_ns, last_ns + self.spacing_ns - self.soonest_ns)
        free_ns -= test_follows * feedback_cycles(self.device) * self.cycle_ns
        needed = self._cycles(max(free_ns, MIN_NS * in_arm))
        if needed <= (end := latency_cycles(table, self.device)):
            return table
        wait = Operation(Gate.WAIT, (int(table.qubits[-1, 0]),), arg=needed - end, start=end, line=int(table.line[-1]))
        return GateTable.concatenate([table, GateTable.of([wait])])

    def _put_off(
        self, table: GateTable, start: NDArray[np.int64], length: NDArray[np.int64], row: int, by: int
    ) -> None:
        """Moves a measurement, those listed after it, and all that starts later. No two rows come closer."""
        together = np.flatnonzero(start == start[row])
        measured = table.gate[together] == Gate.MEASURE
        feedlines = self.resources.feedline[table.qubits[together[measured], 0]]
        moves = together[measured] >= row
        if set(feedlines[moves].tolist()) & set(feedlines[~moves].tolist()) - {-1}:
            by = max(by, self._cycles(length[together[measured]].max() * self.cycle_ns))
        later = start > start[row]
        later[together] = measured & (together >= row)
        waits = table.is_any(WAITS) & ~later & (start + length >= start[row])
        for wait in np.flatnonzero(waits)[:1]:
            warn("this wait grows, since the trigger network carries one result at a time", line=table.line[wait])
        start[later] += by
