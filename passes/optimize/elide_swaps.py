from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from qir.core.program import Node, Program, join, map_tables, tables
from qir.core.runs import distinct_runs
from qir.core.table import GateTable
from qir.passes.optimize.kernels.exchanges import with_swaps
from qir.passes.optimize.stage import require_logical
from qir.passes.optimize.tagged import plain_swaps, with_fenced_swaps_tagged
from qir.passes.table_pass import TablePass


@dataclass(frozen=True)
class ElideSwaps(TablePass):
    """Turns each SWAP, or three CNOTs that make one, into a relabelling of the gates that follow.

    A SWAP stays if it is in a branch or loop, between barriers, or ahead of a tagged gate on one of its qubits.
    """

    name = "elide-swaps"

    def transform(self, program: Program) -> Program:
        program = require_logical(program, self.name)
        program = with_fenced_swaps_tagged(replace(program, body=tuple(map(_with_spelled_swaps, program.body))))
        if not any(plain_swaps(table).any() for table in distinct_runs(program.body)):
            return program
        whole = GateTable.concatenate(list(tables(program.body)))
        tagged = np.flatnonzero(whole.tag)
        last_tagged = np.full(program.width + 1, -1)  # counted from the start of the node at hand
        np.maximum.at(last_tagged, whole.qubits[tagged], tagged[:, None])
        wire = np.arange(program.width, dtype=np.int32)
        nodes: list[Node] = []
        for node in program.body:
            if isinstance(node, GateTable):
                nodes.append(_elide(node, wire, last_tagged))
            else:
                nodes += map_tables((node,), lambda table: table.relabel(wire))
            last_tagged -= sum(map(len, tables((node,))))
        if (wire != np.arange(len(wire))).any():
            final_wires = wire[program.ending_wires()]
            return replace(program.with_body(join(nodes)), final_wires=tuple(final_wires.tolist()))
        return program.with_body(join(nodes))


def _with_spelled_swaps(node: Node) -> Node:
    return with_swaps(node) if isinstance(node, GateTable) and len(node) >= 3 else node


def _elide(table: GateTable, wire: NDArray[np.int32], last_tagged: NDArray[np.int64]) -> GateTable:
    """Updates `wire`, which says where each of the table's qubits really is."""
    swaps = plain_swaps(table) & (last_tagged[table.qubits[:, :2]].max(axis=1) < np.arange(len(table)))
    qubits, first = table.qubits.copy(), 0
    for row in [*np.flatnonzero(swaps).tolist(), len(table)]:
        stretch = qubits[first:row]
        stretch[:] = np.where(stretch < 0, -1, wire[stretch])
        if row < len(table):
            a, b = qubits[row, :2]
            wire[a], wire[b] = wire[b], wire[a]
        first = row + 1
    return replace(table, qubits=qubits).take(~swaps)
