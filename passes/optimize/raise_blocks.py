from __future__ import annotations

from dataclasses import dataclass

from qir.core.gates import Gate
from qir.core.program import Program
from qir.core.runs import map_runs
from qir.core.table import GateTable
from qir.passes.optimize.kernels.hadamards import without_h_pairs
from qir.passes.optimize.kernels.raising import raised
from qir.passes.optimize.stage import require_logical
from qir.passes.optimize.tagged import expand_untagged
from qir.passes.table_pass import TablePass

_CONJUGATES = frozenset({Gate.CCX, Gate.CSWAP, Gate.CY, Gate.CH, Gate.CRX, Gate.CRY, Gate.RXX, Gate.RYY, Gate.SWAP})


@dataclass(frozen=True)
class RaiseBlocks(TablePass):
    """Rewrites CNOTs and diagonal gates on two or three qubits as one `rzz` or `phases`, and what CNOTs are left.

    Blocks are found by their algebra, so a Toffoli becomes H · `phases` · H in whichever Clifford+T form it comes,
    and whatever gates on other qubits lie between its own.
    """

    name = "raise-blocks"

    def transform(self, program: Program) -> Program:
        return map_runs(require_logical(program, self.name), _raise, on_pairs=True)


def _raise(table: GateTable) -> GateTable:
    return without_h_pairs(raised(expand_untagged(table, _CONJUGATES)))
