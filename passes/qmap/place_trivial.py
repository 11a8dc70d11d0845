"""The `place-trivial` pass."""

from __future__ import annotations

from dataclasses import dataclass

from qir.core.program import Program
from qir.passes.qmap.layouts import filled
from qir.passes.routing.pins import pinned_places
from qir.passes.table_pass import TablePass


@dataclass(frozen=True)
class PlaceTrivial(TablePass):
    """The Qmap paper's naive placement: the qubits in use go, as declared, to the lowest free physical qubits."""

    name = "place-trivial"

    def transform(self, program: Program) -> Program:
        return filled(program, pinned_places(program, self.name), program.require_device(self.name).live_qubits)
