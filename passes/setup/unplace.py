from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from qir.core.gates import Gate
from qir.core.program import Program, Register, map_tables, tables
from qir.core.table import GateTable
from qir.passes.routing.verbatim import region_numbers
from qir.passes.table_pass import TablePass


@dataclass(frozen=True)
class Unplace(TablePass):
    """Reads a compiled program as a logical circuit again, so that it can be compiled anew.

    Physical qubit n becomes source qubit n. The start cycles, the layouts and the device are dropped; barriers and
    waits stay, and the qubits of a verbatim region are pinned where they are. A logical program is left as it is.
    """

    name = "unplace"

    def transform(self, program: Program) -> Program:
        if not program.physical:
            return program
        registers = (Register(_free_name(program), program.width),) if program.device else program.qubit_registers
        body = map_tables(program.body, _logical)
        in_regions = [table.take(region_numbers(program.tags)[table.tag] > 0) for table in tables(body)]
        pinned = GateTable.concatenate(in_regions).used(program.width)
        return replace(
            program,
            qubit_registers=registers,
            body=body,
            device=None,
            scratch=0,
            idle_qubits=(),
            physical=False,
            timed=False,
            initial_layout=tuple(q if pin else None for q, pin in enumerate(pinned)) if pinned.any() else None,
            final_layout=None,
            final_wires=None,
            statistics={},
        )


def _free_name(program: Program) -> str:
    name = "q"
    while any(register.name == name for register in program.bit_registers):
        name += "_"
    return name


def _logical(table: GateTable) -> GateTable:
    gate, qubits = table.gate.copy(), table.qubits.copy()
    bridges = table.gate == Gate.BRIDGE
    gate[table.gate == Gate.MOVE], gate[bridges] = Gate.SWAP, Gate.CX
    qubits[bridges, 1], qubits[bridges, 2] = table.qubits[bridges, 2], -1
    return replace(table, gate=gate, qubits=qubits, start=np.zeros_like(table.start))
