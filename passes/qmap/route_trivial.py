"""The `route-trivial` pass."""

from __future__ import annotations

from dataclasses import dataclass

from qir.core.program import Program
from qir.passes.qmap.kernels.routing import route_in_order
from qir.passes.routing.regions import route_program
from qir.passes.table_pass import TablePass


@dataclass(frozen=True)
class RouteTrivial(TablePass):
    """The Qmap paper's Trivial router: takes gates as written, and swaps the control along the first shortest path."""

    name = "route-trivial"

    restore: bool = False
    """Move every qubit back to where it started."""

    def transform(self, program: Program) -> Program:
        return route_program(program, route_in_order, self.name, restore=self.restore)
