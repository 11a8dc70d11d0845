from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import pairwise

from qir.core.devices.device import Device
from qir.core.devices.rules import IDLE
from qir.core.diagnostics import QirError
from qir.core.eqasm.addresses import readable_qubits
from qir.core.feedback import map_feeding
from qir.core.gates import Gate
from qir.core.program import Body, Program, join, tables
from qir.core.table import GateTable, Operation
from qir.passes.table_pass import TablePass


@dataclass(frozen=True)
class RouteFeedback(TablePass):
    """Where a result that feeds a test is measured beyond qubit 6, swaps the qubit within reach of `fmr` and back.

    A measurement that was last on its physical qubit must stay so. If a swap now follows one, it is repeated at the end
    of the program, where the qubit is back in its place and still holds the result.
    """

    name = "route-feedback"

    def transform(self, program: Program) -> Program:
        device = program.require_device(self.name)
        if not program.physical or program.timed:
            raise QirError("`route-feedback` needs a routed program without start cycles; run it just after `route`")
        readable = readable_qubits(device)
        swap_count = 0

        def detour(table: GateTable, rows: list[int]) -> GateTable:
            nonlocal swap_count
            pieces, done = [], 0
            for row in rows:
                path = _path(int(table.qubits[row, 0]), readable, device)
                line = int(table.line[row])
                swaps = [Operation(Gate.SWAP, pair, line=line) for pair in pairwise(path)]
                measure = Operation(Gate.MEASURE, (path[-1],), arg=int(table.arg[row]), line=line)
                pieces += [table.take(slice(done, row)), GateTable.of([*swaps, measure, *reversed(swaps)])]
                done, swap_count = row + 1, swap_count + 2 * len(swaps)
            return GateTable.concatenate([*pieces, table.take(slice(done, None))])

        body = map_feeding(program.body, detour) if readable else program.body
        if not swap_count:
            return program
        still_last = _last_measurements(body)
        repeats = [op for qubit, op in _last_measurements(program.body).items() if still_last.get(qubit) != op]
        statistics = {**program.statistics, "swaps": program.statistics.get("swaps", 0) + swap_count}
        return replace(program, body=join([*body, GateTable.of(repeats)]), statistics=statistics)


def _last_measurements(body: Body) -> dict[int, Operation]:
    """By qubit, each measurement outside any region that is last both on its qubit and into its bit."""
    last: dict[int, Operation] = {}
    for node in body:
        for operation in (operation for table in tables((node,)) for operation in table.operations()):
            if operation.gate is Gate.MEASURE:
                last = {qubit: earlier for qubit, earlier in last.items() if earlier.arg != operation.arg}
            for qubit in operation.qubits if operation.gate not in IDLE else ():
                last.pop(qubit, None)
            if operation.gate is Gate.MEASURE and isinstance(node, GateTable):
                last[operation.qubits[0]] = operation
    return last


def _path(qubit: int, goals: list[int], device: Device) -> list[int]:
    """A shortest way from `qubit` to any of `goals`."""
    left = device.distances[goals].min(axis=0)
    path = [qubit]
    while left[path[-1]]:
        path.append(min(device.neighbours[path[-1]], key=lambda neighbour: left[neighbour]))
    return path
