from __future__ import annotations

from dataclasses import dataclass, replace

from qir.core.diagnostics import QirError
from qir.core.program import Program
from qir.passes.setup.set_device import check_layout
from qir.passes.table_pass import TablePass

FREE = -1


@dataclass(frozen=True)
class Pin(TablePass):
    """Fixes where some or all of the source qubits start. `place` finds places for the others."""

    name = "pin"

    layout: tuple[int, ...] = ()
    """For each source qubit in order of declaration, its physical qubit, or -1 to leave it free. It may stop short."""

    def transform(self, program: Program) -> Program:
        device = program.require_device(self.name)
        if program.physical:
            raise QirError("`pin` needs a logical program, and this one is already routed; run `unplace` first")
        if len(self.layout) > program.qubit_count:
            cause = f"the initial layout has {len(self.layout)} entries"
            raise QirError(f"{cause}, but the circuit declares only {program.qubit_count} qubits")
        layout = list(program.initial_layout or [None] * program.qubit_count)
        for qubit, place in enumerate(self.layout):
            if place == FREE:
                continue
            if layout[qubit] not in (None, place):
                name = program.qubit_names[qubit]
                raise QirError(f"{name} cannot be pinned to physical qubit {place}: it is already on {layout[qubit]}")
            layout[qubit] = place
        program = replace(program, initial_layout=tuple(layout))
        check_layout(program, device)
        return program
