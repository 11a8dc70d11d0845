"""The `decompose` pass."""

from __future__ import annotations

from dataclasses import dataclass, replace

from qir.core.defined import with_definitions
from qir.core.devices.gate_sets import known_gates
from qir.core.diagnostics import QirError
from qir.core.gates import Gate
from qir.core.gates.definitions import DEFINED
from qir.core.program import Program, map_tables, tables
from qir.core.runs import distinct_runs, map_runs
from qir.core.table import GateTable
from qir.passes.decomposition.parities import expand_parities, expand_symbolic_pairs
from qir.passes.decomposition.prefixes import CONTROLS, remove_prefixes
from qir.passes.decomposition.spare import Lender, room_for_scratch, useful_scratch
from qir.passes.optimize.stage import require_logical
from qir.passes.optimize.tagged import expand_rows, with_fenced_swaps_tagged
from qir.passes.table_pass import TablePass

_NOT_BLOCKS = frozenset({Gate.CSWAP, Gate.PRX, Gate.ECR, Gate.ISWAP})


@dataclass(frozen=True)
class Decompose(TablePass):
    """Rewrites every gate as named one-qubit gates, CX and CZ, within Clifford+T where the gate allows.

    A gate with n controls takes 6n − 6 CNOTs if the device has a qubit to spare, which becomes a scratch wire.
    Otherwise it borrows idle qubits and takes at most 12n − 22, and with none of those about 8n².
    A tagged gate that is native to the device stays whole.
    """

    name = "decompose"

    keep_blocks: bool = False
    """Leave the untagged gates that a router can synthesise as blocks, such as Toffolis and two-qubit rotations."""
    keep_swaps: bool = False
    """Leave SWAP gates as they are."""
    scratch: int | None = None
    """The most scratch wires to add, where the device has room. By default 8."""
    share: bool = False
    """Keep the AND of controls on a scratch wire while the gates that follow need it too."""

    def transform(self, program: Program) -> Program:
        program = require_logical(program, self.name)
        if (self.scratch or 0) < 0:
            raise QirError(f"`scratch` is {self.scratch}, but it counts wires; give 0 or more")
        program = self._remove_prefixes(with_fenced_swaps_tagged(with_definitions(program)))
        unwanted = DEFINED - {Gate.SWAP} if self.keep_swaps else DEFINED
        native = _native_gates(program)

        def expanded(table: GateTable) -> GateTable:
            table = expand_symbolic_pairs(expand_parities(table), native)
            table = expand_rows(table, _NOT_BLOCKS if self.keep_blocks else unwanted, table.tag == 0)
            return expand_rows(table, unwanted - native, table.tag != 0) if table.tag.any() else table

        return map_runs(program, expanded)

    def _remove_prefixes(self, program: Program) -> Program:
        if not any(table.is_any(CONTROLS).any() for table in distinct_runs(program.body)):
            return program
        room = min(room_for_scratch(program), useful_scratch(program) if self.scratch is None else self.scratch)
        scratch, lender = range(program.width, program.width + room), Lender(program)
        body = map_tables(program.body, lambda table: remove_prefixes(table, scratch, lender, self.share))
        added = range(program.width, max((int(table.qubits.max()) + 1 for table in tables(body)), default=0))
        return replace(
            program,
            scratch=program.scratch + len(added),
            initial_layout=program.initial_layout and program.initial_layout + (None,) * len(added),
            final_wires=program.final_wires and (*program.final_wires, *added),
        ).with_body(body)


def _native_gates(program: Program) -> frozenset[Gate]:
    device = program.device
    if device is None or not device.lists_gates:
        return frozenset()
    return known_gates((*device.native_gates, *(name for site in device.sites for name in site.gates or ())))
