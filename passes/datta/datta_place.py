"""The `datta-place` pass."""

from __future__ import annotations

from dataclasses import dataclass
from random import Random

import numpy as np
from numpy.typing import NDArray

from qir.core.devices.device import Device
from qir.core.diagnostics import QirError
from qir.core.program import Program, tables
from qir.core.table import GateTable
from qir.passes.datta.genetic import Chromosome, evolve
from qir.passes.routing.pins import pinned_places, placed
from qir.passes.table_pass import TablePass


@dataclass(frozen=True)
class DattaPlace(TablePass):
    """Chooses physical qubits greedily, then improves the layout by a genetic search. Pinned qubits stay.

    A layout's cost is the number of SWAPs that its gates would need if none of them changed it.
    """

    name = "datta-place"

    generations: int = 500
    """How long the search runs. With 0, the result is the greedy layout or a random permutation that beats it."""
    seed: int = 0
    """The seed of the search, and of the choice between equally good qubits."""

    def transform(self, program: Program) -> Program:
        device = program.require_device(self.name)
        pins = pinned_places(program, self.name)
        if self.generations < 0:
            raise QirError(f"`generations` is {self.generations}; give 0 or more")
        table = GateTable.concatenate(list(tables(program.body)))
        pairs, weights = np.unique(np.sort(table.qubits[table.qubits[:, 1] >= 0, :2]), axis=0, return_counts=True)
        degrees = np.bincount(pairs.ravel(), minlength=program.width)

        random = Random(self.seed)
        wires = [wire for wire in program.used_qubits() if wire not in pins]
        random.shuffle(wires)
        wires.sort(key=lambda wire: -degrees[wire])
        if not wires:
            return placed(program, pins)
        gene = np.zeros(program.width, np.intp)
        gene[[*wires, *pins]] = range(len(wires) + len(pins))
        first, second = gene[pairs.T]

        def costs_of(population: list[Chromosome]) -> NDArray[np.int64]:
            places = np.array([[*chromosome, *pins.values()] for chromosome in population])
            return np.asarray((device.distances[places[:, first], places[:, second]] - 1) @ weights)

        offered = set(device.live_qubits) - set(pins.values())
        graph = {qubit: [q for q in device.neighbours[qubit] if q in offered] for qubit in sorted(offered)}
        start = _greedy_qubits(device, len(wires), list(pins.values()), random)
        return placed(program, pins | dict(zip(wires, evolve(start, costs_of, graph, self.generations, random))))


def _greedy_qubits(device: Device, count: int, taken: list[int], random: Random) -> list[int]:
    """Again and again the qubit nearest in sum to those chosen, and among equals the one with the most edges."""
    free = [qubit for qubit in device.live_qubits if qubit not in taken]
    random.shuffle(free)
    free.sort(key=lambda qubit: -len(device.neighbours[qubit]))
    remoteness = device.distances[taken].sum(axis=0)
    chosen = []
    for _ in range(count):
        chosen.append(free.pop(remoteness[free].argmin()))
        remoteness += device.distances[chosen[-1]]
    return chosen
