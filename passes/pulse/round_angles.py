from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from qir.core.diagnostics import QirError, warn
from qir.core.gates import Gate
from qir.core.program import Body, For, If, Program, tables
from qir.core.rotations import FIXED_RADIANS, rounded
from qir.core.table import GateTable
from qir.passes.pulse.angles import Rotations
from qir.passes.pulse.stage import require_schedule
from qir.passes.table_pass import TablePass


@dataclass(frozen=True)
class RoundAngles(TablePass):
    """Moves the angles of a timed program so that as few distinct pulses remain as the tolerance allows.

    The new angle depends on the old pulse alone, so pulses that shared a generator still do, and the schedule stays.
    The report gets `rounding_max_radians`, the furthest that an angle moved, and `rounding_error_bound`, a bound on
    the operator-norm distance from the exact circuit that counts one pass of each `while` loop.
    """

    name = "round-angles"

    tolerance: float = 0.0
    """How far an angle may move, in radians."""

    def transform(self, program: Program) -> Program:
        if not 0 <= self.tolerance < math.pi:
            raise QirError(f"the tolerance for angles is {self.tolerance}; it must be in radians, from 0 to below π")
        device = require_schedule(program, self.name)
        rotations = Rotations(program.tags)
        for table in tables(program.body):
            rotations.places(table)
        # A preset pulse is shorter than others, so moving one would lengthen it.
        kept = [*FIXED_RADIANS, *(sign * math.radians(preset) for preset in device.preset_degrees for sign in (1, -1))]
        numeric = [r for r in rotations.found if r.expression is None and not r.phase and abs(r.radians) <= math.pi]
        new = {axis: rounded((r.radians for r in numeric if r.axis == axis), self.tolerance, kept) for axis in "xy"}
        new_radians = np.array([new[r.axis].get(r.radians, r.radians) for r in rotations.found])

        if any(table.is_any([Gate.PRX, Gate.U]).any() for table in tables(program.body)):
            warn(f"only X and Y pulses are rounded, and {device.name} plays them about other axes")

        def move(table: GateTable) -> GateTable:
            rows, angles = table.is_any([Gate.RX, Gate.RY]), table.angles.copy()
            rows &= ~rotations.verbatim(table)
            angles[rows, 0] = new_radians[rotations.places(table)[rows]]
            return replace(table, angles=angles)

        result = program.map_tables(move)
        furthest = max((abs(after - before) for moves in new.values() for before, after in moves.items()), default=0.0)
        figures = {
            "rounding_tolerance_radians": float(self.tolerance),
            "rounding_max_radians": furthest,
            "rounding_error_bound": min(_distance(program.body, result.body), 2.0),
        }
        return replace(result, statistics={**program.statistics, **figures})


def _distance(exact: Body, moved: Body) -> float:
    """Rotations about one axis that differ by δ are at most δ/2 apart, and distances add along a circuit."""
    total = 0.0
    for old, new in zip(exact, moved):
        if isinstance(old, GateTable) and isinstance(new, GateTable):
            moves = np.remainder(new.angles[:, 0] - old.angles[:, 0] + math.pi, math.tau) - math.pi
            total += math.fsum(np.abs(moves).tolist()) / 2
        elif isinstance(old, If) and isinstance(new, If):
            total += max(_distance(old.then, new.then), _distance(old.otherwise, new.otherwise))
        elif not isinstance(old, GateTable | If) and not isinstance(new, GateTable | If):
            total += (old.count if isinstance(old, For) else 1) * _distance(old.body, new.body)
    return total
