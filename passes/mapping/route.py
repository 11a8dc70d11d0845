from __future__ import annotations

import random
from dataclasses import dataclass
from typing import Literal

from qir.core.program import Program
from qir.passes.mapping.grading import grade_routed, overhead_states
from qir.passes.mapping.router import Router, coupling_rows
from qir.passes.table_pass import TablePass

MOST_TRIES = 12
SECOND_TRY_GATES = 8
"""A circuit gets one more search for each this many gates, so that a tiny one is done at once."""


@dataclass(frozen=True)
class Route(TablePass):
    """Moves qubits so that every gate is on an edge, by a beam search over SWAP, MOVE and BRIDGE.

    The search knows when each qubit is free and how many pulses its next gate will need. On a device with control
    rules it minimises latency, and on any other two-qubit gates and then depth.
    """

    name = "route"

    freedom: Literal["none", "absorb", "rewrite"] = "absorb"
    """`none` keeps the gates and their order. `absorb` lets gates commute and a CNOT absorb a SWAP. `rewrite` also
    synthesises each block for the place where it lands."""
    objective: Literal["latency", "fidelity"] = "latency"
    """With `fidelity`, edges cost what the device's calibration says."""
    effort: int = 40
    """Thousands of states to spend. They widen the beam, and on a small circuit pay for several searches."""
    restore: bool = False
    """Bring every qubit back to where it started."""
    seed: int = 0
    """The seed of every random choice."""

    def __post_init__(self) -> None:
        self.require_count("effort", 10_000)

    def transform(self, program: Program) -> Program:
        router = Router(self.freedom, self.objective)
        tuning = router.tuning(program, program.require_device(self.name), self.effort)
        first = router.route(program, tuning, self.seed, self.restore)
        gates = coupling_rows(program)
        states = tuning.width * gates + overhead_states(program)
        tries = min(1000 * self.effort // states, MOST_TRIES, 1 + gates // SECOND_TRY_GATES)
        if tries < 2:
            return first
        generator = random.Random(self.seed)
        others = (router.route(program, tuning.varied(generator), self.seed + n, self.restore) for n in range(1, tries))
        return min([first, *others], key=lambda routed: grade_routed(routed, self.objective))
