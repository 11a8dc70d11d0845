from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import pairwise

from qir.core.device import Device
from qir.core.diagnostics import QirError
from qir.core.eqasm.addresses import readable_qubits
from qir.core.feedback import map_feeding
from qir.core.gates import Gate
from qir.core.program import Program
from qir.core.table import GateTable, Operation
from qir.passes.table_pass import TablePass


@dataclass(frozen=True)
class RouteFeedback(TablePass):
    """Where a result that feeds a test is measured beyond qubit 6, swaps the qubit within reach of `fmr` and back."""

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
        statistics = {**program.statistics, "swaps": program.statistics.get("swaps", 0) + swap_count}
        return replace(program, body=body, statistics=statistics)


def _path(qubit: int, goals: list[int], device: Device) -> list[int]:
    """A shortest way from `qubit` to any of `goals`."""
    left = device.distances[goals].min(axis=0)
    path = [qubit]
    while left[path[-1]]:
        path.append(min(device.neighbours[path[-1]], key=lambda neighbour: left[neighbour]))
    return path
