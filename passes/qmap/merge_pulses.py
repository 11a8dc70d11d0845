"""The `merge-pulses` pass."""

from __future__ import annotations

from dataclasses import dataclass

from qir.core.diagnostics import QirError
from qir.core.program import Program
from qir.passes.qmap.kernels.merging import merge
from qir.passes.table_pass import TablePass


@dataclass(frozen=True)
class MergePulses(TablePass):
    """Adds up neighbouring RX or RY pulses on a qubit, and drops those that come to nothing.

    This is all the optimisation that CTQr does. No pulse moves past another operation.
    """

    name = "merge-pulses"

    cliffords: bool = False
    """Also replace each stretch of 90° and 180° pulses with a shortest one, as Qmap does."""

    def transform(self, program: Program) -> Program:
        if program.timed:
            raise QirError(f"`{self.name}` would leave gaps in a schedule; run it before `schedule`")
        return program.map_tables(lambda table: merge(table, program.width, self.cliffords))
