from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from qir.core.gates import UNITARY, Gate
from qir.core.program import Program, join, tables
from qir.core.table import GateTable
from qir.passes.mapping.grading import Grade, grade_routed, overhead_states
from qir.passes.mapping.router import ACCEPTED, Router, coupling_rows
from qir.passes.mapping.seeds import exact_layouts
from qir.passes.mapping.strategy import chip_for
from qir.passes.mapping.trials import MOST_TRIALS, Trials, opening
from qir.passes.routing.embedding import embed, is_complete
from qir.passes.routing.pins import pinned_places, placed
from qir.passes.routing.regions import Places, require_gates
from qir.passes.routing.stand_ins import StandIns
from qir.passes.routing.verbatim import region_numbers
from qir.passes.table_pass import TablePass


@dataclass(frozen=True)
class Place(TablePass):
    """Gives each qubit in use its first place, and keeps the pinned ones where they are.

    If the circuit fits the chip without routing, the best such layout wins. Otherwise it anneals the interaction graph
    and lays the qubits along paths of the chip, routes the circuit's opening from each layout, and keeps the best.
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
        plain = replace(program, body=StandIns().hide_all(program.body))
        require_gates(plain, ACCEPTED, self.name)
        device, router = program.require_device(self.name), Router(self.freedom, self.objective)
        if self.objective == "fidelity":
            chip_for(device, self.objective)  # refuses a device without error rates
        whole = GateTable.concatenate(list(tables(plain.body)))
        first = opening(whole, len(wires))
        is_short = len(first) == len(whole) and len(program.body) == 1
        sample = program if is_short else program.with_body(join([_untagged(first)]))
        tuning, gates = router.tuning(sample, device, self.effort), coupling_rows(sample)
        # The longer the circuit, the less its first layout matters.
        states = router.states(
            program, device, self.effort * min(max(2 * gates / (coupling_rows(program) + 1), 0.1), 1)
        )
        finalists = min(max(states // 2 // (tuning.width * gates + overhead_states(sample)), 1), MOST_TRIALS)

        table = _gates_of(whole).relabel(np.searchsorted(wires, np.arange(program.width)))
        pins = np.array([pinned.get(wire, -1) for wire in wires], np.int32)
        is_uniform = not (device.timed or device.directed or self.objective == "fidelity")
        # A block of three wires fits if its second is next to the others, but may do better elsewhere.
        layouts = exact_layouts(_pairs(table), pins, device, 1 if is_uniform else finalists, self.seed)
        if not layouts or ((table.qubits[:, 2] >= 0).any() and not is_complete(device)):
            if (verbatim := region_numbers(program.tags)[table.tag] > 0).any() and not layouts:
                pins = next(iter(embed(_pairs(table.take(verbatim)), pins, device, 1, self.seed)), pins)
            layouts = (
                layouts[: finalists // 2 + 1]
                + Trials(router, table, pins, device, self.seed).ranked(states)[:finalists]
            )

        def laid_out(unplaced: Program, places: Places) -> Program:
            return placed(unplaced, dict(zip(wires, places.tolist())))

        def graded(places: Places) -> Grade:
            return grade_routed(router.route(laid_out(sample, places), tuning, self.seed), self.objective)

        return laid_out(program, min(layouts, key=graded) if len(layouts) > 1 else layouts[0])


def _pairs(table: GateTable) -> Places:
    pairs = table.qubits[table.qubits[:, 1] >= 0]
    return np.concatenate([pairs[:, :2], pairs[pairs[:, 2] >= 0, 1:]])


def _gates_of(table: GateTable) -> GateTable:
    return table.take(table.is_any(UNITARY))


def _untagged(table: GateTable) -> GateTable:
    """Stand-ins become the plain gates that they look like, and other opaque operations go."""
    table = table.take(table.gate[table.heads()] != Gate.OPAQUE)
    return GateTable(*replace(table, arg=table.arg * ~table.is_any([Gate.X, Gate.CX])).columns)
