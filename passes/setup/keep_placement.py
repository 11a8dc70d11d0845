from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from qir.core.devices.device import Device
from qir.core.diagnostics import QirError
from qir.core.gates import GATES, Gate
from qir.core.program import Program, map_tables
from qir.core.table import GateTable
from qir.passes.routing.regions import initial_places, trim_barriers
from qir.passes.setup.set_device import check_layout
from qir.passes.table_pass import TablePass


@dataclass(frozen=True)
class KeepPlacement(TablePass):
    """Takes a circuit that is already placed, in place of `place` and `route`.

    A pinned qubit stays on its pin, and any other is the physical qubit of the same number. Every gate on two qubits
    must lie on an edge.
    """

    name = "keep-placement"

    def transform(self, program: Program) -> Program:
        device = program.require_device(self.name)
        if program.physical:
            return program
        layout = list(program.initial_layout or ())
        layout += [None] * (program.width - len(layout))
        for qubit in program.used_qubits():
            layout[qubit] = qubit if layout[qubit] is None else layout[qubit]
        program = replace(program, initial_layout=tuple(layout))
        check_layout(program, device)
        places = initial_places(program, self.name)
        return replace(
            program,
            body=map_tables(program.body, lambda table: _checked(trim_barriers(table, places).relabel(places), device)),
            idle_qubits=(),
            physical=True,
            final_layout=tuple(layout[wire] for wire in program.ending_wires()),
            final_wires=None,
        )


def _checked(table: GateTable, device: Device) -> GateTable:
    first, second, third = table.qubits.T
    for row in np.flatnonzero((third >= 0) | table.is_any([Gate.CTRL, Gate.NEGCTRL, Gate.PARITY])):
        cause = "`keep-placement` takes gates on one or two qubits; run `decompose` first"
        raise QirError(cause, line=table.line[row])
    for row in np.flatnonzero((second >= 0) & (device.distances[first, second] != 1)):
        gate = f"`{GATES[table.gate[row]].mnemonic}` on qubits {first[row]} and {second[row]}"
        cause = f"this needs a {gate}, which share no edge on {device.name}; a kept placement is not routed"
        raise QirError(cause, line=table.line[row])
    return table
