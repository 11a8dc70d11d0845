"""The `expand-gates` pass."""

from __future__ import annotations

from dataclasses import dataclass

from qir.core.program import Program
from qir.passes.qmap import rules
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

    def transform(self, program: Program) -> Program:
        chosen = rules.ALL if self.two_qubit else rules.ONE_QUBIT
        return program if program.timed else program.map_tables(lambda table: rules.expand(table, chosen))
