"""The schedule of a text in which each operation starts as soon as its qubits are free."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from qir.core.devices.device import Device
from qir.core.devices.resources import resources_of
from qir.core.gates import PREFIXES
from qir.core.program import Program
from qir.core.table import GateTable


def as_soon_as_possible(program: Program, device: Device) -> Program:
    """The program must be legal but for its timing."""
    return replace(program.map_tables(lambda table: _started(table, device)), timed=True, device=device)


def _started(table: GateTable, device: Device) -> GateTable:
    durations, is_prefix = resources_of(device).durations(table).tolist(), table.is_any(PREFIXES).tolist()
    free = [0] * device.qubits
    starts: list[int] = []
    operands: list[int] = []
    for row, qubits in enumerate(table.qubits.tolist()):
        operands += (qubit for qubit in qubits if qubit >= 0)
        if not is_prefix[row]:
            start = max(free[qubit] for qubit in operands)
            starts += [start] * (row + 1 - len(starts))
            while operands:
                free[operands.pop()] = start + durations[row]
    return replace(table, start=np.array(starts)).take(np.argsort(starts, kind="stable"))
