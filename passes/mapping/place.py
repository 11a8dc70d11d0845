from __future__ import annotations

import random
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from qir.core.devices.device import Device
from qir.core.gates import UNITARY, Gate
from qir.core.program import Program, join, map_tables, tables
from qir.core.table import GateTable
from qir.passes.mapping.grading import Grade, grade_routed, overhead_states
from qir.passes.mapping.kernels.order import couplings
from qir.passes.mapping.router import ACCEPTED, NARROWEST, Router, coupling_rows
from qir.passes.mapping.seeds import exact_layouts, greedy_layout, with_pins
from qir.passes.mapping.strategy import tuning_for
from qir.passes.routing.pins import pinned_places, placed
from qir.passes.routing.regions import Places, require_gates
from qir.passes.routing.stand_ins import StandIns
from qir.passes.table_pass import TablePass

OPENING_GATES = 400
"""The gates on several qubits that a layout is chosen for. Routing has forgotten the layout by then."""
MOST_TRIALS = 96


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
    effort: int = 40
    """Thousands of states of the search to spend."""
    seed: int = 0
    """The seed of every random choice."""

    def __post_init__(self) -> None:
        self.require_count("effort", 10_000)

    def transform(self, program: Program) -> Program:
        pinned = pinned_places(program, self.name)
        if pinned and self.objective == "fidelity":  # for `relocate`, which could not tell afterwards
            program = replace(program, statistics={**program.statistics, "pinned_qubits": len(pinned)})
        wires = sorted({*program.used_qubits(), *pinned})
        if len(pinned) == len(wires):
            return placed(program, pinned)
        source, program = program, replace(program, body=map_tables(program.body, StandIns().hide))
        require_gates(program, ACCEPTED, self.name)
        device = program.require_device(self.name)
        router = Router(self.freedom, self.objective)
        pins = np.array([pinned.get(wire, -1) for wire in wires], np.int32)
        whole = GateTable.concatenate(list(tables(program.body)))
        opening = _opening(whole)
        is_short = len(opening) == len(whole) and len(program.body) == 1
        sample = (
            source
            if is_short
            else program.with_body(join([replace(opening, arg=opening.arg * ~opening.is_any([Gate.X, Gate.CX]))]))
        )
        tuning = router.tuning(sample, device, self.effort)
        gates = coupling_rows(sample)
        # The longer the circuit, the less its first layout matters.
        effort = self.effort * min(max(2 * gates / (coupling_rows(program) + 1), 0.1), 1)
        finalists = min(max(int(500 * effort) // (tuning.width * gates + overhead_states(sample)), 1), MOST_TRIALS)

        compact = np.searchsorted(wires, np.arange(program.width))
        layouts = self._layouts(router, _gates_of(whole).relabel(compact), pins, device, effort, finalists)

        def laid_out(unplaced: Program, places: Places) -> Program:
            return placed(unplaced, dict(zip(wires, places.tolist())))

        def graded(places: Places) -> Grade:
            return grade_routed(router.route(laid_out(sample, places), tuning, self.seed), self.objective)

        return laid_out(source, min(layouts, key=graded) if len(layouts) > 1 else layouts[0])

    def _layouts(
        self, router: Router, table: GateTable, pins: Places, device: Device, effort: float, count: int
    ) -> list[Places]:
        """The layouts that look best. A block of three wires fits exactly if its second is next to the others."""
        pairs = table.qubits[table.qubits[:, 1] >= 0]
        lines = pairs[pairs[:, 2] >= 0]
        exact = exact_layouts(np.concatenate([pairs[:, :2], lines[:, 1:]]), pins, device, count, self.seed)
        if exact and not len(lines):
            return exact
        opening = _opening(table)
        forward = router.nodes(opening, len(pins), self.seed)
        backward = router.nodes(opening.take(slice(None, None, -1)), len(pins), self.seed)
        tuning = replace(tuning_for(device, self.objective, self.freedom), width=NARROWEST)
        pairs = np.concatenate([couplings(forward)[:, 1:], _latecomers(pairs, len(pins))])
        generator = random.Random(self.seed)
        scored: dict[bytes, tuple[float, Places]] = {}
        for trial in range(min(max(int(250 * effort) // (NARROWEST * forward.count + 200), 2), MOST_TRIALS)):
            if trial % 3 == 0:
                start = greedy_layout(pairs, pins, device, generator)
                solution = router.search(forward, start, device, tuning)
                scored[start.tobytes()] = solution.score, start
            start = with_pins(router.search(backward, solution.places, device, tuning).places, pins)
            solution = router.search(forward, start, device, tuning)
            scored[start.tobytes()] = solution.score, start
        ranked = [places for _, places in sorted(scored.values(), key=lambda entry: entry[0])]
        return exact[: count // 2 + 1] + ranked[:count]


def _opening(table: GateTable) -> GateTable:
    coupling = np.flatnonzero(table.qubits[:, 1] >= 0)
    return table if len(coupling) <= OPENING_GATES else table.take(slice(coupling[OPENING_GATES]))


def _latecomers(operands: Places, wires: int) -> Places:
    """The pairs, each once, of the wires that the opening does not reach. They too belong near their partners."""
    later = operands[OPENING_GATES:]
    pairs = np.stack([later[:, :2], later[:, 1:]], axis=1).reshape(-1, 2)
    pairs = pairs[(pairs[:, 1] >= 0) & ~np.isin(pairs, operands[:OPENING_GATES]).all(axis=1)]
    return pairs[np.sort(np.unique(pairs[:, 0] * wires + pairs[:, 1], return_index=True)[1])]


def _gates_of(table: GateTable) -> GateTable:
    return table.take(table.is_any(UNITARY))
