"""The `route-minpath` pass."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

from qir.core.program import Program
from qir.passes.qmap.kernels.routing import route_by_criticality
from qir.passes.routing.regions import route_program
from qir.passes.table_pass import TablePass


@dataclass(frozen=True)
class RouteMinpath(TablePass):
    """The Qmap paper's MinPath router: orders gates as `route-qmap` does, but moves qubits without regard to time.

    It takes a random shortest path, and a random point on it for the two qubits to meet.
    """

    name = "route-minpath"

    moves: bool = True
    """Step onto a qubit that holds |0⟩ with a MOVE of two CNOTs, in place of a SWAP of three."""
    seed: int = 0
    """The seed of the random choices."""
    restore: bool = False
    """Move every qubit back to where it started."""

    def transform(self, program: Program) -> Program:
        router = partial(route_by_criticality, moves=self.moves, seed=self.seed)
        return route_program(program, router, self.name, restore=self.restore)
