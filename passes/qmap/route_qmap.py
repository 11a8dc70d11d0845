"""The `route-qmap` pass."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

from qir.core.diagnostics import QirError
from qir.core.program import Program
from qir.passes.qmap.kernels.routing import route_by_criticality
from qir.passes.routing.regions import route_program
from qir.passes.table_pass import TablePass

MAX_PATHS = 1_000_000


@dataclass(frozen=True)
class RouteQmap(TablePass):
    """Qmap's router (Algorithms 2 and 3): moves qubits in the way that extends the schedule least.

    Gates that need no movement go first, with CNOTs and CZs free to commute. For the most critical of the others,
    every shortest path and meeting point is tried against a schedule that obeys the control rules. A one-qubit gate
    counts as one pulse, so run `expand-gates{two-qubit=false}` first.
    """

    name = "route-qmap"

    moves: bool = True
    """Step onto a qubit that holds |0⟩ with a MOVE of two CNOTs, in place of a SWAP of three."""
    paths: int = 64
    """The most paths to try for one gate. On Surface-17 that is all of them; a large grid has millions."""
    seed: int = 0
    """The seed that breaks ties."""
    restore: bool = False
    """Move every qubit back to where it started."""

    def transform(self, program: Program) -> Program:
        if not 1 <= self.paths <= MAX_PATHS:
            raise QirError(f"`paths` of `{self.name}` is {self.paths}; give a number from 1 to {MAX_PATHS}")
        router = partial(route_by_criticality, moves=self.moves, seed=self.seed, path_limit=self.paths)
        return route_program(program, router, self.name, restore=self.restore)
