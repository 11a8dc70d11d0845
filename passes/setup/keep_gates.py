from __future__ import annotations

from dataclasses import dataclass

from qir.core.gates import DEFINED, Gate
from qir.core.gates.definitions import expand
from qir.core.program import Program
from qir.passes.decomposition.parities import expand_parities
from qir.passes.table_pass import TablePass


@dataclass(frozen=True)
class KeepGates(TablePass):
    """Replaces every gate but the named ones by its definition, down to one-qubit gates, CX and CZ."""

    name = "keep-gates"

    gates: tuple[str, ...] = ()
    """Such as `ccx,rzz`."""

    def __post_init__(self) -> None:
        for gate in (gate for gate in self.gates if gate.upper() not in Gate.__members__):
            raise ValueError(f"there is no gate `{gate}`")

    def transform(self, program: Program) -> Program:
        kept = {Gate[gate.upper()] for gate in self.gates}
        if not kept >= {Gate.PARITY, Gate.PAULI}:
            program = program.map_tables(expand_parities)
        return program.map_tables(lambda table: expand(table, DEFINED - kept))
