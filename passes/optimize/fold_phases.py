from __future__ import annotations

from dataclasses import dataclass

from qir.core.program import Program
from qir.core.runs import map_runs
from qir.core.table import GateTable
from qir.passes.optimize.kernels.hadamards import without_h_pairs
from qir.passes.optimize.kernels.term_placement import hosted
from qir.passes.optimize.kernels.terms import read_terms
from qir.passes.optimize.stage import require_logical
from qir.passes.table_pass import TablePass


@dataclass(frozen=True)
class FoldPhases(TablePass):
    """Adds up the Z rotations of equal parities, however far apart, and applies each sum once, where it is cheapest.

    This is the phase folding of Amy, Maslov and Mosca, but it knows blocks: a term that vanishes saves its CNOTs too,
    and each CCZ takes the sign that makes most terms vanish. X gates move on until they meet an H or leave the run.
    """

    name = "fold-phases"

    def transform(self, program: Program) -> Program:
        return map_runs(require_logical(program, self.name), _fold, on_pairs=True)


def _fold(table: GateTable) -> GateTable:
    return without_h_pairs(hosted(*read_terms(table)))
