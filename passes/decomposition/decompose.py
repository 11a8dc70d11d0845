"""The `decompose` pass."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from qir.core.definitions import DEFINED, expand
from qir.core.diagnostics import QirError
from qir.core.gates import PREFIXES, Gate
from qir.core.program import Program, tables
from qir.core.table import GateTable, Operation
from qir.passes.decomposition.controlled import without_prefixes
from qir.passes.decomposition.diagonal import Ancillas
from qir.passes.decomposition.parities import expand_parities
from qir.passes.decomposition.spare import Lender
from qir.passes.decomposition.splicing import Insertion, splice
from qir.passes.table_pass import TablePass


@dataclass(frozen=True)
class Decompose(TablePass):
    """Rewrites every gate as named one-qubit gates, CX and CZ, within Clifford+T where the gate allows.

    A gate with n controls takes 6n − 6 CNOTs if the device has a qubit to spare, which becomes a scratch wire.
    Otherwise it borrows idle qubits and takes at most 12n − 22, and with none of those about 8n².
    """

    name = "decompose"

    keep_blocks: bool = False
    """Remove only control prefixes and CSWAP, and leave every other gate for a router that synthesises blocks."""
    keep_swaps: bool = False
    """Leave SWAP gates as they are."""
    scratch: int | None = None
    """The most scratch wires to add. By default, as many as help and as the device has room for."""

    def transform(self, program: Program) -> Program:
        if program.physical:
            raise QirError("`decompose` works on logical qubits; run it before `route`")
        if self.scratch is not None and self.scratch < 0:
            raise QirError(f"`scratch` is {self.scratch}, but it counts wires; give 0 or more")
        program = self._remove_prefixes(program)
        if self.keep_blocks:
            return program.map_tables(lambda table: expand(table, {Gate.CSWAP}))
        unwanted = DEFINED - {Gate.SWAP} if self.keep_swaps else DEFINED
        return program.map_tables(lambda table: expand(expand_parities(table), unwanted))

    def _remove_prefixes(self, program: Program) -> Program:
        if not any(table.is_any(_CONTROLS).any() for table in tables(program.body)):
            return program
        lender = Lender(program)
        return program.map_tables(lambda table: _without_controls(table, range(0), lender))


_CONTROLS = (Gate.CTRL, Gate.NEGCTRL)


def _without_controls(table: GateTable, scratch: range, lender: Lender) -> GateTable:
    lender.enter(table)
    replaced = table.is_any(_CONTROLS)
    replaced[1:] |= replaced[:-1].copy()
    heads = np.flatnonzero(replaced & ~table.is_any(PREFIXES)).tolist()
    insertions = []
    for row, operation in zip(heads, table.take(replaced).operations()):
        width = len(operation.qubits)
        clean = scratch[:width]
        dirty = [] if clean else lender.lend(row, set(operation.qubits), width)
        shape = operation._replace(qubits=tuple(range(width)), line=0)
        try:
            template = _template(shape, len(clean), len(dirty))
        except QirError as error:
            raise QirError(error.cause, line=operation.line) from None
        insertions.append(Insertion(row, template, (*operation.qubits, *clean, *dirty), operation.line))
    return splice(table, ~replaced, insertions)


@lru_cache(maxsize=1024)
def _template(shape: Operation, clean: int, dirty: int) -> GateTable:
    spare = range(len(shape.qubits), len(shape.qubits) + clean + dirty)
    return GateTable.of(without_prefixes(shape, Ancillas(spare[:clean], spare[clean:])))
