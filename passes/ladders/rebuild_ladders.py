from __future__ import annotations

import random
from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import pi
from typing import Literal

import numpy as np

from qir.core.devices.device import Device
from qir.core.gates import SYMBOLIC, UNITARY, Gate
from qir.core.gates.definitions import DEFINED, expand
from qir.core.program import Program, join
from qir.core.table import GateTable
from qir.passes.ladders.kernels.network import network
from qir.passes.mapping.grading import Grade, grade_routed
from qir.passes.mapping.place import Place
from qir.passes.mapping.router import ACCEPTED, Router
from qir.passes.mapping.seeds import exact_layouts, greedy_layout
from qir.passes.routing.measurements import split_readout
from qir.passes.routing.pins import pinned_places, placed
from qir.passes.routing.regions import Places
from qir.passes.table_pass import TablePass

MOST_WIRES = 64
MOST_CLIFFORD_T_WIRES = 24
"""Wider reversible logic can be checked only on basis states, which a network would entangle beyond simulation."""
MOST_TRIES = 24
FEWEST_CNOTS_PER_ROTATION = 0.9
SMALL_GATES = 120
"""A circuit with no more two-qubit gates than this is worth a try, whatever it is made of."""
MARGIN = 0.95
"""A quick routing of the circuit as it is stands in for a thorough one, which would be about this much better."""
SAMPLE_GATES, SAMPLE_MARGIN = 5000, 0.75
"""A longer circuit is tried only if its first so many two-qubit gates come out at this share of their cost."""


@dataclass(frozen=True)
class RebuildLadders(TablePass):
    """Rebuilds a circuit of Pauli rotations, such as a chemistry ansatz, with its CNOT ladders along the chip's edges.

    The circuit is read as rotations about Pauli strings and one Clifford, and written again as a greedy network that
    needs no routing. The result is kept only if it beats routing the circuit as it is. The pass leaves alone a program
    with control flow, with anything but gates before its final measurements, or on more than 64 qubits; or 24, if
    it has only Clifford+T angles.
    """

    name = "rebuild-ladders"

    objective: Literal["latency", "fidelity"] = "latency"
    """What decides which circuit is better."""
    effort: int = 40
    """Thousands of gates to spend on trying several networks."""
    seed: int = 0
    """The seed of every random choice."""

    def __post_init__(self) -> None:
        self.require_count("effort", 10_000)

    def transform(self, program: Program) -> Program:
        pinned = pinned_places(program, self.name)
        wires = sorted({*program.used_qubits(), *pinned})
        if len(program.body) != 1 or not isinstance(run := program.body[0], GateTable) or len(wires) > MOST_WIRES:
            return program
        gates, readout = split_readout(run)
        if gates.tag.any() or not gates.is_any(UNITARY & ACCEPTED).all() or not _is_promising(gates, len(wires)):
            return program
        coupling = np.flatnonzero(gates.qubits[:, 1] >= 0)
        if len(coupling) <= SAMPLE_GATES:
            return self._best(program, wires, gates, readout, MARGIN)
        opening = gates.take(slice(coupling[SAMPLE_GATES]))
        sample = program.with_body((opening,))
        if self._best(sample, wires, opening, GateTable.of(), SAMPLE_MARGIN) is sample:
            return program
        return self._best(program, wires, gates, readout, MARGIN)

    def _best(self, program: Program, wires: list[int], gates: GateTable, readout: GateTable, margin: float) -> Program:
        device, pinned = program.require_device(self.name), pinned_places(program, self.name)
        gates = expand(gates, DEFINED).relabel(np.searchsorted(wires, np.arange(program.width)))
        pairs = gates.qubits[gates.qubits[:, 1] >= 0, :2]
        pins = np.array([pinned.get(wire, -1) for wire in wires], np.int32)
        most_gates = len(pairs) - 1 if exact_layouts(pairs, pins, device, 1, self.seed) else 2 * len(pairs)
        router = Router("rewrite", self.objective)

        def graded(laid_out: Program) -> Grade:
            return grade_routed(router.route(laid_out, router.tuning(laid_out, device, 10), self.seed), self.objective)

        found = sorted(self._networks(gates, pins, device, most_gates), key=lambda each: len(each[0]))[:2]
        if not found:
            return program
        plain = graded(Place("rewrite", self.objective, self.effort // 4, self.seed).transform(program))[0]
        best, bar = program, margin * plain
        for table, final, places in found:
            rebuilt = _rebuilt(program, wires, table, final, readout)
            if (grade := graded(placed(rebuilt, dict(zip(wires, places.tolist()))))[0]) < bar:
                best, bar = rebuilt, grade
        return best

    def _networks(
        self, gates: GateTable, pins: Places, device: Device, most_gates: int
    ) -> Iterator[tuple[GateTable, Places, Places]]:
        generator = random.Random(self.seed)
        pairs = gates.qubits[gates.qubits[:, 1] >= 0, :2][:1000]
        time_weight = 0.15 if device.timed and self.objective == "latency" else 0.01
        for _ in range(min(max(500 * self.effort // (most_gates + 30 * len(pins) ** 2 + 1000), 1), MOST_TRIES)):
            places = greedy_layout(pairs, pins, device, generator)
            adjacent = device.distances[np.ix_(places, places)] == 1
            if not np.linalg.matrix_power(adjacent | np.eye(len(pins), dtype=np.bool_), len(pins)).all():
                continue
            decay = generator.uniform(0.7, 0.95)
            if built := network(gates, adjacent, decay, time_weight, generator.getrandbits(32), most_gates):
                most_gates = min(most_gates, int(1.1 * (built[0].gate == Gate.CZ).sum()) + 2)
                yield *built, places


def _is_promising(gates: GateTable, wires: int) -> bool:
    quarters = gates.angles / (pi / 2)
    if wires > MOST_CLIFFORD_T_WIRES and np.allclose(2 * quarters, np.rint(2 * quarters)):
        return False
    rotations = np.count_nonzero(np.abs(quarters - np.rint(quarters)) > 1e-9)
    rotations += np.count_nonzero(gates.is_any([Gate.T, Gate.TDG, *SYMBOLIC]))
    cnots = np.count_nonzero(gates.qubits[:, 1] >= 0)
    return bool(cnots > 2 and (cnots <= SMALL_GATES or cnots > FEWEST_CNOTS_PER_ROTATION * rotations))


def _rebuilt(program: Program, wires: list[int], table: GateTable, final: Places, readout: GateTable) -> Program:
    """`table` and `final` number the wires by their index in `wires`."""
    moved = np.arange(program.width)
    moved[wires] = np.array(wires)[final]
    final_wires = tuple(moved[program.ending_wires()].tolist())
    rebuilt = program.with_body(join([table.relabel(wires), readout.relabel(moved)]))
    return replace(rebuilt, final_wires=final_wires)
