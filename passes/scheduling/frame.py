"""The frame around a scheduler of one run."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from qir.core.devices.device import Device
from qir.core.devices.rules import violations
from qir.core.diagnostics import QirError
from qir.core.program import Program
from qir.core.table import GateTable


def schedule_program(
    program: Program, start_cycles: Callable[[GateTable, Device], NDArray[np.int64]], name: str
) -> Program:
    """`start_cycles` gets runs of native operations. A device without control rules needs no schedule."""
    device = program.require_device(name)
    if not program.physical:
        raise QirError(f"`{name}` needs physical qubits; run `place`, `route` and `lower` first")

    def timed(table: GateTable) -> GateTable:
        for row, cause in violations(table, device, timed=False, native=True):
            raise QirError(f"{cause}; run `lower` or `expand-gates` before `{name}`", line=table.line[row])
        start = start_cycles(table, device)
        return replace(table, start=start).take(np.argsort(start, kind="stable"))

    return replace(program.map_tables(timed), timed=True) if device.timed else program
