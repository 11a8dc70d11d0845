from __future__ import annotations

import random
from dataclasses import dataclass
from typing import Literal

from qir.core.program import Program, tables
from qir.passes.mapping.grading import grade_routed, overhead_states
from qir.passes.mapping.router import Router, coupling_rows
from qir.passes.mapping.strategy import state_cost
from qir.passes.table_pass import TablePass

MOST_TRIES = 12
SECOND_TRY_GATES = 8
"""A circuit gets one more search for each this many gates, so that a tiny one is done at once."""


@dataclass(frozen=True)
class Route(TablePass):
    """Moves qubits so that every gate is on an edge, with SWAP, MOVE and BRIDGE, and SWAPs absorbed into blocks.

    A block costs what it takes of the device's gates. On a chip of X and Y pulses the search minimises latency, and on
    any other a product of two-qubit gates and depth. A run whose gates are all on edges stays where it is.
    """

    name = "route"

    freedom: Literal["none", "absorb", "rewrite"] = "absorb"
    """`none` keeps the gates and their order. `absorb` lets gates commute and a CNOT absorb a SWAP. `rewrite` also
    synthesises each block for the place where it lands."""
    objective: Literal["latency", "fidelity"] = "latency"
    """With `fidelity`, edges cost what the device's calibration says."""
    effort: int = 40
    """Thousands of states to spend. They widen the search, and on a small circuit pay for several."""
    restore: bool = False
    """Bring every qubit back to where it started."""
    seed: int = 0
    """The seed of every random choice."""

    def __post_init__(self) -> None:
        self.require_count("effort", 10_000)

    def transform(self, program: Program) -> Program:
        router = Router(self.freedom, self.objective)
        device = program.require_device(self.name)
        tuning = router.tuning(program, device, self.effort)
        first = router.route(program, tuning, self.seed, self.restore)
        if not device.runs_xy_pulses and _is_unmoved(program, first):
            return first
        gates, budget = coupling_rows(program), router.states(program, device, self.effort)
        states = tuning.width * gates + int(overhead_states(program) / state_cost(program.width, device))
        tries = min(budget // states, MOST_TRIES, 1 + gates // SECOND_TRY_GATES)
        if tries < 2:
            return first
        generator = random.Random(self.seed)
        others = (router.route(program, tuning.varied(generator), self.seed + n, self.restore) for n in range(1, tries))
        return min([first, *others], key=lambda routed: grade_routed(routed, self.objective))


def _is_unmoved(program: Program, routed: Program) -> bool:
    """Whether nothing had to be moved or synthesised, so that another search would find the same."""
    added = ("swaps", "moves", "bridges", "absorbed_swaps")
    choices = ((table.qubits[:, 2] >= 0).any() for table in tables(program.body))
    return all(routed.statistics.get(key, 0) == program.statistics.get(key, 0) for key in added) and not any(choices)
