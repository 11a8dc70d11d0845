"""The idle times of a schedule as waits."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from qir.core.gates import Gate
from qir.core.program import Program
from qir.core.table import GateTable, Operation
from qir.core.timing import end_cycles


def padded(table: GateTable, program: Program, qubits: Sequence[int]) -> GateTable:
    """With a wait in every gap of `qubits`, so that each row starts when its qubits are free and all end together."""
    device = program.require_device("delays")
    ends = end_cycles(table, device)[np.unique(table.heads())].tolist()
    free, operations = dict.fromkeys(qubits, 0), []

    def wait(waiting: Sequence[int], until: int) -> None:
        gaps = ((qubit, until - free.get(qubit, until)) for qubit in waiting)
        operations.extend(Operation(Gate.WAIT, (qubit,), arg=gap) for qubit, gap in gaps if gap > 0)

    for operation, end in zip(table.operations(), ends):
        wait(operation.qubits, operation.start)
        operations.append(operation)
        free |= dict.fromkeys(operation.qubits, end)
    step = device.alignment.gate_step
    wait(qubits, -(-max(ends) // step) * step)
    return GateTable.of(operations)
