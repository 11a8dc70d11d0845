from __future__ import annotations

import random
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from qir.core.device import Device
from qir.core.gates import Gate
from qir.core.program import Program, join, tables
from qir.core.table import GateTable
from qir.passes.mapping.grading import Grade, grade_routed
from qir.passes.mapping.kernels.order import couplings
from qir.passes.mapping.pins import pinned_places, placed
from qir.passes.mapping.regions import Places, require_gates
from qir.passes.mapping.router import ACCEPTED, NARROWEST, Router
from qir.passes.mapping.seeds import exact_layouts, greedy_layout, with_pins
from qir.passes.table_pass import TablePass

OPENING_GATES = 400
"""The gates on several qubits that a layout is chosen for. Routing has forgotten the layout by then."""
MOST_TRIALS = 96
GRADING_STATES = 1500
"""What it costs to lower and schedule a small circuit, in states of the search."""


@dataclass(frozen=True)
class Place(TablePass):
    """Gives each qubit in use its first place, and keeps the pinned ones where they are.

    If the circuit fits the chip without routing, the best such layout wins. Otherwise random compact layouts are
    improved by routing the circuit's opening forward and then backward, and the best of them wins.
    """

    name = "place"

    freedom: Literal["none", "absorb", "rewrite"] = "absorb"
    """That of the `route` pass to follow."""
    objective: Literal["latency", "fidelity"] = "latency"
    """With `fidelity`, qubits and edges cost what the device's calibration says."""
    effort: int = 100
    """Thousands of states of the search to spend."""
    seed: int = 0
    """The seed of every random choice."""

    def transform(self, program: Program) -> Program:
        pinned = pinned_places(program, self.name)
        if pinned and self.objective == "fidelity":  # for `relocate`, which could not tell afterwards
            program = replace(program, statistics={**program.statistics, "pinned_qubits": len(pinned)})
        wires = sorted({*program.used_qubits(), *pinned})
        if len(pinned) == len(wires):
            return placed(program, pinned)
        require_gates(program, ACCEPTED, self.name)
        device = program.require_device(self.name)
        router = Router(self.freedom, self.objective)
        pins = np.array([pinned.get(wire, -1) for wire in wires], np.int32)
        whole = GateTable.concatenate(list(tables(program.body)))
        opening = _opening(whole)
        sample = (
            program if len(opening) == len(whole) and len(program.body) == 1 else program.with_body(join([opening]))
        )
        tuning = router.tuning(sample, device, self.effort // 4)
        gates = int((opening.qubits[:, 1] >= 0).sum())
        finalists = min(max(500 * self.effort // (tuning.width * gates + GRADING_STATES), 1), MOST_TRIALS)

        compact = np.searchsorted(wires, np.arange(program.width))
        layouts = self._layouts(router, _gates_of(whole).relabel(compact), pins, device, finalists)

        def laid_out(source: Program, places: Places) -> Program:
            return placed(source, dict(zip(wires, places.tolist())))

        def graded(places: Places) -> Grade:
            return grade_routed(router.route(laid_out(sample, places), tuning, self.seed), self.objective)

        return laid_out(program, min(layouts, key=graded) if len(layouts) > 1 else layouts[0])

    def _layouts(self, router: Router, table: GateTable, pins: Places, device: Device, count: int) -> list[Places]:
        """The `count` layouts that look best."""
        pairs = table.qubits[table.qubits[:, 1] >= 0]
        if (pairs[:, 2] < 0).all() and (exact := exact_layouts(pairs[:, :2], pins, device, count, self.seed)):
            return exact
        opening = _opening(table)
        forward = router.nodes(opening, len(pins), self.seed)
        backward = router.nodes(opening.take(slice(None, None, -1)), len(pins), self.seed)
        tuning = replace(router.tuning(Program((), (), ()), device, 0), width=NARROWEST)
        pairs = couplings(forward)[:, 1:]
        generator = random.Random(self.seed)
        scored: dict[bytes, tuple[float, Places]] = {}
        for trial in range(min(max(250 * self.effort // (NARROWEST * forward.count + 100), 2), MOST_TRIALS)):
            if trial % 3 == 0:
                start = greedy_layout(pairs, pins, device, generator)
                solution = router.search(forward, start, device, tuning)
                scored[start.tobytes()] = solution.score, start
            start = with_pins(router.search(backward, solution.places, device, tuning).places, pins)
            solution = router.search(forward, start, device, tuning)
            scored[start.tobytes()] = solution.score, start
        return [places for _, places in sorted(scored.values(), key=lambda entry: entry[0])[:count]]


def _opening(table: GateTable) -> GateTable:
    coupling = np.flatnonzero(table.qubits[:, 1] >= 0)
    return table if len(coupling) <= OPENING_GATES else table.take(slice(coupling[OPENING_GATES]))


def _gates_of(table: GateTable) -> GateTable:
    return table.take(~table.is_any([Gate.WITH, Gate.BARRIER, Gate.WAIT, Gate.WAIT_NS, Gate.MEASURE, Gate.RESET]))
