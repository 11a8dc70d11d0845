"""The `split-phases` pass."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from qir.core.gates import Gate
from qir.core.gates.definitions import Circuit, on, within
from qir.core.program import Program
from qir.core.table import GateTable, Operation
from qir.passes.optimize.stage import require_logical
from qir.passes.optimize.tagged import with_rows_replaced
from qir.passes.table_pass import TablePass


@dataclass(frozen=True)
class SplitPhases(TablePass):
    """Writes a `phases` block with all four rotations, such as a Toffoli's, in five two-qubit gates instead of six.

    It acts only on a device that has `rzz` or `rxx`, and an edge between any two qubits.
    """

    name = "split-phases"

    def transform(self, program: Program) -> Program:
        device = program.require_device(self.name)
        if not {"rzz", "rxx"} & {*device.native_gates}:
            return program
        if any(len(device.neighbours[qubit]) < len(device.live_qubits) - 1 for qubit in device.live_qubits):
            return program
        return require_logical(program, self.name).map_tables(_split)


def _split(table: GateTable) -> GateTable:
    chosen = (table.gate == Gate.PHASES) & table.angles.all(axis=1) & (table.tag == 0)
    chosen &= np.diff(table.heads(), prepend=-1) > 0
    return with_rows_replaced(table, chosen, lambda blocks: GateTable.of(
        step._replace(line=block.line, start=block.start) for block in blocks.operations() for step in _steps(block)
    ))  # fmt: skip


def _steps(block: Operation) -> Circuit:
    """While a CNOT has put the parity of one pair on a wire, that pair's rotation is free, and the triple's is a ZZ."""
    (a, b, c), (ab, ac, bc, abc) = block.qubits, block.angles
    inner = within([on(Gate.CX, a, b)], on(Gate.RZ, b, by=ab), on(Gate.RZZ, b, c, by=abc))
    return [on(Gate.RZZ, a, c, by=ac), on(Gate.RZZ, b, c, by=bc), *inner]
