"""The `route-ctqr` pass."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

from qir.core.diagnostics import QirError
from qir.core.program import Program
from qir.passes.ctqr.kernels.timesteps import route
from qir.passes.qmap.kernels.expansion import expand
from qir.passes.qmap.kernels.merging import merge
from qir.passes.routing.regions import ROUTABLE, initial_places, require_gates, route_program
from qir.passes.table_pass import TablePass

MAX_LOOKAHEAD = 1000
MAX_BATCH = 20


@dataclass(frozen=True)
class RouteCtqr(TablePass):
    """CTQr's router: goes through the timesteps, choosing SWAPs, MOVEs, BRIDGEs and gates by independent sets.

    It first turns the circuit into merged pulses and CZs, and merges the pulses of what it inserts with their
    neighbours. The result is in the order of CTQr's timesteps, so `schedule-in-order` gives its schedule.
    """

    name = "route-ctqr"

    lookahead: int = 5
    """The paper's γ: how many of a qubit's coming CZs count toward the gain of moving it."""
    batch: int = 4
    """The paper's λ: how many vertices of a conflict graph are solved exactly at a time."""
    moves: bool = True
    """Step onto a qubit that holds |0⟩ with a MOVE, in place of a SWAP."""
    bridges: bool = True
    """Consider a BRIDGE for a CZ whose qubits are two edges apart."""
    restore: bool = False
    """Move every qubit back to where it started."""

    def transform(self, program: Program) -> Program:
        for option, value, most in (("lookahead", self.lookahead, MAX_LOOKAHEAD), ("batch", self.batch, MAX_BATCH)):
            if not 1 <= value <= most:
                raise QirError(f"`{option}` of `{self.name}` is {value}; give a number from 1 to {most}")
        initial_places(program, self.name)
        require_gates(program.map_tables(lambda table: table.take(table.tag == 0)), ROUTABLE, self.name)
        pulses = program.map_tables(lambda table: merge(expand(table), program.width, False))
        router = partial(route, lookahead=self.lookahead, batch_size=self.batch, moves=self.moves, bridges=self.bridges)
        return route_program(pulses, router, self.name, restore=self.restore)
