"""The `expand-gates` pass."""

from __future__ import annotations

from dataclasses import dataclass

from qir.core.program import Program
from qir.core.table import GateTable
from qir.passes.lowering.fixed_angles import in_eighths
from qir.passes.lowering.freedom import with_free_pulses
from qir.passes.lowering.lower import Lower
from qir.passes.qmap import rules
from qir.passes.qmap.kernels.expansion import expand
from qir.passes.table_pass import TablePass


@dataclass(frozen=True)
class ExpandGates(TablePass):
    """Replaces each gate with its pulses and CZs from Figure 1 of the Qmap paper, before or after routing.

    H is X·Y(−90), T is Y(90)·X(45)·Y(−90), and a CNOT is a CZ between Y(−90) and Y(90) on its target. A SWAP is three
    CNOTs and a MOVE two. Unlike `lower`, this looks at one gate at a time. A timed program is left as it is.
    """

    name = "expand-gates"

    two_qubit: bool = True
    """Also expand CNOT, SWAP, MOVE and BRIDGE. A router can tell which CNOTs commute only while they are whole."""
    fixed_angles: bool = False
    """Use only pulses of ±45°, ±90° and 180°. Any angle that is not a multiple of 45° is an error."""

    def transform(self, program: Program) -> Program:
        if program.timed:
            return program
        program = program.map_tables(self._expand)
        if not (program.physical and self.two_qubit and (device := program.device) and device.runs_xy_pulses):
            return program
        if not (program.tags or device.directed):
            return program
        # What is left are tagged gates, and CZs against their edge. `lower` leaves the rest alone.
        program = Lower(merge=False, fixed_angles=self.fixed_angles).transform(program)
        return program.map_tables(lambda table: with_free_pulses(table, program.tags))

    def _expand(self, table: GateTable) -> GateTable:
        chosen = rules.ALL if self.two_qubit else rules.ONE_QUBIT
        return expand(in_eighths(table) if self.fixed_angles else table, chosen, self.fixed_angles)
