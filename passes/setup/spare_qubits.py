from __future__ import annotations

from dataclasses import dataclass, replace

from qir.core.program import Program
from qir.passes.table_pass import TablePass


@dataclass(frozen=True)
class SpareQubits(TablePass):
    """Says what the qubits that the source does not use hold at the start."""

    name = "spare-qubits"

    zero: bool = True
    """Whether they hold |0⟩. If not, later passes keep their state."""

    def transform(self, program: Program) -> Program:
        return replace(program, initially_zero=self.zero)
