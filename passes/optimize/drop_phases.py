from __future__ import annotations

from dataclasses import dataclass

from qir.core.program import Program
from qir.core.runs import map_runs
from qir.passes.optimize.kernels.readout import observable
from qir.passes.optimize.stage import require_untimed
from qir.passes.table_pass import TablePass


@dataclass(frozen=True)
class DropPhases(TablePass):
    """Drops each diagonal gate that commutes up to a measurement or reset of all its qubits."""

    name = "drop-phases"

    def transform(self, program: Program) -> Program:
        return map_runs(require_untimed(program, self.name), lambda table: table.take(observable(table)))
