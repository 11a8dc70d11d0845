from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from qir.core.devices.device import Device
from qir.core.feedback import feeding_bits, feeding_rows
from qir.core.gates import Gate
from qir.core.program import Body, If, Node, Program, While, map_regions
from qir.core.table import GateTable, Operation
from qir.core.timing import end_cycles, feedback_cycles, latency_cycles
from qir.passes.pulse.stage import require_schedule
from qir.passes.table_pass import TablePass


@dataclass(frozen=True)
class AwaitReadouts(TablePass):
    """Makes time to fetch each result that feeds a test, where the schedule leaves none.

    A qubit's result arrives one feedback latency after its measurement ends, and lasts until the next one. If the
    qubit is measured again sooner, everything from there on is delayed. A run that is not followed directly by a test,
    which has its own wait, is extended until its results have arrived.
    """

    name = "await-readouts"

    def transform(self, program: Program) -> Program:
        tested = feeding_bits(program.body)
        if program.timed and not any(tested):
            return program
        device = require_schedule(program, self.name)
        return replace(program, body=_awaited(program.body, False, iter(tested), device))


def _awaited(body: Body, ends_in_test: bool, tested: Iterator[frozenset[int]], device: Device) -> Body:
    nodes: list[Node] = []
    for place, node in enumerate(body):
        if not isinstance(node, GateTable):
            loops_to_test = isinstance(node, While)
            nodes.append(map_regions(node, partial(_awaited, ends_in_test=loops_to_test, tested=tested, device=device)))
            continue
        rows = feeding_rows(node, next(tested))
        table = _spaced(node, rows, device)
        test_follows = isinstance(body[place + 1], If | While) if place + 1 < len(body) else ends_in_test
        nodes.append(table if test_follows or not rows else _extended(table, rows, device))
    return tuple(nodes)


def _spaced(table: GateTable, feeding: list[int], device: Device) -> GateTable:
    """Delaying all that starts from some cycle on makes no two operations overlap that did not before."""
    if not feeding:
        return table
    start, is_feeding = table.start.copy(), set(feeding)
    arrives_after = end_cycles(table, device) - table.start + feedback_cycles(device)
    unread: dict[int, int] = {}
    for row in np.flatnonzero(table.gate == Gate.MEASURE).tolist():
        qubit = int(table.qubits[row, 0])
        if (earlier := unread.pop(qubit, None)) is not None:
            start[start >= start[row]] += max(start[earlier] + arrives_after[earlier] - start[row], 0)
        if row in is_feeding:
            unread[qubit] = row
    return replace(table, start=start)


def _extended(table: GateTable, feeding: list[int], device: Device) -> GateTable:
    ends, end = end_cycles(table, device), latency_cycles(table, device)
    last = max(feeding, key=lambda row: ends[row])
    missing = int(ends[last]) + feedback_cycles(device) - end
    if missing <= 0:
        return table
    wait = Operation(Gate.WAIT, (int(table.qubits[last, 0]),), arg=missing, start=end, line=int(table.line[last]))
    return GateTable.concatenate([table, GateTable.of([wait])])
