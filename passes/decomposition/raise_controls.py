"""The `raise-controls` pass."""

from __future__ import annotations

from dataclasses import dataclass

from qir.core.gates import Gate
from qir.core.gates.definitions import Circuit
from qir.core.program import Program
from qir.core.runs import map_runs
from qir.core.table import GateTable
from qir.passes.decomposition.commutators import merged
from qir.passes.decomposition.prefixes import CONTROLS
from qir.passes.decomposition.toffolis import holds_ccz, with_toffolis
from qir.passes.optimize.kernels.raising import raised
from qir.passes.optimize.stage import require_logical
from qir.passes.table_pass import TablePass

LEAST_GAIN = 0.1
"""The share of a run's estimated CNOTs that must go. The estimate knows nothing of routing or of folded phases."""
_TOFFOLI_CNOTS = 5  # not 6, since its phases often fold with a neighbour's


@dataclass(frozen=True)
class RaiseControls(TablePass):
    """Turns networks of Toffolis, in any Clifford+T form, back into the gates with many controls that they compute.

    A ladder on borrowed qubits takes 24 CNOTs a control. `decompose` redoes the gate in 6, or fewer by sharing.
    A run that would not gain, or that has control prefixes already, stays as it is.
    """

    name = "raise-controls"

    def transform(self, program: Program) -> Program:
        return map_runs(require_logical(program, self.name), _raise, on_pairs=True)


def _raise(table: GateTable) -> GateTable:
    if table.is_any(CONTROLS).any():
        return table
    blocks = raised(table)
    toffolis = (holds_ccz(blocks) | (blocks.gate == Gate.CCX)).sum()
    # Only Toffolis can go, so a few among many other gates are not worth reading row by row.
    if toffolis < 2 or _TOFFOLI_CNOTS * toffolis < LEAST_GAIN * (blocks.qubits[:, 1] >= 0).sum():
        return table
    before = with_toffolis(blocks)
    after = merged(before)
    return GateTable.of(after) if _cnots(after) < (1 - LEAST_GAIN) * _cnots(before) else table


def _cnots(circuit: Circuit) -> int:
    widths = (len(operation.qubits) for operation in circuit if operation.gate is not Gate.BARRIER)
    return sum((0, 1, _TOFFOLI_CNOTS)[width - 1] if width <= 3 else 6 * width - 12 for width in widths)
