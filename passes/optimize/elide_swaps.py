from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from qir.core.gates import Gate
from qir.core.program import Node, Program, join, map_tables
from qir.core.table import GateTable
from qir.passes.optimize.stage import require_logical
from qir.passes.table_pass import TablePass


@dataclass(frozen=True)
class ElideSwaps(TablePass):
    """Turns each SWAP into a relabelling of the gates that follow. Those in a branch or loop stay."""

    name = "elide-swaps"

    def transform(self, program: Program) -> Program:
        program = require_logical(program, self.name)
        wire = np.arange(program.width, dtype=np.int32)
        nodes: list[Node] = []
        for node in program.body:
            if isinstance(node, GateTable):
                nodes.append(_elide(node, wire))
            else:
                nodes += map_tables((node,), lambda table: table.relabel(wire))
        if (wire != np.arange(len(wire))).any():
            final_wires = wire[program.ending_wires()]
            return replace(program.with_body(join(nodes)), final_wires=tuple(final_wires.tolist()))
        return program.with_body(join(nodes))


def _elide(table: GateTable, wire: NDArray[np.int32]) -> GateTable:
    """Updates `wire`, which says where each of the table's qubits really is."""
    swaps = (table.gate == Gate.SWAP) & (np.diff(table.heads(), prepend=-1) > 0)
    qubits, first = table.qubits.copy(), 0
    for row in [*np.flatnonzero(swaps).tolist(), len(table)]:
        stretch = qubits[first:row]
        stretch[:] = np.where(stretch < 0, -1, wire[stretch])
        if row < len(table):
            a, b = qubits[row, :2]
            wire[a], wire[b] = wire[b], wire[a]
        first = row + 1
    return replace(table, qubits=qubits).take(~swaps)
